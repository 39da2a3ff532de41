"""Distances between all rows, one row at a time, so that no N x N x D array is ever built."""

import numpy as np

from mmo_core.arrays import Array, in_unit_box
from mmo_core.parts.jit import kernel


@kernel
def _extremes(points: Array) -> tuple[Array, Array]:
    low, high = np.empty(points.shape[1]), np.empty(points.shape[1])
    for k in range(points.shape[1]):
        least, most = np.inf, -np.inf
        for i in range(len(points)):
            least, most = min(least, points[i, k]), max(most, points[i, k])
        low[k], high[k] = least, most
    return low, high


def extremes(points: Array) -> tuple[Array, Array]:
    """Each column's least and greatest value. NumPy is ten times slower down a few long columns."""
    return _extremes(np.ascontiguousarray(points, dtype=float))


def ranges(points: Array) -> Array:
    low, high = extremes(points)
    return high - low


def to_unit_box(points: Array) -> Array:
    """Scale each column to [0, 1] by its own extremes. A constant column becomes 0."""
    return in_unit_box(points, *extremes(points))


def mean_range(X: Array) -> float:
    """The geometric mean of the columns' ranges; 0 if any is constant."""
    return float((ranges(X) ** (1 / X.shape[1])).prod())


def widest_axis(points: Array) -> int:
    low, high = extremes(points)
    return int((high / 2 - low / 2).argmax())


def columns_of(points: Array) -> Array:
    """One contiguous array per coordinate: the layout in which distance loops vectorise."""
    return np.array(points.T, dtype=float, order="C")


@kernel
def lesser(a: float, b: float) -> float:
    """min, for `x[j] = lesser(x[j], y)`. With min itself LLVM stores through a mask, at half the speed or less."""
    return (b if b < a else a) + 0.0


@kernel
def greater(a: float, b: float) -> float:
    return (b if b > a else a) + 0.0


@kernel
def squared_distances(columns: Array, point: Array, out: Array) -> None:
    """Write the squared distance from `point` to each solution into `out`."""
    for j in range(len(out)):
        out[j] = 0.0
    for k in range(len(columns)):
        value = point[k]
        for j in range(len(out)):
            out[j] += (columns[k, j] - value) ** 2


@kernel
def inverse_distances(columns: Array, i: int, alive: Array, out: Array) -> None:
    """Write 1 / distance from solution i to each other living one into `out`, and 0 elsewhere."""
    squared_distances(columns, columns[:, i], out)
    for j in range(len(out)):
        out[j] = 1 / np.sqrt(out[j]) if alive[j] else 0.0
    out[i] = 0.0


@kernel
def inverse_distance_sums(columns: Array, alive: Array) -> Array:
    total, row = np.zeros(len(alive)), np.empty(len(alive))
    for i in range(len(alive)):
        if alive[i]:
            inverse_distances(columns, i, alive, row)
            for j in range(len(alive)):
                total[j] += row[j]
    return total


def harmonic_distance(X: Array) -> Array:
    """The harmonic mean of each row's distances to the others, in the set's own unit box.

    Large means isolated; a duplicate gets 0 and a lone row 1.

    >>> harmonic_distance(np.array([[0.0], [1], [3]])).round(3).tolist()
    [0.5, 0.444, 0.8]
    """
    if len(X) == 1:
        return np.ones(1)
    return (len(X) - 1) / inverse_distance_sums(columns_of(to_unit_box(X)), np.ones(len(X), dtype=bool))


@kernel
def _nearest_rows(queries: Array, columns: Array) -> tuple[Array, Array]:
    distance, index = np.empty(len(queries)), np.empty(len(queries), np.int64)
    row = np.empty(columns.shape[1])
    for i in range(len(queries)):
        squared_distances(columns, queries[i], row)
        index[i] = first_minimum(row)
        distance[i] = np.sqrt(row[index[i]])
    return distance, index


def nearest_rows(queries: Array, points: Array) -> tuple[Array, Array]:
    """For each query, the distance to the nearest of `points` and its row; the first on a tie."""
    return _nearest_rows(np.ascontiguousarray(queries), columns_of(points))


@kernel
def first_minimum(values: Array) -> int:
    """argmin of non-negative floats. Their bits order as integers do, and an integer minimum vectorises."""
    bits = values.view(np.int64)
    least = bits[0]
    for j in range(len(bits)):
        least = min(least, bits[j])
    j = 0
    while bits[j] != least:
        j += 1
    return j
