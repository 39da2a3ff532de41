"""What the particle swarms share: movement, and short memories kept in SCD order.

A memory is an (N, length, D + M) array: for each particle, rows of variables followed by objectives.
"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.crowding import DOUBLED_OR_UNDEFINED, ONE_AND_ZERO, better_or_worse_space, gaps_of
from mmo_core.parts.jit import kernel
from mmo_core.parts.run import MeteredProblem
from mmo_core.parts.sorting import compare, stable_order

PERSONAL_MEMORY = 5


def speed_limit(problem: MeteredProblem) -> Array:
    return (problem.upper - problem.lower) / 2


def first_velocities(problem: MeteredProblem, n: int, rng: np.random.Generator) -> Array:
    return (2 * rng.random((n, problem.n_var)) - 1) * speed_limit(problem)


def accelerate(V: Array, pulls: tuple[Array, Array], problem: MeteredProblem, rng: np.random.Generator) -> Array:
    """Add a random fraction of each pull to the velocities, within the speed limit."""
    a, b = rng.random((2, *V.shape))
    return np.clip(V + a * pulls[0] + b * pulls[1], -speed_limit(problem), speed_limit(problem))


def bring_back(X: Array, problem: MeteredProblem, rng: np.random.Generator) -> Array:
    """Redraw a coordinate that left the box within the quarter next to the bound that it crossed."""
    inset = rng.random(X.shape) * (problem.upper - problem.lower) / 4
    return np.where(problem.lower > X, problem.lower + inset, np.where(problem.upper < X, problem.upper - inset, X))


@kernel
def _scd_order(X: Array, F: Array, front: Array) -> Array:
    a, b = gaps_of(X, front, DOUBLED_OR_UNDEFINED), gaps_of(F, front, ONE_AND_ZERO)
    for i in range(len(front)):
        a[i], b[i] = a[i] / X.shape[1], b[i] / F.shape[1]
    scd = better_or_worse_space(a, b, np.zeros(len(front), np.int64))
    for i in range(len(front)):
        scd[i] = -scd[i]
    return front[stable_order(scd)]


@kernel
def short_scd_cut(X: Array, F: Array, k: int) -> Array:
    """`scd_cut` for a short list inside a kernel: fronts are peeled by counting, and only as far as needed."""
    n = len(X)
    beats, beaten = np.zeros((n, n), np.bool_), np.zeros(n, np.int64)
    for i in range(n):
        for j in range(i):
            better, worse = compare(F, i, j)
            beats[i, j], beats[j, i] = better & ~worse, worse & ~better
            beaten[j] += beats[i, j]
            beaten[i] += beats[j, i]
    chosen, members, count = np.empty(n, np.int64), np.empty(n, np.int64), 0
    while count < min(k, n):
        size = 0
        for i in range(n):
            members[size] = i
            size += beaten[i] == 0
        for i in _scd_order(X, F, members[:size]) if size > 1 else members[:1]:
            chosen[count], beaten[i] = i, -1
            count += 1
            for j in range(n):
                beaten[j] -= beats[i, j]
    return chosen[: min(k, n)]


@kernel
def _cut_each(lists: Array, n_var: int, k: int) -> Array:
    n, size, width = lists.shape
    chosen, X, F = np.empty((n, k), np.int64), np.empty((size, n_var)), np.empty((size, width - n_var))
    for i in range(n):
        for j in range(size):
            for d in range(n_var):
                X[j, d] = lists[i, j, d]
            for m in range(width - n_var):
                F[j, m] = lists[i, j, n_var + m]
        order = short_scd_cut(X, F, k)
        for place in range(k):
            chosen[i, place] = order[place]
    return chosen


def cut_memories(memories: list[Array], n_var: int, length: int) -> Array:
    """Join each particle's lists, put the result in SCD order, and keep its first `length` rows."""
    joined = np.concatenate(memories, axis=1)
    n, size, width = joined.shape
    kept = _cut_each(joined, n_var, min(length, size))
    return joined.reshape(-1, width).take(size * np.arange(n)[:, None] + kept, axis=0)


def as_memory(X: Array, F: Array) -> Array:
    """Each particle's current position, as a memory of length one."""
    return np.hstack([X, F])[:, None]
