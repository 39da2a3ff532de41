"""Kernels that gather weighted points into cells of about equal size. Each takes columns."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import first_minimum, squared_distances
from mmo_core.parts.jit import kernel


@kernel
def crowds(places: Array, radius: float) -> Array:
    """The density at each point: every point within `radius` counts 1 - (distance / radius)², itself too."""
    n = places.shape[1]
    total, squares, scale = np.zeros(n), np.empty(n), 1 / radius**2
    for i in range(n):
        squared_distances(places, places[:, i], squares)
        for j in range(n):
            total[j] += 1 - squares[j] * scale if squares[j] * scale < 1 else 0
    return total


@kernel
def ward_cells(places: Array, weights: Array, k: int) -> Array:
    """Merge the two cells that add least to the weighted squared error, until `k` remain.

    Each point is labelled with the number of one point of its cell.
    """
    n = len(weights)
    centres, mass, labels = places.copy(), weights.copy(), np.arange(n)
    cost, partner, squares = np.zeros(n), np.full(n, -1), np.empty(n)
    version, seen = np.zeros(n, np.int64), np.zeros(n, np.int64)
    while k < n:
        i = first_minimum(cost)
        j = partner[i]
        if j < 0 or seen[i] != version[j]:  # a merge never lowers a cost, so a stale one can wait until it is least
            squared_distances(centres, centres[:, i], squares)
            own = mass[i]
            for j in range(len(mass)):
                squares[j] = squares[j] * own * mass[j] / (own + mass[j]) if mass[j] > 0 else np.inf
            squares[i] = np.inf
            j = first_minimum(squares)
            cost[i], partner[i], seen[i] = squares[j], j, version[j]
            continue
        for axis in range(len(centres)):
            centres[axis, i] += (centres[axis, j] - centres[axis, i]) * mass[j] / (mass[i] + mass[j])
        mass[i], mass[j], cost[j], partner[i], labels[j] = mass[i] + mass[j], 0, np.inf, -1, i
        version[i] += 1
        version[j] += 1
        n -= 1
    for i in range(len(labels)):
        while labels[i] != labels[labels[i]]:
            labels[i] = labels[labels[i]]
    return labels
