"""A few values per problem, from our own code. `python tests/core/problems/pinned.py` rewrites them.

Do that only where the tests against the official values run and pass: they are what makes these right.
"""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import mmo_core as mmo

FILE = Path(__file__).with_name("pinned.csv")
PRIMES = [n for n in range(2, 114) if all(n % k for k in range(2, n))]


def values_of(problem):
    """Values at three points, moments of the reference sets, and the scores of 200 scattered points."""
    steps = np.sqrt(PRIMES)[: problem.n_var]
    X = problem.lower + (np.arange(1, 201)[:, None] * steps % 1) * (problem.upper - problem.lower)
    F, known = problem.evaluate(X), problem.reference()
    values = {f"f{m + 1} at point {k + 1}": F[k, m] for k in range(3) for m in range(problem.n_obj)}
    values |= {"mean objective": F.mean(), "sets": known.n_sets, "local sets": known.n_local_sets}
    for name, rows in [("set", known.X), ("front", known.F)]:
        values |= {f"{name} rows": len(rows), f"{name} mean": rows.mean(), f"{name} deviation": rows.std()}
    if problem.is_constrained:
        G = problem.constraints(X)
        values |= {f"g{j + 1} at point {k + 1}": G[k, j] for k in range(3) for j in range(G.shape[1])}
        values |= {f"mean g{j + 1}": mean for j, mean in enumerate(G.mean(axis=0))}
        X = np.vstack([X, known.X[::50]])  # so that some are feasible
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*solutions are infeasible")
        return values | mmo.score(X, problem.evaluate(X), problem)


if __name__ == "__main__":
    problems = {(suite, name): mmo.get_problem(name, suite) for suite, names in mmo.SUITES.items() for name in names}
    table = pd.DataFrame.from_dict({key: values_of(problem) for key, problem in problems.items()}, orient="index")
    table.rename_axis(["suite", "problem"]).to_csv(FILE, float_format="%.12g")
