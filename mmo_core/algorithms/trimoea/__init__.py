"""TriMOEA-TA&R (Liu, Yen and Gong, 2019): two archives, and their recombination.

A *convergence variable* is one that only moves a solution towards the front or away from it, and never along it.
A *peak* is one of the equally good optima of those variables.
"""

from itertools import combinations
from math import comb

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.trimoea.archives import Archives
from mmo_core.arrays import Array
from mmo_core.parts.ordering import distinct_rows
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Count, Radius, Share
from mmo_core.parts.sorting import pareto_rank
from mmo_core.parts.variation import vary
from mmo_core.parts.weights import weight_vectors

PROBES = 20  # how many values of a variable are tried, to see what it does (the paper's NCA)
PAIR_PROBES = 6  # how often a pair of variables is tested for an interaction (the paper's NIA)


def _only_converges(problem: MeteredProblem, rng: Generator, variable: int, free: bool) -> bool:
    """Move one variable of a random point through its range. True if no two different results share a front."""
    X = np.repeat(problem.sample(1, rng, with_starts=False), PROBES, axis=0)
    width = problem.upper[variable] - problem.lower[variable]
    one_in_each_slice = np.arange(PROBES) + rng.random(PROBES)
    X[:, variable] = problem.lower[variable] + width * one_in_each_slice / PROBES

    F = problem.evaluate(problem.clip(X), free=free)
    F = F[distinct_rows(F)]
    n_fronts = pareto_rank(F).max() + 1
    return n_fronts == len(F)


def _with_columns_from(X: Array, donor: Array, columns: list[int]) -> Array:
    """A copy of `X` in which the given columns are those of `donor`."""
    mixed = X.copy()
    mixed[:, columns] = donor[:, columns]
    return mixed


def _interactions(problem: MeteredProblem, rng: Generator, n_bases: int, free: bool) -> Array:
    """A symmetric (n_var, n_var) mask of the pairs of variables that interact.

    Variables i and j interact if the same change of i improves an objective at one value of j, and worsens it at
    another. Each test starts from one of `n_bases` random points.
    """
    bases = problem.sample(n_bases, rng, with_starts=False)
    base_F = problem.evaluate(bases, free=free)
    interacts = np.zeros((problem.n_var, problem.n_var), dtype=bool)
    for i, j in combinations(range(problem.n_var), 2):
        rows = rng.integers(n_bases, size=PAIR_PROBES)
        fresh = problem.sample(PAIR_PROBES, rng, with_starts=False)
        moved = [_with_columns_from(bases[rows], fresh, columns) for columns in ([i], [j], [i, j])]
        moved_F = problem.evaluate(np.vstack(moved), free=free)

        # The objectives are halved, so that no difference overflows.
        before = base_F[rows] / 2
        after_i, after_j, after_both = np.split(moved_F / 2, 3)
        effect_at_old_j = np.sign(after_i - before)
        effect_at_new_j = np.sign(after_both - after_j)
        if (effect_at_old_j * effect_at_new_j < 0).any():
            interacts[i, j] = True
            interacts[j, i] = True
    return interacts


def convergence_variables(problem: MeteredProblem, rng: Generator, n_bases: int, free: bool) -> Array:
    """Probe the problem, and return a mask of its convergence variables, of shape (n_var,).

    The tests for interactions start from `n_bases` random points. If `free`, no probe is charged to the budget.
    """
    converges = np.array([_only_converges(problem, rng, variable, free) for variable in range(problem.n_var)])
    interacts = _interactions(problem, rng, n_bases, free)

    # A variable that interacts with one of the other kind, directly or through a chain, is of that kind too.
    while True:
        interacts_with_other_kind = interacts[:, ~converges].any(axis=1)
        disqualified = converges & interacts_with_other_kind
        if not disqualified.any():
            return converges
        converges[disqualified] = False


def probing_cost(n_var: int, n_bases: int) -> int:
    """The number of evaluations that `convergence_variables` makes."""
    per_pair = 3 * PAIR_PROBES  # each test moves one variable, then the other, then both
    return PROBES * n_var + n_bases + per_pair * comb(n_var, 2)


def recombine(peaks: Array, diverse: Array, converges: Array) -> Array:
    """Join the convergence variables of every peak to the other variables of every diverse solution.

    `peaks` has shape (n_peaks, n_var), `diverse` has shape (n, n_var), and `converges` is a mask of the convergence
    variables. The result has shape (n_peaks * n, n_var), with the rows of the first peak first.

    >>> recombine(np.array([[9, 1], [9, 2]]), np.array([[3, 9], [4, 9]]), np.array([False, True])).tolist()
    [[3, 1], [4, 1], [3, 2], [4, 2]]
    """
    n_var = len(converges)
    by_peak = np.where(converges, peaks[:, None], diverse)  # shape (n_peaks, n, n_var)
    return by_peak.reshape(-1, n_var)


def _recombined_answer(problem: MeteredProblem, archives: Archives, peaks: Array, free: bool) -> State | None:
    """Recombine the archives, with as many of the rows `peaks` as the budget allows. None if that leaves no peak."""
    if not free:
        cheapest_first = peaks[np.argsort(archives.cost[peaks], kind="stable")]
        n_affordable = problem.remaining // archives.size
        peaks = cheapest_first[:n_affordable]
    if len(peaks) == 0:
        return None
    X = recombine(archives.convergence_X[peaks], archives.diversity_X, archives.converges)
    return State(X, problem.evaluate(X, free=free))


def trimoea_tar(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    p_con: Share = 0.5,
    niche_radius: Radius = 0.1,
    peak_tolerance: Radius = 0.01,
    n_weights: Count = 100,
    free_probes: bool = False,
) -> Generations:
    """One archive finds the optima of the convergence variables, and another spreads along the front.

    A run first probes the problem for convergence variables: those that only move a solution towards the front or away
    from it. At the end, each of their optima, called a peak, is combined with each member of the diversity archive.
    So the answer may hold several times `pop_size` solutions.

    Parameters
    ----------
    pop_size : int
        The size of each archive, and the number of children per generation.
    p_con : float, default 0.5
        The share of the parents that come from the convergence archive, from 0 to 1.
    niche_radius : float, default 0.1
        Two solutions share a niche if they differ by less than this share of the range in every variable that the
        archive looks at.
    peak_tolerance : float, default 0.01
        The best solution of a niche is a peak if the mean of its objectives exceeds the lowest such mean by less than
        this.
    n_weights : int, default 100
        The most weight vectors over which the diversity archive is spread. There is at least one per objective.
    free_probes : bool, default False
        If True, the probes and the final combinations are evaluated on top of the budget, as in the authors' code.
        If False, they come out of the budget, and the probes are skipped if they would leave less than two populations.

    Yields
    ------
    State
        The diversity archive, at the start and after each generation.

    Returns
    -------
    State or None
        The combined solutions. None if there is no peak, or no budget for one; the answer is then the last yield.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> mmo.minimize("MMF11", "trimoea_tar", pop_size=20, max_evals=400, seed=1)
    Result(trimoea_tar on MMF11, seed 1: 20 solutions, 398 evaluations)
    """
    left_after_probing = problem.remaining - probing_cost(problem.n_var, pop_size)
    if free_probes or left_after_probing >= 2 * pop_size:
        converges = convergence_variables(problem, rng, pop_size, free_probes)
    else:
        converges = np.zeros(problem.n_var, dtype=bool)

    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    W = weight_vectors(n_weights, F.shape[1])
    archives = Archives(problem, converges, W, niche_radius, pop_size)

    while True:
        archives.update(X, F)
        yield State(archives.diversity_X, archives.diversity_F)

        # Stop while the budget can still pay for the recombination.
        peaks = archives.peaks(peak_tolerance)
        reserved = 0 if free_probes else len(peaks) * pop_size
        if problem.remaining < pop_size + reserved:
            return _recombined_answer(problem, archives, peaks, free_probes)

        parents = archives.choose_parents(rng, p_con)
        X = vary(parents, problem, rng)
        F = problem.evaluate(X)
