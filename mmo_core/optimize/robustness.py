"""Which of a result's sets forgives errors in the variables?"""

from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mmo_core.arrays import Array, whole_number
from mmo_core.optimize.constraints_and_units import AdaptedProblem
from mmo_core.optimize.evaluations import Evaluations
from mmo_core.optimize.sets import ranges_of_the_front, rows_of_sets
from mmo_core.problems import Problem

if TYPE_CHECKING:
    from mmo_core.optimize.result import Result


def robustness_frame(result: "Result", error: float, tries: int, seed: int, gap: float | None) -> pd.DataFrame:
    """The table of `Result.robustness`."""
    if isinstance(error, bool) or not isinstance(error, Real) or not 0 < error < 1:
        raise ValueError(f"error must be a share of each variable's range, between 0 and 1; got {error!r}")
    tries = whole_number(tries, "tries", 1)
    problem = result.problem
    half_ranges = ranges_of_the_front(result.F / 2)  # halved, so that no difference overflows

    # All sets get the same errors, at the same places along their fronts. So chance hardly favours one of them.
    signs = np.random.default_rng(seed).choice([-1, 1], size=(tries, problem.n_var))
    kinds = problem._kinds
    ranges = np.where(kinds.is_discrete, 0, kinds.search_upper - kinds.search_lower)  # no count is slightly off
    offsets = float(error) * ranges * signs
    places = (np.arange(tries) + 0.5) / tries

    lines = []
    for rows, local in rows_of_sets(result, gap):
        along_the_front = rows[np.argsort(result.F[rows, 0], kind="stable")]
        chosen = along_the_front[(places * len(rows)).astype(int)]
        found, n_evals = _evaluated(problem, kinds.to_user(kinds.to_search(result.X[chosen]) + offsets))
        rises = (found.F / 2 - result.F[chosen] / 2) / half_ranges
        losses = np.maximum(rises.max(axis=1), 0)[~found.failed]
        line = {
            "local": local,
            "mean loss": losses.mean() if len(losses) else np.nan,
            "worst loss": losses.max() if len(losses) else np.nan,
            "share infeasible": np.mean(found.violation > 0),
            "evaluations": n_evals,
        }
        lines.append(line)
    return pd.DataFrame(lines).rename_axis("set")


def _evaluated(problem: Problem, X: Array) -> tuple[Evaluations, int]:
    """The values at `X`, with failures handled as in a run, and how many evaluations that took."""
    adapted = AdaptedProblem(problem, max_evals=2 * len(X), normalize=False)  # a batch that raises is tried again
    return adapted.record(X, free=False), adapted.n_evals
