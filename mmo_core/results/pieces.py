"""Solutions that short steps connect form a piece. Between pieces there are gaps."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from mmo_core.arrays import Array
from mmo_core.parts.distances import nearest_rows
from mmo_core.parts.ordering import groups
from mmo_core.problems import Problem

# The default gap, in the unit cube, is a few times the usual spacing, so that a sparse result stays whole.
SPACING_NEIGHBOUR = 3  # the spacing is the distance to this nearest neighbour
SPACINGS_PER_GAP = 3
SMALLEST_GAP = 0.08
SMALLEST_GAP_OF_EXTENT = 0.2  # takes its place where the solutions fill only a small part of the box
LARGEST_GAP_OF_DIAGONAL = 0.15
WHOLE_STEP = 0.55  # of the gap at most: one step of a whole number is short, however few values it has; two are not
APART = 1000  # the distance between two categories, or the values of a bit


def default_gap(points: Array) -> float:
    """The longest step within a piece of these points of the unit cube."""
    rank = min(SPACING_NEIGHBOUR + 1, len(points))  # a point is its own nearest neighbour
    spacing = np.median(KDTree(points).query(points, [rank])[0])
    low, high = np.quantile(points, [0.05, 0.95], axis=0)
    extent = float(np.linalg.norm(high - low))
    smallest = min(SMALLEST_GAP, SMALLEST_GAP_OF_EXTENT * extent) or SMALLEST_GAP
    largest = LARGEST_GAP_OF_DIAGONAL * np.sqrt(points.shape[1])
    return float(np.clip(SPACINGS_PER_GAP * spacing, smallest, largest))


def places_of(X: Array, problem: Problem, gap: float) -> Array:
    """The designs in the unit cube, but with whole numbers and categories at distances that suit the `gap`."""
    kinds = problem._kinds
    steps = np.where(kinds.is_ordered, np.minimum(1 / np.maximum(kinds.levels - 1, 1), WHOLE_STEP * gap), APART)
    return np.where(kinds.is_discrete, steps * (X - problem.lower), problem.to_unit(X))


def joined(n: int, first: Array, second: Array) -> list[Array]:
    """The groups of `n` things in which each of `first` goes with that of `second`."""
    links = coo_array((np.ones(len(first), dtype=bool), (first, second)), shape=(n, n))
    return list(groups(connected_components(links, directed=False)[1]))


def connected_pieces(points: Array, gap: float | None) -> list[Array]:
    """The rows of each piece that steps of at most `gap` connect, largest piece first."""
    if not len(points):
        return []
    first, second = KDTree(points).query_pairs(gap or default_gap(points), output_type="ndarray").T
    return sorted(joined(len(points), first, second), key=len, reverse=True)


def gaps_between(places: Array, pieces: list[Array]) -> list[tuple[int, int]]:
    """The shortest steps that would connect all pieces of a category, as pairs of rows, by Prim's algorithm."""
    rows = np.concatenate(pieces)
    piece_of = np.repeat(np.arange(len(pieces)), [len(piece) for piece in pieces])
    distance = np.full(len(rows), np.inf)  # from the pieces that are connected so far
    nearest = rows.copy()
    waiting = piece_of > 0
    latest = pieces[0]
    steps = []
    while waiting.any():
        to_latest, at = nearest_rows(places[rows], places[latest])
        nearest = np.where(to_latest < distance, latest[at], nearest)
        distance = np.minimum(distance, to_latest)
        chosen = np.where(waiting, distance, np.inf).argmin()
        if distance[chosen] < APART:
            steps.append((distance[chosen], int(nearest[chosen]), int(rows[chosen])))
        latest = pieces[piece_of[chosen]]
        waiting &= piece_of != piece_of[chosen]
    return [(first, second) for _, first, second in sorted(steps)]
