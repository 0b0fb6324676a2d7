"""The constraints that put each task at a workstation. i and h are tasks, j a station and k a side."""

from itertools import pairwise
from typing import Any

import pyomo.core as pyo

from ...instances.balancing.derived import allowed_sides, is_moved, may_skip_stations
from ..formulation import Model
from .frame import Frame

# Up to this many shared stations, precedence is stated station by station, which is tighter.
DETAILED_STATIONS = 16


def placed(m: Model, i: str, j: int, k: str | None) -> Any:
    """1 if the task is at this workstation; on a one-sided line, or with no side given, at this station."""
    variable, index = (m.assign, (i, j)) if k is None else (m.place, (i, j, k))
    return variable[index] if index in variable.index_set() else 0


def assignment(frame: Frame, model: Model) -> None:
    model.tasks = pyo.Set(initialize=list(frame.tasks))
    model.line = pyo.RangeSet(frame.length)
    model.reach = pyo.Set(initialize=[(i, j) for i, reach in frame.reach.items() for j in reach], dimen=2)

    def bounds(m: Model, i: str, j: int, k: str | None = None) -> tuple[int, int]:
        task = frame.tasks[i]
        return 0, int(j in (task.stations or (j,)) and k in allowed_sides(task, frame.two_sided))

    if frame.two_sided:
        model.places = pyo.Set(
            initialize=[(i, j, k) for i, j in model.reach for k in frame.sides[i]], dimen=3
        )
        model.place = pyo.Var(model.places, domain=pyo.Binary, bounds=bounds)
        model.assign = pyo.Expression(
            model.reach, rule=lambda m, i, j: sum(m.place[i, j, k] for k in frame.sides[i])
        )
    else:
        model.assign = pyo.Var(model.reach, domain=pyo.Binary, bounds=bounds)

    @model.Expression(model.tasks)
    def station(m: Model, i: str) -> Any:
        return sum(j * m.assign[i, j] for j in frame.reach[i])

    @model.Constraint(model.tasks)
    def one_place_per_task(m: Model, i: str) -> Any:
        return sum(m.assign[i, j] for j in frame.reach[i]) == 1


def precedence(frame: Frame, model: Model) -> None:
    model.arcs = pyo.Set(initialize=frame.arcs, dimen=2)
    model.precedence = pyo.ConstraintList()
    for h, i in frame.arcs:
        shared = frame.shared_stations(h, i)
        if len(shared) > DETAILED_STATIONS:
            model.precedence.add(model.station[h] <= model.station[i])
            continue
        for last in shared:
            before, after = (
                sum(model.assign[task, j] for j in frame.reach[task] if j <= last) for task in (h, i)
            )
            model.precedence.add(after <= before)


def staffing(frame: Frame, model: Model) -> None:
    may_skip = may_skip_stations(frame.instance)
    model.sides = pyo.Set(initialize=["L", "R"] if frame.two_sided else [])
    model.posts = model.line * model.sides if frame.two_sided else pyo.SetOf(model.line)
    model.open = pyo.Var(model.line, domain=pyo.Binary)
    model.staffed = pyo.Var(model.posts, domain=pyo.Binary)
    model.stations = pyo.Expression(expr=sum(model.open.values()))
    model.workstations = pyo.Expression(expr=sum(model.staffed.values()))
    model.staff_for_task = pyo.ConstraintList()
    for i, j in model.reach:
        for k in frame.sides[i]:
            model.staff_for_task.add(placed(model, i, j, k) <= model.staffed[(j, k) if k else j])

    @model.Constraint(model.posts)
    def task_for_staff(m: Model, j: int, k: str | None = None) -> Any:
        return m.staffed[(j, k) if k else j] <= sum(placed(m, i, j, k) for i in m.tasks)

    @model.Constraint(model.posts)
    def open_for_staff(m: Model, j: int, k: str | None = None) -> Any:
        return m.staffed[(j, k) if k else j] <= m.open[j]

    @model.Constraint(model.line)
    def open_in_order(m: Model, j: int) -> Any:
        return m.open[j] <= m.open[j - 1] if j > 1 else m.open[j] == 1

    @model.Constraint(model.line)
    def no_empty_station(m: Model, j: int) -> Any:
        """Where tasks have allowed stations, only the last station must have work."""
        staff = sum(m.staffed[j, k] for k in m.sides) if frame.two_sided else m.staffed[j]
        return m.open[j] <= staff + (m.open[j + 1] if may_skip and j < frame.length else 0)


def groups(frame: Frame, model: Model) -> None:
    instance, sides = frame.instance, list(model.sides) or [None]
    rules: dict[str, list[Any]] = {"together": [], "facing": [], "apart": []}
    for j in model.line:
        for k in sides:
            for h, i in (pair for group in instance.together for pair in pairwise(group)):
                rules["together"].append(placed(model, h, j, k) == placed(model, i, j, k))
            for h, i in instance.simultaneous:
                rules["facing"].append(
                    placed(model, h, j, k) == placed(model, i, j, "L" if k == "R" else "R")
                )
        rules["apart"] += [sum(placed(model, i, j, None) for i in group) <= 1 for group in instance.apart]
    for name, relations in rules.items():
        model.add_component(name, constraints := pyo.ConstraintList())
        for relation in relations:
            if relation is not True:
                constraints.add(relation)


def moves(frame: Frame, model: Model) -> None:
    @model.Expression()
    def moved(m: Model) -> Any:
        return sum(
            1 - sum(placed(m, i, j, k) for k in frame.sides[i] if not is_moved(task, j, k))
            for i, task in frame.tasks.items()
            if task.current and (j := task.current.station)
        )

    model.tie_break = pyo.Expression(expr=model.moved)
    if frame.instance.max_moved is not None:
        model.limit_moves = pyo.Constraint(expr=model.moved <= frame.instance.max_moved)
