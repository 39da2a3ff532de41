"""MMOEA/DC (Lin et al., 2021): clusters in decision space protect, clusters in objective space thin."""

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.clustering import NOISE, linked_components, tree_clusters
from mmo_core.parts.cscd import Clustering
from mmo_core.parts.distances import harmonic_distance, to_unit_box
from mmo_core.parts.estimators import Clusterer, clustering_by
from mmo_core.parts.mating import tournament
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Count, Share
from mmo_core.parts.sorting import add_fronts, nondominated_within, pareto_rank
from mmo_core.parts.thinning import thin_by_harmonic
from mmo_core.parts.variation import vary


def select(X: Array, F: Array, n: int, radius: float, min_cluster: int, clustering: Clustering | None = None) -> Array:
    """The rows of the `n` survivors."""
    cluster = linked_components(X, radius * np.ptp(X, axis=0)) if clustering is None else clustering(to_unit_box(X))
    large = (cluster != NOISE) & (np.bincount(cluster + 1)[cluster + 1] > min_cluster)
    protected = nondominated_within(F, cluster) & large  # the best of each large cluster
    held = np.flatnonzero(add_fronts(protected, pareto_rank(F), n))  # and the best overall
    if len(held) == n:
        return held
    return held[thin_by_harmonic(X[held], n, tree_clusters(to_unit_box(F[held]), n))]


def mmoea_dc(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    radius: Share = 0.1,
    min_cluster: Count = 5,
    clusterer: Clusterer | None = None,
) -> Generations:
    """Each connected cluster of more than `min_cluster` keeps its own best, so local sets survive."""
    clustering = None if clusterer is None else clustering_by(clusterer, rng)
    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    yield State(X, F)
    while problem.remaining >= pop_size:
        children = vary(X[tournament(rng, pop_size, -harmonic_distance(X))], problem, rng)
        X, F = np.vstack([X, children]), np.vstack([F, problem.evaluate(children)])
        keep = select(X, F, pop_size, radius, min_cluster, clustering)
        X, F = X[keep], F[keep]
        yield State(X, F)
    return None
