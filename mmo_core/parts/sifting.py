"""Kernels of Sieve's archive. They only compare and choose, so single precision serves, at twice the speed."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel


def _columns(points: Array) -> Array:
    return np.array(points.T, dtype=np.float32, order="C")


@kernel
def _squares_from(columns: Array, i: int, n: int, out: Array) -> None:
    """Write the squared distances from point i to the first `n` points."""
    for j in range(n):
        out[j] = (columns[0, j] - columns[0, i]) * (columns[0, j] - columns[0, i])
    for k in range(1, len(columns)):
        own = columns[k, i]
        for j in range(n):
            out[j] += (columns[k, j] - own) * (columns[k, j] - own)


@kernel
def _nearest_dominators(places: Array, values: Array, least: Array, old: int) -> Array:
    n, never = len(least), np.int32(2**31 - 1)
    found, squares, flags = np.full(n, -1, np.int32), np.empty(n, np.float32), np.empty(n, np.int32)
    bits, least_bits = squares.view(np.int32), least.view(np.int32)  # they order as the floats do, and vectorise
    for i in range(old, n):
        _squares_from(places, i, i, squares)
        for j in range(i):
            flags[j] = 0
        for k in range(len(values)):
            own = values[k, i]
            for j in range(i):
                flags[j] |= np.int32(own < values[k, j]) | np.int32(own > values[k, j]) << 1
        nearest = never
        for j in range(i):
            nearest = min(nearest, bits[j] if flags[j] == 2 else never)
        for j in range(i):
            if (flags[j] == 1) & (bits[j] < least_bits[j]):
                least_bits[j], found[j] = bits[j], i
        if nearest < never:
            j = 0
            while bits[j] != nearest or flags[j] != 2:
                j += 1
            least_bits[i], found[i] = nearest, j
    return found


def nearest_dominators(U: Array, Y: Array, known: Array) -> tuple[Array, Array]:
    """Each row's distance to its nearest dominator, and that one's row, or -1 if none is nearer than before.

    The leading rows have been compared with each other already, and `known` holds their distances.
    """
    least = np.concatenate([known**2, np.full(len(U) - len(known), np.inf)], dtype=np.float32)
    found = _nearest_dominators(_columns(U), _columns(Y), least, len(known))
    return np.sqrt(least, dtype=float), found


@kernel
def _shortfalls(values: Array, targets: Array) -> Array:
    n = values.shape[1]
    least, worst = np.full(n, np.inf, np.float32), np.empty(n, np.float32)
    for i in range(targets.shape[1]):
        for j in range(n):
            worst[j] = 0
        for k in range(len(values)):
            target = targets[k, i]
            for j in range(n):
                worst[j] = values[k, j] - target if values[k, j] - target > worst[j] else worst[j]
        for j in range(n):
            least[j] = worst[j] if worst[j] < least[j] else least[j]
    return least


def shortfalls(Y: Array, targets: Array) -> Array:
    """By how much each row misses, in its worst objective, the target that it comes nearest to matching."""
    return _shortfalls(_columns(Y), _columns(targets)).astype(float)


@kernel
def _spread_out(places: Array, n: int, first: int) -> Array:
    size = places.shape[1]
    chosen, squares = np.full(min(n, size), first), np.empty(size, np.float32)
    bits, room = squares.view(np.int32), np.full(size, 2**31 - 1, np.int32)
    for i in range(1, len(chosen)):
        _squares_from(places, chosen[i - 1], size, squares)
        most = np.int32(0)
        for j in range(size):
            room[j] = min(room[j], bits[j])
            most = max(most, room[j])
        if most == 0:
            return chosen[:i]
        j = 0
        while room[j] != most:
            j += 1
        chosen[i] = j
    return chosen


def spread_out(points: Array, n: int, first: int = 0) -> Array:
    """The rows of up to `n` distinct points, from `first` on, each as far as can be from those before it.

    >>> spread_out(np.array([[0.0], [1], [5], [5], [3]]), 9).tolist()
    [0, 2, 4, 1]
    """
    return _spread_out(_columns(points), n, first)
