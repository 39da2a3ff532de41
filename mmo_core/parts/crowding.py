"""Crowding distances: how much room a solution has between its neighbours in each coordinate.

They are computed within groups (fronts, or clusters), and larger always means less crowded.
"""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel
from mmo_core.parts.sorting import best_first, pareto_rank, rank_at_most, stable_order


class Ends(NamedTuple):
    """What a coordinate gives to members that lack a neighbour on one side."""

    doubled: bool  # twice the one-sided gap, unless the coordinate is constant
    first: float
    last: float
    flat: float  # for interior members of a constant coordinate


INFINITE = Ends(False, np.inf, np.inf, 0.0)  # NSGA-II
INFINITE_IF_FLAT = Ends(False, np.inf, np.inf, np.inf)  # DN-NSGA-II
DOUBLED = Ends(True, 1.0, 1.0, 1.0)  # Omni-optimizer, variables
DOUBLED_OR_UNDEFINED = Ends(True, np.nan, np.nan, 1.0)  # SCD, variables: the released code divides 0 by 0
ONE_AND_ZERO = Ends(False, 1.0, 0.0, 1.0)  # Omni-optimizer and SCD, objectives


@kernel
def gaps_of(points: Array, members: Array, ends: Ends) -> Array:
    """For the rows `members`, the sum over coordinates of (next - previous) / range."""
    n = len(members)
    total, z = np.zeros(n), np.empty(n)
    if n == 1:
        total[0] = points.shape[1] * (1.0 if ends.doubled else ends.first)
        return total
    for k in range(points.shape[1]):
        for i in range(n):
            z[i] = points[members[i], k] / 4  # quartered exactly, so that no difference overflows
        order = stable_order(z)
        span = z[order[-1]] - z[order[0]]
        for i in range(1, n - 1):
            total[order[i]] += (z[order[i + 1]] - z[order[i - 1]]) / span if span else ends.flat
        doubled = ends.doubled and span > 0
        total[order[0]] += 2 * (z[order[1]] - z[order[0]]) / span if doubled else ends.first
        total[order[-1]] += 2 * (z[order[-1]] - z[order[-2]]) / span if doubled else ends.last
    return total


@kernel
def _gaps(points: Array, labels: Array, order: Array, ends: Ends) -> Array:
    total, start = np.empty(len(points)), 0
    for end in range(1, len(order) + 1):
        if end == len(order) or labels[order[end]] != labels[order[start]]:
            values = gaps_of(points, order[start:end], ends)
            for i in range(start, end):
                total[order[i]] = values[i - start]
            start = end
    return total


def crowding_distance(points: Array, labels: Array | None = None, ends: Ends = INFINITE) -> Array:
    """NSGA-II's crowding distance of each row, among the rows with the same label (by default, all).

    >>> crowding_distance(np.array([[0.0, 10], [1, 6], [3, 5], [10, 0]])).round(2).tolist()
    [inf, 0.8, 1.5, inf]
    """
    labels = np.zeros(len(points), np.int64) if labels is None else labels
    return _gaps(np.ascontiguousarray(points), labels, np.argsort(labels, kind="stable"), ends)


@kernel
def better_or_worse_space(a: Array, b: Array, front: Array) -> Array:
    """max(a, b) for a row above its front's mean in either, min(a, b) for the others.

    An undefined a yields b, and makes the test on a fail for its whole front.
    """
    sums = np.zeros((len(a) + 1, 3))
    for i in range(len(a)):
        sums[front[i], 0] += a[i]
        sums[front[i], 1] += b[i]
        sums[front[i], 2] += 1
    value = b.copy()
    for i in range(len(a)):
        if not np.isnan(a[i]):
            total_a, total_b, n = sums[front[i], 0], sums[front[i], 1], sums[front[i], 2]
            value[i] = max(a[i], b[i]) if a[i] > total_a / n or b[i] > total_b / n else min(a[i], b[i])
    return value


def special_crowding_distance(
    X: Array, F: Array, rank: Array | None = None, ends: Ends = DOUBLED_OR_UNDEFINED
) -> Array:
    """The SCD of Yue, Qu and Liang (2018) within each front: room in either space is rewarded.

    With `ends=DOUBLED` this is the crowding value of the competition's Omni-optimizer.
    """
    rank = np.zeros(len(X), np.int64) if rank is None else rank
    a = crowding_distance(X, rank, ends) / X.shape[1]
    return better_or_worse_space(a, crowding_distance(F, rank, ONE_AND_ZERO) / F.shape[1], rank)


def scd_cut(X: Array, F: Array, n: int) -> Array:
    """The first `n` row numbers by front, then descending SCD. Nothing is recomputed after a removal."""
    rank = pareto_rank(F)
    rows = np.flatnonzero(rank_at_most(rank, n))
    return rows[best_first(rank[rows], special_crowding_distance(X[rows], F[rows], rank[rows]))[:n]]
