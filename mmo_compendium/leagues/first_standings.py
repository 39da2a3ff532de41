"""What the league's runs say: ranks by kind of problem, and which algorithm to use."""

from functools import cache

import numpy as np
import pandas as pd

from mmo_compendium.analysis.ranking import pairwise_tests, tied_for_first
from mmo_compendium.analysis.statistics import direction, geometric_mean, marks, problem_ranks, wide
from mmo_compendium.leagues.first_league import LEAGUE
from mmo_compendium.papers import PAPERS
from mmo_compendium.report.exhibits import tally
from mmo_compendium.report.tables import Table, plain_table
from mmo_compendium.runs.result_files import Results
from mmo_core.algorithms import CATALOGUE, OURS, STANDARD_FORMS, label

KINDS = ("global sets only", "local sets", "imbalanced")
NEEDS = dict(zip(KINDS, ["only global sets matter", "you want local sets too", "some sets are hard to find"]))
OLDEST = tuple(STANDARD_FORMS.values())
HEADINGS = {
    "igdx": "IGDX rank",
    "gdx": "GDX rank",
    "igdf": "IGDF rank",
    "reached": "share of sets reached",
    "seconds": "seconds a run",
}


@cache
def _problem_facts() -> pd.DataFrame:
    facts = {}
    for problem in LEAGUE.main.resolved_problems():
        known = problem.reference()
        facts[problem.name] = KINDS[2 if problem.suite == "idmp" else int(known.local.any())], known.n_sets
    return pd.DataFrame.from_dict(facts, orient="index", columns=["kind", "n_sets"])


def marked_label(algorithm: str) -> str:
    calibrated = algorithm in CATALOGUE and CATALOGUE[algorithm].status == "calibrated"
    return label(algorithm) + " (calibrated)" * calibrated


class League:
    """The rows of the league, and the median processor time of each of its cells.

    Our own method takes part only on request, so that it moves no published algorithm's rank.
    """

    def __init__(self, results: Results, ours: bool = False) -> None:
        rows = results["main"].join(_problem_facts(), on="problem")
        self.results, rows = results, rows[ours | ~rows.algorithm.isin(OURS)]
        self.rows, self.times = rows.assign(share_reached=rows.sets_reached / rows.n_sets), results["times"]
        self.kinds = [kind for kind in KINDS if kind in set(rows.kind)]

    def of_kind(self, kind: str | None) -> pd.DataFrame:
        return self.rows if kind is None else self.rows[self.rows.kind == kind]

    def ranks(self, indicator: str, kind: str | None = None) -> pd.Series:
        """The Friedman rank: the mean over the problems of an algorithm's rank by its mean value."""
        return problem_ranks(wide(self.of_kind(kind), indicator), indicator).mean().sort_values(kind="stable")

    def comparisons(self, kind: str | None) -> tuple[float, pd.DataFrame]:
        """The p-value of Friedman's test on IGDX, and Holm-corrected ones of Conover's test for every pair."""
        return pairwise_tests(self.costs("igdx", kind))

    def costs(self, indicator: str, kind: str | None = None) -> pd.DataFrame:
        return direction(indicator) * wide(self.of_kind(kind), indicator)

    @property
    def floor(self) -> pd.Series:
        """The IGDX of a near-perfect answer to each problem: the best of a few runs of k-means on its reference set."""
        return self.results["floor"].groupby("problem", sort=False).igdx.min()

    def over_the_floor(self) -> pd.DataFrame:
        """Mean IGDX over the floor, with a row per problem; the columns ascend by their geometric mean."""
        ratios = wide(self.rows, "igdx").div(self.floor, axis=0)
        return ratios[geometric_mean(ratios).sort_values(kind="stable").index]

    def standings(self) -> pd.DataFrame:
        times = self.times[self.times.problem.isin(self.rows.problem) & self.times.algorithm.isin(self.rows.algorithm)]
        seconds = times.groupby("algorithm").median_seconds.mean()
        columns = {"igdx": self.ranks("igdx"), **{kind: self.ranks("igdx", kind) for kind in self.kinds}}
        columns |= {"gdx": self.ranks("gdx")} if "gdx" in self.rows else {}  # older result files lack it
        columns |= {"igdf": self.ranks("igdf"), "reached": wide(self.rows, "share_reached").mean()}
        return pd.DataFrame(columns | {"seconds": seconds}).sort_values("igdx", kind="stable")

    def table(self) -> Table:
        frame = self.standings().rename(index=marked_label).rename_axis("algorithm")
        signs = np.where(frame.columns == "reached", -1, 1)
        frame = frame.rename(columns=lambda column: HEADINGS.get(column, f"– {column}"))
        costs = frame * signs
        caption = (
            f"The league: mean rank of {len(frame)} over {self.rows.problem.nunique()} problems, and by kind of "
            f"problem; lower is better. Population 100 D, 5000 D evaluations, {self.rows.seed.nunique()} runs, "
            "global and local reference sets."
        )
        return plain_table(frame, caption, costs == costs.min())

    def leads(self) -> Table:
        """Each paper's algorithm against the two usual baselines, if the paper ran them, on its own problems."""
        igdx, lines = wide(self.rows, "igdx"), {}
        for paper in PAPERS.values():
            own = igdx[igdx.index.isin([name.removesuffix("_l") for name in paper.main.problem_names])]
            if own.empty or not set(OLDEST) <= {entrant.key for entrant in paper.main.entrants}:
                continue
            contenders = [paper.proposes, *OLDEST, *(f"{name}_standard" for name in OLDEST)]
            rows = self.rows[self.rows.problem.isin(own.index) & self.rows.algorithm.isin(contenders)]
            marked, line = marks(rows, "igdx", paper.proposes), dict[str, object](problems=len(own))
            for operators, suffix in [("competition", ""), ("standard", "_standard")]:
                rivals = [name + suffix for name in OLDEST]
                line[f"lead\n{operators}"] = float((own[rivals].min(axis=1) / own[paper.proposes]).median())
                line[f"+ / − / ≈\n{operators}"] = tally(marked[rivals].stack())
            lines[marked_label(paper.proposes)] = line
        caption = (
            "Lead: the IGDX of the better of Omni-optimizer and DN-NSGA-II over that of the paper's algorithm, as a "
            "median over the paper's problems; 1 is no lead. Marks: tests where either is better / worse / level."
        )
        return plain_table(pd.DataFrame.from_dict(lines, orient="index").rename_axis("paper's algorithm"), caption)

    def advice(self) -> Table:
        igdx, seconds = self.costs("igdx"), self.standings().seconds
        needs = {
            "you know nothing about the problem": ("IGDX", igdx),
            **{NEEDS[kind]: (f"IGDX, {kind}", self.costs("igdx", kind)) for kind in self.kinds},
            **({"you want no strays": ("GDX", self.costs("gdx"))} if "gdx" in self.rows else {}),
            "the front matters most": ("IGDF", self.costs("igdf")),
            "both spaces matter": ("the sum of the two ranks", igdx.rank(axis=1) + self.costs("igdf").rank(axis=1)),
            "you must not miss a set": ("share of sets reached", self.costs("share_reached")),
            "the optimizer's own time matters": (
                "IGDX, in the faster half",
                igdx[seconds.index[seconds <= seconds.median()]],
            ),
        }
        lines = {}
        for need, (basis, costs) in needs.items():
            first, *tied = (f"{label(name)} {rank:.1f}" for name, rank in tied_for_first(costs).items())
            lines[need] = first, f"{len(tied)}: {', '.join(tied)}" if tied else "none", basis
        advice = pd.DataFrame.from_dict(lines, orient="index", columns=["best mean rank", "tied with it", "judged by"])
        return plain_table(advice.rename_axis("when"), "Use this when… Tied: Conover's test, Holm-corrected, at 5%.")
