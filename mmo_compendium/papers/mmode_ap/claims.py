"""The claims of the MMODE_AP paper, each with its test. They are numbered in the order of this file.

`PAPER.claim(...)(test)` registers a ready-made test, such as one from `best_on`.
"""

import numpy as np
import pandas as pd

from mmo_compendium.analysis.agreement import DISTANCES, printed_summaries
from mmo_compendium.analysis.claims import Finding, all_of, best_on, every, listed
from mmo_compendium.analysis.evidence import Evidence
from mmo_compendium.papers.mmode_ap.protocol import LOCAL, PAPER
from mmo_core.indicators import NAMES

RANKED = ("rpsp", "igdx", "igdf", "rhv")  # the indicators of Table 6
CLAIMED_OVERALL_PLACE = 2
CLAIMED_GAIN = 10  # a rival's IGDX or IGDF divided by MMODE_AP's
SMALL_EPSILONS = ["0.01", "0.02", "0.05", "0.1", "0.2"]  # the variants of the sweep with ε ≤ 0.2
LARGE_EPSILON = "10"  # the largest finite one
PLACES_SHOWN = 4  # the three algorithms that the claim names, and one more


def _places(evidence: Evidence) -> pd.DataFrame:
    """The place by Friedman rank, with a row per algorithm and a column per indicator. Ties share the better place."""
    if evidence.is_printed:
        table_6 = printed_summaries(PAPER).query("table == '6' and quantity == 'place'")
        printed = table_6.pivot(index="algorithm", columns="indicator", values="value")
        return printed[list(RANKED)].rename(columns=NAMES)

    places = {}
    for indicator in RANKED:
        ranks = evidence.contest(indicator).ranks
        places[NAMES[indicator]] = ranks.rank(method="min")
    return pd.DataFrame(places)


PAPER.claim(
    "MMODE_AP has the best mean IGDX on 12 of the 24 problems.",
    printed="11, and a tie",
)(best_on("igdx", claimed=12))

PAPER.claim(
    "It has the best mean IGDF on 18 of the 24.",
    printed="17, and two ties",
)(best_on("igdf", claimed=18))


@PAPER.claim("It has the best Friedman rank in rPSP, IGDX and IGDF.", printed="2.08, 2.04, 1.46")
def friedman_ranks(evidence: Evidence) -> Finding:
    places = _places(evidence).loc["mmode_ap"].drop(NAMES["rhv"])
    in_words = listed(places, "{:.0f}")
    return Finding(every(places == 1), f"its places: {in_words}", f"these places: {in_words}")


@PAPER.claim("By mean place it is second, between MO_PSO_MM and DSC-MOAGDE.", printed="as claimed")
def overall_order(evidence: Evidence) -> Finding:
    mean_places = _places(evidence).mean(axis=1).sort_values(kind="stable")
    overall_place = mean_places.rank(method="min")["mmode_ap"]
    verdict = every([overall_place <= CLAIMED_OVERALL_PLACE])
    details = listed(mean_places.head(PLACES_SHOWN), "{:.2f}")
    return Finding(verdict, details, f"it in place {overall_place:.0f} of {len(mean_places)}")


@PAPER.claim(
    "On the nine problems with local sets it is significantly better than its rivals.",
    printed="189 of 189 tests in rPSP, IGDX and IGDF",
)
def beats_all_on_local_sets(evidence: Evidence) -> Finding:
    rival_marks = []
    for indicator in ("rpsp", "igdx", "igdf"):
        rival_marks.append(evidence.contest(indicator, on=LOCAL).marks(against="mmode_ap"))
    wins = pd.concat(rival_marks) == "worse"
    n_wins = int(wins.sum().sum())
    return Finding(every(wins), f"{n_wins} of {wins.size} tests", f"a win in {n_wins} of {wins.size} tests", n_wins)


@PAPER.claim("On most of those its IGDX and IGDF are an order of magnitude better.", printed="no (erratum Q7)")
def tenfold(evidence: Evidence) -> Finding:
    """The paper compares with a traditional algorithm that it does not name. The weakest rival is the kindest guess."""
    by_indicator = {}
    for indicator in DISTANCES:
        means = evidence.contest(indicator, on=LOCAL).table
        weakest_rival = means.drop(columns="mmode_ap").max(axis=1)
        by_indicator[NAMES[indicator]] = weakest_rival / means["mmode_ap"]
    gains = pd.DataFrame(by_indicator)  # a row per problem

    is_tenfold = gains >= CLAIMED_GAIN
    on_most_problems = is_tenfold.mean() > 0.5
    ours = (
        f"tenfold over the weakest rival, of 9: {listed(is_tenfold.sum())}; "
        f"median gain: {listed(gains.median(), '{:.1f}')}"
    )
    n_tenfold = int(is_tenfold.sum().sum())
    gist = f"a tenfold gain over the weakest rival in {n_tenfold} of {is_tenfold.size} cases"
    return Finding(every(on_most_problems), ours, gist, n_tenfold)


@PAPER.claim(
    "An ε from 0.01 to 0.2 gives a good IGDX, and a large ε clearly worsens it on MMF1_e.",
    printed="Fig. 5A",
    part="epsilon",
)
def small_epsilon_is_best(evidence: Evidence) -> Finding:
    contest = evidence.contest("igdx", part="epsilon")
    best_epsilon = contest.table.idxmin(axis=1)  # of each problem
    best_is_small = best_epsilon.isin(SMALL_EPSILONS)

    igdx = contest.table.loc["MMF1_e"]
    best_small_epsilon = igdx[SMALL_EPSILONS].idxmin()
    marks = contest.marks(against=best_small_epsilon)
    large_is_worse = marks.loc["MMF1_e", LARGE_EPSILON] == "worse"

    ours = (
        f"best ε: {listed(best_epsilon)}; "
        f"on MMF1_e, ε = {LARGE_EPSILON} gives {igdx[LARGE_EPSILON]:.2f} against {igdx[best_small_epsilon]:.2f}"
    )
    loss = igdx[LARGE_EPSILON] / igdx[best_small_epsilon]
    gist = f"a small ε best on {best_is_small.sum()} of 3 problems, and a large one {loss:.0f} times worse on MMF1_e"
    return Finding(all_of(every(best_is_small), every([large_is_worse])), ours, gist)


@PAPER.claim("On MMF3 the falling p1 covers the sets better than p1 = 1, 0.5 or 0.", printed="Fig. 6", part="p1")
def falling_p1_is_best(evidence: Evidence) -> Finding:
    contest = evidence.contest("rpsp", part="p1")
    runs = contest.runs[0]  # on MMF3: a row per schedule of p1, a column per run
    rpsp = pd.Series(np.median(runs, axis=1), index=contest.entrants)

    constant_is_worse = rpsp.drop("falling") > rpsp["falling"]
    medians = ", ".join(f"{value:.4f} for {schedule}" for schedule, value in rpsp.items())
    gist = f"the falling p1 ahead of {constant_is_worse.sum()} of the 3 constant ones"
    return Finding(every(constant_is_worse), f"median rPSP by p1: {medians}", gist)
