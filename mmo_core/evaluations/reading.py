"""A user's DataFrame as a table of evaluations. Columns go by name, never by place."""

import unicodedata
from collections.abc import Mapping, Sequence
from itertools import count, takewhile
from typing import Any

import numpy as np
import pandas as pd

from mmo_core.arrays import Array
from mmo_core.evaluations.frames import WHY_FAILED, numbered, variable_names
from mmo_core.evaluations.table import Evaluations, Table, table_for
from mmo_core.problems import Problem, calling
from mmo_core.problems.equalities import as_inequalities, parted
from mmo_core.problems.variables import options_of

LABEL_DIGITS = 12  # a spreadsheet keeps 15
OPTUNAS_PREFIXES = ("params_", "values_", "user_attrs_")


def _plain(name: Any) -> str:
    return unicodedata.normalize("NFKC", str(name)).strip().casefold()


def _places_of(name: str, frame: pd.DataFrame) -> list[int]:
    """The columns of this name or, if there are none, those that differ only in case, outer spaces or a prefix."""
    exact = [place for place, column in enumerate(frame.columns) if column == name]
    for spellings in ([_plain(name)], [prefix + _plain(name) for prefix in OPTUNAS_PREFIXES]):
        exact = exact or [place for place, column in enumerate(frame.columns) if _plain(column) in spellings]
    return exact


def _column(frame: pd.DataFrame, name: str, argument: str, labels: Sequence[str] = ()) -> pd.Series:
    """The one column of this name. `argument` is what an error message calls the table."""
    places = _places_of(name, frame)
    if len(places) != 1:
        raise ValueError(
            f"{argument} needs one column {name!r}, and has {len(places) or 'none'}. Its columns are "
            f"{list(frame.columns)}. They are read by the names that the Problem has as variables= and objectives="
        )
    column = frame.iloc[:, places[0]]
    if pd.api.types.is_numeric_dtype(column):
        return column
    return column.mask((column.astype(str).str.strip() == "") & ~column.isin(labels))  # a space is an empty cell


def _numbers_in(frame: pd.DataFrame, names: Sequence[str], argument: str) -> Array:
    """These columns as a matrix, with NaN for an empty cell."""
    matrix = np.empty((len(frame), len(names)))
    for k, name in enumerate(names):
        column = _column(frame, name, argument)
        is_text = column.notna() & pd.to_numeric(column, errors="coerce").isna()
        if is_text.any():
            row = int(is_text.to_numpy().argmax())
            raise ValueError(f"row {row + 1} of {argument} has {column.iloc[row]!r} for {name}, which is not a number")
        if (
            column.dtype == object
            and 0 < (is_text := column.map(lambda cell: isinstance(cell, str))).sum() < column.count()
        ):
            row = int(is_text.to_numpy().argmax())
            raise ValueError(
                f"row {row + 1} of {argument} has {column.iloc[row]!r} for {name}, a number stored as text"
            )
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
    column = _column(frame, name, argument, list(by_text))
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


def _objectives_in(frame: pd.DataFrame, problem: Problem, argument: str) -> Array:
    """The objectives. Optuna numbers them from 0, unless it was told their names."""
    if "values_0" in frame and not _places_of((*problem.objectives, "f1")[0], frame):
        names = list(takewhile(frame.__contains__, map("values_{}".format, count())))
        if len(names) != (problem.known_n_obj or len(names)):
            raise ValueError(f"{argument} has the objectives {names}, but the problem has {problem.known_n_obj}")
        return _numbers_in(frame, names, argument)
    return _numbers_in(frame, problem.objectives or _numbered_in(frame, "f", problem.known_n_obj or 2), argument)


def _constraints_in(frame: pd.DataFrame, X: Array, problem: Problem, argument: str) -> Array:
    """The constraints and equalities. A problem without `f` has formulas for those that it gives as functions."""
    values = {}
    for letter, given in (("g", problem.g), ("h", problem.h)):
        if not (problem.f is None and callable(given)):
            values[letter] = _numbers_in(frame, _numbered_in(frame, letter, 1) if given else [], argument)
    if len(values) < 2:
        is_design = np.isfinite(X).all(axis=1, keepdims=True)
        computed = calling.constraints(problem, problem._kinds.nearest_valid(np.where(is_design, X, problem.lower)))
        values = dict(zip("gh", parted(computed) if problem.h else (computed, computed[:, :0]))) | values
    return np.hstack([values["g"], as_inequalities(values["h"])])


def _rows_in(given: Any, problem: Problem, argument: str) -> tuple[Evaluations, list[str]] | None:
    """The rows that have a design within the bounds, and why each failed. It is None if the table is empty."""
    if not isinstance(given, pd.DataFrame | Mapping | list):
        raise TypeError(f"{argument} must be a DataFrame; got {type(given).__name__}. Read a file with pandas first")
    frame = pd.DataFrame(given)
    if frame.isna().all(axis=None):
        return None
    X = _variables_in(frame, problem, argument)
    has_results = any(_places_of(name, frame) for name in (*problem.objectives, "f1", "f2", "values_0"))
    if has_results or len(frame.columns) > problem.n_var or argument == "past":
        found = Evaluations(X, _objectives_in(frame, problem, argument), _constraints_in(frame, X, problem, argument))
    else:  # nothing but suggestions so far
        found = Evaluations(X, np.full((len(X), 2), np.nan), X[:, :0])
    reasons = pd.Series("", frame.index)
    if _places_of(WHY_FAILED, frame):
        reasons = _column(frame, WHY_FAILED, argument).astype("string").fillna("")

    is_evaluated = ~np.isnan(found.F).all(axis=1) | (reasons != "").to_numpy(bool)
    _check_designs(X, is_evaluated, problem, argument)
    is_inside = np.all((problem.lower <= X) & (problem.upper >= X), axis=1)
    if is_evaluated.any() and not (is_evaluated & is_inside).any():
        raise ValueError(f"no row of {argument} lies within the bounds; the first is x = {X[is_evaluated][0].tolist()}")
    return found.take(is_inside), reasons[is_inside].tolist()


def _check_designs(X: Array, is_evaluated: Array, problem: Problem, argument: str) -> None:
    is_whole = np.isfinite(X) & (~problem._kinds.is_discrete | (np.floor(X) == X))
    for row, column in np.argwhere(is_evaluated[:, None] & ~is_whole)[:1]:
        needed = "a whole number" if problem._kinds.is_discrete[column] else "a number"
        name = variable_names(problem)[column]
        if options := options_of(problem._variables[column]):
            raise ValueError(
                f"row {row + 1} of {argument} has no {name}; the options are {list(options)}. "
                "If one reads like 'NA', read the file with keep_default_na=False, na_values=['']"
            )
        raise ValueError(f"row {row + 1} of {argument} needs {needed} for {name}; got {X[row, column]}")


def _table_of(found: Evaluations, reasons: Sequence[str], wanted: Array, problem: Problem) -> Table:
    errors = {row: reasons[row] for row in np.flatnonzero(np.isnan(found.F).all(axis=1)).tolist()}
    return table_for(problem).extend(Table.of(*found, errors), np.flatnonzero(wanted))


def table_in(past: Any, problem: Problem) -> Table:
    """A user's table of evaluations, without the rows that lie outside the bounds or that nobody has evaluated."""
    if not (rows := _rows_in(past, problem, "past")):
        return table_for(problem)
    found, reasons = rows
    is_evaluated = ~np.isnan(found.F).all(axis=1) | (np.array(reasons, dtype=object) != "")
    # A run that tolerates no failure tries such a design again, if it comes upon it.
    return _table_of(found, reasons, is_evaluated if problem.on_failure == "infeasible" else ~found.failed, problem)


def campaign_in(table: Any, problem: Problem) -> tuple[Table, Array]:
    """A user's evaluations, failures included, and the designs that are under way: those that still lack a value."""
    if not (rows := _rows_in([] if table is None else table, problem, "the table")):
        return table_for(problem), np.empty((0, problem.n_var))
    found, reasons = rows
    has_failed = np.array(reasons, dtype=object) != ""
    found.F[has_failed] = np.nan
    is_under_way = np.isnan(np.hstack([found.F, found.G])).any(axis=1) & ~has_failed
    return _table_of(found, reasons, ~is_under_way, problem), found.X[is_under_way]
