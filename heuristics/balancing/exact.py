"""The exact search: a series of questions, each answered by branch, bound and remember."""

from collections.abc import Generator, Iterator
from functools import partial

import numpy as np

from ..kernel import new_stream
from ..stage import Offer, Run
from .annealer import Limits, scored
from .branching import COLUMNS, FOUND, JOB, MEMORY_COLUMNS, RUNNING, SEARCHING, Question, Tree, branch
from .layout import Layout, compacted, decode
from .line import NOWHERE, UNLIMITED
from .packing import Packed

_MOST_JOBS = 300
_MOST_STATIONS = 1000
_MEMORY_BITS = 20
# A node costs about a step for each job.
_SLICE_STEPS = 2_000_000


def is_searchable(packed: Packed) -> bool:
    """Simultaneous tasks of no length may take an order on each side that no list of jobs gives."""
    has_instant_pair = (packed.line.times[0].reshape(-1, 2)[packed.line.paired] == 0).any()
    return packed.jobs <= _MOST_JOBS and packed.longest <= _MOST_STATIONS and not has_instant_pair


class ExactSearch:
    def __init__(self, packed: Packed, run: Run) -> None:
        self._packed, self._run, self._stream = packed, run, new_stream(run.rng)
        line, instance = packed.line, packed.instance
        self._tails = (packed.by_part(packed.windows.tails) + line.times[0]).reshape(-1, 2).max(axis=1)
        is_alone = (line.group_end - line.group_first == 1) & ~line.paired
        has_rules = np.diff(line.allowed_starts) + np.diff(line.apart_starts) > 0
        self._is_free = is_alone & ~has_rules & (instance.model_limit is None)
        self._remembers_all = packed.two_sided and not (
            instance.together or instance.apart or instance.model_limit
        )

    def optimise(self) -> Iterator[None]:
        packed, board = self._packed, self._run.board
        if packed.whole.cycle is None:
            yield from self._shortest_cycle()
        else:
            yield from self._fewest_stations(packed.whole.cycle)
        if board.best is None:
            board.prove_infeasible(_why_impossible(packed))

    def fewest_moves(self, limits: Limits) -> Iterator[None]:
        """Ends once no line within the limits moves fewer tasks than the best one."""
        moved = 0
        while (best := self._run.board.best) and moved < best.tie_break[0]:
            if (yield from self._ask(limits, moved)):
                return
            moved += 1

    def _fewest_stations(self, cycle: int) -> Iterator[None]:
        packed, board = self._packed, self._run.board
        stations, least = packed.fewest
        while stations <= packed.longest:
            workstations = least if packed.pinned else max(least, stations)
            board.offer_bound(packed.objective(stations, workstations))
            if board.objective < packed.objective(stations + 1, least):
                break
            if (yield from self._ask(Limits(cycle, stations))):
                break
            stations += 1
        else:
            return
        while packed.two_sided and packed.objective(stations, workstations) < board.objective:
            if not (yield from self._ask(Limits(cycle, stations, workstations))):
                workstations += 1
                board.offer_bound(packed.objective(stations, workstations))

    def _shortest_cycle(self) -> Iterator[None]:
        packed, board, scale = self._packed, self._run.board, self._packed.whole.scale
        low, high = max(1, packed.shortest_cycle), max(1, int(packed.work.sum()))
        if board.best is None and not (yield from self._ask(Limits(high, packed.longest))):
            return
        while low < (high := min(high, round(board.objective * scale))):
            cycle = (low + high - 1) // 2
            if (yield from self._ask(Limits(cycle, packed.longest))):
                high = cycle
            else:
                low = cycle + 1
                board.offer_bound(low / scale)

    def _ask(self, limits: Limits, moved: int | None = None) -> Generator[None, None, bool]:
        """Whether there is a line within the limits. If so, it or a better one is on the board."""
        packed, board = self._packed, self._run.board
        most_moved = packed.most_moved if moved is None else moved
        question = Question(
            cycle=max(1, limits.cycle),
            stations=limits.stations,
            workstations=min(limits.workstations, 2 * limits.stations),
            moved=most_moved,
            counts_moves=most_moved < UNLIMITED,
            two_sided=packed.two_sided,
            may_skip=packed.pinned,
            remembers_all=self._remembers_all,
            tails=self._tails,
            is_free=self._is_free & (most_moved == UNLIMITED),
        )
        enough = limits.cycle / packed.whole.scale
        if packed.whole.cycle is not None:
            enough = packed.objective(limits.stations, question.workstations)
        tree = _new_tree(packed, limits.stations)
        while (
            outcome := branch(packed.line, tree, question, _SLICE_STEPS // (packed.jobs + 20))
        ) == SEARCHING:
            yield
            if moved is None and board.objective <= enough:
                return True
        if outcome == FOUND:
            layout = compacted(packed, Layout(tree.path, tree.station, tree.side))
            found = scored(packed, layout, self._stream)
            board.offer(Offer(found.objective, partial(decode, packed, layout), found.tie_break))
        yield
        return outcome == FOUND


def _new_tree(packed: Packed, stations: int) -> Tree:
    jobs, words = packed.jobs, packed.jobs // 64 + 1
    nodes = np.zeros((jobs + stations + 2, COLUMNS), dtype=np.int64)
    nodes[0, [JOB, RUNNING]] = NOWHERE
    return Tree(
        depth=np.zeros(1, dtype=np.int64),
        nodes=nodes,
        station=np.full(jobs, NOWHERE, dtype=np.int64),
        side=np.zeros(jobs, dtype=np.int64),
        finish=np.zeros(2 * jobs, dtype=np.int64),
        model_finish=np.zeros(2 * jobs, dtype=np.int64),
        missing=np.diff(packed.line.arc_starts[0]),
        path=np.zeros(jobs, dtype=np.int64),
        placed_bits=np.zeros(words, dtype=np.int64),
        memory=np.zeros((2 ** min(_MEMORY_BITS, jobs + 2), MEMORY_COLUMNS + words), dtype=np.int64),
    )


def _why_impossible(packed: Packed) -> str:
    instance = packed.instance
    limits = ("cycle_time", "stations", "max_stations", "max_moved", "model_limit")
    rules = [f"{key} {value:.10g}" for key in limits if (value := getattr(instance, key)) is not None]
    rules += [f"'{key}'" for key in ("simultaneous", "together", "apart") if getattr(instance, key)]
    rules += ["the tasks' allowed stations"] * packed.pinned
    return f"a complete search found no line that meets all of: precedence, {', '.join(rules)}"
