"""The benchmark formats of line balancing: tagged text (.alb) and Scholl's .IN2."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

from ..errors import InputError, quoted, unknown
from ..numbered_lines import NumberedLine, numbered_lines
from ..problems import Document, TextFormat

_SETTINGS = {"cycle time": "cycle_time", "number of stations": "stations", "mated-station number": "stations"}
_TAGS = (
    "number of tasks",
    *_SETTINGS,
    "order strength",
    "task times",
    "task directions",
    "precedence relations",
    "end",
)
_TAG = re.compile(r"<([^<>]*)>\s*(.*)")
_TIME = re.compile(r"(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,3})?", re.ASCII)
_END_OF_ARCS = re.compile(r"-1\s*[,\s]\s*-1(?!\d).*")

Tasks = dict[int, dict[str, Any]]


def _time(line: NumberedLine, word: str) -> float:
    if not _TIME.fullmatch(word):
        raise line.error(f"{quoted(word)} is not a time of 0 or more")
    return float(word.replace(",", "."))


def _task_number(line: NumberedLine, word: str) -> int:
    return NumberedLine(line.number, word).integers(1, "a task")[0]


def _add_arcs(tasks: Tasks, lines: list[NumberedLine]) -> None:
    arcs: dict[tuple[int, int], None] = {}
    for line in lines:
        before, after = NumberedLine(line.number, line.text.replace(",", " ")).integers(2, "before,after")
        for number in (before, after):
            if number not in tasks:
                raise line.error(f"there is no task {number}")
        arcs[before, after] = None
    for before, after in arcs:
        tasks[after].setdefault("predecessors", []).append(before)


def _tag_of(line: NumberedLine) -> str | None:
    match = _TAG.fullmatch(line.text)
    return " ".join(match[1].lower().split()) if match else None


def _sections(text: str) -> dict[str, list[NumberedLine]]:
    """Each tag's own line, followed by the lines under it."""
    sections: dict[str, list[NumberedLine]] = {}
    section: list[NumberedLine] = []
    for line in numbered_lines(text):
        if (tag := _tag_of(line)) is None:
            section.append(line)
            continue
        if tag not in _TAGS:
            raise line.error(unknown("tag", f"<{tag}>", (f"<{known}>" for known in _TAGS)))
        if tag in sections:
            raise line.error(f"<{tag}> appears twice")
        if tag == "end":
            return sections
        section = sections[tag] = [line]
        if rest := line.text.partition(">")[2].strip():
            section.append(NumberedLine(line.number, rest))
    raise InputError("<end> is missing, so the file may be cut short")


def _only_line(section: list[NumberedLine]) -> NumberedLine:
    if len(section) != 2:
        raise section[0].error(f"<{_tag_of(section[0])}> takes one value, not {len(section) - 1} lines")
    return section[1]


def _by_task(section: list[NumberedLine], meaning: str) -> Iterator[tuple[NumberedLine, int, str]]:
    seen = set()
    for line in section[1:]:
        words = line.text.split()
        if len(words) != 2:
            raise line.error(f"expected a task and its {meaning}, found {quoted(line.text)}")
        if (number := _task_number(line, words[0])) in seen:
            raise line.error(f"task {number} has a {meaning} already")
        seen.add(number)
        yield line, number, words[1]


def _parse_tagged(text: str) -> Document:
    sections = _sections(text)
    for tag in ("number of tasks", "task times"):
        if tag not in sections:
            raise InputError(f"<{tag}> is missing")
    tasks: Tasks = {
        number: {"name": number, "time": _time(line, word)}
        for line, number, word in _by_task(sections["task times"], "time")
    }
    head = _only_line(sections["number of tasks"])
    if head.integers(1, "tasks") != [len(tasks)]:
        raise head.error(f"announces {head.text} tasks, but <task times> lists {len(tasks)}")
    for line, number, word in _by_task(sections.get("task directions", []), "side"):
        if number not in tasks:
            raise line.error(f"there is no task {number}")
        if word.upper() not in ("L", "R", "E"):
            raise line.error(f"a side is L, R or E, not {quoted(word)}")
        tasks[number]["side"] = word.upper()
    _add_arcs(tasks, sections.get("precedence relations", [])[1:])
    document: Document = {"problem": "balancing", "tasks": list(tasks.values())}
    for tag, key in _SETTINGS.items():
        if tag in sections:
            line = _only_line(sections[tag])
            if key in document:
                raise line.error("the number of stations is given twice")
            document[key] = _time(line, line.text) if key == "cycle_time" else line.integers(1, key)[0]
    return document


def _is_tagged(text: str) -> bool:
    lines = numbered_lines(text[:20_000])
    return bool(lines) and _tag_of(lines[0]) is not None and any(_tag_of(line) in _TAGS for line in lines)


def _parse_in2(text: str) -> Document:
    head, *lines = takewhile(lambda line: not _END_OF_ARCS.fullmatch(line.text), numbered_lines(text))
    [count] = head.integers(1, "tasks")
    if len(lines) < count:
        raise head.error(f"announces {count} tasks, but only {len(lines)} lines follow")
    times, arcs = lines[:count], lines[count:]
    # With a time missing, the first arc would pass for a time with a decimal comma.
    commas = [line for line in times if "," in line.text]
    if commas and commas == times[-len(commas) :] and len(commas) < count:
        raise commas[0].error(f"{quoted(commas[0].text)} looks like an arc, but {count} times are announced")
    tasks: Tasks = {n: {"name": n, "time": _time(line, line.text)} for n, line in enumerate(times, 1)}
    _add_arcs(tasks, arcs)
    return {"problem": "balancing", "tasks": list(tasks.values())}


def _is_in2(text: str) -> bool:
    lines = numbered_lines(text[:20_000])
    return len(lines) > 1 and lines[0].text.isdigit() and _TIME.fullmatch(lines[1].text) is not None


TAGGED = TextFormat("tagged line balancing (.alb)", _is_tagged, _parse_tagged)
IN2 = TextFormat("Scholl's .IN2", _is_in2, _parse_in2)
