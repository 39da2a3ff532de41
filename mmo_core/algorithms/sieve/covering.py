"""The best front comes first: where the answer leaves a stretch of it uncovered, other solutions give way."""

import numpy as np

from mmo_core.algorithms.sieve.archive import TILT, Archive, tilted
from mmo_core.algorithms.sieve.sifting import close_rows, shortfalls, spread_out
from mmo_core.arrays import Array
from mmo_core.parts.distances import nearest_rows
from mmo_core.parts.lag import NEAR_THE_FRONT, lag_behind
from mmo_core.parts.sorting import nondominated

FRONT_SHARE = 0.5  # the front is covered about as well as this share of the answer could; no more is replaced
FINE_ENOUGH = 0.01  # but nothing is replaced for a stretch that is covered to within this share of the range
FINE_ENOUGH_AT_ENDS = 0.001  # users look at the ends first
LAGGING_WEIGHT = 0.3  # a lagging solution gives way before one of the front that is three times as crowded
TINY = 1e-30  # an infinite weight must not meet a distance of 0


def cover(archive: Archive, X: Array, F: Array) -> tuple[Array, Array]:
    """The answer `X`, `F`, with evaluated points of the best front in place of its most crowded solutions."""
    rows = np.flatnonzero(archive.unbeaten)
    if not len(rows):
        return X, F
    rows = rows[nondominated(archive.F[rows])]
    front = archive.scaled(archive.F[rows])
    Y = archive.scaled(F)
    added = rows[_missing(front, Y, archive.size)]

    n_old = len(X)
    X = np.vstack([X, archive.X[added]])
    F = np.vstack([F, archive.F[added]])
    if len(X) <= archive.size:
        return X, F
    places = np.hstack([archive.to_unit(X), archive.extent / 2 * archive.scaled(F)])
    weights = np.full(len(X), np.inf)  # what was added stays
    weights[:n_old] = np.where(lag_behind(Y, front) > NEAR_THE_FRONT / 2, LAGGING_WEIGHT, 1)
    keep = _without_the_crowded(places, weights, archive.size)
    return X[keep], F[keep]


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


def _without_the_crowded(places: Array, weights: Array, size: int) -> Array:
    """A mask of `size` places. One at a time, the place with the least weighted distance to its neighbour goes."""
    distances, neighbours = close_rows(places, 1)
    nearest = neighbours[:, 0]
    value = weights * (TINY + distances[:, 0])
    keep = np.ones(len(places), bool)
    for _ in range(len(places) - size):
        gone = value.argmin()
        keep[gone] = False
        value[gone] = np.inf
        for row in np.flatnonzero(keep & (nearest == gone)):
            others = np.flatnonzero(keep & (np.arange(len(keep)) != row))
            if len(others):
                distance, at = nearest_rows(places[[row]], places[others])
                nearest[row] = others[at[0]]
                value[row] = weights[row] * (TINY + distance[0])
    return keep
