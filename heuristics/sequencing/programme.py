"""The exact dynamic programme, run as a beam search that widens until it drops nothing."""

from collections.abc import Generator, Iterator
from functools import partial
from math import inf

import numpy as np

from ...instances.sequencing import SequencingInstance
from ..kernel import Floats, Integers
from ..stage import Offer, Run
from .labels import LONGEST_WINDOW, extend_labels, new_labels, root_label
from .line import Line, to_solution
from .outlook import Outlook, is_on_lattice, plain_outlook, sharpened

_FIRST_WIDTH, _WIDENING = 30, 4
_MEMORY_BYTES = 300_000_000
# The search ends once a pass over more labels than this closes less than this share of the gap.
_CHEAP_PASS, _WORTHWHILE = 1_000_000, 0.1
_WAITING, _SCARCITY = 0.05, 1.5
# Each width tries these multiples of the best scarcity so far: many while passes are cheap, then few.
_FACTORS = {False: (1, 0.3, 3, 0.55, 1.8), True: (1, 0.7, 1.4)}
_LONG = 100
_SCRATCH_SLOTS = 2
_SLICE_WORK = 1_000_000


def dynamic_programme(
    instance: SequencingInstance, line: Line, run: Run, widest: float = inf
) -> Iterator[None]:
    """Each pass gives a solution and a bound: the least estimate among the labels that it dropped."""
    if line.rules.window.max(initial=0) > LONGEST_WINDOW:
        return
    outlook = yield from plain_outlook(line)
    models = len(line.demand)
    label_bytes = 8 * (models + len(line.rules.cost) + len(line.stations.reach) + 10)
    widest = min(widest, _MEMORY_BYTES // (2 * models * label_bytes + 4 * len(line.fixed)))
    width, scarcity = min(_FIRST_WIDTH, widest), _SCARCITY
    while width >= 1:
        gap, costly = run.board.objective - run.board.bound, width * models * len(line.fixed) > _CHEAP_PASS
        found = {}
        for factor in (1,) if is_on_lattice(line) or width == _FIRST_WIDTH else _FACTORS[costly]:
            strains = _strains(line, scarcity * factor)
            found[scarcity * factor], dropped = yield from _beam(
                instance, line, outlook, strains, run, int(width)
            )
            run.board.offer_bound(min(dropped, run.board.objective))
            if dropped == inf:
                return
        futile = (
            costly
            and not is_on_lattice(line)
            and run.board.objective - run.board.bound > (1 - _WORTHWHILE) * gap
        )
        if width == widest or futile:
            return
        if width == _FIRST_WIDTH:
            outlook = yield from sharpened(line, outlook, run.board)
        width, scarcity = min(width * _WIDENING, widest), min(found, key=found.__getitem__)


def _beam(
    instance: SequencingInstance, line: Line, outlook: Outlook, strains: Floats, run: Run, width: int
) -> Generator[None, None, tuple[float, float]]:
    """One pass. Returns the cost of the best sequence that it completed, and its bound."""
    models = len(line.demand)
    old, alive, dropped = root_label(line), np.zeros(1, dtype=np.int64), inf
    pools = [new_labels(line, width * models + _SCRATCH_SLOTS) for _ in range(2)]
    step = max(1, _SLICE_WORK // (models * (models + 20) * (len(line.stations.reach) // 4 + 2)))
    # A heuristic pass also completes sequences a little worse than the best, to compare its rankings.
    margin = 1 - 1e-9 if is_on_lattice(line) or len(line.fixed) < _LONG else 1.02
    # For each position and kept label: its parent's rank in the layer before × models + its model.
    lineage = []
    for position in range(len(line.fixed)):
        new, count = pools[position % 2], _SCRATCH_SLOTS
        buckets = np.full(2 * len(alive) * models, -1, dtype=np.int64)
        for start in range(0, len(alive), step):
            parents, cutoff = alive[start : start + step], run.board.objective * margin
            count = extend_labels(line, outlook, old, parents, new, count, buckets, position, cutoff)
            yield
        kept = _SCRATCH_SLOTS + np.flatnonzero(new.estimate[_SCRATCH_SLOTS:count] < inf)
        if len(kept) > width:
            strain = strains[position] @ np.square(new.state[kept, :models] - (position + 1) * line.rate).T
            kept = kept[np.argpartition(new.estimate[kept] + strain, width)]
            dropped, kept = min(dropped, float(new.estimate[kept[width:]].min())), np.sort(kept[:width])
        if not len(kept):
            return inf, dropped
        parent, model = np.divmod(new.parent[kept], models)
        lineage.append((np.searchsorted(alive, parent) * models + model).astype(np.int32))
        old, alive = new, kept
    rank = int(old.estimate[alive].argmin())
    sequence = _traced(lineage, rank, models)
    run.board.offer(Offer(float(old.estimate[alive[rank]]), partial(to_solution, instance, sequence)))
    return float(old.estimate[alive[rank]]), dropped


def _strains(line: Line, scarcity: float) -> Floats:
    """[position, model]: a guess at what a squared unit off the ideal count costs later, to rank labels by.

    Prices are right only for the ideal mix, so without it a beam uses up the cheap models first.
    """
    left = np.arange(len(line.fixed))[::-1, None] * line.rate
    waiting = _WAITING * line.drift_cost / np.maximum(line.rate, 1 / len(line.fixed))
    strains: Floats = waiting + scarcity * line.setup[:-1].mean() / (left + 1)
    return strains * (not is_on_lattice(line))


def _traced(lineage: list[np.ndarray], rank: int, models: int) -> Integers:
    sequence = np.empty(len(lineage), dtype=np.int64)
    for position in reversed(range(len(lineage))):
        rank, sequence[position] = divmod(int(lineage[position][rank]), models)
    return sequence
