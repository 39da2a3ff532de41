"""`minimize`: the one place for validation, budget, constraints, units and history, whatever the algorithm."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from mmo_core.algorithms import Algorithm, identify
from mmo_core.arrays import Array, as_rows, whole_number
from mmo_core.optimize.cautions import warn_of_infeasibility, warn_of_units
from mmo_core.optimize.constraints_and_units import AdaptedProblem
from mmo_core.optimize.validation import AROUND, accepts, checked_settings, checked_sizes
from mmo_core.parts.run import BudgetSpent, MeteredProblem, State
from mmo_core.problems import Problem, get_problem

MAX_IDLE_GENERATIONS = 10_000


class Snapshot(NamedTuple):
    """One generation: its answer, and the working population `(X, F)` where that is a different set."""

    n_evals: int
    X: Array
    F: Array
    population: tuple[Array, Array] | None


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The set that the algorithm's paper scores, one solution per row, and how it was obtained.

    The solutions are feasible, unless none was found and `feasible` is False. `G` holds their constraint values, if
    the problem has any, and `n_failed` counts the evaluations that failed.
    """

    X: Array
    F: Array
    n_evals: int
    problem: Problem
    algorithm: str
    seed: int
    settings: dict[str, Any]
    history: tuple[Snapshot, ...] = ()
    G: Array | None = None
    feasible: bool = True
    n_failed: int = 0

    def to_frame(self, gap: float | None = None) -> Any:
        """A DataFrame of the solutions: variables, objectives, `set` (-1 for a stray) and `local`."""
        from mmo_core.optimize.frames import solutions_frame

        return solutions_frame(self, gap)

    def summary(self, gap: float | None = None) -> Any:
        """A DataFrame with a line per set: its size, where it lies, and how much worse than the best it is."""
        from mmo_core.optimize.frames import sets_frame

        return sets_frame(self, gap)

    def __repr__(self) -> str:
        return (
            f"Result({self.algorithm} on {self.problem.name}, seed {self.seed}: "
            f"{len(self.X)} {'INFEASIBLE ' * (not self.feasible)}solutions, {self.n_evals:,} evaluations"
            f"{f', {self.n_failed:,} failed' * bool(self.n_failed)})"
        )


def as_problem(problem: Problem | str) -> Problem:
    if isinstance(problem, str):
        return get_problem(problem)
    if not isinstance(problem, Problem):
        raise TypeError(
            f"expected a problem's name or a Problem; got {type(problem).__name__}. "
            "Wrap a function in Problem(f, lower, upper), and a pymoo problem in from_pymoo(problem)"
        )
    return problem


def minimize(
    problem: Problem | str,
    algorithm: str | Algorithm = "sieve",
    *,
    pop_size: int | None = None,
    max_evals: int | None = None,
    seed: int | None = None,
    history: bool = False,
    callback: Callable[[Snapshot], object] | None = None,
    **settings: Any,
) -> Result:
    """Run one algorithm once. Further keywords are the algorithm's settings.

    `algorithm` is an id of `ALGORITHMS`, or a generator function `(problem, rng, pop_size, ...)` that yields `X, F`
    once per generation. The defaults are Sieve (ours, not peer reviewed), a population of 100 D and 5000 D
    evaluations; `max_evals` is never exceeded. Without `seed`, a fresh one is drawn and reported in the result.
    `history` keeps a `Snapshot` of each generation, and `callback` is shown each as it is made.

    `normalize=True` makes the algorithm blind to the units of the variables and to the scale and offset of the
    objectives; `progress=True` shows a bar. An algorithm that takes a setting of either name gets it instead.

    >>> minimize("MMF1", "nsga2", pop_size=20, max_evals=200, seed=1)
    Result(nsga2 on MMF1, seed 1: 20 solutions, 200 evaluations)
    """
    problem = as_problem(problem)
    name, entry = identify(algorithm)
    pop_size, max_evals = checked_sizes(problem, entry, pop_size, max_evals)
    settings = checked_settings(entry, settings)
    seed = int(np.random.default_rng().integers(2**32)) if seed is None else whole_number(seed, "seed", 0)
    sizes = {"pop_size": pop_size, "max_evals": max_evals}
    wanted = {key: size for key, size in sizes.items() if accepts(entry.function, key)}

    own = {key: value for key, value in settings.items() if key not in AROUND or accepts(entry.function, key)}
    normalize, progress = (key not in own and settings.get(key, False) for key in AROUND)
    adapted = normalize or problem.is_constrained or problem.on_failure == "infeasible"
    metered = AdaptedProblem(problem, max_evals, normalize) if adapted else MeteredProblem(problem, max_evals)

    generations = entry.function(metered, np.random.default_rng(seed), **wanted, **own)
    if not isinstance(generations, Iterator):
        raise TypeError(f"{name} must be a generator function: it should yield X, F once per generation")
    snapshots, last = [], None
    with ExitStack() as stack:
        bar = stack.enter_context(_bar(name, max_evals)) if progress else None
        for state in _until_spent(generations, metered, name):
            if last is None and entry.depends_on and not normalize:
                warn_of_units(problem, entry, _first_objectives(state, metered))
            last = state
            if bar is not None:
                bar.update(metered.spent - bar.n)
            if history or callback:
                snapshot = _checked_copy(last, metered, name)
                if history:
                    snapshots.append(snapshot)
                if callback:
                    callback(snapshot)
    if last is None:
        raise ValueError(f"{name} yielded nothing within max_evals {max_evals:,}")
    final = _checked_copy(last, metered, name)
    result = Result(final.X, final.F, metered.n_evals, problem, name, seed, sizes | settings, tuple(snapshots))
    if isinstance(metered, AdaptedProblem):
        answer, evaluated = metered.answer(last.X), metered.evaluated
        if not len(answer.X):
            raise ValueError(f"all {metered.n_evals:,} evaluations failed, the last with {metered.last_failure}")
        feasible, n_failed = not answer.violation.any(), int(np.isinf(evaluated.violation).sum())
        if not feasible:
            warn_of_infeasibility(problem, evaluated)
        result = replace(result, G=answer.G if problem.is_constrained else None, feasible=feasible, n_failed=n_failed)
    return result


def _bar(name: str, max_evals: int) -> Any:
    from tqdm import tqdm

    return tqdm(desc=name, total=max_evals, unit=" evaluations")


def _first_objectives(state: State, problem: MeteredProblem) -> Array:
    if isinstance(problem, AdaptedProblem):
        return (rows := problem.evaluated).F[np.isfinite(rows.violation)]
    return state.population[1] if state.population else state.F


def _until_spent(generations: Iterator[Any], problem: MeteredProblem, name: str) -> Iterator[State]:
    """The algorithm's states, and the one it returns, until it ends or asks for more than the budget."""
    idle = 0
    while idle < MAX_IDLE_GENERATIONS:
        before = problem.n_evals
        try:
            state = next(generations)
        except BudgetSpent:
            return
        except StopIteration as end:
            if end.value is not None:
                yield _as_state(end.value, name)
            return
        yield _as_state(state, name)
        idle = idle + 1 if problem.n_evals == before else 0
    raise ValueError(f"{name} yielded {idle:,} times without calling problem.evaluate")


def _as_state(state: Any, name: str) -> State:
    if isinstance(state, State):
        return state
    if not isinstance(state, tuple) or len(state) != 2:
        raise TypeError(f"{name} must yield the pair X, F; got {type(state).__name__}")
    # Copied, since a user's loop may overwrite X just before the budget stops it from updating F.
    return State(np.array(state[0]), np.array(state[1]))


def _checked_copy(state: State, problem: MeteredProblem, name: str) -> Snapshot:
    X, F = as_rows(state.X, f"the X of {name}", problem.n_var), as_rows(state.F, f"the F of {name}")
    if len(X) != len(F):
        raise ValueError(f"{name} yielded {len(X)} rows of X but {len(F)} of F")
    if (outside := (problem.clip(X) != X).any(axis=1)).any():
        raise ValueError(f"{name} yielded a solution outside the bounds: {X[outside][0].tolist()}")
    population = state.population and (state.population[0].copy(), state.population[1].copy())
    if isinstance(problem, AdaptedProblem):
        X, F, _ = problem.answer(X)
        population = population and problem.true_rows(population[0])[:2]
    return Snapshot(problem.n_evals, X, F, population)
