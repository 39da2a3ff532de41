"""CoMMEA (Li, Yao, Li, Wang, Zhang and Wang, 2023), as the authors' released code runs.

It has two populations. The converging one seeks the global front. The diverse one keeps solutions that no
neighbour dominates, if they are within a tolerance of that front. The constants are those of the released code.
"""

from math import log2

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.distances import harmonic_distance
from mmo_core.parts.local_dominance import local_raw_fitness
from mmo_core.parts.mating import tournament
from mmo_core.parts.neighbours import nearest_distances
from mmo_core.parts.proximity import mean_distance, nearest_sums
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Weight
from mmo_core.parts.sorting import best_first, dominated_by_any, nondominated, pareto_rank, raw_fitness
from mmo_core.parts.thinning import thin_by_spacing
from mmo_core.parts.two_space_thinning import thin_by_both_spacings
from mmo_core.parts.variation import vary

NARROW_RADIUS = 1 / 4  # the radius of a neighbourhood, as a share of the mean distance between solutions
WIDE_RADIUS = 1 / 2  # the same, for problems with many variables
FEW_VARIABLES = 8  # the most variables for which the narrow radius is used
CONVERGENCE_PHASE = 0.5  # the share of the budget during which dominance counts in the converging population's mating
TOLERANCE_PACE = 1.5  # without `epsilon`, the tolerance would reach 0 after 1 / 1.5 of the budget


def local_score(X: Array, F: Array) -> Array:
    """For each row, the summed strength of the neighbours that dominate it. The locally best have 0."""
    relative_radius = NARROW_RADIUS if X.shape[1] <= FEW_VARIABLES else WIDE_RADIUS
    return local_raw_fitness(X, F, relative_radius * mean_distance(X))


def select_converging(X: Array, F: Array, n: int) -> Array:
    """The row numbers of the `n` solutions that stay in the converging population."""
    front = np.flatnonzero(nondominated(F))
    if len(front) < n:
        return best_first(raw_fitness(F), harmonic_distance(X))[:n]
    return front[thin_by_spacing(X[front], n)]


def converging_key(X: Array, F: Array, progress: float) -> Array:
    """The tournament key of each member of the converging population. The smaller key wins.

    Isolated members have smaller keys. While `progress`, the share of the budget that is spent, is below a half,
    SPEA2's raw fitness is added, so that convergence comes first.
    """
    convergence = raw_fitness(F) if progress < CONVERGENCE_PHASE else 0
    return convergence - harmonic_distance(X)


def near_the_front(F: Array, tolerance: float) -> Array:
    """The row numbers of the first front, then of the other rows that (1 + tolerance) times it does not dominate."""
    in_front = nondominated(F)
    others = np.flatnonzero(~in_front)
    with np.errstate(over="ignore"):
        relaxed_front = (1 + tolerance) * F[in_front]
    is_too_far = dominated_by_any(F[others], relaxed_front)
    return np.concatenate([np.flatnonzero(in_front), others[~is_too_far]])


def select_diverse(X: Array, F: Array, n: int, tolerance: float) -> Array:
    """The row numbers of the `n` solutions that stay in the diverse population.

    It prefers those that are within `tolerance` of the first front, and among them the locally best.
    """
    candidates = near_the_front(F, tolerance)
    if len(candidates) < n:
        candidates = best_first(pareto_rank(F), harmonic_distance(X))[:n]

    score = local_score(X[candidates], F[candidates])
    locally_best = candidates[score == 0]
    if len(locally_best) < n:
        spacing = nearest_distances(X[candidates], 2).sum(axis=1)
        return candidates[best_first(score, spacing)[:n]]
    return locally_best[thin_by_both_spacings(X[locally_best], F[locally_best], n)]


def parent_counts(pop_size: int) -> tuple[int, int]:
    """How many parents the converging and the diverse population supply: N / 4 and N, less one where that is odd."""
    quarter = (pop_size + 2) // 4  # rounded, with halves going up
    return quarter - quarter % 2, pop_size - pop_size % 2


def commea(problem: MeteredProblem, rng: Generator, pop_size: int, *, epsilon: Weight = 0.2) -> Generations:
    """Two populations share their children: one converges, the other keeps local sets within `epsilon` of it.

    Parameters
    ----------
    pop_size : int
        The size N of each population, at least 6. The start costs 2 N evaluations, and a generation about 1.25 N.
    epsilon : float, default 0.2
        The final tolerance for local fronts, from 0 to 100. The tolerance starts wide and shrinks to this value.
        A solution is within it unless ``(1 + tolerance) * f`` dominates it for some f of the first front.
        Since that multiplies the raw objectives, local sets are admitted only where the objectives are positive.

    Yields
    ------
    State
        The diverse population, which is the answer so far, and the converging population. The answer has N
        members, and may include dominated ones. With a budget below 2 N, it is one random population.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> result = mmo.minimize("MMF11", "commea", pop_size=20, max_evals=200, seed=1, epsilon=0.6)
    >>> result.X.shape
    (20, 2)
    """
    converging_X = problem.sample(pop_size, rng)
    converging_F = problem.evaluate(converging_X)
    if problem.remaining < pop_size:
        yield State(converging_X, converging_F)
        return None
    diverse_X = problem.sample(pop_size, rng)
    diverse_F = problem.evaluate(diverse_X)
    converging_keys = raw_fitness(converging_F)
    diverse_keys = local_score(diverse_X, diverse_F)
    yield State(diverse_X, diverse_F, (converging_X, converging_F))

    n_converging, n_diverse = parent_counts(pop_size)
    while problem.remaining >= n_converging + n_diverse:
        # Each population mates within itself.
        converging_parents = converging_X[tournament(rng, n_converging, converging_keys)]
        diverse_parents = diverse_X[tournament(rng, n_diverse, diverse_keys)]
        children = np.vstack([vary(converging_parents, problem, rng), vary(diverse_parents, problem, rng)])
        child_F = problem.evaluate(children)
        progress = max(problem.spent, 1) / problem.max_evals  # after a past, all so far may have been free

        # The converging population selects among its members and all children.
        X = np.vstack([converging_X, children])
        F = np.vstack([converging_F, child_F])
        survivors = select_converging(X, F, pop_size)
        converging_X = X[survivors]
        converging_F = F[survivors]
        converging_keys = converging_key(converging_X, converging_F, progress)

        # So does the diverse one, with a tolerance that shrinks to epsilon.
        X = np.vstack([diverse_X, children])
        F = np.vstack([diverse_F, child_F])
        tolerance = max(epsilon, -log2(TOLERANCE_PACE * progress))
        survivors = select_diverse(X, problem.for_tolerance(F), pop_size, tolerance)
        diverse_X = X[survivors]
        diverse_F = F[survivors]
        diverse_keys = -nearest_sums(diverse_X, pop_size // 2)  # the more isolated member wins
        yield State(diverse_X, diverse_F, (converging_X, converging_F))
    return None
