"""Make a random sample of the stored runs again, without the cache, and set each beside its stored rows."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

from mmo_compendium.analysis.paper import Paper
from mmo_compendium.leagues import few_trials, outside_trials
from mmo_compendium.runs import result_files
from mmo_compendium.runs.csv_text import as_stored
from mmo_compendium.runs.dispatch import run_jobs
from mmo_compendium.runs.experiment import Entrant, RunId

SEVEN_DIGITS = 1.5e-6  # a rounded number can be off by one in the last of them
SCORES = ("igdx", "balance", "volume", "found", "f1")  # the first that a row has stands for it in a message
PYMOO_PROBLEMS = 2
RUNS_ON_EACH = 4


class Rerun(NamedTuple):
    """One run, made again. `new` and `stored` are the values of its `score`."""

    stem: str
    experiment: str
    identity: dict[str, Any]
    repeats: bool
    score: str
    new: float
    stored: float
    is_portable: bool  # as in `Entrant`

    def __str__(self) -> str:
        run = ", ".join(f"{name} {value}" for name, value in self.identity.items() if name != "suite")
        return f"{self.stem}, {self.experiment}, {run}: {self.score} is {self.new:.7g}, and was {self.stored:.7g}"


def _beside_stored(
    stem: str, part: str, identity: dict[str, Any], new: pd.DataFrame, rows: pd.DataFrame, entrant: Entrant
) -> Rerun:
    """`new` has the rows of one run, and `rows` all that are stored of its experiment."""
    identity = {name: value for name, value in identity.items() if name in rows}
    stored = rows.merge(pd.DataFrame([identity]))
    columns = [name for name in new if name not in identity]
    new_values, stored_values = (each[columns].to_numpy(float) for each in (new, stored))
    repeats = len(new) == len(stored) and np.allclose(new_values, stored_values, SEVEN_DIGITS, 0, equal_nan=True)
    score = next(name for name in SCORES if name in new)
    return Rerun(
        stem, part, identity, bool(repeats), score, new[score].mean(), stored[score].mean(), entrant.is_portable
    )


def of_studies(studies: Sequence[Paper], jobs: int, rng: Generator) -> list[Rerun]:
    """One run of every entrant of every experiment, on a random problem and with a random seed."""
    plan = []
    for study in studies:
        for part, experiment in study.experiments.items():
            problems = experiment.resolved_problems()
            for entrant in experiment.entrants:
                problem = problems[rng.integers(len(problems))]
                seed = experiment.first_seed + int(rng.integers(experiment.runs))
                run = RunId(problem.suite, problem.name, entrant.key, entrant.variant, seed)
                plan.append((study, part, run, entrant, experiment.job(entrant, problem, seed)))
    outcomes = run_jobs([job for *_, job in plan], jobs, store=None, title="reruns", is_protocol=True)

    stored = {study.stem: result_files.load(study.stem) for study in studies}
    reruns = []
    for (study, part, run, entrant, _), outcome in zip(plan, outcomes):
        if outcome.error:
            raise RuntimeError(f"{run} failed: {outcome.error}")
        new = as_stored(study.experiments[part].rows([run], [outcome]))
        reruns.append(_beside_stored(study.stem, part, run._asdict(), new, stored[study.stem][part], entrant))
    return reruns


def of_pymoos_problems(jobs: int, rng: Generator) -> list[Rerun]:
    """Runs of Sieve and of NSGA-II on a few of pymoo's problems. Each problem costs a long run to score against."""
    runs = []
    for name in rng.choice(outside_trials.DEVELOPED_ON + outside_trials.HELD_OUT, PYMOO_PROBLEMS, replace=False):
        for algorithm in ("sieve", "nsga2"):
            planned = [run for run in outside_trials.plan() if (run.problem, run.algorithm) == (name, algorithm)]
            runs += [planned[place] for place in rng.choice(len(planned), RUNS_ON_EACH // 2, replace=False)]
    new = outside_trials.compute(runs, jobs, title=None, cache=False)
    stem = outside_trials.STEM
    rows = result_files.load(stem)["main"]
    return [
        _beside_stored(stem, "main", run._asdict(), new.iloc[[place]], rows, Entrant(run.algorithm))
        for place, run in enumerate(runs)
    ]


def of_few_evaluations(rng: Generator) -> list[Rerun]:
    """A run of Sieve and one of random points, for the sets and for the fronts."""
    rows = result_files.load(few_trials.STEM)["main"]
    reruns = []
    for names in (few_trials.FOR_SETS, few_trials.FOR_FRONTS):
        for algorithm in ("sieve", "random"):
            name, seed = str(rng.choice(names)), int(rng.choice(few_trials.SEEDS[algorithm]))
            new = as_stored(pd.DataFrame([few_trials.row_of(name, algorithm, seed)]))
            identity = {"problem": name, "algorithm": algorithm, "seed": seed}
            reruns.append(_beside_stored(few_trials.STEM, "main", identity, new, rows, Entrant(algorithm)))
    return reruns
