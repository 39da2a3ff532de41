"""What an algorithm yields, taken one generation at a time and checked."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mmo_core.arrays import Array, as_rows
from mmo_core.evaluations.table import Evaluations, Table, keys_of, violations
from mmo_core.parts.ordering import distinct_rows
from mmo_core.parts.run import Answer, BudgetSpent, Evidence, MeteredProblem, State
from mmo_core.parts.sorting import nondominated
from mmo_core.parts.thinning import thin_by_spacing
from mmo_core.parts.ties import levelled
from mmo_core.problems import Problem

MAX_IDLE_GENERATIONS = 10_000  # an algorithm that yields this often without an evaluation would never end


def until_spent(generations: Iterator[Any], problem: MeteredProblem, name: str) -> Iterator[State]:
    """The states that the algorithm yields, and the one that it returns, until it ends or overdraws its budget."""
    idle = 0
    while idle < MAX_IDLE_GENERATIONS:
        evals_before = len(problem.table)
        try:
            state = next(generations)
        except BudgetSpent:
            return
        except StopIteration as end:
            if end.value is not None:
                yield _as_state(end.value, name)
            return
        yield _as_state(state, name)
        idle = idle + 1 if len(problem.table) == evals_before else 0
    raise ValueError(f"{name} yielded {idle:,} times without calling problem.evaluate")


def _as_state(state: Any, name: str) -> State:
    if isinstance(state, Answer):  # nothing follows it
        return state
    if not isinstance(state, State) and (not isinstance(state, tuple) or len(state) != 2):
        raise TypeError(f"{name} must yield the pair X, F; got {type(state).__name__}")
    # Copied, since a loop may overwrite X just before the budget stops it from updating F.
    return State(np.array(state[0]), np.array(state[1]), *state[2:])


def answer_in(state: State, problem: MeteredProblem, name: str) -> Evaluations:
    """A copy of the state's solutions in the user's units, after checking that they are a valid answer."""
    X = as_rows(state.X, f"the X of {name}", problem.n_var)
    F = as_rows(state.F, f"the F of {name}")
    if len(X) != len(F):
        raise ValueError(f"{name} yielded {len(X)} rows of X but {len(F)} of F")
    outside = (problem.clip(X) != X).any(axis=1)
    if outside.any():
        raise ValueError(f"{name} yielded a solution outside the bounds: {X[outside][0].tolist()}")
    if problem.hides_values:
        return _feasible_among(X, problem)
    return Evaluations(X, problem._problem.minimized(F), np.empty((len(X), 0)))


def _feasible_among(points: Array, problem: MeteredProblem) -> Evaluations:
    """The feasible ones among `points`. If there is none, as many of the best evaluations of the whole run."""
    proposed = problem.true_rows(points)
    feasible = proposed.violation == 0
    found = proposed.take(feasible) if feasible.any() else _best_of(problem.table, problem._problem, len(points))
    if (problem._problem.kinds or problem.has_equalities) and len(found.X):  # several points may stand for one design
        return found.take(np.sort(distinct_rows(found.X)))
    return found


def _best_of(table: Table, problem: Problem, n: int) -> Evaluations:
    """Up to `n` non-dominated feasible solutions or, failing that, the least violating ones."""
    rows = table.last_rows()
    rows = rows[distinct_rows(table.whole.X[rows])]  # in the order of the designs, which settles ties
    violation = violations(table, problem)[rows]
    if not (violation == 0).any():
        least_violating = table.take(rows[np.argsort(violation, kind="stable")[:n]])
        return least_violating.take(~least_violating.failed)
    feasible = rows[violation == 0]
    front = table.take(feasible[nondominated(levelled(problem.minimized(table.whole.F[feasible])))])
    return front.take(thin_by_spacing(problem.to_unit(front.X), n))


def evidence_in(state: State, problem: MeteredProblem, X: Array) -> Evidence | None:
    """The state's evidence, for its answer `X`, which may lack some of the algorithm's own rows."""
    if not isinstance(state, Answer) or not problem.is_feasible(state.F).all():
        return None
    designs = problem.true_rows(state.X).X if problem.hides_values else state.X
    return evidence_for(X, state.evidence._replace(X=designs))


def evidence_for(X: Array, evidence: Evidence) -> Evidence:
    """The evidence about some of its solutions."""
    row_of = {key: row for row, key in enumerate(keys_of(evidence.X))}
    rows = np.array([row_of[key] for key in keys_of(X)], dtype=int)
    return evidence.take(rows)._replace(X=X.copy())


def population_in(state: State, problem: MeteredProblem) -> tuple[Array, Array] | None:
    """A copy of the state's working population in the user's units, if it has one besides its answer."""
    if not state.population:
        return None
    X, F = state.population
    if problem.hides_values:
        X, F, _ = problem.true_rows(X)
    else:
        F = problem._problem.minimized(F)
    return X.copy(), F.copy()
