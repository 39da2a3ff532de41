"""The same algorithm, problem, population and budget, here and in pymoo, in turn on one core."""

import time
from collections.abc import Callable, Iterator
from functools import partial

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
SEEDS = {200: dict.fromkeys(RIVALS, 7), 800: {"nsga2": 5}}  # by population; pymoo's others take 45 s a run at 800


def ours(name: str, pop_size: int, max_evals: int, seed: int, **settings: str) -> tuple[Array, Array]:
    result = mmo.minimize(PROBLEM, name, pop_size=pop_size, max_evals=max_evals, seed=seed, **settings)  # type: ignore[arg-type]
    return result.X, result.F


def theirs(name: str, pop_size: int, max_evals: int, seed: int, **options: bool) -> tuple[Array, Array]:
    algorithm = RIVALS[name](pop_size=pop_size, **options)
    population = minimize(mmo.to_pymoo(PROBLEM), algorithm, ("n_eval", max_evals), seed=seed).pop
    return population.get("X"), population.get("F")


def timed(run: Callable[..., tuple[Array, Array]], *arguments: object) -> tuple[float, float, float]:
    start = time.process_time()
    X, F = run(*arguments)
    seconds, scores = time.process_time() - start, mmo.score(X, F, PROBLEM)
    return seconds, scores["igdx"], scores["igdf"]


def measure() -> Iterator[dict[str, str]]:
    for pop_size, chosen in SEEDS.items():
        for name, seeds in chosen.items():
            runners: dict[str, Callable[..., tuple[Array, Array]]] = {"pymoo": theirs, "ours": ours}
            if name == "omni_optimizer":
                runners["ours, standard operators"] = partial(ours, operators="standard")
            if name == "nsga2":
                runners["pymoo, copies kept"] = partial(theirs, eliminate_duplicates=False)
                runners["ours, copies dropped"] = partial(ours, duplicates="drop")
            for run in runners.values():
                run(name, 20, 200, 0)
            # (seed, runner, measure): the runners take turns, so that a drift in speed hits all alike.
            values = np.array(
                [[timed(run, name, pop_size, 50 * pop_size, k) for run in runners.values()] for k in range(seeds)]
            )
            for k, runner in enumerate(runners):
                seconds, igdx, igdf = np.median(values[:, k], axis=0)
                yield {
                    **{"population": str(pop_size), "algorithm": label(name), "code": runner},
                    "seconds": f"{seconds:.3g}",
                    "times as fast": f"{np.median(values[:, 0, 0] / values[:, k, 0]):.0f}",
                    **{"IGDX": f"{igdx:.4f}", "IGDF": f"{igdf:.4f}"},
                }
