"""Start times that follow from the order of work at each workstation."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from .data import Assignment, BalancingInstance, BalancingSolution, Side
from .derived import allowed_sides, is_two_sided, mean_times, model_times

Workstation = tuple[int, Side | None]
Orders = Mapping[Workstation, Sequence[str]]


def work_orders(instance: BalancingInstance, rows: Iterable[Assignment]) -> dict[Workstation, list[str]]:
    """Each workstation's tasks as they follow in time. Tasks of no length at one instant keep their order."""
    times = mean_times(instance)
    return listed_orders(sorted(rows, key=lambda row: 2 * (row.start or 0) + times[row.task]))


def listed_orders(rows: Iterable[Assignment]) -> dict[Workstation, list[str]]:
    orders = defaultdict(list)
    for row in rows:
        orders[row.station, row.side].append(row.task)
    return {place: orders[place] for place in sorted(orders, key=lambda place: (place[0], place[1] or ""))}


def scorable_rows(instance: BalancingInstance, solution: BalancingSolution) -> dict[str, Assignment]:
    """The first row of each known task."""
    known = {task.name for task in instance.tasks}
    rows: dict[str, Assignment] = {}
    for row in solution.assignment:
        if row.task in known:
            rows.setdefault(row.task, row)
    return rows


def earliest_starts(
    instance: BalancingInstance, orders: Orders, times: Mapping[str, float]
) -> dict[str, float]:
    """Each task as early as its workstation, its predecessors at that station and its partner allow.

    Where the orders contradict those rules, each workstation's order is kept and a rule is broken.
    """
    station = {name: place[0] for place, names in orders.items() for name in names}
    waits: dict[str, list[str]] = {name: [] for name in station}
    for task in instance.tasks:
        if task.name in station:
            waits[task.name] += [
                name for name in task.predecessors if station.get(name) == station[task.name]
            ]
    for names in orders.values():
        for before, after in pairwise(names):
            waits[after].append(before)
    pairs = [(a, b) for a, b in instance.simultaneous if a in station and station[a] == station.get(b)]
    order = _waiting_order(waits)
    starts: dict[str, float] = {}
    first_pass: dict[str, float] = {}
    # A pass settles at least one more pair, unless the rules contradict each other.
    for _ in range(max(Counter(station[a] for a, _ in pairs).values(), default=0) + 3):
        previous = dict(starts)
        for name in order:
            ends = [starts[before] + times[before] for before in waits[name] if before in starts]
            starts[name] = max([starts.get(name, 0.0), *ends])
        first_pass = first_pass or dict(starts)
        for a, b in pairs:
            starts[a] = starts[b] = max(starts[a], starts[b])
        if starts == previous:
            return starts
    return first_pass


def _waiting_order(waits: Mapping[str, list[str]]) -> list[str]:
    """A topological order. In a deadlock, the first task that is left goes next."""
    followers, missing = defaultdict(list), {name: len(before) for name, before in waits.items()}
    for name, before in waits.items():
        for other in before:
            followers[other].append(name)
    ready, unforced = deque(name for name, count in missing.items() if not count), iter(waits)
    order: dict[str, None] = {}
    while len(order) < len(waits):
        name = ready.popleft() if ready else next(unforced)
        if name not in order:
            order[name] = None
            for follower in followers[name]:
                missing[follower] -= 1
                if not missing[follower]:
                    ready.append(follower)
    return list(order)


def model_finishes(instance: BalancingInstance, orders: Orders) -> dict[str, dict[Workstation, float]]:
    """When each model, with its own times, is finished at each workstation."""
    finishes = {}
    for model in instance.models:
        times = model_times(instance, model.name)
        starts = earliest_starts(instance, orders, times)
        finishes[model.name] = {
            place: max(starts[name] + times[name] for name in names) for place, names in orders.items()
        }
    return finishes


def scheduled(instance: BalancingInstance, orders: Orders) -> BalancingSolution:
    """The solution that does these tasks in this order, each as early as it can."""
    starts = earliest_starts(instance, orders, mean_times(instance))
    return BalancingSolution(
        assignment=tuple(
            Assignment(task=name, station=station, side=side, start=starts[name])
            for station, side in sorted(orders, key=lambda place: (place[0], place[1] or ""))
            for name in orders[station, side]
        )
    )


def with_starts(instance: BalancingInstance, solution: BalancingSolution) -> BalancingSolution:
    """Fills in a side that a task dictates, and schedules each station where a row has no start."""
    two_sided = is_two_sided(instance)
    if all(row.start is not None and (row.side or not two_sided) for row in solution.assignment):
        return solution
    sides = {task.name: allowed_sides(task, two_sided) for task in instance.tasks}
    rows = [
        row.model_copy(update={"side": sides[row.task][0]})
        if row.side is None and len(sides.get(row.task, ())) == 1
        else row
        for row in solution.assignment
    ]
    unscheduled = {row.station for row in rows if row.start is None}
    known = scorable_rows(instance, BalancingSolution(assignment=tuple(rows))).values()
    orders = listed_orders(row for row in known if row.station in unscheduled)
    starts = earliest_starts(instance, orders, mean_times(instance))
    return BalancingSolution(
        assignment=tuple(
            row.model_copy(update={"start": starts.get(row.task, 0.0)}) if row.station in unscheduled else row
            for row in rows
        )
    )
