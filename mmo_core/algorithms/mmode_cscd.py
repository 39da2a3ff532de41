"""MMODE_CSCD (Liang et al., 2021), and the variant with tree clustering from a report that replicates it."""

from functools import partial
from typing import Literal

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.clustering import kmeans, tree_clusters
from mmo_core.parts.cscd import cscd_order, cscd_select
from mmo_core.parts.differential import crossover_mask, exemplar_step, halfway_back
from mmo_core.parts.estimators import Clusterer, clustering_by
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Count, Share, Weight
from mmo_core.parts.sorting import pareto_rank


def cluster_front(X: Array, method: str, cluster_size: int, rng: Generator) -> Array:
    """About one cluster per `cluster_size` solutions: k-means on the variables, or a tree on their z-scores."""
    k = -(-len(X) // cluster_size)
    if k == 1 or method == "kmeans":
        return kmeans(X, k, rng)
    deviation = X.std(axis=0, ddof=1)  # Eq. 8
    return tree_clusters((X - X.mean(axis=0)) / np.where(deviation > 0, deviation, 1), k, method)


def mmode_cscd(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    scale: Weight = 0.8,
    crossover_rate: Share = 1.0,
    clustering: Literal["kmeans", "ward", "single"] = "kmeans",
    cluster_size: Count = 10,
    clusterer: Clusterer | None = None,
) -> Generations:
    """Differential evolution towards nearby, uncrowded exemplars; crowding is measured within clusters."""
    own = partial(cluster_front, method=clustering, cluster_size=cluster_size, rng=rng)
    cluster = own if clusterer is None else clustering_by(clusterer, rng)
    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    while True:
        rank = pareto_rank(F)
        yield State(X[rank == 0], F[rank == 0], (X, F))
        if problem.remaining < pop_size:
            return None
        order = cscd_order(X, F, rank, cluster)  # Procedure 1; with a tree, Procedure 4
        step = exemplar_step(X, order, np.bincount(rank), np.maximum(rank, 1), rng)  # Procedure 2
        mutants = halfway_back(X + scale * step, X, problem)
        children = np.where(crossover_mask(X.shape, crossover_rate, rng), mutants, X)
        X, F = np.vstack([X, children]), np.vstack([F, problem.evaluate(children)])
        keep = np.resize(cscd_select(X, F, pop_size, cluster), pop_size)  # Fig. 3; repeats if too few are distinct
        X, F = X[keep], F[keep]
