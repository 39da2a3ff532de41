"""SPEA2 (Zitzler, Laumanns and Thiele, 2001), with one set as both population and archive."""

from math import isqrt

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.mating import tournament
from mmo_core.parts.neighbours import nearest_distances
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.sorting import raw_fitness
from mmo_core.parts.thinning import thin_by_nearest
from mmo_core.parts.variation import vary


def fitness_of(F: Array) -> Array:
    """The strength of a row's dominators, plus its density. Below 1 means non-dominated."""
    return raw_fitness(F) + 1 / (2 + nearest_distances(F, isqrt(len(F)))[:, -1])


def spea2(problem: MeteredProblem, rng: Generator, pop_size: int) -> Generations:
    """Fitness is the strength of one's dominators; too many non-dominated are thinned one by one."""
    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    fitness = fitness_of(F)
    yield State(X, F)
    while problem.remaining >= pop_size:
        children = vary(X[tournament(rng, pop_size, fitness)], problem, rng)
        X, F = np.vstack([X, children]), np.vstack([F, problem.evaluate(children)])
        fitness = fitness_of(F)
        keep = np.flatnonzero(fitness < 1)
        if len(keep) > pop_size:
            keep = keep[thin_by_nearest(F[keep], pop_size)]
        else:
            keep = np.sort(np.argsort(fitness, kind="stable")[:pop_size])
        X, F, fitness = X[keep], F[keep], fitness[keep]
        yield State(X, F)
    return None
