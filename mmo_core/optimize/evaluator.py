"""Evaluate a slow problem: in several processes, and through a checkpoint. No algorithm can tell the difference."""

from collections import deque
from collections.abc import Iterator

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs

from mmo_core.arrays import Array, as_rows
from mmo_core.optimize.checkpoint import Checkpoint, Entry
from mmo_core.optimize.errors import EvaluatorError
from mmo_core.problems import Problem
from mmo_core.problems.reading import OutputShapeError

Entries = dict[int, Entry]  # by the evaluation's number in the run


class Failure(Exception):
    """Stands for an exception that the problem tolerates, and that was raised in a worker or an earlier process."""


def _evaluated(problem: Problem, numbers: list[int], X: Array) -> Entries:
    """One call of the problem. This is what a worker runs."""
    tolerant = problem.on_failure == "infeasible"
    try:
        F, G = problem.values(X, finite=not tolerant)
    except Exception as error:
        if not tolerant or isinstance(error, OutputShapeError):
            raise  # and it is not logged, so the same call tries this point again
        return {number: Entry(x, error=f"{type(error).__name__}: {error}") for number, x in zip(numbers, X.tolist())}
    return {number: Entry(x, f, g) for number, x, f, g in zip(numbers, X.tolist(), F.tolist(), G.tolist())}


class Evaluator:
    """Has the `evaluate` and `values` of a problem. `workers` is as joblib's `n_jobs`."""

    def __init__(self, problem: Problem, workers: int, checkpoint: Checkpoint | None) -> None:
        self._problem = problem
        self._workers = workers
        self._checkpoint = checkpoint
        self._n_asked = 0
        self._ready: deque[Entry] = deque()

    def evaluate(self, X: Array) -> Array:
        F, _ = self.values(X)
        return F

    def values(self, X: Array, finite: bool = True) -> tuple[Array, Array]:
        """As `Problem.values`. Whether they must be `finite` follows from the problem's `on_failure` here."""
        points = as_rows(X, "X", self._problem.n_var)
        if not self._ready:
            self._ready.extend(self._entries(points, one_by_one=not self._problem.vectorized))
        entries = [self._ready.popleft() for _ in points]
        for entry in entries:
            if entry.error:
                raise Failure(entry.error)
        return self._problem._checked_rows([entry.f for entry in entries], [entry.g for entry in entries])

    def prepare(self, X: Array) -> None:
        """Evaluate points side by side, whose `values` will be asked for one at a time."""
        self._ready.extend(self._entries(X, one_by_one=True))

    def _entries(self, X: Array, one_by_one: bool) -> list[Entry]:
        first = self._n_asked
        self._n_asked += len(X)
        found = self._replayed(X, first)
        missing = np.array([row for row in range(len(X)) if first + row not in found], dtype=int)
        if len(missing):
            n_calls = len(missing) if one_by_one else min(effective_n_jobs(self._workers), len(missing))
            calls = [((first + rows).tolist(), X[rows]) for rows in np.array_split(missing, n_calls)]
            for entries in self._as_they_finish(calls):
                if self._checkpoint:
                    self._checkpoint.write(entries)
                found |= entries
        return [found[first + row] for row in range(len(X))]

    def _replayed(self, X: Array, first: int) -> Entries:
        """What the log has of these points, whose numbers count up from `first`."""
        found: Entries = {}
        if self._checkpoint is None:
            return found
        for number, x in enumerate(X.tolist(), start=first):
            entry = self._checkpoint.entries.pop(number, None)
            if entry is None:
                continue
            if entry.x != x:
                raise self._checkpoint.refusal(
                    f"the run takes another course from evaluation {number + 1:,} on. "
                    "Has the algorithm, a package or the processor changed?"
                )
            found[number] = entry
        return found

    def _as_they_finish(self, calls: list[tuple[list[int], Array]]) -> Iterator[Entries]:
        if self._workers == 1:
            for numbers, X in calls:
                yield _evaluated(self._problem, numbers, X)
            return
        # With a checkpoint, no finished evaluation may wait for others in joblib's batch.
        batch_size = 1 if self._checkpoint else "auto"
        parallel = Parallel(self._workers, return_as="generator_unordered", batch_size=batch_size)
        try:
            yield from parallel(delayed(_evaluated)(self._problem, numbers, X) for numbers, X in calls)
        except Exception as error:
            if self._problem.on_failure == "raise" or isinstance(error, OutputShapeError):
                raise
            raise EvaluatorError(f"a worker failed, or the problem could not be sent to it: {error}") from error
