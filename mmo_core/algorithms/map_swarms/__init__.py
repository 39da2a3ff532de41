"""MO_PSO_MM (Liang et al., 2018) and MMOPIO (Hu et al., 2019): swarms that find their leaders on a self-organising map.

The two share their main loop, and differ in how a particle's velocity changes. MMOPIO is a reconstruction from its
abstract, since its equations and its code were not available.
"""

from collections.abc import Callable
from typing import Annotated, Literal, NamedTuple

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.map_swarms.som import local_leaders, map_of, train
from mmo_core.arrays import Array
from mmo_core.parts.crowding import scd_cut
from mmo_core.parts.ordering import distinct_rows
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Between, Weight
from mmo_core.parts.sorting import nondominated
from mmo_core.parts.swarm import PERSONAL_MEMORY, accelerate, as_memory, bring_back, cut_memories, first_velocities

ArchiveSize = Annotated[int, Between(0, 100_000)]

FIRST_ELITE_RATE = 0.2  # the probability that a particle learns from its leader, at the start of a run
ELITE_RATE_DROP = 0.15  # by how much that probability falls, evenly, until the end


class Swarm(NamedTuple):
    """The swarm just before it moves. Each array has one row per particle."""

    generation: int  # counted from 1
    n_generations: int
    X: Array  # positions
    F: Array  # their objectives
    V: Array  # velocities
    leader: Array  # the best of the archive members that are near the particle on the map
    centre: Array  # the mean position of those members


# A rule of flight gives the new velocities of a swarm.
Flight = Callable[[Swarm], Array]


def learn_from_leader(
    X: Array, leader: Array, rate: float, noisy: bool, problem: MeteredProblem, rng: Generator
) -> Array:
    """Elite learning: with probability `rate`, a particle takes one random variable from its leader.

    `X`, `leader` and the new positions that are returned have shape (n, n_var). If `noisy`, the value gets the paper's
    Gaussian step. A slip in the authors' code makes that step zero.
    """
    one_per_particle = (len(X), 1)
    variable = rng.integers(problem.n_var, size=one_per_particle)
    learns = rng.random(one_per_particle) < rate
    taken = learns & (np.arange(problem.n_var) == variable)
    if noisy:
        deviation = rate * (problem.upper - problem.lower)
        leader = leader + deviation * rng.standard_normal(one_per_particle)
    return np.where(taken, leader, X)


def update_archive(archive_X: Array, archive_F: Array, X: Array, F: Array, capacity: int) -> tuple[Array, Array]:
    """Add the swarm to the archive, and drop copies. Return the variables and objectives of the best, best first."""
    X = np.vstack([archive_X, X])
    F = np.vstack([archive_F, F])
    distinct = np.sort(distinct_rows(X))
    keep = distinct[scd_cut(X[distinct], F[distinct], capacity)]
    return X[keep], F[keep]


def map_swarm(
    problem: MeteredProblem, rng: Generator, pop_size: int, archive_size: int, elite_noise: bool, fly: Flight
) -> Generations:
    """The main loop of both algorithms. `fly` is the rule of flight; the other arguments are as in `mo_pso_mm`."""
    X = problem.sample(pop_size, rng)
    V = first_velocities(problem, pop_size, rng)
    F = problem.evaluate(X)
    som = map_of(X, F.shape[1])
    capacity = max(archive_size, pop_size)
    archive_X = X
    archive_F = F
    yield State(archive_X, archive_F)

    n_generations = problem.remaining // pop_size
    for generation in range(1, n_generations + 1):
        # Find each particle's leader among the best of the archive.
        train(som, X, generation, n_generations)
        leader, centre = local_leaders(som, X, archive_X[:pop_size], archive_F[:pop_size])

        # Move.
        V = fly(Swarm(generation, n_generations, X, F, V, leader, centre))
        elite_rate = FIRST_ELITE_RATE - ELITE_RATE_DROP * generation / n_generations
        X = learn_from_leader(X + V, leader, elite_rate, elite_noise, problem, rng)
        X = bring_back(X, problem, rng)
        F = problem.evaluate(X)

        archive_X, archive_F = update_archive(archive_X, archive_F, X, F, capacity)
        yield State(archive_X[:pop_size], archive_F[:pop_size], population=(X, F))

    best = scd_cut(archive_X, archive_F, pop_size)
    answer = best[nondominated(archive_F[best])]
    return State(archive_X[answer], archive_F[answer])


def mo_pso_mm(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    inertia: Weight = 0.7298,
    c1: Weight = 2.05,
    c2: Weight = 2.05,
    archive_size: ArchiveSize = 0,
    elite_noise: bool = False,
) -> Generations:
    """Each particle follows the best archived solution in nearby cells of a self-organising map.

    The map learns where the swarm lies in decision space, so a particle's leader is a good solution close to it.
    Solutions are compared by Pareto front, and then by special crowding distance.

    Parameters
    ----------
    pop_size : int
        The number of particles, and the most solutions in the answer.
    inertia : float, default 0.7298
        The factor by which a particle's velocity carries over to the next generation.
    c1 : float, default 2.05
        The strength of the pull towards the best position in the particle's own memory.
    c2 : float, default 2.05
        The strength of the pull towards its leader.
    archive_size : int, default 0
        The capacity of the archive, up to 100,000. Any value below `pop_size` means `pop_size`.
    elite_noise : bool, default False
        Now and then a particle copies one variable from its leader. If True, Gaussian noise is added to that value, as
        the paper says. The authors' code adds none.

    Yields
    ------
    State
        The best `pop_size` members of the archive, at the start and after each generation. After the start, its field
        `population` holds the swarm.

    Returns
    -------
    State
        The final answer: the non-dominated ones among the best `pop_size` members of the archive.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> mmo.minimize("MMF1", "mo_pso_mm", pop_size=20, max_evals=200, seed=1)
    Result(mo_pso_mm on MMF1, seed 1: 20 solutions, 200 evaluations)
    """
    personal: Array | None = None  # each particle's memory of its own good positions

    def fly(swarm: Swarm) -> Array:
        nonlocal personal
        current = as_memory(swarm.X, swarm.F)
        memories = [current] if personal is None else [personal, current]
        personal = cut_memories(memories, problem.n_var, PERSONAL_MEMORY)

        own_best = personal[:, 0, : problem.n_var]
        pulls = (c1 * (own_best - swarm.X), c2 * (swarm.leader - swarm.X))
        return accelerate(inertia * swarm.V, pulls, problem, rng)

    return (yield from map_swarm(problem, rng, pop_size, archive_size, elite_noise, fly))


def pigeon_pulls(X: Array, early_goal: Array, late_goal: Array, t: int, T: int, gain: float) -> tuple[Array, Array]:
    """The pulls on the pigeons at `X` towards their two goals, in generation `t` of `T`.

    The goals and both pulls have the shape of `X`. The late goal's share of the `gain` grows from 0 to 1, as
    ln t / ln T, and the early goal gets the rest.
    """
    late_share = np.log(t) / np.log(T) if T > 1 else 0.0
    early_pull = gain * (1 - late_share) * (early_goal - X)
    late_pull = gain * late_share * (late_goal - X)
    return early_pull, late_pull


def mmopio(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    decay: Weight = 0.3,
    gain: Weight = 4.0,
    first_goal: Literal["centre", "leader"] = "centre",
    archive_size: ArchiveSize = 800,
    elite_noise: bool = False,
) -> Generations:
    """Pigeons turn from their local flock's centre towards its leader as the run goes on.

    This is a reconstruction from the paper's abstract. It uses the map and the archive of `mo_pso_mm`, but a pigeon has
    no memory of its own. Its flock consists of the archive members that are near it on the map.

    Parameters
    ----------
    pop_size : int
        The number of pigeons, and the most solutions in the answer.
    decay : float, default 0.3
        In generation t, the old velocity is multiplied by exp(-decay * t).
    gain : float, default 4.0
        The total strength of the pulls towards the two goals.
    first_goal : {"centre", "leader"}, default "centre"
        The goal that pulls early in the run; the other takes over later. "leader" is the usual order in pigeon
        optimizers, but "centre" comes closer to the printed results.
    archive_size : int, default 800
        The capacity of the archive, up to 100,000. Any value below `pop_size` means `pop_size`.
    elite_noise : bool, default False
        Now and then a pigeon copies one variable from its leader. If True, Gaussian noise is added to that value.

    Yields
    ------
    State
        The best `pop_size` members of the archive, at the start and after each generation. After the start, its field
        `population` holds the pigeons.

    Returns
    -------
    State
        The final answer: the non-dominated ones among the best `pop_size` members of the archive.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> mmo.minimize("MMF1", "mmopio", pop_size=20, max_evals=200, seed=1)
    Result(mmopio on MMF1, seed 1: 20 solutions, 200 evaluations)
    """

    def fly(swarm: Swarm) -> Array:
        if first_goal == "centre":
            early_goal = swarm.centre
            late_goal = swarm.leader
        else:
            early_goal = swarm.leader
            late_goal = swarm.centre
        pulls = pigeon_pulls(swarm.X, early_goal, late_goal, swarm.generation, swarm.n_generations, gain)
        inertia = np.exp(-decay * swarm.generation)
        return accelerate(inertia * swarm.V, pulls, problem, rng)

    return (yield from map_swarm(problem, rng, pop_size, archive_size, elite_noise, fly))
