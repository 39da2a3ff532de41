"""Generated problems: a few equivalent segments, placed and turned at random."""

from functools import partial

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem

_HALF_LENGTH = 0.2  # of a segment
_LEAST_GAP = 0.7  # between the centres of two segments
_POINTS_PER_SET = 200  # in the reference sample
_REACH = 0.05  # the usual reach, for a box that is not widened


def _objectives(X: Array, centres: Array, directions: Array) -> Array:
    """The distances to the two ends of the segment whose centre is nearest."""
    squared_distances = ((X[:, None] - centres) ** 2).sum(axis=2)
    nearest = squared_distances.argmin(axis=1)
    from_centre = X - centres[nearest]
    half_segment = _HALF_LENGTH * directions[nearest]
    to_one_end = np.linalg.norm(from_centre - half_segment, axis=1)
    to_other_end = np.linalg.norm(from_centre + half_segment, axis=1)
    return np.column_stack([to_one_end, to_other_end])


def _draw_centres(n_sets: int, n_var: int, rng: np.random.Generator) -> Array:
    """Draw centres whose segments fit in [-1, 1]^D, again and again until no two are close."""
    limit = 1 - _HALF_LENGTH
    first, second = np.triu_indices(n_sets, 1)  # every pair
    while True:
        centres = rng.uniform(-limit, limit, (n_sets, n_var))
        gaps = np.linalg.norm(centres[first] - centres[second], axis=1)
        if (gaps >= _LEAST_GAP).all():
            return centres


def scattered_problem(n_var: int, n_sets: int = 4, widen: float = 1, seed: int = 0) -> Problem:
    """Make a two-objective problem whose Pareto sets are random segments in the cube [-1, 1]^D.

    Parameters
    ----------
    n_var : int
        The number of variables D, at least 3.
    n_sets : int, default 4
        The number of segments, from 1 to 6.
    widen : float, default 1
        How many times as wide as the cube the box is, at least 1. The cube lies at a random place inside it.
    seed : int, default 0
        Chooses the instance. The segments do not depend on `widen`.

    Returns
    -------
    Problem
        The problem, with its reference sets.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    >>> scattered_problem(5, n_sets=3)
    Problem('Scattered_D5_S3_W1_0', suite='own', n_var=5)
    """
    if n_var < 3 or not 1 <= n_sets <= 6 or widen < 1:
        raise ValueError(f"expected 3 or more variables, 1 to 6 sets and widen >= 1; got {n_var}, {n_sets}, {widen}")
    rng = np.random.default_rng([n_var, n_sets, seed])
    centres = _draw_centres(n_sets, n_var, rng)
    directions = rng.normal(size=centres.shape)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    middle_of_box = rng.uniform(-0.5, 0.5, n_var) * (widen - 1)

    along = np.linspace(-_HALF_LENGTH, _HALF_LENGTH, _POINTS_PER_SET)[:, None]
    sets = [centre + along * direction for centre, direction in zip(centres, directions)]
    return Problem(
        partial(_objectives, centres=centres, directions=directions),
        lower=middle_of_box - widen,
        upper=middle_of_box + widen,
        name=f"Scattered_D{n_var}_S{n_sets}_W{widen:g}_{seed}",
        n_obj=2,
        reference=sets,
        reach=_REACH / widen,
    )
