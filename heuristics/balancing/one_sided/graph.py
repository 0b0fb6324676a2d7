"""The precedence graph of a plain line, as arrays."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from ...kernel import Integers
from .arrays import BACK, FRONT, Graph

# The bit matrices grow with the square of the tasks; beyond this many, the search does without them.
_LARGEST_CLOSURE = 15_000


@dataclass(frozen=True)
class PlainLine:
    times: Integers
    graph: Graph
    # For each end, an order in which every task comes after those that it follows.
    orders: Integers
    # For each end, the longest chain of work that begins with each task.
    chains: Integers


def plain_line(times: Integers, arcs: Iterable[tuple[int, int]]) -> PlainLine:
    """`arcs` are (before, after) pairs of task indices, without a cycle."""
    count = len(times)
    followers: list[list[list[int]]] = [[[] for _ in range(count)] for _ in (FRONT, BACK)]
    lengths = times.tolist()
    for before, after in sorted(set(arcs)):
        followers[FRONT][before].append(after)
        followers[BACK][after].append(before)
    for tasks in chain(*followers):
        tasks.sort(key=lengths.__getitem__)
    order = _topological_order(followers[FRONT], followers[BACK])
    orders = [order, order[::-1]]

    rows = count if count <= _LARGEST_CLOSURE else 0
    leaders = np.zeros((2, rows, (rows + 63) // 64), dtype=np.int64)
    covers = np.full_like(leaders, -1)
    rank, chains = np.zeros((2, 2, count), dtype=np.int64)
    for end in (FRONT, BACK):
        if rows:
            _close(followers[end], orders[end], leaders[end], covers[end])
        rank[end, orders[end]] = np.arange(count, 0, -1)
        chains[end] = _longest_chains(lengths, followers[end], orders[end])
    # Of two tasks, the one with more followers must rank higher for dominance to apply in most cases.
    if rows:
        rank += count * np.bitwise_count(leaders[::-1].view(np.uint64)).sum(axis=2, dtype=np.int64)
    graph = Graph(
        first=np.array([np.cumsum([0, *map(len, lists)]) for lists in followers], dtype=np.int64),
        followers=np.array([list(chain(*lists)) for lists in followers], dtype=np.int64),
        leaders=leaders,
        covers=covers,
        rank=rank,
        keys=np.random.default_rng(0).integers(0, 2**63, size=count, dtype=np.int64),
    )
    return PlainLine(np.array(times, dtype=np.int64), graph, np.array(orders, dtype=np.int64), chains)


def _topological_order(successors: list[list[int]], predecessors: list[list[int]]) -> list[int]:
    waiting = [len(tasks) for tasks in predecessors]
    order = [task for task, count in enumerate(waiting) if count == 0]
    for task in order:
        for successor in successors[task]:
            waiting[successor] -= 1
            if waiting[successor] == 0:
                order.append(successor)
    return order


def _close(followers: list[list[int]], order: list[int], leaders: Integers, covers: Integers) -> None:
    """Python's integers serve as sets, which is several times quicker than a numpy call for each arc."""
    before = [0] * len(order)
    for task in order:
        with_task = before[task] | 1 << task
        for follower in followers[task]:
            before[follower] |= with_task
    size = 8 * leaders.shape[1]
    for task, tasks in enumerate(followers):
        common = (1 << len(order)) - 1
        for follower in tasks:
            common &= before[follower]
        leaders[task] = np.frombuffer(before[task].to_bytes(size, "little"), dtype="<i8")
        covers[task] = np.frombuffer(common.to_bytes(size, "little"), dtype="<i8")


def _longest_chains(times: list[int], followers: list[list[int]], order: list[int]) -> list[int]:
    chains = list(times)
    for task in reversed(order):
        chains[task] += max((chains[follower] for follower in followers[task]), default=0)
    return chains
