"""JSON as people write and read it."""

import json
import re
from typing import Any

from .errors import InputError, quoted

_LINE_LENGTH = 110
_STRING = r'"(?:[^"\\\n]|\\.)*+"?'
_COMMENT = re.compile(rf"{_STRING}|//.*|/\*(?s:.*?)(?:\*/|\Z)")
_LAST_COMMA = re.compile(rf"{_STRING}|,(?=\s*+[\]}}])")


def looks_like_json(text: str) -> bool:
    return text.lstrip().startswith(("{", "["))


def without_asides(text: str) -> str:
    """Blanks out comments and trailing commas, so that everything else keeps its line and column."""

    def blanked(match: re.Match[str]) -> str:
        return match[0] if match[0].startswith('"') else re.sub(".", " ", match[0])

    if "//" in text or "/*" in text:
        text = _COMMENT.sub(blanked, text)
    return _LAST_COMMA.sub(blanked, text) if re.search(r",\s*+[\]}]", text) else text


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("not valid JSON: it is nested too deeply") from None
    except ValueError:
        raise InputError("not valid JSON: a number has too many digits") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            owner = f" in {quoted(fields['name'])}" if "name" in fields else ""
            raise InputError(f"the key {quoted(key)} appears twice{owner}")
        fields[key] = value
    return fields


def format_json(value: Any, indent: str = "") -> str:
    """Indented JSON that keeps short objects and lists of plain values on one line."""
    compact = json.dumps(value, ensure_ascii=False, allow_nan=False)
    inner = indent + "  "
    if len(inner) + len(compact) <= _LINE_LENGTH:
        return compact
    if isinstance(value, dict):
        rows = [f"{format_json(str(key))}: {format_json(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(inner + row for row in rows) + f"\n{indent}}}"
    if isinstance(value, list) and any(isinstance(item, dict | list) for item in value):
        return "[\n" + ",\n".join(inner + format_json(item, inner) for item in value) + f"\n{indent}]"
    return compact
