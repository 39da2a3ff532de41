"""Grid crowding in decision space (Javadi, Ramirez-Atencia and Mostaghim, 2020)."""

import numpy as np

from mmo_core.arrays import Array, in_unit_box
from mmo_core.parts.jit import kernel


@kernel
def _front_extremes(values: Array, rank: Array) -> tuple[Array, Array]:
    low, high = np.full(values.shape, np.inf), np.full(values.shape, -np.inf)
    for i in range(len(values)):
        for d in range(values.shape[1]):
            if np.isfinite(values[i, d]):
                low[rank[i], d] = min(low[rank[i], d], values[i, d])
                high[rank[i], d] = max(high[rank[i], d], values[i, d])
    return low, high


def grid_cells(X: Array, rank: Array, divisions: int) -> Array:
    """The cell of each row in a grid that spans the row's own front."""
    low, high = (extreme[rank] for extreme in _front_extremes(np.ascontiguousarray(X), rank))
    return np.minimum(in_unit_box(X, low, high) * divisions, divisions - 1).astype(np.int64)


@kernel
def _grid_density(columns: Array, rank: Array) -> Array:
    n_var, n = columns.shape
    density, closeness = np.empty(n), np.empty(n, np.int64)
    for i in range(n):
        for j in range(n):
            closeness[j] = n_var if rank[j] == rank[i] else 0
        for d in range(n_var):
            for j in range(n):
                closeness[j] -= abs(columns[d, j] - columns[d, i])
        total = -n_var  # eq. 1 leaves the solution itself out
        for j in range(n):
            total += max(closeness[j], 0)
        density[i] = total
    return density


def grid_density(cells: Array, rank: Array) -> Array:
    """Eq. 2: each front-mate fewer than D cells away (Manhattan) adds D minus that distance. Small is good.

    >>> grid_density(np.array([[0, 0], [0, 0], [0, 1], [5, 5]]), np.zeros(4, int)).tolist()
    [3.0, 3.0, 2.0, 0.0]
    """
    return _grid_density(np.ascontiguousarray(cells.T), rank)


def normalise_by_front(values: Array, rank: Array) -> Array:
    """Eq. 3: scale each front's values to (0, 1]. Infinite values stay infinite."""
    low, high = (extreme[rank, 0] for extreme in _front_extremes(values[:, None].copy(), rank))
    finite = np.isfinite(values)
    scaled = values.copy()
    scaled[finite] = (values[finite] - low[finite] + 0.001) / (high[finite] - low[finite] + 0.001)
    return scaled
