"""Compile every algorithm's kernels once, so that no worker or notebook has to."""

from joblib import Parallel, delayed

from mmo_core.algorithms import CATALOGUE
from mmo_core.optimize import minimize

_PROBLEMS = ("MMF11", "MMF14")  # with two objectives and with three, which can need different kernels
_POP_SIZE = 40  # small, so that the time goes into compiling
_MAX_EVALS = 1200  # thirty generations, to reach an algorithm's later phases too


def _short_runs(algorithm: str) -> None:
    settings = CATALOGUE[algorithm].in_league
    for problem in _PROBLEMS:
        minimize(problem, algorithm, pop_size=_POP_SIZE, max_evals=_MAX_EVALS, seed=1, **settings)


def compile_kernels() -> None:
    """Run each algorithm briefly, on all cores. The compiled kernels stay in the cache folder."""
    calls = (delayed(_short_runs)(algorithm) for algorithm in CATALOGUE)
    Parallel(n_jobs=-1, batch_size=1)(calls)
