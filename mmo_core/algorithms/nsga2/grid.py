"""Grid crowding in decision space (Javadi, Ramirez-Atencia and Mostaghim, 2020)."""

import numpy as np

from mmo_core.arrays import Array, in_unit_box
from mmo_core.parts.jit import kernel


@kernel
def _front_extremes(values: Array, rank: Array) -> tuple[Array, Array]:
    """The lowest and the highest finite value of each column in each front. Row r of both results is for front r."""
    low = np.full(values.shape, np.inf)
    high = np.full(values.shape, -np.inf)
    for i in range(len(values)):
        front = rank[i]
        for d in range(values.shape[1]):
            value = values[i, d]
            if np.isfinite(value):
                low[front, d] = min(low[front, d], value)
                high[front, d] = max(high[front, d], value)
    return low, high


def grid_cells(X: Array, rank: Array, divisions: int) -> Array:
    """The cell of each solution, in a grid that spans the solution's own front.

    `X` has shape (n, n_var), and `rank` holds the front of each row. The result has the shape of `X`, and holds
    whole numbers from 0 to `divisions` - 1.

    >>> grid_cells(np.array([[0.0], [0.3], [1.0]]), np.zeros(3, int), 4).tolist()
    [[0], [1], [3]]
    """
    low, high = _front_extremes(np.ascontiguousarray(X), rank)
    position = in_unit_box(X, low[rank], high[rank]) * divisions
    last_cell = divisions - 1  # it includes the upper edge of the grid
    return np.minimum(position, last_cell).astype(np.int64)


@kernel
def _grid_density(columns: Array, rank: Array) -> Array:
    """`grid_density`, for cells that are given as one row per variable."""
    n_var, n = columns.shape
    density = np.empty(n)
    closeness = np.empty(n, np.int64)
    for i in range(n):
        # Closeness is n_var minus the grid distance. Other fronts start from 0, so theirs is never positive.
        for j in range(n):
            closeness[j] = n_var if rank[j] == rank[i] else 0
        for d in range(n_var):
            for j in range(n):
                closeness[j] -= abs(columns[d, j] - columns[d, i])

        total = -n_var  # cancels the solution's closeness to itself, which eq. 1 leaves out
        for j in range(n):
            total += max(closeness[j], 0)
        density[i] = total
    return density


def grid_density(cells: Array, rank: Array) -> Array:
    """How crowded each solution is on the grid (eq. 2). Smaller is better.

    `cells` has shape (n, n_var), and `rank` holds the front of each row. The result has shape (n,). Every other member
    of the same front that is fewer than n_var cells away, by Manhattan distance, adds n_var minus that distance.

    >>> grid_density(np.array([[0, 0], [0, 0], [0, 1], [5, 5]]), np.zeros(4, int)).tolist()
    [3.0, 3.0, 2.0, 0.0]
    """
    return _grid_density(np.ascontiguousarray(cells.T), rank)


def normalise_by_front(values: Array, rank: Array) -> Array:
    """Scale the values of each front to (0, 1], by eq. 3. Infinite values stay infinite.

    `values`, `rank` and the result have one element per solution.
    """
    as_column = values[:, None].copy()
    front_low, front_high = _front_extremes(as_column, rank)
    finite = np.isfinite(values)
    low = front_low[rank[finite], 0]
    high = front_high[rank[finite], 0]

    # The paper's 0.001 keeps the result above 0, and avoids 0 / 0 in a front whose values are all equal.
    scaled = values.copy()
    scaled[finite] = (values[finite] - low + 0.001) / (high - low + 0.001)
    return scaled
