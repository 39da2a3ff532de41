"""`run_study`: any algorithms on any problems, one row per run."""

import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mmo_compendium.runs.cache import RunCache
from mmo_compendium.runs.dispatch import run_jobs
from mmo_compendium.runs.experiment import COLUMNS, Entrant, Experiment, RunId, rows_of
from mmo_compendium.runs.job import Job, Outcome
from mmo_core.algorithms import Algorithm
from mmo_core.arrays import whole_number
from mmo_core.indicators import assess
from mmo_core.optimize import Result, as_problem
from mmo_core.optimize.cautions import InfeasibleWarning
from mmo_core.problems import Problem

Choice = str | Algorithm | tuple[str | Algorithm, Mapping[str, Any]]
Choices = Choice | Iterable[Choice] | Mapping[str, Choice]
Problems = str | Problem | Iterable[str | Problem]


def _is_pair(choice: object) -> bool:
    return isinstance(choice, tuple) and len(choice) == 2 and isinstance(choice[1], Mapping)


def _refuse_repeats(names: list[str], kind: str, remedy: str) -> None:
    if not names:
        raise ValueError(f"a study needs at least one {kind}")
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise ValueError(f"{count} {kind}s are called {name!r}; {remedy}")


def as_entrants(algorithms: Any) -> tuple[Entrant, ...]:
    if isinstance(algorithms, str) or callable(algorithms) or _is_pair(algorithms):
        algorithms = [algorithms]
    named = algorithms.items() if isinstance(algorithms, Mapping) else [(None, each) for each in algorithms]
    entrants = tuple(Entrant(*(each if _is_pair(each) else (each, {})), name=name) for name, each in named)  # type: ignore[misc]
    _refuse_repeats([str(entrant.key) for entrant in entrants], "algorithm", "name them in a dict")
    return entrants


def as_problems(problems: Any) -> tuple[Problem, ...]:
    several = isinstance(problems, Iterable) and not isinstance(problems, str)
    chosen = tuple(map(as_problem, problems if several else [problems]))
    _refuse_repeats([f"{each.suite}/{each.name}" for each in chosen], "problem", "give each its own name")
    return chosen


def own_experiment(
    algorithms: Choices,
    problems: Problems,
    runs: int,
    pop_size: int | None,
    max_evals: int | None,
    reference: str,
    seed: int = 1,
) -> Experiment:
    if reference not in ("all", "global"):
        raise ValueError(f"reference must be 'all' or 'global'; got {reference!r}")
    return Experiment(
        as_entrants(algorithms),
        as_problems(problems),
        whole_number(runs, "runs", 1),
        lambda problem: (pop_size, max_evals),
        reference,
        whole_number(seed, "seed", 0),
    )


def _result_of(identity: RunId, job: Job, outcome: Outcome) -> Result | None:
    if outcome.error:
        return None
    X, F, G = map(np.array, (outcome.X, outcome.F, outcome.G))
    settings = {"pop_size": job.pop_size, "max_evals": job.max_evals} | job.settings
    facts = G if G.size else None, bool(outcome.scores["feasible"]), int(outcome.scores["n_failed"])
    return Result(X, F, outcome.n_evals or 0, job.problem, identity.algorithm, job.seed, settings, (), *facts)


def _score_against_pool(jobs: list[Job], outcomes: list[Outcome]) -> None:
    for problem in {id(job.problem): job.problem for job in jobs if job.problem.make_reference is None}.values():
        from mmo_compendium.analysis.pooling import pooled_reference  # a slow import that most studies do not need

        own = {k: (np.array(o.X), np.array(o.F)) for k, o in enumerate(outcomes) if jobs[k].problem is problem and o.X}
        feasible = [own[k] for k in own if outcomes[k].scores["feasible"]]
        # If no run is feasible, each scores as an empty set does, whatever the reference.
        reference = pooled_reference(feasible or list(own.values()), problem) if own else "all"
        for k, (X, F) in own.items():
            scored = slice(None if outcomes[k].scores["feasible"] else 0)
            outcomes[k] = outcomes[k]._replace(
                scores=outcomes[k].scores | assess(X[scored], F[scored], problem, reference)
            )


def run_experiment(
    experiment: Experiment,
    jobs: int,
    cache: bool | str | Path,
    scheduler: str | None,
    progress: bool,
    timeout: float | None,
) -> pd.DataFrame:
    identities, planned = map(list, zip(*experiment.plan()))
    store = None if cache is False else RunCache(None if cache is True else Path(cache))
    outcomes = run_jobs(
        planned, jobs, store=store, scheduler=scheduler, title="runs" if progress else None, timeout=timeout
    )
    _score_against_pool(planned, outcomes)
    failed = [f"{identity}: {outcome.error}" for identity, outcome in zip(identities, outcomes) if outcome.error]
    if len(failed) == len(outcomes):
        raise RuntimeError(f"every run failed. The first: {failed[0]}")
    measured = rows_of(identities, outcomes)
    rows = measured[list(COLUMNS)].copy()
    rows["reference"] = [experiment.reference if job.problem.make_reference else "pooled" for job in planned]
    rows["pop_size"], rows["max_evals"] = zip(*((job.pop_size, job.max_evals) for job in planned))
    rows["gdx"] = measured.gdx
    if any(job.problem.is_constrained or job.problem.on_failure != "raise" for job in planned):
        rows[["feasible", "n_failed"]] = measured[["feasible", "n_failed"]]
        if lost := rows.feasible.eq(False).sum():
            message = f"{lost} of {len(rows)} runs found no feasible solution; their distances are infinite"
            warnings.warn(message, InfeasibleWarning, stacklevel=3)
    if experiment.keep:
        rows["result"] = list(map(_result_of, identities, planned, outcomes))
    if failed:
        warnings.warn(f"{len(failed)} of {len(rows)} runs failed; see the error column. {failed[0]}", stacklevel=3)
        rows["error"] = [outcome.error or np.nan for outcome in outcomes]
    return rows


def run_study(
    algorithms: Choices,
    problems: Problems,
    runs: int = 21,
    jobs: int = -1,
    *,
    pop_size: int | None = None,
    max_evals: int | None = None,
    seed: int = 1,
    reference: str = "all",
    cache: bool | str | Path = True,
    scheduler: str | None = None,
    progress: bool = True,
    timeout: float | None = None,
    normalize: bool = False,
    keep_solutions: bool = False,
) -> pd.DataFrame:
    """Run each algorithm on each problem with seeds `seed`, `seed + 1`, ..., and score every run.

    An algorithm is an id, a generator function, or a pair of either and a dict of settings; a dict
    names them. `jobs` is the number of processes, unless `scheduler` gives a dask address. Finished
    runs are cached (`cache` is a folder, True for the usual one, or False), so a study resumes.
    `normalize` is that of `minimize`. With `keep_solutions`, the column `result` holds each run's `Result`.

    A problem without reference sets is scored against the pooled best of this study, and its rows say
    `pooled` under `reference`. A run that fails, or takes more than `timeout` seconds, gets a warning and a
    row with an `error`.
    """
    experiment = own_experiment(algorithms, problems, runs, pop_size, max_evals, reference, seed)
    if normalize:
        entrants = (replace(each, settings={"normalize": normalize, **each.settings}) for each in experiment.entrants)
        experiment = replace(experiment, entrants=tuple(entrants))
    return run_experiment(replace(experiment, keep=bool(keep_solutions)), jobs, cache, scheduler, progress, timeout)
