"""The same algorithm, problem, population and budget, here and in pymoo, in turn on one core."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.omni import OmniOptimizer
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.optimize import minimize

import mmo_core as mmo
from mmo_core.algorithms import label
from mmo_core.arrays import Array

PROBLEM = mmo.get_problem("MMF1")
RIVALS = {"nsga2": NSGA2, "spea2": SPEA2, "omni_optimizer": OmniOptimizer}
GENERATIONS = 50  # the budget in populations, as in the CEC competitions

# (algorithm, population, number of seeds). At 800, pymoo's other two would take 45 s a run.
CASES = [
    ("nsga2", 200, 7),
    ("spea2", 200, 7),
    ("omni_optimizer", 200, 7),
    ("nsga2", 800, 5),
]

Runner = Callable[..., tuple[Array, Array]]  # takes (name, pop_size, max_evals, seed), and returns X and F


def ours(name: str, pop_size: int, max_evals: int, seed: int, **settings: Any) -> tuple[Array, Array]:
    """X and F of one run of our code."""
    result = mmo.minimize(PROBLEM, name, pop_size=pop_size, max_evals=max_evals, seed=seed, **settings)
    return result.X, result.F


def theirs(name: str, pop_size: int, max_evals: int, seed: int, **options: bool) -> tuple[Array, Array]:
    """X and F of the last population of one run of pymoo."""
    algorithm = RIVALS[name](pop_size=pop_size, **options)
    population = minimize(mmo.to_pymoo(PROBLEM), algorithm, ("n_eval", max_evals), seed=seed).pop
    return population.get("X"), population.get("F")


def runners_of(name: str) -> dict[str, Runner]:
    """Both codes with their defaults, and with the settings that make one like the other."""
    runners: dict[str, Runner] = {"pymoo": theirs, "ours": ours}
    if name == "omni_optimizer":
        runners["ours, standard operators"] = partial(ours, operators="standard")
    if name == "nsga2":
        runners["pymoo, copies kept"] = partial(theirs, eliminate_duplicates=False)
        runners["ours, copies dropped"] = partial(ours, duplicates="drop")
    return runners


def timed(run: Runner, name: str, pop_size: int, seed: int) -> dict[str, float]:
    """The scores of one run, and its processor time under "seconds"."""
    start = time.process_time()
    X, F = run(name, pop_size, GENERATIONS * pop_size, seed)
    seconds = time.process_time() - start
    return mmo.score(X, F, PROBLEM) | {"seconds": seconds}


def measure_case(name: str, pop_size: int, n_seeds: int) -> Iterator[dict[str, str]]:
    """A row per runner, with medians over the seeds."""
    runners = runners_of(name)
    for run in runners.values():  # so that no timed run has to import or compile
        run(name, pop_size=20, max_evals=200, seed=0)

    measured: dict[str, list[dict[str, float]]] = {code: [] for code in runners}
    for seed in range(n_seeds):
        for code, run in runners.items():  # they take turns, so that a drift in the machine's speed hits all alike
            measured[code].append(timed(run, name, pop_size, seed))

    def values(code: str, quantity: str) -> Array:
        return np.array([each[quantity] for each in measured[code]])

    for code in runners:
        speedups = values("pymoo", "seconds") / values(code, "seconds")
        yield {
            "population": str(pop_size),
            "algorithm": label(name),
            "code": code,
            "seconds": f"{np.median(values(code, 'seconds')):.3g}",
            "times as fast": f"{np.median(speedups):.0f}",
            "IGDX": f"{np.median(values(code, 'igdx')):.4f}",
            "IGDF": f"{np.median(values(code, 'igdf')):.4f}",
        }


def measure() -> Iterator[dict[str, str]]:
    """The rows of all `CASES`."""
    for name, pop_size, n_seeds in CASES:
        yield from measure_case(name, pop_size, n_seeds)
