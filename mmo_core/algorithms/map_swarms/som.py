"""The self-organising map that gives MO_PSO_MM and MMOPIO their neighbourhoods."""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, first_minimum, nearest_rows, squared_distances
from mmo_core.parts.jit import kernel
from mmo_core.parts.swarm import short_scd_cut

POOL, LEARNING_RATE = 5, 0.7


class Map(NamedTuple):
    weights: Array  # (D, N)
    cell_at: Array  # (rows, columns): cell numbers, row by row; -1 in the gap of a partial last column
    places: Array  # (N, 2): each cell's row and column
    steps: Array  # every (row, column) offset, by grid distance and then by cell number
    lengths: Array  # those grid distances


def map_of(X: Array, n_obj: int) -> Map:
    """A cell per particle, at its position: one row of cells for two objectives, otherwise twenty."""
    h = 1 if n_obj == 2 else min(20, len(X))
    w = -(-len(X) // h)
    exists = len(X) > np.arange(h * w).reshape(w, h).T
    cell_at = np.where(exists, exists.cumsum().reshape(h, w) - 1, -1)
    steps = np.argwhere(np.ones((2 * h - 1, 2 * w - 1))) - (h - 1, w - 1)
    steps = steps[np.argsort((steps**2).sum(axis=1), kind="stable")]
    arrays = cell_at, np.argwhere(exists), steps, np.sqrt((steps**2).sum(axis=1))
    return Map(columns_of(X), *map(np.ascontiguousarray, arrays))


@kernel
def train(som: Map, X: Array, generation: int, generations: int) -> None:
    """Pull the cells around each particle's nearest cell towards it, particle by particle."""
    weights, cell_at, places, steps, lengths = som
    h, w = cell_at.shape
    row, kernel_height = np.empty(len(X)), np.exp(-lengths)
    for i in range(len(X)):
        left = 1 - ((generation - 1) * len(X) + i + 1) / (len(X) * generations)
        reach = min(left * np.sqrt(h**2 + w**2) / 2, 40)  # beyond 40 the pull is below rounding error
        squared_distances(weights, X[i], row)
        winner = first_minimum(row)
        for s in range(len(steps)):
            if lengths[s] > reach:
                break
            r, c = places[winner, 0] + steps[s, 0], places[winner, 1] + steps[s, 1]
            if 0 <= r < h and 0 <= c < w and cell_at[r, c] >= 0:
                cell, rate = cell_at[r, c], LEARNING_RATE * left * kernel_height[s]
                for d in range(len(weights)):
                    weights[d, cell] += rate * (X[i, d] - weights[d, cell])


@kernel
def homes(weights: Array, X: Array) -> Array:
    """In turn, each particle takes the nearest cell that is still free."""
    free, row, home = weights.copy(), np.empty(len(X)), np.empty(len(X), np.int64)
    for i in range(len(X)):
        squared_distances(free, X[i], row)
        home[i] = first_minimum(row)
        free[0, home[i]] = np.inf
    return home


@kernel
def _leaders(som: Map, members: Array, starts: Array, X: Array, F: Array) -> tuple[Array, Array]:
    _, cell_at, places, steps, _ = som
    h, w = cell_at.shape
    leader, centre = np.empty(len(places), np.int64), np.zeros((len(places), X.shape[1]))
    pool, last_size = np.full(len(X), -1), 0
    for cell in range(len(places)):
        size, unchanged = 0, True
        for s in range(len(steps)):
            r, c = places[cell, 0] + steps[s, 0], places[cell, 1] + steps[s, 1]
            if 0 <= r < h and 0 <= c < w and cell_at[r, c] >= 0:
                for k in range(starts[cell_at[r, c]], starts[cell_at[r, c] + 1]):
                    unchanged &= pool[size] == members[k]
                    pool[size] = members[k]
                    size += 1
                if size >= POOL:
                    break
        x, f = np.empty((size, X.shape[1])), np.empty((size, F.shape[1]))
        for k in range(size):
            for d in range(X.shape[1]):
                x[k, d] = X[pool[k], d]
                centre[cell, d] += x[k, d] / size
            for m in range(F.shape[1]):
                f[k, m] = F[pool[k], m]
        # Next-door cells often share one large pool, which would otherwise be sorted once for each.
        leader[cell] = leader[cell - 1] if unchanged and size == last_size else pool[short_scd_cut(x, f, 1)[0]]
        last_size = size
    return leader, centre


def local_leaders(som: Map, positions: Array, X: Array, F: Array) -> tuple[Array, Array]:
    """For each particle, the best and the mean position of the archive members `X` nearest on the map."""
    cell = nearest_rows(X, som.weights.T)[1]
    starts = np.r_[0, np.bincount(cell, minlength=len(positions)).cumsum()]
    leader, centre = _leaders(som, np.argsort(cell, kind="stable"), starts, X, F)
    home = homes(som.weights, positions)
    return X[leader[home]], centre[home]
