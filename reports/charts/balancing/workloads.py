"""The work at each workstation, against the cycle time."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ....instances.balancing import BalancingInstance
from ....instances.balancing.checker import Balance, balance_of, workstation_name
from ....instances.balancing.data import Side
from ....instances.balancing.derived import is_rebalancing, mean_times, time_tolerance
from ....instances.balancing.today import todays_line
from ..figures import brief
from ..kinds import Bars, Block, Fill, Lane, Limit, Lines, Series, Span, Stack, Timelines

SIDE_NAMES: dict[Side, str] = {"L": "left", "R": "right"}
_MOST_SIDE_BY_SIDE = 10
_CHANGES: list[tuple[str, Fill]] = [("Stays", "work"), ("Moves", "changed"), ("New", "added")]


def cycle_time(instance: BalancingInstance, balance: Balance) -> Limit:
    return Limit("Cycle time", instance.cycle_time or max(balance.finish.values()))


def station_loads(instance: BalancingInstance, balance: Balance) -> Iterator[Bars]:
    """The Yamazumi chart, after today's if the instance says where tasks are today."""
    fills, cycle = _fills(instance, balance), cycle_time(instance, balance)
    weighted = " Times are means over the models, weighted by demand." if instance.models else ""
    proposal = Bars(
        title="Station loads",
        note=f"Each workstation's tasks, the first at the bottom.{weighted}",
        legend=_legend(instance, fills),
        stacks=_stacks(instance, balance, fills),
        y_label="Time",
        limits=[cycle],
    )
    line_today = todays_line(instance)
    if line_today is None:
        yield proposal
        return
    today = balance_of(instance, line_today)
    pair = replace(
        proposal,
        top=max(*today.loads.values(), *balance.loads.values()),
        half=max(len(today.orders), len(balance.orders)) <= _MOST_SIDE_BY_SIDE,
    )
    stacks = _stacks(instance, today, fills)
    yield replace(pair, title="Station loads today", note=_extent(today), stacks=stacks)
    yield replace(pair, title="Station loads proposed", note=_extent(balance))


def _extent(balance: Balance) -> str:
    return f"The loads run from {brief(min(balance.loads.values()))} to {brief(max(balance.loads.values()))}."


def _fills(instance: BalancingInstance, balance: Balance) -> dict[str, Fill]:
    rebalancing = is_rebalancing(instance)
    fills: dict[str, Fill] = {
        task.name: "added" if rebalancing and task.current is None else "work" for task in instance.tasks
    }
    fills.update(dict.fromkeys(balance.moved, "changed"))
    return fills


def _legend(instance: BalancingInstance, fills: Mapping[str, Fill]) -> list[tuple[str, Fill]]:
    return [key for key in _CHANGES if key[1] in fills.values()] if is_rebalancing(instance) else []


def _stacks(instance: BalancingInstance, balance: Balance, fills: Mapping[str, Fill]) -> list[Stack]:
    times, captions = mean_times(instance), _captions(instance)
    return [
        Stack(
            workstation_name(place),
            [
                Block(times[name], name, fills[name], f"{captions[name]}: {brief(times[name])}")
                for name in names
            ],
        )
        for place, names in balance.orders.items()
    ]


def _captions(instance: BalancingInstance) -> dict[str, str]:
    return {t.name: f"{t.name} ({t.description})" if t.description else t.name for t in instance.tasks}


def timelines(instance: BalancingInstance, balance: Balance) -> Timelines:
    fills, captions, tolerance = _fills(instance, balance), _captions(instance), time_tolerance(instance)
    lanes = []
    for station in sorted({station for station, _ in balance.orders}):
        for side, side_name in SIDE_NAMES.items():
            spans, free = [], 0.0
            for name in balance.orders.get((station, side), ()):
                start, finish = balance.start[name], balance.finish[name]
                if start > free + tolerance:
                    spans.append(
                        Span(free, start, "", "waiting", f"Waits {brief(start - free)} before {name}")
                    )
                tip = f"{captions[name]}: from {brief(start)} to {brief(finish)}"
                spans.append(Span(start, finish, name, fills[name], tip))
                free = finish
            lanes.append(
                Lane(f"{station} {side_name}", spans, f"ends {brief(free)}" if spans else "unused", station)
            )
    cycle = cycle_time(instance, balance)
    return Timelines(
        title="Left and right timelines",
        note="A worker waits when the next task needs one that is being done across the line.",
        legend=[*(_legend(instance, fills) or [("Task", "work")]), ("Waiting", "waiting")],
        lanes=lanes,
        end=cycle.value,
        x_label="Time in the cycle",
        limits=[cycle],
    )


def model_finishes(instance: BalancingInstance, balance: Balance) -> Lines:
    limits = [cycle_time(instance, balance)]
    if instance.model_limit is not None:
        limits.append(Limit("Limit for any model", instance.model_limit))
    places = list(balance.orders)
    return Lines(
        title="Each model's finish",
        note="When each workstation is done with a model, taking that model's own times.",
        series=[
            Series(model, range(len(places)), [finishes[place] for place in places], "scatter")
            for model, finishes in balance.model_finishes.items()
        ],
        x_label="Workstation",
        y_label="Finish",
        x_names=[workstation_name(place) for place in places],
        limits=limits,
    )
