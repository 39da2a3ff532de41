"""Quality indicators, as the CEC competitions compute them.

They score the feasible rows that they are given: no duplicate or dominated row is dropped.
"""

import warnings
from collections.abc import Sequence
from typing import Any

import moocore
import numpy as np
from numpy.typing import ArrayLike

from mmo_core.arrays import Array, as_rows
from mmo_core.problems import Problem, Reference

__all__ = ["competition_hv", "cover_rate", "exact_hv", "gdx", "igd", "score", "sets_reached"]

INDICATORS = ("igdx", "igdf", "cr", "psp", "rpsp", "rhv", "hv_exact")
NAMES = {
    **{"igdx": "IGDX", "igdf": "IGDF", "psp": "PSP", "rpsp": "rPSP", "cr": "cover rate", "rhv": "1/HV"},
    **{"hv_exact": "exact HV", "sets_reached": "sets reached", "balance": "balance", "gdx": "GDX", "all": "all"},
}
HIGHER_IS_BETTER = frozenset({"cr", "psp", "hv_exact", "sets_reached", "share_reached", "balance"})
REACHED_SHARE, CELL = 0.25, 0.05
ROUNDING = 1e-8  # a solution on the border of the feasible region may break a constraint by this much


def nearest(queries: Array, points: Array) -> tuple[Array, Array]:
    """For each query, the distance to the nearest of `points`, and that point's row."""
    from scipy.spatial import KDTree  # a slow import that `minimize` does not need

    return KDTree(points).query(queries)


def igd(points: ArrayLike, reference: ArrayLike) -> float:
    """Mean distance from each reference row to the nearest of `points`. Lower is better.

    On variables this is IGDX, on objectives IGDF.

    >>> igd([[0, 0]], [[0, 0], [3, 4]])
    2.5
    """
    targets = as_rows(reference, "the reference set")
    return float(nearest(targets, as_rows(points, "the scored set", targets.shape[1]))[0].mean())


def cover_rate(X: ArrayLike, reference: ArrayLike, exempt: Sequence[int] = ()) -> float:
    """How much of the reference set's bounding box that of `X` overlaps, in [0, 1]. Higher is better."""
    targets = as_rows(reference, "the reference set")
    points = as_rows(X, "X", targets.shape[1])
    low, high = targets.min(axis=0), targets.max(axis=0)
    overlap = np.minimum(points.max(axis=0), high) - np.maximum(points.min(axis=0), low)
    counted = (high > low) & ~np.isin(np.arange(len(low)), exempt)
    return float(np.prod((np.maximum(overlap[counted], 0) / (high - low)[counted]) ** (1 / len(low))))


def competition_hv(F: ArrayLike, hv_ref: ArrayLike) -> float:
    """The sweep over f1 and f2 behind the papers' 1/HV. **This is not a true hypervolume.**

    It equals one only for two objectives and mutually non-dominated rows inside `hv_ref`. Dominated
    rows subtract area, a third objective is never read, and the result can be negative.
    """
    rows, corner = as_rows(F, "F"), np.asarray(hv_ref, dtype=float)
    f1, f2 = rows[np.argsort(rows[:, 0], kind="stable"), :2].T
    return float(np.sum((corner[0] - f1) * -np.diff(f2, prepend=corner[1])))


def exact_hv(F: ArrayLike, hv_ref: ArrayLike) -> float:
    """The volume that `F` dominates, bounded by `hv_ref`. Higher is better."""
    corner = np.asarray(hv_ref, dtype=float)
    return float(moocore.hypervolume(as_rows(F, "F", len(corner)), ref=corner))


def _positions(X: ArrayLike, problem: Problem) -> Array:
    points = as_rows(X, "X", problem.n_var)
    return points if problem.canonical is None else problem.canonical(points)


def feasible_rows(X: Array, problem: Problem) -> Array:
    """A mask of the feasible rows, with a warning if there are others."""
    feasible: Any = (problem.constraints(X) <= ROUNDING).all(axis=1)
    if not feasible.all():
        warnings.warn(f"{(~feasible).sum()} of {len(X)} solutions are infeasible, and are not scored", stacklevel=3)
    return feasible


def nearest_set(X: ArrayLike, problem: Problem, reference: str | Reference = "all") -> Array:
    """The number of the Pareto set nearest to each solution, with the box scaled to a unit cube."""
    known = _chosen(problem, reference)
    return known.sets[nearest(problem.to_unit(_positions(X, problem)), problem.to_unit(known.X))[1]]


def _count_sets(X: Array, problem: Problem, known: Reference) -> int:
    if not len(X):
        return 0
    if problem.set_of is not None:
        return len(np.intersect1d(problem.set_of(X), known.sets))
    distance, solution = nearest(problem.to_unit(known.X), problem.to_unit(_positions(X, problem)))
    covered = (distance <= problem.reach) & (nearest_set(X, problem, known)[solution] == known.sets)
    return sum(bool(covered[known.sets == number].mean() >= REACHED_SHARE) for number in np.unique(known.sets))


def sets_reached(X: ArrayLike, problem: Problem, reference: str | Reference = "all") -> int:
    """How many Pareto sets the feasible rows of `X` have reached.

    With the box scaled to a unit cube, each solution belongs to the set nearest to it. A reference
    point is covered if its nearest solution is within the problem's `reach` and belongs to its set. A
    set is reached once a quarter of its reference points are covered.
    """
    known, points = _chosen(problem, reference), as_rows(X, "X", problem.n_var)
    return _count_sets(points[feasible_rows(points, problem)], problem, known)


def _precision(X: Array, problem: Problem, known: Reference) -> float:
    return igd(known.X, _positions(X, problem)) if len(X) else np.inf


def gdx(X: ArrayLike, problem: Problem, reference: str | Reference = "all") -> float:
    """Mean distance from each feasible solution to the true sets. Lower is better; unlike IGDX, it punishes strays."""
    known, points = _chosen(problem, reference), as_rows(X, "X", problem.n_var)
    return _precision(points[feasible_rows(points, problem)], problem, known)


def balance(X: ArrayLike, problem: Problem, reference: str | Reference = "all") -> float:
    """The density of solutions on the sparsest Pareto set over that on the densest: 1 is even, 0 is a set left out.

    A set's size is the number of cells, of side 0.05 in the unit cube, that its reference points touch.
    """
    known = _chosen(problem, reference)
    counts = (nearest_set(X, problem, known)[:, None] == np.unique(known.sets)).sum(axis=0)
    cells = np.unique(np.c_[known.sets, np.floor(problem.to_unit(known.X) / CELL)], axis=0)
    density = counts / np.unique(cells[:, 0], return_counts=True)[1]
    return float(density.min() / density.max())


def _chosen(problem: Problem, reference: str | Reference) -> Reference:
    return reference if isinstance(reference, Reference) else problem.reference(reference)


def _ratio(a: float, b: float) -> float:
    return a / b if b else np.inf


def _indicators(X: Array, F: Array, problem: Problem, known: Reference) -> dict[str, float]:
    corner = problem.checked_hv_ref(F.shape[1])
    if not len(X):
        volumes = (np.nan, np.nan) if corner is None else (np.inf, 0.0)
        return dict(zip(INDICATORS, (np.inf, np.inf, 0.0, 0.0, np.inf, *volumes)))
    points, scale = _positions(X, problem), 1 if problem.front_scale is None else problem.front_scale
    igdx, cr = igd(points, known.X), cover_rate(points, known.X, problem.cover_exempt)
    return {
        "igdx": igdx,
        "igdf": igd(F / scale, known.F / scale),
        "cr": cr,
        "psp": _ratio(cr, igdx),
        "rpsp": _ratio(igdx, cr),
        "rhv": np.nan if corner is None else _ratio(1, competition_hv(F, corner)),
        "hv_exact": np.nan if corner is None else exact_hv(F, corner),
    }


def score(X: ArrayLike, F: ArrayLike, problem: Problem, reference: str | Reference = "all") -> dict[str, float]:
    """The papers' indicators of the feasible solutions among `X` (n, D), with objectives `F` (n, M).

    Lower is better for `igdx`, `igdf`, `rpsp` and `rhv`; higher for `cr`, `psp` and `hv_exact`.
    `rhv` is 1 / `competition_hv`. Both volumes are NaN for a problem without `hv_ref`.
    """
    known = _chosen(problem, reference)
    points, values = as_rows(X, "X", problem.n_var), as_rows(F, "F", known.F.shape[1])
    if len(points) != len(values):
        raise ValueError(f"X has {len(points)} rows but F has {len(values)}")
    feasible = feasible_rows(points, problem)
    return _indicators(points[feasible], values[feasible], problem, known)


def assess(X: Array, F: Array, problem: Problem, reference: str | Reference) -> dict[str, float]:
    """Every column of a run's row. The solutions are known to be feasible, and there may be none."""
    known = _chosen(problem, reference)
    counts = {"n_points": len(X), "sets_reached": _count_sets(X, problem, known), "gdx": _precision(X, problem, known)}
    return counts | _indicators(X, F, problem, known)
