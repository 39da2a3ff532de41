"""The self-organising map that gives MO_PSO_MM and MMOPIO their neighbourhoods.

The map is a grid with one cell per particle. Each cell has a weight, which is a point in decision space. Training
pulls the weights towards the swarm, so that cells which are close on the grid come to lie close in decision space.
"""

from math import ceil
from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, first_minimum, nearest_rows, squared_distances
from mmo_core.parts.jit import kernel
from mmo_core.parts.swarm import short_scd_cut

LEARNING_RATE = 0.7  # the share of the way to a particle that its nearest cell moves, at the start of a run
MIN_POOL = 5  # a leader is the best of at least this many archive members, as in the authors' code
GRID_ROWS = 20  # the height of the grid for three or more objectives, as in the authors' code
MAX_REACH = 40  # beyond this grid distance, the pull on a cell is below rounding error
NO_CELL = -1  # marks the gap in a last column that is not full


class Map(NamedTuple):
    """A self-organising map. Its cells are numbered row by row."""

    weights: Array  # (n_var, n_cells): where each cell lies in decision space
    cell_at: Array  # (n_rows, n_columns): the number of the cell at each place of the grid, or NO_CELL
    places: Array  # (n_cells, 2): the row and the column of each cell
    steps: Array  # (n_steps, 2): every offset in rows and columns; shortest first, and then in the cells' order
    lengths: Array  # (n_steps,): the Euclidean length of each step


def _steps_within(n_rows: int, n_columns: int) -> Array:
    """Every (row, column) offset between two places of a grid. The shortest come first, and ties go row by row."""
    all_offsets = np.ones((2 * n_rows - 1, 2 * n_columns - 1))
    middle = (n_rows - 1, n_columns - 1)
    steps = np.argwhere(all_offsets) - middle
    squared_lengths = (steps**2).sum(axis=1)
    return steps[np.argsort(squared_lengths, kind="stable")]


def map_of(X: Array, n_obj: int) -> Map:
    """A new map with one cell at the position of each particle. `X` has shape (n_particles, n_var).

    For two objectives the grid is a single row. For more, it has `GRID_ROWS` rows if there are enough particles.
    """
    n_cells = len(X)
    n_rows = 1 if n_obj == 2 else min(GRID_ROWS, n_cells)
    n_columns = ceil(n_cells / n_rows)

    # The grid is filled column by column, so only its last column can have a gap. It is then numbered row by row.
    filling_order = np.arange(n_rows * n_columns).reshape(n_columns, n_rows).T
    has_cell = filling_order < n_cells
    cell_at = np.full((n_rows, n_columns), NO_CELL)
    cell_at[has_cell] = np.arange(n_cells)

    steps = _steps_within(n_rows, n_columns)
    return Map(
        weights=columns_of(X),
        cell_at=cell_at,
        places=np.ascontiguousarray(np.argwhere(has_cell)),
        steps=np.ascontiguousarray(steps),
        lengths=np.sqrt((steps**2).sum(axis=1)),
    )


@kernel
def train(som: Map, X: Array, generation: int, generations: int) -> None:
    """For one particle after another, pull its nearest cell and the cells around that one towards it.

    `X` has shape (n_particles, n_var), and `som.weights` is changed in place. The strength and the reach of the pull
    shrink to 0 as `generation` goes from 1 to `generations`.
    """
    weights, cell_at, places, steps, lengths = som
    n_rows, n_columns = cell_at.shape
    n_particles = len(X)
    diagonal = np.sqrt(n_rows**2 + n_columns**2)
    falloff = np.exp(-lengths)
    squares = np.empty(n_particles)

    for i in range(n_particles):
        n_presented = (generation - 1) * n_particles + i + 1
        share_left = 1 - n_presented / (n_particles * generations)
        reach = min(share_left * diagonal / 2, MAX_REACH)

        squared_distances(weights, X[i], squares)
        winner = first_minimum(squares)
        for step in range(len(steps)):
            if lengths[step] > reach:
                break
            row = places[winner, 0] + steps[step, 0]
            column = places[winner, 1] + steps[step, 1]
            if 0 <= row < n_rows and 0 <= column < n_columns and cell_at[row, column] != NO_CELL:
                cell = cell_at[row, column]
                rate = LEARNING_RATE * share_left * falloff[step]
                for d in range(len(weights)):
                    weights[d, cell] += rate * (X[i, d] - weights[d, cell])


@kernel
def homes(weights: Array, X: Array) -> Array:
    """The home cell of each particle. One after another, the particles `X` take the nearest cell that is still free."""
    free_weights = weights.copy()
    squares = np.empty(len(X))
    home = np.empty(len(X), np.int64)
    for i in range(len(X)):
        squared_distances(free_weights, X[i], squares)
        home[i] = first_minimum(squares)
        free_weights[0, home[i]] = np.inf  # a cell that is taken is moved out of everyone's reach
    return home


@kernel
def _leaders(som: Map, members: Array, starts: Array, X: Array, F: Array) -> tuple[Array, Array]:
    """For each cell, the row of the best archive member in its pool, and the mean position of that pool.

    The rows of the archive `X`, `F` that belong to cell c are `members[starts[c] : starts[c + 1]]`.
    """
    _, cell_at, places, steps, _ = som
    n_rows, n_columns = cell_at.shape
    n_cells = len(places)
    n_var = X.shape[1]
    n_obj = F.shape[1]
    leader = np.empty(n_cells, np.int64)
    centre = np.zeros((n_cells, n_var))
    pool = np.full(len(X), -1)
    previous_size = 0

    for cell in range(n_cells):
        # Gather the members of whole cells, nearest first, until there are enough. They overwrite the previous pool.
        size = 0
        same_members = True
        for step in range(len(steps)):
            row = places[cell, 0] + steps[step, 0]
            column = places[cell, 1] + steps[step, 1]
            if 0 <= row < n_rows and 0 <= column < n_columns and cell_at[row, column] != NO_CELL:
                visited = cell_at[row, column]
                for k in range(starts[visited], starts[visited + 1]):
                    if pool[size] != members[k]:
                        same_members = False
                    pool[size] = members[k]
                    size += 1
                if size >= MIN_POOL:
                    break

        # Copy the pool's rows, and take their mean.
        pool_X = np.empty((size, n_var))
        pool_F = np.empty((size, n_obj))
        for k in range(size):
            for d in range(n_var):
                pool_X[k, d] = X[pool[k], d]
                centre[cell, d] += pool_X[k, d] / size
            for m in range(n_obj):
                pool_F[k, m] = F[pool[k], m]

        # Adjacent cells often have the same large pool, which need not be sorted again.
        if same_members and size == previous_size:
            leader[cell] = leader[cell - 1]
        else:
            best = short_scd_cut(pool_X, pool_F, 1)[0]
            leader[cell] = pool[best]
        previous_size = size
    return leader, centre


def local_leaders(som: Map, positions: Array, X: Array, F: Array) -> tuple[Array, Array]:
    """For each particle, find the archive members that are nearest to it on the map, and return their best and mean.

    Parameters
    ----------
    som : Map
        The trained map.
    positions : ndarray of shape (n_particles, n_var)
        The particles.
    X : ndarray of shape (n_members, n_var)
        The members of the archive.
    F : ndarray of shape (n_members, n_obj)
        Their objectives.

    Returns
    -------
    leader : ndarray of shape (n_particles, n_var)
        The position of the best of those members, by front and then by special crowding distance.
    centre : ndarray of shape (n_particles, n_var)
        Their mean position.
    """
    # Each member of the archive belongs to its nearest cell.
    _, cell_of_member = nearest_rows(X, som.weights.T)
    members_by_cell = np.argsort(cell_of_member, kind="stable")
    members_per_cell = np.bincount(cell_of_member, minlength=len(positions))
    starts = np.concatenate([[0], members_per_cell.cumsum()])

    leader_of_cell, centre_of_cell = _leaders(som, members_by_cell, starts, X, F)
    home = homes(som.weights, positions)
    return X[leader_of_cell[home]], centre_of_cell[home]
