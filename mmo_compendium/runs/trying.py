"""Try a study's problems and algorithms before any long work: in this process, and against its workers."""

import hashlib
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mmo_compendium.runs.environment import environment
from mmo_compendium.runs.job import Job
from mmo_core.algorithms import identify
from mmo_core.evaluations.calls import Caller
from mmo_core.evaluations.evaluator import Evaluator
from mmo_core.evaluations.rechecking import is_repeated
from mmo_core.evaluations.table import Evaluations, table_for
from mmo_core.evaluations.worker_calls import Workers, check_workers
from mmo_core.problems import get_problem
from mmo_core.problems.reading import OutputShapeError
from mmo_core.workers import WorkersDiffer

POINTS = 8  # at which a problem is evaluated; few, since a user's function may be costly
GENERATIONS = 5  # of an algorithm's trial
_STAND_IN = "MMF11"  # the trial's problem, since the user's may be costly


def _sample(jobs: Sequence[Job], number: int) -> Evaluations:
    """A job's problem at those of some fixed points where it has values. Only an output of wrong shape is raised."""
    problem = jobs[number].problem
    fractions = np.random.default_rng(0).random((POINTS, problem.n_var))
    X = problem._kinds.nearest_valid(problem.lower + fractions * (problem.upper - problem.lower))
    table = table_for(problem)
    try:
        Evaluator(Caller(problem), table).evaluate(X)
    except OutputShapeError:
        raise
    except (Exception, SystemExit):
        pass  # it is left to the runs to report that
    return table.take(np.flatnonzero(~table.whole.failed))


def _trial(jobs: Sequence[Job], number: int) -> tuple[str, dict[str, str]]:
    """A digest of a few generations of a job's algorithm, and the environment that it holds for."""
    job = jobs[number]
    max_evals = min(job.max_evals, GENERATIONS * job.pop_size)
    with warnings.catch_warnings(action="ignore"):
        result = replace(job, problem=get_problem(_STAND_IN), seed=0, max_evals=max_evals).run()
    return hashlib.sha256(result.X.tobytes()).hexdigest(), environment()


def try_problems(jobs: Sequence[Job], numbers: Sequence[int], workers: Workers | None) -> set[int]:
    """Refuse a problem that is malformed, or that workers compute differently.

    `numbers` name a job of each problem. A worker goes first if there is one, since the function may hang or crash.
    Returns the ids of the problems whose sample this process repeated at once.
    """
    repeated = set()
    found = workers.map(_sample, numbers) if workers else ((number, _sample(jobs, number)) for number in numbers)
    for number, sample in found:
        problem = jobs[number].problem
        if isinstance(sample, OutputShapeError):
            raise sample
        if isinstance(sample, Exception) or not len(sample.X):
            continue
        if workers and is_repeated(sample, Caller(problem)):
            repeated.add(id(problem))
        elif workers:
            check_workers(problem, sample)
        problem.checked_hv_ref(sample.F.shape[1])
    return repeated


def try_algorithms(jobs: Sequence[Job], numbers: Sequence[int], workers: Workers) -> None:
    """Refuse an algorithm that repeats here, but takes another course in a worker. `numbers` name a job of each."""
    for number, theirs in workers.map(_trial, numbers):
        # In another environment the courses cannot be compared, since a last bit can change a whole run.
        if isinstance(theirs, Exception) or theirs[1] != environment():
            continue
        differs = False
        with suppress(Exception):
            differs = theirs != (ours := _trial(jobs, number)) and ours == _trial(jobs, number)
        if differs:
            name, _ = identify(jobs[number].algorithm)
            raise WorkersDiffer(f"{name} takes another course in a worker than in this process")
