"""MMOEA-CAS (Luo, Lin, Huang and Chen, 2021): clusters in decision space assist the selection."""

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
    """Algorithm 2: a mask of each cluster's own best, the first front, and further fronts up to `n`."""
    return add_fronts(nondominated_within(F, cluster), pareto_rank(F), n)


def deletion(X: Array, F: Array, cluster: Array, W: Array, n: int) -> Array:
    """Algorithms 3 and 4: a mask of the `n` left after thinning the fullest subregions' fullest clusters."""
    subregion, _ = associate(to_unit_box(F), W)  # Algorithm 3, once
    return thin_by_harmonic(X, n, subregion, cluster)  # Algorithm 4, eqs. 5 to 8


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
    """Each DBSCAN cluster protects its own best, so dominated local sets survive (Algorithm 1)."""
    own = partial(dbscan, radius=radius, min_points=min_points)
    clustering = own if clusterer is None else clustering_by(clusterer, rng)
    X = problem.sample(pop_size, rng)  # line 1
    F = problem.evaluate(X)
    W = weight_vectors(pop_size, F.shape[1])  # line 2
    yield State(X, F)
    while problem.remaining >= pop_size:  # line 3
        children = vary(rng.permutation(X), problem, rng)  # line 4
        X, F = np.vstack([X, children]), np.vstack([F, problem.evaluate(children)])  # line 5
        cluster = clustering(to_unit_box(X))  # lines 7 and 8; eq. 9 in the unit box
        if noise == "apart":  # another reading: each noise point is its own cluster
            cluster = np.where(cluster == NOISE, len(X) + np.arange(len(X)), cluster)
        added = addition(F, cluster, pop_size)  # lines 6 and 9
        X, F, cluster = X[added], F[added], cluster[added]
        kept = deletion(X, F, cluster, W, pop_size)  # lines 10 to 12
        X, F = X[kept], F[kept]
        yield State(X, F)
    return None
