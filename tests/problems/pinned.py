"""A few values per problem, from our own code. `python tests/problems/pinned.py` rewrites them.

Do that only where the tests against the official values run and pass: they are what makes these right.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import mmo_core as mmo

FILE = Path(__file__).with_name("pinned.csv")


def values_of(problem):
    """Objectives at three points, moments of the reference sets, and the scores of 200 scattered points."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23, 29])[: problem.n_var]
    X = problem.lower + (np.arange(1, 201)[:, None] * steps % 1) * (problem.upper - problem.lower)
    F, known = problem.evaluate(X), problem.reference()
    values = {f"f{m + 1} at point {k + 1}": F[k, m] for k in range(3) for m in range(problem.n_obj)}
    values |= {"mean objective": F.mean(), "sets": known.n_sets, "local sets": known.n_local_sets}
    for name, rows in [("set", known.X), ("front", known.F)]:
        values |= {f"{name} rows": len(rows), f"{name} mean": rows.mean(), f"{name} deviation": rows.std()}
    return values | mmo.score(X, F, problem)


if __name__ == "__main__":
    problems = {(suite, name): mmo.get_problem(name, suite) for suite, names in mmo.SUITES.items() for name in names}
    table = pd.DataFrame.from_dict({key: values_of(problem) for key, problem in problems.items()}, orient="index")
    table.rename_axis(["suite", "problem"]).to_csv(FILE, float_format="%.12g")
