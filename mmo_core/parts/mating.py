"""Choosing parents.

Solutions are compared by keys, each an array with one value per solution. The smaller first key wins. On a tie the
second key decides, and so on.
"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel
from mmo_core.parts.neighbours import kth_neighbour


@kernel
def _winner(first: int, second: int, keys: Array) -> int:
    """The better of two solutions; `first` on a tie. `keys` has one row per key and one column per solution."""
    deciding = 0
    while deciding < len(keys) - 1 and keys[deciding, first] == keys[deciding, second]:
        deciding += 1
    return second if keys[deciding, second] < keys[deciding, first] else first


@kernel
def _duel_winners(first: Array, second: Array, keys: Array) -> Array:
    winners = np.empty(len(first), np.int64)
    for i in range(len(winners)):
        winners[i] = _winner(first[i], second[i], keys)
    return winners


def duel(first: Array, second: Array, *keys: Array) -> Array:
    """The winner of each pair of row numbers `first[i]` and `second[i]`, by the `keys`; `first[i]` on a tie."""
    return _duel_winners(first, second, np.array(keys, dtype=float))


@kernel
def _tournament_winners(draws: Array, keys: Array) -> Array:
    """The winner for each column of `draws`, which holds two uniform draws."""
    n_solutions = keys.shape[1]
    winners = np.empty(draws.shape[1], np.int64)
    for i in range(len(winners)):
        earlier = int(min(draws[0, i], draws[1, i]) * n_solutions)
        later = int(max(draws[0, i], draws[1, i]) * n_solutions)
        winners[i] = _winner(earlier, later, keys)
    return winners


def tournament(rng: np.random.Generator, n: int, *keys: Array) -> Array:
    """Choose `n` parents by binary tournaments.

    Each tournament draws two solutions, with replacement. The one with the smaller first key wins. On a tie the next
    key decides, and if all keys tie, the earlier row wins.

    Parameters
    ----------
    rng : numpy.random.Generator
        Draws the contestants.
    n : int
        The number of tournaments.
    *keys : ndarray of shape (n_solutions,)
        One or more arrays with a value for each solution. Negate a key in which larger is better.

    Returns
    -------
    ndarray of int, shape (n,)
        The row number of each winner.

    Examples
    --------
    NSGA-II prefers the lower front, and then the larger crowding distance:

    >>> import numpy as np
    >>> from mmo_core import parts
    >>> rank = np.array([1, 0, 0])
    >>> room = np.array([9.0, 0.5, 2.0])
    >>> parts.tournament(np.random.default_rng(0), 5, rank, -room).tolist()
    [2, 1, 2, 1, 2]
    """
    return _tournament_winners(rng.random((2, n)), np.array(keys, dtype=float))


def distinct_pairs(rng: np.random.Generator, n: int, X: Array) -> tuple[Array, Array]:
    """`n` random pairs of different rows of `X`, as two arrays of row numbers."""
    first = rng.integers(len(X), size=n)
    offset = rng.integers(1, len(X), size=n)
    second = (first + offset) % len(X)
    return first, second


def nearby_pairs(rng: np.random.Generator, n: int, X: Array, share: float) -> tuple[Array, Array]:
    """DN-NSGA-II's `n` pairs, as two arrays of row numbers.

    A pair is a random row of `X`, and the row nearest to it in a random sample. The sample holds a `share` of all
    rows, counting the first one.

    It is faster not to draw the sample. Its nearest member is the row's k-th nearest neighbour for some k, and we draw
    that k from its exact distribution.
    """
    n_others = len(X) - 1
    sample_size = int(share * len(X) + 0.5)
    n_rivals = max(1, sample_size - 1)

    # The chance that the sample misses the next neighbour, given that it has missed 0, 1, 2, ... nearer ones.
    n_missed = np.arange(n_others - n_rivals + 1)
    misses_next = (n_others - n_rivals - n_missed) / (n_others - n_missed)
    misses_all = np.cumprod(misses_next)  # the chance that it misses all of the nearest 1, 2, 3, ...

    first = rng.integers(len(X), size=n)
    k = 1 + np.searchsorted(-misses_all, -rng.random(n))  # negated, since searchsorted needs ascending values
    return first, kth_neighbour(X, first, k)
