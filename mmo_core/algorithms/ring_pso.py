"""MO_Ring_PSO_SCD (Yue, Qu and Liang, 2018), as its authors' code runs.

`mmo_core.parts.swarm` describes the memories. Each is kept sorted, so its first row is its best.
"""

from typing import Literal, TypeAlias

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.crowding import scd_cut
from mmo_core.parts.ordering import distinct_rows
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Weight
from mmo_core.parts.sorting import nondominated
from mmo_core.parts.swarm import PERSONAL_MEMORY, accelerate, as_memory, bring_back, cut_memories, first_velocities

Duplicates: TypeAlias = Literal["keep", "drop"]

SHARED_MEMORY = 3 * PERSONAL_MEMORY  # as much as a particle and its two neighbours remember


def _final_answer(shared: Array, n_var: int, n: int, duplicates: Duplicates) -> State:
    """At most `n` of the non-dominated positions in all the shared memories."""
    rows = shared.reshape(-1, shared.shape[-1])
    rows = rows[nondominated(rows[:, n_var:])]
    if duplicates == "drop":
        rows = rows[distinct_rows(rows)]

    X = rows[:, :n_var]
    F = rows[:, n_var:]
    keep = scd_cut(X, F, n)
    return State(X[keep], F[keep])


def mo_ring_pso_scd(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    inertia: Weight = 0.7298,
    c1: Weight = 2.05,
    c2: Weight = 2.05,
    duplicates: Duplicates = "keep",
) -> Generations:
    """Particles share good positions only with their two neighbours on a ring, so the swarm can hold several sets.

    Each particle has a personal memory of its own good positions, and a shared memory that also draws on its two
    neighbours. Positions are compared by Pareto front, and then by special crowding distance.

    Parameters
    ----------
    pop_size : int
        The number of particles, and the most solutions in the answer.
    inertia : float, default 0.7298
        The factor by which a particle's velocity carries over to the next generation.
    c1 : float, default 2.05
        The strength of the pull towards the best of the personal memory.
    c2 : float, default 2.05
        The strength of the pull towards the leader, which is the best of the shared memory.
    duplicates : {"keep", "drop"}, default "keep"
        Several memories can hold the same position. With "keep", as in the authors' code, such copies take up places
        in the final answer. With "drop" they do not.

    Yields
    ------
    State
        The leader of each particle, at the start and after each generation.

    Returns
    -------
    State
        The final answer: the non-dominated positions in all the shared memories, cut to at most `pop_size`.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> mmo.minimize("MMF1", "mo_ring_pso_scd", pop_size=20, max_evals=200, seed=1)
    Result(mo_ring_pso_scd on MMF1, seed 1: 20 solutions, 200 evaluations)
    """
    n_var = problem.n_var
    X = problem.sample(pop_size, rng)
    V = first_velocities(problem, pop_size, rng)
    F = problem.evaluate(X)
    personal = as_memory(X, F)
    shared = personal

    while True:
        # Share with the two neighbours on the ring.
        left_neighbour = np.roll(personal, 1, axis=0)
        right_neighbour = np.roll(personal, -1, axis=0)
        shared = cut_memories([left_neighbour, personal, right_neighbour, shared], n_var, SHARED_MEMORY)
        leader = shared[:, 0, :n_var]
        leader_F = shared[:, 0, n_var:]
        yield State(leader, leader_F)
        if problem.remaining < pop_size:
            return _final_answer(shared, n_var, pop_size, duplicates)

        # Move.
        own_best = personal[:, 0, :n_var]
        pulls = (c1 * (own_best - X), c2 * (leader - X))
        V = accelerate(inertia * V, pulls, problem, rng)
        X = bring_back(X + V, problem, rng)
        F = problem.evaluate(X)

        # Remember the new position if it is good.
        personal = cut_memories([personal, as_memory(X, F)], n_var, PERSONAL_MEMORY)
