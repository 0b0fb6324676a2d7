"""The data of a balancing instance and of its solution."""

from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .. import limits
from ..errors import quoted
from ..records import (
    Count,
    Instance,
    Name,
    NonNegative,
    Number,
    Positive,
    PositiveCount,
    Record,
    Solution,
    require_at_most,
    require_known,
    require_unique,
)
from ..validation import Invalid

Side = Literal["L", "R"]
StationNumber = Annotated[PositiveCount, Field(le=limits.ITEMS)]


class Place(Record):
    """A workstation. Without a side, either side of the station."""

    station: StationNumber
    side: Side | None = None


class Task(Record):
    """It has one `time`, or `times` by model. `stations` are those allowed; `current` is today's place."""

    name: Name
    time: NonNegative | None = None
    times: dict[Name, NonNegative] | None = None
    side: Literal["L", "R", "E"] | None = None
    predecessors: tuple[Name, ...] = ()
    stations: Annotated[tuple[StationNumber, ...], Field(min_length=1)] | None = None
    current: Place | None = None
    description: str | None = None

    @model_validator(mode="after")
    def _one_kind_of_time(self) -> Self:
        if self.time is None and self.times is None:
            raise Invalid("'time' is missing")
        if self.time is not None and self.times is not None:
            raise Invalid("has both 'time' and 'times'; keep one")
        return self


class Model(Record):
    """A product variant. Only the ratios between demands matter."""

    name: Name
    demand: NonNegative


class BalancingInstance(Instance):
    """With `cycle_time`, the fewest stations are sought. With `stations`, the shortest cycle."""

    problem: Literal["balancing"] = "balancing"
    tasks: tuple[Task, ...] = Field(min_length=1)
    cycle_time: Positive | None = None
    stations: PositiveCount | None = None
    models: tuple[Model, ...] = ()
    simultaneous: tuple[tuple[Name, Name], ...] = ()
    together: tuple[tuple[Name, ...], ...] = ()
    apart: tuple[tuple[Name, ...], ...] = ()
    max_moved: Count | None = None
    max_stations: PositiveCount | None = None
    model_limit: Positive | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_at_most(len(self.tasks), limits.ITEMS, "tasks", "tasks")
        _require_task_names(self)
        _require_models(self)
        _require_no_cycle(self)
        _require_one_question(self)
        if self.max_moved is not None and not any(task.current for task in self.tasks):
            raise Invalid("no task has 'current', so none can count as moved", "max_moved")
        return self


class Assignment(Record):
    """Where and when a task is done. `side` is None on a one-sided line."""

    task: Name
    station: StationNumber
    side: Side | None = None
    start: Number | None = None


class BalancingSolution(Solution):
    """A row for each task. A station with a row that lacks `start` is worked in the order of its rows."""

    assignment: tuple[Assignment, ...]


def _require_task_names(instance: BalancingInstance) -> None:
    require_unique((task.name for task in instance.tasks), "task", "tasks")
    names = dict.fromkeys(task.name for task in instance.tasks)
    for index, task in enumerate(instance.tasks):
        require_known(task.predecessors, names, "task", "tasks", index, "predecessors")
    for key in ("simultaneous", "together", "apart"):
        for index, group in enumerate(getattr(instance, key)):
            require_known(group, names, "task", key, index)
            require_unique(group, "task", key, index)


def _require_models(instance: BalancingInstance) -> None:
    require_unique((model.name for model in instance.models), "model", "models")
    names = dict.fromkeys(model.name for model in instance.models)
    require_at_most(len(names) * len(instance.tasks), limits.TABLE_ENTRIES, "pairs of a task and a model")
    for index, task in enumerate(instance.tasks):
        if task.times is not None and not names:
            raise Invalid("needs 'models', with the demand of each", "tasks", index, "times")
        require_known(task.times or (), names, "model", "tasks", index, "times")
    if names and not any(model.demand for model in instance.models):
        raise Invalid("every demand is 0, so the tasks have no mean time", "models")
    if instance.model_limit is not None and not names:
        raise Invalid("needs 'models'; for a single product, use cycle_time", "model_limit")


def _require_no_cycle(instance: BalancingInstance) -> None:
    try:
        TopologicalSorter({task.name: task.predecessors for task in instance.tasks}).prepare()
    except CycleError as error:
        path = error.args[1]
        index = next(index for index, task in enumerate(instance.tasks) if task.name == path[0])
        shown = path if len(path) <= 30 else [*path[:15], "...", *path[-14:]]
        complaint = f"{quoted(path[0])} is in a precedence cycle: {' -> '.join(shown)}"
        raise Invalid(complaint, "tasks", index, "predecessors") from None


def _require_one_question(instance: BalancingInstance) -> None:
    if instance.cycle_time is None and instance.stations is None:
        raise Invalid(
            "'cycle_time' or 'stations' is missing: use --set cycle_time=TIME for the fewest stations, "
            "or --set stations=COUNT for the shortest cycle"
        )
    if instance.cycle_time is not None and instance.stations is not None:
        raise Invalid("cannot be combined with cycle_time; max_stations limits the line's length", "stations")
