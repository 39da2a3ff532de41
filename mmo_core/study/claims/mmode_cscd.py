"""The claims of the report on MMODE_CSCD, about its own variant with Ward clustering."""

import pandas as pd

from mmo_core.study.claims.rules import (
    FAILS,
    HOLDS,
    PARTLY,
    Claim,
    Evidence,
    Finding,
    claim,
    every,
    listed,
)
from mmo_core.study.exhibits import NAMES

CLAIMS: list[Claim] = []

INDICATORS = ("rpsp", "rhv", "igdx", "igdf")


@claim(CLAIMS, "The variant has the best mean rPSP on 7 of the 22 problems.", "7; MMODE_CSCD has 10")
def best_rpsp(evidence: Evidence) -> Finding:
    return evidence.best_count("rpsp", 7)


@claim(CLAIMS, "It has the best mean IGDX on 7 of the 22.", "7; MMODE_CSCD has 10")
def best_igdx(evidence: Evidence) -> Finding:
    return evidence.best_count("igdx", 7)


@claim(CLAIMS, "It has the best mean 1/HV on 8 of the 22.", "5, and six ties")
def best_rhv(evidence: Evidence) -> Finding:
    return evidence.best_count("rhv", 8)


@claim(CLAIMS, "It has the best mean IGDF on 12 of the 22.", "12, one of them a tie")
def best_igdf(evidence: Evidence) -> Finding:
    return evidence.best_count("igdf", 12)


@claim(CLAIMS, "It beats MMODE_CSCD on at least 7 problems in each indicator.", "rPSP 8, 1/HV 11, IGDX 8, IGDF 12")
def beats_the_original(evidence: Evidence) -> Finding:
    wins = pd.Series({NAMES[name]: evidence.beats("mmode_cscd_ward", "mmode_cscd", name).sum() for name in INDICATORS})
    return every(wins >= 7), listed(wins)


@claim(CLAIMS, "On Omni-test its rPSP is second only to that of MO_PSO_MM.", "as claimed")
def second_on_omni_test(evidence: Evidence) -> Finding:
    rpsp = evidence.table("rpsp").loc["Omni_test"].sort_values()
    place = list(rpsp.index).index("mmode_cscd_ward")
    verdict = HOLDS if list(rpsp.index[:2]) == ["mo_pso_mm", "mmode_cscd_ward"] else PARTLY if place <= 1 else FAILS
    return verdict, listed(rpsp, "{:.3f}")


@claim(CLAIMS, "It is the best of the four overall, in both spaces.", "in objective space only (erratum R3)")
def best_overall(evidence: Evidence) -> Finding:
    ranks = {name: evidence.ranks(name) for name in ("igdx", "igdf")}
    words = (f"mean {NAMES[name]} rank: {listed(rank, '{:.2f}')}" for name, rank in ranks.items())
    return every([rank.index[0] == "mmode_cscd_ward" for rank in ranks.values()]), "; ".join(words)
