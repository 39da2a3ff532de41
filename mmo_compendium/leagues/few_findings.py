"""What the runs with few evaluations say of Sieve beside random search and Optuna."""

import pandas as pd
from scipy.stats import wilcoxon

from mmo_compendium.leagues.few_trials import FRONTS_BUDGET, SEEDS, SETS_BUDGET, STEM
from mmo_compendium.report.tables import Table, plain_table
from mmo_compendium.runs import result_files

NAMES = {"sieve": "Sieve", "optuna": "Optuna's GPSampler", "random": "Random points"}
MEASURES = {
    "found": f"share of the sets found with {SETS_BUDGET} evaluations",
    "sound": "share of the offered designs that are sound",
    "volume": f"share of the hypervolume with {FRONTS_BUDGET} evaluations",
}
RUNS = f"Sieve and random points have {len(SEEDS['sieve'])} runs on each problem, and Optuna {len(SEEDS['optuna'])}"


class Few:
    """The tables of the stored runs of `few_trials`."""

    def __init__(self) -> None:
        self.rows = pd.concat(result_files.load(STEM).values())

    def means(self, measure: str) -> pd.DataFrame:
        """The mean over the seeds, with a row per problem and a column per algorithm."""
        return self.rows.dropna(subset=measure).pivot_table(measure, "problem", "algorithm", sort=False)[list(NAMES)]

    def summary(self) -> Table:
        """Each measure's mean over the problems, and a test of Sieve against Optuna."""
        lines = {}
        for measure, words in MEASURES.items():
            means = self.means(measure)
            test = wilcoxon(means.sieve - means.optuna)
            lines[words] = {"problems": len(means), **means.mean().rename(NAMES), "p": test.pvalue}
        caption = f"Means over the problems. {RUNS}. p is from Wilcoxon's signed-rank test of Sieve against Optuna."
        return plain_table(pd.DataFrame.from_dict(lines, orient="index"), caption)

    def by_problem(self, measure: str) -> Table:
        """One measure on each problem."""
        return plain_table(self.means(measure).rename(columns=NAMES).round(2), f"The {MEASURES[measure]}. {RUNS}.")
