"""`minimize`: check the request, drive the algorithm until its budget is spent, and return its answer."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from mmo_core.algorithms import Algorithm, identify
from mmo_core.arrays import Array, as_rows
from mmo_core.optimize.cautions import warn_of_budget, warn_of_infeasibility, warn_of_units
from mmo_core.optimize.constraints_and_units import AdaptedProblem
from mmo_core.optimize.result import Result, Snapshot
from mmo_core.optimize.rounding import RoundedProblem
from mmo_core.optimize.validation import (
    CommonSettings,
    accepts,
    as_problem,
    checked_seed,
    checked_settings,
    checked_sizes,
    checked_starts,
    split_settings,
)
from mmo_core.parts.run import Answer, BudgetSpent, MeteredProblem, State
from mmo_core.problems import Problem

MAX_IDLE_GENERATIONS = 10_000  # an algorithm that yields this often without an evaluation would never end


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
    """Run one algorithm once.

    Parameters
    ----------
    problem : Problem or str
        A problem, or the name of a benchmark.
    algorithm : str or generator function, default "sieve"
        An id from `ALGORITHMS`. The default is Sieve, which is ours and not peer reviewed. Your own algorithm is a
        generator function `(problem, rng, pop_size, ...)` that yields `X, F` once per generation.
    pop_size : int, optional
        The size of the population, and so of the answer. By default it is 100 per variable, or less if the budget
        would then last for fewer than 20 generations.
    max_evals : int, optional
        The budget, by default 5000 evaluations per variable. It is never exceeded.
    seed : int, optional
        The same seed gives the same run. By default a fresh one is drawn, and reported in the result.
    history : bool, default False
        Whether to keep a `Snapshot` of each generation in `result.history`.
    callback : callable, optional
        It is called with the `Snapshot` of each generation. Its return value is ignored. If it raises
        `StopIteration`, the run ends and returns its answer so far.
    **settings
        The algorithm's own settings, which `help(ALGORITHMS[id])` lists. Six more work with every algorithm, unless
        it has a setting of that name itself:

        - `normalize=True` makes it blind to the units of the variables, and to the scale and offset of the objectives.
        - `progress=True` shows a progress bar.
        - `max_seconds=60` returns the answer so far after that time, once the generation under way is finished.
        - `x0=designs` starts from known designs, one per row. They take places in the first sample.
        - `workers=2` evaluates each batch in that many processes, through joblib. The answer is that of one.
        - `checkpoint="run.log"` writes each evaluation to that file. The same call resumes from it.

    Returns
    -------
    Result
        The solutions `X`, their objectives `F`, and how they were obtained. `result.summary()` lists their sets.

    Raises
    ------
    ValueError
        If a name, a size or a setting is wrong, if the problem returns a NaN or an infinity, or if the
        checkpoint is of another run.
    KeyboardInterrupt
        On Ctrl-C. Its attribute `result` is the answer of the last finished generation, or None if there is none.

    Warns
    -----
    UnitsWarning
        If the algorithm depends on units, and those of this problem are unlike the benchmarks'.
    BudgetWarning
        If the budget is too small for the population to search at all.
    InfeasibleWarning
        If no feasible solution was found.

    Examples
    --------
    >>> minimize("MMF1", "nsga2", pop_size=20, max_evals=200, seed=1)
    Result(nsga2 on MMF1, seed 1: 20 solutions, 200 evaluations)
    """
    problem = as_problem(problem)
    name, entry = identify(algorithm)
    pop_size, max_evals = checked_sizes(problem, entry, pop_size, max_evals)
    sizes = {"pop_size": pop_size, "max_evals": max_evals}
    settings = checked_settings(entry, settings)
    own_settings, common = split_settings(entry, settings)
    warn_of_budget(pop_size, max_evals)
    starts = None if common.x0 is None else checked_starts(common.x0, problem, pop_size)
    metered = _metered(problem, max_evals, common.normalize, starts)

    if common.checkpoint is not None or common.workers != 1:
        run = {"algorithm": name, **sizes, **own_settings, "normalize": common.normalize, "x0": starts}
        seed = _use_an_evaluator(metered, problem, common, run, seed)
    seed = checked_seed(seed)

    wanted_sizes = {key: size for key, size in sizes.items() if accepts(entry.function, key)}
    generations = entry.function(metered, np.random.default_rng(seed), **wanted_sizes, **own_settings)
    if not isinstance(generations, Iterator):
        raise TypeError(f"{name} must be a generator function: it should yield X, F once per generation")

    deadline = time.monotonic() + (common.max_seconds or np.inf)
    snapshots: list[Snapshot] = []
    last = None
    stopped_by = None

    def result_of(state: State, stopped_by: str | None) -> Result:
        final = _checked_copy(state, metered, name)
        result = Result(final.X, final.F, metered.n_evals, problem, name, seed, sizes | settings, tuple(snapshots))
        return _with_findings(replace(result, stopped_by=stopped_by), state, metered)

    try:
        with _progress_bar(name, max_evals, common.progress) as show_spent:
            for state in _until_spent(generations, metered, name):
                if metered.n_starts:
                    raise ValueError(f"{name} cannot use x0: it drew no `problem.sample` that has room for them")
                if last is None and entry.depends_on and not common.normalize:
                    warn_of_units(problem, entry, _first_objectives(state, metered))
                last = _safe_from_overwriting(state)
                show_spent(metered.spent)
                if stopped_by:  # the algorithm is only making its final answer, from what it has evaluated
                    continue
                if history or callback:
                    snapshot = _checked_copy(state, metered, name)
                    if history:
                        snapshots.append(snapshot)
                    if callback and _asks_to_stop(callback, snapshot):
                        stopped_by = "callback"
                if not stopped_by and time.monotonic() >= deadline:
                    stopped_by = "max_seconds"
                if stopped_by:
                    metered.close()
    except KeyboardInterrupt as interrupt:
        _attach(interrupt, lambda: result_of(last, "interrupt") if last else None)
        raise
    if last is None:
        raise ValueError(f"{name} yielded nothing within max_evals {max_evals:,}")

    result = result_of(last, stopped_by)
    if isinstance(metered, AdaptedProblem) and not result.feasible:
        warn_of_infeasibility(problem, metered.evaluated)
    return result


def _asks_to_stop(callback: Callable[[Snapshot], object], snapshot: Snapshot) -> bool:
    try:
        callback(snapshot)
    except StopIteration:
        return True
    return False


def _safe_from_overwriting(state: State) -> State:
    """The state with its own X and F. Ctrl-C may come after an algorithm has changed one, and before the other."""
    if isinstance(state, Answer):  # nothing follows it
        return state
    return State(np.array(state.X), np.array(state.F), state.population)


def _attach(interrupt: Any, make_result: Callable[[], Result | None]) -> None:
    """Let a `KeyboardInterrupt` carry the answer so far, and say so in its message."""
    interrupt.result = None
    with suppress(ValueError):  # there may be no valid answer yet, and that must not hide the interrupt
        interrupt.result = make_result()
    if interrupt.result is not None:
        interrupt.args = (
            f"interrupted after {interrupt.result.n_evals:,} evaluations. The answer so far is this exception's "
            "`result`: catch it, or at a prompt use `import sys; result = sys.last_value.result`",
        )


def _with_findings(result: Result, last: State, problem: MeteredProblem) -> Result:
    """Add the algorithm's evidence to a result, and what is known of constraints and failures."""
    # The evidence is about the algorithm's rows, so it is of no use if some of them were dropped.
    if isinstance(last, Answer) and problem.is_feasible(last.F).all() and len(last.X) == len(result.X):
        result = replace(result, evidence=last.evidence._replace(X=result.X.copy()))
    if isinstance(problem, AdaptedProblem):
        result = _with_constraints(result, problem, last.X)
    return result


def _metered(problem: Problem, max_evals: int, normalize: bool, starts: Array | None) -> MeteredProblem:
    """The problem as the algorithm will see it."""
    metered: MeteredProblem
    if problem.kinds:
        metered = RoundedProblem(problem, max_evals, normalize)
    elif normalize or problem.is_constrained or problem.on_failure == "infeasible":
        metered = AdaptedProblem(problem, max_evals, normalize)
    else:
        metered = MeteredProblem(problem, max_evals)
    if starts is not None:
        metered._starts = metered.as_points(starts) if isinstance(metered, AdaptedProblem) else starts
    return metered


def _use_an_evaluator(
    metered: MeteredProblem, problem: Problem, common: CommonSettings, run: dict[str, Any], seed: int | None
) -> int:
    """Send the evaluations through workers and a checkpoint. Returns the seed, which by default is the logged one."""
    from mmo_core.optimize.checkpoint import Checkpoint  # these load joblib
    from mmo_core.optimize.evaluator import Evaluator

    checkpoint = None if common.checkpoint is None else Checkpoint(common.checkpoint, problem)
    if checkpoint and seed is None:
        seed = checkpoint.seed
    seed = checked_seed(seed)
    if checkpoint:
        checkpoint.begin(run | {"seed": seed})
    metered._evaluator = Evaluator(problem, int(common.workers), checkpoint)
    return seed


@contextmanager
def _progress_bar(name: str, max_evals: int, wanted: bool) -> Iterator[Callable[[int], object]]:
    """Gives a function that shows how many evaluations are spent. If no bar is `wanted`, it does nothing."""
    if not wanted:
        yield lambda spent: None
        return
    from tqdm import tqdm

    with tqdm(desc=name, total=max_evals, unit=" evaluations") as bar:
        yield lambda spent: bar.update(spent - bar.n)


def _first_objectives(state: State, problem: MeteredProblem) -> Array:
    """The true objectives of the first generation."""
    if isinstance(problem, AdaptedProblem):
        evaluated = problem.evaluated
        return evaluated.F[~evaluated.failed]
    if state.population:
        return state.population[1]
    return state.F


def _until_spent(generations: Iterator[Any], problem: MeteredProblem, name: str) -> Iterator[State]:
    """The states that the algorithm yields, and the one that it returns, until it ends or overdraws its budget."""
    idle = 0
    while idle < MAX_IDLE_GENERATIONS:
        evals_before = problem.n_evals
        try:
            state = next(generations)
        except BudgetSpent:
            return
        except StopIteration as end:
            if end.value is not None:
                yield _as_state(end.value, name)
            return
        yield _as_state(state, name)
        idle = idle + 1 if problem.n_evals == evals_before else 0
    raise ValueError(f"{name} yielded {idle:,} times without calling problem.evaluate")


def _as_state(state: Any, name: str) -> State:
    if isinstance(state, State):
        return state
    if not isinstance(state, tuple) or len(state) != 2:
        raise TypeError(f"{name} must yield the pair X, F; got {type(state).__name__}")
    # Copied, since a user's loop may overwrite X just before the budget stops it from updating F.
    return State(np.array(state[0]), np.array(state[1]))


def _checked_copy(state: State, problem: MeteredProblem, name: str) -> Snapshot:
    """A copy of the state in the user's units, after checking that it is a valid answer."""
    X = as_rows(state.X, f"the X of {name}", problem.n_var)
    F = as_rows(state.F, f"the F of {name}")
    if len(X) != len(F):
        raise ValueError(f"{name} yielded {len(X)} rows of X but {len(F)} of F")
    outside = (problem.clip(X) != X).any(axis=1)
    if outside.any():
        raise ValueError(f"{name} yielded a solution outside the bounds: {X[outside][0].tolist()}")
    if isinstance(problem, AdaptedProblem):
        X, F, _ = problem.answer(X)
    return Snapshot(problem.n_evals, X, F, _population_of(state, problem))


def _population_of(state: State, problem: MeteredProblem) -> tuple[Array, Array] | None:
    if not state.population:
        return None
    X, F = state.population
    if isinstance(problem, AdaptedProblem):
        X, F, _ = problem.true_rows(X)
    return X.copy(), F.copy()


def _with_constraints(result: Result, problem: AdaptedProblem, last_points: Array) -> Result:
    """Add the constraint values to a result, whether it is feasible, and how many evaluations failed."""
    answer = problem.answer(last_points)
    if not len(answer.X):
        raise ValueError(f"all {problem.n_evals:,} evaluations failed, the last with {problem.last_failure}")
    return replace(
        result,
        G=answer.G if result.problem.is_constrained else None,
        feasible=not answer.violation.any(),
        n_failed=int(problem.evaluated.failed.sum()),
    )
