"""Run many jobs: from the cache where possible, otherwise in processes or on a cluster."""

import hashlib
import sys
import warnings
from collections.abc import Sequence
from contextlib import ExitStack, closing
from functools import cache, partial

from joblib import effective_n_jobs
from tqdm import tqdm

from mmo_core.algorithms import ALGORITHMS
from mmo_core.runs.cache import RunCache
from mmo_core.runs.cluster import connect, run_on_cluster
from mmo_core.runs.environment import environment
from mmo_core.runs.fingerprint import fingerprint
from mmo_core.runs.job import Job, Outcome, attempt, code_of, digest_of, warm_up
from mmo_core.runs.processes import run_locally


def worker_count(jobs: int) -> int:
    if isinstance(jobs, bool) or not isinstance(jobs, int) or jobs == 0:
        raise ValueError(f"jobs must be a number of processes, or -1 for one per core; got {jobs!r}")
    return effective_n_jobs(jobs)


def _identities(jobs: Sequence[Job]) -> list[tuple[str | None, tuple[str, ...]]]:
    """For each job, its cache key (None if its code cannot be fingerprinted) and its code's digests."""
    by_id = {id(code): code for job in jobs for code in (*code_of(job), job.settings)}
    digest = cache(lambda key: digest_of(by_id[key]))
    place = fingerprint(environment())
    identities: list[tuple[str | None, tuple[str, ...]]] = []
    for job in jobs:
        digests = tuple(digest(id(code)) for code in (*code_of(job), job.settings))
        facts = (
            digests,
            place,
            job.seed,
            job.pop_size,
            job.max_evals,
            job.reference,
            job.at_most,
            job.history,
            job.balance,
        )
        key = hashlib.sha256(repr(facts).encode()).hexdigest()[:40]
        identities.append((None, ()) if None in digests else (key, tuple(map(str, digests[:-1]))))
    return identities


def run_jobs(
    jobs: Sequence[Job],
    workers: int = -1,
    *,
    store: RunCache | None,
    scheduler: str | None = None,
    recomputed: set[str] | None = None,
    title: str | None = "runs",
) -> list[Outcome]:
    """The outcome of each job, in order; a failed one holds only `error`.

    With `recomputed`, the cache is trusted only for the keys in that set, which grows as runs finish.
    `title` labels the progress bar; None hides it.
    """
    workers = worker_count(workers)
    identities = _identities(jobs) if store else [(None, ())] * len(jobs)
    outcomes = [
        store.get(key) if store and key and (recomputed is None or key in recomputed) else None for key, _ in identities
    ]
    pending = [number for number, outcome in enumerate(outcomes) if outcome is None]
    # Seed by seed, so that cheap and costly runs mix, and the time left is right from the start.
    pending.sort(key=lambda number: jobs[number].seed)
    tasks = [partial(attempt, jobs[number], identities[number][1]) for number in pending]
    with ExitStack() as stack:
        if scheduler is not None:
            finished = run_on_cluster(tasks, stack.enter_context(connect(scheduler)))
        else:
            _compile([jobs[number] for number in pending])
            finished = run_locally(tasks, workers)
        bar = tqdm(desc=title, total=len(tasks), unit="run", file=sys.stderr, smoothing=0, mininterval=1,
                   disable=title is None or not tasks)  # fmt: skip
        stack.enter_context(bar)
        foreign = 0
        for done, outcome in stack.enter_context(closing(finished)):
            key = identities[pending[done]][0]
            outcomes[pending[done]] = outcome
            if outcome.foreign:
                foreign += 1
            elif store and key and not outcome.error:
                store.put(key, outcome)
                if recomputed is not None:
                    recomputed.add(key)
            bar.update()
    if foreign:
        warnings.warn(
            f"{foreign} runs were not cached: the workers' code or data differ from this process's. "
            "Was a module edited since it was imported, or is another version installed on the workers?",
            stacklevel=2,
        )
    return [outcome for outcome in outcomes if outcome is not None]


def _compile(jobs: Sequence[Job]) -> None:
    built_in = [job for job in jobs if any(job.algorithm is function for function in ALGORITHMS.values())]
    for job in {(id(job.algorithm), repr(job.settings)): job for job in built_in}.values():
        warm_up(job)
