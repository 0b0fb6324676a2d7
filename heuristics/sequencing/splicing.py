"""Local search for spacing rules alone, as in car sequencing.

A long reversal or rotation keeps the windows inside its pieces, so only the joints between the pieces
need scoring (Estellon, Gardi and Nouioua, 2008). Each joint is one table look-up for each rule.
"""

from math import log
from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, Stream, inline, kernel, random_below, random_share
from .annealing import Walk, keep_as_best
from .line import FREE, Line
from .moves import EXCHANGE, REVERSE, ROTATE, Move, copy_stretches, random_move, spacing_change, write_move

# A lane has one spare bit, so that a shift does not spill into the next.
_LONGEST_WINDOW = 7
_LANE_BITS = 7
_LANE = (1 << _LANE_BITS) - 1
_MOST_RULES = 9


class Joints(NamedTuple):
    """A context packs, in one lane for each rule, which of the nearest units the rule counts."""

    marks: Integers  # For each model, its context as a single unit
    lanes: int  # The bits that a context keeps
    widths: Integers
    table: Floats  # [rule, left lane and right lane]: the cost of the windows across a joint
    behind: Integers  # At each position, the context of that unit and those before it
    ahead: Integers
    cost: Floats  # Of the joint before each position
    margin: int


def suits_splicing(line: Line) -> bool:
    rules = line.rules
    others = line.has_setups or line.has_drift or line.has_dates or len(line.stations.reach)
    plain = not others and bool((line.fixed == FREE).all())
    fits = 0 < len(rules.cost) <= _MOST_RULES and 1 < rules.window.max() <= _LONGEST_WINDOW
    return bool(plain and fits and len(line.fixed) >= 6 * rules.window.max())


def new_joints(line: Line) -> Joints:
    rules, units = line.rules, len(line.fixed)
    widths, shifts = rules.window - 1, _LANE_BITS * np.arange(len(rules.cost))
    table = np.zeros((len(rules.cost), 4 ** int(widths.max())))
    for rule, width in enumerate(widths.tolist()):
        left, right = np.divmod(np.arange(4**width), 2**width)
        for on_left in range(1, width + 1):
            count = np.bitwise_count(left % 2**on_left) + np.bitwise_count(right % 2 ** (width + 1 - on_left))
            table[rule, : 4**width] += rules.cost[rule] * np.maximum(0, count.astype(int) - rules.most[rule])
    behind, ahead = np.zeros((2, units + 1), dtype=np.int64)
    marks, lanes = (rules.members.T << shifts).sum(axis=1), int((((1 << widths) - 1) << shifts).sum())
    return Joints(marks, lanes, widths, table, behind, ahead, np.zeros(units + 1), int(widths.max()))


@inline
def _joint(joints: Joints, left: int, right: int) -> float:
    cost = 0.0
    for rule in range(len(joints.widths)):
        cost += joints.table[rule, np.uint64((left & _LANE) << joints.widths[rule] | right & _LANE)]
        left, right = left >> _LANE_BITS, right >> _LANE_BITS
    return cost


@inline
def _extended(joints: Joints, context: int, model: int) -> int:
    return int((context << 1 | joints.marks[model]) & joints.lanes)


@inline
def _refresh(joints: Joints, sequence: Integers, first: int, last: int) -> None:
    units = len(sequence)
    low, high = max(0, first - joints.margin), min(units - 1, last + joints.margin)
    for position in range(first, high + 1):
        before = joints.behind[position - 1] if position else 0
        joints.behind[position] = _extended(joints, before, sequence[position])
    for position in range(last, low - 1, -1):
        joints.ahead[position] = _extended(joints, joints.ahead[position + 1], sequence[position])
    for position in range(max(1, low), high + 1):
        joints.cost[position] = _joint(joints, joints.behind[position - 1], joints.ahead[position])


@inline
def _long_change(joints: Joints, move: Move) -> float:
    """For pieces that are each at least a margin long, and a margin away from the ends."""
    kind, first, last, size = move
    behind, ahead, after = joints.behind, joints.ahead, last + 1
    old = joints.cost[first] + joints.cost[after]
    if kind == REVERSE:
        return float(
            _joint(joints, behind[first - 1], behind[last]) + _joint(joints, ahead[first], ahead[after]) - old
        )
    cut = first + size
    new = _joint(joints, behind[first - 1], ahead[cut]) + _joint(joints, behind[last], ahead[first])
    return float(new + _joint(joints, behind[cut - 1], ahead[after]) - old - joints.cost[cut])


@inline
def _unit_cost(joints: Joints, line: Line, left: int, model: int, right: int) -> float:
    """The windows that hold one unit between two contexts."""
    cost = _joint(joints, _extended(joints, left, model), right)
    for rule in range(len(joints.widths)):
        count, lane = (
            line.rules.members[rule, model] - line.rules.most[rule],
            left >> _LANE_BITS * rule & _LANE,
        )
        lane = (lane & 0x55) + (lane >> 1 & 0x55)
        lane = (lane & 0x33) + (lane >> 2 & 0x33)
        cost += line.rules.cost[rule] * max(0, count + (lane & 0xF) + (lane >> 4))
    return cost


@inline
def _single_change(joints: Joints, line: Line, sequence: Integers, move: Move) -> float:
    """For an exchange of two units, or one unit's move, over more than a margin."""
    kind, first, last, size = move
    behind, ahead, cost = joints.behind, joints.ahead, joints.cost
    if kind == EXCHANGE:
        change = 0.0
        for here, there in ((first, last), (last, first)):
            change += _unit_cost(joints, line, behind[here - 1], sequence[there], ahead[here + 1])
            change -= _unit_cost(joints, line, behind[here - 1], sequence[here], ahead[here + 1])
        return change
    taken, gap = (first, last + 1) if size == 1 else (last, first)
    left, right, model = behind[taken - 1], ahead[taken + 1], sequence[taken]
    change = _joint(joints, left, right) - _unit_cost(joints, line, left, model, right)
    return float(change + _unit_cost(joints, line, behind[gap - 1], model, ahead[gap]) - cost[gap])


@kernel
def splice(line: Line, joints: Joints, walk: Walk, stream: Stream, moves: int, temperature: float) -> None:
    """A walk at one temperature. Moves near the ends, and short ones, are scored window by window."""
    sequence, units, margin = walk.sequence, len(walk.sequence), joints.margin
    for position in range(units):
        walk.trial[position] = sequence[position]
    _refresh(joints, sequence, 0, units - 1)
    hopeless = 20.0 * temperature
    for _ in range(moves):
        draw = random_below(stream, 256)
        one, other = random_below(stream, units), random_below(stream, units)
        first, last = min(one, other), max(one, other)
        span = last - first + 1
        if draw < 8:
            move = random_move(stream, units, 2 * margin + 2, 2 * margin + 2)
        elif span < 2:
            continue
        elif draw < 128:
            move = Move(REVERSE, first, last, 1)
        elif draw < 176:
            move = Move(EXCHANGE, first, last, 1)
        elif draw < 208 or span <= 2 * margin:
            move = Move(ROTATE, first, last, 1 if draw % 2 else span - 1)
        else:
            move = Move(ROTATE, first, last, margin + random_below(stream, span - 2 * margin + 1))

        span = move.last - move.first + 1
        if draw < 8 or span <= margin + 1 or move.first < margin or move.last >= units - margin:
            if draw >= 8 and random_below(stream, 8):
                continue
            write_move(move, sequence, walk.trial)
            change = spacing_change(line, move, sequence, walk.trial)
            copy_stretches(move, sequence, walk.trial)
        elif move.kind == REVERSE or 1 < move.size < span - 1:
            change = _long_change(joints, move)
        elif move.kind == EXCHANGE and sequence[first] == sequence[last]:
            continue
        else:
            change = _single_change(joints, line, sequence, move)
        if change > hopeless or (change > 0.0 and change > -temperature * log(1.0 - random_share(stream))):
            continue
        if change > 0.0 and walk.above_best[0] <= 0.0:
            keep_as_best(walk)
        write_move(move, sequence, walk.trial)
        copy_stretches(move, walk.trial, sequence)
        if move.kind == EXCHANGE and span > 3 * margin:
            _refresh(joints, sequence, move.first, move.first + move.size - 1)
            _refresh(joints, sequence, move.last - move.size + 1, move.last)
        else:
            _refresh(joints, sequence, move.first, move.last)
        walk.above_best[0] += change
    if walk.above_best[0] <= 0.0:
        keep_as_best(walk)
