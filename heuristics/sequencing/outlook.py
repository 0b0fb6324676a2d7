"""Lower bounds on the cost that is still to come, as tables for the dynamic programme."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers
from ..stage import Board
from .bounds import drift_floors, spacing_floor
from .contexts import EMPTY, Contexts, lengthened, single_units
from .lattice import lattice_points, lattice_strides, lattice_to_go
from .line import Line
from .pricing import improved_prices, priced_to_go

_MOST_ENTRIES = 12_000_000
# The bound gains little from more steps between contexts than this.
_STEPS_PER_UNIT = 100
_GROWTH = 0.25
# The smoothing of the prices, as a share of the usual cost of a step.
_SMOOTHING = 0.05


class Outlook(NamedTuple):
    """Each table's row is a lattice point where the lattice is small enough, else the units launched."""

    strides: Integers
    drift_to_go: Floats  # By units launched; zeros where the tables hold the rate variation
    plain: Floats  # [row, 1 + last model]: without waste
    by_context: Floats  # [row, context]: with waste, and less the prices of the units to come
    follow: Integers
    prices: Floats


def is_on_lattice(line: Line) -> bool:
    return lattice_points(line) * (len(line.demand) + 1) <= _MOST_ENTRIES


def plain_outlook(line: Line) -> Generator[None, None, Outlook]:
    """Knows only the last model."""
    contexts, prices = single_units(line), np.zeros(len(line.demand))
    setups = contexts._replace(cost=line.setup[contexts.model], closing=np.zeros(len(contexts.parent)))
    if is_on_lattice(line):
        strides, drift_to_go = lattice_strides(line), np.zeros(len(line.fixed) + 1)
        plain = yield from lattice_to_go(line, setups)
    else:
        strides, drift_to_go = (
            np.ones_like(line.demand),
            np.append(drift_floors(line)[::-1].cumsum()[::-1], 0),
        )
        plain = np.zeros((len(line.fixed) + 1, len(contexts.parent)))
    return Outlook(strides, drift_to_go, plain, plain, contexts.follow, prices)


def sharpened(line: Line, outlook: Outlook, board: Board) -> Generator[None, None, Outlook]:
    """Lengthens the contexts for as long as the table fits, offering the bounds on the way."""
    contexts, prices = single_units(line), np.zeros(len(line.demand))
    most = min(_MOST_ENTRIES // len(outlook.plain), _STEPS_PER_UNIT * len(line.fixed) // len(line.demand))
    temperature = _SMOOTHING * float(contexts.cost[1:].mean())
    if temperature == 0 or not len(line.stations.reach):
        return outlook
    offered = 0
    while True:
        prices, use = yield from improved_prices(line, contexts, prices, temperature)
        count = len(contexts.parent)
        longer = (
            lengthened(line, contexts, use, min(most - count, 4 + int(_GROWTH * count)))
            if count < most
            else contexts
        )
        if len(longer.parent) == count:
            return (yield from _with_contexts(line, outlook, contexts, prices, board))
        if count > 3 * offered and not is_on_lattice(line):
            offered = count
            yield from _with_contexts(line, outlook, contexts, prices, board)
        contexts = longer


def _with_contexts(
    line: Line, outlook: Outlook, contexts: Contexts, prices: Floats, board: Board
) -> Generator[None, None, Outlook]:
    if is_on_lattice(line):
        table, prices = (yield from lattice_to_go(line, contexts)), np.zeros_like(prices)
    else:
        table = yield from priced_to_go(line, contexts, prices)
    to_come = table[0, EMPTY] + prices @ line.demand + outlook.drift_to_go[0]
    board.offer_bound(line.stations.overload_cost + float(to_come) + spacing_floor(line))
    return outlook._replace(by_context=table, follow=contexts.follow, prices=prices)
