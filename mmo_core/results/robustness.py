"""Which of a result's sets forgives errors in the variables?"""

from numbers import Real

import numpy as np
import pandas as pd

from mmo_core.arrays import whole_number
from mmo_core.evaluations.calls import Caller
from mmo_core.evaluations.evaluator import Evaluator
from mmo_core.evaluations.table import table_for
from mmo_core.results.records import Solutions
from mmo_core.results.sets import ranges_of_the_front, rows_of_sets


def robustness_frame(result: Solutions, error: float, tries: int, seed: int, gap: float | None) -> pd.DataFrame:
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
        evaluator = Evaluator(Caller(problem), table_for(problem))
        found = evaluator.evaluate(kinds.to_user(kinds.to_search(result.X[chosen]) + offsets))
        rises = (found.F / 2 - result.F[chosen] / 2) / half_ranges
        losses = np.maximum(rises.max(axis=1), 0)[~found.failed]
        line = {
            "local": local,
            "mean loss": losses.mean() if len(losses) else np.nan,
            "worst loss": losses.max() if len(losses) else np.nan,
            "share infeasible": np.mean(found.violation > 0),
            "evaluations": len(evaluator.table),
        }
        lines.append(line)
    return pd.DataFrame(lines).rename_axis("set")
