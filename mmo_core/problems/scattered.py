"""Generated problems: a few equivalent segments, placed and turned at random."""

from functools import partial

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem

HALF_LENGTH, APART = 0.2, 0.7  # of a segment; the least distance between two centres


def _objectives(X: Array, centres: Array, directions: Array) -> Array:
    """The distances to the two ends of the segment whose centre is nearest."""
    own = ((X[:, None] - centres) ** 2).sum(axis=2).argmin(axis=1)
    offset, half = X - centres[own], HALF_LENGTH * directions[own]
    return np.column_stack([np.linalg.norm(offset - half, axis=1), np.linalg.norm(offset + half, axis=1)])


def scattered_problem(n_var: int, n_sets: int = 4, widen: float = 1, seed: int = 0) -> Problem:
    """`n_sets` segments in [-1, 1]^D, which lies somewhere in a box `widen` times as wide."""
    if n_var < 3 or not 1 <= n_sets <= 6 or widen < 1:
        raise ValueError(f"expected 3 or more variables, 1 to 6 sets and widen >= 1; got {n_var}, {n_sets}, {widen}")
    rng, pairs = np.random.default_rng([n_var, n_sets, seed]), np.triu_indices(n_sets, 1)
    centres = np.zeros((n_sets, n_var))
    while not centres.any() or (np.linalg.norm(centres[pairs[0]] - centres[pairs[1]], axis=1) < APART).any():
        centres = rng.uniform(HALF_LENGTH - 1, 1 - HALF_LENGTH, centres.shape)
    directions = rng.normal(size=centres.shape)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    middle = rng.uniform(-0.5, 0.5, n_var) * (widen - 1)
    along = np.linspace(-HALF_LENGTH, HALF_LENGTH, 200)[:, None]
    return Problem(
        partial(_objectives, centres=centres, directions=directions),
        middle - widen,
        middle + widen,
        name=f"Scattered_D{n_var}_S{n_sets}_W{widen:g}_{seed}",
        n_obj=2,
        reference=[centre + along * direction for centre, direction in zip(centres, directions)],
        reach=0.05 / widen,
    )
