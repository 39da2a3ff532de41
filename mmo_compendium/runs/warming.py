"""Compile every algorithm's kernels once, so that no worker or notebook has to."""

from functools import cache

from joblib import Parallel, delayed

from mmo_core.algorithms import CATALOGUE, Algorithm
from mmo_core.optimize import minimize

_PROBLEMS = ("MMF11", "MMF14")  # with two objectives and with three, which can need different kernels
_POP_SIZE = 40  # small, so that the time goes into compiling
_MAX_EVALS = 1200  # thirty generations, to reach an algorithm's later phases too


@cache
def _short_runs(algorithm: str, problems: tuple[str, ...] = _PROBLEMS) -> None:
    settings = CATALOGUE[algorithm].in_league
    for problem in problems:
        minimize(problem, algorithm, pop_size=_POP_SIZE, max_evals=_MAX_EVALS, seed=1, **settings)


def warm_up(algorithm: Algorithm) -> None:
    """Load the kernels of a built-in algorithm into this process, so that no run's time includes that."""
    for key, entry in CATALOGUE.items():
        if entry.function is algorithm:
            _short_runs(key, _PROBLEMS[:1])


def compile_kernels() -> None:
    """Run each algorithm briefly, on all cores. The compiled kernels stay in the cache folder."""
    calls = (delayed(_short_runs)(algorithm) for algorithm in CATALOGUE)
    Parallel(n_jobs=-1, batch_size=1)(calls)
