"""Shrink a set by removing its most crowded member, one at a time. Each returns a mask of the survivors."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, first_minimum, inverse_distance_sums, inverse_distances
from mmo_core.parts.jit import kernel
from mmo_core.parts.neighbours import Sweep, find_nearest, sweep_of


@kernel
def _has_closer_neighbours(sweep: Sweep, i: int, j: int) -> bool:
    """Whether the sorted distances of i come lexicographically before those of j."""
    same_place = True
    for d in range(sweep.points.shape[1]):
        same_place &= sweep.points[i, d] == sweep.points[j, d]
    k = 2
    while not same_place:
        ours, theirs, found = np.empty(k), np.empty(k), np.empty(k, np.int64)
        count = find_nearest(sweep, i, ours, found)
        find_nearest(sweep, j, theirs, found)
        for place in range(count):
            if ours[place] != theirs[place]:
                return ours[place] < theirs[place]
        if count < k:
            break
        k *= 4
    return False


@kernel
def _thin_by_nearest(sweep: Sweep, position: Array, n_keep: int, k: int, break_ties: bool) -> Array:
    """Room is the sum of the `k` nearest distances, for a `k` of 1 or 2. The dead have NaN, which is never least."""
    points, axis, rows, before, after = sweep
    n = len(position)
    alive, room, near, far = np.ones(n, np.bool_), np.zeros(n), np.full(n, -1), np.full(n, -1)
    gone = -1  # at first every row "lost" its neighbour
    for alive_count in range(n, n_keep, -1):
        for i in range(n):
            if near[i] != gone and far[i] != gone:
                continue
            a, b, at_a, at_b, left, right = np.inf, np.inf, n, n, before[i], after[i]
            while left >= 0 or right < n:
                for j in (left, right):
                    if 0 <= j < n:
                        square = 0.0
                        for d in range(points.shape[1]):
                            square += (points[i, d] - points[np.uint64(j), d]) ** 2
                        at_b, b = (at_a, a) if square < a else (j, square) if square < b else (at_b, b)
                        at_a, a = (j, square) if square < a else (at_a, a)
                limit = b if k == 2 else a
                left = before[left] if left >= 0 and (points[i, axis] - points[left, axis]) ** 2 < limit else -1
                right = after[right] if right < n and (points[i, axis] - points[right, axis]) ** 2 < limit else n
            near[i], far[i] = at_a, at_b if k == 2 else n
            room[rows[i]] = np.sqrt(a) + (np.sqrt(b) if k == 2 and alive_count > 2 else 0.0)
        worst = first_minimum(room)
        if break_ties:
            for row in range(worst + 1, n):
                if room[row] == room[worst] and _has_closer_neighbours(sweep, position[row], position[worst]):
                    worst = row
        alive[worst], room[worst], gone = False, np.nan, position[worst]
        near[gone] = far[gone] = n
        if before[gone] >= 0:
            after[before[gone]] = after[gone]
        if after[gone] < n:
            before[after[gone]] = before[gone]
    return alive


def thin_by_spacing(points: Array, n: int) -> Array:
    """Remove the row with the smallest sum of its two nearest distances, the first on a tie, until `n` remain."""
    sweep = sweep_of(points)
    return _thin_by_nearest(sweep, np.argsort(sweep.rows), n, 2, False)


def thin_by_nearest(points: Array, n: int) -> Array:
    """SPEA2's truncation: remove the row nearest to another; ties go by the second nearest, and so on."""
    sweep = sweep_of(points)
    return _thin_by_nearest(sweep, np.argsort(sweep.rows), n, 1, True)


@kernel
def _rescale(columns: Array, alive: Array, scaled: Array, extremes: Array) -> bool:
    """Scale to the unit box of the living, if its corners have moved. Returns whether they have."""
    moved = False
    for k in range(len(columns)):
        low, high = np.inf, -np.inf
        for j in range(len(alive)):
            if alive[j]:
                low, high = min(low, columns[k, j]), max(high, columns[k, j])
        if low != extremes[k, 0] or high != extremes[k, 1]:
            extremes[k, 0], extremes[k, 1], moved = low, high, True
            for j in range(len(alive)):
                scaled[k, j] = (columns[k, j] - low) / (high - low) if high > low else 0.0
    return moved


@kernel
def _thin_by_harmonic(columns: Array, group: Array, cell: Array, n_keep: int) -> Array:
    n = len(group)
    alive, row = np.ones(n, np.bool_), np.empty(n)
    scaled, extremes = np.empty_like(columns), np.full((len(columns), 2), np.nan)
    group_size, cell_size = np.zeros(n, np.int64), np.zeros(n, np.int64)
    for i in range(n):
        group_size[group[i]] += 1
        cell_size[cell[i]] += 1
    crowding, stale, on_edge = np.empty(n), np.zeros(n, np.bool_), True
    for _ in range(n - n_keep):
        if on_edge and _rescale(columns, alive, scaled, extremes):
            crowding = inverse_distance_sums(scaled, alive)
        worst, fullest = -1, -1
        for i in range(n):
            size = group_size[group[i]] * (n + 1) + cell_size[cell[i]]
            if not alive[i] or size < fullest or (size == fullest and crowding[worst] == np.inf):
                continue
            if stale[i]:
                inverse_distances(scaled, i, alive, row)
                crowding[i], stale[i] = row.sum(), False
            if size > fullest or crowding[i] > crowding[worst]:
                worst, fullest = i, size
        alive[worst] = False
        group_size[group[worst]] -= 1
        cell_size[cell[worst]] -= 1
        inverse_distances(scaled, worst, alive, row)
        for j in range(n):
            crowding[j] -= row[j]
            stale[j] |= not row[j] <= 1e3 * crowding[j]  # the subtraction lost digits, or met a duplicate
        on_edge = False
        for k in range(len(columns)):
            on_edge |= columns[k, worst] == extremes[k, 0] or columns[k, worst] == extremes[k, 1]
    return alive


def thin_by_harmonic(X: Array, n: int, group: Array, cluster: Array | None = None) -> Array:
    """Remove the row with the smallest harmonic distance from the fullest groups, until `n` remain.

    With `cluster`, only rows of the fullest clusters within those groups compete. All that tie for
    fullest compete. Distances are to all remaining rows, in their unit box, as of each removal.
    """
    group = np.unique(group, return_inverse=True)[1]
    cell = group if cluster is None else np.unique(cluster * len(X) + group, return_inverse=True)[1]
    return _thin_by_harmonic(columns_of(X), group, cell, n)
