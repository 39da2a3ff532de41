"""Judge a solution against its neighbours alone, which is what lets a local Pareto set survive."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, nearest_rows, squared_distances
from mmo_core.parts.jit import kernel
from mmo_core.parts.sorting import dominance_flags


@kernel
def _local_domination(x: Array, f: Array, radius: float, ties_count: bool) -> Array:
    n = x.shape[1]
    share, row, flags = np.zeros(n), np.empty(n), np.empty(n, np.int64)
    limit = radius**2
    for i in range(n):
        squared_distances(x, x[:, i], row)
        dominance_flags(f, f[:, i], flags)
        earlier = i if ties_count else 0
        near = better = 0
        for j in range(n):
            near += row[j] < limit
            better += (row[j] < limit) & ((flags[j] == 2) | ((flags[j] == 0) & (j < earlier)))
        share[i] = better / near if near else 0.0
    return share


def local_domination(X: Array, F: Array, radius: float, ties_count: bool = False) -> Array:
    """The share of the rows strictly within `radius` of each row, itself included, that dominate it.

    With `ties_count`, of two rows with equal objectives the earlier dominates the later.
    """
    return _local_domination(columns_of(X), columns_of(F), float(radius), ties_count)


def far_from(X: Array, others: Array, radius: float) -> Array:
    """A mask of the rows of `X` with no row of `others` strictly within `radius`."""
    return nearest_rows(X, others)[0] >= radius


@kernel
def _box_counts(columns: Array, reach: Array) -> Array:
    n = columns.shape[1]
    counts, inside = np.empty(n, np.int64), np.empty(n, np.int64)
    for i in range(n):
        for j in range(n):
            inside[j] = 1
        for k in range(len(columns)):
            value, limit = columns[k, i], reach[k]
            for j in range(n):
                inside[j] &= abs(columns[k, j] - value) < limit
        counts[i] = inside.sum()
    return counts


def box_density(points: Array) -> Array:
    """How many rows, itself included, are within 1/20 of the range of each row in every varying column."""
    reach = points.max(axis=0) / 20 - points.min(axis=0) / 20
    return _box_counts(columns_of(points[:, reach > 0]), reach[reach > 0])
