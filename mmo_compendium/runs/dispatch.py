"""Run many jobs: from the cache where possible, otherwise in processes or on a cluster."""

import uuid
import warnings
from collections.abc import Sequence
from contextlib import ExitStack, closing
from functools import partial
from numbers import Real

import cloudpickle
import numpy as np
from joblib import effective_n_jobs

from mmo_compendium.runs.cache import RunCache
from mmo_compendium.runs.cluster import connect, environments_of, run_on_cluster
from mmo_compendium.runs.environment import environment
from mmo_compendium.runs.identity import Identity, attempt, identities
from mmo_compendium.runs.job import Job, Outcome
from mmo_compendium.runs.probes import same_values, values_at
from mmo_compendium.runs.processes import Finished, Task, run_here, run_in_processes
from mmo_compendium.runs.progress import progress
from mmo_core.algorithms import identify
from mmo_core.optimize.cautions import warn_of_units

_CAUSES = "Was a module edited, or a value set in it, since it was imported? Is another version installed there?"


def worker_count(jobs: int) -> int:
    if isinstance(jobs, bool) or not isinstance(jobs, int) or jobs == 0:
        raise ValueError(f"jobs must be a number of processes, or -1 for one per core; got {jobs!r}")
    return effective_n_jobs(jobs)


def _check_timeout(timeout: float | None, scheduler: str | None) -> None:
    if timeout is not None and (isinstance(timeout, bool) or not isinstance(timeout, Real) or not 0 < timeout <= 1e8):
        raise ValueError(f"timeout must be a positive number of seconds, or None; got {timeout!r}")
    if timeout is not None and scheduler is not None:
        raise ValueError("timeout does not work with a scheduler: a run in one of dask's threads cannot be stopped")


def _check_sendable(jobs: Sequence[Job]) -> None:
    for job in {(id(job.problem), id(job.settings)): job for job in jobs}.values():
        for kind, part in [
            (f"problem {job.problem.name!r}", job.problem),
            ("algorithm", (job.algorithm, job.settings)),
        ]:
            try:
                cloudpickle.dumps(part)
            except Exception as error:
                raise TypeError(
                    f"the {kind} cannot be pickled, and so not sent to a worker ({error}). Open files, locks and "
                    "connections inside the function, or pass jobs=1 without a timeout"
                ) from None


def _warn_of_units(jobs: Sequence[Job], found: Sequence[Identity]) -> None:
    for job, identity in {id(identity): (job, identity) for job, identity in zip(jobs, found)}.values():
        if identity.behaviour.values and not job.settings.get("normalize"):
            F = np.array(identity.behaviour.values)[:, : job.problem.n_obj]
            warn_of_units(job.problem, identify(job.algorithm)[1], F)


def _cached(store: RunCache, keys: Sequence[str], job: Job, timeout: float | None) -> Outcome | None:
    """A stored outcome, if a user's function still gives the values of its witness."""
    for outcome in filter(None, map(store.get, keys)):
        if job.problem.suite != "own" or not outcome.witness:
            return outcome
        if same_values([outcome.witness[1]], values_at(job.problem, [outcome.witness[0]], timeout)):
            return outcome
    return None


def _locally(tasks: Sequence[Task], workers: int) -> Finished:
    """In worker processes; but what they would get wrong is run here."""
    refused: list[int] = []
    with closing(run_in_processes(tasks, workers)) as finished:
        for number, outcome in finished:
            if outcome.worker_differs != "behaviour":
                yield number, outcome
                continue
            if not refused:
                message = f"a worker's problem or algorithm behaves unlike this process's, so it runs here. {_CAUSES}"
                warnings.warn(message, stacklevel=2)
            refused.append(number)
    yield from ((refused[k], outcome) for k, outcome in run_here([tasks[number] for number in refused]))


def run_jobs(
    jobs: Sequence[Job],
    workers: int = -1,
    *,
    store: RunCache | None,
    scheduler: str | None = None,
    recomputed: set[str] | None = None,
    title: str | None = "runs",
    timeout: float | None = None,
) -> list[Outcome]:
    """The outcome of each job, in order; a failed one holds only `error`.

    With `recomputed`, the cache is trusted only for the keys in that set, which grows as runs finish.
    `title` labels the progress report; None hides it.
    """
    workers = worker_count(workers)
    _check_timeout(timeout, scheduler)
    here = workers == 1 and scheduler is None and timeout is None  # only another process can be stopped for sure
    if not here:
        _check_sendable(jobs)
    with ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(connect(scheduler))
        places = [environment(), *([] if client is None else environments_of(client))]
        found: list[Identity] = identities(jobs, timeout)
        _warn_of_units(jobs, found)
        outcomes: dict[int, Outcome] = {}
        for number, (job, identity) in enumerate(zip(jobs, found)):
            keys = [identity.key(job, place) for place in places if store and identity.checkable]
            trusted = [key for key in keys if recomputed is None or key in recomputed]
            if store and (outcome := _cached(store, trusted, job, timeout)):
                outcomes[number] = outcome
        # Seed by seed, so that cheap and costly runs mix, and the time left is right from the start.
        pending = sorted(set(range(len(jobs))) - set(outcomes), key=lambda number: (jobs[number].seed, number))
        study = uuid.uuid4().hex
        tasks = [
            partial(attempt, jobs[number], found[number], study, timeout, client is not None) for number in pending
        ]
        finished = (
            run_here(tasks) if here else _locally(tasks, workers) if client is None else run_on_cluster(tasks, client)
        )
        tell = stack.enter_context(progress(title, len(tasks), len(outcomes)))
        for done, outcome in stack.enter_context(closing(finished)):
            number = pending[done]
            if outcome.worker_differs == "behaviour":
                raise RuntimeError(f"a worker's problem or algorithm behaves unlike this process's. {_CAUSES}")
            outcomes[number] = outcome
            if store and found[number].checkable and not outcome.error and not outcome.worker_differs:
                store.put(key := found[number].key(jobs[number], outcome.environment), outcome)
                if recomputed is not None:
                    recomputed.add(key)
            tell(outcome.seconds)
    if doubtful := sum(bool(outcome.worker_differs) for outcome in outcomes.values()):
        message = f"{doubtful} runs were not cached: the workers' code or data differ from this process's. {_CAUSES}"
        warnings.warn(message, stacklevel=2)
    return [outcomes[number] for number in range(len(jobs))]
