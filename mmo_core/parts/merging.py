"""Kernels that gather weighted points into cells of about equal size. They take the (D, n) array from `columns_of`."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import first_minimum, squared_distances
from mmo_core.parts.jit import kernel

_UNKNOWN = -1  # the partner of a cell that has yet to look for one


@kernel
def crowds(columns: Array, radius: float) -> Array:
    """The density at each point, with shape (n,).

    Every point within `radius` adds 1 - (distance / radius)², so the point itself adds 1.
    """
    n = columns.shape[1]
    density = np.zeros(n)
    squares = np.empty(n)
    scale = 1 / radius**2
    for i in range(n):
        squared_distances(columns, columns[:, i], squares)
        for j in range(n):
            relative_square = squares[j] * scale
            density[j] += 1 - relative_square if relative_square < 1 else 0
    return density


@kernel
def _merging_costs(centres: Array, mass: Array, i: int, costs: Array) -> None:
    """Write into `costs` how much the weighted squared error would grow if cell i merged with each other cell.

    The cost is infinite for cell i itself, and for the cells of no mass, which have been merged into others.
    """
    squared_distances(centres, centres[:, i], costs)
    own_mass = mass[i]
    for j in range(len(mass)):
        if mass[j] > 0:
            costs[j] = costs[j] * own_mass * mass[j] / (own_mass + mass[j])
        else:
            costs[j] = np.inf
    costs[i] = np.inf


@kernel
def ward_cells(columns: Array, weights: Array, k: int) -> Array:
    """Ward's clustering of n points with the given (n,) `weights` into `k` cells.

    Each point starts as a cell. The two cells that add least to the weighted squared error merge, until `k` remain.
    The result labels each point with the number of one point of its cell.
    """
    n = len(weights)
    centres = columns.copy()
    mass = weights.copy()
    labels = np.arange(n)  # at first the cell itself; later the cell that it was merged into

    # Each cell remembers its cheapest merge. That is out of date if the partner has changed since. A merge never
    # lowers a cost, so we need not look for a new partner until the remembered cost is the least of all.
    partner = np.full(n, _UNKNOWN)
    cost = np.zeros(n)
    version = np.zeros(n, np.int64)  # how often each cell has changed
    partner_version = np.zeros(n, np.int64)  # the partner's version when it was chosen
    costs_of_one = np.empty(n)

    n_cells = n
    while n_cells > k:
        i = first_minimum(cost)
        j = partner[i]
        if j == _UNKNOWN or partner_version[i] != version[j]:
            _merging_costs(centres, mass, i, costs_of_one)
            j = first_minimum(costs_of_one)
            partner[i] = j
            cost[i] = costs_of_one[j]
            partner_version[i] = version[j]
            continue

        # Cell i absorbs cell j.
        merged_mass = mass[i] + mass[j]
        for d in range(len(centres)):
            centres[d, i] += (centres[d, j] - centres[d, i]) * mass[j] / merged_mass
        mass[i] = merged_mass
        partner[i] = _UNKNOWN
        version[i] += 1
        mass[j] = 0
        cost[j] = np.inf
        labels[j] = i
        version[j] += 1
        n_cells -= 1

    for i in range(n):  # follow each chain of merges to the cell that remains
        while labels[i] != labels[labels[i]]:
            labels[i] = labels[labels[i]]
    return labels
