"""Density-based, centre-based and tree-based clustering. Each returns one integer label per row."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, lesser, squared_distances
from mmo_core.parts.jit import kernel
from mmo_core.parts.merging import ward_cells

NOISE = -1


@kernel
def _flag_near(columns: Array, i: int, reach: Array, in_box: bool, row: Array, near: Array) -> int:
    """Flag the rows within `reach` of row i: in every coordinate, or in Euclidean distance."""
    if in_box:
        near[:] = True
        for k in range(len(columns)):
            for j in range(len(near)):
                near[j] &= abs(columns[k, j] - columns[k, i]) <= reach[k]
    else:
        squared_distances(columns, columns[:, i], row)
        limit = reach[0] ** 2
        for j in range(len(near)):
            near[j] = row[j] <= limit
    count = 0
    for j in range(len(near)):
        count += near[j]
    return count


@kernel
def _grow_clusters(columns: Array, reach: Array, in_box: bool, min_points: int) -> Array:
    n = columns.shape[1]
    labels, queue = np.full(n, NOISE), np.empty(n + 1, np.int64)
    row, near, label = np.empty(n), np.empty(n, np.bool_), 0
    for start in range(n):
        if labels[start] != NOISE:
            continue
        queue[0], waiting = start, 1
        while waiting:
            waiting -= 1
            if _flag_near(columns, queue[waiting], reach, in_box, row, near) >= min_points:
                for j in range(n):
                    if near[j] & (labels[j] == NOISE):
                        labels[j], queue[waiting] = label, j
                        waiting += 1
        label += labels[start] != NOISE
    return labels


def dbscan(points: Array, radius: float, min_points: int) -> Array:
    """DBSCAN (Ester et al., 1996), labelled as scikit-learn labels it: noise is -1.

    >>> dbscan(np.array([[0.0], [0.1], [0.2], [5]]), radius=0.15, min_points=3).tolist()
    [0, 0, 0, -1]
    """
    return _grow_clusters(columns_of(points), np.array([float(radius)]), False, min_points)


def linked_components(points: Array, reach: Array) -> Array:
    """Connected components, where two rows are linked if they differ by at most `reach` in every column."""
    return _grow_clusters(columns_of(points), reach, True, 1)


@kernel
def _kmeans(points: Array, columns: Array, draws: Array) -> Array:
    n, k = len(points), len(draws)
    centres, labels = np.empty((len(columns), k)), np.full(n, -1)
    gap, row = np.ones(n), np.empty(n)
    for c in range(k):  # k-means++: the next centre is drawn in proportion to the squared gap
        target, chosen = draws[c] * gap.sum(), 0
        while chosen < n - 1 and target >= gap[chosen]:
            target -= gap[chosen]
            chosen += 1
        for d in range(len(columns)):
            centres[d, c] = points[chosen, d]
        squared_distances(columns, points[chosen], row)
        for i in range(n):
            gap[i] = lesser(gap[i], row[i]) if c else row[i]
    nearest = np.empty(n)
    for _ in range(100):
        gap[:], nearest[:] = np.inf, 0
        for c in range(k):
            squared_distances(columns, centres[:, c], row)
            for i in range(n):
                nearest[i] += (c - nearest[i]) * (row[i] < gap[i])
                gap[i] = lesser(gap[i], row[i])
        moved, sums, sizes = False, np.zeros_like(centres), np.zeros(k)
        for i in range(n):
            moved |= labels[i] != nearest[i]
            labels[i] = int(nearest[i])
            sizes[labels[i]] += 1
            for d in range(len(columns)):
                sums[d, labels[i]] += points[i, d]
        if not moved:
            break
        for c in range(k):
            for d in range(len(columns) if sizes[c] else 0):
                centres[d, c] = sums[d, c] / sizes[c]
    return labels


def kmeans(points: Array, k: int, rng: np.random.Generator) -> Array:
    """Lloyd's k-means from one k-means++ start, for at most 100 rounds. A cluster may end up empty."""
    if k == 1:
        return np.zeros(len(points), np.int64)
    return _kmeans(np.ascontiguousarray(points), columns_of(points), rng.random(k))


@kernel
def _labels_after(merges: Array, n: int) -> Array:
    root = np.arange(n + len(merges))
    for step in range(len(merges) - 1, -1, -1):
        root[int(merges[step, 0])] = root[int(merges[step, 1])] = root[n + step]
    return root[:n]


def tree_clusters(points: Array, k: int, linkage: str = "ward") -> Array:
    """Exactly `k` clusters by agglomeration. Merges are counted, since tied heights defeat a cut by height."""
    if k == 1:
        return np.zeros(len(points), np.int64)
    if linkage == "ward":  # SciPy's would be half of a run's time, and needs a table of all distances
        return np.unique(ward_cells(columns_of(points), np.ones(len(points)), k), return_inverse=True)[1]
    from scipy.cluster import hierarchy  # a slow import that few runs need

    merges = hierarchy.linkage(points, linkage)[: len(points) - k]
    return np.unique(_labels_after(merges, len(points)), return_inverse=True)[1]
