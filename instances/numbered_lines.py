"""The lines of a benchmark file, each able to name itself in an error."""

from dataclasses import dataclass

from .errors import InputError, quoted


@dataclass(frozen=True)
class NumberedLine:
    number: int
    text: str

    def error(self, complaint: str) -> InputError:
        return InputError(f"line {self.number}: {complaint}")

    def integers(self, expected: int | None = None, meaning: str = "") -> list[int]:
        words = self.text.split()
        for word in words:
            if not (word.isascii() and word.isdigit() and len(word) < 16):
                raise self.error(f"{quoted(word)} is not a whole number of 0 or more")
        if expected is not None and len(words) != expected:
            raise self.error(f"expected {expected} numbers ({meaning}), found {len(words)}")
        return [int(word) for word in words]


def numbered_lines(text: str) -> list[NumberedLine]:
    """Every line that is neither blank nor a comment."""
    lines = (NumberedLine(number, line.strip()) for number, line in enumerate(text.split("\n"), 1))
    return [line for line in lines if line.text and not line.text.startswith(("#", "%"))]
