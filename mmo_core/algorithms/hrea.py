"""HREA (Li, Yao, Zhang, Wang and Wang, 2023), as the authors' code ran when the paper appeared."""

from typing import Literal, TypeAlias

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.distances import harmonic_distance, mean_range
from mmo_core.parts.local_dominance import far_from, local_domination
from mmo_core.parts.mating import tournament
from mmo_core.parts.neighbours import nearest_distances
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Share
from mmo_core.parts.sorting import best_first, dominated_by_any, groups, nondominated, pareto_rank
from mmo_core.parts.thinning import thin_by_harmonic, thin_by_spacing
from mmo_core.parts.variation import vary

Truncation: TypeAlias = Literal["pooled", "quota"]


def population_order(X: Array, F: Array, eta: float) -> Array:
    """Rows by local convergence quality (eqs. 5 and 6), then by the sum of their two nearest distances."""
    quality = local_domination(X, F, eta * mean_range(X), ties_count=True)
    return best_first(quality, nearest_distances(X, 2).sum(axis=1))


def accepted_layers(X: Array, F: Array, epsilon: float, eta: float) -> list[Array]:
    """Algorithm 3: the global front, then each separate layer that is within `epsilon` of it."""
    radius, first = eta * mean_range(X), nondominated(F)
    layers, pending = [np.flatnonzero(first)], np.flatnonzero(~first)
    while len(pending := pending[far_from(X[pending], X[layers[-1]], radius)]):  # line 7
        top = nondominated(F[pending])  # lines 8 and 9
        layer, pending = pending[top], pending[~top]
        passes = ~dominated_by_any((1 - epsilon) * F[layer], F[first])  # Definition 5
        layers.append(layer[passes])
        if not passes.all():
            break
    return layers


def update_archive(
    X: Array, F: Array, n: int, epsilon: float, eta: float, truncation: Truncation = "pooled"
) -> tuple[Array, Array]:
    """The rows of the new archive, and the factor by which each one's mating key is raised."""
    rows = np.concatenate(accepted_layers(X, F, epsilon, eta))
    if len(rows) <= n:
        return rows, np.ones(len(rows))
    fronts = [rows[front] for front in groups(pareto_rank(F[rows]))]
    quota = -(-n // len(fronts))  # rounded up
    if truncation == "quota":  # the paper's rule: each front is thinned by itself, by eq. 7
        rows = np.concatenate([f[thin_by_harmonic(X[f], quota, np.zeros(len(f), np.int64))] for f in fronts])
        rows = rows[thin_by_spacing(X[rows], n)]
        return rows, np.ones(len(rows))
    small = [front for front in fronts if len(front) < quota]
    pool = np.concatenate([front for front in fronts if len(front) >= quota])
    pool = pool[thin_by_spacing(X[pool], n - sum(map(len, small)))]
    boosts = [np.full(len(front), quota - len(front) + 1.0) for front in small]
    return np.concatenate([*small, pool]), np.concatenate([*boosts, np.ones(len(pool))])


def hrea(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    epsilon: Share = 0.3,
    p: Share = 0.5,
    eta: Share = 0.2,
    truncation: Truncation = "pooled",
) -> Generations:
    """The population settles on every locally best set; the archive keeps those within `epsilon` of the best."""
    X = Xa = problem.sample(pop_size, rng)  # X, F: the population; Xa, Fa: the archive
    F = Fa = problem.evaluate(X)
    while True:
        keep, boost = update_archive(Xa, Fa, pop_size, epsilon, eta, truncation)  # Algorithm 3
        Xa, Fa = Xa[keep], Fa[keep]
        yield State(Xa, Fa, (X, F))
        if problem.remaining < pop_size:
            return None
        if problem.spent >= problem.max_evals / 2 and rng.random() < p:  # Algorithm 1, line 5
            parents = Xa[tournament(rng, pop_size, -boost * harmonic_distance(Xa))]
        else:
            parents = X[tournament(rng, pop_size, -harmonic_distance(X))]  # eq. 7
        children = vary(parents, problem, rng)
        child_F = problem.evaluate(children)
        X, F = np.vstack([X, children]), np.vstack([F, child_F])
        Xa, Fa = np.vstack([Xa, children]), np.vstack([Fa, child_F])
        keep = population_order(X, F, eta)[:pop_size]  # Algorithm 2
        X, F = X[keep], F[keep]
