"""MO_Ring_PSO_SCD (Yue, Qu and Liang, 2018), as its released code runs."""

from typing import Literal

import numpy as np
from numpy.random import Generator

from mmo_core.parts.crowding import scd_cut
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Weight
from mmo_core.parts.sorting import distinct_rows, nondominated
from mmo_core.parts.swarm import PERSONAL_MEMORY, accelerate, as_memory, bring_back, cut_memories, first_velocities


def mo_ring_pso_scd(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    inertia: Weight = 0.7298,
    c1: Weight = 2.05,
    c2: Weight = 2.05,
    duplicates: Literal["keep", "drop"] = "keep",
) -> Generations:
    """Particles share good positions only with their two ring neighbours, so stretches settle apart."""
    D = problem.n_var
    X, V = problem.sample(pop_size, rng), first_velocities(problem, pop_size, rng)
    personal = shared = as_memory(X, problem.evaluate(X))
    while True:
        # Share: each memory is sorted by front, then by special crowding distance, so its first row is its best.
        ring = [np.roll(personal, 1, axis=0), personal, np.roll(personal, -1, axis=0)]
        shared = cut_memories([*ring, shared], D, 3 * PERSONAL_MEMORY)
        own_best, leader = personal[:, 0, :D], shared[:, 0, :D]
        yield State(leader, shared[:, 0, D:])
        if problem.remaining < pop_size:
            break
        # Move, and remember the new position if it is good.
        V = accelerate(inertia * V, (c1 * (own_best - X), c2 * (leader - X)), problem, rng)
        X = bring_back(X + V, problem, rng)
        personal = cut_memories([personal, as_memory(X, problem.evaluate(X))], D, PERSONAL_MEMORY)
    # The answer is drawn from all the shared memories.
    rows = np.vstack(list(shared))
    rows = rows[nondominated(rows[:, D:])]
    if duplicates == "drop":  # in the released code, copies count against the limit
        rows = rows[distinct_rows(rows)]
    rows = rows[scd_cut(rows[:, :D], rows[:, D:], pop_size)]
    return State(rows[:, :D], rows[:, D:])
