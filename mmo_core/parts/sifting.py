"""Kernels of Sieve's archive. Each takes columns: one contiguous array per coordinate."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import first_minimum, squared_distances
from mmo_core.parts.jit import kernel


@kernel
def nearest_dominators(places: Array, values: Array, known: Array) -> tuple[Array, Array]:
    """Each point's squared distance to its nearest dominator, and that one's number, or -1 if none is nearer than
    before. The first points have been compared with each other already, and `known` holds their squared distances."""
    n = places.shape[1]
    least, found = np.full(n, np.inf), np.full(n, -1)
    for j in range(len(known)):
        least[j] = known[j]
    squares, flags = np.empty(n), np.empty(n, np.int64)
    for i in range(len(known), n):
        for j in range(i):
            squares[j], flags[j] = 0, 0
        for k in range(len(places)):
            column, own = places[k], places[k, i]
            for j in range(i):
                squares[j] += (column[j] - own) ** 2
        for k in range(len(values)):
            column, own = values[k], values[k, i]
            for j in range(i):
                flags[j] |= (own < column[j]) + 2 * (own > column[j])
        for j in range(i):
            nearer = (flags[j] == 1) & (squares[j] < least[j])
            least[j], found[j] = squares[j] if nearer else least[j], i if nearer else found[j]
            squares[j] = squares[j] if flags[j] == 2 else np.inf
        squares[i] = np.inf
        nearest = first_minimum(squares[: i + 1])
        least[i], found[i] = squares[nearest], nearest if squares[nearest] < np.inf else -1
    return least, found


@kernel
def shortfalls(values: Array, targets: Array) -> Array:
    """By how much each point misses, in its worst objective, the row of `targets` that it comes nearest to matching."""
    n = values.shape[1]
    least, worst = np.full(n, np.inf), np.empty(n)
    for i in range(len(targets)):
        for j in range(n):
            worst[j] = 0
        for k in range(len(values)):
            column, target = values[k], targets[i, k]
            for j in range(n):
                worst[j] = column[j] - target if column[j] - target > worst[j] else worst[j]
        for j in range(n):
            least[j] = worst[j] if worst[j] < least[j] else least[j]
    return least


@kernel
def farthest_first(places: Array, n: int, first: int) -> Array:
    """Up to `n` distinct points, from `first` on, each as far as can be from those before it."""
    size = places.shape[1]
    chosen, room, squares = np.full(min(n, size), first), np.full(size, np.inf), np.empty(size)
    for i in range(1, len(chosen)):
        squared_distances(places, places[:, chosen[i - 1]], squares)
        for j in range(size):
            room[j] = squares[j] if squares[j] < room[j] else room[j]
            squares[j] = 1 / room[j]
        chosen[i] = first_minimum(squares)
        if room[chosen[i]] == 0:
            return chosen[:i]
    return chosen
