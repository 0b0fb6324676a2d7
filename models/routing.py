"""The batch planning model. It counts units for each operation and machine, so it never lists routings."""

from collections import Counter
from collections.abc import Callable, Iterable
from statistics import median
from typing import Any

import pyomo.core as pyo

from ..instances.routing import Route, RoutingInstance, RoutingSolution
from ..instances.routing.checker import machine_loads
from ..instances.routing.derived import load_step, rounded_up, routes_for
from .formulation import Checkpoint, Formulation, Model, set_values

# Beyond this many steps, a whole number of them is no help and strains the solver's tolerances.
_MOST_STEPS = 1e7


class RoutingFormulation(Formulation[RoutingInstance, RoutingSolution]):
    def __init__(self, instance: RoutingInstance) -> None:
        super().__init__(instance)
        self.parts = {part.name: part for part in instance.parts}
        self.plans = {(p.name, r): plan for p in instance.parts for r, plan in enumerate(p.plans, 1)}
        self.operations = {
            (*key, o): operation for key, plan in self.plans.items() for o, operation in enumerate(plan, 1)
        }
        self.step = load_step(instance)
        # Loads are measured in this unit, so that the solver's tolerances mean the same for any data.
        shortest = [time for operation in self.operations.values() if (time := min(operation.values()))]
        self.unit = self.step or median(shortest or [1.0]) / 100

    def size(self, known: RoutingSolution | None) -> int:
        return sum(2 * len(operation) + 1 for operation in self.operations.values()) + len(self.plans)

    def families(self) -> Iterable[Callable[[Model], None]]:
        return (self._plans, self._operations, self._loads)

    def _plans(self, model: Model) -> None:
        model.parts = pyo.Set(initialize=list(self.parts))
        model.plans = pyo.Set(initialize=list(self.plans), dimen=2)
        model.units = pyo.Var(model.plans, domain=pyo.NonNegativeIntegers)

        @model.Constraint(model.parts)
        def meet_quantity(m: Model, p: str) -> Any:
            part = self.parts[p]
            return sum(m.units[p, r] for r in range(1, len(part.plans) + 1)) == part.quantity

    def _operations(self, model: Model) -> None:
        options = [(*key, k) for key, operation in self.operations.items() for k in operation]
        model.operations = pyo.Set(initialize=list(self.operations), dimen=3)
        model.options = pyo.Set(initialize=options, dimen=4)
        model.assign = pyo.Var(model.options, domain=pyo.NonNegativeIntegers)

        @model.Constraint(model.operations)
        def do_every_operation(m: Model, p: str, r: int, o: int) -> Any:
            return sum(m.assign[p, r, o, k] for k in self.operations[p, r, o]) == m.units[p, r]

    def _loads(self, model: Model) -> None:
        work: dict[str, list[tuple[float, Any]]] = {machine.name: [] for machine in self.instance.machines}
        for key, operation in self.operations.items():
            for k, time in operation.items():
                work[k].append((time, model.assign[*key, k]))
        model.machines = pyo.Set(initialize=list(work))
        model.level = pyo.Var(domain=pyo.NonNegativeReals)

        @model.Expression(model.machines)
        def machine_load(m: Model, k: str) -> Any:
            return sum(time * units for time, units in work[k])

        @model.Constraint(model.machines)
        def load_within_largest(m: Model, k: str) -> Any:
            return sum(time / self.unit * units for time, units in work[k]) - m.level <= 0

        model.largest_load = pyo.Expression(expr=self.unit * model.level)
        model.total_load = pyo.Expression(expr=sum(model.machine_load.values()))
        model.objective = pyo.Objective(expr=model.largest_load)

    def build_tight(self, known: RoutingSolution | None, checkpoint: Checkpoint = lambda: None) -> Model:
        """Some optimal largest load is a whole number of steps, which lets the solver round its bound."""
        model = self.build(checkpoint)
        work = sum(
            self.parts[p].quantity * min(times.values()) for (p, _, _), times in self.operations.items()
        )
        if self.step and work / len(model.machines) <= _MOST_STEPS * self.step:
            model.level.domain = pyo.NonNegativeIntegers
        return model

    def encode(self, model: Model, solution: RoutingSolution) -> None:
        units: Counter[tuple[Any, ...]] = Counter()
        for route in solution.routes:
            units[route.part, route.plan] += route.quantity
            for o, k in enumerate(route.machines, 1):
                units[route.part, route.plan, o, k] += route.quantity
        set_values(model.units, lambda *key: units[key])
        set_values(model.assign, lambda *key: units[key])
        level = max(machine_loads(self.instance, solution).values()) / self.unit
        model.level.set_value(round(level) if self.step else level, skip_validation=True)

    def decode(self, model: Model) -> RoutingSolution:
        routes: list[Route] = []
        for (p, r), plan in self.plans.items():
            counts = [
                {k: round(model.assign[p, r, o, k].value or 0) for k in operation}
                for o, operation in enumerate(plan, 1)
            ]
            routes += routes_for(p, r, counts)
        return RoutingSolution(routes=tuple(routes))

    def bound(self, model: Model, solver_bound: float) -> float:
        return rounded_up(solver_bound, self.step)


FORMULATION = RoutingFormulation
