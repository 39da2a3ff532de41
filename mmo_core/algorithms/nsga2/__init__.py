"""NSGA-II (Deb et al., 2002). Its settings include the densities and the mutation of Javadi et al. (2020)."""

from typing import Annotated, Literal, TypeAlias

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.competition import Operators, competition_loop
from mmo_core.algorithms.nsga2.grid import grid_cells, grid_density, normalise_by_front
from mmo_core.arrays import Array
from mmo_core.parts.crowding import DOUBLED, crowding_distance
from mmo_core.parts.mating import tournament
from mmo_core.parts.ordering import without_copies
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Between, Count
from mmo_core.parts.sorting import best_first, pareto_rank
from mmo_core.parts.variation import crossover, mutate, neighbourhood_counts

Crowding: TypeAlias = Literal["objective", "decision", "weighted", "none"]
CellsPerVariable: TypeAlias = Annotated[int, Between(0, 1_000_000)]


def room_of(X: Array, F: Array, rank: Array, crowding: Crowding, grid: int) -> Array:
    """How much room each solution has within its front. Larger is less crowded, and so better.

    Parameters
    ----------
    X : ndarray of shape (n, n_var)
        The solutions.
    F : ndarray of shape (n, n_obj)
        Their objectives. They are read only if `crowding` is "objective" or "weighted".
    rank : ndarray of shape (n,)
        The front of each solution.
    crowding : {"objective", "decision", "weighted", "none"}
        Which crowding distance to use, as in `nsga2`.
    grid : int
        The number of grid cells per variable, or 0 for no grid.

    Returns
    -------
    ndarray of shape (n,)
        The crowding distance. With a grid, it is divided by the scaled grid density.
    """
    if crowding == "objective":
        room = crowding_distance(F, rank)
    elif crowding == "decision":
        room = crowding_distance(X, rank, DOUBLED)
    elif crowding == "weighted":
        decision_room = crowding_distance(X, rank, DOUBLED)
        objective_room = crowding_distance(F, rank)
        room = (decision_room + objective_room) / 2
    else:
        room = np.ones(len(X))

    if grid > 0:
        cells = grid_cells(X, rank, grid)
        density = grid_density(cells, rank)  # eqs. 1 and 2
        # The paper prefers a small density / distance. That is the same as a large distance / density.
        room = room / normalise_by_front(density, rank)  # eq. 3
    return room


def nsga2(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    crowding: Crowding = "objective",
    grid: CellsPerVariable = 0,
    mutation: Literal["polynomial", "neighbourhood"] = "polynomial",
    neighbours: Count = 20,
    operators: Operators = "standard",
    duplicates: Literal["keep", "drop"] = "keep",
) -> Generations:
    """Parents and children compete by Pareto front, and within a front the less crowded survive.

    Parameters
    ----------
    pop_size : int
        The number of solutions in the population.
    crowding : {"objective", "decision", "weighted", "none"}, default "objective"
        The space in which the crowding distance is measured. "weighted" takes the mean of the distances in both
        spaces, and "none" gives every solution a distance of 1.
    grid : int, default 0
        The number of cells per variable of a grid in decision space, up to 1,000,000. Each crowding distance is
        divided by the solution's density on that grid. With 0 there is no grid.
    mutation : {"polynomial", "neighbourhood"}, default "polynomial"
        "polynomial" mutates each child once. "neighbourhood" mutates it once more for every other child that has it
        among its nearest neighbours.
    neighbours : int, default 20
        How many nearest neighbours count in neighbourhood mutation.
    operators : {"standard", "competition"}, default "standard"
        "standard" is simulated binary crossover followed by polynomial mutation. "competition" uses the loop and the
        operators of the CEC competition's code, which explore far less.
    duplicates : {"keep", "drop"}, default "keep"
        With "drop", a child that is a copy of a member or of an earlier child is discarded before it is evaluated.

    Yields
    ------
    State
        The population, at the start and after each generation.

    Raises
    ------
    ValueError
        If ``operators="competition"`` is combined with neighbourhood mutation or with ``duplicates="drop"``.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> mmo.minimize("MMF1", "nsga2", pop_size=20, max_evals=200, seed=1, crowding="decision")
    Result(nsga2 on MMF1, seed 1: 20 solutions, 200 evaluations)
    """
    if operators == "competition":
        if mutation != "polynomial" or duplicates != "keep":
            raise ValueError("the competition's loop has its own mutation, and keeps copies; use operators='standard'")
        return (yield from _in_competition_loop(problem, rng, pop_size, crowding, grid))

    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    rank = pareto_rank(F)
    room = room_of(X, F, rank, crowding, grid)
    yield State(X, F)

    while problem.remaining >= pop_size:
        # Choose parents. A tournament prefers small values, hence the minus sign.
        winners = tournament(rng, pop_size, rank, -room)
        parents = X.take(winners, axis=0)  # the same as X[winners], but faster

        # Make children.
        children = crossover(parents, problem, rng)
        times = neighbourhood_counts(children, neighbours) if mutation == "neighbourhood" else None
        children = mutate(children, problem, rng, times)
        if duplicates == "drop":
            children = without_copies(children, X)
        child_F = problem.evaluate(children)

        # Merge parents and children, and measure them together.
        X = np.concatenate([X, children])
        F = np.concatenate([F, child_F])
        rank = pareto_rank(F)
        room = room_of(X, F, rank, crowding, grid)

        # Cut in one step. The survivors keep their row order, their rank and their room.
        keep = np.sort(best_first(rank, room)[:pop_size])
        X = X.take(keep, axis=0)
        F = F.take(keep, axis=0)
        rank = rank[keep]
        room = room[keep]
        yield State(X, F)
    return None


def _in_competition_loop(
    problem: MeteredProblem, rng: Generator, pop_size: int, crowding: Crowding, grid: int
) -> Generations:
    """NSGA-II with the loop and the operators of the CEC competition's code."""

    def room_for_mating_and_survival(X: Array, F: Array, rank: Array) -> tuple[Array, Array]:
        room = room_of(X, F, rank, crowding, grid)
        return room, room

    return competition_loop(problem, rng, pop_size, "competition", room_for_mating_and_survival)
