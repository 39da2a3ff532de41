"""From a sheet to its runs, checked against the box and against f."""

import re
from typing import NamedTuple

import numpy as np

from mmo_compendium.user.readers.columns import Columns, choose_columns, listed, numbers_of, objectives_alone
from mmo_compendium.user.readers.evidence import agrees, look_like_objectives, outside
from mmo_compendium.user.readers.grouping import part_into_runs, wanted_rows
from mmo_compendium.user.readers.layout import Table, table_in
from mmo_compendium.user.readers.options import Options
from mmo_compendium.user.readers.sheet import Sheet
from mmo_core.arrays import Array
from mmo_core.problems import Problem


class Reading(NamedTuple):
    runs: dict[str, tuple[Array, Array]]  # X and f(X), by the run's label
    notes: list[str]  # what was taken, and why
    doubts: list[str]


def _check_cells(table: Table, columns: list[int]) -> None:
    for number, cells in table.rows:
        for k in columns:
            if not isinstance(cell := cells[k], float) or not np.isfinite(cell):
                what = "empty" if cell is None else repr(cell)
                raise ValueError(f"{table.unit} {number}, column {k + 1} is {what}, not a number")


def _doubt_variables(table: Table, runs: list[Array], columns: Columns, problem: Problem) -> list[str]:
    if columns.f or columns.by == "--variables":
        return []
    if 2 * sum(look_like_objectives(X, problem) for X in runs[:10]) < len(runs[:10]):
        return []
    message = f"{objectives_alone(table.describe(columns.x), problem)} {listed(columns.x)}"
    # Var1 and X1 are what MATLAB and R call any column, whereas x1 was somebody's choice.
    if columns.by != "the header" or re.fullmatch(r"(Var|X)\d+", str(table.names[columns.x[0]])):
        raise ValueError(message)
    return [message]


def solutions_in(sheet: Sheet, problem: Problem, options: Options) -> Reading:
    whole = table_in(sheet, problem, options.header)
    rows, notes = wanted_rows(whole, options)
    table = whole._replace(rows=[whole.rows[k] for k in rows])
    values = numbers_of(table)
    x, f, by = columns = choose_columns(table, values, problem, options)
    _check_cells(table, x + f)
    groups, parted = part_into_runs(whole, rows, x + f, options)
    members = {label: np.searchsorted(rows, each) for label, each in groups.items()}
    written = values[:, x]
    doubts = _doubt_variables(table, [written[each] for each in members.values()], columns, problem)
    for row, k in np.argwhere(outside(written, problem))[:1]:
        raise ValueError(
            f"{table.unit} {table.rows[row][0]} has x{k + 1} = {written[row, k]:g}, outside "
            f"[{problem.lower[k]:g}, {problem.upper[k]:g}]: is it for {problem.name}, with x in {table.describe(x)}?"
        )
    X = np.clip(written, problem.lower, problem.upper)
    F = problem.evaluate(X)
    if f and len(differs := np.flatnonzero(~agrees(values[:, f], F).all(axis=1))):
        first = differs[0]
        doubts.append(
            f"the objectives of {len(differs)} of {len(X)} solutions are not f(x) of {problem.name}: "
            f"{table.unit} {table.rows[first][0]} has {values[first, f].tolist()}, "
            f"but f(x) is {F[first].round(6).tolist()}. Scoring f(x)."
        )
    by = "the arrays they came in" if by == "the header" and not sheet.may_have_header else by
    taken = f"variables in {table.describe(x)}, by {by}"
    objectives = f"objectives in {table.describe(f)}" if f else "no objectives"
    runs = {label: (X[each], F[each]) for label, each in members.items()}
    return Reading(runs, [*filter(None, [sheet.source]), taken, objectives, *parted, *notes], doubts)
