"""Wide neighbourhoods: sums over many nearest rows, and all pairs within a radius."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, squared_distances
from mmo_core.parts.jit import kernel
from mmo_core.parts.neighbours import Sweep, sweep_of
from mmo_core.parts.sorting import dominance_flags

BLOCK = 1 << 15  # distances held at once


def within_one(points: Array) -> Array:
    """Scale by a power of two into [-1, 1]: ratios of distances stay exact, and no square overflows."""
    return np.ldexp(points, -np.frexp(np.abs(points).max())[1])


def over_mean(values: Array) -> Array:
    """Non-negative values as multiples of their mean; zeros stay zeros."""
    return values / (values.sum() / len(values) or 1.0)


@kernel
def _squares_from(columns: Array, rows: Array) -> Array:
    squares = np.empty((len(rows), columns.shape[1]))
    for i in range(len(rows)):
        squared_distances(columns, columns[:, rows[i]], squares[i])
    return squares


def nearest_sums(points: Array, k: int, rows: Array | None = None) -> Array:
    """For each row, or each of `rows`, the sum of the distances to its `k` nearest others (all, if there are fewer).

    For a large `k`, where the sweep of `nearest_neighbours` no longer pays.
    """
    columns, k = columns_of(points), min(k, len(points) - 1)
    rows = np.arange(len(points)) if rows is None else rows
    sums, step = np.empty(len(rows)), 1 + BLOCK // len(points)
    for start in range(0, len(rows), step):
        squares = _squares_from(columns, rows[start : start + step])
        squares.partition(k, axis=1)  # a row's own zero comes along
        sums[start : start + step] = np.sqrt(np.sort(squares[:, : k + 1], axis=1)).sum(axis=1)
    return sums


@kernel
def _close_pairs(sweep: Sweep, radius: float, pairs: Array, distance: Array) -> int:
    """Fill `pairs` and `distance` as far as they reach. Returns how many pairs there are."""
    points, axis, rows, count = sweep.points, sweep.axis, sweep.rows, 0
    for i in range(len(points)):
        for j in range(i + 1, len(points)):
            if points[j, axis] - points[i, axis] >= radius:
                break
            square = 0.0
            for d in range(points.shape[1]):
                square += (points[i, d] - points[j, d]) ** 2
            if square < radius * radius:
                if count < len(distance):
                    pairs[count, 0], pairs[count, 1], distance[count] = rows[i], rows[j], np.sqrt(square)
                count += 1
    return count


def close_pairs(points: Array, radius: float) -> tuple[Array, Array]:
    """Each pair of rows strictly within `radius` of each other, once, as a (p, 2) array; and their distances."""
    sweep, room = sweep_of(points), 32 * len(points)
    while True:
        pairs, distance = np.empty((room, 2), np.int64), np.empty(room)
        count = _close_pairs(sweep, float(radius), pairs, distance)
        if count <= room:
            return pairs[:count], distance[:count]
        room = count


@kernel
def _distance_sums(columns: Array) -> Array:
    n = columns.shape[1]
    total, row = np.zeros(n), np.empty(n)
    for i in range(n):
        squared_distances(columns, columns[:, i], row[:i])
        for j in range(i):
            total[j] += np.sqrt(row[j])
    return total


def mean_distance(points: Array) -> float:
    """The mean of all n x n distances, the n zeros included."""
    return float(2 * _distance_sums(columns_of(points)).sum() / len(points) ** 2)


@kernel
def _local_raw_fitness(x: Array, f: Array, limit: float) -> Array:
    n = x.shape[1]
    fitness, row, flags = np.zeros(n, np.int64), np.empty(n), np.empty(n, np.int64)
    for i in range(n):
        squared_distances(x, x[:, i], row)
        dominance_flags(f, f[:, i], flags)
        strength = 0
        for j in range(n):
            flags[j] = (flags[j] == 1) & (row[j] < limit)
            strength += flags[j]
        if strength:
            for j in range(n):
                fitness[j] += strength if flags[j] else 0
    return fitness


def local_raw_fitness(X: Array, F: Array, radius: float) -> Array:
    """SPEA2's raw fitness, where a row can dominate only those strictly within `radius` of it."""
    return _local_raw_fitness(columns_of(X), columns_of(F), float(radius) ** 2)
