"""An experiment: entrants x problems x seeds, under one rule for population and budget."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mmo_compendium.runs.job import Job, Outcome
from mmo_core.algorithms import Algorithm, identify
from mmo_core.arrays import Array
from mmo_core.indicators import INDICATORS
from mmo_core.optimize.validation import checked_settings, checked_sizes
from mmo_core.problems import SUITES, Problem, get_problem

IDENTITY = ("suite", "problem", "algorithm", "seed")
COLUMNS = (*IDENTITY, "n_evals", "n_points", "sets_reached", *INDICATORS)
SWEEP = (*IDENTITY[:3], "variant", "seed", "sets_reached", "igdx", "igdf")
Sizes = Callable[[Problem], tuple[int | None, int | None]]


class RunId(NamedTuple):
    suite: str
    problem: str
    algorithm: str
    variant: str | None
    seed: int

    def __str__(self) -> str:
        return f"{self.algorithm} on {self.problem}, seed {self.seed}"


@dataclass(frozen=True)
class Entrant:
    """An algorithm as an experiment runs it."""

    algorithm: str | Algorithm
    settings: Mapping[str, Any] = field(default_factory=dict)
    name: str | None = None  # in the `algorithm` column, if not the algorithm's id
    variant: str | None = None  # in the `variant` column of a sweep
    if_local_sets: Mapping[str, Any] = field(default_factory=dict)  # settings where local sets are scored
    extra_generation: bool = False  # the original spends one population more than its stated budget
    budget_factor: int = 1

    @property
    def key(self) -> str:
        return identify(self.algorithm)[0] if self.name is None else self.name


def per_variable(problem: Problem) -> tuple[int, int]:
    return 100 * problem.n_var, 5000 * problem.n_var


def problems_of(suite: str, names: Sequence[str] = ()) -> tuple[tuple[str, str], ...]:
    return tuple((suite, name) for name in names or SUITES[suite])


@dataclass(frozen=True)
class Experiment:
    entrants: tuple[Entrant, ...]
    problems: tuple[tuple[str, str] | Problem, ...]
    runs: int = 21
    sizes: Sizes = per_variable
    reference: str = "all"
    first_seed: int = 1
    thin: bool = False  # score at most one population of solutions
    history: bool = False  # a row per generation, not per run
    fronts: bool = False  # a row per final solution, unscored
    columns: tuple[str, ...] = COLUMNS
    keep: bool = False  # hand back each run's solutions
    also: Callable[[Problem, Array, Array], dict[str, float]] | None = None  # further columns, from a run's X and F

    @property
    def problem_names(self) -> list[str]:
        return [each.name if isinstance(each, Problem) else each[1] for each in self.problems]

    def resolved_problems(self) -> list[Problem]:
        return [each if isinstance(each, Problem) else get_problem(each[1], each[0]) for each in self.problems]

    def narrowed(self, names: Sequence[str] | None, runs: int | None, first_seed: int = 1) -> "Experiment":
        """Fewer problems or runs. If none of `names` is among the problems, the first is kept."""
        kept = tuple(each for each, name in zip(self.problems, self.problem_names) if not names or name in names)
        runs = self.runs if self.fronts or runs is None else runs
        return replace(self, problems=kept or self.problems[:1], runs=runs, first_seed=first_seed)

    def job(self, entrant: Entrant, problem: Problem, seed: int) -> Job:
        entry = identify(entrant.algorithm)[1]
        pop_size, max_evals = checked_sizes(problem, entry, *self.sizes(problem))
        max_evals = max_evals * entrant.budget_factor + pop_size * entrant.extra_generation
        has_local = problem.make_reference is not None and bool(problem.reference(self.reference).local.any())
        settings = checked_settings(entry, {**entrant.settings, **(entrant.if_local_sets if has_local else {})})
        # Equal work gets an equal cache key, whichever experiment asks for it.
        reference = self.reference if problem.make_reference and problem.reference().local.any() else "all"
        at_most = pop_size if self.thin and not entry.within_population else None
        settings = dict(sorted(settings.items()))
        if self.fronts:  # a run without a reference set hands back its solutions
            problem = copy(problem)
            problem.make_reference = None
        measured = self.history, "balance" in self.columns, self.keep or self.also is not None
        return Job(problem, entry.function, seed, pop_size, max_evals, settings, reference, at_most, *measured)

    def plan(self) -> Iterator[tuple[RunId, Job]]:
        for problem in self.resolved_problems():
            for entrant in self.entrants:
                job = self.job(entrant, problem, self.first_seed)
                for seed in range(self.first_seed, self.first_seed + self.runs):
                    yield (
                        RunId(problem.suite, problem.name, entrant.key, entrant.variant, seed),
                        replace(job, seed=seed),
                    )

    def rows(self, identities: Sequence[RunId], outcomes: Sequence[Outcome]) -> pd.DataFrame:
        rows = rows_of(identities, outcomes, self.fronts)
        if self.also is not None:
            problems = dict(zip(self.problem_names, self.resolved_problems()))
            answers = ((problems[run.problem], np.array(o.X), np.array(o.F)) for run, o in zip(identities, outcomes))
            rows = rows.join(pd.DataFrame(self.also(*answer) for answer in answers))
        return rows[list(self.columns)]


def rows_of(identities: Sequence[RunId], outcomes: Sequence[Outcome], fronts: bool = False) -> pd.DataFrame:
    """One row per run; for a run with a history, one per generation; with `fronts`, per solution."""

    def steps(outcome: Outcome) -> list[dict[str, float]]:
        if outcome.F and fronts:
            return [{"f3": float("nan")} | {f"f{m + 1}": value for m, value in enumerate(f)} for f in outcome.F]
        return outcome.history or [{}]

    return pd.DataFrame(
        identity._asdict() | {"n_evals": outcome.n_evals} | outcome.scores | step
        for identity, outcome in zip(identities, outcomes, strict=True)
        for step in steps(outcome)
    )


def entrants(*ids: str) -> tuple[Entrant, ...]:
    return tuple(Entrant(algorithm) for algorithm in ids)


def further(main: Experiment, *variants: Entrant, **changes: Any) -> Experiment:
    """An experiment under the main one's protocol, with other entrants. Each keeps its algorithm's budget there."""
    extra = {entrant.algorithm for entrant in main.entrants if entrant.extra_generation}
    variants = tuple(replace(each, extra_generation=each.algorithm in extra) for each in variants)
    return replace(main, **{"entrants": variants, "columns": SWEEP, **changes})


def sweep(algorithm: str, setting: str, values: Iterable[float], **fixed: Any) -> tuple[Entrant, ...]:
    return tuple(Entrant(algorithm, {setting: value, **fixed}, variant=f"{value:g}") for value in values)
