from functools import cache
from itertools import product
from random import Random

import linewright as lw
from linewright.instances.cells import Cell, CellsSolution
from linewright.instances.cells.families import solution_from

OBJECTIVES = ("exceptional", "efficacy", "moves")


def random_shop(seed, machines=None, parts=None):
    """A small instance with a random choice of options. It may be infeasible."""
    random = Random(seed)
    names = [f"M{number}" for number in range(machines or random.randint(1, 6))]
    visited = names[: max(1, len(names) - random.choice([0, 0, 1]))]

    def maybe(chance, **keys):
        return keys if random.random() < chance else {}

    def groups():
        count = random.randint(1, 2)
        return [random.sample(names, min(len(names), random.choice([2, 2, 3]))) for _ in range(count)]

    document = {
        "problem": "cells",
        "objective": OBJECTIVES[seed % 3],
        "machines": names,
        "parts": [
            {
                "name": f"P{number}",
                "machines": random.choices(visited, k=random.randint(0, 5)),
                "volume": random.choice([0, 1, 2.5, 7, 40.1]),
            }
            for number in range(parts or random.randint(1, 7))
        ],
    }
    return lw.read(
        document
        | maybe(0.6, cells=random.randint(2, 3))
        | maybe(0.5, min_machines=random.choice([0, 0, 2]))
        | maybe(0.7, max_machines=random.randint(max(1, len(names) // 3), len(names) // 2 + 1))
        | maybe(0.25, together=groups())
        | maybe(0.3, apart=groups())
    )


def partitions(count):
    """Every way to label this many items, up to a renaming of the labels."""
    if count == 0:
        yield ()
        return
    for start in partitions(count - 1):
        for label in range(max(start, default=-1) + 2):
            yield (*start, label)


def all_families(shop, homes):
    """Every solution with these cells of machines."""
    cells = range(max(homes) + 1)
    machines = [[name for name, home in zip(shop.machines, homes, strict=True) if home == k] for k in cells]
    for families in product(cells, repeat=len(shop.parts)):
        parts = [[p.name for p, cell in zip(shop.parts, families, strict=True) if cell == k] for k in cells]
        yield CellsSolution(cells=[Cell(machines=machines[k], parts=parts[k]) for k in cells])


def feasible_solutions(shop):
    """Each feasible grouping of the machines, with the parts in their best cells, and its objective."""
    for homes in partitions(len(shop.machines)):
        solution = solution_from(shop, homes)
        if (verdict := lw.check(shop, solution)).feasible:
            yield solution, verdict.objective


def sign(shop):
    return -1 if shop.objective == "efficacy" else 1


@cache
def optimum(shop):
    best = max if shop.objective == "efficacy" else min
    return best((objective for _, objective in feasible_solutions(shop)), default=None)
