"""MO_PSO_MM (Liang et al., 2018) and MMOPIO (Hu et al., 2019): swarms led through a self-organising map.

MMOPIO is a reconstruction from its abstract; its equations and code were not available.
"""

from collections.abc import Callable
from typing import Annotated, Literal

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.map_swarms.som import local_leaders, map_of, train
from mmo_core.arrays import Array
from mmo_core.parts.crowding import scd_cut
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Between, Weight
from mmo_core.parts.sorting import distinct_rows, nondominated
from mmo_core.parts.swarm import PERSONAL_MEMORY, accelerate, as_memory, bring_back, cut_memories, first_velocities

ArchiveSize = Annotated[int, Between(0, 100_000)]  # never less than the population
# (generation, generations, X, F, V, leader, centre) -> the new velocities
Flight = Callable[[int, int, Array, Array, Array, Array, Array], Array]


def learn_from_leader(
    X: Array, leader: Array, rate: float, noisy: bool, problem: MeteredProblem, rng: Generator
) -> Array:
    """With probability `rate`, a particle takes one variable from its leader."""
    taken = (np.arange(problem.n_var) == rng.integers(problem.n_var, size=(len(X), 1))) & (
        rng.random((len(X), 1)) < rate
    )
    if noisy:  # the paper's Gaussian step; a slip in the released code makes it zero
        leader = leader + rate * (problem.upper - problem.lower) * rng.standard_normal((len(X), 1))
    return np.where(taken, leader, X)


def map_swarm(
    problem: MeteredProblem, rng: Generator, pop_size: int, archive_size: int, elite_noise: bool, fly: Flight
) -> Generations:
    X, V = problem.sample(pop_size, rng), first_velocities(problem, pop_size, rng)
    F = problem.evaluate(X)
    Xa, Fa, som = X, F, map_of(X, F.shape[1])
    yield State(Xa, Fa)
    T = problem.remaining // pop_size
    for t in range(1, T + 1):
        train(som, X, t, T)
        leader, centre = local_leaders(som, X, Xa[:pop_size], Fa[:pop_size])
        V = fly(t, T, X, F, V, leader, centre)
        X = learn_from_leader(X + V, leader, 0.2 - 0.15 * t / T, elite_noise, problem, rng)
        X = bring_back(X, problem, rng)
        F = problem.evaluate(X)
        Xa, Fa = np.vstack([Xa, X]), np.vstack([Fa, F])
        keep = np.sort(distinct_rows(Xa))
        keep = keep[scd_cut(Xa[keep], Fa[keep], max(archive_size, pop_size))]
        Xa, Fa = Xa[keep], Fa[keep]
        yield State(Xa[:pop_size], Fa[:pop_size], (X, F))
    keep = scd_cut(Xa, Fa, pop_size)
    keep = keep[nondominated(Fa[keep])]
    return State(Xa[keep], Fa[keep])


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
    """Each particle follows the best archived solution in nearby cells of a self-organising map."""
    memory: list[Array] = []

    def fly(t: int, T: int, X: Array, F: Array, V: Array, leader: Array, centre: Array) -> Array:
        memory[:] = [cut_memories([*memory, as_memory(X, F)], problem.n_var, PERSONAL_MEMORY)]
        own_best = memory[0][:, 0, : problem.n_var]
        return accelerate(inertia * V, (c1 * (own_best - X), c2 * (leader - X)), problem, rng)

    return (yield from map_swarm(problem, rng, pop_size, archive_size, elite_noise, fly))


def pigeon_pulls(X: Array, early_goal: Array, late_goal: Array, t: int, T: int, gain: float) -> tuple[Array, Array]:
    late = np.log(t) / np.log(T) if T > 1 else 0.0
    return gain * (1 - late) * (early_goal - X), gain * late * (late_goal - X)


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
    """Pigeons turn from their local flock's centre towards its leader as the run goes on."""

    def fly(t: int, T: int, X: Array, F: Array, V: Array, leader: Array, centre: Array) -> Array:
        goals = (centre, leader) if first_goal == "centre" else (leader, centre)
        return accelerate(np.exp(-decay * t) * V, pigeon_pulls(X, *goals, t, T, gain), problem, rng)

    return (yield from map_swarm(problem, rng, pop_size, archive_size, elite_noise, fly))
