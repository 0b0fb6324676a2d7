"""A Boolean for each product, task and place, with a path through the stations for each product."""

from collections import defaultdict
from itertools import combinations, pairwise
from math import ceil, lcm
from typing import Any

from cp_sat_shared import Encoding, Value, common_scale

from linewright.instances.loading.derived import fits, most_machines, shares, task_space, transport_time


def encode(model: Any, instance: Any) -> Encoding:
    stations, tasks, share = instance.stations, {task.name: task for task in instance.tasks}, shares(instance)
    dedicated = instance.parallel == "dedicated"
    most = [most_machines(instance, station) for station in stations]
    places = [(s, n) for s in range(len(stations)) for n in range(most[s] if dedicated else 1)]
    machines = [model.new_int_var(station.machines, most[s], "") for s, station in enumerate(stations)]
    model.add(sum(machines) <= sum(station.machines for station in stations) + instance.extra_machines)
    scale, is_exact = common_scale(
        share[p.name] * time for p in instance.products for time in p.times.values()
    )
    scale *= 1 if dedicated else lcm(*range(1, min(max(most), 6) + 1))

    held: dict[Any, Any] = defaultdict(lambda: model.new_bool_var(""))
    load, transport, routes = defaultdict(list), [], {}
    for product in instance.products:
        follows = [model.new_bool_var("") for _ in product.plans]
        model.add_exactly_one(follows)
        visit = {place: model.new_bool_var("") for place in places}
        at, rank, doers = {}, {}, defaultdict(list)
        for step in dict.fromkeys(step for plan in product.plans for step in _steps(plan)):
            at[step] = {p: model.new_bool_var("") for p in places if fits(tasks[step[0]], stations[p[0]])}
            in_plans = (x for x, plan in zip(follows, product.plans, strict=True) if step in _steps(plan))
            model.add(sum(at[step].values()) == sum(in_plans))
            rank[step] = model.new_int_var(0, len(stations), "")
            model.add(rank[step] == sum(s * x for (s, _), x in at[step].items()))
            for place, x in at[step].items():
                model.add_implication(x, held[place, step[0]])
                doers[place].append(x)
                load[place].append(round(scale * share[product.name] * product.times[step[0]]) * x)
        for follow, plan in zip(follows, product.plans, strict=True):
            for before, after in pairwise(_steps(plan)):
                model.add(rank[before] <= rank[after]).only_enforce_if(follow)
        for (s, n), x in visit.items():
            model.add_max_equality(x, doers[s, n] or [0])
            model.add(machines[s] > n).only_enforce_if(x)
        moves = _moves(model, instance, visit)
        transport += [share[product.name] * len(share) * time * x for time, x in moves]
        routes[product.name] = (product.plans, follows, at)

    work = sum(
        share[p.name] * max(sum(map(p.times.get, plan)) for plan in p.plans) for p in instance.products
    )
    cycle = model.new_int_var(0, ceil(scale * work) + len(tasks) * len(share), "")
    space_scale, _ = common_scale(task_space(task, s.name) for task in tasks.values() for s in stations)
    for s, n in places:
        capacity = cycle
        if not dedicated and most[s] > 1:
            capacity = model.new_int_var(0, most[s] * (ceil(scale * work) + len(tasks) * len(share)), "")
            model.add_multiplication_equality(capacity, [cycle, machines[s]])
        model.add(sum(load[s, n]) <= capacity)
        if stations[s].space is not None:
            there = ((tasks[name], held[(s, n), name]) for name in tasks if ((s, n), name) in held)
            space = sum(round(space_scale * task_space(task, stations[s].name)) * x for task, x in there)
            model.add(space <= int(space_scale * stations[s].space + 1e-6))
    model.minimize(instance.alpha / scale * cycle + (1 - instance.alpha) * sum(transport))

    def decode(value: Value) -> dict[str, Any]:
        found = []
        for name, (plans, follows, at) in routes.items():
            plan = next(plan for plan, x in zip(plans, follows, strict=True) if value(x))
            chosen = (
                (step[0], next(place for place, x in at[step].items() if value(x))) for step in _steps(plan)
            )
            steps = [{"task": task, "station": stations[s].name, "machine": n + 1} for task, (s, n) in chosen]
            found.append({"product": name, "steps": steps})
        return {
            "machines": {s.name: value(count) for s, count in zip(stations, machines, strict=True)},
            "routes": found,
        }

    return Encoding(decode, is_exact and max(most) <= 6)


def _steps(plan: tuple[str, ...]) -> list[tuple[str, int]]:
    return [(task, plan[:index].count(task)) for index, task in enumerate(plan)]


def _moves(model: Any, instance: Any, visit: dict[Any, Any]) -> list[tuple[float, Any]]:
    """A circuit through a depot and the stations visited, whose arcs only go downstream."""
    names = [station.name for station in instance.stations]
    arcs, moves = [], []
    for s in range(len(names)):
        skipped = model.new_bool_var("")
        model.add_exactly_one([skipped, *(x for (at, _), x in visit.items() if at == s)])
        arcs += [
            (s + 1, s + 1, skipped),
            (0, s + 1, model.new_bool_var("")),
            (s + 1, 0, model.new_bool_var("")),
        ]
    for a, b in combinations(range(len(names)), 2):
        arcs.append((a + 1, b + 1, move := model.new_bool_var("")))
        moves.append((transport_time(instance, names[a], names[b]), move))
    model.add_circuit(arcs)
    return moves
