"""DNEA-L (Liu, Ishibuchi, Nojima, Masuyama and Han, 2019), as the authors' released code runs.

A solution's share says how crowded it is in both spaces; see `thin_by_sharing`.
"""

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.local_dominance import local_domination
from mmo_core.parts.mating import tournament
from mmo_core.parts.ordering import groups
from mmo_core.parts.proximity import nearest_sums
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Count
from mmo_core.parts.sorting import last_front, pareto_rank
from mmo_core.parts.two_space_thinning import thin_by_sharing
from mmo_core.parts.variation import vary


def locally_best(X: Array, F: Array, neighbours: int) -> Array:
    """A mask of the rows that no nearby row dominates.

    "Nearby" is one radius for all rows: the mean distance from a row to its `neighbours` nearest others.
    """
    k = min(neighbours, len(X) - 1)
    radius = nearest_sums(X, k).mean() / k
    return local_domination(X, F, radius) == 0


def select(X: Array, F: Array, n: int, fronts: int, neighbours: int) -> tuple[Array, Array, Array]:
    """The row numbers of the survivors, the front of each (from 0), and the share of each.

    The locally best rows are sorted into fronts. Between `n` and `fronts` times `n` rows survive.
    A front that is admitted whole to fill up the population has shares of 0.
    """
    is_local = locally_best(X, F, neighbours)
    rows = np.flatnonzero(is_local)
    rank = pareto_rank(F[rows])

    if np.count_nonzero(rank < fronts) >= n:
        # The leading fronts hold enough. Each of them keeps up to n rows.
        survives = np.zeros(len(rows), dtype=bool)
        fronts_to_thin = groups(rank)[:fronts]
        places = n
    else:
        # Fill up to n rows with further local fronts, and then with the fronts of the other rows.
        if len(rows) < n:
            other_rank = n + pareto_rank(F[~is_local])  # behind every local front
            rows = np.concatenate([rows, np.flatnonzero(~is_local)])
            rank = np.concatenate([rank, other_rank])
        last = last_front(rank, n)
        survives = rank < last
        fronts_to_thin = [np.flatnonzero(rank == last)]
        places = n - int(survives.sum())

    share = np.zeros(len(rows))
    for front in fronts_to_thin:
        front_rows = rows[front]
        kept, kept_shares = thin_by_sharing(X[front_rows], F[front_rows], places)
        survives[front[kept]] = True
        share[front[kept]] = kept_shares
    return rows[survives], rank[survives], share[survives]


def dnea_l(
    problem: MeteredProblem, rng: Generator, pop_size: int, *, fronts: Count = 3, neighbours: Count = 50
) -> Generations:
    """Solutions that no neighbour dominates are sorted into fronts, and the first few fronts are kept.

    The later fronts hold the local Pareto sets. A front with more than `pop_size` members is thinned by fitness
    sharing in decision and objective space.

    Parameters
    ----------
    pop_size : int
        The number of children in a generation, and the most members that one front keeps.
    fronts : int, default 3
        How many fronts of the locally best solutions are kept, from 1 to 10,000.
    neighbours : int, default 50
        Sets the radius within which one solution can dominate another: it is the mean distance in decision space
        from a solution to this many nearest others. From 1 to 10,000.

    Yields
    ------
    State
        The whole population, which is the answer so far. It has from `pop_size` to ``fronts * pop_size`` members,
        and may include dominated ones.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> result = mmo.minimize("MMF11", "dnea_l", pop_size=20, max_evals=200, seed=1, fronts=2)
    >>> 20 <= len(result.X) <= 40
    True
    """
    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    while True:
        survivors, rank, share = select(X, F, pop_size, fronts, neighbours)
        X = X[survivors]
        F = F[survivors]
        yield State(X, F)
        if problem.remaining < pop_size:
            return None

        # The leading fronts count as one in the tournaments, so between their members the smaller share wins.
        mating_rank = np.where(rank < fronts, 0, rank)
        parents = X[tournament(rng, pop_size, mating_rank, share)]
        children = vary(parents, problem, rng)
        X = np.vstack([X, children])
        F = np.vstack([F, problem.evaluate(children)])
