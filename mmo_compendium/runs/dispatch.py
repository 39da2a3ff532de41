"""Run many jobs: from the cache where possible, otherwise in processes or on a cluster."""

import uuid
import warnings
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from numbers import Real

import cloudpickle
import numpy as np
from joblib import effective_n_jobs

from mmo_compendium.runs.cache import RunCache
from mmo_compendium.runs.cluster import connect, environments_of, run_on_cluster
from mmo_compendium.runs.environment import environment
from mmo_compendium.runs.identity import Identity, attempt, identities, why_not_checkable
from mmo_compendium.runs.job import Job, Outcome
from mmo_compendium.runs.probes import same_values, values_at
from mmo_compendium.runs.processes import Finished, Task, run_here, run_in_processes
from mmo_compendium.runs.progress import progress
from mmo_core.algorithms import identify
from mmo_core.optimize.cautions import warn_of_budget, warn_of_units

_LONGEST_TIMEOUT = 1e8  # seconds, about three years; the system's timers overflow on huge values
_CAUSES = "Was a module edited, or a value set in it, since it was imported? Is another version installed there?"


class UncachedWarning(UserWarning):
    """We cannot tell whether a run's code has changed, so the run is not cached."""


def worker_count(jobs: int) -> int:
    """The number of processes that the argument `jobs` asks for. As in joblib, -1 means one per core."""
    if isinstance(jobs, bool) or not isinstance(jobs, int) or jobs == 0:
        raise ValueError(f"jobs must be a number of processes, or -1 for one per core; got {jobs!r}")
    return effective_n_jobs(jobs)


def _check_timeout(timeout: float | None, scheduler: str | None) -> None:
    if timeout is None:
        return
    is_number = isinstance(timeout, Real) and not isinstance(timeout, bool)
    if not is_number or not 0 < timeout <= _LONGEST_TIMEOUT:
        raise ValueError(f"timeout must be a positive number of seconds, or None; got {timeout!r}")
    if scheduler is not None:
        raise ValueError("timeout does not work with a scheduler: a run in one of dask's threads cannot be stopped")


def _check_picklable(value: object, description: str) -> None:
    try:
        cloudpickle.dumps(value)
    except Exception as error:
        raise TypeError(
            f"the {description} cannot be pickled, and so not sent to a worker ({error}). Open files, locks and "
            "connections inside the function, or pass jobs=1 without a timeout"
        ) from None


def _check_sendable(jobs: Sequence[Job]) -> None:
    # Jobs that differ only in their seed share these two objects, so one of them stands for all.
    distinct = {(id(job.problem), id(job.settings)): job for job in jobs}
    for job in distinct.values():
        _check_picklable(job.problem, f"problem {job.problem.name!r}")
        _check_picklable((job.algorithm, job.settings), "algorithm")


def _warn_of_units(jobs: Sequence[Job], job_identities: Sequence[Identity]) -> None:
    """Warn of units here, from the probed values, so that each run need not."""
    distinct = {id(identity): (job, identity) for job, identity in zip(jobs, job_identities)}
    for job, identity in distinct.values():
        probed_values = identity.behaviour.values
        if probed_values and not job.settings.get("normalize"):
            F = np.array(probed_values)[:, : job.problem.n_obj]  # the other columns are constraints
            _, entry = identify(job.algorithm)
            warn_of_units(job.problem, entry, F)


def _warn_of_budgets(jobs: Sequence[Job]) -> None:
    """Warn once for each pair of sizes that leaves no room to search."""
    distinct = {(job.pop_size, job.max_evals): job for job in jobs}
    for job in distinct.values():
        warn_of_budget(job.pop_size, job.max_evals)


def _warn_of_uncached(jobs: Sequence[Job], job_identities: Sequence[Identity]) -> None:
    """One warning for all the runs that cannot be cached, with each reason once."""
    uncached = [(job, identity) for job, identity in zip(jobs, job_identities) if not identity.checkable]
    if not uncached:
        return
    distinct = {id(identity): (job, identity) for job, identity in uncached}
    reasons = dict.fromkeys(why_not_checkable(job, identity) for job, identity in distinct.values())
    message = (
        f"{len(uncached)} of {len(jobs)} runs cannot be cached, so they would not resume after an interruption: "
        f"{'; '.join(reasons)}. With cache=False there is no warning"
    )
    warnings.warn(message, UncachedWarning, stacklevel=2)


def _witness_holds(job: Job, outcome: Outcome, timeout: float | None) -> bool:
    """Whether a user's problem still gives the stored values at one solution of the run. Ours need no such check."""
    if job.problem.suite != "own" or not outcome.witness:
        return True
    solution, stored_values = outcome.witness
    return same_values([stored_values], values_at(job.problem, [solution], timeout))


@dataclass(frozen=True)
class _CacheAccess:
    """What one call of `run_jobs` may take from the cache, and what it may put there."""

    store: RunCache | None
    environments: list[dict[str, str]]  # a run that was made in any of these will do
    recomputed: set[str] | None
    timeout: float | None

    def look_up(self, job: Job, identity: Identity) -> Outcome | None:
        if self.store is None or not identity.checkable:
            return None
        for each_environment in self.environments:
            key = identity.key(job, each_environment)
            if self.recomputed is not None and key not in self.recomputed:
                continue
            outcome = self.store.get(key)
            if outcome is not None and _witness_holds(job, outcome, self.timeout):
                return outcome
        return None

    def keep(self, job: Job, identity: Identity, outcome: Outcome) -> None:
        if self.store is None or not identity.checkable:
            return
        if outcome.error or outcome.worker_differs:
            return
        key = identity.key(job, outcome.environment)
        self.store.put(key, outcome)
        if self.recomputed is not None:
            self.recomputed.add(key)


def _run_on_this_machine(tasks: Sequence[Task], workers: int) -> Finished:
    """Run the tasks in worker processes. Those that a worker refuses, as it behaves differently, run in this one."""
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

    refused_tasks = [tasks[number] for number in refused]
    for position, outcome in run_here(refused_tasks):
        yield refused[position], outcome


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
    """Find the outcome of each job, in the cache or by running it.

    Parameters
    ----------
    jobs : sequence of Job
        The runs.
    workers : int
        The number of processes on this machine, or -1 for one per core.
    store : RunCache or None
        Where finished runs are looked up and kept. With None, nothing is cached.
    scheduler : str, optional
        The address of a dask scheduler, whose workers then make the runs.
    recomputed : set of str, optional
        If given, only the cache keys in this set are trusted. The key of each newly cached run is added to it.
    title : str or None
        The label of the progress report. None hides the report.
    timeout : float, optional
        The seconds that one run may take. It cannot be combined with `scheduler`.

    Returns
    -------
    list of Outcome
        In the order of `jobs`. That of a failed run holds only `error`.
    """
    workers = worker_count(workers)
    _check_timeout(timeout, scheduler)
    # A timeout needs a worker even for workers=1, since only another process can be stopped for sure.
    in_this_process = workers == 1 and scheduler is None and timeout is None
    if not in_this_process:
        _check_sendable(jobs)

    with ExitStack() as stack:
        client = None
        environments = [environment()]
        if scheduler is not None:
            client = stack.enter_context(connect(scheduler))
            environments += environments_of(client)

        job_identities = identities(jobs, timeout)
        _warn_of_units(jobs, job_identities)
        _warn_of_budgets(jobs)
        if store is not None:
            _warn_of_uncached(jobs, job_identities)

        cache = _CacheAccess(store, environments, recomputed, timeout)
        outcomes: dict[int, Outcome] = {}  # by the job's number
        pending: list[int] = []
        for number, job in enumerate(jobs):
            cached = cache.look_up(job, job_identities[number])
            if cached is None:
                pending.append(number)
            else:
                outcomes[number] = cached
        # Seed by seed, so that cheap and costly runs mix, and the estimate of the time left is right from the start.
        pending.sort(key=lambda number: jobs[number].seed)

        study = uuid.uuid4().hex
        remote = client is not None
        tasks = [partial(attempt, jobs[number], job_identities[number], study, timeout, remote) for number in pending]
        if in_this_process:
            finished = run_here(tasks)
        elif remote:
            finished = run_on_cluster(tasks, client)
        else:
            finished = _run_on_this_machine(tasks, workers)

        report_run = stack.enter_context(progress(title, len(tasks), len(outcomes)))
        stack.enter_context(closing(finished))
        for task_number, outcome in finished:
            if outcome.worker_differs == "behaviour":
                raise RuntimeError(f"a worker's problem or algorithm behaves unlike this process's. {_CAUSES}")
            number = pending[task_number]
            outcomes[number] = outcome
            cache.keep(jobs[number], job_identities[number], outcome)
            report_run(outcome.seconds)

    n_doubtful = sum(1 for outcome in outcomes.values() if outcome.worker_differs)
    if n_doubtful:
        message = f"{n_doubtful} runs were not cached: the workers' code or data differ from this process's. {_CAUSES}"
        warnings.warn(message, stacklevel=2)
    return [outcomes[number] for number in range(len(jobs))]
