"""Split a result into its Pareto sets, where the true ones are not known."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from mmo_core.arrays import Array
from mmo_core.parts.lag import NEAR_THE_FRONT, ON_THE_FRONT, lag_behind, looks_converged
from mmo_core.parts.ordering import distinct_rows, groups
from mmo_core.parts.run import Evidence
from mmo_core.parts.sorting import nondominated
from mmo_core.results.records import Solutions

MIN_SET_SIZE = 3  # fewer solutions than this are strays
GLOBAL_SHARE = 0.25  # a set is global if this much of it is on the front
NEARLY_ALL = 0.9  # or if this much of it is near the front

# The default gap, in the unit cube, is a few times the usual spacing, so that a sparse result stays whole.
SPACING_NEIGHBOUR = 3  # the spacing is the distance to this nearest neighbour
SPACINGS_PER_GAP = 3
SMALLEST_GAP = 0.08
SMALLEST_GAP_OF_EXTENT = 0.2  # takes its place where the solutions fill only a small part of the box
LARGEST_GAP_OF_DIAGONAL = 0.15
GAP_BETWEEN_POINTS = 0.02  # where the front is one point, each set is one too


class ParetoSet(NamedTuple):
    """One connected piece of a result.

    Attributes
    ----------
    X, F : ndarray
        The variables and objectives of its solutions.
    local : bool
        Whether it is a local set: better than its surroundings, but dominated by another set.
    """

    X: Array
    F: Array
    local: bool


def _default_gap(points: Array) -> float:
    rank = min(SPACING_NEIGHBOUR + 1, len(points))  # a point is its own nearest neighbour
    spacing = np.median(KDTree(points).query(points, [rank])[0])
    low, high = np.quantile(points, [0.05, 0.95], axis=0)
    extent = float(np.linalg.norm(high - low))
    smallest = min(SMALLEST_GAP, SMALLEST_GAP_OF_EXTENT * extent)
    largest = LARGEST_GAP_OF_DIAGONAL * np.sqrt(points.shape[1])
    return float(np.clip(SPACINGS_PER_GAP * spacing, smallest, largest))


def connected_pieces(points: Array, gap: float | None) -> list[Array]:
    """The rows of each piece that steps of at most `gap` connect, largest piece first."""
    if not len(points):
        return []
    if gap is None:
        gap = _default_gap(points)
    first, second = KDTree(points).query_pairs(gap, output_type="ndarray").T
    links = coo_array((np.ones(len(first), dtype=bool), (first, second)), shape=(len(points), len(points)))
    _, labels = connected_components(links, directed=False)
    return sorted(groups(labels), key=len, reverse=True)


def split_sets(result: Solutions, *, gap: float | None = None, min_size: int = MIN_SET_SIZE) -> list[ParetoSet]:
    """Find the distinct Pareto sets in a result.

    Solutions that are near each other form one set, so true sets that touch count as one.

    A set is global if it lies on the front of the whole result: a quarter of it within 0.5% of that front's range, or
    nine tenths within 2%. Its solutions that are more than 2% behind are left out.

    A dominated set is local only on evidence. Sieve tries to improve on each such set, and must have failed. Other
    algorithms make no such test, so there the evidence is weaker: the set has at least three solutions per variable,
    and half of them do not dominate each other. So it is too if a run ended before its tests. All other solutions are
    strays, and in no set.

    Parameters
    ----------
    result : Result
        What `minimize` returned.
    gap : float, optional
        The longest step within one set, with the box scaled to a unit cube. By default it is three times the usual
        spacing of the solutions.
    min_size : int, default 3
        Smaller pieces are strays. That does not hold if all global pieces are so small, if the front is one point, or
        if all variables are discrete.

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


def rows_of_sets(result: Solutions, gap: float | None, min_size: int = MIN_SET_SIZE) -> list[tuple[Array, bool]]:
    """For each set that `split_sets` finds, the row of each of its distinct solutions, and whether it is local."""
    if gap is not None and not gap > 0:
        raise ValueError(f"gap must be positive; got {gap!r}")
    evidence = _evidence_of(result)
    if evidence is not None and evidence.lag is not None:
        gap = gap or GAP_BETWEEN_POINTS
        min_size = 1
    kinds = result.problem._kinds
    U = result.problem.to_unit(result.X)
    if kinds.is_countable and kinds.is_discrete.any():
        min_size = 1  # a single design can be a whole set
    lag = lags(result)
    rows = distinct_rows(result.X)
    gap = gap or _default_gap(U[rows])
    U[:, kinds.is_category] = 2 * gap * result.X[:, kinds.is_category]  # no step leads from one category to another

    pieces = [rows[piece] for piece in connected_pieces(U[rows], gap)]
    shares_on_the_front = [float(np.mean(lag[piece] <= ON_THE_FRONT)) for piece in pieces]
    needed = min(GLOBAL_SHARE, max(shares_on_the_front))  # the best piece is always global
    global_sets = []
    dominated = []
    for piece, share in zip(pieces, shares_on_the_front):
        near = lag[piece] <= NEAR_THE_FRONT
        if share < needed and near.mean() < NEARLY_ALL:
            dominated.append(piece)
            continue
        global_sets.append(piece[near])
        if evidence is not None:  # a local set may touch a global one
            settled = piece[~near & evidence.settled[piece]]
            dominated += [settled[part] for part in connected_pieces(U[settled], gap)]

    global_sets = [piece for piece in global_sets if len(piece) >= min_size] or global_sets
    local_sets = [piece for piece in dominated if len(piece) >= min_size and _is_local(piece, result, lag, evidence)]
    global_sets.sort(key=len, reverse=True)
    local_sets.sort(key=len, reverse=True)
    return [(piece, False) for piece in global_sets] + [(piece, True) for piece in local_sets]


def lags(result: Solutions) -> Array:
    """By what share of the front's range each solution must improve, in every objective, to be non-dominated."""
    evidence = _evidence_of(result)
    if evidence is not None and evidence.lag is not None:
        return evidence.lag
    Y = _in_ranges_of_the_front(result.F)
    return lag_behind(Y, Y[nondominated(result.F)])


def ranges_of_the_front(F: Array) -> Array:
    """The front's range in each objective. A front of one point has none; then that of all the solutions is used."""
    span = np.ptp(F[nondominated(F)], axis=0)
    span = np.where(span > 0, span, np.ptp(F, axis=0))
    return np.where(span > 0, span, 1)


def _in_ranges_of_the_front(F: Array) -> Array:
    halves = F / 2  # so that no difference overflows
    with np.errstate(over="ignore"):
        return (halves - halves.min(axis=0)) / ranges_of_the_front(halves)


def _evidence_of(result: Solutions) -> Evidence | None:
    """The result's evidence, unless its solutions have been changed since."""
    if result.evidence is not None and np.array_equal(result.evidence.X, result.X):
        return result.evidence
    return None


def is_untested(result: Solutions) -> bool:
    """Whether the run ended before it could test its local sets."""
    if result.evidence is None:
        return result.stopped_by is not None
    return not result.evidence.tested


def _is_local(piece: Array, result: Solutions, lag: Array, evidence: Evidence | None) -> bool:
    if evidence is not None:
        lagging = piece[lag[piece] > NEAR_THE_FRONT]
        return 2 * evidence.settled[lagging].sum() > len(lagging)
    return looks_converged(_in_ranges_of_the_front(result.F)[piece], result.X.shape[1])
