"""Replaces keys of a document before it is validated: `weights.setup`, `models.Lux.demand`."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from typing import Any

from .errors import InputError, quoted, unknown
from .files import naming
from .json_text import looks_like_json, parse_json
from .problems import Document


def parse_settings(settings: Sequence[str]) -> dict[str, Any]:
    """`KEY=VALUE` texts as a mapping. A value is JSON, or else text."""
    parsed = {}
    for setting in settings:
        key, sign, text = setting.partition("=")
        if not sign or not key.strip():
            raise InputError(f"{quoted(setting)} is not of the form KEY=VALUE")
        with naming(key):
            parsed[key.strip()] = parse_value(text)
    return parsed


def parse_value(text: str) -> Any:
    try:
        return parse_json(text)
    except InputError:
        if looks_like_json(text):
            raise
        return text


def overridden(
    document: Document, overrides: Mapping[str, Any], alternatives: Sequence[tuple[str, str]] = ()
) -> Document:
    if not overrides:
        return document
    changed = deepcopy(document)
    for pair in alternatives:
        for kept, dropped in (pair, pair[::-1]):
            if overrides.get(kept) is not None and dropped not in overrides:
                changed.pop(dropped, None)
    for key, value in overrides.items():
        with naming(f"setting {key}"):
            _assign(changed, key, deepcopy(value))
    return changed


def _assign(node: Any, path: str, value: Any) -> None:
    if isinstance(node, list):
        slots: dict[str, Any] = {
            str(item.get("name", item.get("id", index + 1)))
            if isinstance(item, dict)
            else str(index + 1): index
            for index, item in enumerate(node)
        }
    elif isinstance(node, dict):
        slots = {str(key): key for key in node}
    else:
        raise InputError(f"{quoted(node)} has no part {quoted(path)}")
    # A name may hold dots of its own, so the longest match wins.
    matches = [name for name in slots if path == name or path.startswith(name + ".")]
    step = max(matches, key=len, default=path.partition(".")[0])
    if isinstance(node, list) and not matches:
        raise InputError(unknown("name", step, slots))
    slot = slots.get(step, step)
    if step == path:
        node[slot] = value
        return
    if isinstance(node, dict) and node.get(slot) is None:
        node[slot] = {}
    _assign(node[slot], path[len(step) + 1 :], value)
