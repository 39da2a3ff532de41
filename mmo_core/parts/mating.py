"""Choosing parents. `keys` are compared in order, and smaller wins."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel
from mmo_core.parts.neighbours import kth_neighbour


def duel(first: Array, second: Array, *keys: Array) -> Array:
    """The winner of each pair of rows; `first` on a tie."""
    second_wins = keys[-1][second] < keys[-1][first]
    for key in keys[-2::-1]:
        a, b = key[first], key[second]
        second_wins = (b < a) | ((b == a) & second_wins)
    return np.where(second_wins, second, first)


@kernel
def _winners(draws: Array, keys: Array) -> Array:
    winners, n = np.empty(draws.shape[1], np.int64), keys.shape[1]
    for i in range(len(winners)):
        a, b, k = int(min(draws[0, i], draws[1, i]) * n), int(max(draws[0, i], draws[1, i]) * n), 0
        while k < len(keys) - 1 and keys[k, a] == keys[k, b]:
            k += 1
        winners[i] = b if keys[k, b] < keys[k, a] else a
    return winners


def tournament(rng: np.random.Generator, n: int, *keys: Array) -> Array:
    """`n` winners of binary tournaments, drawn with replacement. The earlier row wins a tie."""
    return _winners(rng.random((2, n)), np.array(keys, dtype=float))


def distinct_pairs(rng: np.random.Generator, n: int, X: Array) -> tuple[Array, Array]:
    """`n` pairs of different rows."""
    first = rng.integers(len(X), size=n)
    return first, (first + rng.integers(1, len(X), size=n)) % len(X)


def nearby_pairs(rng: np.random.Generator, n: int, X: Array, share: float) -> tuple[Array, Array]:
    """`n` pairs of a random row and the nearest to it in a random `share` of the rows (DN-NSGA-II).

    The sample is never drawn: the rank of its nearest member among all neighbours is, by its exact law.
    """
    others, rivals = len(X) - 1, max(1, int(share * len(X) + 0.5) - 1)
    passed = np.arange(others - rivals + 1)
    all_missed = np.cumprod((others - rivals - passed) / (others - passed))  # the nearest 1, 2, ... are left out
    first = rng.integers(len(X), size=n)
    return first, kth_neighbour(X, first, 1 + np.searchsorted(-all_missed, -rng.random(n)))
