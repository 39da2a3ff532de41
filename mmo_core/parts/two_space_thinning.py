"""Thin a set one row at a time, by its crowding in decision and objective space together.

Of rows that are equally crowded, the first is removed.
"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel
from mmo_core.parts.neighbours import Sweep, find_nearest, nearest_distances, sweep_of
from mmo_core.parts.proximity import close_pairs, within_one

NOBODY = -1  # in place of a row number or a position
REMOVED_SHARE = -1.0  # below every real share, so that a removed row is never chosen again


@kernel
def _refresh_spacing(sweep: Sweep, position: Array, alive: Array, removed: int, found: Array, spacing: Array) -> float:
    """Take the row `removed` out of the sweep, update `spacing` and `found`, and return the largest spacing.

    A row's spacing is the sum of its two nearest distances. `found` holds the positions of those two neighbours.
    In the first call, `removed` and all of `found` are NOBODY, so every row is measured.
    """
    gone = NOBODY
    if removed != NOBODY:
        gone = position[removed]
        before = sweep.before[gone]
        after = sweep.after[gone]
        if before >= 0:
            sweep.after[before] = after
        if after < len(alive):
            sweep.before[after] = before

    squares = np.empty(2)
    largest = 0.0
    for row in range(len(alive)):
        lost_a_neighbour = found[row, 0] == gone or found[row, 1] == gone
        if lost_a_neighbour and alive[row]:
            n_found = find_nearest(sweep, position[row], squares, found[row])
            spacing[row] = 0.0
            for place in range(n_found):
                spacing[row] += np.sqrt(squares[place])
        living_spacing = spacing[row] if alive[row] else 0.0
        largest = max(largest, living_spacing)
    return largest


@kernel
def _thin_by_both_spacings(x_sweep: Sweep, x_position: Array, f_sweep: Sweep, f_position: Array, n_keep: int) -> Array:
    n = len(x_position)
    alive = np.ones(n, np.bool_)
    x_spacing = np.zeros(n)
    f_spacing = np.zeros(n)
    x_found = np.full((n, 2), NOBODY)
    f_found = np.full((n, 2), NOBODY)
    room = np.empty(n)
    worst = NOBODY
    for _ in range(n - n_keep):
        x_largest = _refresh_spacing(x_sweep, x_position, alive, worst, x_found, x_spacing)
        f_largest = _refresh_spacing(f_sweep, f_position, alive, worst, f_found, f_spacing)
        # A space in which every spacing is 0 adds nothing.
        x_unit = x_largest if x_largest != 0 else 1.0
        f_unit = f_largest if f_largest != 0 else 1.0
        for row in range(n):
            room[row] = x_spacing[row] / x_unit + f_spacing[row] / f_unit if alive[row] else np.inf

        least = np.inf
        for row in range(n):
            if room[row] < least:
                worst = row
                least = room[row]
        alive[worst] = False
    return alive


def thin_by_both_spacings(X: Array, F: Array, n: int) -> Array:
    """A mask of the `n` rows that are left after removing the most crowded row again and again.

    Let a and b be the sums of a row's two nearest distances in `X` and in `F`. The most crowded row has the
    smallest a / max(a) + b / max(b). The sums and their maxima are updated after each removal.
    """
    x_sweep = sweep_of(within_one(X))
    f_sweep = sweep_of(within_one(F))
    x_position = np.argsort(x_sweep.rows)  # where each row is in the sweep
    f_position = np.argsort(f_sweep.rows)
    return _thin_by_both_spacings(x_sweep, x_position, f_sweep, f_position, n)


@kernel
def _overlaps_by_row(pairs: Array, overlap: Array, n: int) -> tuple[Array, Array, Array, Array]:
    """Turn a list of pairs into a list of neighbours for each of `n` rows: `start`, `neighbour`, `amount`, `share`.

    The entries of row i run from `start[i]` to `start[i + 1]`. Each names a `neighbour` and the `amount` of the
    overlap with it. `share[i]` is the sum of those amounts.
    """
    start = np.zeros(n + 1, np.int64)
    for pair in range(len(pairs)):
        start[pairs[pair, 0] + 1] += 1
        start[pairs[pair, 1] + 1] += 1
    for i in range(n):
        start[i + 1] += start[i]

    neighbour = np.empty(start[n], np.int64)
    amount = np.empty(start[n])
    share = np.zeros(n)
    next_free = start.copy()
    for pair in range(len(pairs)):
        for side in range(2):
            i = pairs[pair, side]
            entry = next_free[i]
            neighbour[entry] = pairs[pair, 1 - side]
            amount[entry] = overlap[pair]
            next_free[i] += 1
            share[i] += overlap[pair]
    return start, neighbour, amount, share


@kernel
def _thin_by_sharing(pairs: Array, overlap: Array, n: int, n_keep: int) -> tuple[Array, Array]:
    start, neighbour, amount, share = _overlaps_by_row(pairs, overlap, n)
    alive = np.ones(n, np.bool_)
    for _ in range(n - n_keep):
        worst = 0
        largest = REMOVED_SHARE
        for i in range(n):
            if share[i] > largest:
                worst = i
                largest = share[i]
        alive[worst] = False
        share[worst] = REMOVED_SHARE

        # Sum its neighbours' shares anew. Subtracting its overlap would spoil exact zeros and ties.
        for worst_entry in range(start[worst], start[worst + 1]):
            i = neighbour[worst_entry]
            if alive[i]:
                total = 0.0
                for entry in range(start[i], start[i + 1]):
                    overlap_with_neighbour = amount[entry]
                    total += overlap_with_neighbour if alive[neighbour[entry]] else 0.0
                share[i] = total
    return alive, share


def _overlaps(points: Array, k: int) -> tuple[Array, Array]:
    """The (p, 2) pairs of rows within the sharing radius of each other, and the overlap of each pair."""
    radius = nearest_distances(points, k).mean()
    pairs, distance = close_pairs(points, radius)
    return pairs, np.maximum(0, 1 - distance / radius)


def thin_by_sharing(X: Array, F: Array, n: int, k: int = 3) -> tuple[Array, Array]:
    """Remove the row with the largest share until at most `n` remain. Returns their row numbers and final shares.

    Two rows overlap by max(0, 1 - distance / radius). A row's share is the sum of its overlaps with all other rows,
    in both spaces. Each space's radius is the mean distance to the `k` nearest rows, before any removal.
    If `X` has only one row, its share is infinite.
    """
    if len(X) == 1:
        return np.arange(1), np.full(1, np.inf)
    x_pairs, x_overlap = _overlaps(within_one(X), k)
    f_pairs, f_overlap = _overlaps(within_one(F), k)
    pairs = np.concatenate([x_pairs, f_pairs])
    overlap = np.concatenate([x_overlap, f_overlap])
    alive, share = _thin_by_sharing(pairs, overlap, len(X), n)
    return np.flatnonzero(alive), share[alive]
