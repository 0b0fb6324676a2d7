"""Why an instance has no solution, and what in it is probably a mistake."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import chain, pairwise

from ..errors import counted, listed
from .data import BalancingInstance
from .derived import is_two_sided, mean_times, model_times, station_limit, time_tolerance
from .structure import precedence_graph, side_groups, station_groups


def why_infeasible(instance: BalancingInstance) -> str | None:
    """Quick tests only: an instance that passes them may still have no solution."""
    groups = station_groups(instance)
    reasons = chain(
        _too_long(instance, groups),
        _sides_clash(instance),
        _cannot_start_at_once(instance),
        _cannot_be_apart(instance, groups),
        _no_station_left(instance, groups),
    )
    return next(reasons, None)


def _too_long(instance: BalancingInstance, groups: list[list[str]]) -> Iterator[str]:
    if instance.cycle_time is not None:
        limit = f"the cycle time is {instance.cycle_time:.10g}"
        yield from _beyond(instance, groups, mean_times(instance), instance.cycle_time, f", {limit}")
    for model in instance.models:
        if instance.model_limit is not None:
            limit = f" for model {model.name}, model_limit is {instance.model_limit:.10g}"
            yield from _beyond(
                instance, groups, model_times(instance, model.name), instance.model_limit, limit
            )


def _beyond(
    instance: BalancingInstance,
    groups: list[list[str]],
    times: Mapping[str, float],
    limit: float,
    ending: str,
) -> Iterator[str]:
    """Work that does not fit within a limit. `ending` names the limit."""
    room, sides = limit + time_tolerance(instance), 1 + is_two_sided(instance)
    for name, time in times.items():
        if time > room:
            yield f"task {name} takes {time:.10g}{ending}"
    for together in instance.together:
        if (work := sum(times[name] for name in together)) > room:
            yield f"tasks {listed(together)} must be together and take {work:.10g}{ending}"
    predecessors = {task.name: task.predecessors for task in instance.tasks}
    for group in (group for group in groups if len(group) > 1):
        ends: dict[str, float] = {}
        for name in group:
            ends[name] = times[name] + max((ends.get(before, 0) for before in predecessors[name]), default=0)
        if (needed := max(*ends.values(), sum(times[name] for name in group) / sides)) > room:
            cause = "(they are together or simultaneous, or lie between such tasks)"
            yield f"tasks {listed(group)} must share a station {cause} and need {needed:.10g}{ending}"
    stations, work = station_limit(instance), sum(times.values())
    if stations is not None and work > stations * sides * room:
        share = work / (stations * sides)
        yield f"with at most {counted(stations, 'station')}, some workstation needs {share:.10g}{ending}"


def _sides_clash(instance: BalancingInstance) -> Iterator[str]:
    if instance.simultaneous and not is_two_sided(instance):
        a, b = instance.simultaneous[0]
        yield f"simultaneous tasks {a} and {b} need opposite sides, but no task states a side"
    side = {task.name: task.side for task in instance.tasks if task.side == "L" or task.side == "R"}
    for a, b in instance.simultaneous:
        if a in side and side[a] == side.get(b):
            yield f"simultaneous tasks {a} and {b} need opposite sides, but both have side {side[a]}"
    for group in instance.together:
        if len(by_side := {side[name]: name for name in group if name in side}) > 1:
            yield f"tasks {by_side['L']} and {by_side['R']} must be together, but one is left and one right"
    linked = side_groups(instance)
    flipped = {name: flip for flips in linked for name, flip in flips.items()}
    clashing = {a for a, b in instance.simultaneous if flipped[a] == flipped[b]}
    clashing |= {a for group in instance.together for a, b in pairwise(group) if flipped[a] != flipped[b]}
    for flips in linked:
        fixed = {flip != (side[name] == "L") for name, flip in flips.items() if name in side}
        if len(fixed) > 1 or not clashing.isdisjoint(flips):
            yield f"no choice of sides for tasks {listed(flips)} meets both 'together' and 'simultaneous'"


def _cannot_start_at_once(instance: BalancingInstance) -> Iterator[str]:
    if not instance.simultaneous:
        return
    import networkx as nx

    times, tolerance, partners = mean_times(instance), time_tolerance(instance), defaultdict(set)
    for a, b in instance.simultaneous:
        partners[a].add(b)
        partners[b].add(a)
    for name, others in partners.items():
        if len(lasting := sorted(other for other in others if times[other] > tolerance)) > 1:
            yield f"tasks {listed(lasting)} are all simultaneous with {name}, but one workstation faces it"
    graph = precedence_graph(instance)
    arcs = [(a, b) for a, b in graph.edges if times[a] > tolerance]
    graph.add_edges_from((a, b) for a, others in partners.items() for b in sorted(others))
    loop = {name: n for n, names in enumerate(nx.strongly_connected_components(graph)) for name in names}
    for a, b in arcs:
        if loop[a] == loop[b]:
            path = nx.shortest_path(graph, b, a)
            steps = "".join(f" {'=' if y in partners.get(x, ()) else '->'} {y}" for x, y in pairwise(path))
            yield f"simultaneous tasks (=) cannot follow each other (->): {a} -> {b}{steps}"


def _cannot_be_apart(instance: BalancingInstance, groups: list[list[str]]) -> Iterator[str]:
    group_of, limit = {name: group for group in groups for name in group}, station_limit(instance)
    for apart in instance.apart:
        seen: dict[str, str] = {}
        for name in apart:
            if (other := seen.setdefault(group_of[name][0], name)) != name:
                cause = f"'together' or 'simultaneous' keeps {listed(group_of[name])} at one station"
                yield f"tasks {other} and {name} must be apart, but {cause}"
        if limit is not None and len(apart) > limit:
            yield f"tasks {listed(apart)} must be apart, but there is room for {counted(limit, 'station')}"


def _no_station_left(instance: BalancingInstance, groups: list[list[str]]) -> Iterator[str]:
    tasks, limit = {task.name: task for task in instance.tasks}, station_limit(instance)
    # Each task's earliest station, and the task whose allowed stations cause it.
    earliest: dict[str, tuple[int, str]] = {}
    for group in groups:
        inherited = [earliest[b] for name in group for b in tasks[name].predecessors if b in earliest]
        first, cause = max(inherited, default=(1, ""))
        pinned = [name for name in group if tasks[name].stations]
        if pinned:
            allowed = sorted(set.intersection(*(set(tasks[name].stations or ()) for name in pinned)))
            if not allowed:
                yield f"tasks {listed(pinned)} must share a station, but no station is allowed for them all"
            rule = f"task {pinned[0]} is allowed only at station {listed(allowed)}"
            if allowed[-1] < first:
                yield f"{rule}, but it follows {cause}, which cannot be before station {first}"
            if (station := min(number for number in allowed if number >= first)) > first:
                first, cause = station, pinned[0]
            if limit is not None and first > limit:
                yield f"task {cause} cannot be before station {first}, but there is room for only {limit}"
        earliest.update(dict.fromkeys(group, (first, cause)))


def warnings(instance: BalancingInstance) -> list[str]:
    found = []
    sided = [task.name for task in instance.tasks if task.current and task.current.side]
    if sided and not is_two_sided(instance):
        found.append(f"today's side of {listed(sided)} is not used: no task states a side of its own")
    for key in ("together", "apart"):
        if lonely := [group[0] for group in getattr(instance, key) if len(group) == 1]:
            found.append(f"a group of one task in '{key}' has no effect: {listed(lonely)}")
    return found
