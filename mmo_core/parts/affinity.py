"""Affinity propagation (Frey and Dueck, 2007): the messages of the dense form, with few of them touched.

A responsibility r(i, k) is s(i, k) less a number of row i, plus a bonus for the iterations in which k
was i's best candidate. An availability a(i, k) is a number of column k, less a discount for those in
which r(i, k) was positive. Both corrections otherwise only decay, so they are stored undecayed. With
each row sorted by distance, an iteration reads a short prefix of it, and costs far less than n squared.
"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import nearest_rows
from mmo_core.parts.jit import kernel
from mmo_core.parts.sorting import groups

DAMPING, MAX_ITERATIONS, STABLE_ITERATIONS = 0.9, 1000, 100


@kernel
def _exemplars(S: Array, J: Array, preference: float, max_iterations: int) -> tuple[Array, bool]:
    """A mask of the exemplars, and whether the neighbours listed in `J` were enough to be sure of it."""
    n, listed = S.shape
    keep, fresh = DAMPING, 1 - DAMPING
    bonus, discount, R = np.zeros((n, listed)), np.zeros((n, listed)), np.empty((n, listed))
    ever_best, positive = np.zeros(n, np.int64), np.zeros(n, np.int64)  # lengths of two prefixes of each row
    own_R, own_A, column_A, row_best = np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(n)
    evidence, support = np.zeros(n), np.zeros(n)
    exemplar, decay, stable = np.zeros(n, np.bool_), 1.0, 0
    for _ in range(max_iterations):
        next_decay, undecayed = keep * decay, fresh / decay
        for i in range(n):
            for p in range(positive[i]):  # the availabilities that the last iteration left to do
                excess = R[i, p] - max(evidence[J[i, p]], 0.0)
                discount[i, p] += undecayed * max(excess, 0.0)
            best, second, chosen, scanned = own_A[i] + preference, -np.inf, -1, listed
            for p in range(listed):
                if S[i, p] <= second:  # availabilities are never positive
                    scanned = p
                    break
                value = S[i, p] + column_A[J[i, p]] - decay * discount[i, p]
                if value > second:
                    if value > best:
                        best, second, chosen = value, best, p
                    else:
                        second = value
            row_best[i] = keep * row_best[i] + fresh * best
            own_R[i] = keep * own_R[i] + fresh * (preference - (second if chosen < 0 else best))
            if chosen >= 0:
                bonus[i, chosen] += fresh * (best - second) / next_decay
                ever_best[i] = max(ever_best[i], chosen + 1)
            count, level, reach = 0, row_best[i], ever_best[i]
            for p in range(listed):
                r = (1 - next_decay) * S[i, p] - level + next_decay * bonus[i, p]
                if p >= reach and r <= 0:
                    break
                R[i, p], count = r, p + 1
                support[J[i, p]] += max(r, 0.0)
            positive[i] = count
            if max(scanned, count) == listed < n - 1:
                return exemplar, False
        decay, stable = next_decay, stable + 1
        for k in range(n):
            evidence[k] = own_R[k] + support[k]
            own_A[k] = keep * own_A[k] + fresh * support[k]
            column_A[k] = keep * column_A[k] + fresh * min(evidence[k], 0.0)
            support[k] = 0.0
            if exemplar[k] != (own_A[k] + own_R[k] > 0):
                exemplar[k], stable = not exemplar[k], 1
        if stable >= STABLE_ITERATIONS and exemplar.any():
            break
    return exemplar, True


def _sorted_neighbours(points: Array, listed: int) -> tuple[Array, Array]:
    """The similarities to, and rows of, each point's `listed` nearest, found a block of rows at a time."""
    from scipy.spatial.distance import cdist

    n = len(points)
    S, J = np.empty((n, listed)), np.empty((n, listed), np.uint32)
    low_bits = (1 << n.bit_length()) - 1
    for start in range(0, n, 64):
        block = cdist(points[start : start + 64], points)
        np.fill_diagonal(block[:, start:], np.inf)
        # With the row number in a distance's last bits, a plain sort does the work of a far slower argsort.
        keys = block.view(np.int64) & ~low_bits | np.arange(n)
        keys.partition(listed, axis=1)
        J[start : start + 64] = order = np.sort(keys[:, :listed], axis=1) & low_bits
        S[start : start + 64] = -np.take_along_axis(block, order, axis=1)
    return S, J


def _median(values: Array) -> float:
    """np.median, by one partition in place."""
    middle = len(values) // 2
    values.partition(middle)
    return float(values[middle] if len(values) % 2 else (values[:middle].max() + values[middle]) / 2)


def _assign(points: Array, centres: Array) -> Array:
    labels = nearest_rows(points, points[centres])[1]
    labels[centres] = np.arange(len(centres))
    return labels


def affinity_propagation(points: Array, max_iterations: int = MAX_ITERATIONS) -> Array:
    """Cluster labels, with minus the distance as similarity and its median as the preference.

    Every point gets a label: without convergence the last exemplars serve, and without any, one cluster.

    >>> affinity_propagation(np.array([[0.0], [1], [3], [10], [11], [13]])).tolist()
    [0, 0, 0, 1, 1, 1]
    """
    from scipy.spatial.distance import cdist, pdist  # a slow import that few algorithms need

    n = len(points)
    if n <= 2 or not np.ptp(points, axis=0).any():
        return np.zeros(n, np.int64)
    preference = -_median(pdist(points))
    listed, enough = int(6 * np.sqrt(n)), False
    while not enough:
        exemplar, enough = _exemplars(*_sorted_neighbours(points, min(listed, n - 1)), preference, max_iterations)
        listed *= 3
    if not exemplar.any():
        return np.zeros(n, np.int64)
    clusters = groups(_assign(points, np.flatnonzero(exemplar)))
    medoids = [rows[cdist(points[rows], points[rows]).sum(axis=0).argmin()] for rows in clusters]
    return _assign(points, np.sort(medoids))
