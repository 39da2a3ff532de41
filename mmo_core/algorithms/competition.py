"""Omni-optimizer (Deb and Tiwari, 2008) and DN-NSGA-II (Liang, Yue and Qu, 2016).

Both are NSGA-II with another measure of crowding. Their published numbers come from the code of the CEC competition,
whose operators explore far less than the standard ones. The setting `operators` chooses between the two.
"""

from collections.abc import Callable
from functools import partial
from typing import Literal, TypeAlias

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.crowding import DOUBLED, INFINITE_IF_FLAT, crowding_distance, special_crowding_distance
from mmo_core.parts.mating import distinct_pairs, duel, nearby_pairs
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Share
from mmo_core.parts.sorting import best_first, pareto_rank
from mmo_core.parts.variation import competition_vary, vary

Operators: TypeAlias = Literal["competition", "standard"]


def competition_loop(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    operators: Operators,
    crowding: Callable[[Array, Array, Array], tuple[Array, Array]],
    pairs: Callable[[Generator, int, Array], tuple[Array, Array]] = distinct_pairs,
) -> Generations:
    """The main loop of NSGA-II, as the code of the CEC competition runs it.

    Parameters
    ----------
    pop_size : int
        The number of solutions in the population.
    operators : {"competition", "standard"}
        Which crossover and mutation make the children.
    crowding : callable
        ``crowding(X, F, rank)`` returns two arrays with one value per solution: the room that counts for mating, and
        the room that counts for survival. Larger is better.
    pairs : callable, default `distinct_pairs`
        ``pairs(rng, n, X)`` returns two arrays of `n` row numbers: the rivals in each of `n` tournaments.

    Yields
    ------
    State
        The population, at the start and after each generation.
    """
    if operators == "standard":
        breed: Callable[[Array, MeteredProblem, Generator], Array] = vary
        n_parents = pop_size
    else:
        breed = competition_vary
        n_parents = (pop_size + 1) // 2  # these operators make nearly two children per parent

    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    rank = pareto_rank(F)
    mating_room, _ = crowding(X, F, rank)
    yield State(X, F)

    n_generations = problem.max_evals // pop_size  # the competition's code counts generations, not evaluations
    for _ in range(n_generations):
        if problem.remaining == 0:
            break
        first, second = pairs(rng, n_parents, X)
        winners = duel(first, second, rank, -mating_room)
        children = breed(X[winners], problem, rng)
        children = children[: problem.remaining]
        child_F = problem.evaluate(children)

        X = np.vstack([X, children])
        F = np.vstack([F, child_F])
        rank = pareto_rank(F)
        mating_room, survival_room = crowding(X, F, rank)

        keep = best_first(rank, survival_room)[:pop_size]
        X, F = X[keep], F[keep]
        rank = rank[keep]
        mating_room = mating_room[keep]
        yield State(X, F)
    return None


def _omni_crowding(X: Array, F: Array, rank: Array) -> tuple[Array, Array]:
    """Omni-optimizer uses the same room for mating and for survival."""
    room = special_crowding_distance(X, F, rank, DOUBLED)
    return room, room


def omni_optimizer(
    problem: MeteredProblem, rng: Generator, pop_size: int, *, operators: Operators = "competition"
) -> Generations:
    """NSGA-II with a crowding value that rewards room in either space.

    A solution that has more room than its front's mean, in decision space or in objective space, gets the larger of
    its two crowding distances. Any other gets the smaller. This is the version of the CEC competition, which has no
    epsilon-dominance and no Latin hypercube.

    Parameters
    ----------
    pop_size : int
        The number of solutions in the population.
    operators : {"competition", "standard"}, default "competition"
        "competition" uses the operators of the CEC competition's code, as the published numbers do. "standard" is
        simulated binary crossover followed by polynomial mutation, which explores far more.

    Yields
    ------
    State
        The population, at the start and after each generation.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> mmo.minimize("MMF1", "omni_optimizer", pop_size=20, max_evals=200, seed=1, operators="standard")
    Result(omni_optimizer on MMF1, seed 1: 20 solutions, 200 evaluations)
    """
    return (yield from competition_loop(problem, rng, pop_size, operators, _omni_crowding))


def _dn_crowding(X: Array, F: Array, rank: Array) -> tuple[Array, Array]:
    """DN-NSGA-II measures room in objective space for mating, and in decision space for survival."""
    mating_room = crowding_distance(F, rank, INFINITE_IF_FLAT)
    survival_room = crowding_distance(X, rank, INFINITE_IF_FLAT)
    return mating_room, survival_room


def dn_nsga2(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    operators: Operators = "competition",
    crowding_factor: Share = 0.5,
) -> Generations:
    """NSGA-II in which neighbours compete to mate, and room in decision space decides survival.

    Parameters
    ----------
    pop_size : int
        The number of solutions in the population.
    operators : {"competition", "standard"}, default "competition"
        "competition" uses the operators of the CEC competition's code, as the published numbers do. "standard" is
        simulated binary crossover followed by polynomial mutation, which explores far more.
    crowding_factor : float, default 0.5
        In a tournament, a solution meets the nearest member of a random sample of the population. This is the size of
        that sample as a share of the population, from 0 to 1. The larger it is, the nearer the rivals are.

    Yields
    ------
    State
        The population, at the start and after each generation.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> mmo.minimize("MMF1", "dn_nsga2", pop_size=20, max_evals=200, seed=1, operators="standard")
    Result(dn_nsga2 on MMF1, seed 1: 20 solutions, 200 evaluations)
    """
    pairs = partial(nearby_pairs, share=crowding_factor)
    return (yield from competition_loop(problem, rng, pop_size, operators, _dn_crowding, pairs))
