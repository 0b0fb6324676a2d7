"""The program that compiles the kernels of one of a recipe's exercises into the cache."""

import gc

from ..heuristics.cache import unsaved
from .child import Send, serve
from .plan import recipe_for


def _handle(request: tuple[str, int], send: Send) -> None:
    problem, number = request
    recipe_for(problem).exercises[number]()
    send("done", {"status": "unsaved"} if unsaved else None)


if __name__ == "__main__":
    # The process is short-lived, and collecting takes a twentieth of its time.
    gc.disable()
    serve(_handle)
