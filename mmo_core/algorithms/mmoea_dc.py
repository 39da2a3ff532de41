"""MMOEA/DC (Lin et al., 2021): clusters in decision space protect local sets, and clusters in objective space thin."""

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
    """The row numbers of the `n` survivors.

    Parameters
    ----------
    X : ndarray of shape (n_rows, n_var)
        The parents and the children.
    F : ndarray of shape (n_rows, n_obj)
        Their objectives.
    n : int
        How many survive.
    radius : float
        Two rows are linked if they differ by at most this share of the range of `X` in every variable.
    min_cluster : int
        A cluster protects its best only if it has more members than this.
    clustering : callable, optional
        A function from points in the unit box to cluster labels, to use instead of the links.

    Returns
    -------
    ndarray of shape (n,)
        Row numbers, in ascending order.
    """
    # 1. Cluster in decision space.
    if clustering is None:
        reach = radius * np.ptp(X, axis=0)
        cluster = linked_components(X, reach)
    else:
        cluster = clustering(to_unit_box(X))

    # 2. Hold the best of each large cluster, and then the best fronts overall.
    label = cluster - NOISE  # from 0 upwards, as bincount needs
    size_of_own_cluster = np.bincount(label)[label]
    in_large_cluster = (cluster != NOISE) & (size_of_own_cluster > min_cluster)
    protected = nondominated_within(F, cluster) & in_large_cluster
    held = np.flatnonzero(add_fronts(protected, pareto_rank(F), n))
    if len(held) == n:
        return held

    # 3. Form n groups in objective space.
    group = tree_clusters(to_unit_box(F[held]), n)

    # 4. From the fullest groups, remove those that are most crowded in decision space.
    survives = thin_by_harmonic(X[held], n, group)
    return held[survives]


def mmoea_dc(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    radius: Share = 0.1,
    min_cluster: Count = 5,
    clusterer: Clusterer | None = None,
) -> Generations:
    """Each connected cluster of more than `min_cluster` solutions keeps its own best, so local sets survive.

    Parameters
    ----------
    pop_size : int
        The number of solutions in the population.
    radius : float, default 0.1
        Two solutions are linked if, in every variable, they differ by at most this share of the range that parents and
        children span. A cluster is a group that links connect. From 0 to 1.
    min_cluster : int, default 5
        A cluster protects its best only if it has more members than this.
    clusterer : scikit-learn clusterer, optional
        An estimator with `fit_predict`, to use instead of the links. `radius` then has no effect. What the estimator
        labels as noise is not protected.

    Yields
    ------
    State
        The population, at the start and after each generation.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> mmo.minimize("MMF11", "mmoea_dc", pop_size=20, max_evals=200, seed=1, min_cluster=3)
    Result(mmoea_dc on MMF11, seed 1: 20 solutions, 200 evaluations)
    """
    clustering = None if clusterer is None else clustering_by(clusterer, rng)
    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    yield State(X, F)

    while problem.remaining >= pop_size:
        isolation = harmonic_distance(X)
        parents = X[tournament(rng, pop_size, -isolation)]
        children = vary(parents, problem, rng)
        child_F = problem.evaluate(children)

        X = np.vstack([X, children])
        F = np.vstack([F, child_F])
        keep = select(X, F, pop_size, radius, min_cluster, clustering)
        X, F = X[keep], F[keep]
        yield State(X, F)
    return None
