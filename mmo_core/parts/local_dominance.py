"""Judge a solution against its neighbours alone, which is what lets a local Pareto set survive."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, nearest_rows, widest_axis
from mmo_core.parts.jit import kernel


@kernel
def _local_domination(x: Array, f: Array, axis: int, radius: float, precedence: Array) -> Array:
    """The points ascend along `axis`, so each meets only the few that follow it, and each pair is met once."""
    n, limit, end = x.shape[1], radius**2, 0
    near, better = np.full(n, int(limit > 0)), np.zeros(n, np.int64)
    squares, flags = np.empty(n), np.empty(n, np.int64)
    for i in range(n):
        while end < n and (end <= i or (x[axis, end] - x[axis, i]) ** 2 < limit):
            end += 1
        first, count = np.uint64(i + 1), np.uint64(end - i - 1)  # unsigned indices let the loops vectorise
        for j in range(count):
            squares[j], flags[j] = 0.0, 0
        for k in range(len(x)):
            own = x[k, i]
            for j in range(count):
                squares[j] += (x[k, first + j] - own) ** 2
        for m in range(len(f)):
            own = f[m, i]
            for j in range(count):
                flags[j] |= (own < f[m, first + j]) + 2 * (own > f[m, first + j])
        own_near, own_better, place = 0, 0, precedence[i]
        for j in range(count):
            close, tied = squares[j] < limit, flags[j] == 0
            near[first + j] += close
            better[first + j] += close & ((flags[j] == 1) | (tied & (place < precedence[first + j])))
            own_near += close
            own_better += close & ((flags[j] == 2) | (tied & (place > precedence[first + j])))
        near[i] += own_near
        better[i] += own_better
    share = np.empty(n)
    for i in range(n):
        share[i] = better[i] / max(near[i], 1)
    return share


def local_domination(X: Array, F: Array, radius: float, ties_count: bool = False) -> Array:
    """The share of the rows strictly within `radius` of each row, itself included, that dominate it.

    With `ties_count`, of two rows with equal objectives the earlier dominates the later.
    """
    axis, share = widest_axis(X), np.empty(len(X))
    rows = X[:, axis].argsort()
    x, f = columns_of(X.take(rows, axis=0)), columns_of(F.take(rows, axis=0))
    share[rows] = _local_domination(x, f, axis, float(radius), rows * ties_count)
    return share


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
