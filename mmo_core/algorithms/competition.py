"""Omni-optimizer (Deb and Tiwari, 2008) and DN-NSGA-II (Liang, Yue and Qu, 2016).

Both are NSGA-II with another idea of crowding. Their published numbers come from the CEC competition's
code, whose operators explore far less than the standard ones; `operators` chooses between the two.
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
    """`crowding(X, F, rank)` gives the room that counts for mating, and the room that counts for survival."""
    breed, pool_size = (vary, pop_size) if operators == "standard" else (competition_vary, (pop_size + 1) // 2)
    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    rank = pareto_rank(F)
    room, _ = crowding(X, F, rank)
    yield State(X, F)
    for _ in range(problem.max_evals // pop_size):  # the competition's code counts generations
        if not problem.remaining:
            break
        parents = duel(*pairs(rng, pool_size, X), rank, -room)
        children = breed(X[parents], problem, rng)[: problem.remaining]
        X, F = np.vstack([X, children]), np.vstack([F, problem.evaluate(children)])
        rank = pareto_rank(F)
        room, survival_room = crowding(X, F, rank)
        keep = best_first(rank, survival_room)[:pop_size]
        X, F, rank, room = X[keep], F[keep], rank[keep], room[keep]
        yield State(X, F)
    return None


def omni_optimizer(
    problem: MeteredProblem, rng: Generator, pop_size: int, *, operators: Operators = "competition"
) -> Generations:
    """NSGA-II with a crowding value that rewards room in either space."""

    def crowding(X: Array, F: Array, rank: Array) -> tuple[Array, Array]:
        room = special_crowding_distance(X, F, rank, DOUBLED)
        return room, room

    return (yield from competition_loop(problem, rng, pop_size, operators, crowding))


def dn_nsga2(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    operators: Operators = "competition",
    crowding_factor: Share = 0.5,
) -> Generations:
    """NSGA-II in which neighbours compete to mate, and room in decision space decides survival."""

    def crowding(X: Array, F: Array, rank: Array) -> tuple[Array, Array]:
        return crowding_distance(F, rank, INFINITE_IF_FLAT), crowding_distance(X, rank, INFINITE_IF_FLAT)

    pairs = partial(nearby_pairs, share=crowding_factor)
    return (yield from competition_loop(problem, rng, pop_size, operators, crowding, pairs))
