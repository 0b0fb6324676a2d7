"""A shop as a graph, and a layout of it whose figures are kept up to date as vertices move.

A vertex is a unit (machines that must stay together) or, where parts are placed explicitly, a part.
The cut is the weight of the edges between cells, plus the operations of each net outside its busiest cell.
"""

from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, helper, inline, kernel


class Rows(NamedTuple):
    """A sparse table: row r holds `columns` and `values` from `starts[r]` up to `starts[r + 1]`."""

    starts: Integers
    columns: Integers
    values: Floats


class Rules(NamedTuple):
    smallest: int
    largest: int
    # Cells are labelled below `labels`. At least `fewest` are used, and all of them if `all_used`.
    labels: int
    fewest: int
    all_used: bool
    efficacy: bool


class Shop(NamedTuple):
    rules: Rules
    # Units come first. A vertex's size is its number of machines, which is 0 for a part.
    units: int
    sizes: Integers
    edges: Rows
    conflicts: Rows
    # A net is a part that follows its machines: its operations on each unit, and each unit's nets.
    nets: Rows
    net_weights: Floats
    nets_of: Rows
    operations: float


class Layout(NamedTuple):
    places: Integers
    # Moving a vertex from one cell to another adds the first cell's pull, less the second's, to the cut.
    pull: Floats
    # For each unit and cell, the units there that it must be apart from.
    clashes: Integers
    machines: Integers
    parts: Integers
    # The cut, the area of the blocks, and how far the rules are broken.
    totals: Floats
    tally: Floats
    touched: Integers


CUT, AREA, FAULT = range(3)


def new_layout(shop: Shop) -> Layout:
    vertices, labels = len(shop.sizes), shop.rules.labels
    return Layout(
        places=np.zeros(vertices, dtype=np.int64),
        pull=np.zeros((vertices, labels)),
        clashes=np.zeros((shop.units if len(shop.conflicts.columns) else 0, labels), dtype=np.int64),
        machines=np.zeros(labels, dtype=np.int64),
        parts=np.zeros(labels, dtype=np.int64),
        totals=np.zeros(3),
        tally=np.zeros(labels),
        touched=np.zeros(labels, dtype=np.int64),
    )


@inline
def cost_of(shop: Shop, cut: float, area: float) -> float:
    """The objective, to be minimised."""
    if shop.rules.efficacy:
        return (cut - shop.operations) / max(1.0, cut + area)
    return cut


@inline
def cell_fault(rules: Rules, machines: int, parts: int) -> int:
    """How far one cell is from its rules. Squares keep a search from drifting into one huge cell."""
    if machines == 0 and not rules.all_used:
        return parts
    off = max(0, machines - rules.largest, rules.smallest - machines)
    if not rules.all_used:
        off = min(off, machines)
    return off * off + (1 if rules.efficacy and parts == 0 else 0)


@inline
def has_conflicts(shop: Shop, vertex: int) -> bool:
    return bool(shop.conflicts.starts[vertex + 1] > shop.conflicts.starts[vertex])


@helper
def copy_places(layout: Layout, places: Integers) -> None:
    for vertex in range(len(places)):
        places[vertex] = layout.places[vertex]


@kernel
def load(shop: Shop, layout: Layout, ratio: float) -> float:
    """Works out everything from `places`, and gives the cost.

    A part whose place is -1 goes to its best cell, where a void costs `ratio` exceptional operations.
    """
    places, edges, conflicts = layout.places, shop.edges, shop.conflicts
    layout.pull.fill(0.0)
    layout.clashes.fill(0)
    layout.machines.fill(0)
    layout.parts.fill(0)
    cut, area, fault = 0.0, 0, 0
    for vertex in range(len(places)):
        if places[vertex] < 0:
            places[vertex] = _best_cell(layout, vertex, ratio)
        cell = places[vertex]
        layout.machines[cell] += shop.sizes[vertex]
        layout.parts[cell] += shop.sizes[vertex] == 0
        for entry in range(edges.starts[vertex], edges.starts[vertex + 1]):
            other = edges.columns[entry]
            layout.pull[other, cell] += edges.values[entry]
            if other < vertex and places[other] != cell:
                cut += edges.values[entry]
        for entry in range(conflicts.starts[vertex], conflicts.starts[vertex + 1]):
            other = conflicts.columns[entry]
            layout.clashes[other, cell] += 1
            fault += other < vertex and places[other] == cell
    for net in range(len(shop.net_weights)):
        cut += _add_net(shop.nets, layout, net, shop.net_weights[net])
    for cell in range(shop.rules.labels):
        area += layout.machines[cell] * layout.parts[cell]
        fault += cell_fault(shop.rules, layout.machines[cell], layout.parts[cell])
    layout.totals[CUT], layout.totals[AREA], layout.totals[FAULT] = cut, area, fault
    return cost_of(shop, cut, area)


@helper
def _best_cell(layout: Layout, part: int, ratio: float) -> int:
    best, most = 0, -np.inf
    for cell in range(len(layout.machines)):
        worth = (1 + ratio) * layout.pull[part, cell] - ratio * layout.machines[cell]
        if layout.machines[cell] > 0 and worth > most:
            best, most = cell, worth
    return best


@helper
def move(shop: Shop, layout: Layout, vertex: int, target: int) -> int:
    """Moves a vertex to another cell, and gives the work that it took."""
    source, size, totals = layout.places[vertex], shop.sizes[vertex], layout.totals
    totals[CUT] += layout.pull[vertex, source] - layout.pull[vertex, target]
    if has_conflicts(shop, vertex):
        totals[FAULT] += layout.clashes[vertex, target] - layout.clashes[vertex, source]
    work = 0
    for cell, sign in ((source, -1), (target, 1)):
        layout.places[vertex] = cell
        machines, parts = layout.machines[cell], layout.parts[cell]
        layout.machines[cell] += sign * size
        layout.parts[cell] += sign * (size == 0)
        totals[AREA] += layout.machines[cell] * layout.parts[cell] - machines * parts
        totals[FAULT] += cell_fault(shop.rules, layout.machines[cell], layout.parts[cell])
        totals[FAULT] -= cell_fault(shop.rules, machines, parts)
        for entry in range(shop.edges.starts[vertex], shop.edges.starts[vertex + 1]):
            layout.pull[shop.edges.columns[entry], cell] += sign * shop.edges.values[entry]
            work += 1
        for entry in range(shop.conflicts.starts[vertex], shop.conflicts.starts[vertex + 1]):
            layout.clashes[shop.conflicts.columns[entry], cell] += sign
        for entry in range(shop.nets_of.starts[vertex], shop.nets_of.starts[vertex + 1]):
            net = shop.nets_of.columns[entry]
            _add_net(shop.nets, layout, net, sign * shop.net_weights[net])
            work += 12 * (shop.nets.starts[net + 1] - shop.nets.starts[net])
    return work


@inline
def _add_net(nets: Rows, layout: Layout, net: int, weight: float) -> float:
    """Adds a net's pull on its units, and gives its share of the cut."""
    tally, touched, count = layout.tally, layout.touched, 0
    for entry in range(nets.starts[net], nets.starts[net + 1]):
        cell = layout.places[nets.columns[entry]]
        if tally[cell] == 0:
            touched[count] = cell
            count += 1
        tally[cell] += nets.values[entry]
    total, most, runner_up = 0.0, 0.0, 0.0
    for index in range(count):
        done = tally[touched[index]]
        total, most, runner_up = total + done, max(most, done), max(runner_up, min(most, done))
    for entry in range(nets.starts[net], nets.starts[net + 1]):
        unit, own = nets.columns[entry], nets.values[entry]
        home = layout.places[unit]
        most_without = max(most - own, runner_up) if tally[home] == most else most
        for index in range(count):
            cell = touched[index]
            gain = tally[cell] + (0.0 if cell == home else own) - max(most_without, own)
            if gain > 0:
                layout.pull[unit, cell] += weight * gain
    for index in range(count):
        tally[touched[index]] = 0.0
    return weight * (total - most)
