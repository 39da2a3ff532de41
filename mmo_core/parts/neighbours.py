"""Nearest neighbours by a sweep along the widest coordinate, which also survives removals.

A k-d tree would have to be rebuilt after each removal, and at these sizes costs more than the sweep.
"""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import greater, lesser, widest_axis
from mmo_core.parts.jit import kernel

BATCH = 64  # points that sweep outwards together


class Sweep(NamedTuple):
    """Points sorted along one axis, as a doubly linked list. -1 and n are its ends."""

    points: Array
    axis: int
    rows: Array  # the input row at each position
    before: Array
    after: Array


def sweep_of(points: Array) -> Sweep:
    axis = widest_axis(points)
    rows = np.argsort(points[:, axis], kind="stable")
    return Sweep(points.take(rows, axis=0), axis, rows, np.arange(-1, len(rows) - 1), np.arange(1, len(rows) + 1))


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
def _nearest_squares(points: Array, rows: Array, axis: int, k: int) -> Array:
    n, n_var = points.shape
    columns = np.full((n_var, 3 * n), np.inf)  # with nothing in reach beyond either end
    for i in range(n):
        for d in range(n_var):
            columns[d, n + i] = points[rows[i], d]
    result, least, squares = np.empty((n, k)), np.empty((k, BATCH)), np.empty(BATCH)
    for start in range(0, n, BATCH):
        own, count = np.uint64(n + start), np.uint64(min(BATCH, n - start))  # unsigned indices let the loops vectorise
        least[:] = np.inf
        settled = 0
        for step in range(2, 2 * n):  # one to the left, one to the right, two to the left, ...
            other, in_reach, nearer = np.uint64(n + start + (step // 2 if step % 2 else -(step // 2))), 0, 0
            for j in range(count):
                squares[j] = 0.0
                in_reach += (columns[axis, own + j] - columns[axis, other + j]) ** 2 < least[k - 1, j]
            settled = 0 if in_reach else settled + 1
            if settled == 2:
                break
            for d in range(n_var if in_reach else 0):
                for j in range(count):
                    squares[j] += (columns[d, own + j] - columns[d, other + j]) ** 2
            for j in range(count):
                nearer += squares[j] < least[k - 1, j]
            for place in range(min(k, step - 1) if in_reach and nearer else 0):  # insert, without a branch
                for j in range(count):
                    a, b = least[place, j], squares[j]
                    least[place, j], squares[j] = lesser(a, b), greater(a, b)
        for i in range(start, min(start + BATCH, n)):
            for place in range(k):
                result[rows[i], place] = least[place, i - start]
    return result


def nearest_distances(points: Array, k: int) -> Array:
    """The distances of `nearest_neighbours` alone, several times faster."""
    axis, points = widest_axis(points), np.ascontiguousarray(points, dtype=float)
    squares = _nearest_squares(points, points[:, axis].argsort(), axis, max(1, min(k, len(points) - 1)))
    return np.sqrt(squares[:, : len(points) - 1])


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
