"""Affinity propagation (Frey and Dueck, 2007): the messages of the dense form, with few of them touched.

A responsibility r(i, k) is s(i, k) less a number of row i, plus a bonus for the iterations in which k
was i's best candidate. An availability a(i, k) is a number of column k, less a discount for those in
which r(i, k) was positive. Both corrections otherwise only decay, so they are stored undecayed. With
each row sorted by distance, an iteration reads a short prefix of it, and costs far less than n squared.
"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, first_minimum, nearest_rows, ranges, squared_distances
from mmo_core.parts.jit import kernel

DAMPING, MAX_ITERATIONS, STABLE_ITERATIONS = 0.9, 1000, 100
SETTLED = 20  # stable iterations after which the rest are skipped, if no point is on its way to changing sides
BLOCK = 64  # rows that are sorted at a time


@kernel
def _exemplars(S: Array, J: Array, preference: float, max_iterations: int) -> tuple[Array, bool]:
    """A mask of the exemplars, and whether the neighbours listed in `J` were enough to be sure of it."""
    n, listed, zero, one = len(S), np.uint64(S.shape[1]), np.uint64(0), np.uint64(1)  # unsigned indices need no check
    keep, fresh = DAMPING, 1 - DAMPING
    bonus, discount, R = np.zeros(S.shape), np.zeros(S.shape), np.empty(S.shape)
    ever_best, positive = np.zeros(n, np.uint64), np.zeros(n, np.uint64)  # lengths of two prefixes of each row
    own_R, own_A, column_A, row_best = np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(n)
    surplus, support, merit = np.zeros(n), np.zeros(n), np.zeros(n)
    exemplar, decay, stable = np.zeros(n, np.bool_), 1.0, 0
    for _ in range(max_iterations):
        next_decay, longest = keep * decay, zero
        for i in range(n):  # the best and second best candidate of each row
            best, second, chosen, p = own_A[i] + preference, -np.inf, zero, zero
            while p < listed and S[i, p] > second:  # availabilities are never positive
                value = S[i, p] + column_A[J[i, p]] - decay * discount[i, p]
                p += one
                chosen = p if value > best else chosen
                lower = value if value < best else best
                best, second = value if value > best else best, lower if lower > second else second
            longest = max(longest, p)
            row_best[i] = keep * row_best[i] + fresh * best
            own_R[i] = keep * own_R[i] + fresh * (preference - (best if chosen else second))
            if chosen:
                bonus[i, chosen - one] += fresh * (best - second) / next_decay
                ever_best[i] = max(ever_best[i], chosen)
        for i in range(n):  # responsibilities
            p, level, reach = zero, row_best[i], ever_best[i]
            while p < listed:
                r = (1 - next_decay) * S[i, p] - level + next_decay * bonus[i, p]
                if (p >= reach) & (r <= 0):
                    break
                R[i, p] = r
                support[J[i, p]] += r if r > 0 else 0.0
                p += one
            positive[i], longest = p, max(longest, p)
        if longest == listed and S.shape[1] < n - 1:
            return exemplar, False
        decay, stable, undecayed, drifting = next_decay, stable + 1, fresh / next_decay, False
        for k in range(n):  # availabilities
            evidence = own_R[k] + support[k]
            own_A[k] = keep * own_A[k] + fresh * support[k]
            column_A[k] = keep * column_A[k] + fresh * min(evidence, 0.0)
            surplus[k], support[k] = max(evidence, 0.0), 0.0
            before, merit[k] = merit[k], own_A[k] + own_R[k]
            if exemplar[k] != (merit[k] > 0):
                exemplar[k], stable = not exemplar[k], 1
            drifting |= exemplar[k] != (merit[k] + (merit[k] - before) * (STABLE_ITERATIONS - stable) > 0)
        if (stable >= STABLE_ITERATIONS or (stable >= SETTLED and not drifting)) and exemplar.any():
            break
        for i in range(n):
            for q in range(positive[i]):
                excess = R[i, q] - surplus[J[i, q]]
                discount[i, q] += undecayed * (excess if excess > 0 else 0.0)
    return exemplar, True


@kernel
def _sort_keys(columns: Array, start: int, low_bits: int, keys: Array, pairs: Array) -> None:
    """For the rows from `start` on: the distances with a row number in their last bits, and each pair's once."""
    n = columns.shape[1]
    row = np.empty(n)
    bits = row.view(np.int64)
    for i in range(start, start + len(keys)):
        squared_distances(columns, columns[:, i], row)
        for j in range(n):
            row[j] = np.sqrt(row[j])
        first = np.uint64(i * (i - 1) // 2)
        for j in range(np.uint64(i)):
            pairs[first + j] = row[j]
        row[i] = np.inf
        for j in range(n):
            keys[i - start, j] = bits[j] & ~low_bits | j


@kernel
def _distance(points: Array, i: int, j: int) -> float:
    square = 0.0
    for d in range(points.shape[1]):
        square += (points[i, d] - points[j, d]) ** 2
    return np.sqrt(square)


@kernel
def _similarities(points: Array, J: Array) -> Array:
    S = np.empty(J.shape)
    for i in range(len(J)):
        for p in range(J.shape[1]):
            S[i, p] = -_distance(points, i, J[i, p])
    return S


def _sorted_neighbours(points: Array, listed: int) -> tuple[Array, Array, float]:
    """The similarities to, and rows of, each point's `listed` nearest; and the median similarity of all pairs."""
    n, columns = len(points), columns_of(points)
    J, pairs, low_bits = np.empty((n, listed), np.uint32), np.empty(n * (n - 1) // 2), (1 << n.bit_length()) - 1
    for start in range(0, n, BLOCK):  # a plain sort of such keys does the work of a far slower argsort
        keys = np.empty((min(BLOCK, n - start), n), np.int64)
        _sort_keys(columns, start, low_bits, keys, pairs)
        keys.partition(listed, axis=1)
        J[start : start + BLOCK] = np.sort(keys[:, :listed], axis=1) & low_bits
    return _similarities(points, J), J, -_median(pairs)


def _median(values: Array) -> float:
    """np.median, by one partition in place."""
    middle = len(values) // 2
    values.partition(middle)
    return float(values[middle] if len(values) % 2 else (values[:middle].max() + values[middle]) / 2)


@kernel
def _medoids(points: Array, labels: Array, order: Array) -> Array:
    """The row of each cluster with the least sum of distances to the others. `order` sorts the labels."""
    medoids, totals, start = np.empty(labels[order[-1]] + 1, np.int64), np.zeros(len(order)), 0
    for end in range(1, len(order) + 1):
        if end == len(order) or labels[order[end]] != labels[order[start]]:
            for a in range(start, end):
                for b in range(start, a):
                    distance = _distance(points, order[a], order[b])
                    totals[a] += distance
                    totals[b] += distance
            medoids[labels[order[start]]], start = order[start + first_minimum(totals[start:end])], end
    return medoids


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
    n, points = len(points), np.ascontiguousarray(points, dtype=float)
    if n <= 2 or not ranges(points).any():
        return np.zeros(n, np.int64)
    listed, enough = int(5 * np.sqrt(n)), False
    while not enough:
        exemplar, enough = _exemplars(*_sorted_neighbours(points, min(listed, n - 1)), max_iterations)
        listed *= 3
    if not exemplar.any():
        return np.zeros(n, np.int64)
    labels = _assign(points, np.flatnonzero(exemplar))
    return _assign(points, np.sort(_medoids(points, labels, labels.argsort(kind="stable"))))
