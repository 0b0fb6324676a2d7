"""The moves of the local search. Each rewrites one or two stretches of a trial copy of the sequence."""

from typing import NamedTuple

from ..kernel import Integers, Stream, inline, random_below
from .line import FREE, Line
from .scoring import rule_excess

EXCHANGE, REVERSE, ROTATE = 0, 1, 2


class Move(NamedTuple):
    """Within `first..last`: exchange the `size` units at each end, reverse all, or rotate by `size`."""

    kind: int
    first: int
    last: int
    size: int


@inline
def random_move(stream: Stream, units: int, near: int, far: int) -> Move:
    """Exchanges reach as far as `far`, and now and then so do rotations; other moves stay `near`."""
    draw = random_below(stream, 64)
    kind = EXCHANGE if draw < 20 else REVERSE if draw < 28 else ROTATE
    reach = far if draw < 10 or draw >= 52 else near
    span = 2 + random_below(stream, min(reach, units) - 1)
    first = random_below(stream, units - span + 1)
    size = 1 + random_below(stream, 1 + random_below(stream, min(span // 2, 8)))
    if kind == ROTATE and draw % 2:
        size = span - size
    return Move(kind, first, first + span - 1, size)


@inline
def stretches(move: Move) -> tuple[int, int]:
    """Where the first changed stretch ends and the second starts. Without a second, it starts past `last`."""
    if move.kind == EXCHANGE:
        return move.first + move.size - 1, move.last - move.size + 1
    return move.last, move.last + 1


@inline
def write_move(move: Move, sequence: Integers, trial: Integers) -> bool:
    """Applies the move to the trial, and says whether that changed anything."""
    kind, first, last, size = move
    changed = False
    if kind == EXCHANGE:
        for offset in range(size):
            front, back = first + offset, last - size + 1 + offset
            trial[front], trial[back] = sequence[back], sequence[front]
            changed |= sequence[front] != sequence[back]
        return changed
    for position in range(first, last + 1):
        source = first + last - position if kind == REVERSE else position + size
        trial[position] = sequence[source if source <= last else source - (last - first + 1)]
        changed |= trial[position] != sequence[position]
    return changed


@inline
def copy_stretches(move: Move, source: Integers, target: Integers) -> None:
    front_end, back_start = stretches(move)
    for position in range(move.first, front_end + 1):
        target[position] = source[position]
    for position in range(back_start, move.last + 1):
        target[position] = source[position]


@inline
def keeps_fixed(line: Line, move: Move, trial: Integers) -> bool:
    front_end, back_start = stretches(move)
    for start, end in ((move.first, front_end), (back_start, move.last)):
        for position in range(start, end + 1):
            if line.fixed[position] != FREE and line.fixed[position] != trial[position]:
                return False
    return True


@inline
def spacing_change(line: Line, move: Move, sequence: Integers, trial: Integers) -> float:
    rules, change = line.rules, 0.0
    front_end, back_start = stretches(move)
    for rule in range(len(rules.cost)):
        front_reach, excess = front_end + rules.window[rule] - 1, 0
        back = max(back_start, front_reach + 1), move.last + rules.window[rule] - 1
        for start, end in ((move.first, front_reach), back):
            excess += rule_excess(rules, rule, trial, start, end) - rule_excess(
                rules, rule, sequence, start, end
            )
        change += rules.cost[rule] * excess
    return change
