"""Compile every algorithm's kernels once, so that no worker or notebook has to."""

from joblib import Parallel, delayed

from mmo_core.algorithms import CATALOGUE
from mmo_core.optimize import minimize


def _short_runs(key: str) -> None:
    for problem in ("MMF11", "MMF14"):
        minimize(problem, key, pop_size=40, max_evals=1200, seed=1, **CATALOGUE[key].in_league)


def compile_kernels() -> None:
    Parallel(-1, batch_size=1)(delayed(_short_runs)(key) for key in CATALOGUE)
