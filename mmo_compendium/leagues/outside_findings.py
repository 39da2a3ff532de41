"""What the runs on pymoo's problems say of Sieve beside NSGA-II."""

import pandas as pd
from scipy.stats import wilcoxon

from mmo_compendium.leagues.outside_trials import (
    ABLATED,
    DEVELOPED_ON,
    HELD_OUT,
    SEEDS,
    SEEDS_WITH_THE_MODEL,
    SMALL_BUDGET,
    STEM,
    USUAL_BUDGET,
)
from mmo_compendium.report.tables import Table, plain_table
from mmo_compendium.runs import result_files

GROUPS = {"developed on": DEVELOPED_ON, "held out": HELD_OUT}

# A lead of more than this is a clear one. Short runs vary more from seed to seed.
CLEAR_LEAD = {USUAL_BUDGET: 0.03, SMALL_BUDGET: 0.1}


class Outside:
    """The tables of the comparison on outside problems. A run's score is its share of a long run's hypervolume.

    Parameters
    ----------
    rows : DataFrame, optional
        A row per run, as `outside_trials.compute` gives them. By default, the stored ones.
    """

    def __init__(self, rows: pd.DataFrame | None = None) -> None:
        self.rows = result_files.load(STEM)["main"] if rows is None else rows
        self._whole = self.rows[self.rows.without == "nothing"]

    def medians(self, group: str, budget: int, column: str = "volume") -> pd.DataFrame:
        """The median over the seeds, with a row per problem of the `group` and a column per algorithm."""
        rows = self._whole[self._whole.problem.isin(GROUPS[group]) & (self._whole.max_evals == budget)]
        return rows.pivot_table(column, "problem", "algorithm", aggfunc="median", sort=False)

    def leads(self, group: str, budget: int) -> pd.Series:
        """For each problem, Sieve's median score less NSGA-II's."""
        medians = self.medians(group, budget)
        return medians["sieve"] - medians["nsga2"]

    def clearly_behind(self, group: str, budget: int) -> list[str]:
        """The problems on which NSGA-II has a clear lead."""
        leads = self.leads(group, budget)
        return list(leads.index[leads < -CLEAR_LEAD[budget]])

    def summary(self) -> Table:
        """For each group and two budgets: the mean scores, each side's clear wins, and a test of the difference."""
        lines = {}
        for budget, clear_lead in CLEAR_LEAD.items():
            for group in GROUPS:
                means = self.medians(group, budget).mean()
                leads = self.leads(group, budget)
                lines[f"{group}, {budget:,} evaluations"] = {
                    "problems": len(leads),
                    "Sieve": means["sieve"],
                    "NSGA-II": means["nsga2"],
                    "Sieve clearly\nahead on": int((leads > clear_lead).sum()),
                    "clearly\nbehind on": len(self.clearly_behind(group, budget)),
                    "p": wilcoxon(leads).pvalue,
                }
        caption = (
            f"Share of a long run's hypervolume: the median of {len(SEEDS)} runs, or of {len(SEEDS_WITH_THE_MODEL)} on "
            f"the small budget, averaged over the problems. A clear lead is over {CLEAR_LEAD[USUAL_BUDGET]}, or over "
            f"{CLEAR_LEAD[SMALL_BUDGET]} on the small budget. p is from Wilcoxon's signed-rank test over the problems."
        )
        return plain_table(pd.DataFrame.from_dict(lines, orient="index"), caption)

    def by_problem(self, group: str) -> Table:
        """Each problem's median scores on two budgets, and how much of each answer lags behind on the larger one."""
        columns = {}
        for budget in CLEAR_LEAD:
            medians = self.medians(group, budget)
            columns[f"Sieve\n{budget:,}"] = medians["sieve"]
            columns[f"NSGA-II\n{budget:,}"] = medians["nsga2"]
        lagging = self.medians(group, USUAL_BUDGET, "lagging")
        columns["share of Sieve's\npoints that lag"] = lagging["sieve"]
        columns["share of\nNSGA-II's"] = lagging["nsga2"]
        caption = (
            f"The problems {group}: median share of a long run's hypervolume, by the number of evaluations. "
            f"A point lags if it is over 2% behind that run's front after {USUAL_BUDGET:,} evaluations."
        )
        return plain_table(pd.DataFrame(columns).round(3), caption)

    def curve(self, group: str) -> pd.DataFrame:
        """The mean over the problems of the median score, with a row per budget and a column per algorithm."""
        budgets = self._whole.max_evals.unique()
        means = {f"{budget:,}": self.medians(group, budget).mean() for budget in budgets}
        return pd.DataFrame(means).T

    def ablation(self) -> Table:
        """What Sieve loses without each of the parts that were made for such problems."""
        lacking_a_part = self.rows[self.rows.without != "nothing"]
        same_runs = lacking_a_part[["problem", "algorithm", "max_evals", "seed"]].drop_duplicates()
        rows = self.rows.merge(same_runs)
        medians = rows.groupby(["max_evals", "without", "problem"])[["volume", "lagging"]].median()
        means = medians.groupby(["max_evals", "without"]).mean()
        columns = {f"score with\n{budget:,}": means.volume[budget] for budget in CLEAR_LEAD}
        columns[f"share that lags\nwith {USUAL_BUDGET:,}"] = means.lagging[USUAL_BUDGET]
        caption = (
            "Sieve without each part, on the outside problems that it was developed on: "
            f"the median of up to {rows.seed.nunique()} runs, averaged over the problems."
        )
        return plain_table(pd.DataFrame(columns).loc[["nothing", "model", *ABLATED]], caption)
