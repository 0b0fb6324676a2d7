"""A launch sequence, as a planner reads it."""

from itertools import groupby

from ...instances.errors import counted
from ...instances.sequencing import SequencingInstance, SequencingSolution
from ...instances.sequencing.checker import excesses, utility_work
from ...instances.sequencing.derived import is_cyclic, launch_interval
from ...instances.verdict import Verdict
from ..view import Cell, Table, View
from ..wording import number

_TERMS = {"utility": "Utility work", "variation": "Rate variation", "setup": "Setups", "spacing": "Spacing"}


def describe(instance: SequencingInstance, solution: SequencingSolution, verdict: Verdict) -> View:
    sequence = solution.sequence
    facts: list[tuple[str, Cell]] = [("Sequence", " ".join(_runs(sequence)))]
    if instance.stations:
        facts.append(("Launch interval", launch_interval(instance)))
    if instance.minimum_part_set:
        repeats = sum(model.demand or 0 for model in instance.models) // len(sequence)
        facts.append(("Repeats", f"{counted(repeats, 'cycle')} of this sequence meet the demand"))
    if is_cyclic(instance):
        facts.append(("Setups", "include the one from the last unit to the first"))
    return View(
        headline=f"cost {number(verdict.objective or 0)} for {counted(len(sequence), 'unit')}",
        facts=facts,
        tables=[
            _launch_list(instance, solution),
            _costs(instance, verdict),
            _stations(instance, solution),
            _spacing(instance, solution),
        ],
    )


def _runs(sequence: tuple[str, ...]) -> list[str]:
    runs = []
    for model, units in groupby(sequence):
        name, length = f'"{model}"' if " " in model else model, len(list(units))
        runs += [f"{name}×{length}"] if length > 3 else [name] * length
    return runs


def _launch_list(instance: SequencingInstance, solution: SequencingSolution) -> Table:
    if not instance.orders:
        return Table(
            "Launch list", ["Position", "Model"], list(enumerate(solution.sequence, 1)), in_summary=False
        )
    latest = {order.id: order.latest for order in instance.orders}
    launches = enumerate(zip(solution.sequence, solution.orders or (), strict=False), 1)
    rows = [(position, model, order, latest.get(order)) for position, (model, order) in launches]
    return Table("Launch list", ["Position", "Model", "Order", "Latest"], rows)


def _costs(instance: SequencingInstance, verdict: Verdict) -> Table:
    rows = [
        (_TERMS[term], verdict.breakdown[term], weight, weight * verdict.breakdown[term])
        for term, weight in instance.weights
    ]
    return Table("Costs", ["Term", "Amount", "Weight", "Cost"], rows)


def _stations(instance: SequencingInstance, solution: SequencingSolution) -> Table:
    sequence = solution.sequence
    rows = [
        (
            station.name,
            station.length,
            sum(station.times.get(model, 0) for model in sequence) / len(sequence),
            utility_work(instance, station, sequence),
        )
        for station in instance.stations
    ]
    return Table("Stations", ["Station", "Length", "Mean time", "Utility work"], rows)


def _spacing(instance: SequencingInstance, solution: SequencingSolution) -> Table:
    rows = []
    for index, rule in enumerate(instance.spacing, 1):
        excess = excesses(instance, rule, solution.sequence)
        where = ", ".join(f"{max(1, end - rule.window + 1)}-{end}" for end in excess)
        rows.append((rule.name or str(index), f"{rule.max} in {rule.window}", sum(excess.values()), where))
    return Table("Spacing", ["Rule", "At most", "Excess", "In positions"], rows)
