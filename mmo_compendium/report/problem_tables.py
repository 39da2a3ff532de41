"""Tables of what the problems are like."""

import numpy as np
import pandas as pd

from mmo_compendium.report.tables import Table
from mmo_compendium.runs.experiment import Experiment
from mmo_core.arrays import Array
from mmo_core.problems import Problem, Reference

# Both are measured on a front scaled to the unit cube.
FRONT_GAP = 0.1  # a wider gap in the first of two objectives makes a front disconnected
FLAT_BULGE = 0.01  # a front that bulges less is linear

RANK_TOLERANCE = 1e-8  # a set's extent in a direction is rounding error below this


def _front_shape(F: Array) -> str:
    """Disconnected, linear, concave or convex. A convex front lies, on average, below the plane of its extremes."""
    unit = (F - F.min(axis=0)) / np.ptp(F, axis=0)
    if F.shape[1] == 2:
        widest_gap = np.diff(np.sort(unit[:, 0])).max()
        if widest_gap > FRONT_GAP:
            return "disconnected"
    bulge = float(np.mean(unit.sum(axis=1)) - 1)
    if abs(bulge) < FLAT_BULGE:
        return "linear"
    return "concave" if bulge > 0 else "convex"


def _set_shape(known: Reference, n_obj: int) -> str:
    """Linear if every set lies in a flat of n_obj - 1 dimensions, which is as many as a Pareto set has."""
    sets = [known.X[known.sets == number] for number in np.unique(known.sets)]
    dimensions = max(np.linalg.matrix_rank(X - X.mean(axis=0), tol=RANK_TOLERANCE) for X in sets)
    return "linear" if dimensions < n_obj else "non-linear"


def _facts_of(problem: Problem, known: Reference) -> dict[str, object]:
    facts: dict[str, object] = {
        "variables": problem.n_var,
        "objectives": problem.n_obj,
        "global sets": known.n_sets - known.n_local_sets,
        "local sets": known.n_local_sets,
    }
    if problem.n_ops:
        facts["K"] = problem.n_ops
    facts["shape of the sets"] = _set_shape(known, problem.n_obj)
    facts["shape of the front"] = _front_shape(known.F[~known.local_front])
    return facts


def problem_facts(experiment: Experiment) -> pd.DataFrame:
    """A row for each problem of the experiment: its sizes, and the number and shape of its reference sets."""
    lines = {}
    for problem in experiment.resolved_problems():
        lines[problem.name] = _facts_of(problem, problem.reference(experiment.reference))
    return pd.DataFrame.from_dict(lines, orient="index").rename_axis("problem")


def beside_printed(ours: pd.DataFrame, printed: pd.DataFrame, caption: str) -> Table:
    """A paper's table of problems, `printed`, for the problems in `ours`. Both are indexed by problem.

    In a column that both have, our entry is shown, with the printed one below it if they differ.
    """
    printed = printed.loc[ours.index]
    shared_columns = printed.columns.intersection(ours.columns)
    measured = ours[shared_columns].astype(str)
    text = printed.copy()
    for name, column in measured.items():
        both = column + "\nprinted: " + printed[name]
        text[name] = column.where(column == printed[name], both)
    data = measured.join(printed.add_prefix("printed: ")).reset_index()
    return Table(text, f"{caption}. A printed entry stands below ours where they differ.", data)
