"""Sieve with few evaluations, beside random search and Optuna's GPSampler, on problems that it was not developed on.

Optuna needs PyTorch, and about an hour for one seed. So `./reproduce.sh --outside` keeps its stored rows, unless
`--optuna` asks for them.
"""

import warnings
from collections.abc import Sequence
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from numpy.random import Generator

from mmo_compendium.leagues.outside_trials import LONG_BUDGET, LONG_POP_SIZE, outside_problem, scores
from mmo_compendium.runs import result_files
from mmo_compendium.runs.csv_text import as_stored
from mmo_core.algorithms import Algorithm
from mmo_core.arrays import Array
from mmo_core.optimize import minimize
from mmo_core.parts.distances import nearest_rows
from mmo_core.parts.lag import shortfalls
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.sorting import nondominated
from mmo_core.problems import Problem, get_problem

STEM = "few"

# Both lists were fixed before the model was written.
FOR_SETS = (
    *("MMF2", "MMF5", "MMF7", "MMF8", "MMF9", "MMF14_a", "SYM_PART_simple", "IDMPM2T1", "IDMPM3T2"),
    *("CMMF5", "Location", "Polygon_M3_D4"),
)
FOR_FRONTS = ("kursawe", "srn", "ctp1", "ctp2", "zdt2", "zdt6", "dtlz5", "dtlz7", "c2dtlz2", "wfg5")
N_VARS = {"zdt2": 6, "zdt6": 4, "dtlz5": 5, "dtlz7": 5, "c2dtlz2": 5, "wfg5": 6}
SETS_BUDGET = 200
FRONTS_BUDGET = 100
SEEDS = {"sieve": range(1, 6), "random": range(1, 6), "optuna": range(1, 2)}

# As shares of the true front's range, and of the box.
GOOD = 0.05
SOUND = 0.15
CLOSE = 0.1


def random_points(problem: MeteredProblem, rng: Generator) -> Generations:
    """Spend the whole budget on one random sample."""
    X = problem.sample(problem.remaining, rng)
    yield State(X, problem.evaluate(X))
    return None


def optuna_gp(problem: MeteredProblem, rng: Generator) -> Generations:
    """Optuna's GPSampler with its default settings, which chooses one design at a time."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    constraints = (lambda trial: trial.user_attrs["G"]) if problem._problem.is_constrained else None
    sampler = optuna.samplers.GPSampler(seed=int(rng.integers(2**31)), constraints_func=constraints)
    study = optuna.create_study(directions=["minimize"] * problem.n_obj, sampler=sampler)
    while problem.remaining:
        trial = study.ask()
        X = np.array(
            [[trial.suggest_float(f"x{d}", *ends) for d, ends in enumerate(zip(problem.lower, problem.upper))]]
        )
        F, G = problem.evaluate_true(X)
        trial.set_user_attr("G", G[0].tolist())
        study.tell(trial, F[0].tolist())
        yield State(X, F)
    return None


RIVALS: dict[str, Algorithm] = {"random": random_points, "optuna": optuna_gp}


def _answer(problem: Problem, algorithm: str, budget: int, seed: int) -> tuple[Array, Array]:
    """The designs that count as found, and those that are offered as the best.

    For Sieve both are its answer, the second without local sets. A rival gets credit for all that it evaluated.
    """
    with warnings.catch_warnings(action="ignore"):
        result = minimize(problem, RIVALS.get(algorithm, algorithm), max_evals=budget, seed=seed)
    if algorithm not in RIVALS:
        X = result.X[: len(result.X) * result.feasible]
        return X, X[~result.to_frame().local.to_numpy()[: len(X)]]
    assert result.table is not None
    feasible = result.table.take(np.flatnonzero(result.table.whole.violation == 0))
    return feasible.X, feasible.X[nondominated(feasible.F)] if len(feasible.X) else feasible.X


def _behind(problem: Problem, X: Array) -> Array:
    front = problem.reference("global").F
    span = np.ptp(front, axis=0)
    return shortfalls(problem.evaluate(X) / span, front / span) if len(X) else np.empty(0)


def sets_scores(problem: Problem, algorithm: str, seed: int, budget: int = SETS_BUDGET) -> dict[str, float]:
    """The share of the true global sets that a good design is close to, and the share of sound ones among the best."""
    X, best = _answer(problem, algorithm, budget, seed)
    good = X[_behind(problem, X) <= GOOD]
    truth = problem.to_unit(problem.reference("global").X)
    found = np.mean(nearest_rows(truth, problem.to_unit(good))[0] < CLOSE) if len(good) else 0
    return {"found": float(found), "sound": float(np.mean(_behind(problem, best) <= SOUND)) if len(best) else 0.0}


@cache
def _with_long_run(name: str) -> tuple[Problem, Array]:
    problem = outside_problem(name, **({"n_var": N_VARS[name]} if name in N_VARS else {}))
    return problem, minimize(problem, "nsga2", pop_size=LONG_POP_SIZE, max_evals=LONG_BUDGET, seed=0).F


def row_of(name: str, algorithm: str, seed: int) -> dict[str, object]:
    """One run, as it is stored."""
    row: dict[str, object] = {"problem": name, "algorithm": algorithm, "seed": seed}
    if name in FOR_SETS:
        return row | sets_scores(get_problem(name), algorithm, seed)
    problem, long_F = _with_long_run(name)
    X, _ = _answer(problem, algorithm, FRONTS_BUDGET, seed)
    return row | {"volume": scores(problem.evaluate(X), long_F)["volume"] if len(X) else 0.0}


def compute(algorithms: Sequence[str], workers: int = -1) -> pd.DataFrame:
    """A row for each run. Those for the sets have `found` and `sound`, and those for the fronts `volume`."""
    runs = [(name, each, seed) for name, each in product(FOR_SETS + FOR_FRONTS, algorithms) for seed in SEEDS[each]]
    return as_stored(pd.DataFrame(Parallel(workers)(delayed(row_of)(*run) for run in runs)))


def remake(root: Path, workers: int, fresh: bool, with_optuna: bool) -> None:
    """Compute and save all runs but Optuna's, unless it is asked for."""
    of_optuna = compute(["optuna"], workers) if with_optuna else result_files.load(STEM)["optuna"]
    result_files.save({"main": compute(["sieve", "random"], workers), "optuna": of_optuna}, STEM, root, True, fresh)
