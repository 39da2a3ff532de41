"""The table of evaluations as a DataFrame, under the problem's names."""

import numpy as np
import pandas as pd

from mmo_core.arrays import Array
from mmo_core.evaluations.table import Evaluations, Table
from mmo_core.problems import Problem
from mmo_core.problems.equalities import parted
from mmo_core.problems.variables import column_of

WHY_FAILED = "why failed"


def numbered(letter: str, n: int) -> list[str]:
    """The names of columns that the user has not named, such as x1 and x2."""
    return [f"{letter}{number}" for number in range(1, n + 1)]


def variable_names(problem: Problem) -> list[str]:
    return list(problem.variables or numbered("x", problem.n_var))


def designs_frame(X: Array, problem: Problem) -> pd.DataFrame:
    """The variables alone."""
    return pd.DataFrame(dict(zip(variable_names(problem), map(column_of, problem._variables, X.T))))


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
