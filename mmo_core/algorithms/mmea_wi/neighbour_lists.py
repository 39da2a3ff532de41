"""Nearest neighbours in a set that changes a few rows at a time. Only the rows that a change affects search again.

The neighbour lists of n points are an (n, k) array of row numbers, closest first. A neighbour that has left the set
is UNKNOWN. A list is complete if it has no such entry.
"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, squared_distances
from mmo_core.parts.jit import kernel

UNKNOWN = -1  # in place of a neighbour's row number
NEEDS_SEARCH = -1.0  # in place of a list's bound; no squared distance is below it, so nothing enters such a list


@kernel
def _carry_over(columns: Array, old_lists: Array) -> tuple[Array, Array, Array]:
    """Start the lists of all points from the old lists that are complete. Returns `lists`, `squares` and `bound`.

    `squares` holds the squared distance to each listed neighbour. `bound` is the largest of them in each list,
    which a new row must beat to enter it. A row without a complete list has the bound NEEDS_SEARCH.
    """
    n = columns.shape[1]
    n_old, k = old_lists.shape
    lists = np.full((n, k), UNKNOWN)
    squares = np.full((n, k), np.inf)
    bound = np.full(n, NEEDS_SEARCH)
    for i in range(n_old):
        is_complete = True
        for place in range(k):
            is_complete &= old_lists[i, place] != UNKNOWN
        if is_complete:
            for place in range(k):
                neighbour = old_lists[i, place]
                square = 0.0
                for d in range(len(columns)):
                    square += (columns[d, neighbour] - columns[d, i]) ** 2
                lists[i, place] = neighbour
                squares[i, place] = square
            bound[i] = squares[i, k - 1]
    return lists, squares, bound


@kernel
def _refreshed(columns: Array, old_lists: Array) -> tuple[Array, Array]:
    n = columns.shape[1]
    n_old, k = old_lists.shape
    lists, squares, bound = _carry_over(columns, old_lists)

    def insert(owner: int, neighbour: int, square: float) -> float:
        """Put `neighbour` at its place in the list of `owner`. Returns that list's new bound."""
        place = k - 1
        while place > 0 and squares[owner, place - 1] > square:
            squares[owner, place] = squares[owner, place - 1]
            lists[owner, place] = lists[owner, place - 1]
            place -= 1
        squares[owner, place] = square
        lists[owner, place] = neighbour
        return squares[owner, k - 1]

    squares_to = np.empty(n)
    for i in range(n):
        if bound[i] != NEEDS_SEARCH:
            continue
        squared_distances(columns, columns[:, i], squares_to)
        squares_to[i] = np.inf  # it is not its own neighbour
        own_bound = np.inf
        for j in range(n):
            if squares_to[j] < own_bound:
                own_bound = insert(i, j, squares_to[j])
        if i >= n_old:  # a new row may also enter the lists that were carried over
            for j in range(n_old):
                if squares_to[j] < bound[j]:
                    bound[j] = insert(j, i, squares_to[j])

    sums = np.zeros(n)
    for i in range(n):
        for place in range(k):
            sums[i] += np.sqrt(squares[i, place])
    return lists, sums


def refreshed(points: Array, lists: Array) -> tuple[Array, Array]:
    """The complete (n, k) lists of the (n, D) `points`, and each row's sum of distances to its listed neighbours.

    `lists` holds what is known for the first rows of `points`. The other rows are new. n must be larger than k.
    """
    return _refreshed(columns_of(points), lists)


@kernel
def lists_among(lists: Array, rows: Array) -> Array:
    """The lists after the set is cut down to `rows`, which must ascend. The neighbours get their new row numbers.

    `rows` may end with new rows, which have no list yet. They get none in the result either.
    """
    new_number = np.full(len(lists) + 1, UNKNOWN)  # the spare last entry is what the index UNKNOWN looks up
    n_kept = 0
    while n_kept < len(rows) and rows[n_kept] < len(lists):
        new_number[rows[n_kept]] = n_kept
        n_kept += 1

    kept_lists = np.empty((n_kept, lists.shape[1]), np.int64)
    for i in range(n_kept):
        for place in range(lists.shape[1]):
            kept_lists[i, place] = new_number[lists[rows[i], place]]
    return kept_lists
