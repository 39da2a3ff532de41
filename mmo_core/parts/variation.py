"""Genetic operators: simulated binary crossover (SBX) and polynomial mutation, both with index 20."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel
from mmo_core.parts.neighbours import nearest_neighbours
from mmo_core.parts.run import MeteredProblem
from mmo_core.problems import Problem

POWER = 21.0  # the distribution index, plus one


@kernel
def spread(r: float) -> float:
    """SBX's beta for a uniform draw: the children's distance over the parents'."""
    return (2 * r) ** (1 / POWER) if r <= 0.5 else (2 - 2 * r) ** (-1 / POWER)


@kernel
def crossed(a: float, b: float, draw: float) -> tuple[float, float]:
    """One variable of two children. The draw decides whether to cross, whether to swap, and how far."""
    if draw < 0.5:
        return a, b
    beta = spread(4 * draw - 2) if draw < 0.75 else -spread(4 * draw - 3)
    return (a + b) / 2 + beta * (a - b) / 2, (a + b) / 2 - beta * (a - b) / 2


@kernel
def mutated(y: float, low: float, high: float, r: float) -> float:
    """One variable after polynomial mutation with the uniform draw `r`."""
    width, y = high - low, min(max(y, low), high)  # outside the box, the formula has no real root
    if width == 0:
        return y
    if r <= 0.5:
        delta = (2 * r + (1 - 2 * r) * ((high - y) / width) ** 21) ** (1 / POWER) - 1
    else:
        delta = 1 - (2 - 2 * r + (2 * r - 1) * ((y - low) / width) ** 21) ** (1 / POWER)
    return min(max(y + width * delta, low), high)


@kernel
def cross_pairs(parents: Array, lower: Array, upper: Array, draws: Array) -> Array:
    n, half = len(parents), len(draws)
    children = np.empty((2 * half, parents.shape[1]))
    for i in range(half):
        for d in range(parents.shape[1]):
            a, b = crossed(parents[i, d], parents[(i + half) % n, d], draws[i, d])
            children[i, d] = min(max(a, lower[d]), upper[d])
            children[i + half, d] = min(max(b, lower[d]), upper[d])
    return children[:n]


@kernel
def mutate_rows(X: Array, rows: Array, lower: Array, upper: Array, draws: Array) -> Array:
    X = X.copy()
    for i in range(len(rows)):
        for d in range(X.shape[1]):
            r = draws[i, d] * X.shape[1]  # below 1 with probability 1/D, and then uniform
            if r < 1:
                X[rows[i], d] = mutated(X[rows[i], d], lower[d], upper[d], r)
    return X


def crossover(parents: Array, problem: Problem | MeteredProblem, rng: np.random.Generator) -> Array:
    """As many children as parents, by SBX of the list's first half with its second.

    Half of the variables cross. In an odd list the first parent mates twice.
    """
    draws = rng.random(((len(parents) + 1) // 2, problem.n_var))
    return cross_pairs(np.ascontiguousarray(parents, dtype=float), problem.lower, problem.upper, draws)


def mutate(X: Array, problem: Problem | MeteredProblem, rng: np.random.Generator, times: Array | None = None) -> Array:
    """Polynomial mutation of each variable with probability 1/D, applied once or `times[i]` times to row i."""
    rows = np.arange(len(X)) if times is None else np.repeat(np.arange(len(X)), times)
    draws = rng.random((len(rows), problem.n_var))
    return mutate_rows(np.ascontiguousarray(X, dtype=float), rows, problem.lower, problem.upper, draws)


def vary(parents: Array, problem: Problem | MeteredProblem, rng: np.random.Generator) -> Array:
    """The standard operators: `crossover`, then `mutate`. The children lie within the box."""
    return mutate(crossover(parents, problem, rng), problem, rng)


@kernel
def one_child(a: Array, b: Array, lower: Array, upper: Array, draws: Array) -> Array:
    """The first child that `vary` makes of two parents, as a (1, D) array, from 2 D uniform draws."""
    child = np.empty((1, len(a)))
    for d in range(len(a)):
        y = min(max(crossed(a[d], b[d], draws[d])[0], lower[d]), upper[d])
        r = draws[len(a) + d] * len(a)
        child[0, d] = mutated(y, lower[d], upper[d], r) if r < 1 else y
    return child


def neighbourhood_counts(X: Array, k: int) -> Array:
    """In how many of the groups "a row and its `k` nearest" each row lies."""
    return 1 + np.bincount(nearest_neighbours(X, k)[1].ravel(), minlength=len(X))


@kernel
def _competition_events(pool: Array, draws: Array) -> Array:
    n, n_var = pool.shape
    children, count, unlike = np.empty((2 * n, n_var)), 0, np.empty(n, np.int64)
    for event in draws:
        first, second = int(event[1] * n), -1
        if event[0] < 0.9:
            n_unlike = 0
            for j in range(n):
                d = 0
                while d < n_var and pool[j, d] == pool[first, d]:
                    d += 1
                unlike[n_unlike] = j
                n_unlike += d < n_var
            second = unlike[int(event[2] * n_unlike)] if n_unlike else -1
        for d in range(n_var):
            a, r = pool[first, d], event[3 + d]
            if second >= 0:
                b, beta = pool[second, d], spread(r)
                children[count, d] = (a + b) / 2 + beta * (a - b) / 2
                children[count + 1, d] = (a + b) / 2 - beta * (a - b) / 2
            else:
                children[count, d] = a + (spread(r) - 1 if r < 0.5 else 1 - 1 / spread(r))
        count += 2 if second >= 0 else 1
    return children[:count]


def competition_vary(pool: Array, problem: MeteredProblem, rng: np.random.Generator) -> Array:
    """The operators of the CEC competition's code: one event per pool member, 1.9 children on average.

    Nine events in ten cross every variable of two unlike parents, with no swap and no mutation. The
    rest mutate every variable of one parent, by a step that ignores the variable's range.
    """
    return problem.clip(_competition_events(pool, rng.random((len(pool), 3 + problem.n_var))))
