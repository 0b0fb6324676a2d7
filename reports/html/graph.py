"""Nodes and arcs on a grid, wrapped into rows of whole bands."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from markupsafe import Markup

from ..charts.kinds import Band, Graph, Node
from .canvas import Canvas
from .lettering import SMALL, fitted, widest

_WIDEST_NODE, _LONGEST_NAME = 84, 130
_GAP, _HEADER, _TALLEST = 16, 26, 900


class _Grid(NamedTuple):
    left: float
    across: float
    node_width: float
    node_height: float


def draw_graph(chart: Graph, width: float) -> Iterator[Markup]:
    left = 10 + min(widest(chart.rows), _LONGEST_NAME) if chart.rows else 0
    columns = sum(band.columns for band in chart.bands)
    needed = max(24, 8 + widest((node.label for node in chart.nodes), SMALL))
    # Two lines of text make a narrower node, and so fewer rows of the graph.
    wraps = needed > 60 and any(" " in node.label for node in chart.nodes)
    node_width = min(0.62 * needed if wraps else needed, _WIDEST_NODE)
    pieces = list(_wrapped(chart, max(1, int((width - left) / (node_width + _GAP)))))
    longest = max((sum(band.columns for band in bands) for bands in pieces), default=1)
    across = (width - left) / longest
    node_width = min(max(node_width, 0.6 * across), max(needed + 12, 44))
    grid, first = _Grid(left, across, node_width, 28 if wraps or columns <= 12 else 20), 0
    for bands in pieces:
        yield _draw_piece(chart, bands, first, grid, width)
        first += sum(band.columns for band in bands)


def _wrapped(chart: Graph, most: int) -> Iterator[list[Band]]:
    """Rows of bands. Only a band too long for any row is split."""
    piece: list[Band] = []
    used = 0
    for band in chart.bands:
        for first in range(0, band.columns, most):
            columns = min(most, band.columns - first)
            if used + columns > most:
                yield piece
                piece, used = [], 0
            piece.append(Band(band.label, columns))
            used += columns
    if piece:
        yield piece


def _draw_piece(chart: Graph, bands: list[Band], first: int, grid: _Grid, width: float) -> Markup:
    last = first + sum(band.columns for band in bands)
    nodes = {index: node for index, node in enumerate(chart.nodes) if first <= node.column < last}
    rows = max(len(chart.rows), 1, *(node.row + 1 for node in nodes.values()))
    down = min(grid.node_height + 12, _TALLEST / rows)
    height = min(grid.node_height, 0.9 * down)
    canvas = Canvas(width, _HEADER + rows * down + 10, chart.title)
    x = grid.left
    for band in bands:
        room = band.columns * grid.across
        canvas.ground(x + 1.5, 0, room - 3, _HEADER + rows * down + 4, "lane")
        # "Station 112" still says enough as "112".
        fits = fitted(band.label, room - 6, _HEADER)[0]
        label = band.label if " ".join(fits) == band.label else band.label.removeprefix("Station ")
        canvas.label(x + 2, 1, room - 4, _HEADER - 2, label, "strong")
        x += room
    for row, name in enumerate(chart.rows):
        canvas.name(grid.left - 8, _HEADER + (row + 0.5) * down, name, _LONGEST_NAME, "end")

    def centre(node: Node) -> tuple[float, float]:
        return grid.left + (node.column - first + 0.5) * grid.across, _HEADER + (node.row + 0.5) * down

    centres = {index: centre(node) for index, node in nodes.items()}
    for index, (x, y) in centres.items():
        node = nodes[index]
        canvas.box(
            x - grid.node_width / 2, y - height / 2, grid.node_width, height, node.fill, node.label, node.tip
        )
    _draw_arcs(canvas, chart, centres, grid.node_width / 2, down)
    return canvas.markup()


def _draw_arcs(
    canvas: Canvas, chart: Graph, centres: Mapping[int, tuple[float, float]], reach: float, down: float
) -> None:
    """An arc to or from another row of the graph is only a stub."""
    near: list[str] = []
    far, stubs, heads = [], set(), set()
    places = {(chart.nodes[index].column, chart.nodes[index].row) for index in centres}
    for tail, head in chart.arcs:
        if head in centres:
            x2, y2 = centres[head]
            heads.add(f"M{x2 - reach:.1f} {y2:.1f}l-5 -2.5v5z")
        if tail in centres and head in centres:
            (x1, y1), source, target = centres[tail], chart.nodes[tail], chart.nodes[head]
            x1, x2 = x1 + reach, x2 - reach - 4
            between = range(source.column + 1, target.column)
            if source.row == target.row and any((column, source.row) in places for column in between):
                # Through the gap between two rows, so that it does not seem to join the nodes on its way.
                dip = down / 2
                leave, join = f"c6 0 4 {dip:.1f} 12 {dip:.1f}", f"c8 0 6 {-dip:.1f} 12 {-dip:.1f}"
                far.append(f"M{x1:.1f} {y1:.1f}{leave}H{x2 - 12:.1f}{join}")
            else:
                bend = (x1 + x2) / 2
                curve = f"M{x1:.1f} {y1:.1f}C{bend:.1f} {y1:.1f} {bend:.1f} {y2:.1f} {x2:.1f} {y2:.1f}"
                (far if between and source.row != target.row else near).append(curve)
        elif tail in centres:
            stubs.add(f"M{centres[tail][0] + reach:.1f} {centres[tail][1]:.1f}l7 -5")
        elif head in centres:
            stubs.add(f"M{x2 - reach - 4:.1f} {y2:.1f}l-5 -5")
    canvas.curves(far, "arc far")
    canvas.curves([*near, *sorted(stubs)], "arc")
    canvas.curves(sorted(heads), "arrow")
