"""A result as its user reads it: a table of solutions, and a line per set."""

import numpy as np
import pandas as pd

from mmo_core.arrays import Array
from mmo_core.optimize import Result
from mmo_core.optimize.sets import rows_of_sets
from mmo_core.parts.sorting import nondominated


def _names(result: Result) -> list[str]:
    variables = result.problem.variables or [f"x{k + 1}" for k in range(result.X.shape[1])]
    return [*variables, *(result.problem.objectives or [f"f{m + 1}" for m in range(result.F.shape[1])])]


def solutions_frame(result: Result, gap: float | None) -> pd.DataFrame:
    sets = rows_of_sets(result, gap)
    found = {result.X[row].tobytes(): (k, local) for k, (rows, local) in enumerate(sets) for row in rows}
    parts = [
        pd.DataFrame(np.hstack([result.X, result.F]), columns=_names(result)),
        pd.DataFrame(result.G).rename(columns=lambda k: f"g{k + 1}"),
        pd.DataFrame([found.get(x.tobytes(), (-1, False)) for x in result.X], columns=["set", "local"]),
    ]
    return pd.concat(parts, axis=1)


def shortfall(F: Array) -> Array:
    """By what share of the front's range each row would have to improve, in every objective, to be non-dominated."""
    front = F[nondominated(F)]
    scale = next((span for span in (np.ptp(front, axis=0), np.ptp(F, axis=0)) if span.all()), np.ones(F.shape[1]))
    return np.array([((f - front) / scale).min(axis=1).max() for f in F]).clip(min=0)


def sets_frame(result: Result, gap: float | None) -> pd.DataFrame:
    values, behind = np.hstack([result.X, result.F]), shortfall(result.F)
    lines = [
        [len(rows), local, float(np.median(behind[rows])), *(f"{v.min():.4g} to {v.max():.4g}" for v in values[rows].T)]
        for rows, local in rows_of_sets(result, gap)
    ]
    return pd.DataFrame(lines, columns=["solutions", "local", "worse by", *_names(result)]).rename_axis("set")
