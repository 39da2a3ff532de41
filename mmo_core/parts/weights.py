"""Evenly spread weight vectors, which divide objective space into subregions."""

from itertools import combinations
from math import comb

import numpy as np

from mmo_core.arrays import Array


def _lattice(steps: int, n_obj: int) -> Array:
    bars = np.array(list(combinations(range(steps + n_obj - 1), n_obj - 1)))
    return (np.diff(bars, axis=1, prepend=-1, append=steps + n_obj - 1) - 1) / steps


def _most_steps(n: int, n_obj: int) -> int:
    steps = 0
    while comb(steps + n_obj, n_obj - 1) <= n:
        steps += 1
    return steps


def weight_vectors(n: int, n_obj: int) -> Array:
    """The largest Das-Dennis lattice of at most `n` vectors, but at least the axes.

    A lattice too coarse to have interior points gets a second, shrunken one inside, if there is room.
    """
    steps = max(1, _most_steps(n, n_obj))
    W = _lattice(steps, n_obj)
    if steps < n_obj and (inner := _most_steps(n - len(W), n_obj)):
        W = np.vstack([W, _lattice(inner, n_obj) / 2 + 1 / (2 * n_obj)])
    return np.maximum(W, 1e-6)


def associate(F: Array, W: Array) -> tuple[Array, Array]:
    """The weight vector at the least angle to each non-negative row of `F`, and 1 - cos of that angle.

    The least angle is also the least perpendicular distance. The origin goes to the first vector.
    """
    size = F.max(axis=1, keepdims=True)
    directions = F / np.where(size > 0, size, 1)  # so that no square overflows
    projections = directions @ (W / np.linalg.norm(W, axis=1, keepdims=True)).T
    region = projections.argmax(axis=1)
    length = np.linalg.norm(directions, axis=1)
    cosine = np.divide(projections[np.arange(len(F)), region], length, out=np.ones(len(F)), where=length > 0)
    return region, 1 - cosine
