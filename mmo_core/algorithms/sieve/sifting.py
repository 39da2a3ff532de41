"""Kernels of Sieve's archive. They only compare and choose, so single precision serves, at twice the speed.

A squared distance is handled as a key: its bits, which order as it does, with a row number in place of the last few.
An integer minimum of keys vectorises, and finds the distance and the row at once. `row_bits` is the mask of those bits.
"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel

NEVER = 0x7F800000  # the bits of infinity
LARGEST_KEY = 2**31 - 1

# Flags for how one point compares with another. With both set, neither dominates.
BETTER_IN_ONE = 1
WORSE_IN_ONE = 2


def _columns(points: Array) -> Array:
    return np.array(points.T, dtype=np.float32, order="C")


def _row_bits(n: int) -> np.int32:
    return np.int32((1 << n.bit_length()) - 1)


@kernel
def _squares_from(columns: Array, i: int, n: int, out: Array) -> None:
    """Write the squared distances from point i to the first `n` points. Two coordinates a pass spare the memory."""
    last = len(columns) - 1
    a = columns[0, i]
    b = columns[last, i]
    if len(columns) % 2:
        for j in range(n):
            out[j] = (columns[0, j] - a) * (columns[0, j] - a)
    else:
        for j in range(n):
            out[j] = (columns[0, j] - a) * (columns[0, j] - a) + (columns[last, j] - b) * (columns[last, j] - b)
    for k in range(1, last, 2):
        a = columns[k, i]
        b = columns[k + 1, i]
        for j in range(n):
            out[j] += (columns[k, j] - a) * (columns[k, j] - a) + (columns[k + 1, j] - b) * (columns[k + 1, j] - b)


@kernel
def _compare_with_earlier(values: Array, i: int, flags: Array) -> None:
    """Write the flags of point i against each earlier point. They are products, since a branch would not vectorise."""
    a = values[0, i]
    b = values[1, i]
    for j in range(i):
        is_better = (a < values[0, j]) | (b < values[1, j])
        is_worse = (a > values[0, j]) | (b > values[1, j])
        flags[j] = BETTER_IN_ONE * is_better + WORSE_IN_ONE * is_worse
    for k in range(2, len(values)):
        a = values[k, i]
        for j in range(i):
            flags[j] |= BETTER_IN_ONE * (a < values[k, j]) + WORSE_IN_ONE * (a > values[k, j])


@kernel
def _nearest_dominators(places: Array, values: Array, least: Array, n_old: int, row_bits: np.int32) -> None:
    """Lower the keys in `least`. They hold a row number plus one, so that 0 means no new dominator."""
    n = len(least)
    never = np.int32(NEVER)
    flags = np.empty(n, np.int32)
    squares = np.empty(n, np.float32)
    bits = squares.view(np.int32)
    for i in range(n_old, n):
        _squares_from(places, i, i, squares)
        _compare_with_earlier(values, i, flags)
        nearest = never
        for j in range(i):
            key = bits[j] & ~row_bits
            nearest = min(nearest, np.int32(key | (j + 1)) if flags[j] == WORSE_IN_ONE else never)
            least[j] = min(least[j], np.int32(key | (i + 1)) if flags[j] == BETTER_IN_ONE else never)
        least[i] = nearest


def nearest_dominators(U: Array, Y: Array, known: Array) -> tuple[Array, Array]:
    """Each row's distance to its nearest dominator, and that one's row, or -1 if none is nearer than before.

    The leading rows have been compared with each other already, and `known` holds their distances.
    """
    row_bits = _row_bits(len(U))
    before = np.concatenate([known, np.full(len(U) - len(known), np.inf)])
    keys = (before * before).astype(np.float32).view(np.int32) & ~row_bits
    _nearest_dominators(_columns(U), _columns(Y), keys, len(known), row_bits)
    dominators = (keys & row_bits) - 1
    distances = np.sqrt((keys & ~row_bits).view(np.float32))
    return np.where(dominators < 0, before, distances), dominators


@kernel
def _shortfalls(values: Array, targets: Array) -> Array:
    n = values.shape[1]
    zero = np.float32(0)
    least = np.full(n, NEVER, np.int32)
    worst = np.empty(n, np.float32)
    bits = worst.view(np.int32)
    for i in range(targets.shape[1]):
        a = targets[0, i]
        b = targets[1, i]
        for j in range(n):
            worst[j] = max(values[0, j] - a, values[1, j] - b)
        for k in range(2, len(values)):
            a = targets[k, i]
            for j in range(n):
                worst[j] = max(worst[j], values[k, j] - a) + zero  # without the sum, a slow masked store
        for j in range(n):
            least[j] = min(least[j], max(bits[j], np.int32(0)))  # a negative number has negative bits
    return least.view(np.float32)


def shortfalls(Y: Array, targets: Array) -> Array:
    """By how much each row misses, in its worst objective, the target that it comes nearest to matching."""
    return _shortfalls(_columns(Y), _columns(targets)).astype(float)


@kernel
def _spread_out(places: Array, n: int, first: int, row_bits: np.int32) -> Array:
    """The keys hold row numbers counted backwards, so that of equally far points the first is the greatest."""
    size = places.shape[1]
    chosen = np.full(min(n, size), first)
    room = np.full(size, LARGEST_KEY, np.int32)
    squares = np.empty(size, np.float32)
    bits = squares.view(np.int32)
    for i in range(1, len(chosen)):
        _squares_from(places, chosen[i - 1], size, squares)
        most = np.int32(0)
        for j in range(size):
            room[j] = min(room[j], np.int32(bits[j] & ~row_bits | (row_bits - j)))
            most = max(most, room[j])
        if most <= row_bits:  # only copies of the chosen points are left
            return chosen[:i]
        chosen[i] = row_bits - (most & row_bits)
    return chosen


def spread_out(points: Array, n: int, first: int = 0) -> Array:
    """The rows of up to `n` distinct points, from `first` on, each as far as can be from those before it.

    >>> spread_out(np.array([[0.0], [1], [5], [5], [3]]), 9).tolist()
    [0, 2, 4, 1]
    """
    return _spread_out(_columns(points), n, first, _row_bits(len(points)))
