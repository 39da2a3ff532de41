"""What the first league's runs say: ranks by kind of problem, and which algorithm to use."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from mmo_compendium.analysis.paper import Paper
from mmo_compendium.analysis.ranking import pairwise_tests, tied_for_first
from mmo_compendium.analysis.statistics import direction, geometric_mean, marks, problem_ranks, wide
from mmo_compendium.leagues.first_league import LEAGUE
from mmo_compendium.papers import PAPERS
from mmo_compendium.report.exhibits import tally
from mmo_compendium.report.tables import Table, plain_table
from mmo_compendium.runs.result_files import Results
from mmo_core.algorithms import CATALOGUE, OURS, STANDARD_FORMS, label
from mmo_core.problems import Problem

# The kinds of problem.
GLOBAL_ONLY = "global sets only"
WITH_LOCAL_SETS = "local sets"
IMBALANCED = "imbalanced"
KINDS = (GLOBAL_ONLY, WITH_LOCAL_SETS, IMBALANCED)

# The user's need that each kind of problem stands for.
NEEDS = {
    GLOBAL_ONLY: "only global sets matter",
    WITH_LOCAL_SETS: "you want local sets too",
    IMBALANCED: "some sets are hard to find",
}

USUAL_BASELINES = tuple(STANDARD_FORMS.values())  # Omni-optimizer and DN-NSGA-II

# The headings of the columns of `League.standings`.
HEADINGS = {
    "igdx": "IGDX rank",
    "gdx": "GDX rank",
    "igdf": "IGDF rank",
    "reached": "share of sets reached",
    "seconds": "seconds a run",
}


def _kind_of(problem: Problem) -> str:
    if problem.suite == "idmp":
        return IMBALANCED
    if problem.reference().local.any():
        return WITH_LOCAL_SETS
    return GLOBAL_ONLY


@cache
def _problem_facts() -> pd.DataFrame:
    """The kind of each problem of the league, and its number of Pareto sets."""
    facts = {}
    for problem in LEAGUE.main.resolved_problems():
        facts[problem.name] = (_kind_of(problem), problem.reference().n_sets)
    return pd.DataFrame.from_dict(facts, orient="index", columns=["kind", "n_sets"])


def marked_label(algorithm: str) -> str:
    """The algorithm's label, followed by "(calibrated)" if it is."""
    if algorithm in CATALOGUE and CATALOGUE[algorithm].status == "calibrated":
        return f"{label(algorithm)} (calibrated)"
    return label(algorithm)


def _ran_the_usual_baselines(paper: Paper) -> bool:
    algorithms = {entrant.key for entrant in paper.main.entrants}
    return algorithms.issuperset(USUAL_BASELINES)


def _first_and_tied(costs: pd.DataFrame) -> tuple[str, str]:
    """As text: the algorithm with the best mean rank, and those that are tied with it."""
    leaders = [f"{label(algorithm)} {rank:.1f}" for algorithm, rank in tied_for_first(costs).items()]
    first, *tied = leaders
    if not tied:
        return first, "none"
    return first, f"{len(tied)}: {', '.join(tied)}"


class League:
    """The runs of the first league, and the rankings and tables that follow from them.

    Where a method takes a `kind`, it is one of `KINDS`, or None for all problems.

    Parameters
    ----------
    results : Results
        The league's results, as `result_files.load("league")` gives them.
    ours : bool, default False
        Whether our own method takes part. By default it does not, so that it moves no published algorithm's rank.

    Attributes
    ----------
    results : Results
        As given.
    rows : DataFrame
        A row per run, with its problem's `kind` and `n_sets`, and the `share_reached` of those sets.
    times : DataFrame
        The processor time of each algorithm on each problem.
    kinds : list of str
        The kinds of problem that the runs cover.
    """

    def __init__(self, results: Results, ours: bool = False) -> None:
        rows = results["main"].join(_problem_facts(), on="problem")
        if not ours:
            rows = rows[~rows.algorithm.isin(OURS)]
        self.results = results
        self.rows = rows.assign(share_reached=rows.sets_reached / rows.n_sets)
        self.times = results["times"]
        self.kinds = [kind for kind in KINDS if kind in set(rows.kind)]

    def of_kind(self, kind: str | None) -> pd.DataFrame:
        """The rows of the runs on problems of one kind."""
        if kind is None:
            return self.rows
        return self.rows[self.rows.kind == kind]

    def costs(self, indicator: str, kind: str | None = None) -> pd.DataFrame:
        """The mean values, signed so that lower is better, with a row per problem and a column per algorithm."""
        return direction(indicator) * wide(self.of_kind(kind), indicator)

    def ranks(self, indicator: str, kind: str | None = None) -> pd.Series:
        """Each algorithm's Friedman rank, best first: its rank by mean value, averaged over the problems."""
        means = wide(self.of_kind(kind), indicator)
        mean_ranks = problem_ranks(means, indicator).mean()
        return mean_ranks.sort_values(kind="stable")

    def comparisons(self, kind: str | None) -> tuple[float, pd.DataFrame]:
        """The p-value of Friedman's test on IGDX, and Holm-corrected ones of Conover's test for every pair."""
        return pairwise_tests(self.costs("igdx", kind))

    @property
    def floor(self) -> pd.Series:
        """The IGDX of a near-perfect answer to each problem: the best of a few runs of k-means on its reference set."""
        return self.results["floor"].groupby("problem", sort=False).igdx.min()

    def over_the_floor(self) -> pd.DataFrame:
        """Mean IGDX divided by the floor, with a row per problem and a column per algorithm.

        The algorithm with the lowest geometric mean comes first.
        """
        ratios = wide(self.rows, "igdx").div(self.floor, axis=0)
        best_first = geometric_mean(ratios).sort_values(kind="stable").index
        return ratios[best_first]

    @property
    def _has_gdx(self) -> bool:
        """Older result files lack this column."""
        return "gdx" in self.rows

    def _seconds_a_run(self) -> pd.Series:
        """Each algorithm's median time on a problem, averaged over the problems."""
        times = self.times[self.times.experiment == "main"]
        takes_part = times.problem.isin(self.rows.problem) & times.algorithm.isin(self.rows.algorithm)
        return times[takes_part].groupby("algorithm").median_seconds.mean()

    def standings(self) -> pd.DataFrame:
        """A row per algorithm, best in IGDX first. The columns are those of `HEADINGS`, and the IGDX rank by kind."""
        columns = {"igdx": self.ranks("igdx")}
        for kind in self.kinds:
            columns[kind] = self.ranks("igdx", kind)
        if self._has_gdx:
            columns["gdx"] = self.ranks("gdx")
        columns["igdf"] = self.ranks("igdf")
        columns["reached"] = wide(self.rows, "share_reached").mean()
        columns["seconds"] = self._seconds_a_run()
        return pd.DataFrame(columns).sort_values("igdx", kind="stable")

    def table(self) -> Table:
        """The standings as a table, with the best of each column in bold."""
        standings = self.standings()
        signs = np.where(standings.columns == "reached", -1, 1)  # only there is higher better
        headings = HEADINGS | {kind: f"– {kind}" for kind in KINDS}
        frame = standings.rename(index=marked_label, columns=headings).rename_axis("algorithm")
        costs = frame * signs
        caption = (
            f"The league: mean rank of {len(frame)} over {self.rows.problem.nunique()} problems, and by kind of "
            f"problem; lower is better. Population 100 D, 5000 D evaluations, {self.rows.seed.nunique()} runs, "
            "global and local reference sets."
        )
        return plain_table(frame, caption, bold=costs == costs.min())

    def pairwise_wins(self) -> Table:
        """For the leaders in IGDX, the number of problems on which each has a better mean than each other."""
        igdx = self.costs("igdx")
        leaders = tied_for_first(igdx).index
        wins = pd.DataFrame({loser: igdx[leaders].lt(igdx[loser], axis=0).sum() for loser in leaders})
        wins = wins.rename(index=label, columns=label).rename_axis("wins against")
        table = plain_table(wins, f"On how many of the {len(igdx)} problems the row has a better IGDX than the column.")
        return replace(table, text=table.text.mask(np.eye(len(leaders), dtype=bool), "–"))

    def _lead_of(self, algorithm: str, igdx: pd.DataFrame) -> dict[str, object]:
        """One line of `leads`. `igdx` has the mean IGDX on the problems of the algorithm's paper."""
        baselines_by_operators = {"competition": list(USUAL_BASELINES), "standard": list(STANDARD_FORMS)}
        contenders = [algorithm, *USUAL_BASELINES, *STANDARD_FORMS]
        rows = self.rows[self.rows.problem.isin(igdx.index) & self.rows.algorithm.isin(contenders)]
        baseline_marks = marks(rows, "igdx", against=algorithm)

        line: dict[str, object] = {"problems": len(igdx)}
        for operators, baselines in baselines_by_operators.items():
            better_baseline = igdx[baselines].min(axis=1)
            lead = better_baseline / igdx[algorithm]
            line[f"lead\n{operators}"] = float(lead.median())
            line[f"+ / − / ≈\n{operators}"] = tally(baseline_marks[baselines].stack())
        return line

    def leads(self) -> Table:
        """Each paper's algorithm against the two usual baselines on the paper's problems, if the paper ran both."""
        igdx = wide(self.rows, "igdx")
        lines = {}
        for paper in PAPERS.values():
            # The league has most problems that end in "_l" under the name without it.
            problems = [name.removesuffix("_l") for name in paper.main.problem_names]
            on_its_problems = igdx[igdx.index.isin(problems)]
            if not on_its_problems.empty and _ran_the_usual_baselines(paper):
                lines[marked_label(paper.proposes)] = self._lead_of(paper.proposes, on_its_problems)

        frame = pd.DataFrame.from_dict(lines, orient="index").rename_axis("paper's algorithm")
        caption = (
            "Lead: the IGDX of the better of Omni-optimizer and DN-NSGA-II over that of the paper's algorithm, as a "
            "median over the paper's problems; 1 is no lead. Marks: tests where either is better / worse / level."
        )
        return plain_table(frame, caption)

    def _criteria(self) -> dict[str, tuple[str, pd.DataFrame]]:
        """For each need that a user may have: what we judge it by, and the costs by that criterion."""
        igdx = self.costs("igdx")
        igdf = self.costs("igdf")
        sum_of_ranks = igdx.rank(axis=1) + igdf.rank(axis=1)
        seconds = self.standings().seconds
        faster_half = seconds.index[seconds <= seconds.median()]

        criteria = {"you know nothing about the problem": ("IGDX", igdx)}
        for kind in self.kinds:
            criteria[NEEDS[kind]] = (f"IGDX, {kind}", self.costs("igdx", kind))
        if self._has_gdx:
            criteria["you want no strays"] = ("GDX", self.costs("gdx"))
        criteria["the front matters most"] = ("IGDF", igdf)
        criteria["both spaces matter"] = ("the sum of the two ranks", sum_of_ranks)
        criteria["you must not miss a set"] = ("share of sets reached", self.costs("share_reached"))
        criteria["the optimizer's own time matters"] = ("IGDX, in the faster half", igdx[faster_half])
        return criteria

    def advice(self) -> Table:
        """For each need that a user may have, the best algorithm and those that are tied with it."""
        lines = {}
        for need, (criterion, costs) in self._criteria().items():
            first, tied = _first_and_tied(costs)
            lines[need] = (first, tied, criterion)
        frame = pd.DataFrame.from_dict(lines, orient="index", columns=["best mean rank", "tied with it", "judged by"])
        table = plain_table(frame.rename_axis("when"), "Use this when… The test is Conover's, Holm-corrected, at 5%.")
        return replace(table, text=table.text.rename(columns={"tied with it": "not separated from it by the test"}))
