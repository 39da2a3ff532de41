"""DNEA-L (Liu, Ishibuchi, Nojima, Masuyama and Han, 2019), as the authors' released code runs."""

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.local_dominance import local_domination
from mmo_core.parts.mating import tournament
from mmo_core.parts.proximity import nearest_sums
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Count
from mmo_core.parts.sorting import groups, last_front, pareto_rank
from mmo_core.parts.two_space_thinning import thin_by_sharing
from mmo_core.parts.variation import vary


def locally_best(X: Array, F: Array, neighbours: int) -> Array:
    """A mask of the rows that none dominates within the mean distance to that many nearest `neighbours`."""
    k = min(neighbours, len(X) - 1)
    return local_domination(X, F, nearest_sums(X, k).mean() / k) == 0


def select(X: Array, F: Array, n: int, fronts: int, neighbours: int) -> tuple[Array, Array, Array]:
    """The rows that survive, from `n` to `fronts` times as many, with the front (from 0) and the share of each."""
    local = locally_best(X, F, neighbours)
    rows = np.flatnonzero(local)
    rank = pareto_rank(F[rows])
    if np.count_nonzero(rank < fronts) >= n:
        keep, crowded, places = np.zeros(len(rows), dtype=bool), groups(rank)[:fronts], n
    else:  # fill up to n with further local fronts, and then with the rest
        if len(rows) < n:
            rows, rank = np.r_[rows, np.flatnonzero(~local)], np.r_[rank, n + pareto_rank(F[~local])]
        last = last_front(rank, n)
        keep, crowded = rank < last, [np.flatnonzero(rank == last)]
        places = n - int(keep.sum())
    share = np.zeros(len(rows))
    for front in crowded:
        left, shares = thin_by_sharing(X[rows[front]], F[rows[front]], places)
        keep[front[left]], share[front[left]] = True, shares
    return rows[keep], rank[keep], share[keep]


def dnea_l(
    problem: MeteredProblem, rng: Generator, pop_size: int, *, fronts: Count = 3, neighbours: Count = 50
) -> Generations:
    """Those that no neighbour dominates are sorted into fronts; the first few keep up to a population each."""
    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    while True:
        keep, rank, share = select(X, F, pop_size, fronts, neighbours)
        X, F = X[keep], F[keep]
        yield State(X, F)
        if problem.remaining < pop_size:
            return None
        children = vary(X[tournament(rng, pop_size, np.where(rank < fronts, 0, rank), share)], problem, rng)
        X, F = np.vstack([X, children]), np.vstack([F, problem.evaluate(children)])
