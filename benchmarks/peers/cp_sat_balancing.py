"""A Boolean for each task and workstation within its window; intervals where the line has two sides.

A greedy line sizes the model and is its hint.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from functools import partial
from math import ceil
from typing import Any

import networkx as nx
from cp_sat_shared import Encoding, Value, common_scale, refuse

from linewright.instances.balancing.derived import allowed_sides, is_two_sided, mean_times

# Each task's station, side and start.
Places = dict[str, tuple[int, Any, int]]


def _greedy(graph: Any, time: Any, weight: Any, sides: Any, cycle: int) -> Places:
    """Fills station after station with the task that can start first, by ranked positional weights."""
    waiting, placed, station, clock = dict(graph.in_degree), {}, 1, Counter[Any]()
    ready = [name for name, count in waiting.items() if not count]
    while ready:
        choices = []
        for name in ready:
            ends = [placed[p][2] + time[p] for p in graph.predecessors(name) if placed[p][0] == station]
            starts = ((max([clock[side], *ends]), side) for side in sides[name])
            choices += [(at, -weight[name], name, side) for at, side in starts if at + time[name] <= cycle]
        if not choices:
            station, clock = station + 1, Counter()
            continue
        start, _, name, side = min(choices)
        ready.remove(name)
        placed[name], clock[side] = (station, side, start), start + time[name]
        for after in graph.successors(name):
            waiting[after] -= 1
            ready += [after] * (not waiting[after])
    return placed


def _length(places: Places) -> int:
    return max(station for station, _, _ in places.values())


def encode(model: Any, instance: Any) -> Encoding:
    refuse(instance, "max_moved", "model_limit")
    means, two_sided = mean_times(instance), is_two_sided(instance)
    scale, is_exact = common_scale([*means.values(), instance.cycle_time or 1])
    time = {name: ceil(scale * mean - 1e-6) for name, mean in means.items()}
    graph = nx.DiGraph([(before, task.name) for task in instance.tasks for before in task.predecessors])
    graph.add_nodes_from(time)
    heads = {name: time[name] + sum(map(time.__getitem__, nx.ancestors(graph, name))) for name in time}
    tails = {name: time[name] + sum(map(time.__getitem__, nx.descendants(graph, name))) for name in time}
    workers, work = 1 + two_sided, sum(time.values())
    sides = {task.name: allowed_sides(task, two_sided) for task in instance.tasks}
    greedy = partial(_greedy, graph, time, tails, sides)
    has_groups = instance.together or instance.apart or instance.simultaneous
    restricted = has_groups or any(task.stations for task in instance.tasks)
    if instance.stations:
        count = instance.stations
        cycles = range(max(*time.values(), ceil(work / (workers * count))), work + 1)
        longest = cycles[bisect_left(cycles, True, key=lambda cycle: _length(greedy(cycle)) <= count)]
        hint, longest = greedy(longest), work if restricted else longest
        cycle = model.new_int_var(cycles[0], longest, "")
    else:
        cycle = longest = int(scale * instance.cycle_time + 1e-6)
        hint = greedy(longest)
        count = min(len(time) if restricted else _length(hint), instance.max_stations or len(time))

    place: dict[str, dict[Any, Any]] = {}
    posts, station, start = defaultdict(list), {}, {}
    for task in instance.tasks:
        name = task.name
        first, last = (
            ceil(heads[name] / (workers * longest)),
            count + 1 - ceil(tails[name] / (workers * longest)),
        )
        window = [k for k in range(max(1, first), min(last, count) + 1) if k in (task.stations or [k])]
        place[name] = {(k, side): model.new_bool_var("") for k in window for side in sides[name]}
        model.add_exactly_one(place[name].values())
        station[name], start[name] = model.new_int_var(1, count, ""), model.new_int_var(0, longest, "")
        model.add(station[name] == sum(k * x for (k, _), x in place[name].items()))
        model.add(start[name] + time[name] <= cycle)
        model.add_hint(station[name], hint[name][0])
        model.add_hint(start[name], hint[name][2])
        for post, x in place[name].items():
            posts[post].append((name, x))
            model.add_hint(x, post == hint[name][:2])
    staffed, last_station = [], model.new_int_var(ceil(work / (workers * longest)), count, "")
    model.add_hint(last_station, _length(hint))
    if instance.stations:
        model.add_hint(cycle, max(at + time[name] for name, (_, _, at) in hint.items()))
    for post, held in posts.items():
        staffed.append(used := model.new_bool_var(""))
        model.add_hint(used, any(hint[name][:2] == post for name, _ in held))
        model.add_max_equality(used, [x for _, x in held])
        model.add(sum(time[name] * x for name, x in held) <= (cycle if instance.stations else longest * used))
        if two_sided:
            model.add_no_overlap(
                model.new_optional_fixed_size_interval_var(start[n], time[n], x, "") for n, x in held
            )
    model.add_max_equality(last_station, station.values())
    for before, after in graph.edges:
        model.add(station[before] <= station[after])
        if two_sided:
            model.add(
                longest * (station[after] - station[before]) + start[after] >= start[before] + time[before]
            )
    _zoning(model, instance, place, station, start)
    model.minimize(cycle if instance.stations else 1000 * last_station + two_sided * sum(staffed))
    order = list(nx.topological_sort(graph))

    def decode(value: Value) -> dict[str, Any]:
        chosen = {name: next(post for post, x in place[name].items() if value(x)) for name in order}
        used = sorted({k for k, _ in chosen.values()})
        number = {k: k if any(task.stations for task in instance.tasks) else i for i, k in enumerate(used, 1)}
        rows = [
            {
                "task": name,
                "station": number[k],
                "side": side,
                "start": value(start[name]) / scale if two_sided else None,
            }
            for name, (k, side) in chosen.items()
        ]
        return {"assignment": rows}

    return Encoding(decode, is_exact)


def _zoning(model: Any, instance: Any, place: Any, station: Any, start: Any) -> None:
    def on_left(name: str) -> Any:
        return sum(x for (_, side), x in place[name].items() if side == "L")

    for one, other in instance.simultaneous:
        model.add(station[one] == station[other])
        model.add(start[one] == start[other])
        model.add(on_left(one) + on_left(other) == 1)
    for first, *others in instance.together:
        for other in others:
            model.add(station[first] == station[other])
            model.add(on_left(first) == on_left(other))
    for group in instance.apart:
        model.add_all_different(station[name] for name in group)
