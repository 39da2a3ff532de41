"""Use the problem to tell what numbers are: whether they lie in its box, equal f(x), or look like its front."""

from math import ceil

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems import Problem

ROUNDING = 1e-4  # of a variable's range: pi printed as 3.1416 is still on the bound
_OBJECTIVE_TOLERANCE = 2e-3  # both relative and absolute; it allows for a file saved with five digits

# Limits that keep the checks quick.
SAMPLE_ROWS = 200  # of the user's rows
_SAMPLE_FRONT_POINTS = 1000  # of the reference front
_TOO_MANY_COLUMNS = 1000  # to try each position of x among them

# Thresholds of `look_like_objectives`. Distances are in units of each objective's range on the reference front.
_TOO_LARGE = 1e100  # the squares of much larger values would overflow
_FRONT_MARGIN = 0.02  # by which a row may beat the reference front, which is only a sample
_MAX_UNATTAINABLE_SHARE = 0.05  # of the rows may beat it by more
_MIN_ROWS_FOR_A_SHAPE = 8  # fewer rows are often nondominated, or near the front, by chance
_FRONT_LIKE_SHARE = 0.9  # rows form a front if more than this share is nondominated
_SHARE_LEAD = 0.1  # by which that share must exceed the one of f(rows)
_NEAR = 0.1  # to the front, for rows that cannot be variables
_NEAR_FOR_MANY_ROWS = 0.25  # for rows that can be variables, and so must also be much nearer than f(rows)
_NEAR_FOR_FEW_ROWS = 0.02  # the same, with too few rows for a shape
_DISTANCE_LEAD = 0.002  # so that rows and f(rows) which both lie on the front decide nothing


def _sample(rows: Array, at_most: int) -> Array:
    """Evenly spaced rows."""
    step = max(ceil(len(rows) / at_most), 1)
    return rows[::step]


def outside_box(X: Array, problem: Problem) -> Array:
    """A mask, shaped like X, of the values that are NaN or past their bounds by more than rounding explains."""
    excess = np.abs(X - np.clip(X, problem.lower, problem.upper))
    inside = excess <= ROUNDING * (problem.upper - problem.lower)
    return ~inside


def agrees(claimed: Array, F: Array) -> Array:
    """A mask of the values in `claimed` that equal those in F, up to rounding."""
    return np.isclose(claimed, F, rtol=_OBJECTIVE_TOLERANCE, atol=_OBJECTIVE_TOLERANCE)


def objectives_among(values: Array, x_columns: list[int], problem: Problem) -> list[int]:
    """The columns of `values` that hold f(x), one for each objective, or [] unless all are there.

    It is enough that more than half of the rows agree. A bad row is reported later.
    """
    rows = _sample(values, SAMPLE_ROWS)
    in_box = ~outside_box(rows[:, x_columns], problem).any(axis=1)
    if in_box.sum() <= len(rows) / 2:
        return []

    rows = rows[in_box]
    F = problem.evaluate(np.clip(rows[:, x_columns], problem.lower, problem.upper))
    # For each objective and column, the share of the rows in which they agree.
    shares = np.array([agrees(rows, objective[:, None]).mean(axis=0) for objective in F.T])
    shares[:, x_columns] = 0

    # An objective that is nearly 0 or 1 throughout also agrees with a rank, or with the number of a run.
    # So a column of whole numbers counts only in its place among the other objectives.
    side_by_side = _adjacent_columns(shares)
    if side_by_side:
        return side_by_side
    is_whole = (rows == np.round(rows)).all(axis=0)
    has_fractions = (np.round(F) != F).any(axis=0)
    shares[np.ix_(has_fractions, is_whole)] = 0

    f_columns: list[int] = []
    for share in shares:
        share[f_columns] = 0  # a column cannot serve twice
        if share.max() <= 1 / 2:
            return []
        f_columns.append(int(share.argmax()))
    return f_columns


def _adjacent_columns(shares: Array) -> list[int]:
    """The neighbouring columns that fit the objectives best in their order, or [] if none fit."""
    n_obj, n_columns = shares.shape
    blocks = [list(range(start, start + n_obj)) for start in range(n_columns - n_obj + 1)]
    fits = [shares[range(n_obj), block].min() for block in blocks]
    if not fits or max(fits) <= 1 / 2:
        return []
    return blocks[int(np.argmax(fits))]


def splits_into_x_and_f(values: Array, candidates: list[int], problem: Problem) -> list[tuple[list[int], list[int]]]:
    """Each pair (columns of x, columns of f) for which F = f(X) holds. The x are neighbours in `candidates`."""
    if len(candidates) >= _TOO_MANY_COLUMNS:
        return []

    splits = []
    for start in range(len(candidates) - problem.n_var + 1):
        x_columns = candidates[start : start + problem.n_var]
        f_columns = objectives_among(values, x_columns, problem)
        if f_columns:
            splits.append((x_columns, f_columns))
    return splits


def _nondominated_share(F: Array) -> float:
    no_worse = (F[:, None] <= F).all(axis=2)
    better_somewhere = (F[:, None] < F).any(axis=2)
    dominated = (no_worse & better_somewhere).any(axis=0)
    return float(1 - dominated.mean())


def _unattainable_share(rows: Array, global_front: Array, ranges: Array) -> float:
    """The share of the rows that are too good to be objectives of the problem."""
    margin = _FRONT_MARGIN * ranges
    beats_point: Array = np.all(rows[:, None] + margin < global_front, axis=2)
    beats_the_front = beats_point.any(axis=1)
    beats_an_optimum = (rows < global_front.min(axis=0) - margin).any(axis=1)
    return float((beats_the_front | beats_an_optimum).mean())


def _median_distance(F: Array, fronts: Array, ranges: Array) -> float:
    """The median distance from a row of F to the nearest point of `fronts`."""
    distances = np.linalg.norm((F[:, None] - fronts) / ranges, axis=2)
    return float(np.median(distances.min(axis=1)))


def look_like_objectives(values: Array, problem: Problem) -> bool:
    """Whether the rows of `values` are more likely objectives than variables.

    They are if they make a better front as they stand than f makes of them: a nearer one, or one with more
    nondominated points. For a problem without reference sets the answer is False.
    """
    if values.shape[1] != problem.n_obj or problem.make_reference is None:
        return False
    if not (np.abs(values) < _TOO_LARGE).all():  # NaN fails this too
        return False

    rows = _sample(values, SAMPLE_ROWS)
    fronts = _sample(problem.reference().F, _SAMPLE_FRONT_POINTS)
    global_front = _sample(problem.reference("global").F, _SAMPLE_FRONT_POINTS)
    ranges = np.ptp(fronts, axis=0)
    if _unattainable_share(rows, global_front, ranges) > _MAX_UNATTAINABLE_SHARE:
        return False

    # Judge the rows as objectives.
    has_a_shape = len(rows) >= _MIN_ROWS_FOR_A_SHAPE
    distance = _median_distance(rows, fronts, ranges)
    nondominated = _nondominated_share(rows) if has_a_shape else 0
    can_be_variables = rows.shape[1] == problem.n_var and not outside_box(rows, problem).any()
    if not can_be_variables:
        return distance < _NEAR or nondominated > _FRONT_LIKE_SHARE

    # Judge them as variables, and compare.
    F = problem.evaluate(np.clip(rows, problem.lower, problem.upper))
    near = _NEAR_FOR_MANY_ROWS if has_a_shape else _NEAR_FOR_FEW_ROWS
    much_nearer_than_f = _median_distance(F, fronts, ranges) / 2 - _DISTANCE_LEAD
    if distance < min(near, much_nearer_than_f):
        return True
    return nondominated > max(_FRONT_LIKE_SHARE, _nondominated_share(F) + _SHARE_LEAD)


def objectives_only_message(what: str, problem: Problem) -> str:
    """Tell the user that `what` look like objectives. The caller adds the columns to give to --variables."""
    return (
        f"{what} look like objectives of {problem.name}, not variables, and IGDX needs the variables. "
        f"If they are variables, insist with --variables"
    )
