"""One run: drive the algorithm until its budget is spent, and make a result of what it found."""

from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import partial

import numpy as np

from mmo_core.algorithms.sieve import TOLERANCE, sieve
from mmo_core.arrays import Array, as_rows
from mmo_core.evaluations.calls import Caller
from mmo_core.evaluations.evaluator import Evaluator, TimeIsUp
from mmo_core.evaluations.log import Departure, Log
from mmo_core.evaluations.table import Evaluations, Table
from mmo_core.optimize.from_table import answer_of, best_designs, rows_that_matter
from mmo_core.optimize.generations import answer_in, evidence_for, evidence_in, population_in, until_spent
from mmo_core.optimize.redrawing import RESERVED_SHARE, redrawn
from mmo_core.optimize.validation import Request, accepts, is_in_catalogue
from mmo_core.parts.ordering import distinct_rows
from mmo_core.parts.run import Evidence, MeteredProblem, State
from mmo_core.results import Result, Snapshot


class Run:
    """A run that adds to a `table`. The rows that it has at the start are the past."""

    def __init__(self, request: Request, seed: int, table: Table, caller: Caller, log: Log | None) -> None:
        self._request = request
        self._seed = seed
        self._table = table
        self._caller = caller
        self._log = log
        self._n_given = log.n_given if log else len(table)
        self._is_sieve = request.entry.function is sieve
        self._snapshots: list[Snapshot] = []
        self._last: State | None = None

    def finish(self) -> Result:
        """Run to the end of the budget, or to a stop."""
        try:
            if self._log:
                with suppress(Departure):
                    return self._from_the_table()
                self._log.hand_over_the_rest(self._table)
                self._log.start_again()
                self._snapshots.clear()
            return self._from_the_table()
        except TimeIsUp:
            return self.so_far("max_seconds")

    def so_far(self, stopped_by: str | None) -> Result:
        """The answer that the table holds, for a run that cannot ask its algorithm for one."""
        request = self._request
        if self._log:
            self._log.hand_over_the_rest(self._table)
        held = np.arange(0)
        with suppress(ValueError):  # the error may be that the algorithm yielded nonsense
            if self._last is not None:
                held = self._shown.rows_of(as_rows(self._last.X, "X", request.problem.n_var))
        tolerance = request.own_settings["tolerance"] if self._is_sieve else TOLERANCE
        table = self._table.only(rows_that_matter(self._table, request.problem, held))
        return self._result(*answer_of(table, request.problem, request.pop_size, tolerance), stopped_by)

    @property
    def _n_evals(self) -> int:
        return len(self._table) - self._n_given

    def _from_the_table(self) -> Result:
        """Start the algorithm, with all the rows so far as its past."""
        request = self._request
        self._last = None
        budget = max(request.max_evals - self._n_evals, 0)
        if budget < request.pop_size and not self._is_sieve:  # a resumed run that cannot pay for one more generation
            return self.so_far(None)

        evaluator = Evaluator(self._caller, self._table, self._log)
        evaluator.max_seconds = request.common.max_seconds
        best_of_past = partial(best_designs, self._table, request.problem) if len(self._table) else None
        self._shown = MeteredProblem(
            request.problem, budget, request.common.normalize, request.x0, evaluator, best_of_past
        )
        self._shown.looks_for_noise = self._looks_for_noise
        with ExitStack() as on_exit:
            if request.common.progress:
                from tqdm import tqdm

                bar = tqdm(desc=request.name, total=request.max_evals, initial=self._n_evals, unit=" evaluations")
                evaluator.on_progress = on_exit.enter_context(bar).update
            stopped_by = self._drive(evaluator)

        if self._last is None:
            if self._shown.n_past:
                return self.so_far(None)
            raise ValueError(f"{request.name} yielded nothing within max_evals {request.max_evals:,}")
        found = answer_in(self._last, self._shown, request.name)
        if not len(found.X):
            raise self._table.all_failed()
        evidence = evidence_in(self._last, self._shown, found.X)
        if self._shown.is_noisy and (fair := redrawn(found.X, evaluator, request.max_evals - self._n_evals)):
            found, noise = fair
            return self._result(found, evidence and evidence_for(found.X, evidence), stopped_by, noise)
        if self._is_sieve and self._shown.remaining and not (evidence and evidence.sets is not None):
            self._look_into_gaps(self._result(found, evidence, stopped_by), evaluator)
        return self._result(found, evidence, stopped_by)

    def _look_into_gaps(self, result: Result, evaluator: Evaluator) -> None:
        """Spend what Sieve has left on the ways between the pieces of its answer. They show which are one set."""
        from mmo_core.results.sets import Splitting  # loads SciPy

        X = Splitting(result).waypoints()
        X = X[np.sort(distinct_rows(X))] if len(X) else X
        X = X[self._table.find(X) < 0][: self._shown.remaining]
        if len(X):
            with suppress(TimeIsUp):
                evaluator.evaluate(X, pays_again=lambda n: False)

    @property
    def _looks_for_noise(self) -> bool:
        """A benchmark has none, and a discrete design is never repeated. Other algorithms run as they were written."""
        request = self._request
        is_adapted = self._is_sieve or (request.common.normalize and is_in_catalogue(request.entry))
        return is_adapted and request.problem.suite == "own" and not request.problem._kinds.is_countable

    def _states(self) -> Iterator[State]:
        request = self._request
        shown = self._shown
        sizes = {"pop_size": request.pop_size, "max_evals": shown.max_evals}
        wanted_sizes = {key: size for key, size in sizes.items() if accepts(request.entry.function, key)}
        # The same seed would draw the first sample of the past again.
        rng = np.random.default_rng([self._seed, shown.n_past] if shown.n_past else self._seed)
        generations = request.entry.function(shown, rng, **wanted_sizes, **request.own_settings)
        if not isinstance(generations, Iterator):
            raise TypeError(f"{request.name} must be a generator function: it should yield X, F once per generation")
        return until_spent(generations, shown, request.name)

    def _drive(self, evaluator: Evaluator) -> str | None:
        """Take the algorithm through its generations. Returns what stopped it between two of them, if anything did."""
        request = self._request
        stopped_by = None
        for state in self._states():
            if self._last is None:
                self._check_first_generation()
                self._shown.end_start()
            self._last = state
            if stopped_by:  # the algorithm is only making its final answer, from what it has evaluated
                continue
            if (request.history or request.callback) and self._is_told_to_stop(state):
                stopped_by = "callback"
            elif evaluator.is_time_up:
                stopped_by = "max_seconds"
            if stopped_by:
                self._shown.is_closed = True
        return stopped_by

    def _check_first_generation(self) -> None:
        request = self._request
        if self._shown.n_starts and not self._shown.n_past:
            raise ValueError(f"{request.name} cannot use x0: it drew no `problem.sample` that has room for them")
        if self._shown.twins_differ():
            self._shown.is_noisy = True
            self._shown.max_evals -= min(int(RESERVED_SHARE * self._shown.max_evals), self._shown.remaining)

    def _is_told_to_stop(self, state: State) -> bool:
        """Show a generation to the history and the callback."""
        found = answer_in(state, self._shown, self._request.name)
        snapshot = Snapshot(self._n_evals, found.X, found.F, population_in(state, self._shown))
        if self._request.history:
            self._snapshots.append(snapshot)
        try:
            if self._request.callback:
                self._request.callback(snapshot)
        except StopIteration:
            return True
        return False

    def _result(
        self, found: Evaluations, evidence: Evidence | None, stopped_by: str | None, noise: Array | None = None
    ) -> Result:
        request = self._request
        return Result(
            found.X,
            found.F,
            self._n_evals,
            request.problem,
            request.name,
            self._seed,
            {"pop_size": request.pop_size, "max_evals": request.max_evals} | request.settings,
            tuple(self._snapshots),
            G=found.G if request.problem.is_constrained else None,
            feasible=not (found.G > 0).any(),
            n_failed=int((self._table.failures() >= self._n_given).sum()),
            evidence=evidence,
            stopped_by=stopped_by,
            table=self._table,
            noise=noise,
        )
