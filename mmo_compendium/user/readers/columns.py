"""Decide which columns hold the variables: by the user's word, by the header, or by F = f(X)."""

import re
from itertools import permutations
from typing import NamedTuple

import numpy as np

from mmo_compendium.user.readers import vocabulary as words
from mmo_compendium.user.readers.evidence import look_like_objectives, objectives_among, splits
from mmo_compendium.user.readers.layout import Table, are_labels, is_index
from mmo_compendium.user.readers.options import Options
from mmo_core.arrays import Array
from mmo_core.problems import Problem

_ASK = "Name the variables with --variables COLUMNS"


class Columns(NamedTuple):
    x: list[int]
    f: list[int]
    by: str


def numbers_of(table: Table) -> Array:
    return np.array([[cell if isinstance(cell, float) else np.nan for cell in cells] for _, cells in table.rows])


def objectives_alone(what: str, problem: Problem) -> str:
    return (
        f"{what} look like objectives of {problem.name}, not variables, and IGDX needs the variables. "
        f"If they are variables, insist with --variables"
    )


def listed(columns: list[int]) -> str:
    return ",".join(str(k + 1) for k in columns)


def _numbered(table: Table, pattern: re.Pattern[str]) -> list[int]:
    found = [(int(m[1]), k) for k, name in enumerate(table.names) if (m := pattern.fullmatch(words.plain(name)))]
    return [k for _, k in sorted(found)]


def _free(table: Table, values: Array, options: Options) -> list[int]:
    """The columns of numbers that are not known to be something else."""
    labels = (words.RUN, words.GENERATION, words.SUBJECT, words.STATE)
    taken = [k for pattern in labels for k in table.named(pattern) if are_labels(table.column(k))]
    if options.runs not in (None, "one", "blocks"):
        taken += table.find(str(options.runs), "--runs")
    taken += table.named(words.REMARK)
    return [k for k in range(len(table.names)) if k not in taken and not np.isnan(values[:, k]).all()]


def _in_order_of_f(table: Table, values: Array, x: list[int], f: list[int], problem: Problem) -> Columns:
    """Optuna sorts its parameters by name, which need not be their order in x."""
    orders = [x] if len(x) > 5 else [list(order) for order in permutations(x)]
    fitting = [order for order in orders if objectives_among(values, order, problem)]
    if len(fitting) != 1:
        raise ValueError(f"the order of the variables in {table.describe(x)} is unclear. {_ASK}")
    return Columns(fitting[0], f, "F = f(X)")


def _by_count(table: Table, values: Array, free: list[int], f: list[int], problem: Problem) -> Columns:
    D, M, width = problem.n_var, problem.n_obj, len(free) + len(f)
    rest = free[1:] if len(free) > D and is_index(table.column(free[0])) else free
    if 2 * D in (len(free), len(rest)) and all(are_labels(table.column(k)) for k in free):
        raise ValueError("it holds only whole numbers: is the comma both the delimiter and the decimal mark?")
    if len(rest) > D:  # whether such a column marks runs is asked later
        rest = [k for k in rest if not are_labels(table.column(k)) or len(set(table.column(k))) == 1]
    if len(rest) == D:
        return Columns(rest, f, "their number")
    if look_like_objectives(values[:, rest], problem):
        raise ValueError(f"{table.describe(rest)} look like objectives; {problem.name} needs {D} variables")
    if len(rest) >= D + M and len(values) not in (D, D + M):
        raise ValueError(f"no split of its {width} columns gives F = f(X): is it for {problem.name}? {_ASK}")
    hint = "; it may be transposed, but each solution must be a row" if len(values) in (D, D + M) else ""
    ask = f". {_ASK}" if width > D else ""
    raise ValueError(
        f"it has {width} columns; {problem.name} needs {D} variables, or {D + M} with f(x) beside them{hint}{ask}"
    )


def choose_columns(table: Table, values: Array, problem: Problem, options: Options) -> Columns:
    D, M = problem.n_var, problem.n_obj
    x, f = _numbered(table, words.VARIABLE), _numbered(table, words.OBJECTIVE) or table.named(words.VALUE)
    if options.variables is not None:
        x = table.find(options.variables, "--variables")
        if len(x) != D or len(set(x)) != D:
            raise ValueError(f"--variables must name {D} different columns for {problem.name}; got {listed(x)}")
        is_named = len(f) == M and not set(f) & set(x)
        return Columns(x, f if is_named else objectives_among(values, x, problem), "--variables")
    free = [k for k in _free(table, values, options) if k not in f]
    if len(x) != D and len(parameters := table.named(words.PARAMETER)) == D:
        return _in_order_of_f(table, values, parameters, f, problem)
    # MATLAB's Var1, ... and R's X1, ... name every column alike, so f may overrule them.
    found = splits(values, free, problem)
    if len(x) == D and len(f) in (0, M):
        if f or not found or any(each == x for each, _ in found):
            return Columns(x, f or objectives_among(values, x, problem), "the header")
        raise ValueError(f"its header puts x in {table.describe(x)}, but f in {table.describe(found[0][0])}. {_ASK}")
    if len(found) > 1:
        raise ValueError(f"F = f(X) holds for x in columns {' and in '.join(listed(x) for x, _ in found)}. {_ASK}")
    if found:
        return Columns(*found[0], "F = f(X)")
    counts = f"its header names {len(x)} variables and {len(f)} objectives; {problem.name} has {D} and {M}"
    if f and not x and sum(not are_labels(table.column(k)) for k in free) == 0:
        raise ValueError(f"{counts}. {objectives_alone('They', problem)} {listed(f)}")
    if len(x) > 1 and not f and look_like_objectives(values[:, x], problem):
        raise ValueError(f"{table.describe(x)} look like objectives; {problem.name} needs {D} variables")
    if len(x) > 1 or len(f) not in (0, M):
        raise ValueError(f"{counts}. {_ASK}")
    return _by_count(table, values, free, f, problem)
