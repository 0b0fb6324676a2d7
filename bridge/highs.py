"""The caller's side of the HiGHS process, which gives hard deadlines, Ctrl-C and crash isolation."""

import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Generator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Self

from ..instances.errors import InputError, SolverError, quoted, unknown

if TYPE_CHECKING:
    from .matrix import Matrix

# A kind ("first_incumbent", "solution", "bound", "done" or "waiting") and its content.
Message = tuple[str, Any]

_POLL_SECONDS = 0.02
_DEFAULT_OPTIONS = {
    "output_flag": False,
    # The default of 1e-4 calls answers optimal that are not.
    "mip_rel_gap": 1e-7,
    "mip_abs_gap": 1e-9,
    # One worker's worth; results would vary with the count, and it cannot change between runs.
    "threads": 1,
}
# These would end HiGHS's search on a false proof, or fight with the deadline.
_RESERVED_OPTIONS = ("objective_bound", "solve_relaxation", "time_limit")


def validated_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """A user's HiGHS options, each converted to its type and tried."""
    if not options:
        return {}
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    defaults = highs.getOptions()
    known = [name for name in dir(defaults) if not name.startswith("_") and name not in _RESERVED_OPTIONS]
    valid = {}
    for name, value in options.items():
        if name in _RESERVED_OPTIONS:
            raise InputError(f"highs.{name} is set by Linewright and cannot be changed")
        status, default = highs.getOptionValue(name)
        if status != highspy.HighsStatus.kOk:
            raise InputError(unknown("HiGHS option", name, known))
        valid[name] = float(value) if isinstance(default, float) and isinstance(value, int) else value
        fits = type(valid[name]) is type(default) and not (type(value) is int and abs(value) >= 2**31)
        if not fits or highs.setOptionValue(name, valid[name]) != highspy.HighsStatus.kOk:
            raise InputError(f"highs.{name} cannot be {quoted(value)}")
        highs.setOptionValue("output_flag", False)
    return valid


class Highs:
    """One HiGHS process, started on first need and reused. It serves one request at a time."""

    def __init__(self, options: Mapping[str, Any] | None = None) -> None:
        self._options = dict(options or {})
        self._process: subprocess.Popen[bytes] | None = None
        self._messages: queue.Queue[Message] = queue.Queue()
        self._lock = threading.Lock()
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closed = True
        self._kill()

    def start(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            if self._closed:
                raise SolverError("the solve has ended")
            if self._process is None:
                program = str(Path(__file__).with_name("highs_process.py"))
                log = None if self._options.get("output_flag") else subprocess.DEVNULL
                self._process = subprocess.Popen(
                    [sys.executable, "-P", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log
                )
                self._messages = queue.Queue()
                threading.Thread(
                    target=_relay, args=(self._process.stdout, self._messages), daemon=True
                ).start()
            return self._process

    def solve(
        self, matrix: "Matrix", start: Any = None, seconds: float = float("inf"), **options: Any
    ) -> Generator[Message, None, None]:
        """Streams messages up to "done". Closing the generator earlier kills the process."""
        process, kind = self.start(), ""
        options = {**_DEFAULT_OPTIONS, **options, **self._options, "time_limit": float(seconds)}
        try:
            assert process.stdin is not None
            with suppress(OSError, ValueError):  # A dead process is reported by the relay.
                pickle.dump({**matrix.arrays(), "start": start, "options": options}, process.stdin)
                process.stdin.flush()
            while kind != "done":
                try:
                    kind, content = self._messages.get(timeout=_POLL_SECONDS)
                except queue.Empty:
                    kind, content = "waiting", None
                if kind == "died":
                    raise SolverError(f"HiGHS stopped unexpectedly (exit status {process.wait()})")
                yield kind, content
        finally:
            if kind != "done":
                self._kill()

    def _kill(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process is not None:
            process.kill()
            process.wait()
            with suppress(OSError):
                assert process.stdin is not None
                process.stdin.close()


def _relay(channel: IO[bytes], messages: "queue.Queue[Message]") -> None:
    with channel, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(channel))
    messages.put(("died", None))
