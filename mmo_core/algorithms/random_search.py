"""Random search: the bar that any algorithm should clear. It is from no paper, and not in `ALGORITHMS`."""

import numpy as np
from numpy.random import Generator

from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.sorting import nondominated
from mmo_core.parts.thinning import thin_by_spacing


def random_search(problem: MeteredProblem, rng: Generator, pop_size: int) -> Generations:
    """Sample the box uniformly, and keep the non-dominated points, thinned by their spacing."""
    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    while True:
        keep = np.flatnonzero(nondominated(F))
        keep = keep[thin_by_spacing(X[keep], pop_size)]
        X, F = X[keep], F[keep]
        yield State(X, F)
        if not problem.remaining:
            return None
        fresh = problem.sample(min(pop_size, problem.remaining), rng)
        X, F = np.vstack([X, fresh]), np.vstack([F, problem.evaluate(fresh)])
