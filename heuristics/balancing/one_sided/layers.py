"""The partial lines of two successive station counts: a hash table and a heap for each, and their history."""

from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from ...kernel import Floats, Integers, helper, inline
from .arrays import Records


class Layers(NamedTuple):
    """The first axis is the layer. Its last slot is where a newcomer is put together."""

    filled: Integers
    # The tasks that have a station, as bits, and the hash of that set.
    sets: Integers
    key: Integers
    cost: Floats
    # While a layer is filled, the slot of a line's parent. Afterwards, the place of its own record.
    origin: Integers
    buckets: Records
    chain: Records
    # While a layer is filled and full, the worst line is on top. While it is extended, the best.
    heap: Records
    # A record is the place of its parent's record, the number of tasks in its last station, and those tasks.
    records: Records


@inline
def find(layers: Layers, layer: int, key: int) -> int:
    """The slot with the same set as the last slot, or -1."""
    slot = layers.buckets[layer, key & (layers.buckets.shape[1] - 1)]
    while slot >= 0:
        if layers.key[layer, slot] == key:
            difference = 0
            for word in range(layers.sets.shape[2]):
                difference |= layers.sets[layer, slot, word] ^ layers.sets[layer, -1, word]
            if difference == 0:
                break
        slot = layers.chain[layer, slot]
    return slot


@inline
def flip(layers: Layers, layer: int, task: int) -> None:
    layers.sets[layer, -1, task >> 6] ^= 1 << (task & 63)


@helper
def sift(heap: Records, cost: Floats, count: int, start: int, stop: int, sign: float) -> None:
    """Sinks the entries from `start` down to `stop`. The greatest `sign` × cost ends on top."""
    for top in range(start, stop - 1, -1):
        slot, place = heap[top], top
        while 2 * place + 1 < count:
            child = 2 * place + 1
            if child + 1 < count and sign * cost[heap[child + 1]] > sign * cost[heap[child]]:
                child += 1
            if sign * cost[heap[child]] <= sign * cost[slot]:
                break
            heap[place], place = heap[child], child
        heap[place] = slot


@inline
def admit(layers: Layers, layer: int, key: int, cost: float, parent: int) -> None:
    """Adds the set in the last slot. In a full layer it takes the place of the worst."""
    heap, buckets, chain = layers.heap[layer], layers.buckets[layer], layers.chain[layer]
    slot, width, mask = layers.filled[layer], len(heap), len(buckets) - 1
    was_full = slot == width
    if was_full:
        slot = heap[0]
        bucket = layers.key[layer, slot] & mask
        earlier = buckets[bucket]
        if earlier == slot:
            buckets[bucket] = chain[slot]
        else:
            while chain[earlier] != slot:
                earlier = chain[earlier]
            chain[earlier] = chain[slot]
    else:
        heap[slot] = slot
        layers.filled[layer] += 1
    for word in range(layers.sets.shape[2]):
        layers.sets[layer, slot, word] = layers.sets[layer, -1, word]
    layers.key[layer, slot], layers.cost[layer, slot], layers.origin[layer, slot] = key, cost, parent
    chain[slot], buckets[key & mask] = buckets[key & mask], slot
    if layers.filled[layer] == width:
        sift(heap, layers.cost[layer], width, 0 if was_full else width // 2, 0, 1.0)


@inline
def record(layers: Layers, layer: int, used: int) -> int:
    """Writes the history of a filled layer from `used` on. Returns its new end, or -1 without room."""
    records, words = layers.records, layers.sets.shape[2]
    for slot in range(layers.filled[layer]):
        if used + 2 + 64 * words > len(records):
            return -1
        parent, start = layers.origin[layer, slot], used
        used += 2
        for word in range(words):
            bits = layers.sets[layer, slot, word] ^ layers.sets[1 - layer, parent, word]
            while bits:
                records[used] = 64 * word + trailing_zeros(bits)
                bits &= bits - 1
                used += 1
        records[start], records[start + 1] = layers.origin[1 - layer, parent], used - start - 2
        layers.origin[layer, slot] = start
    return used


@inline
def clear(layers: Layers, layer: int) -> None:
    for slot in range(layers.filled[layer]):
        layers.buckets[layer, layers.key[layer, slot] & (layers.buckets.shape[1] - 1)] = -1
    layers.filled[layer] = 0
