"""What the second league's runs say, and the advice that both leagues support."""

from collections.abc import Iterable

import pandas as pd

from mmo_compendium.analysis.ranking import tied_for_first
from mmo_compendium.analysis.statistics import direction, is_best, wide
from mmo_compendium.leagues.first_standings import HEADINGS, League
from mmo_compendium.leagues.outside_findings import Outside
from mmo_compendium.leagues.outside_trials import SMALL_BUDGET, USUAL_BUDGET
from mmo_compendium.leagues.second_league import APPLIED
from mmo_compendium.report.tables import Prose, Table, in_a_list, plain_table
from mmo_compendium.runs.result_files import Results
from mmo_core.algorithms import OURS, label
from mmo_core.indicators import NAMES

FAR_BEHIND = 10  # the advice warns of a method whose IGDF is more than this many times the best
MANY_VARIABLES = 8  # the advice says "eight or more"


class SecondLeague:
    """The runs of the second league, and the rankings and tables that follow from them.

    Where a method takes a `suite`, it is one of `suites`; None, where allowed, stands for all problems.

    Parameters
    ----------
    results : Results
        The league's results, as `result_files.load("applied")` gives them.
    ours : bool, default False
        Whether our own method takes part. By default it does not, so that it moves no published algorithm's rank.

    Attributes
    ----------
    results : Results
        As given.
    problems : dict of str to Problem
        Every problem of the protocol, by name.
    rows : DataFrame
        A row per run, with the `share_reached` of its problem's Pareto sets.
    suites : list of str
        The suites that the runs cover.
    """

    def __init__(self, results: Results, ours: bool = False) -> None:
        self.results = results
        self.problems = {problem.name: problem for problem in APPLIED.main.resolved_problems()}

        rows = results["main"]
        if not ours:
            rows = rows[~rows.algorithm.isin(OURS)]
        n_sets = {name: problem.reference().n_sets for name, problem in self.problems.items()}
        self.rows = rows.assign(share_reached=rows.sets_reached / rows.problem.map(n_sets))
        self.suites = list(rows.suite.unique())

    def medians(self, indicator: str, suite: str | None = None) -> pd.DataFrame:
        """The median over the runs, with a row per problem and a column per algorithm."""
        rows = self.rows
        if suite is not None:
            rows = rows[rows.suite == suite]
        return wide(rows, indicator, "median")

    def costs(self, indicator: str, suite: str | None = None) -> pd.DataFrame:
        """The rank by median value, with a row per problem and a column per algorithm. 1 is best.

        IGDX and GDX leave out a problem on which distance in decision space cannot tell a solution's set.
        """
        signed_medians = direction(indicator) * self.medians(indicator, suite)
        if indicator in ("igdx", "gdx"):
            distance_tells = [self.problems[name].set_of is None for name in signed_medians.index]
            signed_medians = signed_medians[distance_tells]
        return signed_medians.rank(axis=1)

    def first(self, indicator: str) -> list[str]:
        """The entrant with the best mean rank, then those that Conover's test cannot tell from it."""
        return list(tied_for_first(self.costs(indicator)).index)

    def standings(self) -> pd.DataFrame:
        """A row per algorithm, best in IGDX first: three mean ranks, and its shares of sets and of feasible runs."""
        columns = {
            "igdx": self.costs("igdx").mean(),
            "gdx": self.costs("gdx").mean(),
            "igdf": self.costs("igdf").mean(),
            "reached": wide(self.rows, "share_reached").mean(),
            "feasible": self.rows.groupby("algorithm").feasible.mean(),
        }
        return pd.DataFrame(columns).sort_values("igdx", kind="stable")

    def table(self) -> Table:
        """The standings as a table, with the best of each column in bold."""
        standings = self.standings()
        signs = [-1 if column in ("reached", "feasible") else 1 for column in standings]  # a higher share is better
        headings = HEADINGS | {"feasible": "share of runs feasible"}
        frame = standings.rename(index=label, columns=headings)
        costs = frame * signs
        caption = (
            f"The second league: mean rank of {len(frame)} by the median of {self.rows.seed.nunique()} runs, over "
            f"{self.rows.problem.nunique()} problems (Path counts in IGDF and sets only); lower is better."
        )
        return plain_table(frame, caption, bold=costs == costs.min())

    def by_suite(self, indicator: str) -> Table:
        """Each algorithm's mean rank on each suite, in the order of the standings."""
        mean_ranks = {suite: self.costs(indicator, suite).mean() for suite in self.suites}
        frame = pd.DataFrame(mean_ranks).loc[self.standings().index]
        frame = frame.rename(index=label)
        return plain_table(frame, f"Mean {NAMES[indicator]} rank on each suite.", bold=frame == frame.min())

    def by_problem(self, indicator: str, suite: str) -> Table:
        """Each algorithm's median on each problem of a suite. The table is empty if the runs do not cover it."""
        medians = pd.DataFrame()
        if suite in self.suites:
            medians = self.medians(indicator, suite).rename(columns=label)
        caption = f"Median {NAMES[indicator]} on the suite '{suite}', the best in bold."
        return plain_table(medians.T, caption, bold=is_best(medians, indicator).T)

    def problem_table(self) -> Table:
        """The size, the Pareto sets and the origin of each problem that the runs cover."""
        lines = {}
        for name in self.rows.problem.unique():
            problem = self.problems[name]
            reference = problem.reference()
            constraint_values = problem.constraints(reference.X[:1])
            lines[name] = {
                "variables": problem.n_var,
                "objectives": problem.n_obj,
                "constraints": constraint_values.shape[1],
                "global sets": reference.n_sets - reference.n_local_sets,
                "local sets": reference.n_local_sets,
                "origin": problem.origin,
            }
        return plain_table(pd.DataFrame.from_dict(lines, orient="index"), "The problems of the second league.")

    def advice(self, league: League) -> Prose:
        """The advice that this league, the first, `league`, and the outside problems support."""
        first_with_sieve = League(league.results, ours=True)
        second_with_sieve = SecondLeague(self.results, ours=True)

        leaders_of_first = tied_for_first(league.costs("igdx")).index
        leaders_of_second = self.first("igdx")
        leaders_of_both = [algorithm for algorithm in leaders_of_first if algorithm in leaders_of_second]

        points = [
            _start_with_sieve(first_with_sieve, second_with_sieve),
            _beside_nsga2(Outside()),
            _on_applied_problems(second_with_sieve),
            _among_published_methods(self, leaders_of_both),
            _if_strays_are_costly(league, self, leaders_of_second),
            _with_one_pareto_set(self, leaders_of_both),
            _in_many_variables(second_with_sieve),
        ]
        return Prose("\n".join(f"- {point}" for point in points))


# The points of `SecondLeague.advice`, in order. The test does not separate `leaders` from the first in IGDX.


def _start_with_sieve(first: League, second: SecondLeague) -> str:
    places = [league.costs("igdx").rank(axis=1).mean().rank()["sieve"] for league in (first, second)]
    standing = "It is first in both of our leagues" if set(places) == {1} else f"Its places: {_list_of_numbers(places)}"
    return (
        f"**Start with the default, {label('sieve')}.** {standing}, by how near it gets to all the true sets. "
        "We tuned it on a third of their problems, and did not tune its rivals. "
        "Much of its lead is [its archive and last step](09_sieve.ipynb)."
    )


def _beside_nsga2(outside: Outside) -> str:
    scores = outside.medians("held out", USUAL_BUDGET)
    means = scores.mean()
    return (
        f"**If you want only the best trade-offs, Sieve and NSGA-II are level.** On {len(scores)} problems from pymoo "
        f"that were held out from its design, Sieve gets {means['sieve']:.2f} of a long run's hypervolume, and "
        f"NSGA-II {means['nsga2']:.2f}. NSGA-II is clearly ahead on "
        f"{len(outside.clearly_behind('held out', USUAL_BUDGET))} of them with {USUAL_BUDGET:,} evaluations, and on "
        f"{len(outside.clearly_behind('held out', SMALL_BUDGET))} with {SMALL_BUDGET}. "
        "If Sieve finds nothing feasible, try NSGA-II."
    )


def _on_applied_problems(second: SecondLeague) -> str:
    places = second.costs("igdx", "real")
    n_problems, n_entrants = places.shape
    n_won = (places["sieve"] == 1).sum()
    winners = places.idxmin(axis=1)[places["sieve"] > 1]
    return (
        f"**On an applied problem, try several published methods as well.** Sieve has the best IGDX on only {n_won} of "
        f"our {n_problems}. Its worst place there is {places['sieve'].max():.0f} of {n_entrants}. "
        f"The others are won by {_list_of_labels(winners.unique())}."
    )


def _among_published_methods(second: SecondLeague, leaders: list[str]) -> str:
    leaders_in_igdf = second.first("igdf")
    recommended = [algorithm for algorithm in leaders if algorithm in leaders_in_igdf]
    return (
        f"**Of the published methods, take one of {_list_of_labels(recommended)}.** "
        "Our test cannot tell these from the best published method in either league, though none is first in IGDX."
    )


def _if_strays_are_costly(first: League, second: SecondLeague, leaders: list[str]) -> str:
    # The leagues differ in size, so a place counts as a share of the entrants.
    in_first, in_second = (league.costs("gdx").rank(axis=1).mean().rank() for league in (first, second))
    recommended = (in_first / len(in_first) + in_second / len(in_second))[leaders].idxmin()
    return (
        f"**If strays are costly, the published method to try is {label(recommended)}.** Of those that lead the "
        f"second league, it is the most precise over both leagues (place {in_first[recommended]:.0f} of "
        f"{len(in_first)} in GDX, and {in_second[recommended]:.0f} of {len(in_second)}). "
        f"Avoid {label(in_first.idxmax())}, which is the least precise in the first league."
    )


def _with_one_pareto_set(second: SecondLeague, leaders: list[str]) -> str:
    recommended = second.costs("igdf", "ordinary").mean().idxmin()
    igdf = second.medians("igdf", "ordinary")
    times_the_best = igdf.div(igdf.min(axis=1), axis=0).median()
    far_behind = []
    for algorithm in leaders:
        if times_the_best[algorithm] > FAR_BEHIND:
            far_behind.append(f"{label(algorithm)} {times_the_best[algorithm]:.0f} times")
    return (
        f"**For one Pareto set, the published method to take is {label(recommended)}.** "
        "It has their best IGDF on the ordinary problems. "
        f"Others can be far behind there: {in_a_list(far_behind)} (median over four)."
    )


def _in_many_variables(second: SecondLeague) -> str:
    large_polygons = []
    for name, problem in second.problems.items():
        if problem.suite == "polygon" and problem.n_var >= MANY_VARIABLES:
            large_polygons.append(name)
    sets_reached = second.medians("sets_reached").loc[large_polygons]
    best_published = sets_reached.drop(columns=OURS).max(axis=None)
    return (
        "**Expect to miss sets in many variables.** On the polygon problems with eight or more, no published "
        f"method's median run reaches more than {best_published:.0f} of the four sets. "
        f"Sieve's reaches at least {sets_reached['sieve'].min():.0f}."
    )


def _list_of_labels(algorithms: Iterable[str]) -> str:
    return in_a_list(label(algorithm) for algorithm in algorithms) or "none"


def _list_of_numbers(values: Iterable[float]) -> str:
    return in_a_list(f"{value:.0f}" for value in values)
