"""A launch sequence: its order, its workers' movement, its production rates and its spacing."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from ...instances.errors import counted
from ...instances.sequencing import SequencingInstance, SequencingSolution, SpacingRule, Station
from ...instances.sequencing.checker import excesses, utility_work, walk
from .figures import brief
from .kinds import Chart, Lane, Lines, Series, Span, Timelines, Track, Tracks, categories

SUBJECT = "Mixed-model sequencing"
# Beyond these, staircases of units made hide one another and their ideal lines.
_STAIRCASE_UNITS, _STAIRCASE_MODELS = 60, 6


def objective_name(instance: SequencingInstance) -> str:
    return "Cost"


def charts(instance: SequencingInstance, solution: SequencingSolution) -> Iterator[Chart]:
    sequence = solution.sequence
    launched = set(sequence)
    models = [model.name for model in instance.models if model.name in launched]
    yield _launch_order(solution, models)
    if instance.stations:
        yield _worker_movement(instance, sequence)
    if instance.spacing:
        yield _spacing(instance, sequence)
    if len(models) > 1:
        is_small = len(sequence) <= _STAIRCASE_UNITS and len(models) <= _STAIRCASE_MODELS
        yield _units_made(sequence, models) if is_small else _lead_over_ideal(sequence, models)


def _launch_order(solution: SequencingSolution, models: list[str]) -> Timelines:
    sequence, fills = solution.sequence, {model: index for index, model in enumerate(models)}
    longest = max(map(len, models))
    per_row = 100 if len(sequence) > 2500 else 25 if longest <= 4 or len(sequence) > 1000 else 10
    lanes = []
    for first in range(0, len(sequence), per_row):
        spans = []
        for place, model in enumerate(sequence[first : first + per_row]):
            order = f", order {solution.orders[first + place]}" if solution.orders else ""
            spans.append(Span(place, place + 1, model, fills[model], f"{first + place + 1}: {model}{order}"))
        lanes.append(Lane(f"{first + 1}–{first + len(spans)}", spans, group=0))
    return Timelines(
        title="Launch order",
        note="Read each row from left to right." if len(lanes) > 1 else "",
        legend=categories(models),
        lanes=lanes,
        end=min(per_row, len(sequence)),
    )


def _worker_movement(instance: SequencingInstance, sequence: Sequence[str]) -> Tracks:
    return Tracks(
        title="Worker movement",
        note="Each bar is the stretch of the station that the worker walks with one unit. What would pass "
        "the station's end (the dashed line) is utility work, and so is the backlog after the last unit.",
        legend=[("Worker's walk", "work"), ("Utility work", "alert")],
        tracks=[_station_track(instance, station, sequence) for station in instance.stations],
        positions=sequence,
        x_label="Position in the sequence",
    )


def _station_track(instance: SequencingInstance, station: Station, sequence: Sequence[str]) -> Track:
    visits = walk(instance, station, sequence)
    walked = [(visit.start, visit.end) for visit in visits]
    overrun = [(visit.end, visit.end + visit.utility_work * instance.conveyor_speed) for visit in visits]
    backlog = [(0.0, 0.0)] * len(visits) + [(0.0, visits[-1].next_start)]
    utility = utility_work(instance, station, sequence)
    return Track(
        station.name,
        [("work", walked), ("alert", overrun), ("alert", backlog)],
        rules=[0, station.length],
        low=0,
        high=max(1.1 * station.length, *(end for _, end in overrun)),
        remark=f"utility {brief(utility)}" if utility > 1e-9 else "no utility",
    )


def _made(sequence: Sequence[str], model: str) -> list[int]:
    return [0, *accumulate(int(launched == model) for launched in sequence)]


def _units_made(sequence: Sequence[str], models: list[str]) -> Lines:
    series = []
    for index, model in enumerate(models):
        made = _made(sequence, model)
        series.append(Series(model, range(len(made)), made, "step", category=index))
        series.append(Series(model, [0, len(sequence)], [0, made[-1]], "guide", category=index))
    return Lines(
        title="Production against the ideal rate",
        note="The thin straight lines are perfectly level production of each model.",
        series=series,
        x_label="Position in the sequence",
        y_label="Units made",
    )


def _lead_over_ideal(sequence: Sequence[str], models: list[str]) -> Tracks:
    leads = {}
    for model in models:
        made = _made(sequence, model)
        leads[model] = [count - i * made[-1] / len(sequence) for i, count in enumerate(made)][1:]
    widest = {model: max(map(abs, lead)) for model, lead in leads.items()}
    reach = max(widest.values())
    tracks = [
        Track(
            model,
            [("work", [(min(0, units), max(0, units)) for units in lead])],
            rules=[0],
            low=-reach,
            high=reach,
            remark=f"within {widest[model]:.1f}",
        )
        for model, lead in leads.items()
    ]
    return Tracks(
        title="Production against the ideal rate",
        note="Units ahead of level production (above the line) or behind it (below), all on one scale.",
        tracks=tracks,
        positions=sequence,
        x_label="Position in the sequence",
    )


def _spacing(instance: SequencingInstance, sequence: Sequence[str]) -> Timelines:
    lanes = [_rule_lane(instance, rule, index, sequence) for index, rule in enumerate(instance.spacing, 1)]
    return Timelines(
        title="Spacing",
        note="The units that each rule counts, and those of them that stand too close together.",
        legend=[("Counted by the rule", "work"), ("In an overfull window", "alert")],
        lanes=lanes,
        start=0.5,
        end=len(sequence) + 0.5,
        x_label="Position in the sequence",
    )


def _rule_lane(instance: SequencingInstance, rule: SpacingRule, number: int, sequence: Sequence[str]) -> Lane:
    excess, members = excesses(instance, rule, sequence), set(rule.models)
    crowded = {position for end in excess for position in range(max(1, end - rule.window + 1), end + 1)}
    spans = [
        Span(position - 0.5, position + 0.5, model, "alert", f"{position}: {model}")
        if position in crowded
        else Span(position - 0.5, position + 0.5, model)
        for position, model in enumerate(sequence, 1)
        if model in members
    ]
    remark = f"{counted(sum(excess.values()), 'unit')} over" if excess else "kept"
    name = rule.name or str(number)
    return Lane(f"{'Rule ' * name.isdigit()}{name}: {rule.max} in {rule.window}", spans, remark)
