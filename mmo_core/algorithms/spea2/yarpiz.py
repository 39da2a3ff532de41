"""SPEA2 as the Yarpiz project's MATLAB code runs it (YPEA122), with that code's default settings.

Many papers take their SPEA2 from there. It differs from the original in its operators, its density and its thinning.
"""

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.mating import distinct_pairs, duel
from mmo_core.parts.neighbours import nearest_distances
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.sorting import raw_fitness

CROSSOVER_SHARE = 0.7  # of the children; the others are mutants
OVERSHOOT = 0.1  # how far beyond its parents a child may lie, as a share of their distance
MUTATION_DEVIATION = 0.2  # as a share of each variable's range


def next_archive(F: Array, n: int) -> tuple[Array, Array]:
    """The numbers of the `n` rows of `F` that survive, and the fitness of each. Below 1, it means non-dominated."""
    deviations = F.std(axis=0)
    standardised = F / np.where(deviations > 0, deviations, 1)
    k = max(round(np.sqrt(2 * n)) - 1, 1)  # the code counts a solution as its own first neighbour
    distances = nearest_distances(standardised, k)
    fitness = raw_fitness(F) + 1 / (2 + distances[:, -1])

    first_front = np.flatnonzero(fitness < 1)
    if len(first_front) > n:
        # Distances are never updated, so both members of a close pair can go.
        most_crowded_first = np.argsort(distances[first_front, 0], kind="stable")
        keep = first_front[np.sort(most_crowded_first[-n:])]
    else:
        keep = np.argsort(fitness, kind="stable")[:n]
    return keep, fitness[keep]


def children_of(X: Array, fitness: Array, problem: MeteredProblem, rng: Generator) -> Array:
    """As many children as `X` has rows: pairs from arithmetic crossover, and then Gaussian mutants."""
    n_pairs = round(CROSSOVER_SHARE * len(X) / 2)
    parents = X[duel(*distinct_pairs(rng, len(X), X), fitness)]
    mothers, fathers, others = np.split(parents, [n_pairs, 2 * n_pairs])

    weights = rng.uniform(-OVERSHOOT, 1 + OVERSHOOT, mothers.shape)
    daughters = weights * mothers + (1 - weights) * fathers
    sons = weights * fathers + (1 - weights) * mothers
    mutants = others + MUTATION_DEVIATION * (problem.upper - problem.lower) * rng.normal(size=others.shape)
    return problem.clip(np.vstack([daughters, sons, mutants]))


def yarpiz_spea2(problem: MeteredProblem, rng: Generator, pop_size: int) -> Generations:
    """The main loop. Its answer is the archive's non-dominated members."""
    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    while True:
        keep, fitness = next_archive(F, pop_size)
        X, F = X[keep], F[keep]
        yield State(X[fitness < 1], F[fitness < 1], (X, F))
        if problem.remaining < pop_size:
            return None

        children = children_of(X, fitness, problem, rng)
        X = np.vstack([children, X])
        F = np.vstack([problem.evaluate(children), F])
