"""CSPLib's car sequencing files (problem 001)."""

import re

from ..errors import InputError
from ..numbered_lines import numbered_lines
from ..problems import Document, TextFormat


def _recognises(text: str) -> bool:
    lines = numbered_lines(text)
    return bool(lines) and re.fullmatch(r"\d+\s+\d+\s+\d+", lines[0].text) is not None


def _parse(text: str) -> Document:
    head, *lines = numbered_lines(text)
    cars, options, classes = head.integers(3, "cars, options, classes")
    if len(lines) != classes + 2:
        raise InputError(
            f"line {head.number} announces {classes} classes, so {classes + 2} lines should follow it, "
            f"but {len(lines)} do"
        )
    most = lines[0].integers(options, "each option's maximum")
    windows = lines[1].integers(options, "each option's window")
    rows = [line.integers(options + 2, "class, demand, and 0 or 1 for each option") for line in lines[2:]]
    for line, row in zip(lines[2:], rows, strict=True):
        if max(row[2:], default=0) > 1:
            raise line.error(f"an option is marked {max(row[2:])}, not 0 or 1")
    if (total := sum(row[1] for row in rows)) != cars:
        raise head.error(f"announces {cars} cars, but the demands add up to {total}")
    return {
        "problem": "sequencing",
        "models": [{"name": row[0], "demand": row[1]} for row in rows],
        "weights": {"variation": 0},
        "spacing": [
            {
                "name": option + 1,
                "models": [row[0] for row in rows if row[2 + option]],
                "max": most[option],
                "window": windows[option],
            }
            for option in range(options)
        ],
    }


CSPLIB = TextFormat("CSPLib car sequencing", _recognises, _parse)
