"""The last phase: evens out the loads, with no more stations, workstations, cycle time or moves."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ..kernel import new_stream
from ..stage import Offer, Run
from .annealer import Annealer, Limits, scored
from .floor import MOVED, STAFFED
from .layout import decode, encode
from .line import UNLIMITED
from .packing import Packed

_ROUNDS = 12
_MOVES_PER_JOB = 1200
_MOST_MOVES = 600_000
_SLICE_JOBS = 1_000_000
_FORBIDDEN = 1e12


def level(packed: Packed, run: Run) -> Iterator[None]:
    if (best := run.board.best) is None:
        return
    layout, stream = encode(packed, best.solution), new_stream(run.rng)
    annealer = Annealer(packed, layout, Limits(UNLIMITED, layout.length), stream)
    floor = annealer.floor
    workstations, loads = int(floor.totals[STAFFED]), floor.load[floor.tasks > 0]
    annealer.aim = annealer.aim._replace(
        cycle=packed.whole.cycle or int(floor.end.max()),
        workstations=workstations,
        moved=int(floor.totals[MOVED]),
        level=float(loads.mean()),
        overrun_price=_FORBIDDEN,
        rule_price=_FORBIDDEN,
    )
    per_round = min(_MOVES_PER_JOB * packed.jobs, _MOST_MOVES) // _ROUNDS
    most = max(1, _SLICE_JOBS // ((4 + int(floor.filled.max())) * len(packed.line.model_limits)))
    # The differences in load that a round tolerates.
    widest = min(float(loads.std()), packed.mean_time / 3)
    for tolerance in np.geomspace(1, 0.02, _ROUNDS) * widest:
        if np.ptp(floor.load[floor.tasks > 0]) == 0:
            break
        annealer.aim = annealer.aim._replace(level_price=float(tolerance) ** -2)
        for done in range(0, per_round, most):
            annealer.run(min(most, per_round - done))
            levelled = scored(packed, annealer.layout(), stream)
            if not levelled.violation:
                build = partial(decode, packed, levelled.genome)
                run.board.offer(Offer(levelled.objective, build, levelled.tie_break))
            yield
