"""Shrink a set by removing its most crowded member, one at a time. Each function returns a mask of the survivors."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import (
    Neighbour,
    columns_of,
    first_minimum,
    inverse_distance_sums,
    inverse_distances,
    squared_distance,
    two_nearest,
)
from mmo_core.parts.jit import inlined_kernel, kernel
from mmo_core.parts.neighbours import Sweep, find_nearest, sweep_of

TIE_SEARCH_START = 2  # most ties in the nearest distance are settled by the second nearest
TIE_SEARCH_GROWTH = 4  # if not, so many times more neighbours are compared, again and again
MAX_CANCELLATION = 1e3  # a running sum that shrinks by this factor has lost three digits, and is computed afresh


@kernel
def _has_closer_neighbours(sweep: Sweep, i: int, j: int) -> bool:
    """Whether the sorted distances from position i come lexicographically before those from position j."""
    same_place = True
    for d in range(sweep.points.shape[1]):
        same_place &= sweep.points[i, d] == sweep.points[j, d]
    if same_place:
        return False

    k = TIE_SEARCH_START
    while True:
        squares_i = np.empty(k)
        squares_j = np.empty(k)
        found = np.empty(k, np.int64)
        count = find_nearest(sweep, i, squares_i, found)
        find_nearest(sweep, j, squares_j, found)
        for place in range(count):
            if squares_i[place] != squares_j[place]:
                return squares_i[place] < squares_j[place]
        if count < k:  # all their distances are equal
            return False
        k *= TIE_SEARCH_GROWTH


@inlined_kernel
def _search_outwards(sweep: Sweep, i: int, k: int) -> tuple[Neighbour, Neighbour]:
    """A faster `find_nearest` for a `k` of 1 or 2: the nearest and the second nearest neighbour of position i.

    Their `row` is a position in the sweep, or n if there is no such neighbour. If `k` is 1, ignore the second.
    """
    points, axis, _, before, after = sweep
    n = len(points)
    nearest = Neighbour(n, np.inf)
    second = Neighbour(n, np.inf)
    left = before[i]
    right = after[i]
    while left >= 0 or right < n:
        for j in (left, right):
            if 0 <= j < n:
                square = squared_distance(points, np.uint64(i), np.uint64(j))  # unsigned indices are faster
                nearest, second = two_nearest(nearest, second, Neighbour(j, square))

        # A side is finished once the gap along the axis alone is too large.
        limit = second.square if k == 2 else nearest.square
        go_left = left >= 0 and (points[i, axis] - points[left, axis]) ** 2 < limit
        left = before[left] if go_left else -1
        go_right = right < n and (points[i, axis] - points[right, axis]) ** 2 < limit
        right = after[right] if go_right else n
    return nearest, second


@kernel
def _thin_by_nearest(sweep: Sweep, position: Array, n_keep: int, k: int, break_ties: bool) -> Array:
    """Remove the row with the least room until `n_keep` remain. Room is the sum of the `k` nearest distances.

    `k` is 1 or 2, and `position` gives each row's position in the sweep. On a tie the first row goes, unless
    `break_ties` lets the further distances decide.
    """
    n = len(position)
    alive = np.ones(n, np.bool_)  # by row
    room = np.zeros(n)  # by row
    # By position: the neighbours that a point's room depends on, with n for none. Only a point that has just lost one
    # of them is measured again. At first they all equal `removed`, so that every point is measured.
    removed = -1
    nearest_of = np.full(n, removed)
    second_of = np.full(n, removed)

    for n_alive in range(n, n_keep, -1):
        for i in range(n):
            if nearest_of[i] != removed and second_of[i] != removed:
                continue
            nearest, second = _search_outwards(sweep, i, k)
            nearest_of[i] = nearest.row
            second_of[i] = second.row if k == 2 else n
            distance_sum = np.sqrt(nearest.square)
            if k == 2 and n_alive > 2:
                distance_sum += np.sqrt(second.square)
            room[sweep.rows[i]] = distance_sum

        worst = first_minimum(room)
        if break_ties:
            least_room = room[worst]
            for row in range(worst + 1, n):
                if room[row] == least_room and _has_closer_neighbours(sweep, position[row], position[worst]):
                    worst = row

        alive[worst] = False
        room[worst] = np.nan  # `first_minimum` puts it after every number, even infinity
        removed = position[worst]
        nearest_of[removed] = n
        second_of[removed] = n

        # Take it out of the linked list.
        left = sweep.before[removed]
        right = sweep.after[removed]
        if left >= 0:
            sweep.after[left] = right
        if right < n:
            sweep.before[right] = left
    return alive


def thin_by_spacing(points: Array, n: int) -> Array:
    """Thin a set to `n` evenly spaced points.

    The point with the smallest sum of its two nearest distances is removed, the first on a tie. The distances are then
    brought up to date, and this repeats until `n` points remain.

    Parameters
    ----------
    points : ndarray of shape (n_points, n_columns)
        One point per row. The distances are Euclidean, and the columns are not scaled.
    n : int
        How many points to keep. If there are no more than that, all are kept.

    Returns
    -------
    ndarray of bool, shape (n_points,)
        True for each point that is kept.

    Examples
    --------
    >>> from mmo_core import parts
    >>> parts.thin_by_spacing([[0], [1], [2], [5], [10]], 3).tolist()
    [True, False, False, True, True]
    """
    sweep = sweep_of(points)
    position = np.argsort(sweep.rows)
    return _thin_by_nearest(sweep, position, n, k=2, break_ties=False)


def thin_by_nearest(points: Array, n: int) -> Array:
    """SPEA2's truncation: a mask of the `n` rows that remain after removing, one by one, the row nearest to another.

    A tie is decided by the second nearest distance, then by the third, and so on.
    """
    sweep = sweep_of(points)
    position = np.argsort(sweep.rows)
    return _thin_by_nearest(sweep, position, n, k=1, break_ties=True)


@kernel
def _rescale(columns: Array, alive: Array, scaled: Array, box: Array) -> bool:
    """Bring `box` and `scaled` up to date, and return whether they changed.

    `box` (D, 2) holds the least and greatest value of each coordinate among the points that are alive. `scaled` holds
    `columns` with that box mapped to the unit box.
    """
    changed = False
    for d in range(len(columns)):
        low = np.inf
        high = -np.inf
        for j in range(len(alive)):
            if alive[j]:
                low = min(low, columns[d, j])
                high = max(high, columns[d, j])
        if low != box[d, 0] or high != box[d, 1]:
            changed = True
            box[d, 0] = low
            box[d, 1] = high
            for j in range(len(alive)):
                scaled[d, j] = (columns[d, j] - low) / (high - low) if high > low else 0.0
    return changed


@kernel
def _is_on_edge(columns: Array, i: int, box: Array) -> bool:
    """Whether point i has the least or the greatest value of some coordinate."""
    on_edge = False
    for d in range(len(columns)):
        on_edge |= columns[d, i] == box[d, 0] or columns[d, i] == box[d, 1]
    return on_edge


@kernel
def _label_counts(labels: Array) -> Array:
    """How often each of the labels 0 to n - 1 occurs among the n `labels`."""
    counts = np.zeros(len(labels), np.int64)
    for label in labels:
        counts[label] += 1
    return counts


@kernel
def _thin_by_harmonic(columns: Array, group: Array, cell: Array, n_keep: int) -> Array:
    """The kernel of `thin_by_harmonic`. A cell is the part of a cluster that lies in one group."""
    n = len(group)
    alive = np.ones(n, np.bool_)
    group_size = _label_counts(group)
    cell_size = _label_counts(cell)
    scaled = np.empty_like(columns)
    box = np.full((len(columns), 2), np.nan)
    box_may_change = True
    crowding = np.empty(n)  # the sum of 1 / distance to the others: largest where the harmonic distance is smallest
    stale = np.zeros(n, np.bool_)  # where that running sum cannot be trusted
    inverses = np.empty(n)

    for _ in range(n - n_keep):
        if box_may_change and _rescale(columns, alive, scaled, box):
            crowding = inverse_distance_sums(scaled, alive)

        # Find the most crowded point in the fullest cells of the fullest groups.
        worst = -1
        worst_fullness = -1
        for i in range(n):
            fullness = group_size[group[i]] * (n + 1) + cell_size[cell[i]]  # orders by group size, then by cell size
            if not alive[i] or fullness < worst_fullness:
                continue
            if fullness == worst_fullness and crowding[worst] == np.inf:  # nothing is more crowded than a copy
                continue
            if stale[i]:
                inverse_distances(scaled, i, alive, inverses)
                crowding[i] = inverses.sum()
                stale[i] = False
            if fullness > worst_fullness or crowding[i] > crowding[worst]:
                worst = i
                worst_fullness = fullness

        # Remove it, and take its term out of the sums of the others.
        alive[worst] = False
        group_size[group[worst]] -= 1
        cell_size[cell[worst]] -= 1
        inverse_distances(scaled, worst, alive, inverses)
        for j in range(n):
            crowding[j] -= inverses[j]
            accurate = inverses[j] <= MAX_CANCELLATION * crowding[j]  # also False for the NaN that a copy leaves
            stale[j] |= not accurate
        box_may_change = _is_on_edge(columns, worst, box)
    return alive


def thin_by_harmonic(X: Array, n: int, group: Array, cluster: Array | None = None) -> Array:
    """Remove the row with the smallest harmonic distance from the fullest groups, until `n` remain.

    If several groups tie for fullest, the rows of all of them compete. The distances are to all remaining rows, of any
    group, scaled to the unit box of those rows. They are brought up to date after each removal.

    Parameters
    ----------
    X : ndarray of shape (n_rows, n_var)
        The solutions.
    n : int
        How many to keep.
    group : ndarray of int, shape (n_rows,)
        The group of each row.
    cluster : ndarray of int, shape (n_rows,), optional
        A second label for each row. Within the fullest groups, only the rows of the fullest clusters then compete.

    Returns
    -------
    ndarray of bool, shape (n_rows,)
        True for each row that is kept.
    """
    group = np.unique(group, return_inverse=True)[1]
    if cluster is None:
        cell = group
    else:
        cluster_and_group = cluster * len(X) + group  # a different number for each pair
        cell = np.unique(cluster_and_group, return_inverse=True)[1]
    return _thin_by_harmonic(columns_of(X), group, cell, n)
