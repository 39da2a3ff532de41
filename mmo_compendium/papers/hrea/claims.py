"""The claims of the HREA paper, each with its test. They are numbered in the order of this file.

`PAPER.claim(...)(test)` registers a ready-made test, such as one from `best_on` or `only`.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from mmo_compendium.analysis.agreement import DISTANCES
from mmo_compendium.analysis.claims import Finding, all_of, best_on, every, exceptions, listed, only
from mmo_compendium.analysis.evidence import Evidence
from mmo_compendium.analysis.statistics import geometric_mean
from mmo_compendium.papers.hrea.protocol import GLOBAL, LOCAL, PAPER
from mmo_core.indicators import NAMES

SMALL_EFFECT = 0.1  # HREA counts as insensitive to p if the worst p is at most 10% worse than the best
RANKS_SHOWN = 4  # enough to show who comes next after the claimed leaders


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
    contest = evidence.contest("igdx", side=claimed_leaders, on=GLOBAL)
    ranks = contest.ranks
    leaders = ranks.index[: len(claimed_leaders)]
    baseline_wins = contest.best[["dn_nsga2", "omni_optimizer"]]

    verdict = all_of(every(leaders.isin(claimed_leaders)), every(~baseline_wins))
    ranking = listed(ranks.head(RANKS_SHOWN), "{:.2f}")
    return verdict, f"mean rank: {ranking}; the two win {baseline_wins.sum().sum()}"


@PAPER.claim("There, HREA and CPDEA lead in IGDF.", printed="best on 7 and on 13")
def the_best_two_in_igdf(evidence: Evidence) -> Finding:
    claimed_leaders = ["hrea", "cpdea"]
    ranks = evidence.contest("igdf", side=claimed_leaders, on=GLOBAL).ranks
    leaders = ranks.index[: len(claimed_leaders)]
    ranking = listed(ranks.head(RANKS_SHOWN), "{:.2f}")
    return every(leaders.isin(claimed_leaders)), f"mean rank: {ranking}"


PAPER.claim(
    "HREA has the best mean IGDX on 13 of the 14 problems with local fronts.",
    printed="12; 10 after erratum L3",
)(best_on("igdx", claimed=13, problems=LOCAL))


@PAPER.claim(
    "On all 14 its IGDX is significantly better than that of every rival but MMOEA/DC.",
    printed="84 of 84 tests",
)
def significantly_better(evidence: Evidence) -> Finding:
    rival_marks = evidence.contest("igdx", on=LOCAL).marks(against="hrea")
    wins = rival_marks.drop(columns="mmoea_dc") == "worse"
    beats_all_six = wins.all(axis=1)
    ours = f"{wins.sum().sum()} of {wins.size} tests; against all six on {exceptions(beats_all_six)}"
    return every(wins), ours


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
    contest = evidence.contest("sets_reached", side=["1"], on=["MMF12"], part="epsilon")
    runs = contest.runs[0]  # a row per ε, a column per run
    sets_reached = pd.Series(np.median(runs, axis=1), index=contest.entrants)

    zero_keeps_one = sets_reached["0"] == 1
    larger_keeps_more = sets_reached.is_monotonic_increasing and sets_reached["1"] > sets_reached["0"]
    counts = ", ".join(f"{count:.0f} at ε = {epsilon}" for epsilon, count in sets_reached.items())
    return every([zero_keeps_one, larger_keeps_more]), f"sets reached by the median run: {counts}"


@PAPER.claim(
    "Its results are not sensitive to p.",
    printed="IGDX ranks run from 2.5 to 8.1 (erratum L8)",
    part="p",
)
def insensitive_to_p(evidence: Evidence) -> Finding:
    """Judge the size of the effect over the 14 problems, since a test that finds no effect does not prove its absence.

    The claim favours no value of p. So our distance from the printed cells shifts none of the runs, and is applied
    to the ratio of the worst p to the best instead.
    """
    unshifted = replace(evidence, lean=0)
    by_indicator = {}
    for indicator in DISTANCES:
        means_by_p = geometric_mean(unshifted.contest(indicator, part="p").table)
        worst_over_best = means_by_p.max() / means_by_p.min()
        our_distance = np.median(evidence.distance(indicator, LOCAL, ["hrea"]))
        margin = our_distance**evidence.lean  # above 1 in the claim's favour, below 1 against it
        by_indicator[NAMES[indicator]] = worst_over_best / margin - 1
    effects = pd.Series(by_indicator)
    ours = f"the worst p over the best (at most 10% counts): {listed(effects, '{:+.1%}')}"
    return every(effects <= SMALL_EFFECT), ours


@PAPER.claim(
    "With local fronts, its IGDF too is significantly better than the rivals'.",
    printed="not than MMOEA/DC's (L5)",
)
def better_in_igdf_too(evidence: Evidence) -> Finding:
    rival_marks = evidence.contest("igdf", on=LOCAL).marks(against="hrea")
    wins = (rival_marks == "worse").sum()
    losses = (rival_marks == "better").sum()
    scores = wins.astype(str) + "–" + losses.astype(str)
    return every(wins > losses), f"tests won–lost against {listed(scores)}"
