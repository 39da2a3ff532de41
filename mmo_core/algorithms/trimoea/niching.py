"""The greedy niching of TriMOEA-TA&R's two archives.

Two points share a niche if they differ by less than a radius in every column. In other words, distances are Chebyshev
distances. Points with no columns at all are at distance 0.
"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel


@kernel
def _shares_a_niche(points: Array, i: int, others: Array, radius: float) -> bool:
    """Whether row `i` is nearer than `radius` to any of the rows `others`."""
    for j in others:
        distance = 0.0
        for d in range(points.shape[1]):
            distance = max(distance, abs(points[i, d] - points[j, d]))
        if distance < radius:
            return True
    return False


@kernel
def _niche_rounds(points: Array, cheapest_first: Array, radius: float, n: int) -> Array:
    rounds = np.zeros(len(points), np.int64)
    chosen = np.empty(n, np.int64)
    n_chosen = 0
    this_round = 0
    while n_chosen < n:
        this_round += 1
        round_start = n_chosen
        for i in cheapest_first:
            if n_chosen == n or rounds[i] > 0:
                continue
            chosen_in_this_round = chosen[round_start:n_chosen]
            if not _shares_a_niche(points, i, chosen_in_this_round, radius):
                rounds[i] = this_round
                chosen[n_chosen] = i
                n_chosen += 1
    return rounds


def niche_rounds(points: Array, cost: Array, radius: float, n: int) -> Array:
    """Choose `n` rows of `points` in rounds. Each round takes the cheapest remaining row of every niche.

    `cost` has one value per row. The result gives the round in which each row was chosen, counted from 1, and 0 for
    a row that was not chosen.
    """
    cheapest_first = np.argsort(cost, kind="stable")
    return _niche_rounds(np.ascontiguousarray(points), cheapest_first, radius, min(n, len(cost)))


@kernel
def _widest_of_fullest(accepted: Array, region: Array, region_sizes: Array, angle: Array) -> int:
    """Of the accepted rows in the fullest regions, the one with the widest angle. The first wins a tie."""
    found = -1
    largest = (0, 0.0)
    for i in range(len(accepted)):
        if accepted[i]:
            size_and_angle = (region_sizes[region[i]], angle[i])
            if found < 0 or size_and_angle > largest:
                found = i
                largest = size_and_angle
    return found


@kernel
def _narrowest_of_emptiest(accepted: Array, region: Array, region_sizes: Array, angle: Array) -> int:
    """Of the rows not accepted, the one in the emptiest region, then with the narrowest angle. The first wins a tie."""
    found = -1
    smallest = (0, 0.0)
    for i in range(len(accepted)):
        if not accepted[i]:
            size_and_angle = (region_sizes[region[i]], angle[i])
            if found < 0 or size_and_angle < smallest:
                found = i
                smallest = size_and_angle
    return found


@kernel
def _fill_regions(points: Array, region: Array, angle: Array, order: Array, radius: float, n: int) -> Array:
    accepted = np.zeros(len(points), np.bool_)
    region_sizes = np.zeros(region.max() + 1, np.int64)  # how many rows each region has accepted
    chosen = np.empty(len(points), np.int64)
    n_chosen = 0

    # Accept one row of each niche in each region. Regions come one by one, so this one's rows are the last chosen.
    for i in order:
        region_start = n_chosen - region_sizes[region[i]]
        if not _shares_a_niche(points, i, chosen[region_start:n_chosen], radius):
            accepted[i] = True
            region_sizes[region[i]] += 1
            chosen[n_chosen] = i
            n_chosen += 1

    # If that gave too many, drop some.
    for _ in range(n_chosen - n):
        dropped = _widest_of_fullest(accepted, region, region_sizes, angle)
        accepted[dropped] = False
        region_sizes[region[dropped]] -= 1

    # If it gave too few, add some of the others.
    for _ in range(n - n_chosen):
        added = _narrowest_of_emptiest(accepted, region, region_sizes, angle)
        accepted[added] = True
        region_sizes[region[added]] += 1
    return accepted


def fill_regions(points: Array, region: Array, angle: Array, radius: float, n: int) -> Array:
    """A mask of `n` rows of `points`, spread evenly over the regions of objective space.

    `region` gives each row's weight vector, and `angle` how far the row is from it. Within a region, small angles are
    preferred, and the chosen rows are at least `radius` apart where that is possible.
    """
    by_region_then_angle = np.lexsort((angle, region))
    return _fill_regions(np.ascontiguousarray(points), region, angle, by_region_then_angle, radius, n)
