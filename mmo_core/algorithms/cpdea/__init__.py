"""CPDEA (Liu, Ishibuchi, Yen, Nojima and Masuyama, 2020): evolution by a convergence-penalised density."""

from typing import Annotated

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.cpdea.archive import NEIGHBOURS, SlotArchive, empty_archive, isolated_parents, offer
from mmo_core.algorithms.cpdea.population import (
    Population,
    most_crowded,
    population_of,
    replace,
    resum_penalties,
    roomy_parents,
)
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Between
from mmo_core.parts.sorting import nondominated
from mmo_core.parts.variation import one_child

ARCHIVE_MATING_CHANCE = 0.5  # in the second half of a run, this share of the matings starts from the archive

# Each child has one row of uniform draws. The first four choose its parents.
MATING_DRAW = 4  # this one decides between the archive and the population
FIRST_VARIATION_DRAW = 5  # from here on, there are two for each variable: for crossover and for mutation


def kernel_width(problem: MeteredProblem, n: int, eta: float) -> float:
    """The width of the Gaussian in the penalties: `eta` times the side of a cube with one `n`-th of the box's volume.

    Fixed variables do not count. If all are fixed, the width is 1.
    """
    is_free = problem.upper > problem.lower
    sides = (problem.upper - problem.lower)[is_free]
    if len(sides) == 0:
        return 1.0
    log_cube_volume = np.log(sides).sum() - np.log(n)
    cube_side = float(np.exp(log_cube_volume / len(sides)))
    return eta * cube_side


def _state_of(archive: SlotArchive, population: Population, vacant: int) -> State:
    """The archive's solutions as the answer, and the population without its vacant slot."""
    X = np.delete(population.x.T, vacant, axis=0)
    F = np.delete(population.f.T, vacant, axis=0)
    return State(archive.x.T[archive.held], archive.f.T[archive.held], (X, F))


def cpdea(
    problem: MeteredProblem, rng: Generator, pop_size: int, *, eta: Annotated[float, Between(0.01, 100)] = 2.0
) -> Generations:
    """One child at a time replaces the most crowded member, where being dominated counts as crowding.

    A member gets a penalty from each member that dominates it, and a larger one if they are close in decision space.
    Penalties shrink the distances around a member, so that it looks more crowded. An archive collects the
    non-dominated solutions.

    Parameters
    ----------
    pop_size : int
        The size N of the population, and the capacity of the archive. At least 3. The start has N + 1 points.
    eta : float, default 2.0
        How far a penalty reaches, from 0.01 to 100. A penalty falls with distance as a Gaussian. Its width is `eta`
        times the side of a cube that has 1 / (N + 1) of the box's volume.

    Yields
    ------
    State
        The archive, which is the answer so far, and the population. There is one state for every N children.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> result = mmo.minimize("MMF1", "cpdea", pop_size=20, max_evals=200, seed=1, eta=1.0)
    >>> result.n_evals
    200
    """
    X = problem.sample(min(pop_size + 1, problem.remaining), rng)
    F = problem.evaluate(X)
    if len(X) == pop_size:  # the budget is too small even for the whole start
        is_best = nondominated(F)
        return State(X[is_best], F[is_best])

    population = population_of(X, F, kernel_width(problem, len(X), eta))
    vacant = most_crowded(population)
    archive = empty_archive(pop_size, problem.n_var, F.shape[1])
    for i in range(len(X)):
        archive_size = offer(archive, X[i : i + 1], F[i : i + 1])

    draws_per_child = FIRST_VARIATION_DRAW + 2 * problem.n_var
    while True:
        yield _state_of(archive, population, vacant)
        if problem.remaining == 0:
            return None

        n_children = min(pop_size, problem.remaining)
        for draws in rng.random((n_children, draws_per_child)):
            in_second_half = problem.spent > problem.max_evals / 2
            if in_second_half and archive_size > NEIGHBOURS and draws[MATING_DRAW] < ARCHIVE_MATING_CHANCE:
                first, second = isolated_parents(archive, population.x, vacant, draws)
            else:
                first, second = roomy_parents(population.x, population.distance, population.half, vacant, draws)
            child = one_child(first, second, problem.lower, problem.upper, draws[FIRST_VARIATION_DRAW:])
            child_F = problem.evaluate(child)
            vacant = replace(population, vacant, child, child_F)
            archive_size = offer(archive, child, child_F)
        resum_penalties(population)
