"""Affinity propagation (Frey and Dueck, 2007), computed without touching most of its n² messages.

The similarity s(i, k) of two points is minus their distance. The points exchange two kinds of damped messages. The
responsibility r(i, k) says how well k would serve as the exemplar of i, and the availability a(i, k) how much support
k has from other points. Our messages equal those of the usual dense form, but are stored in parts. After t iterations,
with decay = DAMPING ** t,

    r(i, k) = (1 - decay) * s(i, k) - best_offer[i] + decay * bonus[i, k]
    a(i, k) = availability[k] - decay * discount[i, k]

The bonus grows only when k is the best candidate of i, and the discount only when r(i, k) is positive. Otherwise both
just decay, which the common factor does for them. So each point lists its neighbours, nearest first, and an iteration
reads only the start of each list.
"""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import (
    columns_of,
    first_minimum,
    nearest_rows,
    ranges,
    squared_distance,
    squared_distances,
)
from mmo_core.parts.jit import kernel

DAMPING = 0.9  # the share of its old value that a message keeps; undamped messages may oscillate
FRESH = 1 - DAMPING  # the share of the newly computed value
MAX_ITERATIONS = 1000  # the limit for messages that do not converge
STABLE_ITERATIONS = 100  # they have converged once the exemplars stay the same for so long
SETTLED_ITERATIONS = 20  # or for so long, if no point is on its way to changing sides

FIRST_LIST_FACTOR = 5  # a point lists this many times sqrt(n) neighbours at first, which is usually enough
LIST_GROWTH = 3  # if it is not, we start again with lists so many times longer
BLOCK = 64  # lists that are sorted at a time, which saves memory

# Places in a list are unsigned, so that numba need not check for negative indices.
_ZERO = np.uint64(0)
_ONE = np.uint64(1)


class _Lists(NamedTuple):
    """Each point's nearest neighbours, and what it stores about them. Entry [i, p] is for the p-th neighbour of i."""

    neighbour: Array  # the row number k of that neighbour
    similarity: Array  # s(i, k)
    responsibility: Array  # r(i, k), up to date only in the first `n_active[i]` places
    bonus: Array
    discount: Array


class _Points(NamedTuple):
    """What is stored once for each point."""

    best_offer: Array  # the damped maximum of a(i, k) + s(i, k) over all candidates k
    availability: Array  # a(i, k) for every i that has no discount
    self_responsibility: Array  # r(k, k)
    self_availability: Array  # a(k, k)
    support: Array  # the sum of the positive r(i, k) from other points, while an iteration gathers it
    surplus: Array  # r(k, k) + support, or 0 if that is negative
    merit: Array  # r(k, k) + a(k, k), which is positive for an exemplar
    exemplar: Array  # a mask of the exemplars
    n_with_bonus: Array  # no later place in the point's list has a bonus
    n_active: Array  # no later place in the point's list has a positive responsibility


@kernel
def _find_best_candidates(lists: _Lists, points: _Points, preference: float, old_decay: float, decay: float) -> int:
    """Find each point's best and second best offer, a(i, k) + s(i, k), and update the parts of r from them.

    Returns the greatest number of places that were read in any list.
    """
    n_listed = np.uint64(lists.neighbour.shape[1])
    most_read = _ZERO
    for i in range(len(lists.neighbour)):
        best = points.self_availability[i] + preference  # the point's offer to itself
        second = -np.inf
        chosen = _ZERO  # the best candidate's place in the list, counting from 1; 0 is the point itself
        p = _ZERO
        # Availabilities are never positive, so no offer exceeds its similarity.
        while p < n_listed and lists.similarity[i, p] > second:
            k = lists.neighbour[i, p]
            offer = lists.similarity[i, p] + points.availability[k] - old_decay * lists.discount[i, p]
            p += _ONE
            chosen = p if offer > best else chosen
            loser = offer if offer < best else best
            best = offer if offer > best else best
            second = loser if loser > second else second
        most_read = max(most_read, p)

        points.best_offer[i] = DAMPING * points.best_offer[i] + FRESH * best
        best_from_others = best if chosen else second
        fresh_responsibility = preference - best_from_others
        points.self_responsibility[i] = DAMPING * points.self_responsibility[i] + FRESH * fresh_responsibility
        if chosen:  # the best candidate is measured against the second best offer, not against its own
            lists.bonus[i, chosen - _ONE] += FRESH * (best - second) / decay
            points.n_with_bonus[i] = max(points.n_with_bonus[i], chosen)
    return most_read  # type: ignore[return-value]


@kernel
def _send_responsibilities(lists: _Lists, points: _Points, decay: float) -> int:
    """Compute every r(i, k) that may be positive, and add the positive ones to the support of k.

    Returns the greatest number of places that were needed in any list.
    """
    n_listed = np.uint64(lists.neighbour.shape[1])
    most_read = _ZERO
    for i in range(len(lists.neighbour)):
        best_offer = points.best_offer[i]
        n_with_bonus = points.n_with_bonus[i]
        p = _ZERO
        while p < n_listed:
            responsibility = (1 - decay) * lists.similarity[i, p] - best_offer + decay * lists.bonus[i, p]
            if (p >= n_with_bonus) & (responsibility <= 0):  # without a bonus, it only falls from here on
                break
            lists.responsibility[i, p] = responsibility
            points.support[lists.neighbour[i, p]] += responsibility if responsibility > 0 else 0.0
            p += _ONE
        points.n_active[i] = p
        most_read = max(most_read, p)
    return most_read  # type: ignore[return-value]


@kernel
def _send_availabilities(points: _Points) -> None:
    """Update each point's availabilities from the support that it has gathered, and clear that support."""
    for k in range(len(points.support)):
        evidence = points.self_responsibility[k] + points.support[k]
        points.self_availability[k] = DAMPING * points.self_availability[k] + FRESH * points.support[k]
        points.availability[k] = DAMPING * points.availability[k] + FRESH * min(evidence, 0.0)
        points.surplus[k] = max(evidence, 0.0)
        points.support[k] = 0.0


@kernel
def _update_exemplars(points: _Points, horizon: int) -> tuple[bool, bool]:
    """Decide which points are exemplars now.

    Returns whether any point changed sides, and whether any would within `horizon` iterations at its present pace.
    """
    changed = False
    drifting = False
    for k in range(len(points.merit)):
        merit = points.self_availability[k] + points.self_responsibility[k]
        pace = merit - points.merit[k]
        is_exemplar = merit > 0
        will_be_exemplar = merit + pace * horizon > 0
        changed |= is_exemplar != points.exemplar[k]
        drifting |= is_exemplar != will_be_exemplar
        points.merit[k] = merit
        points.exemplar[k] = is_exemplar
    return changed, drifting


@kernel
def _update_discounts(lists: _Lists, points: _Points, decay: float) -> None:
    """Take each point's own support for k out of a(i, k), which counts only the support of others."""
    weight = FRESH / decay
    for i in range(len(lists.neighbour)):
        for p in range(points.n_active[i]):
            excess = lists.responsibility[i, p] - points.surplus[lists.neighbour[i, p]]
            lists.discount[i, p] += weight * (excess if excess > 0 else 0.0)


@kernel
def _pass_messages(neighbour: Array, similarity: Array, preference: float, max_iterations: int) -> tuple[Array, bool]:
    """A mask of the exemplars, and whether the lists of neighbours were long enough. If not, the mask is of no use."""
    n, n_listed = neighbour.shape
    lists = _Lists(
        neighbour=neighbour,
        similarity=similarity,
        responsibility=np.empty((n, n_listed)),
        bonus=np.zeros((n, n_listed)),
        discount=np.zeros((n, n_listed)),
    )
    points = _Points(
        best_offer=np.zeros(n),
        availability=np.zeros(n),
        self_responsibility=np.zeros(n),
        self_availability=np.zeros(n),
        support=np.zeros(n),
        surplus=np.zeros(n),
        merit=np.zeros(n),
        exemplar=np.zeros(n, np.bool_),
        n_with_bonus=np.zeros(n, np.uint64),
        n_active=np.zeros(n, np.uint64),
    )
    lists_are_partial = n_listed < n - 1
    decay = 1.0
    n_stable = 0  # iterations for which the exemplars have been the same
    for _ in range(max_iterations):
        old_decay = decay
        decay = DAMPING * old_decay
        read_for_offers = _find_best_candidates(lists, points, preference, old_decay, decay)
        read_for_responsibilities = _send_responsibilities(lists, points, decay)
        if lists_are_partial and max(read_for_offers, read_for_responsibilities) == n_listed:
            return points.exemplar, False
        _send_availabilities(points)

        n_stable += 1
        changed, drifting = _update_exemplars(points, STABLE_ITERATIONS - n_stable)
        if changed:
            n_stable = 1
        settled = n_stable >= SETTLED_ITERATIONS and not drifting
        if (settled or n_stable >= STABLE_ITERATIONS) and points.exemplar.any():
            break
        _update_discounts(lists, points, decay)
    return points.exemplar, True


@kernel
def _fill_sort_keys(columns: Array, start: int, row_bits: int, keys: Array, pair_distances: Array) -> None:
    """Fill one row of `keys` for each point from `start` on, and record its distances to the earlier points.

    The key for neighbour j holds the bits of its distance, with the lowest ones (the mask `row_bits`) replaced by j.
    Sorting such keys does the work of an argsort, and is far faster.
    """
    n = columns.shape[1]
    distances = np.empty(n)
    distance_bits = distances.view(np.int64)
    for i in range(start, start + len(keys)):
        squared_distances(columns, columns[:, i], distances)
        for j in range(n):
            distances[j] = np.sqrt(distances[j])

        n_earlier_pairs = np.uint64(i * (i - 1) // 2)
        for j in range(np.uint64(i)):
            pair_distances[n_earlier_pairs + j] = distances[j]

        distances[i] = np.inf  # a point is not its own neighbour
        for j in range(n):
            keys[i - start, j] = (distance_bits[j] & ~row_bits) | j


def _list_neighbours(points: Array, n_listed: int) -> tuple[Array, Array]:
    """The row numbers of each point's `n_listed` nearest, closest first, and the distances of all pairs, each once.

    If there are fewer other points, all are listed.
    """
    n = len(points)
    n_listed = min(n_listed, n - 1)
    columns = columns_of(points)
    neighbour = np.empty((n, n_listed), np.uint32)
    pair_distances = np.empty(n * (n - 1) // 2)
    row_bits = (1 << n.bit_length()) - 1  # a mask of enough bits for any row number
    for start in range(0, n, BLOCK):
        keys = np.empty((min(BLOCK, n - start), n), np.int64)
        _fill_sort_keys(columns, start, row_bits, keys, pair_distances)
        keys.partition(n_listed, axis=1)
        nearest_keys = np.sort(keys[:, :n_listed], axis=1)
        neighbour[start : start + BLOCK] = nearest_keys & row_bits
    return neighbour, pair_distances


@kernel
def _similarities(points: Array, neighbour: Array) -> Array:
    """Minus the distance from each point to each neighbour in its list."""
    similarity = np.empty(neighbour.shape)
    for i in range(len(neighbour)):
        for p in range(neighbour.shape[1]):
            similarity[i, p] = -np.sqrt(squared_distance(points, i, neighbour[i, p]))
    return similarity


def _median(values: Array) -> float:
    """The same as np.median, but by one partition, which reorders `values`."""
    middle = len(values) // 2
    values.partition(middle)
    if len(values) % 2 == 1:
        return float(values[middle])
    below_middle = values[:middle].max()
    return float((below_middle + values[middle]) / 2)


def _find_exemplars(points: Array, max_iterations: int) -> Array:
    """The row numbers of the exemplars. Short lists of neighbours are tried first, and longer ones if need be."""
    n_listed = int(FIRST_LIST_FACTOR * np.sqrt(len(points)))
    neighbour, pair_distances = _list_neighbours(points, n_listed)
    preference = -_median(pair_distances)
    del pair_distances  # by far the largest array
    while True:
        similarity = _similarities(points, neighbour)
        exemplar, long_enough = _pass_messages(neighbour, similarity, preference, max_iterations)
        if long_enough:
            return np.flatnonzero(exemplar)
        n_listed *= LIST_GROWTH
        neighbour = _list_neighbours(points, n_listed)[0]


@kernel
def _medoids(points: Array, labels: Array, order: Array) -> Array:
    """The row of each cluster with the least sum of distances to the others in it. `order` sorts the labels."""
    n = len(order)
    n_clusters = labels[order[-1]] + 1
    medoids = np.empty(n_clusters, np.int64)
    distance_sums = np.zeros(n)  # by place in `order`
    start = 0
    for end in range(1, n + 1):
        label = labels[order[start]]
        cluster_ends = end == n or labels[order[end]] != label
        if cluster_ends:
            for a in range(start, end):
                for b in range(start, a):
                    distance = np.sqrt(squared_distance(points, order[a], order[b]))
                    distance_sums[a] += distance
                    distance_sums[b] += distance
            most_central = start + first_minimum(distance_sums[start:end])
            medoids[label] = order[most_central]
            start = end
    return medoids


def _assign(points: Array, centres: Array) -> Array:
    """Label each point with the place in `centres`, a list of row numbers, of its nearest centre."""
    _, labels = nearest_rows(points, points[centres])
    labels[centres] = np.arange(len(centres))  # a centre stays in its own cluster, even if another is a copy of it
    return labels


def affinity_propagation(points: Array, max_iterations: int = MAX_ITERATIONS) -> Array:
    """Cluster points by affinity propagation, which finds the number of clusters itself.

    The similarity of two points is minus their distance, and the preference is the median similarity of all pairs.

    Parameters
    ----------
    points : ndarray of shape (n, n_columns)
        One point per row.
    max_iterations : int, optional
        If the messages have not converged after so many iterations, the exemplars of the last one are used.

    Returns
    -------
    ndarray of int, shape (n,)
        The cluster of each point, counting from 0. If no exemplar is found, all points form one cluster.

    Examples
    --------
    >>> affinity_propagation(np.array([[0.0], [1], [3], [10], [11], [13]])).tolist()
    [0, 0, 0, 1, 1, 1]
    """
    points = np.ascontiguousarray(points, dtype=float)
    one_cluster = np.zeros(len(points), np.int64)
    if len(points) <= 2 or not ranges(points).any():
        return one_cluster
    exemplars = _find_exemplars(points, max_iterations)
    if len(exemplars) == 0:
        return one_cluster

    # As in scikit-learn, each cluster's medoid then replaces its exemplar, and the points are assigned once more.
    labels = _assign(points, exemplars)
    medoids = _medoids(points, labels, labels.argsort(kind="stable"))
    return _assign(points, np.sort(medoids))
