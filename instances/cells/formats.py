"""The field's two benchmark formats. Machines and parts are named by their numbers."""

import re
from collections.abc import Iterable

from .. import limits
from ..errors import InputError, quoted
from ..numbered_lines import NumberedLine, numbered_lines
from ..problems import Document, TextFormat
from .data import MOST_MACHINES

_BOCTOR_LIMITS = {"cells": "cells", "mmin": "min_machines", "mmax": "max_machines"}
_BOCTOR_KEYS = ("machines", "parts", *_BOCTOR_LIMITS)


def _is_boctor(text: str) -> bool:
    return re.search(r"^[ \t]*(Machines|Matrix)[ \t]*=", text, re.MULTILINE | re.IGNORECASE) is not None


def _parse_boctor(text: str) -> Document:
    values, heading, rows = _boctor_sections(numbered_lines(text))
    for key in ("machines", "parts"):
        if key not in values:
            raise heading.error(f"'{key.capitalize()}=' should come before the matrix")
    machines, parts = values["machines"], values["parts"]
    _require_size(heading, machines, parts)
    if len(rows) != machines:
        raise heading.error(
            f"the matrix should have {machines} rows, one for each machine, but has {len(rows)}"
        )
    visits = []
    for machine, row in enumerate(rows, 1):
        marks = row.integers(parts, "0 or 1 for each part")
        if max(marks) > 1:
            raise row.error(f"an entry is {max(marks)}, not 0 or 1")
        visits += [(machine, part) for part, mark in enumerate(marks, 1) if mark]
    rules = {name: values[key] for key, name in _BOCTOR_LIMITS.items() if key in values}
    return _shop(machines, parts, visits) | rules


def _boctor_sections(lines: list[NumberedLine]) -> tuple[dict[str, int], NumberedLine, list[NumberedLine]]:
    """The known keys, the line `Matrix=` and the rows. Other keys, such as the best solution, are notes."""
    values: dict[str, int] = {}
    for index, line in enumerate(lines):
        word, _, value = line.text.partition("=")
        key = word.strip().lower()
        if key == "matrix":
            rows = (NumberedLine(line.number, value), *lines[index + 1 :])
            texts = ((row.number, row.text.rstrip("\\").strip()) for row in rows)
            return values, line, [NumberedLine(number, text) for number, text in texts if text]
        if key in values:
            raise line.error(f"{quoted(word.strip())} is given twice")
        if key in _BOCTOR_KEYS:
            (values[key],) = NumberedLine(line.number, value).integers(1, word.strip())
    raise InputError("the line 'Matrix=' is missing")


def _is_machine_lists(text: str) -> bool:
    lines = numbered_lines(text)
    return bool(lines) and re.fullmatch(r"\d+\s+\d+", lines[0].text) is not None


def _parse_machine_lists(text: str) -> Document:
    head, *lines = numbered_lines(text)
    machines, parts = head.integers(2, "machines, parts")
    _require_size(head, machines, parts)
    served: dict[int, list[int]] = {}
    for line in lines:
        machine, *numbers = line.integers()
        if not 1 <= machine <= machines:
            raise line.error(
                f"machine {machine} is not among the {machines} that line {head.number} announces"
            )
        if machine in served:
            raise line.error(f"machine {machine} is listed twice")
        for part in numbers:
            if not 1 <= part <= parts:
                raise line.error(f"part {part} is not among the {parts} that line {head.number} announces")
        served[machine] = numbers
    for machine in range(1, machines + 1):
        if machine not in served:
            raise head.error(f"announces {machines} machines, but machine {machine} has no line")
    return _shop(machines, parts, {(machine, part) for machine in served for part in served[machine]})


def _require_size(line: NumberedLine, machines: int, parts: int) -> None:
    for count, most, kind in ((machines, MOST_MACHINES, "machines"), (parts, limits.ITEMS, "parts")):
        if not 1 <= count <= most:
            raise line.error(f"the number of {kind} must be from 1 to {most:,}, not {count:,}")


def _shop(machines: int, parts: int, visits: Iterable[tuple[int, int]]) -> Document:
    routes: dict[int, list[int]] = {part: [] for part in range(1, parts + 1)}
    for machine, part in sorted(visits):
        routes[part].append(machine)
    return {
        "problem": "cells",
        "machines": list(range(1, machines + 1)),
        "parts": [{"name": part, "machines": route} for part, route in routes.items()],
    }


BOCTOR = TextFormat("Boctor's cell matrix", _is_boctor, _parse_boctor)
MACHINE_LISTS = TextFormat("machine-part lists", _is_machine_lists, _parse_machine_lists)
