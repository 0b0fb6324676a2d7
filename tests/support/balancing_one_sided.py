"""Random plain lines, and their optima by a programme over all sets of tasks that uses no bound or rule."""

import numpy as np

from linewright.instances.balancing import BalancingInstance, Task


def random_tasks(seed, count, cycle):
    """Times and arcs. Short, long, equal and zero times all occur, and tasks are not in precedence order."""
    rng = np.random.default_rng(seed)
    low, high = [(0, 1), (0.2, 0.6), (0.25, 0.75), (0, 0.35)][seed % 4]
    times = rng.integers(int(low * cycle), int(high * cycle) + 1, size=count)
    times[rng.random(count) < 0.05] = 0
    label, density = rng.permutation(count).tolist(), rng.choice([0, 0.1, 0.2, 0.4])
    arcs = [(label[a], label[b]) for b in range(count) for a in range(b) if rng.random() < density]
    return times, arcs


def instance_of(times, arcs, **keys):
    tasks = [
        Task(name=f"T{task}", time=time, predecessors=[f"T{a}" for a, b in arcs if b == task])
        for task, time in enumerate(np.asarray(times).tolist())
    ]
    return BalancingInstance(tasks=tasks, **keys)


def fewest_stations(times, arcs, cycle):
    """Adds one task at a time, and keeps the least (stations, last load) for each set (Held et al., 1963)."""
    times, needs = np.asarray(times).tolist(), [0] * len(times)
    for before, after in arcs:
        needs[after] |= 1 << before
    layer = {0: (1, 0)}
    for _ in times:
        following = {}
        for done, (stations, load) in layer.items():
            for task, time in enumerate(times):
                if not done >> task & 1 and needs[task] & done == needs[task]:
                    value = (stations, load + time) if load + time <= cycle else (stations + 1, time)
                    following[done | 1 << task] = min(value, following.get(done | 1 << task, value))
        layer = following
    ((stations, _),) = layer.values()
    return stations


def shortest_cycle(times, arcs, stations):
    low, high = int(max(times)), int(sum(times))
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if fewest_stations(times, arcs, middle) <= stations else (middle + 1, high)
    return low
