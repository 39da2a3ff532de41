"""A result as its user reads it: a table of solutions, and a table of sets."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mmo_core.arrays import Array
from mmo_core.optimize.sets import lags, rows_of_sets
from mmo_core.parts.sorting import nondominated

if TYPE_CHECKING:
    from mmo_core.optimize.result import Result

STRAY = -1  # the set number of a solution that belongs to none
DIGITS = 4  # significant ones in a summary, besides those that all of a column's values share
MOST_SHARED_DIGITS = 8
MOST_SETS = 27  # with a line of their own, so that the summary fits on a screen


def _column_names(result: "Result") -> list[str]:
    variables = result.problem.variables or [f"x{k + 1}" for k in range(result.X.shape[1])]
    objectives = result.problem.objectives or [f"f{m + 1}" for m in range(result.F.shape[1])]
    return [*variables, *objectives]


def _memberships(result: "Result", gap: float | None) -> tuple[Array, Array]:
    """Each solution's set number, and whether that set is local."""
    membership = {}  # by the solution's bytes, so that its copies are found too
    for number, (rows, local) in enumerate(rows_of_sets(result, gap)):
        for row in rows:
            membership[result.X[row].tobytes()] = number, local
    numbers, flags = zip(*(membership.get(x.tobytes(), (STRAY, False)) for x in result.X))
    return np.array(numbers), np.array(flags)


def solutions_frame(result: "Result", gap: float | None) -> pd.DataFrame:
    """The table of `Result.to_frame`."""
    numbers, local = _memberships(result, gap)
    values = pd.DataFrame(np.hstack([result.X, result.F]), columns=_column_names(result))
    for column in np.flatnonzero(result.problem._kinds.is_discrete):
        values.isetitem(column, result.X[:, column].astype(np.int64))
    constraints = pd.DataFrame(result.G).rename(columns=lambda k: f"g{k + 1}")
    standing = {"set": numbers, "local": local, "dominated": ~nondominated(result.F), "worse by": lags(result)}
    return pd.concat([values, constraints, pd.DataFrame(standing)], axis=1)


def _digits_for(column: Array) -> int:
    """The significant digits to print, so that values which lie far from 0 can still be told apart."""
    half_range = column.max() / 2 - column.min() / 2
    if half_range == 0:
        return DIGITS
    shared_digits = np.log10(np.abs(column).max() / 2 / half_range)
    return DIGITS + min(int(max(shared_digits, 0)), MOST_SHARED_DIGITS)


def _range_of(values: Array, digits: int, is_discrete: bool) -> str:
    if not is_discrete:
        return f"{values.min():.{digits}g} to {values.max():.{digits}g}"
    least = int(values.min())
    most = int(values.max())
    return f"{least}" if least == most else f"{least} to {most}"


def sets_frame(result: "Result", gap: float | None) -> pd.DataFrame:
    """The table of `Result.summary`."""
    numbers, local = _memberships(result, gap)
    members: dict[int | str, Array] = {number: numbers == number for number in range(min(numbers.max() + 1, MOST_SETS))}
    members["other sets"] = numbers >= MOST_SETS
    members["strays"] = numbers == STRAY

    values = np.hstack([result.X, result.F])
    digits = [_digits_for(column) for column in values.T]
    is_discrete = [*result.problem._kinds.is_discrete, *[False] * result.F.shape[1]]
    lag = lags(result)
    lines = {}
    for name, rows in members.items():
        if rows.any():
            ranges = [_range_of(*column) for column in zip(values[rows].T, digits, is_discrete)]
            lines[name] = [int(rows.sum()), bool(local[rows].all()), float(np.median(lag[rows])), *ranges]
    columns = ["solutions", "local", "worse by", *_column_names(result)]
    return pd.DataFrame(list(lines.values()), index=pd.Index(list(lines), name="set"), columns=columns)
