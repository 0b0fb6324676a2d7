"""Compiles a problem's kernels once, before any clock starts."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import ExitStack, suppress
from itertools import zip_longest

from ..heuristics.cache import cache_folder, is_compiled, mark_compiled
from ..instances.errors import SolverError
from ..instances.problems import PROBLEMS
from .child import Child
from .options import usable_cores
from .plan import recipe_for

_PROCESS = f"{__package__}.compiling_process"
_compiled_here: set[str] = set()


def needs_compiling(problem: str) -> bool:
    return problem not in _compiled_here and not is_compiled(problem)


def compile_kernels(*problems: str) -> None:
    """Compiles the kernels of these problems, or of all, unless that has been done."""
    for problem in problems or PROBLEMS:
        compile_problem(problem, lambda: None)


def compile_problem(problem: str, tick: Callable[[], None]) -> None:
    recipe = recipe_for(problem)
    if not needs_compiling(problem):
        return
    # numba compiles on one thread at a time, so only processes can share the work, through the cache.
    can_share = usable_cores() > 1 and cache_folder(problem) is not None
    if not (can_share and _compiled_by_children(problem, len(recipe.exercises), tick)):
        _compile_here(recipe.exercise_kernels, tick)
    _compiled_here.add(problem)
    mark_compiled(problem)


def _compiled_by_children(problem: str, exercises: int, tick: Callable[[], None]) -> bool:
    """False if one fails, so that compiling here can raise the error, or do without processes."""
    with ExitStack() as stack, suppress(SolverError):
        children = [stack.enter_context(Child("the compiler", _PROCESS)) for _ in range(exercises)]
        streams = [child.ask((problem, number)) for number, child in enumerate(children)]
        for messages in zip_longest(*streams):
            tick()
            if any(message and message[0] == "done" and message[1] for message in messages):
                return False
        return True
    return False


def _compile_here(exercise: Callable[[], None], tick: Callable[[], None]) -> None:
    """numba swallows Ctrl-C while it compiles, so it does so on another thread."""
    outcome = Future[None]()

    def run() -> None:
        try:
            exercise()
            outcome.set_result(None)
        except BaseException as failure:
            outcome.set_exception(failure)

    threading.Thread(target=run, name="linewright-compile", daemon=True).start()
    while not outcome.done():
        tick()
        wait([outcome], timeout=0.1)
    outcome.result()
