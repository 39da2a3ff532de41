"""The time that Sieve and Optuna's GPSampler take to choose 200 evaluations. It needs `pip install optuna torch`."""

import time
from collections.abc import Iterator
from importlib.util import find_spec

import mmo_core as mmo
from mmo_compendium.leagues.few_trials import SETS_BUDGET, optuna_gp
from mmo_core.algorithms import Algorithm
from mmo_core.problems.scattered import scattered_problem


def _seconds(problem: mmo.Problem, algorithm: str | Algorithm, max_evals: int) -> float:
    start = time.process_time()
    mmo.minimize(problem, algorithm, max_evals=max_evals, seed=1)
    return time.process_time() - start


def measure() -> Iterator[dict[str, str]]:
    """A row per problem. A short run of each comes first, so that nothing is loaded while it is timed."""
    if not (find_spec("optuna") and find_spec("torch")):
        yield {"not run": "it needs optuna and torch"}
        return
    algorithms: list[str | Algorithm] = ["sieve", optuna_gp]
    for problem in (mmo.get_problem("MMF1"), scattered_problem(6, 3)):
        for algorithm in algorithms:
            _seconds(problem, algorithm, 40)
        ours, theirs = (_seconds(problem, algorithm, SETS_BUDGET) for algorithm in algorithms)
        times = {"Sieve, seconds": f"{ours:.1f}", "GPSampler": f"{theirs:.0f}", "ratio": f"1 to {theirs / ours:.0f}"}
        yield {"variables": str(problem.n_var)} | times
