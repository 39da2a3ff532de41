"""The greedy niching of TriMOEA-TA&R's two archives. Distances are Chebyshev; over no columns, 0."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel


@kernel
def _shares_a_niche(points: Array, i: int, others: Array, radius: float) -> bool:
    for j in others:
        distance = 0.0
        for d in range(points.shape[1]):
            distance = max(distance, abs(points[i, d] - points[j, d]))
        if distance < radius:
            return True
    return False


@kernel
def _niche_rounds(points: Array, order: Array, radius: float, n: int) -> Array:
    rounds, chosen = np.zeros(len(points), np.int64), np.empty(n, np.int64)
    count = number = 0
    while count < n:
        start, number = count, number + 1
        for i in order:
            if count < n and not rounds[i] and not _shares_a_niche(points, i, chosen[start:count], radius):
                rounds[i], chosen[count] = number, i
                count += 1
    return rounds


def niche_rounds(points: Array, cost: Array, radius: float, n: int) -> Array:
    """Choose `n` rows in rounds, each taking the cheapest row of every niche. Returns the round, or 0."""
    return _niche_rounds(np.ascontiguousarray(points), np.argsort(cost, kind="stable"), radius, min(n, len(cost)))


@kernel
def _fill_regions(points: Array, region: Array, angle: Array, order: Array, radius: float, n: int) -> Array:
    accepted, sizes = np.zeros(len(points), np.bool_), np.zeros(region.max() + 1, np.int64)
    chosen, count = np.empty(len(points), np.int64), 0
    for i in order:  # by region, then by angle
        if not _shares_a_niche(points, i, chosen[count - sizes[region[i]] : count], radius):
            accepted[i], chosen[count] = True, i
            sizes[region[i]] += 1
            count += 1
    # Drop the widest angle of the fullest regions, or promote the narrowest of the emptiest.
    sign = 1 if count > n else -1
    for _ in range(abs(count - n)):
        best, best_key = -1, (-np.inf, -np.inf)
        for i in range(len(points)):
            if accepted[i] == (sign > 0):
                key = (float(sign * sizes[region[i]]), sign * angle[i])
                if best < 0 or key > best_key:
                    best, best_key = i, key
        accepted[best] = sign < 0
        sizes[region[best]] -= sign
    return accepted


def fill_regions(points: Array, region: Array, angle: Array, radius: float, n: int) -> Array:
    """A mask of `n` rows, even over the regions, and within a region apart by `radius` where possible."""
    return _fill_regions(np.ascontiguousarray(points), region, angle, np.lexsort((angle, region)), radius, n)
