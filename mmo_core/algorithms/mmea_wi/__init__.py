"""MMEA-WI (Li, Zhang, Wang and Ishibuchi, 2021), as the authors' released code runs."""

from math import ceil, exp

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.mmea_wi.archive import NeighbourArchive, update_archive
from mmo_core.algorithms.mmea_wi.weighted_indicator import weighted_removals
from mmo_core.arrays import Array
from mmo_core.parts.proximity import nearest_sums
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Share
from mmo_core.parts.variation import vary

MEMBERS_PER_PARENT = 10  # a step mates a tenth of the population
MEMBERS_PER_MATE = 5  # in archive mating, the possible mates are as many as a fifth of the population


def _rounded_ratio(numerator: int, denominator: int) -> int:
    """The nearest whole number. Halves go up, as in the authors' MATLAB and unlike Python's `round`."""
    return (numerator + denominator // 2) // denominator


def niche_width(X: Array, progress: float) -> float:
    """The width of the Gaussian weights. It shrinks as `progress` goes from 0 to 1.

    It is exp(-progress) times the geometric mean of the variables' ranges, divided by the number of rows.
    Constant variables do not count. If all are constant, the width is 0.
    """
    columns = np.ascontiguousarray(X.T)  # NumPy finds the extremes faster along contiguous rows
    ranges = np.ptp(columns, axis=1)
    ranges = ranges[ranges > 0]
    if len(ranges) == 0:
        return 0.0
    geometric_mean = float(np.prod(ranges ** (1 / len(ranges))))
    return exp(-progress) * geometric_mean / len(X)


def select(X: Array, F: Array, n: int, progress: float) -> Array:
    """A mask of the `n` rows that stay in the population."""
    removed = weighted_removals(X, F, niche_width(X, progress), len(X) - n)
    survives = np.ones(len(X), dtype=bool)
    survives[removed] = False
    return survives


def isolated_parents(X: Array, n_parents: int, rng: Generator) -> Array:
    """The winners of `n_parents` binary tournaments among the rows of `X`, as an (n_parents, D) array.

    The more isolated row wins, and the earlier one on a tie. Isolation is the sum of the distances to the nearer
    half of the population. It is measured only for the rows that are drawn.
    """
    drawn = np.sort(rng.integers(len(X), size=(2, n_parents)), axis=0)
    isolation = nearest_sums(X, len(X) // 2, drawn.ravel()).reshape(drawn.shape)
    winners = np.where(isolation[1] > isolation[0], drawn[1], drawn[0])
    return X[winners]


def archive_parents(archive: NeighbourArchive, X: Array, n_mates: int, rng: Generator) -> Array:
    """The archive's member with the most room, and then `n_mates` solutions near it, one parent per row.

    The mates are drawn from its N / 5 nearest neighbours in the archive and the population `X`.
    """
    first = archive.X[np.argmax(archive.room)]
    pool = np.vstack([archive.X, X])
    squares = ((pool - first) ** 2).sum(axis=1)
    nearest_first = np.argsort(squares, kind="stable")
    n_neighbours = _rounded_ratio(len(X), MEMBERS_PER_MATE)
    neighbours = nearest_first[1 : 1 + n_neighbours]  # the very nearest is the first parent itself
    mates = rng.permutation(neighbours)[:n_mates]
    return np.vstack([first, pool[mates]])


def mmea_wi(
    problem: MeteredProblem, rng: Generator, pop_size: int, *, p: Share = 0.5, archive_from: Share = 0.4
) -> Generations:
    """IBEA's fitness is summed over neighbours, so crowded regions lose members first; an archive keeps the best.

    Parameters
    ----------
    pop_size : int
        The size N of the population, and the capacity of the archive. At least 6.
        Each step makes about N / 10 children.
    p : float, default 0.5
        The chance that a step uses archive mating, once that has begun. Its parents are then the archive's most
        isolated member and some of its neighbours. Otherwise they win tournaments in the population.
    archive_from : float, default 0.4
        The share of the run after which archive mating begins. The run is counted in generations of N evaluations.

    Yields
    ------
    State
        After each step, the archive, which is the answer so far, and the population.
        The archive holds only non-dominated solutions, so it has no local sets.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> result = mmo.minimize("MMF1", "mmea_wi", pop_size=20, max_evals=200, seed=1, p=0.25)
    >>> len(result.X) <= 20
    True
    """
    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    archive = update_archive(NeighbourArchive(X, F), X, F, pop_size)  # as in the released code, the start enters twice
    n_parents = _rounded_ratio(pop_size, MEMBERS_PER_PARENT)
    n_generations = ceil(problem.max_evals / pop_size)
    first_archive_generation = ceil(archive_from * n_generations)
    generation = ceil(problem.spent / pop_size)
    while True:
        yield State(archive.X, archive.F, (X, F))

        if generation >= first_archive_generation and rng.random() < p:
            parents = archive_parents(archive, X, n_parents, rng)
        else:
            parents = isolated_parents(X, n_parents, rng)
        if len(parents) % 2 == 1:
            parents = np.vstack([parents, parents[0]])
        if problem.remaining < len(parents):
            return None

        children = vary(parents, problem, rng)
        child_F = problem.evaluate(children)
        generation = ceil(problem.spent / pop_size)

        X = np.vstack([X, children])
        F = np.vstack([F, child_F])
        survives = select(X, F, pop_size, progress=generation / n_generations)
        X = X.compress(survives, axis=0)  # X[survives], but faster
        F = F.compress(survives, axis=0)
        archive = update_archive(archive, children, child_F, pop_size)
