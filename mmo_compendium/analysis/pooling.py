"""A reference for a problem that has none, pooled from the results of many runs."""

from collections.abc import Sequence

import numpy as np

from mmo_core.arrays import Array
from mmo_core.optimize.sets import MIN_SET_SIZE, connected_pieces
from mmo_core.parts.sorting import distinct_rows, nondominated
from mmo_core.parts.thinning import thin_by_spacing
from mmo_core.problems import Problem, Reference
from mmo_core.problems.problem import stack_sets

MAX_POOLED = 2000  # solutions in the reference
MAX_THINNED = 10 * MAX_POOLED  # thinning is quadratic, so of more solutions than this we take a sample


def pooled_reference(results: Sequence[tuple[Array, Array]], problem: Problem) -> Reference:
    """A stand-in for the global Pareto sets: the non-dominated solutions of all results, evenly thinned.

    Parameters
    ----------
    results : sequence of (X, F)
        The answer of each run.
    problem : Problem
        Its box gives the scale of the variables.

    Returns
    -------
    Reference
        Each connected piece is one set.
    """
    X = np.vstack([X for X, _ in results])
    F = np.vstack([F for _, F in results])
    rows = distinct_rows(X)
    rows = rows[nondominated(F[rows])]
    if len(rows) > MAX_THINNED:
        rows = np.sort(np.random.default_rng(0).choice(rows, MAX_THINNED, replace=False))
    rows = rows[thin_by_spacing(problem.to_unit(X[rows]), MAX_POOLED)]
    pieces = connected_pieces(problem.to_unit(X[rows]), None)
    pieces = [piece for piece in pieces if len(piece) >= MIN_SET_SIZE] or pieces
    return stack_sets([X[rows[piece]] for piece in pieces], [F[rows[piece]] for piece in pieces])
