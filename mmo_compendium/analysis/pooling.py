"""A reference for a problem that has none, pooled from the results of many runs."""

from collections.abc import Sequence

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.ordering import distinct_rows
from mmo_core.parts.sorting import nondominated
from mmo_core.parts.thinning import thin_by_spacing
from mmo_core.parts.ties import levelled
from mmo_core.problems import Problem, Reference
from mmo_core.problems.reference import stack_sets
from mmo_core.results.pieces import connected_pieces
from mmo_core.results.sets import MIN_SET_SIZE

MAX_POOLED = 2000  # the most solutions in the reference
MAX_THINNED = 10 * MAX_POOLED  # thinning is quadratic, so a larger pool is first sampled down to this size
NOISE = 0.1  # a variable whose range is below this share of the widest one's, in the unit cube, counts as constant


def pooled_reference(results: Sequence[tuple[Array, Array]], problem: Problem) -> Reference:
    """A stand-in for the global Pareto sets: the non-dominated solutions of all results, evenly thinned.

    `results` has the X and F of each run. Each connected piece is one set. Pieces of fewer than `MIN_SET_SIZE`
    solutions are left out, unless all are that small.
    """
    X = np.vstack([X for X, _ in results])
    F = np.vstack([F for _, F in results])

    kept = distinct_rows(X)
    kept = kept[nondominated(levelled(problem.minimized(F[kept])))]
    if len(kept) > MAX_THINNED:
        sample = np.random.default_rng(0).choice(kept, MAX_THINNED, replace=False)
        kept = np.sort(sample)
    kept = kept[thin_by_spacing(problem.to_unit(X[kept]), MAX_POOLED)]
    X = X[kept]
    F = F[kept]

    pieces = connected_pieces(problem.to_unit(X), None)
    large_pieces = [piece for piece in pieces if len(piece) >= MIN_SET_SIZE]
    if large_pieces:
        pieces = large_pieces
    return stack_sets([X[piece] for piece in pieces], [F[piece] for piece in pieces])


def constant_variables(reference: Reference, problem: Problem) -> tuple[int, ...]:
    """The variables, numbered from 0, whose range in a pooled reference only shows how inexact its solutions are."""
    ranges = np.ptp(problem.to_unit(reference.X), axis=0)
    return tuple(np.flatnonzero(ranges < NOISE * ranges.max()).tolist())
