"""Turns pydantic's findings into one message that names the place and the value."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ValidationError

from .errors import InvalidValue, Location, quoted

_DEMANDS = {
    "bool_parsing": "must be true or false",
    "bool_type": "must be true or false",
    "dict_type": "must be an object",
    "finite_number": "must be a finite number",
    "float_parsing": "must be a number",
    "float_type": "must be a number",
    "greater_than": "must be more than {gt:g}",
    "greater_than_equal": "must be {ge:g} or more",
    "int_from_float": "must be a whole number",
    "int_parsing": "must be a whole number",
    "int_type": "must be a whole number",
    "less_than_equal": "must be at most {le:g}",
    "list_type": "must be a list",
    "literal_error": "must be {expected}",
    "model_type": "must be an object",
    "string_type": "must be text",
    "too_long": "must list at most {max_length}",
    "too_short": "must list at least {min_length}",
    "tuple_type": "must be a list",
}


class Invalid(ValueError):
    """Raised by a validator. The location is relative to the record that it validates."""

    def __init__(self, complaint: str, *location: str | int) -> None:
        super().__init__(complaint)
        self.location = location


def explain(error: ValidationError, document: object) -> InvalidValue:
    findings = [_locate(finding, document) for finding in error.errors()]
    # The branches of a union each complain; the one that got furthest is the one that was meant.
    first = findings[0][0]
    rivals = [finding for finding in findings if finding[0][: len(first)] == first]
    location, place, complaint = max(rivals, key=lambda finding: len(finding[0]))
    return InvalidValue(f"{place}: {complaint}" if place else complaint, location, complaint)


def _locate(finding: Mapping[str, Any], document: object) -> tuple[Location, str, str]:
    path, cause = finding["loc"], finding.get("ctx", {}).get("error")
    if isinstance(cause, Invalid):
        path, complaint = (*path, *cause.location), str(cause)
    elif finding["type"] == "missing":
        last = path[-1]
        path, complaint = path[:-1], f"{last!r} is missing" if isinstance(last, str) else "is too short"
    else:
        template = _DEMANDS.get(finding["type"])
        demand = template.format(**finding.get("ctx", {})) if template else finding["msg"]
        complaint = f"{demand}, not {quoted(finding['input'])}"
    return *_follow(path, document), complaint


def _follow(path: Location, node: object) -> tuple[Location, str]:
    """The steps of a path that exist in the document, and their text with list items called by name."""
    steps: list[str | int] = []
    place = ""
    for step in path:
        fields = _fields(node)
        if step in fields:
            node, place = fields[step], f"{place}.{step}"
        elif isinstance(node, list | tuple) and isinstance(step, int) and step < len(node):
            node = node[step]
            name = _fields(node).get("name", _fields(node).get("id"))
            named = isinstance(name, str | int) and 0 < len(str(name).strip()) <= 60
            place += f".{name}" if named else f" (item {step + 1})"
        else:
            continue
        steps.append(step)
    return tuple(steps), place.removeprefix(".")


def _fields(node: object) -> Mapping[Any, Any]:
    if isinstance(node, BaseModel):
        return vars(node)
    return node if isinstance(node, Mapping) else {}
