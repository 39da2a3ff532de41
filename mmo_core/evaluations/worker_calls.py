"""Call a problem's function in other processes, once they have shown that they compute it as this one does."""

from collections.abc import Iterable, Iterator

import numpy as np
from joblib import cpu_count, effective_n_jobs
from joblib.parallel import get_active_backend

from mmo_core.arrays import Array
from mmo_core.evaluations.calls import Caller, Returned, Rows
from mmo_core.evaluations.rechecking import FEWEST_WITNESSES, difference
from mmo_core.evaluations.table import Evaluations
from mmo_core.problems import Problem, calling
from mmo_core.workers import WorkersDiffer
from mmo_core.workers.cluster import ClusterWorkers
from mmo_core.workers.local import LocalWorkers

Workers = LocalWorkers | ClusterWorkers

MOST_WITNESSES = 8  # a vectorized function gives many rows at once, and they may be slow all the same


def _values(problem: Problem, task: tuple[Rows, Array]) -> tuple[Array, Array]:
    _, X = task
    return calling.values(problem, X)


def check_workers(problem: Problem, theirs: Evaluations) -> None:
    """Refuse workers whose evaluations this process does not repeat.

    It asks only for designs that a worker has survived. A function may need a cluster, so failing here is no fault.
    """
    finding = difference([theirs], Caller(problem), may_fail=True)
    if finding:
        raise WorkersDiffer(f"the workers compute another function than this process: {finding}")


class WorkerCaller(Caller):
    """Calls the problem in so many processes, or -1 for one per core. They are dask's if that is joblib's backend."""

    def __init__(self, problem: Problem, workers: int) -> None:
        super().__init__(problem)
        self.n_workers = max(effective_n_jobs(workers), 1)
        backend, _ = get_active_backend()
        self._workers: Workers
        if hasattr(backend, "client"):
            self._workers = ClusterWorkers(problem, self.n_workers, backend.client)
        else:
            self._workers = LocalWorkers(problem, self.n_workers, threads=max(cpu_count() // self.n_workers, 1))
        self._is_checked = False

    def results(self, X: Array, calls: Iterable[Rows]) -> Iterator[tuple[Rows, Returned]]:
        unchecked = []  # the first values are held back, so that no wrong ones reach the table or the log
        for (rows, points), returned in self._workers.map(_values, ((rows, X[rows]) for rows in calls)):
            if self._is_checked or isinstance(returned, Exception):
                yield rows, returned
                continue
            unchecked.append((rows, Evaluations(points, *returned)))
            if sum((~found.failed).sum() for _, found in unchecked) >= FEWEST_WITNESSES:
                yield from self._checked(unchecked)
                unchecked = []
        if unchecked:
            yield from self._checked(unchecked)

    def close(self) -> None:
        self._workers.close()

    def _checked(self, held: list[tuple[Rows, Evaluations]]) -> list[tuple[Rows, Returned]]:
        batches = [found for _, found in held]
        joined = Evaluations(*map(np.concatenate, zip(*batches)))
        sound = np.flatnonzero(~joined.failed)[:MOST_WITNESSES]
        if len(sound):
            check_workers(self.problem, joined.take(sound))
            self._is_checked = True
        return [(rows, (found.F, found.G)) for rows, found in held]
