"""On a small budget, Sieve makes more children than it can pay for, and a cheap model picks the promising ones.

The model is fitted anew in every generation, to a few dozen points. At that size NumPy's overhead would be most of a
run's time, so the steps are kernels.
"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.crowding import crowding_distance
from mmo_core.parts.distances import columns_of, squared_distances
from mmo_core.parts.jit import kernel
from mmo_core.parts.sorting import best_first, pareto_rank

MEMORY = 40  # the latest evaluations that the model is fitted to, besides the population; more hardly help
LARGEST = 100  # times the typical size of a constraint value
SMOOTHING = 1e-3  # lets the model miss a point a little, and keeps its system solvable


@kernel
def _similarities(points: Array, columns: Array) -> Array:
    """The model's kernel, with a row for each of `points` and a column for each of the points in `columns`."""
    n_var, n = columns.shape
    squares = np.empty(n)
    squared_distances(columns, np.zeros(n_var), squares)
    table = np.zeros((len(points), n))
    for i in range(len(points)):
        products = table[i]
        own_square = 0.0
        for d in range(n_var):
            value = points[i, d]
            own_square += value * value
            for j in range(n):
                products[j] += value * columns[d, j]
        for j in range(n):
            distance = np.sqrt(abs(own_square + squares[j] - 2 * products[j]))  # rounding may go below 0
            table[i, j] = 1 + products[j] + 1 / (1 + distance)
    return table


@kernel
def _solve(A: Array, B: Array) -> None:
    """Replace `B` by the solution W of (A + SMOOTHING I) W = B, by Gaussian elimination. `A` is overwritten.

    That matrix is symmetric and positive definite. So its upper half is enough, and no rows need to be swapped.
    """
    n = len(A)
    for k in range(n):
        A[k, k] += SMOOTHING
        for i in range(k + 1, n):
            factor = A[k, i] / A[k, k]
            pivot_row = A[k, i:]
            row = A[i, i:]
            for j in range(len(row)):
                row[j] -= factor * pivot_row[j]
            for m in range(B.shape[1]):
                B[i, m] -= factor * B[k, m]
    for k in range(n - 1, -1, -1):
        for m in range(B.shape[1]):
            for j in range(k + 1, n):
                B[k, m] -= A[k, j] * B[j, m]
            B[k, m] /= A[k, k]


def predict(U: Array, Y: Array, queries: Array) -> Array:
    """The values at `queries`, by kernel ridge regression on the points `U` with values `Y`.

    The kernel is a linear trend, which can extrapolate, plus a term that decays with distance.
    """
    n_known = len(U)
    points = np.concatenate([U, queries]) - U.sum(axis=0) / n_known
    known = points[:n_known]
    spread = np.sqrt((known * known).sum() / n_known)
    points /= spread or 1

    similarities = _similarities(np.ascontiguousarray(points), columns_of(known))
    weights = np.array(Y, order="C")
    _solve(similarities[:n_known], weights)
    return np.einsum("qk,mk->qm", similarities[n_known:], columns_of(weights))  # `@` may vary with the cores


@kernel
def _ranks(F: Array) -> Array:
    """Each value's place in its column, from 0 to 1. No extreme value can upset a model of these. A NaN is last."""
    ranks = np.empty(F.shape)
    for i in range(len(F)):
        for m in range(F.shape[1]):
            value = F[i, m]
            n_better = 0
            for j in range(len(F)):
                n_better += (F[j, m] < value) | (np.isnan(value) & ~np.isnan(F[j, m]))
            ranks[i, m] = n_better / len(F)
    return ranks


def _tamed(G: Array) -> Array:
    """Constraint values with their signs kept, but their sizes compressed. A failure counts as a violation."""
    sizes = np.fmax(np.abs(G), 0)  # a NaN becomes 0
    typical = np.sort(sizes, axis=0)[len(G) // 2]
    with np.errstate(over="ignore", invalid="ignore"):
        relative = G / np.where(typical > 0, typical, 1)
    relative[np.isnan(relative)] = 1
    return np.arcsinh(relative.clip(-LARGEST, LARGEST))


def most_promising(U: Array, F: Array, G: Array, n_members: int, candidates: Array, n: int) -> Array:
    """The rows of the `n` candidates that would do best in the population's selection, if the model were right.

    `U`, `F` and `G` are evaluated points with their true objectives and constraints. The last `n_members` of them
    are the population.
    """
    n_obj = F.shape[1]
    known = _ranks(np.ascontiguousarray(F))
    if G.size:
        known = np.concatenate([known, _tamed(G)], axis=1)
    values = np.concatenate([predict(U, known, candidates), known[-n_members:]])

    Y = values[:, :n_obj]
    penalised = Y
    if G.size:
        violation = np.maximum(values[:, n_obj:], 0).sum(axis=1, keepdims=True)
        penalised = np.where(violation > 0, Y.max() + 1 + violation, Y)
    rank = pareto_rank(penalised)
    order = best_first(rank, crowding_distance(Y, rank))
    return order[order < len(candidates)][:n]
