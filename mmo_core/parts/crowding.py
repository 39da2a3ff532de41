"""Crowding distances: how much room a solution has between its neighbours in each coordinate.

They are computed within groups (fronts, or clusters), and larger always means less crowded.
"""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel
from mmo_core.parts.ordering import stable_order
from mmo_core.parts.sorting import best_first, pareto_rank, rank_at_most


class Ends(NamedTuple):
    """What one coordinate adds to a crowding distance where (next - previous) / range is undefined.

    Attributes
    ----------
    doubled : bool
        Whether the two outermost members get twice the gap to their one neighbour. If the coordinate is constant,
        they get `first` and `last` all the same.
    first : float
        What the member with the least value gets otherwise.
    last : float
        What the member with the greatest value gets otherwise.
    flat : float
        What the members between them get if the coordinate is constant.
    """

    doubled: bool
    first: float
    last: float
    flat: float


# NSGA-II.
INFINITE = Ends(doubled=False, first=np.inf, last=np.inf, flat=0.0)
# DN-NSGA-II.
INFINITE_IF_FLAT = Ends(doubled=False, first=np.inf, last=np.inf, flat=np.inf)
# Omni-optimizer, in decision space.
DOUBLED = Ends(doubled=True, first=1.0, last=1.0, flat=1.0)
# The special crowding distance (SCD), in decision space. On a constant coordinate, its authors' code divides 0 by 0.
DOUBLED_OR_UNDEFINED = Ends(doubled=True, first=np.nan, last=np.nan, flat=1.0)
# Omni-optimizer and SCD, in objective space.
ONE_AND_ZERO = Ends(doubled=False, first=1.0, last=0.0, flat=1.0)


@kernel
def gaps_of(points: Array, members: Array, ends: Ends) -> Array:
    """The crowding distances within one group: the sum over coordinates of (next - previous) / range.

    `members` lists the group's rows of `points`. The result has one value for each, in the same order.
    """
    n = len(members)
    total = np.zeros(n)
    if n == 1:
        per_coordinate = 1.0 if ends.doubled else ends.first
        total[0] = points.shape[1] * per_coordinate
        return total

    values = np.empty(n)
    for d in range(points.shape[1]):
        for i in range(n):
            values[i] = points[members[i], d] / 4  # exact, and then not even a doubled difference overflows
        order = stable_order(values)
        first = order[0]
        last = order[-1]
        span = values[last] - values[first]

        for i in range(1, n - 1):
            gap = values[order[i + 1]] - values[order[i - 1]]
            total[order[i]] += gap / span if span else ends.flat

        if ends.doubled and span > 0:
            total[first] += 2 * (values[order[1]] - values[first]) / span
            total[last] += 2 * (values[last] - values[order[-2]]) / span
        else:
            total[first] += ends.first
            total[last] += ends.last
    return total


@kernel
def _gaps_by_group(points: Array, labels: Array, order: Array, ends: Ends) -> Array:
    """`gaps_of` for each group of rows that share a label. `order` sorts the labels."""
    total = np.empty(len(points))
    start = 0
    for end in range(1, len(order) + 1):
        group_ends = end == len(order) or labels[order[end]] != labels[order[start]]
        if group_ends:
            gaps = gaps_of(points, order[start:end], ends)
            for i in range(start, end):
                total[order[i]] = gaps[i - start]
            start = end
    return total


def crowding_distance(points: Array, labels: Array | None = None, ends: Ends = INFINITE) -> Array:
    """NSGA-II's crowding distance of each row.

    In each column, a row gets the gap between its two neighbours, divided by the column's range. These are summed.
    Rows that tie in a column are taken in row order.

    Parameters
    ----------
    points : ndarray of shape (n, n_columns)
        One solution per row, in objective space or in decision space.
    labels : ndarray of shape (n,), optional
        The group of each row, such as its front. Each group is measured alone. By default all rows are one group.
    ends : mmo_core.parts.crowding.Ends, optional
        What the outermost rows of a column get. The default is infinity, as in NSGA-II. With
        `mmo_core.parts.crowding.DOUBLED` they get twice the gap to their one neighbour.

    Returns
    -------
    ndarray of shape (n,)
        The crowding distances. Larger means less crowded.

    Examples
    --------
    >>> from mmo_core import parts
    >>> parts.crowding_distance([[0, 10], [1, 6], [3, 5], [10, 0]]).round(2).tolist()
    [inf, 0.8, 1.5, inf]
    """
    if labels is None:
        labels = np.zeros(len(points), np.int64)
    order = np.argsort(labels, kind="stable")
    return _gaps_by_group(np.ascontiguousarray(points), labels, order, ends)


@kernel
def better_or_worse_space(decision_room: Array, objective_room: Array, front: Array) -> Array:
    """Combine each row's crowding distances in the two spaces into one, as the SCD does. All arrays have shape (n,).

    A row above its front's mean in either space gets the larger of its two distances, and any other row the smaller.
    A row whose `decision_room` is NaN gets its `objective_room`. The mean of its front is then NaN too, so that no row
    of that front counts as above the mean in decision space. The numbers in `front` must lie between 0 and n.
    """
    n = len(front)
    decision_sum, objective_sum, front_size = np.zeros((3, n + 1))
    for i in range(n):
        decision_sum[front[i]] += decision_room[i]
        objective_sum[front[i]] += objective_room[i]
        front_size[front[i]] += 1

    room = objective_room.copy()
    for i in range(n):
        if np.isnan(decision_room[i]):
            continue
        decision_mean = decision_sum[front[i]] / front_size[front[i]]
        objective_mean = objective_sum[front[i]] / front_size[front[i]]
        if decision_room[i] > decision_mean or objective_room[i] > objective_mean:
            room[i] = max(decision_room[i], objective_room[i])
        else:
            room[i] = min(decision_room[i], objective_room[i])
    return room


def special_crowding_distance(
    X: Array, F: Array, rank: Array | None = None, ends: Ends = DOUBLED_OR_UNDEFINED
) -> Array:
    """The special crowding distance (SCD) of Yue, Qu and Liang (2018), which rewards room in either space.

    Each solution has a crowding distance in decision space and one in objective space, both averaged over the
    columns. If either is above the mean of its front, the solution gets the larger of the two. Otherwise it gets the
    smaller.

    Parameters
    ----------
    X : ndarray of shape (n, n_var)
        The solutions.
    F : ndarray of shape (n, n_obj)
        Their objectives.
    rank : ndarray of shape (n,), optional
        The front of each solution, as from `pareto_rank`. Each front is measured alone. By default all solutions are
        one front.
    ends : mmo_core.parts.crowding.Ends, optional
        What the outermost solutions get in decision space. The default follows the authors' code. With
        `mmo_core.parts.crowding.DOUBLED`, the result is the crowding value of the CEC competition's Omni-optimizer.
        The two differ only where a variable is constant within a front.

    Returns
    -------
    ndarray of shape (n,)
        The SCD of each solution. Larger means less crowded.

    Examples
    --------
    >>> from mmo_core import parts
    >>> X = [[0], [1], [2], [10]]
    >>> F = [[0, 10], [1, 6], [3, 5], [10, 0]]
    >>> parts.special_crowding_distance(X, F).round(2).tolist()
    [0.2, 0.2, 0.9, 1.6]
    """
    if rank is None:
        rank = np.zeros(len(X), np.int64)
    decision_room = crowding_distance(X, rank, ends) / X.shape[1]
    objective_room = crowding_distance(F, rank, ONE_AND_ZERO) / F.shape[1]
    return better_or_worse_space(decision_room, objective_room, rank)


def scd_cut(X: Array, F: Array, n: int) -> Array:
    """The row numbers of the best `n` solutions, by front and then by descending SCD.

    This is one cut: the SCD is not computed again after a removal.
    """
    rank = pareto_rank(F)
    rows = np.flatnonzero(rank_at_most(rank, n))
    room = special_crowding_distance(X[rows], F[rows], rank[rows])
    order = best_first(rank[rows], room)
    return rows[order[:n]]
