"""Colours, and the textures, dashes and markers that say the same without colour."""

from typing import NamedTuple

from ..charts.kinds import CATEGORIES, Fill

INK, FAINT_INK, GRID = "#1b2733", "#5a6877", "#e2e7ec"
FONTS = ["Segoe UI", "Helvetica Neue", "Arial", "Liberation Sans", "DejaVu Sans"]


class Paint(NamedTuple):
    """A pale ground that dark text reads on, a dark line, and a path that tiles an 8 × 8 square."""

    ground: str
    line: str
    texture: str = ""
    strength: float = 0.3


_RISING, _FALLING = "M-2 2l4-4M0 8l8-8M6 10l4-4", "M-2 6l4 4M0 0l8 8M6-2l4 4"
_DOTS = "M1.3 2h1.4M5.3 6h1.4"
_TEXTURES = ("", _RISING, _DOTS, "M0 2h8M0 6h8", _FALLING, "M2 0v8M6 0v8", _RISING + _FALLING, "M0 4h8M4 0v8")
_HUES = (
    ("#bfd9f0", "#1c5d99"),
    ("#fbdcab", "#b4630a"),
    ("#bfe5d2", "#17795a"),
    ("#e6cfea", "#86449a"),
    ("#f8cdc6", "#b8402f"),
    ("#c3e8ee", "#14778a"),
    ("#ece9b4", "#77730f"),
    ("#dadee3", "#4d5966"),
)
_DASHES = ((), (5, 2), (1, 1.5), (6, 1.5, 1, 1.5), (3, 1), (9, 2), (3, 1.5, 1, 1.5, 1, 1.5))
_MARKERS = "os^DvPX"

PAINTS = {
    "work": Paint(*_HUES[0]),
    "quiet": Paint("#eef1f4", "#8793a0"),
    "waiting": Paint("#ffffff", "#8793a0", _RISING, 0.9),
    "changed": Paint("#fbd08a", "#a35a08", _DOTS, 0.7),
    "added": Paint("#bfe5d2", "#17795a", _FALLING, 0.45),
    "alert": Paint("#f5a294", "#a3170a", _RISING + _FALLING, 0.6),
    **{f"c{i}": Paint(*_HUES[i % 8], _TEXTURES[(i + i // 8) % 8]) for i in range(CATEGORIES)},
}


def paint_name(fill: Fill) -> str:
    return fill if isinstance(fill, str) else f"c{fill % CATEGORIES}"


def colour(category: int) -> str:
    return _HUES[category % len(_HUES)][1]


def dashes(category: int) -> tuple[float, ...]:
    return _DASHES[category % len(_DASHES)]


def marker(category: int) -> str:
    return _MARKERS[category % len(_MARKERS)]
