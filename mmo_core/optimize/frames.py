"""A result as its user reads it: a table of solutions, and a table of sets."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mmo_core.arrays import Array
from mmo_core.optimize.sets import rows_of_sets
from mmo_core.parts.sorting import nondominated

if TYPE_CHECKING:
    from mmo_core.optimize.result import Result

STRAY = -1  # the set number of a solution that belongs to none


def _column_names(result: "Result") -> list[str]:
    variables = result.problem.variables or [f"x{k + 1}" for k in range(result.X.shape[1])]
    objectives = result.problem.objectives or [f"f{m + 1}" for m in range(result.F.shape[1])]
    return [*variables, *objectives]


def solutions_frame(result: "Result", gap: float | None) -> pd.DataFrame:
    """The table of `Result.to_frame`."""
    membership = {}  # by the solution's bytes, so that its copies are found too
    for number, (rows, local) in enumerate(rows_of_sets(result, gap)):
        for row in rows:
            membership[result.X[row].tobytes()] = number, local
    values = pd.DataFrame(np.hstack([result.X, result.F]), columns=_column_names(result))
    constraints = pd.DataFrame(result.G).rename(columns=lambda k: f"g{k + 1}")
    sets = pd.DataFrame([membership.get(x.tobytes(), (STRAY, False)) for x in result.X], columns=["set", "local"])
    return pd.concat([values, constraints, sets], axis=1)


def shortfall(F: Array) -> Array:
    """By what share of the front's range each row would have to improve, in every objective, to be non-dominated."""
    front = F[nondominated(F)]
    scale = np.ptp(front, axis=0)
    if not scale.all():
        scale = np.ptp(F, axis=0)
    if not scale.all():
        scale = np.ones(F.shape[1])
    behind = [((f - front) / scale).min(axis=1).max() for f in F]
    return np.maximum(behind, 0)


def sets_frame(result: "Result", gap: float | None) -> pd.DataFrame:
    """The table of `Result.summary`."""
    values = np.hstack([result.X, result.F])
    behind = shortfall(result.F)
    lines = []
    for rows, local in rows_of_sets(result, gap):
        ranges = [f"{column.min():.4g} to {column.max():.4g}" for column in values[rows].T]
        lines.append([len(rows), local, float(np.median(behind[rows])), *ranges])
    columns = ["solutions", "local", "worse by", *_column_names(result)]
    return pd.DataFrame(lines, columns=columns).rename_axis("set")
