"""Add a batch of evaluations to the table. Whatever ends the batch early, what was finished is in it."""

import time
from collections.abc import Callable
from itertools import takewhile

import numpy as np

from mmo_core.arrays import Array, all_finite
from mmo_core.evaluations.calls import Caller, Returned, Rows, call, described
from mmo_core.evaluations.log import Log
from mmo_core.evaluations.table import Evaluations, Table
from mmo_core.problems import calling
from mmo_core.problems.reading import OutputShapeError
from mmo_core.workers import WorkerLost

# A call of a vectorized function can neither be stopped nor watched. So a user's first sample is cut into calls that
# grow with the run. They do not depend on the clock, since a function's last digits may depend on its batch.
SMALLEST_CALL = 20
CALL_SHARE = 0.5  # of the run's evaluations so far


class TimeIsUp(BaseException):
    """A batch was left unfinished. It is not an `Exception`, so that an algorithm's own handlers let it pass."""


class Evaluator:
    """Evaluates through a `caller`, into a `table`, and replays or writes a `log` if there is one.

    Attributes
    ----------
    on_progress : callable or None
        It is told how many rows each call has evaluated.
    max_seconds : float or None
        After that time, no call of a user's problem begins. A benchmark runs to its generation's end.
    """

    def __init__(self, caller: Caller, table: Table, log: Log | None = None) -> None:
        self.problem = caller.problem
        self.table = table
        self.on_progress: Callable[[int], object] | None = None
        self.max_seconds: float | None = None
        self._began: float | None = None
        self._caller = caller
        self._log = log
        self._first_row = len(table)
        self._is_benchmark = self.problem.suite != "own"
        self._tolerates_failure = self.problem.on_failure == "infeasible"
        self._one_by_one = not self.problem.vectorized
        self._fault: Exception | None = None  # what ends the run, once the calls under way have finished
        self._is_direct = type(caller) is Caller and log is None and not self._tolerates_failure

    def evaluate(self, X: Array, pays_again: Callable[[int], bool] = lambda n: True) -> Evaluations:
        """Evaluate the designs. After an exception in a batch, `pays_again` is asked for a second try of each row."""
        is_one_call = len(X) == 1 or (not self._one_by_one and (self._is_benchmark or len(X) <= self._largest_call))
        if self._is_direct and is_one_call and self._may_call():
            return self._directly(X)

        rows: list[int] = []
        while len(rows) < len(X):
            n = len(X) if self._one_by_one or self._is_benchmark else self._largest_call
            piece = X[len(rows) : len(rows) + n]
            has_raised = self._add(piece)
            if has_raised and not self._one_by_one:  # the exception does not say which row it is about
                self._one_by_one = True
                if len(piece) > 1 and pays_again(len(piece)):
                    self._add(piece)
            rows += range(len(self.table) - len(piece), len(self.table))
        return self.table.take(np.array(rows))

    @property
    def _largest_call(self) -> int:
        return max(SMALLEST_CALL, int(CALL_SHARE * (len(self.table) - self._first_row)))

    @property
    def is_time_up(self) -> bool:
        """The time counts from the first call. So a resumed run gets on, however long its replay takes."""
        if self.max_seconds is None or self._began is None:
            return False
        return time.monotonic() - self._began >= self.max_seconds

    def _may_call(self, rows: Rows | None = None) -> bool:
        if self._began is None:
            self._began = time.monotonic()
            return True
        return self._fault is None and (self._is_benchmark or not self.is_time_up)

    def _directly(self, X: Array) -> Evaluations:
        """The short way, for one call in this process. Some algorithms make a call for each solution."""
        returned = call(self.problem, X)
        self._enter(self.table, X, returned)
        if self._fault is not None:
            raise self._fault
        assert not isinstance(returned, Exception)
        return Evaluations(X, *returned)

    def _add(self, X: Array) -> bool:
        """Append a row for each design, in their order. Returns whether the function raised an exception."""
        batch = self.table.emptied()
        places = self._log.replay(X, into=batch) if self._log else []
        if self.on_progress:
            self.on_progress(len(places))
        missing = sorted(set(range(len(X))) - set(places))
        calls = takewhile(self._may_call, self._caller.shared_out(missing, self._one_by_one))
        try:
            for rows, returned in self._caller.results(X, calls):
                places += rows
                self._enter(batch, X.take(rows, axis=0), returned)
                if self._log:
                    self._log.write(rows, batch)
        finally:
            is_whole = len(batch) == len(X)
            if batch.errors and is_whole and self._tolerates_failure and not self._one_by_one:
                # All of it, so that the table does not depend on how the workers shared it.
                self.table.append_failures(X, next(iter(batch.errors.values())))
            else:
                self.table.extend(batch, np.argsort(places[: len(batch)]))
        if self._fault is not None:
            raise self._fault
        if not is_whole:
            raise TimeIsUp
        return bool(batch.errors)

    def _enter(self, table: Table, X: Array, returned: Returned) -> None:
        """Put what a call returned into the table, and note a failure that ends the run."""
        if isinstance(returned, Exception):
            table.append_failures(X, described(returned))
            if isinstance(returned, WorkerLost):
                x = calling.described(self.problem, X[0])
                returned = WorkerLost(f"{returned}, at x = {x}{' or in its batch' * (len(X) > 1)}")
            if not self._tolerates_failure or isinstance(returned, OutputShapeError):
                self._fault = self._fault or returned
        else:
            F, G = returned
            table.append(X, F, G)
            if not self._tolerates_failure and not (all_finite(F) and (not G.size or all_finite(G))):
                self._fault = self._fault or calling.nonfinite_error(self.problem, X, F, G)
        if self.on_progress:
            self.on_progress(len(X))
