"""The errors that Linewright raises, and the wording they share."""

from collections.abc import Iterable
from difflib import get_close_matches

Location = tuple[str | int, ...]


class LinewrightError(Exception):
    """The base of every error that Linewright raises on purpose."""


class InputError(LinewrightError):
    """A file, value or option is wrong. The message names the place."""


class OutputError(LinewrightError):
    """A file cannot be written."""


class SolverError(LinewrightError):
    """A solver failed, through no fault of the input."""


class InvalidValue(InputError):
    """A wrong value inside a document. A reader may restate its location as a sheet and row."""

    def __init__(self, message: str, location: Location = (), complaint: str = "") -> None:
        super().__init__(message)
        self.location = location
        self.complaint = complaint


def quoted(value: object, longest: int = 60) -> str:
    """A user's value as it appears in a message."""
    text = repr(value)
    return text if len(text) <= longest else text[: longest - 3] + "..."


def listed(names: Iterable[object], most: int = 12) -> str:
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Says that a name is unknown, and suggests the nearest known one."""
    by_lower = {choice.lower(): choice for choice in known}
    near = get_close_matches(str(name)[:200].lower(), by_lower, n=1)
    if near:
        return f"unknown {kind} {quoted(name)}; did you mean {quoted(by_lower[near[0]])}?"
    return f"unknown {kind} {quoted(name)}; known: {listed(by_lower.values()) or 'none'}"
