"""Distances in wide neighbourhoods: sums over many nearest rows, all pairs within a radius, and the overall mean."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, squared_distances
from mmo_core.parts.jit import kernel
from mmo_core.parts.neighbours import Sweep, sweep_of

BLOCK = 2**15  # about how many distances `nearest_sums` holds at once, which bounds its memory
PAIRS_PER_ROW = 32  # the first guess of `close_pairs`; if there are more, it has to search twice


def within_one(points: Array) -> Array:
    """The points, scaled into [-1, 1] by a power of two. Ratios of distances stay exact, and no square overflows."""
    _, exponent = np.frexp(np.abs(points).max())
    return np.ldexp(points, -exponent)


@kernel
def _squares_from(columns: Array, rows: Array) -> Array:
    """The squared distances from each of `rows` to all n points, as a (len(rows), n) array."""
    squares = np.empty((len(rows), columns.shape[1]))
    for i in range(len(rows)):
        squared_distances(columns, columns[:, rows[i]], squares[i])
    return squares


def nearest_sums(points: Array, k: int, rows: Array | None = None) -> Array:
    """For each of the (n, D) points, the sum of the distances to its `k` nearest others; to all, if there are fewer.

    If `rows` is given, only those rows are measured. This is meant for a large `k`. For a small one, the sweep of
    `nearest_neighbours` is faster.
    """
    columns = columns_of(points)
    k = min(k, len(points) - 1)
    if rows is None:
        rows = np.arange(len(points))

    sums = np.empty(len(rows))
    rows_per_block = 1 + BLOCK // len(points)
    for start in range(0, len(rows), rows_per_block):
        block = slice(start, start + rows_per_block)
        squares = _squares_from(columns, rows[block])
        squares.partition(k, axis=1)
        nearest = np.sort(squares[:, : k + 1], axis=1)  # one more than k, since a row's distance to itself is there
        sums[block] = np.sqrt(nearest).sum(axis=1)
    return sums


@kernel
def _close_pairs(sweep: Sweep, radius: float, pairs: Array, distance: Array) -> int:
    """Fill `pairs` and `distance` until they are full. Returns the number of all close pairs, which may be larger."""
    points = sweep.points
    axis = sweep.axis
    rows = sweep.rows
    count = 0
    for i in range(len(points)):
        for j in range(i + 1, len(points)):
            if points[j, axis] - points[i, axis] >= radius:
                break  # the points ascend along this axis, so all later ones are too far as well
            square = 0.0
            for d in range(points.shape[1]):
                square += (points[i, d] - points[j, d]) ** 2
            if square < radius * radius:
                if count < len(distance):
                    pairs[count, 0] = rows[i]
                    pairs[count, 1] = rows[j]
                    distance[count] = np.sqrt(square)
                count += 1
    return count


def close_pairs(points: Array, radius: float) -> tuple[Array, Array]:
    """The pairs of rows strictly within `radius` of each other, as a (p, 2) array, and their p distances.

    Each pair is listed once.
    """
    sweep = sweep_of(points)
    capacity = PAIRS_PER_ROW * len(points)
    while True:
        pairs = np.empty((capacity, 2), np.int64)
        distance = np.empty(capacity)
        count = _close_pairs(sweep, float(radius), pairs, distance)
        if count <= capacity:
            return pairs[:count], distance[:count]
        capacity = count


@kernel
def _distance_sums(columns: Array) -> Array:
    """For each point, the sum of its distances to all later points."""
    n = columns.shape[1]
    total = np.zeros(n)
    squares = np.empty(n)
    for i in range(n):
        squared_distances(columns, columns[:, i], squares[:i])
        for j in range(i):
            total[j] += np.sqrt(squares[j])
    return total


def mean_distance(points: Array) -> float:
    """The mean of all n x n distances between the (n, D) points, including the n zeros from each point to itself."""
    sum_over_pairs = _distance_sums(columns_of(points)).sum()
    return float(2 * sum_over_pairs / len(points) ** 2)
