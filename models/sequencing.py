"""The sequencing model. Equations are those of Tavakkoli-Moghaddam and Rahimi-Vahed (2006)."""

from collections.abc import Callable, Iterable
from itertools import accumulate
from math import floor
from typing import Any

import pyomo.core as pyo

from ..instances.sequencing import SequencingInstance, SequencingSolution
from ..instances.sequencing.checker import excesses, walk, with_orders
from ..instances.sequencing.data import demands
from ..instances.sequencing.derived import is_cyclic, launch_interval, setup_costs, units_due, variation_cost
from .formulation import Formulation, Model, chosen, set_values


class SequencingFormulation(Formulation[SequencingInstance, SequencingSolution]):
    def __init__(self, instance: SequencingInstance) -> None:
        super().__init__(instance)
        self.demand = demands(instance)
        self.units = sum(self.demand.values())
        self.stations = {station.name: station for station in instance.stations}
        self.rules = dict(enumerate(instance.spacing, 1))
        self.setup_costs = {change: cost for change, cost in setup_costs(instance).items() if cost}

    def size(self, known: SequencingSolution | None) -> int:
        models = len(self.demand)
        spacing = sum(min(rule.window, self.units) * len(rule.models) for rule in self.rules.values())
        setup = 3 * models * models if self.setup_costs else 0
        return self.units * (12 * models + 2 * len(self.stations) * (models + 3) + setup + spacing)

    def families(self) -> Iterable[Callable[[Model], None]]:
        return (
            self._launches,
            self._commitments,
            self._utility_work,
            self._rate_variation,
            self._setups,
            self._spacing,
            self._objective,
        )

    def _launches(self, model: Model) -> None:
        model.positions = pyo.RangeSet(self.units)
        model.models = pyo.Set(initialize=list(self.demand))
        model.launch = pyo.Var(model.positions, model.models, domain=pyo.Binary)
        model.made = pyo.Var(model.positions, model.models, domain=pyo.NonNegativeReals)

        @model.Constraint(model.positions)
        def one_model_per_position(m: Model, i: int) -> Any:
            """Eq. 2."""
            return sum(m.launch[i, k] for k in m.models) == 1

        @model.Constraint(model.positions, model.models)
        def count_units(m: Model, i: int, k: str) -> Any:
            """The inner sum of eq. 9."""
            return m.made[i, k] == (m.made[i - 1, k] if i > 1 else 0) + m.launch[i, k]

        @model.Constraint(model.models)
        def meet_demand(m: Model, k: str) -> Any:
            """Eq. 3."""
            return m.made[self.units, k] == self.demand[k]

    def _commitments(self, model: Model) -> None:
        due = units_due(self.instance)
        dates = {
            (min(order.latest, self.units), order.model) for order in self.instance.orders if order.latest
        }

        @model.Constraint(sorted({(unit.position, unit.model) for unit in self.instance.fixed}))
        def fixed_position(m: Model, i: int, k: str) -> Any:
            return m.launch[i, k] == 1

        @model.Constraint(sorted(dates))
        def orders_on_time(m: Model, i: int, k: str) -> Any:
            return m.made[i, k] >= due[k][i - 1]

    def _utility_work(self, model: Model) -> None:
        speed, interval = self.instance.conveyor_speed, launch_interval(self.instance)
        model.stations = pyo.Set(initialize=list(self.stations))
        model.start = pyo.Var(pyo.RangeSet(self.units + 1), model.stations, domain=pyo.NonNegativeReals)
        model.utility_work = pyo.Var(model.positions, model.stations, domain=pyo.NonNegativeReals)

        def end(m: Model, i: int, j: str) -> Any:
            work = sum(time * m.launch[i, k] for k, time in self.stations[j].times.items())
            return m.start[i, j] + speed * (work - m.utility_work[i, j])

        @model.Constraint(model.stations)
        def first_start(m: Model, j: str) -> Any:
            """Eq. 7, or where the previous units leave the worker."""
            return m.start[1, j] == walk(self.instance, self.stations[j], [m.models.first()])[0].start

        @model.Constraint(model.positions, model.stations)
        def worker_returns(m: Model, i: int, j: str) -> Any:
            """Eq. 4. Minimising makes the inequality tight."""
            return m.start[i + 1, j] >= end(m, i, j) - speed * interval

        @model.Constraint(model.positions, model.stations)
        def stay_in_station(m: Model, i: int, j: str) -> Any:
            """Eq. 5."""
            return end(m, i, j) <= self.stations[j].length

        @model.Expression()
        def utility(m: Model) -> Any:
            """Eq. 1."""
            return sum(
                station.utility_cost * (sum(m.utility_work[:, j]) + m.start[self.units + 1, j] / speed)
                for j, station in self.stations.items()
            )

    def _rate_variation(self, model: Model) -> None:
        model.deviation = pyo.Var(model.positions, model.models, domain=pyo.NonNegativeReals)

        def ideal(i: int, k: str) -> float:
            return i * self.demand[k] / self.units

        @model.Constraint(model.positions, model.models)
        def ahead_of_rate(m: Model, i: int, k: str) -> Any:
            return m.deviation[i, k] >= m.made[i, k] - ideal(i, k)

        @model.Constraint(model.positions, model.models)
        def behind_rate(m: Model, i: int, k: str) -> Any:
            return m.deviation[i, k] >= ideal(i, k) - m.made[i, k]

        @model.Constraint(model.positions, model.models)
        def whole_units(m: Model, i: int, k: str) -> Any:
            """The chord between the two whole counts around the ideal, which lifts the relaxation."""
            below = floor(ideal(i, k))
            short = ideal(i, k) - below
            return m.deviation[i, k] >= short + (1 - 2 * short) * (m.made[i, k] - below)

        @model.Expression()
        def variation(m: Model) -> Any:
            """Eq. 9, with the deviation counted in units."""
            return sum(
                variation_cost(variant, i - 1) / i * m.deviation[i, variant.name]
                for variant in self.instance.models
                for i in m.positions
            )

    def _setups(self, model: Model) -> None:
        last = self.units if is_cyclic(self.instance) else self.units - 1
        model.links = pyo.Set(initialize=range(1, last + 1) if self.setup_costs else ())
        model.change = pyo.Var(model.links, model.models, model.models, bounds=(0, 1))

        @model.Constraint(model.links, model.models)
        def change_from(m: Model, i: int, k: str) -> Any:
            """Eqs. 11 and 14, through the launch variables."""
            return sum(m.change[i, k, r] for r in m.models) == m.launch[i, k]

        @model.Constraint(model.links, model.models)
        def change_to(m: Model, i: int, r: str) -> Any:
            """Eq. 12, and eq. 13 for the link from the last position to the first."""
            return sum(m.change[i, k, r] for k in m.models) == m.launch[i % self.units + 1, r]

        @model.Expression()
        def setup(m: Model) -> Any:
            """Eq. 10, and the setup from the previous unit."""
            costs, previous = self.setup_costs.items(), self.instance.previous[-1:]
            first = sum(cost * m.launch[1, r] for (k, r), cost in costs if k in previous)
            return first + sum(cost * m.change[i, k, r] for i in m.links for (k, r), cost in costs)

    def _spacing(self, model: Model) -> None:
        previous = self.instance.previous
        windows = [
            (number, i)
            for number, rule in self.rules.items()
            for i in range(max(1, rule.window - len(previous)), self.units + 1)
        ]
        model.windows = pyo.Set(initialize=windows, dimen=2)
        model.excess = pyo.Var(model.windows, domain=pyo.NonNegativeReals)

        @model.Constraint(model.windows)
        def spacing_window(m: Model, number: int, i: int) -> Any:
            rule = self.rules[number]
            members, first = dict.fromkeys(rule.models), i - rule.window + 1
            earlier = sum(k in members for k in previous[first - 1 :]) if first < 1 else 0
            count = earlier + sum(m.launch[p, k] for p in range(max(1, first), i + 1) for k in members)
            return m.excess[number, i] >= count - rule.max

        @model.Expression()
        def spacing(m: Model) -> Any:
            return sum(self.rules[number].cost * m.excess[number, i] for number, i in m.windows)

    def _objective(self, model: Model) -> None:
        model.objective = pyo.Objective(
            expr=sum(weight * model.component(term) for term, weight in self.instance.weights)
        )

    def encode(self, model: Model, solution: SequencingSolution) -> None:
        sequence = solution.sequence
        made = {k: [0, *accumulate(launched == k for launched in sequence)] for k in self.demand}
        visits = {j: walk(self.instance, station, sequence) for j, station in self.stations.items()}
        excess = {number: excesses(self.instance, rule, sequence) for number, rule in self.rules.items()}
        set_values(model.launch, lambda i, k: sequence[i - 1] == k)
        set_values(model.made, lambda i, k: made[k][i])
        set_values(model.start, lambda i, j: visits[j][i - 2].next_start if i > 1 else visits[j][0].start)
        set_values(model.utility_work, lambda i, j: visits[j][i - 1].utility_work)
        set_values(model.deviation, lambda i, k: abs(made[k][i] - i * self.demand[k] / self.units))
        set_values(model.change, lambda i, k, r: (sequence[i - 1], sequence[i % self.units]) == (k, r))
        set_values(model.excess, lambda number, i: excess[number].get(i, 0))

    def decode(self, model: Model) -> SequencingSolution:
        sequence = tuple(k for _, k in sorted(chosen(model.launch)))
        return with_orders(self.instance, SequencingSolution(sequence=sequence))

    def bound(self, model: Model, solver_bound: float) -> float:
        return max(0.0, solver_bound)


FORMULATION = SequencingFormulation
