"""The constraints on time. They are stated once for the mean times, and once for each product model."""

from typing import Any

import pyomo.core as pyo

from ..formulation import Model
from .frame import Clock, Frame
from .placing import placed


def work_order(frame: Frame, model: Model) -> None:
    """One order at each workstation serves the mean times and every model."""
    model.rivals = pyo.Set(initialize=[pair for a, b in frame.rivals for pair in ((a, b), (b, a))], dimen=2)
    model.before = pyo.Var(model.rivals, domain=pyo.Binary)
    model.some_order = pyo.ConstraintList()
    for h, i in frame.rivals:
        ordered = model.before[h, i] + model.before[i, h]
        for k in (side for side in frame.sides[h] if side in frame.sides[i]):
            for j in frame.shared_stations(h, i):
                model.some_order.add(model.place[h, j, k] + model.place[i, j, k] <= 1 + ordered)


def mean_times(frame: Frame, model: Model) -> None:
    model.mean = pyo.Block()
    _timetable(frame, model, model.mean, frame.clock)
    model.cycle_time = pyo.Expression(expr=frame.clock.unit * model.mean.end)
    if frame.two_sided:
        model.start = pyo.Expression(model.tasks, rule=lambda m, i: frame.clock.unit * m.mean.begin[i])
    if frame.instance.cycle_time is None and frame.clock.is_whole:
        model.mean.end.domain = pyo.NonNegativeIntegers

    @model.Expression(model.posts)
    def workload(m: Model, *post: Any) -> Any:
        return frame.clock.unit * m.mean.work[post]


def model_times(frame: Frame, model: Model) -> None:
    model.models = pyo.Set(initialize=list(frame.model_clocks))
    model.variant = pyo.Block(model.models)
    for name, clock in frame.model_clocks.items():
        _timetable(frame, model, model.variant[name], clock)

    @model.Expression(model.models)
    def model_finish(m: Model, name: str) -> Any:
        return frame.model_clocks[name].unit * m.variant[name].end


def _timetable(frame: Frame, model: Model, block: Model, clock: Clock) -> None:
    times, limit = clock.times, clock.limit
    block.end = pyo.Var(bounds=(max(times.values()), limit))

    @block.Expression(model.posts)
    def work(b: Model, j: int, k: str | None = None) -> Any:
        return sum(time * placed(model, i, j, k) for i, time in times.items() if time)

    block.work_fits_cycle = pyo.Constraint(model.posts, rule=lambda b, *post: b.work[post] <= b.end)
    block.work_needs_staff = pyo.Constraint(
        model.posts, rule=lambda b, *post: b.work[post] <= limit * model.staffed[post]
    )
    if not frame.two_sided:
        return
    block.begin = pyo.Var(model.tasks, bounds=(0, limit))

    @block.Constraint(model.tasks)
    def finish_in_cycle(b: Model, i: str) -> Any:
        return b.begin[i] + times[i] <= b.end

    @block.Constraint(model.arcs)
    def wait_for_predecessor(b: Model, h: str, i: str) -> Any:
        """On whichever side it is. A predecessor at an earlier station leaves a whole cycle of slack."""
        return b.begin[h] + times[h] <= b.begin[i] + limit * (model.station[i] - model.station[h])

    @block.Constraint(model.rivals)
    def no_overlap(b: Model, h: str, i: str) -> Any:
        return b.begin[h] + times[h] <= b.begin[i] + limit * (1 - model.before[h, i])

    block.start_together = pyo.ConstraintList()
    for h, i in frame.instance.simultaneous:
        block.start_together.add(block.begin[h] == block.begin[i])
