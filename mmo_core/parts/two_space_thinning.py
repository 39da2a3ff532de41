"""Thinning one row at a time, by crowding in decision and objective space together. The first goes on a tie."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel
from mmo_core.parts.neighbours import Sweep, find_nearest, nearest_distances, sweep_of
from mmo_core.parts.proximity import close_pairs, within_one


@kernel
def _refresh_spacing(sweep: Sweep, position: Array, alive: Array, removed: int, found: Array, spacing: Array) -> float:
    """Unlink the row `removed` (-1 at first), and measure anew those that lose it. Returns the largest spacing."""
    gone, squares, largest = -1, np.empty(2), 0.0
    if removed >= 0:
        gone = position[removed]
        if sweep.before[gone] >= 0:
            sweep.after[sweep.before[gone]] = sweep.after[gone]
        if sweep.after[gone] < len(alive):
            sweep.before[sweep.after[gone]] = sweep.before[gone]
    for row in range(len(alive)):
        if (found[row, 0] == gone or found[row, 1] == gone) and alive[row]:
            spacing[row] = 0.0
            for place in range(find_nearest(sweep, position[row], squares, found[row])):
                spacing[row] += np.sqrt(squares[place])
        largest = max(largest, spacing[row] * alive[row])
    return largest


@kernel
def _thin_by_both_spacings(x: Sweep, x_position: Array, f: Sweep, f_position: Array, n_keep: int) -> Array:
    n = len(x_position)
    alive, a, b, room = np.ones(n, np.bool_), np.zeros(n), np.zeros(n), np.empty(n)
    x_found, f_found, worst = np.full((n, 2), -1), np.full((n, 2), -1), -1
    for _ in range(n - n_keep):
        a_max = _refresh_spacing(x, x_position, alive, worst, x_found, a) or 1.0
        b_max = _refresh_spacing(f, f_position, alive, worst, f_found, b) or 1.0
        for row in range(n):
            room[row] = a[row] / a_max + b[row] / b_max if alive[row] else np.inf
        least = np.inf
        for row in range(n):
            if room[row] < least:
                worst, least = row, room[row]
        alive[worst] = False
    return alive


def thin_by_both_spacings(X: Array, F: Array, n: int) -> Array:
    """A mask of the `n` rows left by removing the smallest a / max a + b / max b, updated after each removal.

    a and b are the sums of a row's two nearest distances in `X` and in `F`.
    """
    x, f = sweep_of(within_one(X)), sweep_of(within_one(F))
    return _thin_by_both_spacings(x, np.argsort(x.rows), f, np.argsort(f.rows), n)


@kernel
def _thin_by_sharing(pairs: Array, overlap: Array, n: int, n_keep: int) -> tuple[Array, Array]:
    start = np.zeros(n + 1, np.int64)  # row i's neighbours are listed from start[i] to start[i + 1]
    for p in range(len(pairs)):
        start[pairs[p, 0] + 1] += 1
        start[pairs[p, 1] + 1] += 1
    for i in range(n):
        start[i + 1] += start[i]
    other, amount = np.empty(start[n], np.int64), np.empty(start[n])
    free, share, alive = start.copy(), np.zeros(n), np.ones(n, np.bool_)
    for p in range(len(pairs)):
        for side in range(2):
            i = pairs[p, side]
            other[free[i]], amount[free[i]] = pairs[p, 1 - side], overlap[p]
            free[i] += 1
            share[i] += overlap[p]
    for _ in range(n - n_keep):
        worst, most = 0, -1.0
        for i in range(n):
            if share[i] > most:
                worst, most = i, share[i]
        alive[worst], share[worst] = False, -1.0
        for p in range(start[worst], start[worst + 1]):
            i = other[p]
            if alive[i]:
                total = 0.0  # summed anew: subtracting would spoil exact zeros and ties
                for q in range(start[i], start[i + 1]):
                    total += amount[q] * alive[other[q]]
                share[i] = total
    return alive, share


def _overlaps(points: Array, k: int) -> tuple[Array, Array]:
    radius = nearest_distances(points, k).mean()
    pairs, distance = close_pairs(points, radius)
    return pairs, np.maximum(0, 1 - distance / radius)


def thin_by_sharing(X: Array, F: Array, n: int, k: int = 3) -> tuple[Array, Array]:
    """The rows left by removing the largest share until at most `n` remain, and their final shares.

    A share is the sum of max(0, 1 - distance / radius) over the other rows and both spaces. Each space's radius
    is the mean distance to the `k` nearest, before any removal. A lone row's share is infinite.
    """
    if len(X) == 1:
        return np.arange(1), np.full(1, np.inf)
    pairs, overlap = map(np.concatenate, zip(_overlaps(within_one(X), k), _overlaps(within_one(F), k)))
    alive, share = _thin_by_sharing(pairs, overlap, len(X), n)
    return np.flatnonzero(alive), share[alive]
