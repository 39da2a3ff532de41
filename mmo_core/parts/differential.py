"""The operators of differential evolution."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel
from mmo_core.parts.run import MeteredProblem


def crossover_mask(shape: tuple[int, ...], rate: float | Array, rng: np.random.Generator) -> Array:
    """Binomial crossover: where a child takes the mutant's value. One variable per row always does."""
    mask = rng.random(shape) < rate
    mask[np.arange(shape[0]), rng.integers(shape[1], size=shape[0])] = True
    return mask


def halfway_back(mutants: Array, parents: Array, problem: MeteredProblem) -> Array:
    """Replace a value outside the box by the midpoint of the parent's value and the bound."""
    inside = problem.clip(mutants)
    return np.where(inside == mutants, mutants, (parents + inside) / 2)


def exemplar_odds(squares: Array, offered: Array) -> Array:
    """Each offered candidate's chance: nearer is likelier, and the farthest is chosen only if all tie."""
    weights = (np.where(offered, squares, 0).max(axis=1, keepdims=True) - squares) * offered
    weights = np.where(weights.any(axis=1, keepdims=True), weights, offered)
    return weights / weights.sum(axis=1, keepdims=True)


def exemplar_step(X: Array, order: Array, sizes: Array, n_fronts: Array, rng: np.random.Generator) -> Array:
    """For each row x, the direction e - x + y - z of DE/current-to-exemplar/1.

    `order` lists rows front by front, least crowded first, and `sizes` are the fronts' sizes. Row i
    draws from the first `n_fronts[i]` fronts. The exemplar e is one of a front's best tenth, at most three.
    """
    n = len(X)
    front = (rng.random((3, n)) * n_fronts).astype(np.int64)
    start, size = (np.cumsum(sizes) - sizes)[front], sizes[front]
    drawn = (rng.random((3, n)) * size).astype(np.int64)
    y, z = X[order[start[1:] + drawn[1:]]]
    offered = np.arange(3) < np.where(size[0] >= 3, -(-size[0] // 10), drawn[0] + 1)[:, None]
    candidates = order[start[0, :, None] + np.arange(3) * offered]
    odds = exemplar_odds(((X[candidates] - X[:, None]) ** 2).sum(axis=2), offered)
    choice = (rng.random((n, 1)) >= odds.cumsum(axis=1)[:, :2]).sum(axis=1)
    return X[candidates[np.arange(n), choice]] - X + y - z


def distinct_draws(n: int, k: int, rng: np.random.Generator) -> Array:
    """A (k, n) array: for each of n columns, k different numbers below n."""
    drawn = rng.integers(n - np.arange(k)[:, None], size=(k, n))
    for i in range(k - 2, -1, -1):
        drawn[i + 1 :] += drawn[i + 1 :] >= drawn[i]
    return drawn


@kernel
def _guided_trials(X: Array, donors: Array, scale: Array, mask: Array, box: Array, redrawn: Array) -> Array:
    X = X.copy()
    for i in range(len(X)):
        for d in range(X.shape[1]):
            if mask[i, d]:
                value = X[donors[1, i], d] + scale[i] * (X[donors[0, i], d] - X[donors[2, i], d])
                X[i, d] = value if box[0, d] <= value <= box[1, d] else redrawn[i, d]
    return X


def guided_trials(X: Array, order: Array, problem: MeteredProblem, rng: np.random.Generator) -> Array:
    """AGDE's trials, middle + F (top - bottom) by `order`. Each replaces its parent before the next is made."""
    n, tenth = len(X), len(X) // 10
    donors = np.array([rng.choice(group, n) for group in np.split(order, [tenth, n - tenth])])
    rate = np.where(rng.random((n, 1)) < 0.5, 0.05, 0.9) + 0.1 * rng.random((n, 1))
    scale, mask = rng.uniform(0.1, 1, n), crossover_mask(X.shape, rate, rng)
    return _guided_trials(X, donors, scale, mask, np.array([problem.lower, problem.upper]), problem.sample(n, rng))
