"""The table of evaluations as a DataFrame, and a user's DataFrame as a table. Columns go by name, never by place."""

from collections.abc import Mapping, Sequence
from itertools import count, takewhile
from typing import Any

import numpy as np
import pandas as pd

from mmo_core.arrays import Array
from mmo_core.evaluations.table import Evaluations, Table, table_for
from mmo_core.problems import Problem
from mmo_core.problems.equalities import as_inequalities, parted
from mmo_core.problems.variables import column_of, options_of

WHY_FAILED = "why failed"
LABEL_DIGITS = 12  # a spreadsheet keeps 15


def numbered(letter: str, n: int) -> list[str]:
    """The names of columns that the user has not named, such as x1 and x2."""
    return [f"{letter}{number}" for number in range(1, n + 1)]


def variable_names(problem: Problem) -> list[str]:
    return list(problem.variables or numbered("x", problem.n_var))


def values_frame(rows: Evaluations, problem: Problem) -> pd.DataFrame:
    """The variables, the objectives and any constraints, under the problem's names."""
    G, H = parted(rows.G) if problem.h else (rows.G, rows.G[:, :0])
    columns = [*map(column_of, problem._variables, rows.X.T), *rows.F.T.copy(), *G.T.copy(), *H.T]
    objectives = problem.objectives or numbered("f", rows.F.shape[1])
    frame = pd.DataFrame(dict(enumerate(columns)), copy=False)
    frame.columns = [*variable_names(problem), *objectives, *numbered("g", G.shape[1]), *numbered("h", H.shape[1])]
    return frame


def evaluations_frame(table: Table, problem: Problem) -> pd.DataFrame:
    """The table of `Result.evaluations`."""
    reasons = [""] * len(table)
    for row in np.flatnonzero(table.whole.failed).tolist():
        reasons[row] = table.why_failed(row)
    return pd.concat([values_frame(table.whole, problem), pd.Series(reasons, name=WHY_FAILED)], axis=1)


def _plain(name: Any) -> str:
    return str(name).strip().casefold()


def _places_of(name: str, frame: pd.DataFrame) -> list[int]:
    """The columns of this name or, if there are none, those that differ from it only in case and outer spaces."""
    exact = [place for place, column in enumerate(frame.columns) if column == name]
    return exact or [place for place, column in enumerate(frame.columns) if _plain(column) == _plain(name)]


def _column(frame: pd.DataFrame, name: str, argument: str) -> pd.Series:
    """The one column of this name. `argument` is what an error message calls the table."""
    places = _places_of(name, frame)
    if len(places) != 1:
        raise ValueError(
            f"{argument} needs one column {name!r}, and has {len(places) or 'none'}. Its columns are "
            f"{list(frame.columns)}. They are read by the names that the Problem has as variables= and objectives="
        )
    return frame.iloc[:, places[0]]


def _numbers_in(frame: pd.DataFrame, names: Sequence[str], argument: str) -> Array:
    """These columns as a matrix, with NaN for an empty cell."""
    matrix = np.empty((len(frame), len(names)))
    for k, name in enumerate(names):
        column = _column(frame, name, argument)
        is_text = column.notna() & pd.to_numeric(column, errors="coerce").isna()
        if is_text.any():
            row = int(is_text.to_numpy().argmax())
            raise ValueError(f"row {row + 1} of {argument} has {column.iloc[row]!r} for {name}, which is not a number")
        matrix[:, k] = column.to_numpy(dtype=float, na_value=np.nan)
    return matrix


def _spelling(label: Any) -> str:
    """What is left of a label after a way through a spreadsheet, which may turn 470 into 470.0 or "007" into 7."""
    try:
        return f"{float(str(label)):.{LABEL_DIGITS}g}"
    except ValueError:
        return _plain(label)


def _options_in(frame: pd.DataFrame, name: str, options: Sequence[Any], argument: str) -> Array:
    """The place among the options of each label in a column, with NaN for an empty cell."""
    by_text = {str(option): place for place, option in enumerate(options)}
    spellings = [_spelling(option) for option in options]
    places = np.full(len(frame), np.nan)
    column = _column(frame, name, argument)
    for row, (label, is_empty) in enumerate(zip(column, column.isna())):
        if is_empty:
            places[row] = by_text.get("None", np.nan)  # pandas takes that option for an empty cell
        elif str(label) in by_text:
            places[row] = by_text[str(label)]
        elif spellings.count(_spelling(label)) == 1:
            places[row] = spellings.index(_spelling(label))
        else:
            raise ValueError(f"row {row + 1} of {argument} has {label!r} for {name}; the options are {list(options)}")
    return places


def _variables_in(frame: pd.DataFrame, problem: Problem, argument: str) -> Array:
    """The designs as an array holds them."""
    columns = []
    for name, options in zip(variable_names(problem), map(options_of, problem._variables)):
        columns.append(_options_in(frame, name, options, argument) if options else _numbers_in(frame, [name], argument))
    return np.column_stack(columns)


def designs_in(designs: Any, problem: Problem) -> Any:
    """The designs of a DataFrame, a Series, a dict or a list of dicts. Those without names are returned as they are."""
    is_one_design = isinstance(designs, Mapping) and not all(map(pd.api.types.is_list_like, designs.values()))
    frame = pd.DataFrame([designs] if is_one_design or isinstance(designs, pd.Series) else designs)
    if frame.columns.equals(pd.RangeIndex(frame.shape[1])):
        return frame.to_numpy()
    return _variables_in(frame.dropna(how="all"), problem, "x0")


def _numbered_in(frame: pd.DataFrame, letter: str, fewest: int) -> list[str]:
    """The names f1, f2 and so on, as far as the frame has them, but at least `fewest`."""
    present = takewhile(lambda number: _places_of(f"{letter}{number}", frame), count(1))
    return numbered(letter, max(len(list(present)), fewest))


def table_in(past: Any, problem: Problem) -> Table:
    """A user's table of evaluations, without the rows that lie outside the bounds or that nobody has evaluated."""
    if not isinstance(past, pd.DataFrame | Mapping | list):
        raise TypeError(
            f"past must be a DataFrame, such as result.evaluations, or a checkpoint's path; got {type(past).__name__}"
        )
    frame = pd.DataFrame(past)
    table = table_for(problem)
    if frame.empty:
        return table

    objectives = problem.objectives or _numbered_in(frame, "f", problem.known_n_obj or 2)
    inequalities = _numbered_in(frame, "g", 1) if problem.g else []
    equalities = _numbered_in(frame, "h", 1) if problem.h else []
    X = _variables_in(frame, problem, "past")
    F, G, H = (_numbers_in(frame, names, "past") for names in (objectives, inequalities, equalities))
    found = Evaluations(X, F, np.hstack([G, as_inequalities(H)]))
    reasons = frame[WHY_FAILED].astype("string").fillna("").tolist() if WHY_FAILED in frame else [""] * len(frame)
    is_blank = np.isnan(found.F).all(axis=1)
    is_evaluated = ~is_blank | (np.array(reasons, dtype=object) != "")

    is_whole = np.where(problem._kinds.is_discrete, found.X % 1 == 0, np.isfinite(found.X))
    for row, column in np.argwhere(is_evaluated[:, None] & ~is_whole)[:1]:
        needed = "a whole number" if problem._kinds.is_discrete[column] else "a number"
        name = variable_names(problem)[column]
        if options := options_of(problem._variables[column]):
            raise ValueError(
                f"row {row + 1} of past has no {name}; the options are {list(options)}. "
                "If one reads like 'NA', read the file with keep_default_na=False, na_values=['']"
            )
        raise ValueError(f"row {row + 1} of past needs {needed} for {name}; got {found.X[row, column]}")
    is_inside = ((problem.lower <= found.X) & (problem.upper >= found.X)).all(axis=1)
    if is_evaluated.any() and not (is_evaluated & is_inside).any():
        raise ValueError(f"no row of past lies within the bounds; the first is x = {found.X[is_evaluated][0].tolist()}")

    # A run that tolerates no failure tries such a design again, if it comes upon it.
    is_usable = is_evaluated if problem.on_failure == "infeasible" else ~found.failed
    errors = {row: reasons[row] for row in np.flatnonzero(is_blank).tolist()}
    return table.extend(Table.of(*found, errors), np.flatnonzero(is_usable & is_inside))
