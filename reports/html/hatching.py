"""Textures as plain lines. Chromium prints an SVG pattern as a page-sized bitmap for each shape it fills."""

from math import ceil

_SLANTED_GAP, _STRAIGHT_GAP = 9, 5


def hatching(texture: str, left: float, top: float, width: float, height: float) -> str:
    """A path that covers a box with lines that run as the characters of the texture do.

    Dots are level lines, which the style sheet breaks up.
    """
    right, bottom, lines = left + width, top + height, []
    for mark, slope in (("/", -1), ("\\", 1)):
        if mark in texture:
            # Each line starts on the top edge, or on its extension, and is cut to the box.
            for origin in _steps(
                min(left, left - slope * height), max(right, right - slope * height), _SLANTED_GAP
            ):
                start, end = (min(max(x, left), right) for x in (origin, origin + slope * height))
                lines.append(
                    f"M{start:.1f} {top + abs(start - origin):.1f}l{end - start:.1f} {abs(end - start):.1f}"
                )
    if "-" in texture or "." in texture:
        lines += [f"M{left:.1f} {y}h{width:.1f}" for y in _steps(top, bottom, _STRAIGHT_GAP)]
    if "|" in texture:
        lines += [f"M{x} {top:.1f}v{height:.1f}" for x in _steps(left, right, _STRAIGHT_GAP)]
    return "".join(lines)


def _steps(low: float, high: float, gap: int) -> range:
    return range(gap * ceil((low + 1) / gap), ceil(high - 1), gap)
