"""Nearest neighbours in a set that changes a few rows at a time: only what a change touches is searched again.

The lists are an (n, k) array of row numbers, closest first, with -1 for a neighbour that is not known.
"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, squared_distances
from mmo_core.parts.jit import kernel


@kernel
def _refreshed(columns: Array, known: Array) -> tuple[Array, Array]:
    n, (n_old, k) = columns.shape[1], known.shape
    lists, squares = np.full((n, k), -1), np.full((n, k), np.inf)
    bound, row = np.full(n, -1.0), np.empty(n)  # what a new row must beat to enter a whole list
    for i in range(n_old):
        whole = True
        for place in range(k):
            whole &= known[i, place] >= 0
        if whole:
            for place in range(k):
                j, square = known[i, place], 0.0
                for d in range(len(columns)):
                    square += (columns[d, j] - columns[d, i]) ** 2
                lists[i, place], squares[i, place] = j, square
            bound[i] = squares[i, k - 1]

    def enter(owner: int, other: int, square: float) -> float:
        place = k - 1
        while place and squares[owner, place - 1] > square:
            squares[owner, place], lists[owner, place] = squares[owner, place - 1], lists[owner, place - 1]
            place -= 1
        squares[owner, place], lists[owner, place] = square, other
        return squares[owner, k - 1]

    for i in range(n):
        if bound[i] < 0:
            squared_distances(columns, columns[:, i], row)
            row[i] = limit = np.inf
            for j in range(n):
                if row[j] < limit:
                    limit = enter(i, j, row[j])
            for j in range(n_old if i >= n_old else 0):
                if row[j] < bound[j]:
                    bound[j] = enter(j, i, row[j])
    sums = np.zeros(n)
    for i in range(n):
        for place in range(k):
            sums[i] += np.sqrt(squares[i, place])
    return lists, sums


def refreshed(points: Array, lists: Array) -> tuple[Array, Array]:
    """Whole lists for more than k `points`, and each row's sum of distances to those listed.

    `lists` belongs to the first rows; the rest are new.
    """
    return _refreshed(columns_of(points), lists)


@kernel
def lists_among(lists: Array, rows: Array) -> Array:
    """The lists once only the ascending `rows` are left. New rows, which have no list yet, are passed over."""
    place, count = np.full(len(lists) + 1, -1), 0  # the last entry maps -1 to itself
    while count < len(rows) and rows[count] < len(lists):
        place[rows[count]] = count
        count += 1
    left = np.empty((count, lists.shape[1]), np.int64)
    for i in range(count):
        for j in range(lists.shape[1]):
            left[i, j] = place[lists[rows[i], j]]
    return left
