"""The clustering-based special crowding distance (CSCD) of Liang et al. (2021), and selection by it.

Equations and procedures are numbered as in the report that replicates it.
"""

from collections.abc import Callable

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.crowding import DOUBLED_OR_UNDEFINED, ONE_AND_ZERO, better_or_worse_space, crowding_distance
from mmo_core.parts.ordering import distinct_rows, groups
from mmo_core.parts.sorting import best_first, last_front, pareto_rank

Clustering = Callable[[Array], Array]  # takes the (n, D) variables of one front, and returns n cluster labels

TINY_CLUSTER = 2  # in a cluster of at most this size, no member has a neighbour on both sides


def cscd(X: Array, F: Array, cluster: Array, rank: Array | None = None) -> Array:
    """The CSCD of each solution (Eqs. 5 to 7). Larger means less crowded.

    It is the special crowding distance, except that neighbours in decision space come from the same cluster.

    Parameters
    ----------
    X : ndarray of shape (n, D)
        The variables.
    F : ndarray of shape (n, M)
        The objectives.
    cluster : ndarray of int, shape (n,)
        The cluster of each solution within its front.
    rank : ndarray of int, shape (n,), optional
        The front of each solution, from 0. By default all are in one front.

    Returns
    -------
    ndarray of shape (n,)
        The CSCD values.
    """
    if rank is None:
        rank = np.zeros(len(X), np.int64)

    # Different fronts use the same labels, so number the clusters anew, front by front.
    front_and_cluster = rank * (len(X) + 1) + cluster
    _, cluster, cluster_sizes = np.unique(front_and_cluster, return_inverse=True, return_counts=True)

    # Eq. 5: a is the mean gap in decision space, within the cluster.
    a = crowding_distance(X, cluster, DOUBLED_OR_UNDEFINED) / X.shape[1]
    a = np.where(cluster_sizes[cluster] <= TINY_CLUSTER, 1.0, a)

    # Eq. 6: b is the mean gap in objective space, within the front.
    # The released code first sorts the front by cluster, which decides ties.
    by_cluster = np.argsort(cluster, kind="stable")
    b = crowding_distance(F[by_cluster], rank[by_cluster], ONE_AND_ZERO) / F.shape[1]

    # Eq. 7: the larger of a and b if either is above its mean, and otherwise the smaller.
    value = np.empty(len(X))
    value[by_cluster] = better_or_worse_space(a[by_cluster], b, rank[by_cluster])
    return value


def cscd_order(X: Array, F: Array, rank: Array, clustering: Clustering) -> Array:
    """All row numbers, sorted by front and then by descending CSCD (Procedure 1).

    `rank` holds the front of each row. `clustering` is called once for each front.
    """
    cluster = np.empty(len(X), np.int64)
    for front in groups(rank):
        cluster[front] = clustering(X[front])
    return best_first(rank, cscd(X, F, cluster, rank))


def cscd_select(X: Array, F: Array, n: int, clustering: Clustering) -> Array:
    """The row numbers of the `n` best distinct solutions, by front and then by CSCD; all, if there are fewer.

    Only the front that has to be cut is clustered. Its copies still crowd each other while it is scored.
    """
    rank = pareto_rank(F)
    rows = distinct_rows(X)  # the first copy of each solution, sorted by x1, then x2, ...
    if len(rows) <= n:
        return rows

    last = last_front(rank[rows], n)
    admitted = rows[rank[rows] < last]
    contenders = rows[rank[rows] == last]
    if len(admitted) + len(contenders) > n:
        in_front = rank == last
        cluster = clustering(X[in_front])
        value = np.empty(len(X))
        value[in_front] = cscd(X[in_front], F[in_front], cluster)
        contenders = contenders[np.argsort(-value[contenders], kind="stable")]
    return np.concatenate([admitted, contenders])[:n]
