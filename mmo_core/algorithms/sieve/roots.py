"""Sieve's answer where the front is one point, as for the roots of equations: one solution for each set."""

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.sieve.archive import Archive
from mmo_core.algorithms.sieve.scaling import SMALL_STEP
from mmo_core.arrays import Array
from mmo_core.parts.distances import nearest_rows
from mmo_core.parts.lag import NEAR_THE_FRONT
from mmo_core.parts.run import Answer, Evidence

HIGHEST_START = 3  # a point within about this many small steps of a root is worth refining
TRIES = 8  # for each root, in each round of refining
MOST_ROUNDS = 40  # enough to go from a small step to the last digits
SHRINK = 0.5  # of the steps, after a round without a gain
CONVERGED_STEP = SMALL_STEP / 100  # a point whose steps have shrunk to this is at the bottom of its valley


def roots(archive: Archive, tolerance: float, rng: Generator) -> Answer:
    """The best point of each valley, refined with the evaluations that are left."""
    height = _height(archive, archive.F)
    is_promising = (archive.clear > archive.radius) & (height <= HIGHEST_START)
    rows = np.union1d(np.flatnonzero(is_promising), [height.argmin()])
    rows = rows[np.argsort(height[rows], kind="stable")]
    rows = rows[_apart(archive.U[rows])[: archive.size]]
    X, F, step = _refined(archive, archive.X[rows], archive.F[rows], rng)

    height = _height(archive, F)
    lag = height - height.min()
    order = np.argsort(lag, kind="stable")
    order = order[lag[order] <= max(tolerance, NEAR_THE_FRONT)]
    order = order[(lag[order] <= NEAR_THE_FRONT) | (step[order] <= CONVERGED_STEP)]  # the others are on a slope
    order = order[_apart(archive.to_unit(X[order]))]  # two may have met at one root
    feasible = archive.problem.is_feasible(F[order])
    if feasible.any():
        order = order[feasible]
    return Answer(X[order], F[order], Evidence(X[order], step[order] <= CONVERGED_STEP, lag[order]))


def _height(archive: Archive, F: Array) -> Array:
    """How far above the best point the objectives are, on average. A small step from that point costs about 1."""
    return archive.scaled(F).mean(axis=1)


def _apart(U: Array) -> Array:
    """The rows that are more than two small steps from every earlier row that is kept."""
    kept = []
    free = np.ones(len(U), bool)
    while free.any():
        kept.append(free.argmax())
        free &= nearest_rows(U, U[kept[-1:]])[0] > 2 * SMALL_STEP
    return np.array(kept)


def _refined(archive: Archive, X: Array, F: Array, rng: Generator) -> tuple[Array, Array, Array]:
    """Let each point take the best of some random steps, which shrink when none helps. Also returns their sizes."""
    n, n_free = len(X), len(archive.free)
    each = np.arange(n)
    step = np.full(n, SMALL_STEP / 2)
    for _ in range(min(archive.problem.remaining // (n * TRIES), MOST_ROUNDS)):
        offsets = step[:, None, None] * rng.normal(size=(n, TRIES, n_free)) / np.sqrt(n_free)
        # A narrow valley shrinks those steps. So two tries move one variable alone, by up to a small step.
        alone = np.eye(n_free)[rng.integers(n_free, size=(n, 2))]
        offsets[:, :2] = alone * SMALL_STEP * rng.uniform(-1, 1, size=(n, 2, 1)) ** 3
        tries = archive.to_box((archive.to_unit(X)[:, None] + offsets).reshape(-1, n_free))
        values = archive.problem.evaluate(tries)
        best = each * TRIES + _height(archive, values).reshape(n, TRIES).argmin(axis=1)
        gained = _height(archive, values[best]) < _height(archive, F)
        X = np.where(gained[:, None], tries[best], X)
        F = np.where(gained[:, None], values[best], F)
        stride = np.abs(offsets.reshape(-1, n_free)[best]).max(axis=1)  # a point that still strides is on a slope
        step = np.where(gained, np.maximum(step, stride / 2), SHRINK * step)
    return X, F, step
