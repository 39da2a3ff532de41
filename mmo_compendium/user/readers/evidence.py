"""What f and its front say about a matrix of numbers."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems import Problem

ROUNDING = 1e-4  # of a variable's range: pi printed as 3.1416 is still on the bound


def sample(rows: Array, most: int = 200) -> Array:
    return rows[:: -(-len(rows) // most) or 1]


def outside(X: Array, problem: Problem) -> Array:
    return ~(np.abs(X - np.clip(X, problem.lower, problem.upper)) <= ROUNDING * (problem.upper - problem.lower))


def agrees(claimed: Array, F: Array) -> Array:
    return np.isclose(claimed, F, rtol=2e-3, atol=2e-3)  # allows five digits


def objectives_among(values: Array, x: list[int], problem: Problem) -> list[int]:
    """The columns that hold f of the columns `x`, if any do. Most rows suffice: a bad one is reported later."""
    rows = sample(values)
    usable = ~outside(rows[:, x], problem).any(axis=1)
    if 2 * usable.sum() <= len(rows):
        return []
    rows, taken = rows[usable], list(x)
    for objective in problem.evaluate(np.clip(rows[:, x], problem.lower, problem.upper)).T:
        share = agrees(rows, objective[:, None]).mean(axis=0)
        share[taken] = 0
        if share.max() <= 0.5:
            return []
        taken.append(int(share.argmax()))
    return taken[len(x) :]


def splits(values: Array, free: list[int], problem: Problem) -> list[tuple[list[int], list[int]]]:
    """Each choice of neighbouring columns for which other columns hold f(x), with those columns."""
    D = problem.n_var
    windows = [free[k : k + D] for k in range(len(free) - D + 1)] if len(free) < 1000 else []
    return [(x, f) for x in windows if (f := objectives_among(values, x, problem))]


def _undominated_share(F: Array) -> float:
    beats = (F[:, None] <= F).all(axis=2) & (F[:, None] < F).any(axis=2)
    return float(1 - beats.any(axis=0).mean())


def look_like_objectives(values: Array, problem: Problem) -> bool:
    """Whether the rows make a better front as they stand than f makes of them."""
    if values.shape[1] != problem.n_obj or problem.make_reference is None or not (np.abs(values) < 1e100).all():
        return False
    rows, fronts = sample(values), sample(problem.reference().F, 1000)
    best, span = sample(problem.reference("global").F, 1000), np.ptp(fronts, axis=0)
    unattainable = (rows[:, None] + 0.02 * span < best).all(axis=2).any(axis=1)
    if (unattainable | (rows < best.min(axis=0) - 0.02 * span).any(axis=1)).mean() > 0.05:
        return False

    def gap(F: Array) -> float:
        return float(np.median(np.linalg.norm((F[:, None] - fronts) / span, axis=2).min(axis=1)))

    as_they_stand, undominated = gap(rows), _undominated_share(rows) if len(rows) >= 8 else 0
    if rows.shape[1] != problem.n_var or outside(rows, problem).any():
        return as_they_stand < 0.1 or undominated > 0.9
    F = problem.evaluate(np.clip(rows, problem.lower, problem.upper))
    is_nearer = as_they_stand < min(0.25 if len(rows) >= 8 else 0.02, gap(F) / 2 - 0.002)
    return is_nearer or undominated > max(0.9, _undominated_share(F) + 0.1)
