"""Random search: the baseline that any algorithm should beat. It is from no paper, and is not in `ALGORITHMS`."""

import numpy as np
from numpy.random import Generator

from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.sorting import nondominated
from mmo_core.parts.thinning import thin_by_spacing


def random_search(problem: MeteredProblem, rng: Generator, pop_size: int) -> Generations:
    """Sample the box uniformly, and keep the non-dominated points, thinned by their spacing.

    Parameters
    ----------
    pop_size : int
        The number of points in each batch, and the most that are kept.

    Yields
    ------
    State
        The points that are kept, after each batch. The last batch is smaller if the budget requires it.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> mmo.minimize("MMF1", "random_search", pop_size=20, max_evals=210, seed=1)
    Result(random_search on MMF1, seed 1: 20 solutions, 210 evaluations)
    """
    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)

    while True:
        first_front = np.flatnonzero(nondominated(F))
        keep = first_front[thin_by_spacing(X[first_front], pop_size)]
        X, F = X[keep], F[keep]
        yield State(X, F)
        if problem.remaining == 0:
            return None

        batch_size = min(pop_size, problem.remaining)
        new_X = problem.sample(batch_size, rng)
        new_F = problem.evaluate(new_X)
        X = np.vstack([X, new_X])
        F = np.vstack([F, new_F])
