"""DSC-MOAGDE (Kahraman et al., 2022). A reconstruction: its switching rule and crowding formula are unknown."""

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.differential import guided_trials
from mmo_core.parts.local_dominance import box_density
from mmo_core.parts.ordering import distinct_rows
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.sorting import nondominated


def select_archive(X: Array, F: Array, n: int, rng: Generator) -> Array:
    """The row numbers of at most `n` distinct, non-dominated solutions.

    If there are more, they are thinned at random, and a solution in a dense region is likelier to go.
    Density is measured in decision space, in objective space or in both together, with equal chances.
    """
    rows = distinct_rows(X)
    rows = rows[nondominated(F[rows])]
    if len(rows) <= n:
        return rows

    spaces = [X, F, np.hstack([X, F])]
    space = spaces[rng.integers(len(spaces))]
    density = box_density(space[rows])
    # Give each row an exponential lifetime with its density as the rate, and keep those that live longest.
    # That has the same odds as removing one row at a time, with chances in proportion to density.
    lifetime = rng.standard_exponential(len(rows)) / density
    longest_first = np.argsort(-lifetime, kind="stable")
    return rows[longest_first[:n]]


def dsc_moagde(problem: MeteredProblem, rng: Generator, pop_size: int) -> Generations:
    """Differential evolution without selection feeds an archive, which is thinned in a randomly chosen space.

    The population has no selection: every trial of the differential evolution replaces its parent. The archive
    collects the non-dominated solutions. The algorithm has no settings of its own.

    Parameters
    ----------
    pop_size : int
        The size of the population, and the capacity of the archive. At least 10.

    Yields
    ------
    State
        The archive, which is the answer so far, and the population.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> result = mmo.minimize("MMF1", "dsc_moagde", pop_size=20, max_evals=200, seed=1)
    >>> len(result.X) <= 20
    True
    """
    X = archive_X = problem.sample(pop_size, rng)
    F = archive_F = problem.evaluate(X)
    while True:
        archived = select_archive(archive_X, archive_F, pop_size, rng)
        archive_X = archive_X[archived]
        archive_F = archive_F[archived]
        yield State(archive_X, archive_F, (X, F))
        if problem.remaining < pop_size:
            return None

        sparsest_first = np.argsort(box_density(F), kind="stable")
        X = guided_trials(X, sparsest_first, problem, rng)
        F = problem.evaluate(X)
        archive_X = np.vstack([archive_X, X])
        archive_F = np.vstack([archive_F, F])
