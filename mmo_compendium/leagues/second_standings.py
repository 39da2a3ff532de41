"""What the second league's runs say."""

from collections.abc import Iterable

import pandas as pd

from mmo_compendium.analysis.ranking import tied_for_first
from mmo_compendium.analysis.statistics import direction, is_best, wide
from mmo_compendium.leagues.first_standings import League
from mmo_compendium.leagues.second_league import APPLIED
from mmo_compendium.report.tables import Prose, Table, in_a_list, plain_table
from mmo_compendium.runs.result_files import Results
from mmo_core.algorithms import OURS, label
from mmo_core.indicators import NAMES


class SecondLeague:
    """As in the first league, our own method takes part only on request."""

    def __init__(self, results: Results, ours: bool = False) -> None:
        self.problems = {problem.name: problem for problem in APPLIED.main.resolved_problems()}
        self.results, rows = results, results["main"][ours | ~results["main"].algorithm.isin(OURS)]
        n_sets = rows.problem.map({name: problem.reference().n_sets for name, problem in self.problems.items()})
        self.rows = rows.assign(share_reached=rows.sets_reached / n_sets)
        self.suites = list(rows.suite.unique())

    def medians(self, indicator: str, suite: str | None = None) -> pd.DataFrame:
        return wide(self.rows if suite is None else self.rows[self.rows.suite == suite], indicator, "median")

    def costs(self, indicator: str, suite: str | None = None) -> pd.DataFrame:
        """Ranks within each problem. Distances in decision space leave out a problem on which they mean little."""
        table = direction(indicator) * self.medians(indicator, suite)
        told_by_distance = [
            indicator not in ("igdx", "gdx") or self.problems[name].set_of is None for name in table.index
        ]
        return table[told_by_distance].rank(axis=1)

    def standings(self) -> pd.DataFrame:
        columns = {name: self.costs(name).mean() for name in ("igdx", "gdx", "igdf")}
        columns |= {
            "reached": wide(self.rows, "share_reached").mean(),
            "feasible": self.rows.groupby("algorithm").feasible.mean(),
        }
        return pd.DataFrame(columns).sort_values("igdx", kind="stable")

    def table(self) -> Table:
        frame = self.standings()
        costs = frame * [1, 1, 1, -1, -1]
        frame.columns = costs.columns = pd.Index(
            ["IGDX rank", "GDX rank", "IGDF rank", "share of sets reached", "share of runs feasible"]
        )
        caption = (
            f"The second league: mean rank of {len(frame)} by the median of {self.rows.seed.nunique()} runs, over "
            f"{self.rows.problem.nunique()} problems (Path counts in IGDF and sets only); lower is better."
        )
        return plain_table(frame.rename(index=label), caption, (costs == costs.min()).rename(index=label))

    def by_suite(self, indicator: str) -> Table:
        frame = pd.DataFrame({suite: self.costs(indicator, suite).mean() for suite in self.suites})
        frame = frame.loc[self.standings().index].rename(index=label)
        return plain_table(frame, f"Mean {NAMES[indicator]} rank on each suite.", frame == frame.min())

    def by_problem(self, indicator: str, suite: str) -> Table:
        table = self.medians(indicator, suite).rename(columns=label) if suite in self.suites else pd.DataFrame()
        caption = f"Median {NAMES[indicator]} on the suite '{suite}', the best in bold."
        return plain_table(table.T, caption, is_best(table, indicator).T)

    def problem_table(self) -> Table:
        lines = {}
        for name in self.rows.problem.unique():
            problem, known = self.problems[name], self.problems[name].reference()
            sizes = problem.n_var, problem.n_obj, problem.constraints(known.X[:1]).shape[1]
            lines[name] = *sizes, known.n_sets - known.n_local_sets, known.n_local_sets, problem.origin
        columns = ["variables", "objectives", "constraints", "global sets", "local sets", "origin"]
        return plain_table(
            pd.DataFrame.from_dict(lines, "index", columns=columns), "The problems of the second league."
        )

    def first(self, indicator: str) -> list[str]:
        """The entrants that the test cannot tell from the one with the best mean rank, best first."""
        return list(tied_for_first(self.costs(indicator)).index)

    def advice(self, league: League) -> Prose:
        """What both leagues support. The README quotes it."""
        covering, precise, on_front = (self.first(name) for name in ("igdx", "gdx", "igdf"))
        both = [name for name in tied_for_first(league.costs("igdx")).index if name in covering]
        sound, plain = [name for name in both if name in on_front], self.medians("igdf", "ordinary")
        behind = plain.div(plain.min(axis=1), axis=0).median()
        astray = [name for name in both if behind[name] > 10]
        larger = [name for name, each in self.problems.items() if each.suite == "polygon" and each.n_var >= 8]
        first, second = League(league.results, ours=True), SecondLeague(self.results, ours=True)
        ranks = [each.costs("igdx").rank(axis=1).mean() for each in (first, second)]
        leads = (f"{rank.sieve:.1f} of {len(rank)} (the best other: {rank.drop('sieve').min():.1f})" for rank in ranks)
        applied = second.costs("igdx", "real")
        reached = second.medians("sets_reached").loc[larger]
        return Prose(
            f"- **Start with the default, {label('sieve')}.** Its mean IGDX rank in the two leagues is "
            f"{in_a_list(leads)}. It was tuned on a third of their problems, and its rivals were not.\n"
            f"- **On an applied problem, try a published method as well.** On our {len(applied)}, Sieve's place in "
            f"IGDX is {in_a_list(applied.sieve.map('{:.0f}'.format))} of {applied.shape[1]}.\n"
            f"- **Of the published methods, take one of {_names(sound)}, and pass `normalize=True`.** No other is "
            "tied for first among them in IGDX in both leagues, and in IGDF in the second.\n"
            f"- **If strays are costly,** try {_names(name for name in covering if name in precise)}: of the published "
            "methods, they are tied for first in the second league in precision (GDX) as well as in IGDX.\n"
            f"- **If you expect one Pareto set,** use {label(self.costs('igdf', 'ordinary').mean().idxmin())}, "
            "the published method with the best IGDF on the ordinary problems. Others can be far behind "
            f"there: {in_a_list(f'{label(name)} {behind[name]:.0f} times' for name in astray)} (median over four).\n"
            "- **Expect to miss sets in many variables.** On the polygon problems with eight or more, no published "
            f"method's median run reaches more than {reached.drop(columns=OURS).max(axis=None):.0f} of the four, and "
            f"Sieve's reaches {in_a_list(reached.sieve.map('{:.0f}'.format))}."
        )


def _names(algorithms: Iterable[str]) -> str:
    return in_a_list(map(label, algorithms)) or "none"
