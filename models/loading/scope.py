"""The indices and limits of one loading model: the whole, or a tight one."""

from functools import cached_property
from math import log2

from ...instances.loading import LoadingInstance, LoadingSolution
from ...instances.loading.checker import check
from ...instances.loading.derived import most_machines, shares
from .windows import Windows, windows

# A product's name, and the number of its plan.
PlanKey = tuple[str, int]


class Scope:
    """A tight scope leaves out machines that would stand idle, and cycle times that cannot beat `known`."""

    def __init__(
        self, instance: LoadingInstance, tight: bool = False, known: LoadingSolution | None = None
    ) -> None:
        self.instance, self.tight = instance, tight
        self.dedicated = instance.parallel == "dedicated"
        self.stations = {station.name: station for station in instance.stations}
        self.names = list(self.stations)
        self.tasks = {task.name: task for task in instance.tasks}
        self.share = shares(instance)
        self.plans = {(p.name, r): plan for p in instance.products for r, plan in enumerate(p.plans, 1)}
        self.plan_numbers = {p.name: range(1, len(p.plans) + 1) for p in instance.products}
        times = {product.name: product.times for product in instance.products}
        self.works = {
            (p, r): [self.share[p] * times[p][t] for t in plan] for (p, r), plan in self.plans.items()
        }
        self.most = {name: most_machines(instance, station) for name, station in self.stations.items()}
        if tight and self.dedicated:
            useful = {name: max(station.machines, len(times)) for name, station in self.stations.items()}
            self.most = {name: min(most, useful[name]) for name, most in self.most.items()}
        totals = [[sum(self.works[p, r]) for r in numbers] for p, numbers in self.plan_numbers.items()]
        self.extras = min(instance.extra_machines, sum(map(len, map(self.additions, self.names))))
        self.all_machines = sum(station.machines for station in instance.stations) + self.extras
        self.shortest_cycle = sum(map(min, totals)) / self.all_machines
        self.longest_cycle = sum(map(max, totals))
        if known is not None and instance.alpha:
            objective = check(instance, known).objective or 0.0
            self.longest_cycle = min(self.longest_cycle, objective / instance.alpha)
        self.longest_cycle *= 1 + 1e-9
        self.time_unit = unit_for(self.shortest_cycle)

    def additions(self, station: str) -> range:
        """The numbers that extra machines would have there."""
        return range(self.stations[station].machines + 1, self.most[station] + 1)

    def machines(self, station: str, product: str | None = None) -> range:
        """The numbers that a step there can name. In a tight model they are taken in the products' order."""
        count = self.most[station] if self.dedicated else 1
        if self.tight:
            count = min(count, len(self.share) if product is None else self._ranks[product])
        return range(1, count + 1)

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {product: rank for rank, product in enumerate(self.share, 1)}

    def windows_of(self, key: PlanKey) -> Windows:
        most_work = {s: self.longest_cycle * (1 if self.dedicated else most) for s, most in self.most.items()}
        plan = [self.tasks[name] for name in self.plans[key]]
        return windows(self.instance.stations, plan, self.works[key], most_work if self.tight else {})


def unit_for(size: float) -> float:
    """1, or for sizes at which a solver's absolute tolerances would mislead, a power of two near them."""
    return 1.0 if size == 0 or 1 <= size <= 1e4 else 2.0 ** round(log2(size / 16))
