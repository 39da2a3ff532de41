"""Kernels of Sieve's archive. They only compare and choose, so single precision serves, at twice the speed.

A squared distance is handled as a key: its bits, which order as it does, with a row number in place of the last few.
An integer minimum of keys vectorises, and finds the distance and the row at once.
"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel

NEVER = 0x7F800000  # the bits of infinity
GROUP = 16


def _columns(points: Array) -> Array:
    return np.array(points.T, dtype=np.float32, order="C")


def _row_bits(n: int) -> np.int32:
    return np.int32((1 << n.bit_length()) - 1)


@kernel
def _squares_from(columns: Array, i: int, n: int, out: Array) -> None:
    """Write the squared distances from point i to the first `n` points. Two coordinates a pass spare the memory."""
    a, b, last = columns[0, i], columns[-1, i], len(columns) - 1
    if len(columns) % 2:
        for j in range(n):
            out[j] = (columns[0, j] - a) * (columns[0, j] - a)
    else:
        for j in range(n):
            out[j] = (columns[0, j] - a) * (columns[0, j] - a) + (columns[last, j] - b) * (columns[last, j] - b)
    for k in range(1, last, 2):
        a, b = columns[k, i], columns[k + 1, i]
        for j in range(n):
            out[j] += (columns[k, j] - a) * (columns[k, j] - a) + (columns[k + 1, j] - b) * (columns[k + 1, j] - b)


@kernel
def _nearest_dominators(places: Array, values: Array, least: Array, old: int, low: np.int32) -> None:
    """Lower the keys in `least`. They hold a row number plus one."""
    n, never = len(least), np.int32(NEVER)
    squares, flags = np.empty(n, np.float32), np.empty(n, np.int32)
    bits = squares.view(np.int32)
    for i in range(old, n):
        _squares_from(places, i, i, squares)
        a, b = values[0, i], values[1, i]
        for j in range(i):
            flags[j] = ((a < values[0, j]) | (b < values[1, j])) + 2 * ((a > values[0, j]) | (b > values[1, j]))
        for k in range(2, len(values)):
            a = values[k, i]
            for j in range(i):
                flags[j] |= (a < values[k, j]) + 2 * (a > values[k, j])
        nearest = never
        for j in range(i):
            key = bits[j] & ~low
            nearest = min(nearest, np.int32(key | (j + 1)) if flags[j] == 2 else never)
            least[j] = min(least[j], np.int32(key | (i + 1)) if flags[j] == 1 else never)
        least[i] = nearest


def nearest_dominators(U: Array, Y: Array, known: Array) -> tuple[Array, Array]:
    """Each row's distance to its nearest dominator, and that one's row, or -1 if none is nearer than before.

    The leading rows have been compared with each other already, and `known` holds their distances.
    """
    before, low = np.concatenate([known, np.full(len(U) - len(known), np.inf)]), _row_bits(len(U))
    least = (before * before).astype(np.float32).view(np.int32) & ~low
    _nearest_dominators(_columns(U), _columns(Y), least, len(known), low)
    found = (least & low) - 1
    return np.where(found < 0, before, np.sqrt((least & ~low).view(np.float32))), found


@kernel
def _shortfalls(values: Array, targets: Array) -> Array:
    n, zero = values.shape[1], np.float32(0)
    least, worst = np.full(n, NEVER, np.int32), np.empty(n, np.float32)
    bits = worst.view(np.int32)
    for i in range(targets.shape[1]):
        a, b = targets[0, i], targets[1, i]
        for j in range(n):
            worst[j] = max(values[0, j] - a, values[1, j] - b)
        for k in range(2, len(values)):
            a = targets[k, i]
            for j in range(n):
                worst[j] = max(worst[j], values[k, j] - a) + zero  # without the sum, a slow masked store
        for j in range(n):
            least[j] = min(least[j], max(bits[j], np.int32(0)))
    return least.view(np.float32)


def shortfalls(Y: Array, targets: Array) -> Array:
    """By how much each row misses, in its worst objective, the target that it comes nearest to matching."""
    return _shortfalls(_columns(Y), _columns(targets)).astype(float)


@kernel
def _spread_out(places: Array, n: int, first: int, low: np.int32) -> Array:
    size = places.shape[1]
    chosen, squares = np.full(min(n, size), first), np.empty(size, np.float32)
    bits, room = squares.view(np.int32), np.full(size, 2**31 - 1, np.int32)
    for i in range(1, len(chosen)):
        _squares_from(places, chosen[i - 1], size, squares)
        most = np.int32(0)
        for j in range(size):
            room[j] = min(room[j], np.int32(bits[j] & ~low | (low - j)))
            most = max(most, room[j])
        if most <= low:
            return chosen[:i]
        chosen[i] = low - (most & low)
    return chosen


def spread_out(points: Array, n: int, first: int = 0) -> Array:
    """The rows of up to `n` distinct points, from `first` on, each as far as can be from those before it.

    >>> spread_out(np.array([[0.0], [1], [5], [5], [3]]), 9).tolist()
    [0, 2, 4, 1]
    """
    return _spread_out(_columns(points), n, first, _row_bits(len(points)))


@kernel
def _close_rows(places: Array, k: int, low: np.int32) -> Array:
    """Keys are dealt into groups, so that taking out the least one means a new look at its group alone."""
    n, n_groups = places.shape[1], -(-places.shape[1] // GROUP)
    nearest, squares = np.empty((n, k), np.int32), np.full(GROUP * n_groups, np.inf, np.float32)
    keys, heads = squares.view(np.int32), np.empty(n_groups, np.int32)
    groups = keys.reshape(GROUP, n_groups)
    for i in range(n):
        _squares_from(places, i, n, squares)
        for j in range(n):
            keys[j] = keys[j] & ~low | j
        keys[i], heads[:] = NEVER, NEVER
        for member in range(GROUP):
            for g in range(n_groups):
                heads[g] = min(heads[g], groups[member, g])
        for place in range(k):
            least = head = np.int32(NEVER)
            for g in range(n_groups):
                least = min(least, heads[g])
            nearest[i, place], keys[least & low], home = least, NEVER, np.uint32(least & low) % np.uint32(n_groups)
            for member in range(GROUP):
                head = min(head, groups[member, home])
            heads[home] = head
    return nearest


def close_rows(points: Array, k: int) -> tuple[Array, Array]:
    """`nearest_neighbours` of two or more points, to about three digits. With many coordinates it is far faster."""
    low = _row_bits(len(points))
    keys = _close_rows(_columns(points), min(k, len(points) - 1), low)
    return np.sqrt((keys & ~low).view(np.float32), dtype=float), (keys & low).astype(np.int64)
