"""The claims of the HREA paper, each with its test. They are numbered in the order of this file.

`PAPER.claim(...)(test)` registers a ready-made test, such as one from `best_on` or `only`.
"""

import numpy as np
import pandas as pd
from scipy import stats

from mmo_compendium.analysis.agreement import DISTANCES, printed_summaries
from mmo_compendium.analysis.claims import Finding, all_of, best_on, every, listed, only
from mmo_compendium.analysis.evidence import Evidence
from mmo_compendium.analysis.statistics import ALPHA, geometric_mean
from mmo_compendium.papers.hrea.protocol import GLOBAL, LOCAL, PAPER
from mmo_core.algorithms import label
from mmo_core.indicators import NAMES

SMALL_EFFECT = 0.1  # HREA counts as insensitive to p if the worst p is at most 10% worse than the best
RANKS_SHOWN = 4  # enough to show who comes next after the claimed leaders
PROBLEMS_OF_TABLE_V = 8  # as its caption says; its ranks are multiples of 1/8 too


def _names(algorithms: pd.Index) -> str:
    return ", then ".join(label(algorithm) for algorithm in algorithms)


PAPER.claim(
    "HREA has the best mean IGDX on 10 of the 20 problems without local fronts.",
    printed="11; 8 after erratum L2",
)(best_on("igdx", claimed=10, problems=GLOBAL))


@PAPER.claim(
    "There, HREA, MMOEA/DC and CPDEA are the best three in IGDX; DN-NSGA-II and Omni-optimizer win nowhere.",
    printed="as claimed",
)
def the_best_three(evidence: Evidence) -> Finding:
    claimed_leaders = ["hrea", "mmoea_dc", "cpdea"]
    contest = evidence.contest("igdx", on=GLOBAL)
    ranks = contest.ranks
    leaders = ranks.index[: len(claimed_leaders)]
    baseline_wins = contest.best[["dn_nsga2", "omni_optimizer"]]

    verdict = all_of(every(leaders.isin(claimed_leaders)), every(~baseline_wins))
    ranking = listed(ranks.head(RANKS_SHOWN), "{:.2f}")
    n_wins = baseline_wins.sum().sum()
    gist = f"{_names(leaders)} in the lead, and {n_wins} wins for the other two"
    return Finding(verdict, f"mean rank: {ranking}; the two win {n_wins}", gist)


@PAPER.claim("There, HREA and CPDEA lead in IGDF.", printed="best on 7 and on 13")
def the_best_two_in_igdf(evidence: Evidence) -> Finding:
    claimed_leaders = ["hrea", "cpdea"]
    ranks = evidence.contest("igdf", on=GLOBAL).ranks
    leaders = ranks.index[: len(claimed_leaders)]
    ranking = listed(ranks.head(RANKS_SHOWN), "{:.2f}")
    return Finding(every(leaders.isin(claimed_leaders)), f"mean rank: {ranking}", f"{_names(leaders)} in the lead")


PAPER.claim(
    "HREA has the best mean IGDX on 13 of the 14 problems with local fronts.",
    printed="12; 10 after erratum L3",
)(best_on("igdx", claimed=13, problems=LOCAL))


@PAPER.claim(
    "There its IGDX is significantly better than that of every rival but MMOEA/DC.",
    printed="84 of 84 tests",
)
def significantly_better(evidence: Evidence) -> Finding:
    wins = evidence.contest("igdx", on=LOCAL).tally("hrea").wins.drop("mmoea_dc")
    n_wins = int(wins.sum())
    n_tests = len(wins) * len(LOCAL)
    verdict = every([True] * n_wins + [False] * (n_tests - n_wins))
    return Finding(verdict, f"{n_wins} of {n_tests} tests", f"a win in {n_wins} of {n_tests} tests", n_wins)


PAPER.claim(
    "On IDMPM2T4_e only HREA reaches all seven sets.",
    printed="one run each, Fig. 7",
)(only("IDMPM2T4_e", "hrea"))


@PAPER.claim(
    "On MMF12, ε = 0 keeps the global front alone, and a larger ε keeps more.",
    printed="Fig. 9",
    part="epsilon",
)
def epsilon_controls_the_fronts(evidence: Evidence) -> Finding:
    contest = evidence.contest("sets_reached", on=["MMF12"], part="epsilon")
    runs = contest.runs[0]  # a row per ε, a column per run
    sets_reached = pd.Series(np.median(runs, axis=1), index=contest.entrants)

    zero_keeps_one = sets_reached["0"] == 1
    larger_keeps_more = sets_reached.is_monotonic_increasing and sets_reached["1"] > sets_reached["0"]
    counts = ", ".join(f"{count:.0f} at ε = {epsilon}" for epsilon, count in sets_reached.items())
    return Finding(
        verdict=every([zero_keeps_one, larger_keeps_more]),
        details=f"sets reached by the median run: {counts}",
        gist=f"{sets_reached['0']:.0f} set in the median run at ε = 0, and {sets_reached['1']:.0f} at ε = 1",
    )


def _insensitive_in_table_v() -> Finding:
    """The table has mean ranks alone. So we make Friedman's test from them, which can only fail to find an effect."""
    summaries = printed_summaries(PAPER)
    p_values = {}
    for indicator, ranks in summaries[summaries.table == "V"].groupby("indicator").value:
        k = len(ranks)
        statistic = 12 * PROBLEMS_OF_TABLE_V / (k * (k + 1)) * ((ranks - ranks.mean()) ** 2).sum()
        p_values[NAMES[str(indicator)]] = stats.chi2.sf(statistic, df=k - 1)
    significance = pd.Series(p_values)
    return Finding(
        verdict=every(significance >= ALPHA),
        details=f"Friedman's test: {listed(significance, '{:.2f}')}",
        gist=f"a significant effect in {(significance < ALPHA).sum()} of the 2 indicators, by Friedman's test",
    )


@PAPER.claim(
    "Its results are not sensitive to p.",
    printed="IGDX ranks run from 2.5 to 8.1 (erratum L8)",
    part="p",
)
def insensitive_to_p(evidence: Evidence) -> Finding:
    """Our runs show the size of the effect, which says more than a test that finds none."""
    if evidence.is_printed:
        return _insensitive_in_table_v()
    by_indicator = {}
    for indicator in DISTANCES:
        means_by_p = geometric_mean(evidence.contest(indicator, part="p").table)
        by_indicator[NAMES[indicator]] = means_by_p.max() / means_by_p.min() - 1
    effects = pd.Series(by_indicator)
    return Finding(
        verdict=every(effects <= SMALL_EFFECT),
        details=f"the worst p over the best (at most 10% counts): {listed(effects, '{:+.1%}')}",
        gist=f"the worst p {effects['IGDX']:.0%} behind the best in IGDX, and {effects['IGDF']:.0%} in IGDF",
    )


@PAPER.claim(
    "With local fronts, it is significantly better in IGDF too.",
    printed="not than MMOEA/DC's (L5)",
)
def better_in_igdf_too(evidence: Evidence) -> Finding:
    tally = evidence.contest("igdf", on=LOCAL).tally("hrea")
    is_ahead = tally.wins > tally.loses
    scores = tally.wins.astype(str) + "–" + tally.loses.astype(str)
    closest = (tally.wins - tally.loses).idxmin()
    return Finding(
        verdict=every(is_ahead),
        details=f"tests won–lost against {listed(scores)}",
        gist=(
            f"a lead over {is_ahead.sum()} of {len(tally)} rivals; against {label(str(closest))} it wins "
            f"{tally.wins[closest]} tests and loses {tally.loses[closest]}"
        ),
    )
