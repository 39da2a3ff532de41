"""What the particle swarms share: how a particle moves, and its short memory of good positions.

The memories of a swarm are one array of shape (n_particles, length, n_var + n_obj). Each row of a particle's memory
holds the variables of a position, followed by its objectives. The rows are kept in SCD order: by Pareto front, and
within a front by descending special crowding distance (SCD). So the first row is the best.
"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.crowding import DOUBLED_OR_UNDEFINED, ONE_AND_ZERO, better_or_worse_space, gaps_of
from mmo_core.parts.jit import kernel
from mmo_core.parts.ordering import stable_order
from mmo_core.parts.run import MeteredProblem
from mmo_core.parts.sorting import compare

PERSONAL_MEMORY = 5  # how many of its own positions a particle remembers, as in the authors' code


def speed_limit(problem: MeteredProblem) -> Array:
    """The largest step in each variable, which is half of its range. The shape is (n_var,)."""
    return (problem.upper - problem.lower) / 2


def first_velocities(problem: MeteredProblem, n: int, rng: np.random.Generator) -> Array:
    """Draw `n` velocities uniformly within the speed limit, as an (n, n_var) array."""
    signed_fractions = 2 * rng.random((n, problem.n_var)) - 1
    return signed_fractions * speed_limit(problem)


def accelerate(V: Array, pulls: tuple[Array, Array], problem: MeteredProblem, rng: np.random.Generator) -> Array:
    """Add a random fraction of each of two pulls to the velocities `V`, and clip the sum to the speed limit.

    `V`, both pulls and the result have shape (n, n_var). Each element gets its own fractions.
    """
    first_pull, second_pull = pulls
    first_fraction, second_fraction = rng.random((2, *V.shape))
    V = V + first_fraction * first_pull + second_fraction * second_pull
    limit = speed_limit(problem)
    return np.clip(V, -limit, limit)


def bring_back(X: Array, problem: MeteredProblem, rng: np.random.Generator) -> Array:
    """Return a copy of the (n, n_var) positions `X` that lies within the box.

    A value that has crossed a bound is drawn anew, from the quarter of the range that is next to that bound.
    """
    inset = rng.random(X.shape) * (problem.upper - problem.lower) / 4
    too_low = problem.lower > X
    too_high = problem.upper < X
    X = np.where(too_high, problem.upper - inset, X)
    return np.where(too_low, problem.lower + inset, X)


@kernel
def _scd_order(X: Array, F: Array, front: Array) -> Array:
    """Sort the row numbers `front` by descending special crowding distance."""
    size = len(front)
    decision_room = gaps_of(X, front, DOUBLED_OR_UNDEFINED)
    objective_room = gaps_of(F, front, ONE_AND_ZERO)
    for i in range(size):
        decision_room[i] /= X.shape[1]
        objective_room[i] /= F.shape[1]

    one_front = np.zeros(size, np.int64)
    scd = better_or_worse_space(decision_room, objective_room, one_front)
    for i in range(size):
        scd[i] = -scd[i]  # so that the ascending sort puts the largest first
    return front[stable_order(scd)]


@kernel
def short_scd_cut(X: Array, F: Array, k: int) -> Array:
    """The numbers of the first `k` rows in SCD order, or of all rows if there are fewer.

    This is `scd_cut` for short lists, and a kernel can call it. It counts the dominators of each row, and then takes
    off one front at a time until it has `k` rows.
    """
    n = len(X)
    n_wanted = min(k, n)

    # The counts below add booleans instead of using `if`. That is faster, as the outcomes are hard to predict.
    dominates = np.zeros((n, n), np.bool_)
    n_dominators = np.zeros(n, np.int64)
    for i in range(n):
        for j in range(i):
            better, worse = compare(F, i, j)
            dominates[i, j] = better & ~worse
            dominates[j, i] = worse & ~better
            n_dominators[j] += dominates[i, j]
            n_dominators[i] += dominates[j, i]

    chosen = np.empty(n, np.int64)
    n_chosen = 0
    members = np.empty(n, np.int64)
    while n_chosen < n_wanted:
        # The next front consists of the rows with no dominator left. Any other row is overwritten by the next.
        size = 0
        for i in range(n):
            members[size] = i
            size += n_dominators[i] == 0

        front = _scd_order(X, F, members[:size]) if size > 1 else members[:1]
        for i in front:
            chosen[n_chosen] = i
            n_chosen += 1
            n_dominators[i] = -1  # so that it joins no later front
            for j in range(n):
                n_dominators[j] -= dominates[i, j]
    return chosen[:n_wanted]


@kernel
def _cut_each(memories: Array, n_var: int, k: int) -> Array:
    """For each particle, the numbers of the `k` best rows of its memory, best first."""
    n_particles, length, n_columns = memories.shape
    n_obj = n_columns - n_var
    chosen = np.empty((n_particles, k), np.int64)
    X = np.empty((length, n_var))
    F = np.empty((length, n_obj))
    for particle in range(n_particles):
        for row in range(length):
            for d in range(n_var):
                X[row, d] = memories[particle, row, d]
            for m in range(n_obj):
                F[row, m] = memories[particle, row, n_var + m]
        order = short_scd_cut(X, F, k)
        for place in range(k):
            chosen[particle, place] = order[place]
    return chosen


def cut_memories(memories: list[Array], n_var: int, length: int) -> Array:
    """Join several memories particle by particle, put each result in SCD order, and keep its first `length` rows.

    Each of `memories`, and the result, has shape (n_particles, its own length, n_var + n_obj).
    """
    joined = np.concatenate(memories, axis=1)
    n_particles, joined_length, n_columns = joined.shape
    kept = _cut_each(joined, n_var, min(length, joined_length))

    all_rows = joined.reshape(-1, n_columns)
    first_row_of_particle = joined_length * np.arange(n_particles)
    return all_rows.take(first_row_of_particle[:, None] + kept, axis=0)


def as_memory(X: Array, F: Array) -> Array:
    """Each particle's current position as a memory of one row, in an array of shape (n_particles, 1, n_var + n_obj)."""
    return np.hstack([X, F])[:, None]
