"""Nearest neighbours by a sweep along the widest coordinate, which also survives removals.

A k-d tree would have to be rebuilt after each removal, and at these sizes costs more than the sweep.
"""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel


class Sweep(NamedTuple):
    """Points sorted along one axis, as a doubly linked list. -1 and n are its ends."""

    points: Array
    axis: int
    rows: Array  # the input row at each position
    before: Array
    after: Array


def sweep_of(points: Array) -> Sweep:
    axis = int(np.argmax(np.ptp(np.ascontiguousarray(points.T) / 2, axis=1)))
    rows = np.argsort(points[:, axis], kind="stable")
    return Sweep(points[rows], axis, rows, np.arange(-1, len(rows) - 1), np.arange(1, len(rows) + 1))


@kernel
def find_nearest(sweep: Sweep, i: int, squares: Array, found: Array) -> int:
    """Fill `squares` and `found` with the nearest to position i, closest first. Returns how many there are."""
    points, axis, k = sweep.points, sweep.axis, len(squares)
    before, after = sweep.before, sweep.after
    left, right, count = before[i], after[i], 0
    while left >= 0 or right < len(points):
        gap_left = points[i, axis] - points[left, axis] if left >= 0 else np.inf
        gap_right = points[right, axis] - points[i, axis] if right < len(points) else np.inf
        if count == k and min(gap_left, gap_right) ** 2 >= squares[k - 1]:
            break
        if left >= 0 and gap_left <= gap_right:
            j, left = left, before[left]
        else:
            j, right = right, after[right]
        square = 0.0
        for d in range(points.shape[1]):
            square += (points[i, d] - points[j, d]) ** 2
        if count < k or square < squares[k - 1]:
            place = min(count, k - 1)
            count = place + 1
            while place and squares[place - 1] > square:
                squares[place], found[place] = squares[place - 1], found[place - 1]
                place -= 1
            squares[place], found[place] = square, j
    return count


@kernel
def _nearest_neighbours(sweep: Sweep, k: int) -> tuple[Array, Array]:
    n = len(sweep.rows)
    squares, found = np.empty((n, k)), np.empty((n, k), np.int64)
    for i in range(n):
        row = sweep.rows[i]
        find_nearest(sweep, i, squares[row], found[row])
    return squares, found


def nearest_neighbours(points: Array, k: int) -> tuple[Array, Array]:
    """Distances to, and rows of, the `k` nearest other rows (fewer if there are fewer), closest first."""
    sweep = sweep_of(points)
    squares, found = _nearest_neighbours(sweep, max(1, min(k, len(points) - 1)))
    if len(points) == 1:
        return squares[:, :0], found[:, :0]
    return np.sqrt(squares), sweep.rows[found]


@kernel
def _kth_neighbour(sweep: Sweep, positions: Array, k: Array) -> Array:
    n = len(sweep.rows)
    squares, found, chosen = np.empty(n), np.empty(n, np.int64), np.empty(len(k), np.int64)
    for i in range(len(k)):
        chosen[i] = sweep.rows[found[find_nearest(sweep, positions[i], squares[: k[i]], found[: k[i]]) - 1]]
    return chosen


def kth_neighbour(points: Array, rows: Array, k: Array) -> Array:
    """For each of `rows`, the row of its k-th nearest other point, counting from 1."""
    sweep = sweep_of(points)
    return _kth_neighbour(sweep, np.argsort(sweep.rows)[rows], k)
