"""`compare`: your algorithm against the league's stored runs, under the same protocol."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from mmo_compendium.analysis import statistics
from mmo_compendium.leagues.first_league import LEAGUE
from mmo_compendium.report.exhibits import cell_text, heading, pivoted, tally, untested_note
from mmo_compendium.report.tables import Table
from mmo_compendium.runs import result_files
from mmo_compendium.runs.experiment import COLUMNS, Experiment, per_variable
from mmo_compendium.runs.identity import digest_of
from mmo_compendium.user.study import Choices, Problems, own_experiment, run_experiment
from mmo_core.algorithms import ALGORITHMS, ALIASES, label
from mmo_core.indicators import NAMES
from mmo_core.names import resolve
from mmo_core.problems import get_problem


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """`runs` has a row per run. Marks say how each other algorithm does against `algorithm`."""

    runs: pd.DataFrame
    algorithm: str
    protocol: str

    def _checked(self, indicator: str) -> str:
        indicator = resolve(indicator, (*COLUMNS[COLUMNS.index("sets_reached") :], "gdx"), "indicator")
        if self.runs[indicator].isna().groupby(self.runs.problem).all().any():
            raise ValueError(f"{NAMES[indicator]} is not defined on some of these problems: they have no hv_ref")
        return indicator

    def marks(self, indicator: str = "igdx") -> pd.DataFrame:
        """ "better", "worse" or "tie" for each problem and rival, by the rank-sum test at 5%; or "too few runs"."""
        return statistics.marks(self.runs, self._checked(indicator), self.algorithm).drop(columns=self.algorithm)

    def ranks(self, indicator: str = "igdx") -> pd.Series:
        """Each algorithm's mean rank over the problems, best first."""
        indicator = self._checked(indicator)
        ranks = statistics.problem_ranks(statistics.wide(self.runs, indicator), indicator)
        return ranks.mean().sort_values(kind="stable").rename("mean rank")

    def table(self, indicator: str = "igdx") -> Table:
        """The usual table, with `.to_latex()`, `.to_csv()` and `.save(stem)`. Its longer side runs down the page."""
        indicator = self._checked(indicator)
        cells, marked = statistics.summarise(self.runs, indicator), self.marks(indicator).assign(**{self.algorithm: ""})
        cells["mark"] = [marked.loc[cell.problem, cell.algorithm] for cell in cells.itertuples()]
        texts = [cell_text(cell.value, cell.spread, cell.mark, indicator) for cell in cells.itertuples()]
        ranks = self.ranks(indicator)
        text = pivoted(cells.assign(text=texts), "text")[ranks.index]
        best = statistics.is_best(pivoted(cells, "value"), indicator)
        text.loc["+ / − / ≈"] = [tally(marked[name]) if name != self.algorithm else "" for name in text]
        text.loc["mean rank"] = ranks.map("{:.2f}".format)
        text, best = (frame.rename(columns=heading) for frame in (text, best))
        if len(ranks) > len(marked):
            text, best = text.T, best.T
        caption = (
            f"{NAMES[indicator]}, mean (standard deviation), the best in bold. +, − and ≈: better than, worse than "
            f"or level with {label(self.algorithm)} (rank-sum test, 5%). {self.protocol}{untested_note(marked)}"
        )
        return Table(text, caption, cells, best)

    def __repr__(self) -> str:
        return repr(self.table())

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()


def _difference_from_league(experiment: Experiment) -> str | None:
    if experiment.runs > LEAGUE.main.runs:
        return f"{LEAGUE.main.runs} runs are stored, not {experiment.runs}"
    for problem in experiment.resolved_problems():
        job = experiment.job(experiment.entrants[0], problem, 1)
        listed = (problem.suite, problem.name) in LEAGUE.main.problems
        if not listed or digest_of(problem) != digest_of(get_problem(problem.name, problem.suite)):
            return f"{problem.name} ({problem.suite}) is not among the stored problems"
        if (job.pop_size, job.max_evals) != per_variable(problem):
            return "{} was stored with population {} and {} evaluations".format(problem.name, *per_variable(problem))
        if job.reference != "all":
            return f"{problem.name} was scored against global and local sets"
    return None


def compare(
    algorithms: Choices,
    problems: Problems | None = None,
    baselines: Iterable[str] | None = None,
    runs: int = 21,
    jobs: int = -1,
    *,
    pop_size: int | None = None,
    max_evals: int | None = None,
    reference: str = "all",
    rerun: bool = False,
    cache: bool | str | Path = True,
    scheduler: str | None = None,
    progress: bool = True,
    timeout: float | None = None,
) -> Comparison:
    """Run `algorithms` (as for `run_study`) and set them beside stored baselines; marks refer to the first.

    The defaults are the league's 45 problems and all the algorithms: population 100 D, 5000 D
    evaluations, at most one population scored. Any other protocol is refused, unless `rerun=True`
    runs the baselines under it too.
    """
    chosen = LEAGUE.main.resolved_problems() if problems is None else problems
    experiment = replace(own_experiment(algorithms, chosen, runs, pop_size, max_evals, reference), thin=True)
    experiment = replace(experiment, entrants=tuple(replace(each, name=str(each.key)) for each in experiment.entrants))
    if len(set(experiment.problem_names)) < len(experiment.problems):
        raise ValueError("two problems share a name; compare one suite at a time")
    stored = {entrant.key: entrant for entrant in LEAGUE.main.entrants}
    wanted = ALGORITHMS if baselines is None else [baselines] if isinstance(baselines, str) else baselines
    rivals = list(dict.fromkeys(resolve(name, stored, "baseline", ALIASES) for name in wanted))
    for entrant in experiment.entrants:
        if entrant.key in rivals or label(entrant.key) in map(label, rivals):
            raise ValueError(f"{entrant.key!r} is also a baseline; give yours another name, as in {{'mine': ...}}")
    if rerun:
        experiment = replace(experiment, entrants=(*experiment.entrants, *(stored[name] for name in rivals)))
    elif difference := _difference_from_league(experiment):
        raise ValueError(f"this is not the stored protocol: {difference}. Pass rerun=True to run the baselines too")
    rows = run_experiment(experiment, jobs, cache, scheduler, progress, timeout)
    if not rerun:
        league, shared = (
            result_files.load(LEAGUE.stem)["main"],
            ["problem", "seed", "reference", "pop_size", "max_evals"],
        )
        theirs = league[league.algorithm.isin(rivals)].merge(rows[shared].drop_duplicates())
        rows = pd.concat([result_files.as_stored(rows), theirs], ignore_index=True)
    protocol = f"{experiment.runs} runs, population {pop_size or '100 D'}, {max_evals or '5000 D'} evaluations, "
    protocol += " and ".join(rows.reference.unique()) + " reference sets."
    if "error" in rows:
        protocol += f" {rows.error.notna().sum()} failed runs are left out."
    return Comparison(rows, experiment.entrants[0].key, protocol)
