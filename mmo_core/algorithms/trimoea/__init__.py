"""TriMOEA-TA&R (Liu, Yen and Gong, 2019): two archives, and their recombination."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.trimoea.niching import fill_regions, niche_rounds
from mmo_core.arrays import Array
from mmo_core.parts.mating import tournament
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Count, Radius, Share
from mmo_core.parts.sorting import distinct_rows, last_front, pareto_rank
from mmo_core.parts.variation import vary
from mmo_core.parts.weights import associate, weight_vectors

PROBES, PAIR_PROBES = 20, 6


def convergence_variables(problem: MeteredProblem, rng: Generator, n_bases: int, free: bool) -> Array:
    """A mask of the variables that only move a solution towards the front or away from it."""
    D, width = problem.n_var, problem.upper - problem.lower
    only_converges = np.zeros(D, dtype=bool)
    for i in range(D):
        X = np.repeat(problem.sample(1, rng), PROBES, axis=0)
        X[:, i] = problem.lower[i] + width[i] * (np.arange(PROBES) + rng.random(PROBES)) / PROBES
        F = problem.evaluate(problem.clip(X), free=free)
        F = F[distinct_rows(F)]
        only_converges[i] = pareto_rank(F).max() == len(F) - 1
    bases = problem.sample(n_bases, rng)
    base_F = problem.evaluate(bases, free=free)
    interacts = np.zeros((D, D), dtype=bool)
    for i, j in combinations(range(D), 2):
        rows, fresh = rng.integers(n_bases, size=PAIR_PROBES), problem.sample(PAIR_PROBES, rng)
        moved = [np.where(np.isin(np.arange(D), new), fresh, bases[rows]) for new in ([i], [j], [i, j])]
        new_i, new_j, new_both = np.split(problem.evaluate(np.vstack(moved), free=free) / 2, 3)
        reverses = np.sign(new_i - base_F[rows] / 2) * np.sign(new_both - new_j) < 0
        interacts[i, j] = interacts[j, i] = reverses.any()
    while (tied := only_converges & interacts[:, ~only_converges].any(axis=1)).any():
        only_converges &= ~tied
    return only_converges


def diversity_archive(position: Array, shifted: Array, W: Array, radius: float, n: int) -> tuple[Array, Array]:
    """Whole fronts, then an even choice over the weight vectors. Returns a mask, and the rank of every row."""
    rank = pareto_rank(shifted)
    last = last_front(rank, n)
    keep, split = rank < last, rank == last
    keep[split] = fill_regions(position[split], *associate(shifted[split], W), radius, n - keep.sum())
    return keep, rank


def recombine(peaks: Array, diverse: Array, converges: Array) -> Array:
    """Every peak's convergence variables, joined to every diverse solution's other variables."""
    return np.where(converges, peaks[:, None], diverse).reshape(-1, len(converges))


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
    """One archive finds the optima of the convergence variables, another spreads along the front.

    The answer is their cross product, and may hold several times `pop_size` solutions. With
    `free_probes`, as in the released code, the variable analysis and that product are not charged.
    """
    D = problem.n_var
    affordable = free_probes or PROBES * D + 9 * D * (D - 1) + 3 * pop_size <= problem.remaining
    converges = convergence_variables(problem, rng, pop_size, free_probes) if affordable else np.zeros(D, bool)
    width = np.where(problem.upper > problem.lower, problem.upper - problem.lower, 1)
    children = problem.sample(pop_size, rng)
    child_F = problem.evaluate(children)
    W, ideal = weight_vectors(n_weights, child_F.shape[1]), child_F.min(axis=0)
    Xc, Fc = Xd, Fd = children[:0], child_F[:0]
    while True:
        ideal = np.minimum(ideal, child_F.min(axis=0))
        Xc, Fc = np.vstack([children, Xc]), np.vstack([child_F, Fc])
        Xd, Fd = np.vstack([children, Xd]), np.vstack([child_F, Fd])
        cost = ((Fc - ideal) / len(ideal)).sum(axis=1)
        rounds = niche_rounds((Xc / width)[:, converges], cost, niche_radius, pop_size)
        Xc, Fc, cost, rounds = (array[rounds > 0] for array in (Xc, Fc, cost, rounds))
        keep, rank = diversity_archive((Xd / width)[:, ~converges], Fd - ideal, W, niche_radius, pop_size)
        Xd, Fd, rank = Xd[keep], Fd[keep], rank[keep]
        yield State(Xd, Fd)
        peaks = np.flatnonzero((rounds == 1) & (cost - cost.min() < peak_tolerance) & converges.any())
        if problem.remaining < pop_size * (1 if free_probes else 1 + len(peaks)):
            break
        n_con = int(p_con * pop_size)
        parents = np.vstack([Xc[tournament(rng, n_con, rounds)], Xd[tournament(rng, pop_size - n_con, rank)]])
        children = vary(rng.permutation(parents), problem, rng)
        child_F = problem.evaluate(children)
    if not free_probes:
        peaks = peaks[np.argsort(cost[peaks], kind="stable")][: problem.remaining // pop_size]
    if not len(peaks):
        return None
    X = recombine(Xc[peaks], Xd, converges)
    return State(X, problem.evaluate(X, free=free_probes))
