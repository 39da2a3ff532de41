"""Sieve beside NSGA-II on problems that we did not write. They come from pymoo, so only computing needs that package.

The true fronts are not all known. So a run's score is its hypervolume, as a share of that of one long run of NSGA-II.

    ./reproduce.sh --outside
"""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import moocore
import numpy as np
import pandas as pd

from mmo_compendium.runs import result_files
from mmo_compendium.runs.cache import RunCache
from mmo_compendium.runs.csv_text import as_stored
from mmo_compendium.runs.dispatch import run_jobs
from mmo_compendium.runs.job import Job, Outcome
from mmo_core.algorithms import CATALOGUE, Algorithm
from mmo_core.algorithms.sieve import Parts, sieve_of
from mmo_core.algorithms.sieve.schedule import NO_MODEL_FROM
from mmo_core.arrays import Array
from mmo_core.parts.lag import NEAR_THE_FRONT, lag_behind
from mmo_core.parts.sorting import nondominated
from mmo_core.problems import Problem
from mmo_core.pymoo_bridge import from_pymoo

STEM = "outside"

DEVELOPED_ON = (
    *("welded_beam", "truss2d", "osy", "tnk", "bnh", "carside", "ctp6", "ctp8", "mw1", "mw3", "mw5", "mw7"),
    *("wfg1", "wfg2", "wfg4", "wfg9", "zdt1", "zdt4", "dtlz1", "dtlz3"),
)
# Listed when the design was frozen, before Sieve had been run on them.
HELD_OUT = (
    *("kursawe", "ctp1", "ctp2", "ctp4", "ctp7", "mw2", "mw4", "mw6", "mw8", "mw9", "mw11", "c1dtlz1", "c2dtlz2"),
    *("c3dtlz4", "wfg3", "wfg5", "wfg6", "wfg7", "wfg8", "zdt3", "zdt6", "dtlz5", "dtlz6", "dtlz7"),
)
OPTIONS = {"wfg": {"n_var": 10, "n_obj": 2, "k": 4}, "dtlz": {"n_var": 7}}  # by the start of the name

BUDGETS = (500, 2000, 5000, 20_000)
SMALL_BUDGET = 500
USUAL_BUDGET = 20_000
GENERATIONS = 25  # the population is sized to allow so many
LARGEST_POPULATION = 100
SEEDS = range(1, 12)
SEEDS_WITH_THE_MODEL = range(1, 4)  # a run takes some thirty times as long with it
PLAIN = {"normalize": False}  # NSGA-II runs as published

# The parts that were made for such problems. Each is switched off on those that Sieve was developed on.
ABLATED = ("pushers", "diving", "ranks", "confirming", "covering")
ABLATION_SEEDS = range(1, 6)

LONG_POP_SIZE = 300
LONG_BUDGET = 150_000
REFERENCE_POINT = 1.1  # in each objective, where the long run's front spans 0 to 1


class Run(NamedTuple):
    """The columns that identify a run."""

    problem: str
    algorithm: str
    without: str  # the part of Sieve that is switched off, or "nothing"
    max_evals: int
    seed: int


def _without_warnings(f: Any, X: Array) -> object:
    with np.errstate(divide="ignore", invalid="ignore"):
        return f(X)


def outside_problem(name: str, **options: int) -> Problem:
    """The problem that pymoo has under this name, with our usual options or others."""
    from pymoo.problems import get_problem

    theirs = get_problem(name, **OPTIONS.get(name.rstrip("0123456789"), {}) | options)
    if not theirs.has_constraints():
        return from_pymoo(theirs)
    # Some of those with constraints divide by zero on the border of the box.
    problem = from_pymoo(theirs, on_failure="infeasible")
    problem.f = partial(_without_warnings, problem.f)
    return problem


def _seeds(budget: int) -> range:
    return SEEDS_WITH_THE_MODEL if budget < NO_MODEL_FROM else SEEDS


def plan() -> list[Run]:
    """Every run but the long ones."""
    runs = []
    for name in DEVELOPED_ON + HELD_OUT:
        for algorithm in ("sieve", "nsga2"):
            runs += [Run(name, algorithm, "nothing", budget, seed) for budget in BUDGETS for seed in _seeds(budget)]
    for name in DEVELOPED_ON:
        for part in ABLATED:
            runs += [Run(name, "sieve", part, USUAL_BUDGET, seed) for seed in ABLATION_SEEDS]
        runs += [Run(name, "sieve", "model", SMALL_BUDGET, seed) for seed in _seeds(SMALL_BUDGET)]
    return runs


def _algorithm(run: Run) -> Algorithm:
    if run.without == "nothing":
        return CATALOGUE[run.algorithm].function
    return partial(sieve_of, parts=Parts(**{run.without: False}))


def _job(run: Run, problem: Problem) -> Job:
    pop_size = min(run.max_evals // GENERATIONS, LARGEST_POPULATION)
    return Job(problem, _algorithm(run), run.seed, pop_size, run.max_evals, {} if run.algorithm == "sieve" else PLAIN)


def _long_job(problem: Problem) -> Job:
    nsga2 = CATALOGUE["nsga2"].function
    return Job(problem, nsga2, seed=0, pop_size=LONG_POP_SIZE, max_evals=LONG_BUDGET, settings=PLAIN)


def scores(F: Array, long_F: Array) -> dict[str, float]:
    """Of feasible objectives `F`: their share of the long run's hypervolume, and the share of them that lag behind."""
    front = long_F[nondominated(long_F)]
    span = np.ptp(front, axis=0)
    span = np.where(span > 0, span, 1)
    Y = (F - front.min(axis=0)) / span
    long_Y = (front - front.min(axis=0)) / span
    corner = np.full(F.shape[1], REFERENCE_POINT)
    return {
        "volume": moocore.hypervolume(Y, ref=corner) / moocore.hypervolume(long_Y, ref=corner),
        "lagging": float(np.mean(lag_behind(Y, long_Y) > NEAR_THE_FRONT)),
    }


def _outcomes(
    jobs: Sequence[Job], workers: int, title: str | None, store: RunCache | None, fresh: bool
) -> list[Outcome]:
    recomputed: set[str] | None = set() if fresh else None
    outcomes = run_jobs(jobs, workers, store=store, recomputed=recomputed, title=title, is_protocol=True)
    for job, outcome in zip(jobs, outcomes):
        if outcome.error:
            raise RuntimeError(f"a run on {job.problem.name} failed, and the others are cached: {outcome.error}")
    return outcomes


def compute(
    runs: Sequence[Run], workers: int = -1, title: str | None = STEM, cache: bool = True, fresh: bool = False
) -> pd.DataFrame:
    """A row for each run. One that finds nothing feasible has no volume, and all of it lags.

    With `fresh`, even cached runs are made again, and the cache keeps the new ones.
    """
    problems = {name: outside_problem(name) for name in dict.fromkeys(run.problem for run in runs)}
    store = RunCache(keeps_users_runs=True) if cache else None
    long_jobs = [_long_job(problem) for problem in problems.values()]
    long_runs = dict(zip(problems, _outcomes(long_jobs, workers, title, store, fresh)))
    outcomes = _outcomes([_job(run, problems[run.problem]) for run in runs], workers, title, store, fresh)

    rows = []
    for run, outcome in zip(runs, outcomes):
        long_run = long_runs[run.problem]
        if not long_run.scores["feasible"]:
            raise RuntimeError(f"the long run on {run.problem} found nothing feasible to compare with")
        feasible = bool(outcome.scores["feasible"])
        found = scores(np.array(outcome.F), np.array(long_run.F)) if feasible else {"volume": 0.0, "lagging": 1.0}
        rows.append({**run._asdict(), "feasible": feasible, **found})
    return as_stored(pd.DataFrame(rows))


def remake(root: Path, workers: int, fresh: bool) -> None:
    """Compute and save all runs."""
    result_files.save({"main": compute(plan(), workers, fresh=fresh)}, STEM, root, complete=True, fresh=fresh)
