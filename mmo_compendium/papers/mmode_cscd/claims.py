"""The report's claims about its variant with Ward clustering. They are numbered in the order of this file.

`PAPER.claim(...)(test)` registers a ready-made test, such as one from `best_on`.
"""

import pandas as pd

from mmo_compendium.analysis.agreement import DISTANCES
from mmo_compendium.analysis.claims import Finding, all_of, at_least, best_on, every, listed
from mmo_compendium.analysis.evidence import Evidence
from mmo_compendium.papers.mmode_cscd.protocol import INDICATORS, PAPER
from mmo_core.indicators import NAMES

VARIANT = PAPER.proposes


PAPER.claim(
    "The variant has the best mean rPSP on 7 of the 22 problems.",
    printed="7; MMODE_CSCD has 10",
)(best_on("rpsp", claimed=7))

PAPER.claim(
    "It has the best mean IGDX on 7 of the 22.",
    printed="7; MMODE_CSCD has 10",
)(best_on("igdx", claimed=7))

PAPER.claim(
    "It has the best mean 1/HV on 8 of the 22.",
    printed="5, and six ties",
)(best_on("rhv", claimed=8))

PAPER.claim(
    "It has the best mean IGDF on 12 of the 22.",
    printed="12, one of them a tie",
)(best_on("igdf", claimed=12))


@PAPER.claim(
    "It beats MMODE_CSCD on at least 7 problems in each indicator.",
    printed="rPSP 8, 1/HV 11, IGDX 8, IGDF 12",
)
def beats_the_original(evidence: Evidence) -> Finding:
    wins = {}
    for indicator in INDICATORS:
        is_ahead = evidence.contest(indicator).beats(VARIANT, "mmode_cscd")
        wins[NAMES[indicator]] = is_ahead.sum()
    verdicts = [at_least(count, claimed=7, of=22, exactly=evidence.is_printed) for count in wins.values()]
    fewest = int(min(wins.values()))
    return Finding(all_of(*verdicts), listed(pd.Series(wins)), f"{fewest} wins in its weakest indicator", fewest)


@PAPER.claim("On Omni-test its rPSP is second only to that of MO_PSO_MM.", printed="as claimed")
def second_on_omni_test(evidence: Evidence) -> Finding:
    contest = evidence.contest("rpsp", on=["Omni_test"])
    rpsp = contest.table.loc["Omni_test"].sort_values()
    rival_is_behind = rpsp[["mmode_cscd", "mmopio"]] > rpsp[VARIANT]
    place = rpsp.index.get_loc(VARIANT) + 1
    return Finding(every(rival_is_behind), listed(rpsp, "{:.3f}"), f"it in place {place} of {len(rpsp)}")


@PAPER.claim("It is the best of the four overall, in both spaces.", printed="in objective space only (erratum R3)")
def best_overall(evidence: Evidence) -> Finding:
    places = []
    rankings = []
    for indicator in DISTANCES:
        ranks = evidence.contest(indicator).ranks
        places.append(int(ranks.rank(method="min")[VARIANT]))
        rankings.append(f"mean {NAMES[indicator]} rank: {listed(ranks, '{:.2f}')}")
    in_decision_space, in_objective_space = places
    return Finding(
        verdict=every([place == 1 for place in places]),
        details="; ".join(rankings),
        gist=f"it in place {in_objective_space} in objective space, and in place {in_decision_space} in decision space",
    )
