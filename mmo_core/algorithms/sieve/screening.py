"""On a small budget, Sieve makes more children than it can pay for, and a cheap model picks the promising ones."""

import numpy as np

from mmo_core.algorithms.sieve.threads import with_blas_threads
from mmo_core.arrays import Array
from mmo_core.parts.crowding import crowding_distance
from mmo_core.parts.sorting import best_first, pareto_rank

MEMORY = 150  # the latest evaluations that the model is fitted to; the fit takes cubic time
LARGEST = 100  # times the typical size of a constraint value
SMOOTHING = 1e-3  # lets the model miss a point a little, and keeps its system solvable


def _distances(A: Array, B: Array) -> Array:
    squares = (A * A).sum(axis=1)[:, None] + (B * B).sum(axis=1) - 2 * A @ B.T
    return np.sqrt(np.maximum(squares, 0))


def predict(U: Array, Y: Array, queries: Array) -> Array:
    """The values at `queries`, by kernel ridge regression on the points `U` with values `Y`.

    The kernel is a linear trend, which can extrapolate, plus a term that decays with distance.
    """
    centre = U.mean(axis=0)
    spread = np.sqrt(U.var(axis=0).sum()) or 1
    known = (U - centre) / spread
    asked = (queries - centre) / spread

    def similarity(points: Array) -> Array:
        return 1 + points @ known.T + np.exp(-_distances(points, known))

    weights = np.linalg.solve(similarity(known) + SMOOTHING * np.eye(len(known)), Y)
    return similarity(asked) @ weights


def _ranks(F: Array) -> Array:
    """Each value's place in its column, from 0 to 1. No extreme value can upset a model of these. A NaN is last."""
    return np.column_stack([np.searchsorted(np.sort(column), column) for column in F.T]) / len(F)


def _tamed(G: Array) -> Array:
    """Constraint values with their signs kept, but their sizes compressed. A failure counts as a violation."""
    sizes = np.abs(np.nan_to_num(G))
    typical = np.sort(sizes, axis=0)[len(G) // 2]
    with np.errstate(over="ignore"):
        relative = G / np.where(typical > 0, typical, 1)
    return np.arcsinh(np.clip(np.nan_to_num(relative, nan=1), -LARGEST, LARGEST))


def most_promising(U: Array, F: Array, G: Array, n_members: int, candidates: Array, n: int) -> Array:
    """The rows of the `n` candidates that would do best in the population's selection, if the model were right.

    `U`, `F` and `G` are evaluated points with their true objectives and constraints. The last `n_members` of them
    are the population.
    """
    n_obj = F.shape[1]
    known = np.hstack([_ranks(F), _tamed(G)])
    with with_blas_threads():
        predicted = predict(U, known, candidates)
    values = np.vstack([predicted, known[-n_members:]])
    Y = values[:, :n_obj]
    violation = np.maximum(values[:, n_obj:], 0).sum(axis=1, keepdims=True)
    rank = pareto_rank(np.where(violation > 0, Y.max() + 1 + violation, Y))
    order = best_first(rank, crowding_distance(Y, rank))
    return order[order < len(candidates)][:n]
