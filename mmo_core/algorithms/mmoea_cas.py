"""MMOEA-CAS (Luo, Lin, Huang and Chen, 2021): clusters in decision space assist the selection."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.clustering import NOISE, dbscan
from mmo_core.parts.distances import to_unit_box
from mmo_core.parts.estimators import Clusterer, clustering_by
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Count, Radius
from mmo_core.parts.sorting import add_fronts, nondominated_within, pareto_rank
from mmo_core.parts.thinning import thin_by_harmonic
from mmo_core.parts.variation import vary
from mmo_core.parts.weights import associate, weight_vectors


def addition(F: Array, cluster: Array, n: int) -> Array:
    """Algorithm 2: shortlist the best of each cluster and the first front, then further fronts until there are `n`.

    `F` holds the objectives and `cluster` the cluster of each solution. The result is a mask of the shortlisted rows.
    Fronts are added whole, so there can be more than `n`.
    """
    best_of_cluster = nondominated_within(F, cluster)
    rank = pareto_rank(F)
    return add_fronts(best_of_cluster, rank, n)


def deletion(X: Array, F: Array, cluster: Array, W: Array, n: int) -> Array:
    """Algorithms 3 and 4: delete the most crowded of the fullest subregions' fullest clusters, until `n` are left.

    `X`, `F` and `cluster` have one row per solution. `W` has one weight vector per row, and each vector stands for a
    subregion of objective space. The result is a mask of the rows that are left.
    """
    subregion, _ = associate(to_unit_box(F), W)  # Algorithm 3; it is not repeated after a deletion
    return thin_by_harmonic(X, n, subregion, cluster)  # Algorithm 4, eqs. 5 to 8


def with_noise_apart(cluster: Array) -> Array:
    """The labels `cluster`, with a new label of its own for each noise point."""
    unused_labels = len(cluster) + np.arange(len(cluster))
    return np.where(cluster == NOISE, unused_labels, cluster)


def mmoea_cas(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    radius: Radius = 0.1,
    min_points: Count = 3,
    noise: Literal["together", "apart"] = "together",
    clusterer: Clusterer | None = None,
) -> Generations:
    """Each DBSCAN cluster protects its own best, so dominated local sets survive (Algorithm 1).

    Parameters
    ----------
    pop_size : int
        The number of solutions in the population.
    radius : float, default 0.1
        DBSCAN's radius. It is measured after parents and children together are scaled to the unit box.
    min_points : int, default 3
        How many solutions must lie within `radius` of a solution, itself included, for it to be the core of a cluster.
    noise : {"together", "apart"}, default "together"
        Whether the solutions that belong to no cluster count as one group, or as a cluster each. The paper does not
        say.
    clusterer : scikit-learn clusterer, optional
        An estimator with `fit_predict`, to use instead of DBSCAN. `radius` and `min_points` then have no effect.

    Yields
    ------
    State
        The population, at the start and after each generation.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> mmo.minimize("MMF11", "mmoea_cas", pop_size=20, max_evals=200, seed=1, radius=0.2)
    Result(mmoea_cas on MMF11, seed 1: 20 solutions, 200 evaluations)
    """
    if clusterer is None:
        clustering: Callable[[Array], Array] = partial(dbscan, radius=radius, min_points=min_points)
    else:
        clustering = clustering_by(clusterer, rng)

    X = problem.sample(pop_size, rng)  # line 1
    F = problem.evaluate(X)
    W = weight_vectors(pop_size, F.shape[1])  # line 2
    yield State(X, F)

    while problem.remaining >= pop_size:  # line 3
        parents = rng.permutation(X)
        children = vary(parents, problem, rng)  # line 4
        child_F = problem.evaluate(children)
        X = np.vstack([X, children])  # line 5
        F = np.vstack([F, child_F])

        cluster = clustering(to_unit_box(X))  # lines 7 and 8; eq. 9 in the unit box
        if noise == "apart":
            cluster = with_noise_apart(cluster)

        added = addition(F, cluster, pop_size)  # lines 6 and 9
        X, F = X[added], F[added]
        cluster = cluster[added]

        kept = deletion(X, F, cluster, W, pop_size)  # lines 10 to 12
        X, F = X[kept], F[kept]
        yield State(X, F)
    return None
