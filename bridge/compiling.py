"""Compiles a problem's kernels once, before any clock starts."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait

from ..heuristics.cache import is_compiled, mark_compiled
from ..instances.problems import PROBLEMS
from .plan import recipe_for

_compiled_here: set[str] = set()


def needs_compiling(problem: str) -> bool:
    return problem not in _compiled_here and not is_compiled(problem)


def compile_kernels(*problems: str) -> None:
    """Compiles the kernels of these problems, or of all, unless that has been done."""
    for problem in problems or PROBLEMS:
        compile_problem(problem, lambda: None)


def compile_problem(problem: str, tick: Callable[[], None]) -> None:
    """numba swallows Ctrl-C while it compiles, so it does so on another thread."""
    recipe, outcome = recipe_for(problem), Future[None]()
    if not needs_compiling(problem):
        return

    def exercise() -> None:
        try:
            recipe.exercise_kernels()
            outcome.set_result(None)
        except BaseException as failure:
            outcome.set_exception(failure)

    threading.Thread(target=exercise, name="linewright-compile", daemon=True).start()
    while not outcome.done():
        tick()
        wait([outcome], timeout=0.1)
    outcome.result()
    _compiled_here.add(problem)
    mark_compiled(problem)
