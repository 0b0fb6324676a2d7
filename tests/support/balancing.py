from functools import cache
from itertools import combinations, pairwise, permutations, product
from math import inf
from random import Random

import linewright as lw


def line_of(times, arcs=(), sides=None, **keys):
    """Tasks named A, B, C and so on. An arc is two letters."""
    tasks = [
        {"name": name, "time": time, "predecessors": [arc[0] for arc in arcs if arc[1] == name]}
        | ({"side": sides[index]} if sides else {})
        for index, (name, time) in enumerate(zip("ABCDEFGHIJKLMNOPQRSTUVWXYZ", times, strict=False))
    ]
    extras = {key: keys.pop(key) for key in list(keys) if "." in key}
    return lw.read({"problem": "balancing", "tasks": tasks, **keys}, **extras)


def random_line(seed, most_tasks=6):
    """A small instance with a random choice of options. It may be infeasible."""
    random = Random(seed)
    names = [f"T{number}" for number in range(1, random.randint(most_tasks // 2, most_tasks) + 1)]
    two_sided, is_running, is_mixed = (random.random() < chance for chance in (0.6, 0.4, 0.3))
    unit = random.choice([1, 1, 0.1])

    def maybe(chance, **keys):
        return keys if random.random() < chance else {}

    def time():
        return unit * random.choice([0, *range(1, 10), *range(2, 7)])

    tasks = []
    for index, name in enumerate(names):
        task = {"name": name, "predecessors": [before for before in names[:index] if random.random() < 0.25]}
        task |= {"times": {"X": time(), "Y": time()}} if is_mixed and index % 3 else {"time": time()}
        task |= {"side": random.choice("LREE")} if two_sided else {}
        task |= maybe(0.04, stations=random.sample(range(1, 5), random.randint(1, 2)))
        station = 1 + min(index // 2, random.randint(0, 3))
        task |= maybe(
            0.9 * is_running, current={"station": station, "side": random.choice("LR") if two_sided else None}
        )
        tasks.append(task)
    random.shuffle(tasks)
    document = {"problem": "balancing", "tasks": tasks}
    if random.random() < 0.6:
        document |= {"cycle_time": unit * random.randint(8, 18)} | maybe(
            0.2, max_stations=random.randint(2, 4)
        )
    else:
        document["stations"] = random.randint(2, 3)
    if is_mixed:
        document["models"] = [{"name": "X", "demand": random.randint(1, 3)}, {"name": "Y", "demand": 1}]
        document |= maybe(0.7, model_limit=unit * random.randint(9, 20))
    if any("current" in task for task in tasks):
        document |= maybe(0.5, max_moved=random.randint(0, 6))
    document |= maybe(
        0.4 * two_sided, simultaneous=[random.sample(names, 2) for _ in range(1 + (seed % 5 == 0))]
    )
    document |= maybe(0.2, together=[random.sample(names, 2)])
    document |= maybe(0.2, apart=[random.sample(names, random.randint(2, 3))])
    return lw.read(document)


def as_running(line, today):
    return lw.read(
        line, tasks=[task.model_dump() | {"current": place} for task, place in _places(line, today)]
    )


def with_every_option(tasks, sides, seed):
    """A long line whose rules are all drawn from a planted solution, and that solution's objective."""
    line, random = lw.generate("balancing", tasks=tasks, sides=sides, models=2, seed=seed), Random(seed)
    planted = lw.solve(line, "paper", iterations=1)
    rows = planted.solution.assignment
    neighbours = [(a, b) for a, b in pairwise(rows) if (a.station, a.side) == (b.station, b.side)]
    first = {(row.station, row.side): row.task for row in rows if row.start == 0}
    facing = [[task, first[j, "R"]] for (j, side), task in first.items() if side == "L" and (j, "R") in first]
    strangers = [(a, b) for a, b in zip(rows, rows[6:], strict=False) if a.station != b.station]
    return lw.read(
        line,
        tasks=[
            task.model_dump()
            | {
                "stations": [place["station"] + step for step in (0, 1, 3)]
                if random.random() < 0.03
                else None
            }
            for task, place in _places(line, planted.solution)
        ],
        together=[[a.task, b.task] for a, b in random.sample(neighbours, tasks // 20)],
        apart=[[a.task, b.task] for a, b in random.sample(strangers, tasks // 10)],
        simultaneous=facing[::3],
        model_limit=max(planted.breakdown["model_finish"].values()),
    ), planted.objective


def _places(line, solution):
    places = {row.task: {"station": row.station, "side": row.side} for row in solution.assignment}
    return [(task, places[task.name]) for task in line.tasks]


def optimum(line):
    """The least objective and then the fewest moves, over every load of every station. None if infeasible."""
    tasks = {task.name: task for task in line.tasks}
    two_sided, pinned = (any(getattr(task, key) for task in line.tasks) for key in ("side", "stations"))
    longest = min(line.stations or inf, line.max_stations or inf, len(tasks) + 4)
    finish_of = cache(lambda left, right: _best_finish(line, left, right))

    def loads(waiting, station):
        for size in range(not pinned, len(waiting) + 1):
            for load in map(set, combinations(sorted(waiting), size)):
                if all(
                    (waiting - load).isdisjoint(tasks[name].predecessors)
                    and station in (tasks[name].stations or [station])
                    for name in load
                ) and all(len(load & set(group)) < 2 for group in line.apart):
                    yield sorted(load)

    @cache
    def outcomes(waiting, station):
        """Every reachable (last station, workstations, latest finish, moves)."""
        if not waiting or station > longest:
            return set() if waiting else {(station - 1, 0, 0, 0)}
        found = set()
        for load in loads(waiting, station):
            for sides in product(*((tasks[name].side or "L").replace("E", "LR") for name in load)):
                left, right = (
                    tuple(n for n, side in zip(load, sides, strict=True) if side == s) for s in "LR"
                )
                if (finish := finish_of(left, right)) == inf:
                    continue
                homes = ((tasks[name].current, side) for name, side in zip(load, sides, strict=True))
                moved = sum(h.station != station or (two_sided and h.side != side) for h, side in homes if h)
                found |= {
                    (
                        last,
                        staff + bool(left) + bool(right),
                        0 if line.cycle_time else max(finish, end),
                        moves + moved,
                    )
                    for last, staff, end, moves in outcomes(waiting - set(load), station + 1)
                }
        return found

    return min(
        (
            (round(last + two_sided * staff / 1000 if line.cycle_time else end, 9), moves)
            for last, staff, end, moves in outcomes(frozenset(tasks), 1)
            if line.max_moved is None or moves <= line.max_moved
        ),
        default=None,
    )


def _best_finish(line, left, right):
    here = {*left, *right}
    if any(
        here & set(group) and not (set(group) <= set(left) or set(group) <= set(right))
        for group in line.together
    ):
        return inf
    pairs = [pair for pair in line.simultaneous if here & set(pair)]
    if any(not (set(pair) & set(left) and set(pair) & set(right)) for pair in pairs):
        return inf
    tasks = [task for task in line.tasks if task.name in here]
    own = [{t.name: t.times[m.name] if t.times else t.time for t in tasks} for m in line.models]
    shares = [m.demand / sum(other.demand for other in line.models) for m in line.models]
    mean = {
        t.name: sum(s * times[t.name] for s, times in zip(shares, own, strict=True)) if own else t.time
        for t in tasks
    }
    arcs = [(before, task.name) for task in tasks for before in task.predecessors if before in here]
    best = inf
    if max(sum(mean[name] for name in side) for side in (left, right)) > (line.cycle_time or inf) + 1e-9:
        return inf
    for orders in product(permutations(left), permutations(right)):
        waits = [*arcs, *pairwise(orders[0]), *pairwise(orders[1])]
        finish = _finish(mean, waits, pairs)
        if finish < min(best, (line.cycle_time or inf) + 1e-9) and all(
            _finish(times, waits, pairs) <= (line.model_limit or inf) + 1e-9 for times in own
        ):
            best = finish
        if best < inf and not right:
            break
    return best


def _finish(times, waits, pairs):
    start = dict.fromkeys(times, 0)
    for _ in range(len(times) + 1):
        before = dict(start)
        for a, b in waits:
            start[b] = max(start[b], start[a] + times[a])
        for a, b in pairs:
            start[a] = start[b] = max(start[a], start[b])
        if start == before:
            return max((start[name] + times[name] for name in times), default=0)
    return inf
