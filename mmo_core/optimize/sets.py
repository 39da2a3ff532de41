"""Pareto sets where none are known: split a result into its sets, and pool results into a reference."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from mmo_core.arrays import Array
from mmo_core.optimize import Result
from mmo_core.parts.sorting import distinct_rows, dominated_by_any, groups, nondominated

GLOBAL_SHARE, TOLERANCE, MIN_SET_SIZE = 0.25, 0.005, 3


class ParetoSet(NamedTuple):
    """The solutions of one connected piece, and whether the other pieces dominate it."""

    X: Array
    F: Array
    local: bool


def connected_pieces(points: Array, gap: float | None) -> list[Array]:
    """The rows of each piece that steps of at most `gap` connect, largest piece first."""
    tree = KDTree(points)
    if gap is None:  # three times the usual spacing, so sparse results in many variables stay whole
        spacing = tree.query(points, [min(4, len(points))])[0]
        extent = np.linalg.norm(np.ptp(np.quantile(points, [0.05, 0.95], axis=0), axis=0))  # the box may be far larger
        gap = float(np.clip(3 * np.median(spacing), min(0.08, 0.2 * extent), 0.15 * np.sqrt(points.shape[1])))
    a, b = tree.query_pairs(gap, output_type="ndarray").T
    links = coo_array((np.ones(len(a), dtype=bool), (a, b)), shape=(len(points),) * 2)
    return sorted(groups(connected_components(links, directed=False)[1]), key=len, reverse=True)


def split_sets(result: Result, *, gap: float | None = None, min_size: int = 3) -> list[ParetoSet]:
    """The distinct Pareto sets in a result: global ones first, then by size.

    With the box scaled to a unit cube, solutions within `gap` of each other form one piece, so sets
    that touch are one. Pieces smaller than `min_size` are strays and left out, unless all are. A piece
    is local if less than a quarter of it comes within 0.5% of the front of the whole result.
    """
    return [ParetoSet(result.X[rows], result.F[rows], local) for rows, local in rows_of_sets(result, gap, min_size)]


def rows_of_sets(result: Result, gap: float | None, min_size: int = 3) -> list[tuple[Array, bool]]:
    """For each set that `split_sets` finds, the first copy of each of its solutions, and whether it is local."""
    if gap is not None and not gap > 0:
        raise ValueError(f"gap must be positive; got {gap!r}")
    rows = distinct_rows(result.X)
    X, F = result.X[rows], result.F[rows]
    pieces, front = connected_pieces(result.problem.to_unit(X), gap), F[nondominated(F)]
    best = ~dominated_by_any(F - (TOLERANCE * front.max(axis=0) - TOLERANCE * front.min(axis=0)), front)
    pieces = [piece for piece in pieces if len(piece) >= min_size] or pieces
    shares = np.array([best[piece].mean() for piece in pieces])
    local = shares < min(GLOBAL_SHARE, shares.max())
    return sorted(((rows[piece], bool(flag)) for piece, flag in zip(pieces, local)), key=lambda each: each[1])
