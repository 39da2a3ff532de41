"""The clustering-based special crowding distance (CSCD) of Liang et al. (2021), and selection by it.

Equations and procedures are numbered as in the report that replicates it.
"""

from collections.abc import Callable

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.crowding import DOUBLED_OR_UNDEFINED, ONE_AND_ZERO, better_or_worse_space, crowding_distance
from mmo_core.parts.sorting import best_first, distinct_rows, groups, last_front, pareto_rank

Clustering = Callable[[Array], Array]  # the variables of one front -> a label per row


def cscd(X: Array, F: Array, cluster: Array, rank: Array | None = None) -> Array:
    """Eqs. 5 to 7: SCD, except that a solution's neighbours in decision space come from its own cluster alone."""
    rank = np.zeros(len(X), np.int64) if rank is None else rank
    _, cluster, sizes = np.unique(rank * (len(X) + 1) + cluster, return_inverse=True, return_counts=True)
    a = np.where(sizes[cluster] <= 2, 1.0, crowding_distance(X, cluster, DOUBLED_OR_UNDEFINED) / X.shape[1])
    order = np.argsort(cluster, kind="stable")  # the released code regroups the front, which decides ties
    b = crowding_distance(F[order], rank[order], ONE_AND_ZERO) / F.shape[1]  # Eq. 6
    value = np.empty(len(X))
    value[order] = better_or_worse_space(a[order], b, rank[order])  # Eq. 7
    return value


def cscd_order(X: Array, F: Array, rank: Array, clustering: Clustering) -> Array:
    """Procedure 1: row numbers by front, then by descending CSCD. Each front is clustered afresh."""
    cluster = np.empty(len(X), np.int64)
    for front in groups(rank):
        cluster[front] = clustering(X[front])
    return best_first(rank, cscd(X, F, cluster, rank))


def cscd_select(X: Array, F: Array, n: int, clustering: Clustering) -> Array:
    """The rows of the `n` best distinct solutions, or of all if there are fewer.

    Only the front that has to be cut is clustered. Copies still crowd each other while it is scored.
    """
    rank, rows = pareto_rank(F), distinct_rows(X)  # first copies, sorted by x1, then x2, ...
    if len(rows) <= n:
        return rows
    last = last_front(rank[rows], n)
    whole, split = rows[rank[rows] < last], rows[rank[rows] == last]
    if len(whole) + len(split) > n:
        front, value = rank == last, np.empty(len(X))
        value[front] = cscd(X[front], F[front], clustering(X[front]))
        split = split[np.argsort(-value[split], kind="stable")]
    return np.r_[whole, split][:n]
