"""CPDEA (Liu, Ishibuchi, Yen, Nojima and Masuyama, 2020): a convergence-penalised density."""

from typing import Annotated

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.cpdea.archive import empty_archive, isolated_parents, offer
from mmo_core.algorithms.cpdea.population import most_crowded, population_of, replace, resum_penalties, roomy_parents
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Between
from mmo_core.parts.sorting import nondominated
from mmo_core.parts.variation import one_child


def kernel_width(problem: MeteredProblem, n: int, eta: float) -> float:
    """`eta` times the side of one n-th of the box. Fixed variables do not count."""
    sides = (problem.upper - problem.lower)[problem.upper > problem.lower]
    return eta * float(np.exp((np.log(sides).sum() - np.log(n)) / len(sides))) if len(sides) else 1.0


def cpdea(
    problem: MeteredProblem, rng: Generator, pop_size: int, *, eta: Annotated[float, Between(0.01, 100)] = 2.0
) -> Generations:
    """One child at a time replaces the most crowded member, where being dominated counts as crowding."""
    X = problem.sample(min(pop_size + 1, problem.remaining), rng)
    F = problem.evaluate(X)
    if len(X) == pop_size:  # the budget ends with the start
        return State(X[nondominated(F)], F[nondominated(F)])
    population = population_of(X, F, kernel_width(problem, len(X), eta))
    vacant = most_crowded(population)
    archive = empty_archive(pop_size, problem.n_var, F.shape[1])
    for i in range(len(X)):
        archived = offer(archive, X[i : i + 1], F[i : i + 1])
    while True:
        members = np.delete(population.x.T, vacant, axis=0), np.delete(population.f.T, vacant, axis=0)
        yield State(archive.x.T[archive.held], archive.f.T[archive.held], members)
        if not problem.remaining:
            return None
        for draws in rng.random((min(pop_size, problem.remaining), 5 + 2 * problem.n_var)):
            if problem.spent > problem.max_evals / 2 and archived > 3 and draws[4] < 0.5:
                a, b = isolated_parents(archive, population.x, vacant, draws)
            else:
                a, b = roomy_parents(population.x, population.distance, population.half, vacant, draws)
            child = one_child(a, b, problem.lower, problem.upper, draws[5:])
            child_F = problem.evaluate(child)
            vacant = replace(population, vacant, child, child_F)
            archived = offer(archive, child, child_F)
        resum_penalties(population)
