"""What a user gives a run to start from: designs as `x0`, and evaluations as `past`."""

from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from mmo_core.arrays import Array, as_real, as_rows
from mmo_core.evaluations.log import Log, is_log
from mmo_core.evaluations.table import Table, table_for
from mmo_core.problems import Problem
from mmo_core.problems.outline import from_outline


def checked_designs(x0: Any, problem: Problem, pop_size: int) -> Array:
    """The known designs as a matrix, one per row. A single design may be given as a plain list."""
    if hasattr(x0, "keys") or (isinstance(x0, list) and all(hasattr(design, "keys") for design in x0)):
        from mmo_core.evaluations.reading import designs_in  # loads pandas

        x0 = designs_in(x0, problem)
    starts = as_rows(np.atleast_2d(as_real(x0, "x0")), "x0", problem.n_var)
    outside = np.argwhere((starts < problem.lower) | (starts > problem.upper))
    if len(outside):
        row, column = outside[0]
        raise ValueError(
            f"row {row + 1} of x0 is outside the bounds: variable {column + 1} is {starts[row, column]}, "
            f"and must be from {problem.lower[column]} to {problem.upper[column]}"
        )
    not_whole = np.argwhere(problem._kinds.nearest_valid(starts) != starts)
    if len(not_whole):
        row, column = not_whole[0]
        raise ValueError(
            f"row {row + 1} of x0 needs a whole number for variable {column + 1}; got {starts[row, column]}"
        )
    if len(starts) > pop_size:
        raise ValueError(f"x0 has {len(starts):,} designs, which do not fit in a pop_size of {pop_size:,}")
    return starts


def checked_past(past: Any, problem: Problem) -> Table:
    """A new table with the evaluations of a DataFrame, or of the checkpoint at a path."""
    if past is None:
        return table_for(problem)
    from mmo_core.evaluations.frames import evaluations_frame  # loads pandas
    from mmo_core.evaluations.reading import table_in

    if isinstance(past, str | PathLike):
        if not is_log(Path(past).expanduser()):
            raise ValueError(f"there is no checkpoint at {past}. To pass a table as past, read it with pandas")
        log = Log(past)
        if not log.run:
            return table_for(problem)
        names = {key: log.run.get(key) or getattr(problem, key) for key in ("variables", "objectives")}
        as_logged = from_outline(log.run | names, log.run["lower bounds"], log.run["upper bounds"])
        past = evaluations_frame(log.table, as_logged)
    return table_in(past, problem)
