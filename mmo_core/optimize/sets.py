"""Split a result into its Pareto sets, where the true ones are not known."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from mmo_core.arrays import Array
from mmo_core.parts.ordering import distinct_rows, groups
from mmo_core.parts.sorting import dominated_by_any, nondominated

if TYPE_CHECKING:
    from mmo_core.optimize.result import Result

MIN_SET_SIZE = 3  # fewer solutions than this are strays
NEAR_THE_FRONT = 0.005  # as a share of the front's range
GLOBAL_SHARE = 0.25  # a set is global if this much of it is near the front

# The default gap, in the unit cube, is a few times the usual spacing, so that a sparse result stays whole.
SPACING_NEIGHBOUR = 3  # the spacing is the distance to this nearest neighbour
SPACINGS_PER_GAP = 3
SMALLEST_GAP = 0.08
SMALLEST_GAP_OF_EXTENT = 0.2  # takes its place where the solutions fill only a small part of the box
LARGEST_GAP_OF_DIAGONAL = 0.15


class ParetoSet(NamedTuple):
    """One connected piece of a result.

    Attributes
    ----------
    X, F : ndarray
        The variables and objectives of its solutions.
    local : bool
        Whether the other pieces dominate it.
    """

    X: Array
    F: Array
    local: bool


def _default_gap(points: Array, tree: KDTree) -> float:
    rank = min(SPACING_NEIGHBOUR + 1, len(points))  # a point is its own nearest neighbour
    spacing = np.median(tree.query(points, [rank])[0])
    low, high = np.quantile(points, [0.05, 0.95], axis=0)
    extent = float(np.linalg.norm(high - low))
    smallest = min(SMALLEST_GAP, SMALLEST_GAP_OF_EXTENT * extent)
    largest = LARGEST_GAP_OF_DIAGONAL * np.sqrt(points.shape[1])
    return float(np.clip(SPACINGS_PER_GAP * spacing, smallest, largest))


def connected_pieces(points: Array, gap: float | None) -> list[Array]:
    """The rows of each piece that steps of at most `gap` connect, largest piece first."""
    tree = KDTree(points)
    if gap is None:
        gap = _default_gap(points, tree)
    first, second = tree.query_pairs(gap, output_type="ndarray").T
    links = coo_array((np.ones(len(first), dtype=bool), (first, second)), shape=(len(points), len(points)))
    _, labels = connected_components(links, directed=False)
    return sorted(groups(labels), key=len, reverse=True)


def split_sets(result: "Result", *, gap: float | None = None, min_size: int = MIN_SET_SIZE) -> list[ParetoSet]:
    """Find the distinct Pareto sets in a result.

    Solutions that are near each other form one set, so true sets that touch count as one. A set is local if less
    than a quarter of it comes within 0.5% of the front of the whole result.

    Parameters
    ----------
    result : Result
        What `minimize` returned.
    gap : float, optional
        The longest step within one set, with the box scaled to a unit cube. By default it is three times the usual
        spacing of the solutions.
    min_size : int, default 3
        Smaller pieces are strays. They are left out, unless all pieces are that small.

    Returns
    -------
    list of ParetoSet
        Each has `X`, `F` and `local`. Global sets come first, and within each kind the larger ones.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> result = mmo.minimize("MMF11", "hrea", seed=1)
    >>> split_sets(result)[0].local
    False
    """
    return [ParetoSet(result.X[rows], result.F[rows], local) for rows, local in rows_of_sets(result, gap, min_size)]


def rows_of_sets(result: "Result", gap: float | None, min_size: int = MIN_SET_SIZE) -> list[tuple[Array, bool]]:
    """For each set that `split_sets` finds, the row of each of its distinct solutions, and whether it is local."""
    if gap is not None and not gap > 0:
        raise ValueError(f"gap must be positive; got {gap!r}")
    rows = distinct_rows(result.X)
    pieces = connected_pieces(result.problem.to_unit(result.X[rows]), gap)
    pieces = [piece for piece in pieces if len(piece) >= min_size] or pieces

    F = result.F[rows]
    front = F[nondominated(F)]
    margin = NEAR_THE_FRONT * front.max(axis=0) - NEAR_THE_FRONT * front.min(axis=0)  # in this order, no overflow
    near_the_front = ~dominated_by_any(F - margin, front)
    shares = [near_the_front[piece].mean() for piece in pieces]
    needed = min(GLOBAL_SHARE, max(shares))  # the best piece is always global

    global_sets = [(rows[piece], False) for piece, share in zip(pieces, shares) if share >= needed]
    local_sets = [(rows[piece], True) for piece, share in zip(pieces, shares) if share < needed]
    return global_sets + local_sets
