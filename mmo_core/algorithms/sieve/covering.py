"""The best front comes first: where the answer leaves a stretch of it uncovered, other solutions give way."""

import numpy as np

from mmo_core.algorithms.sieve.archive import TILT, Archive, tilted
from mmo_core.algorithms.sieve.sifting import shortfalls, spread_out
from mmo_core.arrays import Array
from mmo_core.parts.sorting import nondominated
from mmo_core.parts.thinning import thin_by_spacing

FRONT_SHARE = 0.5  # the front is covered about as well as this share of the answer could; no more is replaced
FINE_ENOUGH = 0.01  # but nothing is replaced for a stretch that is covered to within this share of the range
FINE_ENOUGH_AT_ENDS = 0.001  # users look at the ends first


def cover(archive: Archive, X: Array, F: Array) -> tuple[Array, Array]:
    """The answer `X`, `F`, with evaluated points of the best front in place of its most crowded solutions."""
    rows = np.flatnonzero(archive.unbeaten)
    if not len(rows):
        return X, F
    rows = rows[nondominated(archive.F[rows])]
    front = archive.scaled(archive.F[rows])
    Y = archive.scaled(F)
    added = rows[_missing(front, Y, archive.size)]

    places = np.hstack([archive.to_unit(X), archive.extent / 2 * Y])
    keep = thin_by_spacing(places, archive.size - len(added)) if len(added) < archive.size else rows[:0]
    return np.vstack([X[keep], archive.X[added]]), np.vstack([F[keep], archive.F[added]])


def _misses(front: Array, Y: Array) -> Array:
    """For each point of the front, by how much the solution in `Y` that comes nearest to matching it is worse."""
    return shortfalls(-front, -Y)


def _missing(front: Array, Y: Array, size: int) -> Array:
    """The rows of the front to add to the answer `Y`: its ends, and then always the point that is missed most."""
    n_for_front = max(int(FRONT_SHARE * size), 1)
    attainable = _misses(front, front[spread_out(front, n_for_front)]).max()
    fine_enough = max(attainable, FINE_ENOUGH)
    n_free = size - len(Y)

    misses = _misses(front, Y)
    ends = np.unique(tilted(front, TILT / 10).argmin(axis=0))  # the tilt breaks ties
    waiting = [end for end in ends if misses[end] > FINE_ENOUGH_AT_ENDS]
    columns = np.ascontiguousarray(front.T)
    added: list[int] = []
    while len(added) < min(n_free + n_for_front, size):
        if waiting:
            row = waiting.pop()
        else:
            row = misses.argmax()
            if misses[row] <= (0 if len(added) < n_free else fine_enough):
                break
        added.append(row)
        misses = np.minimum(misses, (columns[:, [row]] - columns).max(axis=0))
    return np.array(added, dtype=int)
