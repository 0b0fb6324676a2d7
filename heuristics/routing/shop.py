"""A shop as arrays. Parts own plans, plans own operations, and operations own options: one machine each."""

from collections.abc import Iterable, Sequence, Sized
from typing import NamedTuple

import numpy as np

from ...instances.routing import RoutingInstance
from ..kernel import Floats, Integers


class Shop(NamedTuple):
    """Each `first_` array has one more entry at its end, so that item i owns `first[i]` to `first[i + 1]`."""

    machines: int
    quantity: Integers
    first_plan: Integers
    first_operation: Integers
    first_option: Integers
    machine: Integers  # Of each option
    time: Floats


def shop_of(instance: RoutingInstance) -> Shop:
    number = {machine.name: index for index, machine in enumerate(instance.machines)}
    plans = [plan for part in instance.parts for plan in part.plans]
    operations = [operation for plan in plans for operation in plan]
    return Shop(
        machines=len(number),
        quantity=np.array([part.quantity for part in instance.parts], dtype=np.int64),
        first_plan=_starts(part.plans for part in instance.parts),
        first_operation=_starts(plans),
        first_option=_starts(operations),
        machine=np.array([number[name] for operation in operations for name in operation], dtype=np.int64),
        time=np.array([time for operation in operations for time in operation.values()], dtype=float),
    )


def _starts(groups: Iterable[Sized]) -> Integers:
    return np.cumsum([0, *map(len, groups)], dtype=np.int64)


def owners(first: Integers) -> Integers:
    """The owner of each item, from a `first_` array."""
    return np.repeat(np.arange(len(first) - 1), np.diff(first))


def options_of(
    instance: RoutingInstance, shop: Shop, part: int, plan: int, machines: Sequence[str]
) -> list[int]:
    """The options of a routing. Parts and their plans count from 0."""
    first = shop.first_operation[shop.first_plan[part] + plan]
    steps = zip(instance.parts[part].plans[plan], machines, strict=True)
    return [
        int(shop.first_option[first + n]) + list(able).index(name) for n, (able, name) in enumerate(steps)
    ]


def longest_plan(shop: Shop) -> int:
    return int(np.diff(shop.first_operation).max())


def typical_time(shop: Shop) -> float:
    """The scale of the operations in the mix; 1 where none takes any time."""
    part = owners(shop.first_plan)[owners(shop.first_operation)]
    shortest = np.minimum.reduceat(shop.time, shop.first_option[:-1])
    # A plan that nobody would choose, with an enormous time, must not set the scale.
    times = shortest[(shop.quantity[part] > 0) & (shortest > 0)]
    return float(np.median(times)) if len(times) else 1.0
