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

# The columns that identify a run, those of a main experiment, and those of an experiment with variants.
IDENTITY = ("suite", "problem", "algorithm", "seed")
COLUMNS = (*IDENTITY, "n_evals", "n_points", "sets_reached", *INDICATORS)
SWEEP = ("suite", "problem", "algorithm", "variant", "seed", "sets_reached", "igdx", "igdf")

# The sizes of the CEC competitions, which most papers follow.
POPULATION_PER_VARIABLE = 100
EVALUATIONS_PER_VARIABLE = 5000

# A rule that gives (pop_size, max_evals) for a problem. None stands for the default of `minimize`.
Sizes = Callable[[Problem], tuple[int | None, int | None]]


class RunId(NamedTuple):
    """The columns that say which run a row belongs to."""

    suite: str
    problem: str
    algorithm: str
    variant: str | None
    seed: int

    def __str__(self) -> str:
        return f"{self.algorithm} on {self.problem}, seed {self.seed}"


@dataclass(frozen=True)
class Entrant:
    """An algorithm as an experiment runs it.

    Attributes
    ----------
    algorithm : str or callable
        The id of a built-in algorithm, or a generator function.
    settings : mapping
        The algorithm's keyword arguments.
    name : str, optional
        What the column `algorithm` says, if that is not the algorithm's id.
    variant : str, optional
        What the column `variant` says, in a sweep.
    if_local_sets : mapping
        Further settings, for the problems on which local Pareto sets are scored.
    if_own_problem : mapping
        Default settings, for the problems that are no benchmarks.
    extra_generation : bool
        Add one population to the budget, because the original code spends that much more than it states.
    budget_factor : int
        Multiplies the experiment's budget.
    thin : bool
        Score at most one population of its solutions, even in an experiment that does not thin.
    calls_the_blas : bool
        Whether `algorithm` is a function whose linear algebra rounds differently on another processor.
    """

    algorithm: str | Algorithm
    settings: Mapping[str, Any] = field(default_factory=dict)
    name: str | None = None
    variant: str | None = None
    if_local_sets: Mapping[str, Any] = field(default_factory=dict)
    extra_generation: bool = False
    budget_factor: int = 1
    thin: bool = False
    if_own_problem: Mapping[str, Any] = field(default_factory=dict)
    calls_the_blas: bool = False

    @property
    def is_portable(self) -> bool:
        """Whether its runs repeat on another processor. Of the built-in algorithms, only Sieve's need not."""
        return self.algorithm != "sieve" and not self.calls_the_blas

    @property
    def key(self) -> str:
        """What the column `algorithm` says."""
        if self.name is not None:
            return self.name
        algorithm_id, _ = identify(self.algorithm)
        return algorithm_id


def per_variable(problem: Problem) -> tuple[int, int]:
    """The usual (pop_size, max_evals), both in proportion to the number of variables."""
    pop_size = POPULATION_PER_VARIABLE * problem.n_var
    max_evals = EVALUATIONS_PER_VARIABLE * problem.n_var
    return pop_size, max_evals


def problems_of(suite: str, names: Sequence[str] = ()) -> tuple[tuple[str, str], ...]:
    """The pairs (suite, name) for `names`, or by default for the whole suite."""
    chosen = names or SUITES[suite]
    return tuple((suite, str(name)) for name in chosen)


def _has_local_sets(problem: Problem, reference: str) -> bool:
    """Whether the problem's reference sets, "all" or "global", are known and include a local one."""
    if problem.make_reference is None:
        return False
    return bool(problem.reference(reference).local.any())


def _name_of(problem: tuple[str, str] | Problem) -> str:
    if isinstance(problem, Problem):
        return problem.name
    _, name = problem
    return name


def _resolved(problem: tuple[str, str] | Problem) -> Problem:
    if isinstance(problem, Problem):
        return problem
    suite, name = problem
    return get_problem(name, suite)


@dataclass(frozen=True)
class Experiment:
    """Every entrant on every problem, with several seeds.

    Attributes
    ----------
    entrants : tuple of Entrant
        The algorithms, with their settings.
    problems : tuple
        Each is a `Problem`, or the pair (suite, name) of a benchmark.
    runs : int
        The number of seeds.
    sizes : callable
        Gives (pop_size, max_evals) for a problem.
    reference : {"all", "global"}
        The reference sets that runs are scored against.
    first_seed : int
        The seeds count up from this one.
    thin : bool
        Score at most one population of solutions, by thinning a larger answer.
    history : bool
        Give a row per generation, not per run.
    fronts : bool
        Give a row per final solution, with its objectives and no scores.
    columns : tuple of str
        The columns of the rows.
    keep : bool
        Hand back each run's solutions in its outcome.
    also : callable, optional
        Gives further columns, as a dict, from the problem and a run's X and F.
    """

    entrants: tuple[Entrant, ...]
    problems: tuple[tuple[str, str] | Problem, ...]
    runs: int = 21
    sizes: Sizes = per_variable
    reference: str = "all"
    first_seed: int = 1
    thin: bool = False
    history: bool = False
    fronts: bool = False
    columns: tuple[str, ...] = COLUMNS
    keep: bool = False
    also: Callable[[Problem, Array, Array], dict[str, float]] | None = None

    @property
    def problem_names(self) -> list[str]:
        """The name of each problem, in order."""
        return [_name_of(problem) for problem in self.problems]

    def resolved_problems(self) -> list[Problem]:
        """Each problem as a `Problem`, in order."""
        return [_resolved(problem) for problem in self.problems]

    def narrowed(self, names: Sequence[str] | None, runs: int | None, first_seed: int = 1) -> "Experiment":
        """The experiment on the problems `names` only, with `runs` seeds. None leaves either as it is.

        If none of `names` is among the problems, the first problem is kept. An experiment with `fronts` keeps its
        own number of runs.
        """
        problems = self.problems
        if names:
            problems = tuple(problem for problem in self.problems if _name_of(problem) in names)
        if not problems:
            problems = self.problems[:1]
        if self.fronts or runs is None:
            runs = self.runs
        return replace(self, problems=problems, runs=runs, first_seed=first_seed)

    def job(self, entrant: Entrant, problem: Problem, seed: int) -> Job:
        """One run of `entrant` on `problem`, with its sizes and settings checked."""
        _, entry = identify(entrant.algorithm)
        pop_size, max_evals = checked_sizes(problem, entry, *self.sizes(problem))
        max_evals *= entrant.budget_factor
        if entrant.extra_generation:
            max_evals += pop_size

        settings = dict(entrant.if_own_problem) if problem.suite == "own" else {}
        settings.update(entrant.settings)
        if _has_local_sets(problem, self.reference):
            settings.update(entrant.if_local_sets)
        settings = checked_settings(entry, settings)

        # Equal work should get an equal cache key, whichever experiment asks for it. So the settings are sorted,
        # and an option that would change nothing keeps its default.
        settings = dict(sorted(settings.items()))
        reference = self.reference if _has_local_sets(problem, "all") else "all"
        needs_thinning = (self.thin or entrant.thin) and not entry.within_population

        if self.fronts:  # a run without a reference set hands back its solutions
            problem = copy(problem)
            problem.make_reference = None

        return Job(
            problem=problem,
            algorithm=entry.function,
            seed=seed,
            pop_size=pop_size,
            max_evals=max_evals,
            settings=settings,
            reference=reference,
            at_most=pop_size if needs_thinning else None,
            history=self.history,
            balance="balance" in self.columns,
            keep=self.keep or self.also is not None,
        )

    def plan(self) -> Iterator[tuple[RunId, Job]]:
        """Every run: by problem, then by entrant, then by seed."""
        seeds = range(self.first_seed, self.first_seed + self.runs)
        for problem in self.resolved_problems():
            for entrant in self.entrants:
                # The seeds share one job's problem and settings, which are then read only once.
                job = self.job(entrant, problem, self.first_seed)
                for seed in seeds:
                    run = RunId(problem.suite, problem.name, entrant.key, entrant.variant, seed)
                    yield run, replace(job, seed=seed)

    def rows(self, identities: Sequence[RunId], outcomes: Sequence[Outcome]) -> pd.DataFrame:
        """The outcomes of the runs `identities`, as a table with the experiment's `columns`."""
        rows = rows_of(identities, outcomes, self.fronts)
        if self.also is not None:
            problems = dict(zip(self.problem_names, self.resolved_problems()))
            further_columns = [
                self.also(problems[run.problem], np.array(outcome.X), np.array(outcome.F))
                for run, outcome in zip(identities, outcomes)
            ]
            rows = rows.join(pd.DataFrame(further_columns))
        return rows[list(self.columns)]


def _objective_columns(objectives: list[float]) -> dict[str, float]:
    """One solution's f1, f2, ... There is always an f3, so that two and three objectives fit one table."""
    columns = {"f3": float("nan")}
    for number, value in enumerate(objectives, start=1):
        columns[f"f{number}"] = value
    return columns


def rows_of(identities: Sequence[RunId], outcomes: Sequence[Outcome], fronts: bool = False) -> pd.DataFrame:
    """One row per run. A run with a history has one per generation, and with `fronts` one per solution."""
    records = []
    for run, outcome in zip(identities, outcomes, strict=True):
        whole_run = run._asdict() | {"n_evals": outcome.n_evals} | outcome.scores
        if fronts and outcome.F:
            records += [whole_run | _objective_columns(objectives) for objectives in outcome.F]
        elif outcome.history:
            records += [whole_run | generation for generation in outcome.history]
        else:
            records.append(whole_run)
    return pd.DataFrame(records)


def entrants(*ids: str) -> tuple[Entrant, ...]:
    """The algorithms `ids`, each with its default settings."""
    return tuple(Entrant(algorithm) for algorithm in ids)


def further(main: Experiment, *variants: Entrant, **changes: Any) -> Experiment:
    """An experiment like `main`, but with the entrants `variants`, the columns `SWEEP` and any other `changes`.

    A variant gets an extra generation if its algorithm has one in `main`.
    """
    with_extra_generation = {entrant.algorithm for entrant in main.entrants if entrant.extra_generation}
    variants = tuple(replace(each, extra_generation=each.algorithm in with_extra_generation) for each in variants)
    fields: dict[str, Any] = {"entrants": variants, "columns": SWEEP}
    fields.update(changes)
    return replace(main, **fields)


def sweep(algorithm: str, setting: str, values: Iterable[float], **fixed: Any) -> tuple[Entrant, ...]:
    """An entrant for each of the `values` of one setting, with that value as its variant. All share `fixed`."""
    return tuple(Entrant(algorithm, {setting: value, **fixed}, variant=f"{value:g}") for value in values)
