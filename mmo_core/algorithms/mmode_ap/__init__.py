"""MMODE_AP (Qu, Xiao, Chen and Li, 2024). A partial reconstruction: the paper leaves most settings open."""

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.mmode_ap.affinity import affinity_propagation
from mmo_core.arrays import Array
from mmo_core.parts.cscd import Clustering, cscd_order, cscd_select
from mmo_core.parts.differential import crossover_mask, distinct_draws, exemplar_step
from mmo_core.parts.distances import mean_range
from mmo_core.parts.estimators import Clusterer, clustering_by
from mmo_core.parts.local_dominance import far_from, local_domination
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Radius, Share, Weight
from mmo_core.parts.sorting import distinct_rows, nondominated


def global_and_local(X: Array, F: Array, epsilon: float) -> tuple[Array, Array]:
    """Algorithm 6: the non-dominated rows, and those away from them that no near neighbour dominates."""
    radius, best = epsilon * mean_range(X), nondominated(F)  # Eq. 7
    rest = np.flatnonzero(~best)
    rest = rest[far_from(X[rest], X[best], radius)]
    return np.flatnonzero(best), rest[local_domination(X[rest], F[rest], radius) == 0]  # Eq. 8


def update_archive(X: Array, F: Array, n: int, epsilon: float, cluster: Clustering = affinity_propagation) -> Array:
    """The rows of the new archive. Local solutions may claim half of it, or all that global ones leave."""
    rows = distinct_rows(X)
    best, local = (rows[part] for part in global_and_local(X[rows], F[rows], epsilon))
    if len(local):
        local = local[cscd_select(X[local], F[local], max(n // 2, n - len(best)), cluster)]
    return np.r_[best[cscd_select(X[best], F[best], n - len(local), cluster)], local]


def mmode_ap(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    epsilon: Radius = np.inf,
    scale: Weight = 0.5,
    crossover_rate: Share = 0.9,
    p1_first: Share = 1.0,
    p1_last: Share = 0.0,
    clusterer: Clusterer | None = None,
) -> Generations:
    """Mutation turns from exploring to following exemplars; a finite `epsilon` also archives local sets."""
    cluster = affinity_propagation if clusterer is None else clustering_by(clusterer, rng)
    X = Xa = problem.sample(pop_size, rng)
    F = Fa = problem.evaluate(X)
    best = nondominated(F)
    yield State(X[best], F[best], (X, F))
    T = problem.remaining // pop_size
    for t in range(T):
        # 1. Order the first front, least crowded first.
        front = np.flatnonzero(best)
        front = front[cscd_order(X[front], F[front], np.zeros_like(front), cluster)]
        # 2. Make a child of each member (Algorithm 4).
        guided = X + scale * exemplar_step(X, front, np.array([len(front)]), np.ones(pop_size), rng)
        y = X[distinct_draws(pop_size, 5, rng)]
        explores = rng.random((pop_size, 1)) < p1_first + (p1_last - p1_first) * t / T
        mutants = np.where(explores, y[0] + scale * (y[1] - y[2] + y[3] - y[4]), guided)
        children = np.where(crossover_mask(X.shape, crossover_rate, rng), problem.clip(mutants), X)
        # 3. Select by front, then by CSCD (Algorithm 5). Too few distinct solutions are repeated.
        X, F = np.vstack([X, children]), np.vstack([F, problem.evaluate(children)])
        keep = np.resize(cscd_select(X, F, pop_size, cluster), pop_size)
        X, F = X[keep], F[keep]
        best = nondominated(F)
        # 4. Update the archive Xa, Fa (Algorithm 6).
        if np.isinf(epsilon):
            Xa, Fa = X[best], F[best]
        else:
            Xa, Fa = np.vstack([Xa, X]), np.vstack([Fa, F])
            keep = update_archive(Xa, Fa, pop_size, epsilon, cluster)
            Xa, Fa = Xa[keep], Fa[keep]
        yield State(Xa, Fa, (X, F))
    return None
