"""CoMMEA (Li, Yao, Li, Wang, Zhang and Wang, 2023), as the authors' released code runs."""

from math import log2

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.distances import harmonic_distance
from mmo_core.parts.mating import tournament
from mmo_core.parts.neighbours import nearest_distances
from mmo_core.parts.proximity import local_raw_fitness, mean_distance, nearest_sums
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Weight
from mmo_core.parts.sorting import best_first, dominated_by_any, nondominated, pareto_rank, raw_fitness
from mmo_core.parts.thinning import thin_by_spacing
from mmo_core.parts.two_space_thinning import thin_by_both_spacings
from mmo_core.parts.variation import vary


def local_score(X: Array, F: Array) -> Array:
    """The strength of the neighbours that dominate each row; 0 for the locally best."""
    return local_raw_fitness(X, F, mean_distance(X) / (4 if X.shape[1] <= 8 else 2))


def select_converging(X: Array, F: Array, n: int) -> Array:
    """The `n` rows of the population that seeks the global front."""
    first = np.flatnonzero(nondominated(F))
    if len(first) < n:
        return best_first(raw_fitness(F), harmonic_distance(X))[:n]
    return first[thin_by_spacing(X[first], n)]


def converging_key(X: Array, F: Array, progress: float) -> Array:
    """The mating key of that population: isolation wins, but for half of the run convergence comes first."""
    return (raw_fitness(F) if progress < 0.5 else 0) - harmonic_distance(X)


def select_diverse(X: Array, F: Array, n: int, tolerance: float) -> Array:
    """The `n` rows of the population that keeps the locally best within `tolerance` of the front."""
    first = nondominated(F)
    with np.errstate(over="ignore"):
        passes = ~dominated_by_any(F[~first], (1 + tolerance) * F[first])
    rows = np.concatenate([np.flatnonzero(first), np.flatnonzero(~first)[passes]])
    if len(rows) < n:
        rows = best_first(pareto_rank(F), harmonic_distance(X))[:n]
    score = local_score(X[rows], F[rows])
    best = rows[score == 0]
    if len(best) < n:
        return rows[best_first(score, nearest_distances(X[rows], 2).sum(axis=1))[:n]]
    return best[thin_by_both_spacings(X[best], F[best], n)]


def commea(problem: MeteredProblem, rng: Generator, pop_size: int, *, epsilon: Weight = 0.2) -> Generations:
    """Two populations share their children: one converges, the other keeps local sets within `epsilon` of it."""
    Xc = problem.sample(pop_size, rng)  # Xc, Fc: the converging population; X, F: the diverse one
    Fc = problem.evaluate(Xc)
    if problem.remaining < pop_size:
        yield State(Xc, Fc)
        return None
    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    key_c, key = raw_fitness(Fc), local_score(X, F)
    few, many = (pop_size + 2) // 4 // 2 * 2, pop_size // 2 * 2  # N / 4 and N parents, less one where that is odd
    yield State(X, F, (Xc, Fc))
    while problem.remaining >= few + many:
        parents = Xc[tournament(rng, few, key_c)], X[tournament(rng, many, key)]
        children = np.vstack([vary(each, problem, rng) for each in parents])
        child_F = problem.evaluate(children)
        progress = problem.spent / problem.max_evals
        Xc, Fc = np.vstack([Xc, children]), np.vstack([Fc, child_F])
        keep = select_converging(Xc, Fc, pop_size)
        Xc, Fc = Xc[keep], Fc[keep]
        X, F = np.vstack([X, children]), np.vstack([F, child_F])
        keep = select_diverse(X, F, pop_size, max(epsilon, -log2(1.5 * progress)))
        X, F = X[keep], F[keep]
        key_c, key = converging_key(Xc, Fc, progress), -nearest_sums(X, pop_size // 2)
        yield State(X, F, (Xc, Fc))
    return None
