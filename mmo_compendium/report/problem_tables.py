"""Tables of what the problems are like."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mmo_compendium.report.tables import Table, plain_table
from mmo_compendium.runs.experiment import Experiment


def _front_shape(F: np.ndarray) -> str:
    """Convex if the middle of the front lies below the plane through its extremes."""
    unit = (F - F.min(axis=0)) / np.ptp(F, axis=0)
    bulge = float(np.mean(unit.sum(axis=1)) - 1)
    broken = F.shape[1] == 2 and np.diff(np.sort(unit[:, 0])).max() > 0.1
    return "disconnected" if broken else "linear" if abs(bulge) < 0.01 else "concave" if bulge > 0 else "convex"


def _set_shape(sets: Sequence[np.ndarray], n_obj: int) -> str:
    dimensions = max(np.linalg.matrix_rank(X - X.mean(axis=0), tol=1e-8) for X in sets)
    return "linear" if dimensions < n_obj else "non-linear"


def problem_facts(experiment: Experiment) -> pd.DataFrame:
    """What each problem is like, measured on its reference sets."""
    lines = {}
    for problem in experiment.resolved_problems():
        known = problem.reference(experiment.reference)
        lines[problem.name] = {
            "variables": problem.n_var,
            "objectives": problem.n_obj,
            "global sets": known.n_sets - known.n_local_sets,
            "local sets": known.n_local_sets,
            **({"K": problem.n_ops} if problem.n_ops else {}),
            "shape of the sets": _set_shape([known.X[known.sets == k] for k in np.unique(known.sets)], problem.n_obj),
            "shape of the front": _front_shape(known.F[~known.local_front]),
        }
    return pd.DataFrame.from_dict(lines, orient="index").rename_axis("problem")


def problem_table(experiment: Experiment, caption: str) -> Table:
    return plain_table(problem_facts(experiment), caption)


def beside_printed(ours: pd.DataFrame, printed: pd.DataFrame, caption: str) -> Table:
    """The printed columns. Where we measure one too, ours stands, with the printed entry below if it differs."""
    text = printed = printed.loc[ours.index]
    measured = ours[printed.columns.intersection(ours.columns)].astype(str)
    text = text.assign(
        **{c: own.where(own == printed[c], own + "\nprinted: " + printed[c]) for c, own in measured.items()}
    )
    data = measured.join(printed.add_prefix("printed: ")).reset_index()
    return Table(text, f"{caption}. A printed entry stands below ours where they differ.", data)
