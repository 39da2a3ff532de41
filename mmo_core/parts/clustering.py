"""Density-based, centre-based and tree-based clustering. Each returns one integer label per row."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, lesser, squared_distances
from mmo_core.parts.jit import inlined_kernel, kernel
from mmo_core.parts.merging import ward_cells

NOISE = -1  # the label of a point in no cluster, as in scikit-learn
KMEANS_ROUNDS = 100  # k-means stops after so many rounds, even if points still change clusters


@inlined_kernel
def _flag_near(columns: Array, i: int, reach: Array, in_box: bool, squares: Array, near: Array) -> int:
    """Write into `near` which points lie within reach of point i, itself included, and return how many do.

    With `in_box`, a point must be within `reach[d]` in every coordinate d. Otherwise it must be within the Euclidean
    distance `reach[0]`. `squares` is scratch space.
    """
    if in_box:
        near[:] = True
        for d in range(len(columns)):
            for j in range(len(near)):
                near[j] &= abs(columns[d, j] - columns[d, i]) <= reach[d]
    else:
        squared_distances(columns, columns[:, i], squares)
        limit = reach[0] ** 2
        for j in range(len(near)):
            near[j] = squares[j] <= limit

    count = 0
    for j in range(len(near)):
        if near[j]:
            count += 1
    return count


@kernel
def _grow_clusters(columns: Array, reach: Array, in_box: bool, min_points: int) -> Array:
    """DBSCAN's labels. From each unlabelled point in turn, a cluster spreads through the core points that it meets."""
    n = columns.shape[1]
    labels = np.full(n, NOISE)
    waiting = np.empty(n + 1, np.int64)  # a stack of the points whose neighbours are still to be visited
    squares = np.empty(n)
    near = np.empty(n, np.bool_)
    label = 0
    for start in range(n):
        if labels[start] != NOISE:
            continue
        waiting[0] = start
        n_waiting = 1
        while n_waiting:
            n_waiting -= 1
            n_near = _flag_near(columns, waiting[n_waiting], reach, in_box, squares, near)
            if n_near < min_points:  # not a core point
                continue
            for j in range(n):
                if near[j] & (labels[j] == NOISE):
                    labels[j] = label
                    waiting[n_waiting] = j
                    n_waiting += 1
        if labels[start] != NOISE:  # it was a core point, so the label is now taken
            label += 1
    return labels


def dbscan(points: Array, radius: float, min_points: int) -> Array:
    """Cluster points by density, with DBSCAN (Ester et al., 1996).

    A core point has at least `min_points` points within `radius`. Core points within `radius` of each other share a
    cluster. Any other point joins the first cluster that reaches it, or is noise. The labels are scikit-learn's.

    Parameters
    ----------
    points : ndarray of shape (n, n_columns)
        One point per row.
    radius : float
        The greatest Euclidean distance at which two points are neighbours.
    min_points : int
        How many neighbours make a core point. The point itself counts as one.

    Returns
    -------
    ndarray of int, shape (n,)
        The cluster of each point, counting from 0. Noise is -1.

    Examples
    --------
    >>> from mmo_core import parts
    >>> parts.dbscan([[0.0], [0.1], [0.2], [5.0]], radius=0.15, min_points=3).tolist()
    [0, 0, 0, -1]
    """
    reach = np.array([float(radius)])
    return _grow_clusters(columns_of(points), reach, in_box=False, min_points=min_points)


def linked_components(points: Array, reach: Array) -> Array:
    """Label the connected components of the (n, D) `points`, counting from 0.

    Two rows are linked if they differ by at most `reach[d]` in every column d.
    """
    return _grow_clusters(columns_of(points), reach, in_box=True, min_points=1)


@kernel
def _first_centres(points: Array, columns: Array, draws: Array) -> Array:
    """k-means++: one centre per uniform draw, as the columns of a (D, k) array.

    A point is drawn in proportion to its squared distance from the nearest centre so far.
    """
    n = len(points)
    centres = np.empty((len(columns), len(draws)))
    odds = np.ones(n)  # the first centre is drawn uniformly
    squares = np.empty(n)
    for cluster in range(len(draws)):
        target = draws[cluster] * odds.sum()
        chosen = 0
        while chosen < n - 1 and target >= odds[chosen]:
            target -= odds[chosen]
            chosen += 1
        for d in range(len(columns)):
            centres[d, cluster] = points[chosen, d]
        squared_distances(columns, points[chosen], squares)
        for i in range(n):
            odds[i] = squares[i] if cluster == 0 else lesser(odds[i], squares[i])
    return centres


@kernel
def _nearest_centres(columns: Array, centres: Array, nearest: Array, least: Array, squares: Array) -> None:
    """Write the number of each point's nearest centre into the float array `nearest`; the first on a tie.

    `least` and `squares` are scratch space.
    """
    least[:] = np.inf
    nearest[:] = 0
    for cluster in range(centres.shape[1]):
        squared_distances(columns, centres[:, cluster], squares)
        for i in range(len(nearest)):
            if squares[i] < least[i]:
                nearest[i] = cluster
            least[i] = lesser(least[i], squares[i])


@kernel
def _move_centres(points: Array, labels: Array, centres: Array) -> None:
    """Move each centre to the mean of its points. The centre of an empty cluster stays."""
    n_var, k = centres.shape
    sums = np.zeros_like(centres)
    sizes = np.zeros(k)
    for i in range(len(points)):
        sizes[labels[i]] += 1
        for d in range(n_var):
            sums[d, labels[i]] += points[i, d]
    for cluster in range(k):
        if sizes[cluster] > 0:
            for d in range(n_var):
                centres[d, cluster] = sums[d, cluster] / sizes[cluster]


@kernel
def _kmeans(points: Array, columns: Array, draws: Array) -> Array:
    n = len(points)
    centres = _first_centres(points, columns, draws)
    labels = np.full(n, -1)
    nearest = np.empty(n)
    least = np.empty(n)
    squares = np.empty(n)
    for _ in range(KMEANS_ROUNDS):
        _nearest_centres(columns, centres, nearest, least, squares)
        changed = False
        for i in range(n):
            changed |= labels[i] != nearest[i]
            labels[i] = int(nearest[i])
        if not changed:
            break
        _move_centres(points, labels, centres)
    return labels


def kmeans(points: Array, k: int, rng: np.random.Generator) -> Array:
    """Cluster points around `k` centres, with Lloyd's k-means.

    It makes one start, by k-means++, and runs for at most 100 rounds.

    Parameters
    ----------
    points : ndarray of shape (n, n_columns)
        One point per row; at least one.
    k : int
        The number of centres; at least 1.
    rng : numpy.random.Generator
        Draws the first centres.

    Returns
    -------
    ndarray of int, shape (n,)
        The cluster of each point, from 0 to ``k - 1``. A cluster may end up empty.

    Examples
    --------
    >>> import numpy as np
    >>> from mmo_core import parts
    >>> parts.kmeans([[0], [1], [10], [11]], 2, np.random.default_rng(0)).tolist()
    [1, 1, 0, 0]
    """
    if k == 1:
        return np.zeros(len(points), np.int64)
    return _kmeans(np.ascontiguousarray(points), columns_of(points), rng.random(k))


@kernel
def _roots_after(merges: Array, n: int) -> Array:
    """The node that each of `n` points belongs to after the given rows of a SciPy linkage matrix.

    The points are the nodes 0 to n - 1. Row s of `merges` names the two nodes that join to form node n + s.
    """
    root = np.arange(n + len(merges))
    for step in range(len(merges) - 1, -1, -1):
        left = int(merges[step, 0])
        right = int(merges[step, 1])
        root[left] = root[n + step]
        root[right] = root[n + step]
    return root[:n]


def tree_clusters(points: Array, k: int, linkage: str = "ward") -> Array:
    """Label the (n, D) `points` from 0 to k - 1, by merging the closest clusters until exactly `k` remain.

    `linkage` is the name of a method of `scipy.cluster.hierarchy.linkage`.
    """
    n = len(points)
    if k == 1:
        return np.zeros(n, np.int64)
    if linkage == "ward":  # SciPy's would take half of a run's time, and needs a table of all distances
        roots = ward_cells(columns_of(points), np.ones(n), k)
    else:
        from scipy.cluster import hierarchy  # a slow import that few runs need

        # Merges are counted. Cutting the tree at a height could miss k, since several merges may share that height.
        merges = hierarchy.linkage(points, linkage)[: n - k]
        roots = _roots_after(merges, n)
    return np.unique(roots, return_inverse=True)[1]
