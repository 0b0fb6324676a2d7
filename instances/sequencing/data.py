"""The data of a sequencing instance and of its solution."""

from collections import Counter
from math import gcd
from typing import Any, Literal, Self

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from .. import limits
from ..errors import quoted
from ..records import (
    Count,
    Instance,
    Name,
    NonNegative,
    Positive,
    PositiveCount,
    Record,
    Solution,
    require_at_most,
    require_known,
    require_unique,
)
from ..validation import Invalid

SetupCosts = dict[Name, dict[Name, NonNegative]]


class Model(Record):
    """A product variant. `variation_cost` is one number, or one for each position."""

    name: Name
    demand: Count | None = None
    variation_cost: NonNegative | tuple[NonNegative, ...] = 1


class Station(Record):
    """A closed station. A model without a time takes none here."""

    name: Name
    length: Positive
    times: dict[Name, NonNegative] = Field(default_factory=dict)
    utility_cost: NonNegative = 1
    setup_costs: SetupCosts = Field(default_factory=dict)


class Weights(Record):
    utility: NonNegative = 1
    variation: NonNegative = 1
    setup: NonNegative = 1
    spacing: NonNegative = 1


class SpacingRule(Record):
    """At most `max` of these models in any `window` consecutive units; each one more costs `cost`."""

    name: Name | None = None
    models: tuple[Name, ...]
    max: Count
    window: PositiveCount
    cost: NonNegative = 1


class FixedUnit(Record):
    position: PositiveCount
    model: Name


class Order(Record):
    """One unit for a customer. `latest` is the last position allowed."""

    id: Name
    model: Name
    latest: PositiveCount | None = None


class SequencingInstance(Instance):
    problem: Literal["sequencing"] = "sequencing"
    models: tuple[Model, ...] = Field(min_length=1)
    stations: tuple[Station, ...] = ()
    setup_costs: SetupCosts = Field(default_factory=dict)
    launch_interval: Positive | None = None
    conveyor_speed: Positive = 1
    weights: Weights = Field(default_factory=Weights)
    minimum_part_set: bool = False
    cyclic_setup: bool | None = None
    spacing: tuple[SpacingRule, ...] = ()
    fixed: tuple[FixedUnit, ...] = ()
    orders: tuple[Order, ...] = ()
    previous: tuple[Name, ...] = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _require_names(self)
        _require_demand(self)
        _require_sizes(self)
        if self.previous and (self.cyclic_setup or self.minimum_part_set):
            raise Invalid("cannot be combined with cyclic_setup or minimum_part_set", "previous")
        return self


class SequencingSolution(Solution):
    """The models in launch order and, for an instance with orders, their ids in the same order."""

    sequence: tuple[Name, ...]
    orders: tuple[Name, ...] | None = None

    @model_serializer(mode="wrap")
    def _without_absent_orders(self, serialise: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in serialise(self).items() if value is not None}


def demands(instance: SequencingInstance) -> dict[str, int]:
    """How many units of each model the sequence holds."""
    if instance.orders:
        ordered = Counter(order.model for order in instance.orders)
        return {model.name: ordered[model.name] for model in instance.models}
    stated = {model.name: model.demand or 0 for model in instance.models}
    repeats = gcd(*stated.values()) if instance.minimum_part_set else 1
    return {name: demand // max(repeats, 1) for name, demand in stated.items()}


def _require_names(instance: SequencingInstance) -> None:
    require_unique((model.name for model in instance.models), "model", "models")
    require_unique((station.name for station in instance.stations), "station", "stations")
    require_unique((order.id for order in instance.orders), "order", "orders")
    models = dict.fromkeys(model.name for model in instance.models)

    def require_setups(costs: SetupCosts, *location: str | int) -> None:
        require_known(costs, models, "model", *location, "setup_costs")
        for before, row in costs.items():
            require_known(row, models, "model", *location, "setup_costs", before)

    require_setups(instance.setup_costs)
    for index, station in enumerate(instance.stations):
        require_known(station.times, models, "model", "stations", index, "times")
        require_setups(station.setup_costs, "stations", index)
    for index, rule in enumerate(instance.spacing):
        require_known(rule.models, models, "model", "spacing", index, "models")
    for index, unit in enumerate(instance.fixed):
        require_known([unit.model], models, "model", "fixed", index)
    for index, order in enumerate(instance.orders):
        require_known([order.model], models, "model", "orders", index)
    require_known(instance.previous, models, "model", "previous")


def _require_demand(instance: SequencingInstance) -> None:
    demand = demands(instance)
    for index, model in enumerate(instance.models):
        if not instance.orders and model.demand is None:
            raise Invalid("'demand' is missing, and there are no orders", "models", index)
        if instance.orders and model.demand not in (None, demand[model.name]):
            complaint = f"is {model.demand}, but {quoted(model.name)} has {demand[model.name]} orders"
            raise Invalid(f"{complaint}; orders take the place of demand", "models", index, "demand")
    if instance.orders and instance.minimum_part_set:
        raise Invalid("cannot be combined with orders, which are each launched once", "minimum_part_set")
    if not any(demand.values()):
        raise Invalid("every demand is 0, so there is nothing to sequence", "models")


def _require_sizes(instance: SequencingInstance) -> None:
    units, models = sum(demands(instance).values()), len(instance.models)
    require_at_most(units, limits.ITEMS, "units", "models")
    widest = max(models, len(instance.stations), len(instance.spacing))
    entries = max(units, models) * widest
    require_at_most(entries, limits.TABLE_ENTRIES, "pairs of a unit and a model, station or rule")
    for index, model in enumerate(instance.models):
        if isinstance(model.variation_cost, tuple) and len(model.variation_cost) != units:
            complaint = f"lists {len(model.variation_cost)} costs, but the sequence has {units} positions"
            raise Invalid(complaint, "models", index, "variation_cost")
    for index, unit in enumerate(instance.fixed):
        if unit.position > units:
            raise Invalid(f"position {unit.position} is beyond the last unit, {units}", "fixed", index)
