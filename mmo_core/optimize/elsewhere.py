"""`analyze` and `suggest`, for evaluations that are made elsewhere. The user's table is all that they know."""

from copy import copy
from typing import Any

import numpy as np
import pandas as pd

from mmo_core.algorithms.sieve import TOLERANCE
from mmo_core.algorithms.sieve.archive import Archive
from mmo_core.algorithms.sieve.proposing import next_designs
from mmo_core.arrays import Array, whole_number
from mmo_core.evaluations.calls import Caller
from mmo_core.evaluations.evaluator import Evaluator
from mmo_core.evaluations.frames import designs_frame
from mmo_core.evaluations.noise import by_design, means
from mmo_core.evaluations.reading import campaign_in
from mmo_core.evaluations.repair import Repair
from mmo_core.evaluations.table import Evaluations, Table
from mmo_core.optimize.from_table import answer_of, rows_that_matter
from mmo_core.optimize.validation import as_problem, checked_request_for_a_table, checked_seed
from mmo_core.parts.run import MeteredProblem
from mmo_core.problems import Problem, calling
from mmo_core.results import Result

MOST_DESIGNS = 1000  # in one suggestion; each is weighed against all the others
ATTEMPTS = 100  # to fill a batch, where few designs meet the constraints or few are left


def analyze(problem: Problem | str, table: Any, *, pop_size: int | None = None, tolerance: float = TOLERANCE) -> Result:
    """Find the best designs, and the sets that they form, in a table of evaluations. It never calls `f`.

    Parameters
    ----------
    problem : Problem or str
        Its function may be None.
    table : pandas.DataFrame
        A row per evaluation, with a column for each variable and objective, by name. Optuna's table of trials will do.
        Rows that lack an objective, or lie outside the bounds, are left out. Repeats of a design are averaged.
    pop_size : int, optional
        The most solutions in the result. By default a short table gives all its good designs, and a long one 100 per
        variable.
    tolerance : float, default 0.5
        How much worse than the best front a local set may be, as a share of that front's range.

    Returns
    -------
    Result
        As from `minimize`. For a short table, its `summary` says whether each set has converged.

    Raises
    ------
    ValueError
        If a column is missing, if a cell is not a number or not an option, or if no row has been evaluated.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> problem = mmo.Problem(None, variables={"dose": mmo.Real(0, 9)}, objectives={"effect": "max", "harm": "min"})
    >>> trials = {"dose": [1, 4, 8], "effect": [2, 7, 6], "harm": [1, 3, 9]}
    >>> sorted(mmo.analyze(problem, trials).to_frame().dose)
    [1.0, 4.0]
    """
    problem = as_problem(problem)
    evaluated, _ = campaign_in(table, problem)
    if evaluated.whole.failed.all():
        raise ValueError("no row of the table has all its objectives, so there is nothing to analyze")
    averaged, deviations = _averaged(evaluated)
    settings = checked_request_for_a_table(problem, len(averaged), pop_size, tolerance)
    found, evidence = answer_of(averaged, problem, settings["pop_size"], tolerance, is_noisy=deviations is not None)
    noise = None
    if deviations is not None:
        draws = np.bincount(averaged.find(evaluated.whole.X[~evaluated.whole.failed]))
        noise = deviations / np.sqrt(draws[averaged.find(found.X)].min())
    return Result(
        found.X,
        found.F,
        len(evaluated),
        problem,
        "analysis",
        seed=0,
        settings=settings,
        G=found.G if problem.is_constrained else None,
        feasible=not (found.G > 0).any(),
        n_failed=len(evaluated.failures()),
        evidence=evidence,
        table=evaluated,
        noise=noise,
    )


def suggest(problem: Problem | str, table: Any = None, n: int = 1, *, seed: int | None = None) -> pd.DataFrame:
    """Choose the designs to evaluate next. It is the step that Sieve takes on a small budget, and never calls `f`.

    Parameters
    ----------
    problem : Problem or str
        Its function may be None. Then any functions for its constraints and equalities are taken to be cheap formulas,
        and every design meets them.
    table : pandas.DataFrame, optional
        The evaluations so far, as for `analyze`. It may be empty. A row that lacks an objective is under way, and the
        new designs keep away from it. A row with any text under `why failed` has failed.
    n : int, default 1
        How many designs. There are fewer only if no more are left.
    seed : int, optional
        The same seed and table give the same designs.

    Returns
    -------
    pandas.DataFrame
        A row per design, with a column for each variable.

    Raises
    ------
    ValueError
        If a column is missing, if a cell is not a number or not an option, or if no design meets the formulas.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> problem = mmo.Problem(None, variables={"dose": mmo.Real(0, 9)}, objectives={"effect": "max", "harm": "min"})
    >>> mmo.suggest(problem, n=3, seed=1).shape
    (3, 1)
    """
    problem = copy(as_problem(problem))
    problem.on_failure = "infeasible"
    if whole_number(n, "n", 1) > MOST_DESIGNS:
        raise ValueError(f"n must be at most {MOST_DESIGNS:,}; got {n:,}")
    evaluated, under_way = campaign_in(table, problem)
    rng = np.random.default_rng([checked_seed(seed), len(evaluated) + len(under_way)])  # each round draws afresh
    averaged, deviations = _averaged(evaluated)
    shown = _Campaign(problem, averaged, evaluated)
    shown.is_noisy = deviations is not None
    archive = Archive.of_the_table(shown, n, TOLERANCE)

    taken = shown.to_points(under_way)
    for _ in range(ATTEMPTS):
        if n_missing := n + len(under_way) - len(taken):
            taken = np.vstack([taken, next_designs(archive, taken, n_missing, rng)])
    if len(taken) < n + len(under_way) and shown.n_unknown == np.inf:
        raise ValueError(f"too few designs of {problem.name} meet its constraints to be found at random")
    return designs_frame(shown.to_designs(taken[len(under_way) :]), problem)


def _averaged(table: Table) -> tuple[Table, Array | None]:
    """A row for each design, with the mean of its repeats; and their standard deviation, if they differ at all."""
    failed = table.whole.failed
    if failed.all():
        return table, None
    found, deviations = means(table.take(np.flatnonzero(~failed)))
    averaged = Table.of(*found)
    failures = np.flatnonzero(failed & (averaged.find(table.whole.X) < 0))
    return averaged.extend(
        table, failures[by_design(table.take(failures))[1]]
    ), deviations if deviations.any() else None


class _Campaign(MeteredProblem):
    """A problem without a budget, whose past is the part of a table that matters."""

    def __init__(self, problem: Problem, averaged: Table, evaluated: Table) -> None:
        past = averaged.only(rows_that_matter(averaged, problem, np.arange(0))) if len(averaged) else averaged
        super().__init__(problem, 0, evaluator=Evaluator(Caller(problem), past))
        self.to_points = self._coordinates.to_points
        self.to_designs = self._coordinates.to_designs
        self._evaluated_designs = evaluated
        self._tried = Table(problem.n_var)
        self._mover = Repair(problem, self._tried, None) if problem.h and self.n_unknown == np.inf else None

    def allowed(self, X: Array) -> Array:
        """The points that are new, and meet the formulas if there are any."""
        if self._problem.f is not None or not (callable(self._problem.g) or self._problem.h):
            designs = self.to_designs(super().allowed(X))
        else:
            designs = self.to_designs(X)
            if self._mover:
                found = self._tried.take(self._mover.evaluate(designs, self._by_the_formulas, lambda n: True))
            else:
                found = self._by_the_formulas(designs)
            designs = found.X[found.violation == 0]
        return self.to_points(designs[self._evaluated_designs.find(designs) < 0])

    def _by_the_formulas(self, X: Array) -> Evaluations:
        found = Evaluations(X, np.zeros((len(X), 2)), calling.constraints(self._problem, X))
        self._tried.append(*found)
        return found
