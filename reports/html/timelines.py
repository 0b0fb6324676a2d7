"""Lanes of spans along one axis."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from markupsafe import Markup

from ..charts.figures import brief
from ..charts.kinds import Lane, Timelines
from .canvas import Canvas, Scale, in_pieces
from .lettering import SMALL, widest

_LANES_IN_A_PIECE = 24
_LONGEST_NAME = 190
_GROUP_GAP = 8


def draw_timelines(chart: Timelines, width: float) -> Iterator[Markup]:
    left = 10 + min(widest(lane.label for lane in chart.lanes), _LONGEST_NAME)
    right = width - 14 - widest(lane.remark for lane in chart.lanes)
    x = Scale(chart.start, chart.end, left, right if chart.x_label else right + 13)
    height = 34 if len(chart.lanes) <= 4 else 26 if len(chart.lanes) <= 16 else 18
    for lanes in in_pieces(chart.lanes, _LANES_IN_A_PIECE) if not chart.x_label else _whole_groups(chart):
        yield _draw_piece(chart, lanes, width, x, height)


def _whole_groups(chart: Timelines) -> Iterator[list[Lane]]:
    groups = [list(lanes) for _, lanes in groupby(chart.lanes, _group_of)]
    largest = max(map(len, groups), default=1)
    for piece in in_pieces(groups, max(1, _LANES_IN_A_PIECE // largest)):
        yield [lane for lanes in piece for lane in lanes]


def _group_of(lane: Lane) -> object:
    return object() if lane.group is None else lane.group


def _draw_piece(chart: Timelines, lanes: Sequence[Lane], width: float, x: Scale, height: float) -> Markup:
    top = 18 if chart.limits else 1
    tops, bottom = [], float(top)
    for _, group in groupby(lanes, _group_of):
        for _ in group:
            tops.append(bottom)
            bottom += height + 2
        bottom += _GROUP_GAP
    bottom -= _GROUP_GAP
    canvas = Canvas(width, bottom + (40 if chart.x_label else 0), chart.title)
    for lane, y in zip(lanes, tops, strict=True):
        if chart.x_label:
            canvas.ground(x.start, y, x.end - x.start, height, "lane")
        canvas.name(x.start - 8, y + height / 2, lane.label, _LONGEST_NAME, "end")
        canvas.text(x.end + 10, y + height / 2, lane.remark, "faint")
        for span in lane.spans:
            start = x.at(span.start)
            canvas.box(start, y, max(x.at(span.end) - start, 0.6), height, span.fill, span.label, span.tip)
    if chart.x_label:
        canvas.x_axis(x, top, bottom, chart.x_label, whole=chart.end - chart.start >= 3)
    for limit in chart.limits:
        canvas.line(x.at(limit.value), 2, x.at(limit.value), bottom, "limit")
        canvas.text(x.at(limit.value) - 5, 7, f"{limit.label} {brief(limit.value)}", "end strong", SMALL)
    return canvas.markup()
