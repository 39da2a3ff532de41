"""A result as its user reads it: a table of solutions, and a table of sets."""

import numpy as np
import pandas as pd

from mmo_core.arrays import Array
from mmo_core.evaluations.frames import values_frame
from mmo_core.evaluations.table import Evaluations
from mmo_core.problems.variables import Real, Variable, options_of, values_of
from mmo_core.results.records import Solutions
from mmo_core.results.sets import rows_of_sets
from mmo_core.results.standing import Standing, evidence_of, is_untested

STRAY = -1  # the set number of a solution that belongs to none
DIGITS = 4  # significant ones in a summary, besides those that all of a column's values share
MOST_SHARED_DIGITS = 8
MOST_SETS = 27  # with a line of their own, so that the summary fits on a screen


def _values(result: Solutions, G: Array | None) -> pd.DataFrame:
    return values_frame(Evaluations(result.X, result.F, result.F[:, :0] if G is None else G), result.problem)


def _with_untested(frame: pd.DataFrame, result: Solutions) -> pd.DataFrame:
    """The frame with a copy of its second column, `local`, if the run could not test those sets."""
    local = frame.iloc[:, 1]
    if is_untested(result) and local.any():
        frame.insert(2, "untested", local, allow_duplicates=True)
    return frame


def _memberships(result: Solutions, gap: float | None) -> tuple[Array, Array]:
    """Each solution's set number, and whether that set is local."""
    membership = {}  # by the solution's bytes, so that its copies are found too
    for number, (rows, local) in enumerate(rows_of_sets(result, gap)):
        for row in rows:
            membership[result.X[row].tobytes()] = number, local
    numbers, flags = zip(*(membership.get(x.tobytes(), (STRAY, False)) for x in result.X))
    return np.array(numbers), np.array(flags)


def _converged(result: Solutions, gap: float | None) -> Array | None:
    """Whether each solution's set has converged, if a model has judged these very sets."""
    evidence = evidence_of(result)
    return None if evidence is None or gap is not None else evidence.converged


def solutions_frame(result: Solutions, gap: float | None) -> pd.DataFrame:
    """The table of `Result.to_frame`."""
    numbers, local = _memberships(result, gap)
    values = _values(result, result.G)
    standing = Standing(result)
    columns = {"set": numbers, "local": local, "dominated": ~standing.is_best, "worse by": standing.lag}
    if (converged := _converged(result, gap)) is not None:
        columns["converged"] = converged
    return pd.concat([values, _with_untested(pd.DataFrame(columns), result)], axis=1)


def _digits_for(column: Array) -> int:
    """The significant digits to print, so that values which lie far from 0 can still be told apart."""
    half_range = column.max() / 2 - column.min() / 2
    if half_range == 0:
        return DIGITS
    shared_digits = np.log10(np.abs(column).max() / 2 / half_range)
    return DIGITS + min(int(max(shared_digits, 0)), MOST_SHARED_DIGITS)


def _range_of(values: Array, digits: int, variable: Variable | None) -> str:
    """The values of a variable, or of an objective if that is None, in a few words."""
    if variable is None or isinstance(variable, Real):
        return f"{values.min():.{digits}g} to {values.max():.{digits}g}"
    shown = values_of(variable, np.unique(values))
    if len(shown) == 1 or (variable.kind == "category" and options_of(variable)):
        return ", ".join(map(str, shown))
    return f"{shown[0]} to {shown[-1]}"


def sets_frame(result: Solutions, gap: float | None) -> pd.DataFrame:
    """The table of `Result.summary`."""
    numbers, local = _memberships(result, gap)
    members: dict[int | str, Array] = {number: numbers == number for number in range(min(numbers.max() + 1, MOST_SETS))}
    members["other sets"] = numbers >= MOST_SETS
    members["strays"] = numbers == STRAY

    values = np.hstack([result.X, result.F])
    digits = [_digits_for(column) for column in values.T]
    variables = [*result.problem._variables, *[None] * result.F.shape[1]]
    lag = Standing(result).lag
    lines = {}
    for name, rows in members.items():
        if rows.any():
            ranges = [_range_of(*column) for column in zip(values[rows].T, digits, variables)]
            lines[name] = [int(rows.sum()), bool(local[rows].all()), float(np.median(lag[rows])), *ranges]
    columns = ["solutions", "local", "worse by", *_values(result, None).columns]
    frame = pd.DataFrame(list(lines.values()), index=pd.Index(list(lines), name="set"), columns=columns)
    if (converged := _converged(result, gap)) is not None:
        frame.insert(3, "converged", [converged[members[name]].all() for name in lines], allow_duplicates=True)
    return _with_untested(frame, result)
