"""Judge a solution against its neighbours alone, which is what lets a local Pareto set survive."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, nearest_rows, squared_distances, widest_axis
from mmo_core.parts.jit import kernel
from mmo_core.parts.sorting import DOMINATES, EQUAL, IS_DOMINATED, dominance_flags

REACHES_PER_RANGE = 20  # the box of `box_density` reaches a twentieth of the range to each side, as in MOAGDE


@kernel
def _local_domination(x: Array, f: Array, axis: int, radius: float, precedence: Array) -> Array:
    """`x` and `f` hold one solution per column, in ascending order along `axis`.

    So each solution is compared only with a short window of those that follow it, and each pair is met once.
    Of two solutions with equal objectives, the one with the smaller `precedence` dominates.
    """
    n = x.shape[1]
    squared_radius = radius**2
    counts_itself = 1 if squared_radius > 0 else 0
    n_neighbours = np.full(n, counts_itself)
    n_dominators = np.zeros(n, np.int64)
    squares = np.empty(n)
    flags = np.empty(n, np.int64)
    end = 0
    for i in range(n):
        # The window holds the later solutions that are within the radius along the axis.
        while end < n and (end <= i or (x[axis, end] - x[axis, i]) ** 2 < squared_radius):
            end += 1
        first = np.uint64(i + 1)  # unsigned indices let the loops vectorise
        window_size = np.uint64(end - i - 1)

        # Measure the distance and the dominance between solution i and each one in the window.
        for j in range(window_size):
            squares[j] = 0.0
            flags[j] = EQUAL
        for d in range(len(x)):
            own = x[d, i]
            for j in range(window_size):
                squares[j] += (x[d, first + j] - own) ** 2
        for m in range(len(f)):
            own = f[m, i]
            for j in range(window_size):
                other = f[m, first + j]
                better_bit = DOMINATES if own < other else 0
                worse_bit = IS_DOMINATED if own > other else 0
                flags[j] |= better_bit | worse_bit

        # Count each close pair for both of its members.
        own_neighbours = 0
        own_dominators = 0
        own_precedence = precedence[i]
        for j in range(window_size):
            is_close = squares[j] < squared_radius
            is_tied = flags[j] == EQUAL
            other_precedence = precedence[first + j]
            wins = (flags[j] == DOMINATES) | (is_tied & (own_precedence < other_precedence))
            loses = (flags[j] == IS_DOMINATED) | (is_tied & (own_precedence > other_precedence))
            if is_close:
                n_neighbours[first + j] += 1
                own_neighbours += 1
                if wins:
                    n_dominators[first + j] += 1
                if loses:
                    own_dominators += 1
        n_neighbours[i] += own_neighbours
        n_dominators[i] += own_dominators

    share = np.empty(n)
    for i in range(n):
        share[i] = n_dominators[i] / max(n_neighbours[i], 1)
    return share


def local_domination(X: Array, F: Array, radius: float, ties_count: bool = False) -> Array:
    """For each solution, the share of its neighbours that dominate it. The locally best have 0.

    Parameters
    ----------
    X : ndarray of shape (n, D)
        The variables.
    F : ndarray of shape (n, M)
        The objectives.
    radius : float
        The neighbours of a solution are those strictly within this distance in `X`, itself included.
    ties_count : bool, default False
        If True, of two rows with equal objectives the earlier dominates the later.

    Returns
    -------
    ndarray of shape (n,)
        The shares, at least 0 and below 1.
    """
    axis = widest_axis(X)
    rows = X[:, axis].argsort()
    x = columns_of(X.take(rows, axis=0))
    f = columns_of(F.take(rows, axis=0))
    precedence = rows if ties_count else np.zeros(len(rows), rows.dtype)
    share = np.empty(len(X))
    share[rows] = _local_domination(x, f, axis, float(radius), precedence)
    return share


@kernel
def _local_raw_fitness(x: Array, f: Array, squared_radius: float) -> Array:
    n = x.shape[1]
    fitness = np.zeros(n, np.int64)
    squares = np.empty(n)
    flags = np.empty(n, np.int64)
    is_beaten = np.empty(n, np.int64)
    for i in range(n):
        squared_distances(x, x[:, i], squares)
        dominance_flags(f, f[:, i], flags)
        strength = 0
        for j in range(n):
            is_beaten[j] = (flags[j] == DOMINATES) & (squares[j] < squared_radius)
            strength += is_beaten[j]
        if strength > 0:
            for j in range(n):
                fitness[j] += strength if is_beaten[j] else 0
    return fitness


def local_raw_fitness(X: Array, F: Array, radius: float) -> Array:
    """SPEA2's raw fitness of each row, where a row can dominate only those strictly within `radius` of it in `X`.

    A row's strength is the number of rows that it dominates. Its raw fitness is the summed strength of the rows
    that dominate it, so the locally best have 0.
    """
    return _local_raw_fitness(columns_of(X), columns_of(F), float(radius) ** 2)


def far_from(X: Array, others: Array, radius: float) -> Array:
    """A mask of the rows of `X` that have no row of `others` strictly within `radius`."""
    distance, _ = nearest_rows(X, others)
    return distance >= radius


@kernel
def _box_counts(columns: Array, reach: Array) -> Array:
    """For each point, how many points differ from it by less than `reach[d]` in every coordinate d."""
    n = columns.shape[1]
    counts = np.empty(n, np.int64)
    is_inside = np.empty(n, np.int64)
    for i in range(n):
        for j in range(n):
            is_inside[j] = 1
        for d in range(len(columns)):
            centre = columns[d, i]
            limit = reach[d]
            for j in range(n):
                is_inside[j] &= abs(columns[d, j] - centre) < limit
        counts[i] = is_inside.sum()
    return counts


def box_density(points: Array) -> Array:
    """For each of the (n, D) points, how many points lie in a small box around it, itself included.

    The box reaches 1/20 of each column's range to either side. Constant columns are ignored.
    """
    # Dividing before subtracting keeps a huge range from overflowing.
    reach = points.max(axis=0) / REACHES_PER_RANGE - points.min(axis=0) / REACHES_PER_RANGE
    varies = reach > 0
    return _box_counts(columns_of(points[:, varies]), reach[varies])
