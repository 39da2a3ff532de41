"""NSGA-II (Deb et al., 2002), with the densities and the mutation of Javadi et al. (2020) as settings."""

from typing import Annotated, Literal, TypeAlias

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.competition import Operators, competition_loop
from mmo_core.algorithms.nsga2.grid import grid_cells, grid_density, normalise_by_front
from mmo_core.arrays import Array
from mmo_core.parts.crowding import DOUBLED, crowding_distance
from mmo_core.parts.mating import tournament
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Between, Count
from mmo_core.parts.sorting import best_first, pareto_rank, without_copies
from mmo_core.parts.variation import crossover, mutate, neighbourhood_counts

Crowding: TypeAlias = Literal["objective", "decision", "weighted", "none"]


def room_of(X: Array, F: Array, rank: Array, crowding: Crowding, grid: int) -> Array:
    """How uncrowded each solution is within its front. Larger is better."""
    if crowding == "objective":
        room = crowding_distance(F, rank)
    elif crowding == "decision":
        room = crowding_distance(X, rank, DOUBLED)
    elif crowding == "weighted":
        room = (crowding_distance(X, rank, DOUBLED) + crowding_distance(F, rank)) / 2
    else:
        room = np.ones(len(X))
    if grid:  # eqs. 1 to 3; the paper prefers a small density / distance, which is a large distance / density
        room = room / normalise_by_front(grid_density(grid_cells(X, rank, grid), rank), rank)
    return room


def nsga2(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    crowding: Crowding = "objective",
    grid: Annotated[int, Between(0, 1_000_000)] = 0,
    mutation: Literal["polynomial", "neighbourhood"] = "polynomial",
    neighbours: Count = 20,
    operators: Operators = "standard",
    duplicates: Literal["keep", "drop"] = "keep",
) -> Generations:
    """Parents and children compete by front, then by room. `grid` is cells per variable; 0 is no grid."""
    if operators == "competition":
        if mutation != "polynomial" or duplicates != "keep":
            raise ValueError("the competition's loop has its own mutation, and keeps copies; use operators='standard'")

        def same_room(X: Array, F: Array, rank: Array) -> tuple[Array, Array]:
            room = room_of(X, F, rank, crowding, grid)
            return room, room

        return (yield from competition_loop(problem, rng, pop_size, operators, same_room))

    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    rank = pareto_rank(F)
    room = room_of(X, F, rank, crowding, grid)
    yield State(X, F)
    while problem.remaining >= pop_size:
        # Vary: tournaments, crossover, mutation.
        children = crossover(X.take(tournament(rng, pop_size, rank, -room), axis=0), problem, rng)
        times = neighbourhood_counts(children, neighbours) if mutation == "neighbourhood" else None
        children = mutate(children, problem, rng, times)
        children = without_copies(children, X) if duplicates == "drop" else children
        # Select: parents and children are measured together, once, and cut in one step.
        X, F = np.concatenate([X, children]), np.concatenate([F, problem.evaluate(children)])
        rank = pareto_rank(F)
        room = room_of(X, F, rank, crowding, grid)
        keep = np.sort(best_first(rank, room)[:pop_size])
        X, F, rank, room = (each.take(keep, axis=0) for each in (X, F, rank, room))
        yield State(X, F)
    return None
