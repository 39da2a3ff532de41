"""SPEA2 (Zitzler, Laumanns and Thiele, 2001), with one set as both population and archive."""

from math import isqrt
from typing import Literal

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.spea2.yarpiz import yarpiz_spea2
from mmo_core.arrays import Array
from mmo_core.parts.mating import tournament
from mmo_core.parts.neighbours import nearest_distances
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.sorting import raw_fitness
from mmo_core.parts.thinning import thin_by_nearest
from mmo_core.parts.variation import vary


def fitness_of(F: Array) -> Array:
    """The fitness of each row of the (n, n_obj) objectives `F`. Lower is better.

    It is the summed strength of the row's dominators, which is a whole number, plus a density of at most 1/2.
    So a fitness below 1 means that the row is non-dominated.
    """
    k = isqrt(len(F))
    distance_to_kth_nearest = nearest_distances(F, k)[:, -1]
    density = 1 / (2 + distance_to_kth_nearest)
    return raw_fitness(F) + density


def survivors(F: Array, fitness: Array, n: int) -> Array:
    """The numbers of the `n` rows that survive, in ascending order."""
    first_front = np.flatnonzero(fitness < 1)
    if len(first_front) > n:
        return first_front[thin_by_nearest(F[first_front], n)]
    fittest = np.argsort(fitness, kind="stable")[:n]
    return np.sort(fittest)


def spea2(
    problem: MeteredProblem, rng: Generator, pop_size: int, *, version: Literal["standard", "yarpiz"] = "standard"
) -> Generations:
    """Solutions with few and weak dominators survive, and a first front that is too large is thinned one by one.

    The strength of a solution is the number of solutions that it dominates. Thinning removes the solution that is
    nearest to another in objective space.

    Parameters
    ----------
    pop_size : int
        The number of solutions in the population.
    version : {"standard", "yarpiz"}, default "standard"
        "yarpiz" is a widely copied MATLAB version. It has other operators, thins all at once, and returns only the
        non-dominated solutions. The MMODE_AP paper's numbers fit it.

    Yields
    ------
    State
        The population, at the start and after each generation.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> mmo.minimize("MMF1", "spea2", pop_size=20, max_evals=200, seed=1)
    Result(spea2 on MMF1, seed 1: 20 solutions, 200 evaluations)
    """
    if version == "yarpiz":
        return (yield from yarpiz_spea2(problem, rng, pop_size))

    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    fitness = fitness_of(F)
    yield State(X, F)

    while problem.remaining >= pop_size:
        parents = X[tournament(rng, pop_size, fitness)]
        children = vary(parents, problem, rng)
        child_F = problem.evaluate(children)

        X = np.vstack([X, children])
        F = np.vstack([F, child_F])
        fitness = fitness_of(F)

        keep = survivors(F, fitness, pop_size)
        X, F = X[keep], F[keep]
        fitness = fitness[keep]
        yield State(X, F)
    return None
