"""The claims of Qu, Xiao, Chen and Li (2024). They are tested on a reconstruction of MMODE_AP."""

import pandas as pd

from mmo_core.problems import SUITES
from mmo_core.study.claims.rules import (
    FAILS,
    HOLDS,
    PARTLY,
    Claim,
    Evidence,
    Finding,
    all_of,
    claim,
    every,
    listed,
)
from mmo_core.study.exhibits import NAMES
from mmo_core.study.statistics import marks, wide

CLAIMS: list[Claim] = []

LOCAL = [name for name in SUITES["cec2020"] if "_l" in name]
INDICATORS = ("rpsp", "igdx", "igdf", "rhv")


@claim(CLAIMS, "MMODE_AP has the best mean IGDX on 12 of the 24 problems.", "11, and a tie")
def best_igdx(evidence: Evidence) -> Finding:
    return evidence.best_count("igdx", 12)


@claim(CLAIMS, "It has the best mean IGDF on 18 of the 24.", "17, and two ties")
def best_igdf(evidence: Evidence) -> Finding:
    return evidence.best_count("igdf", 18)


@claim(CLAIMS, "It has the best Friedman rank in rPSP, IGDX and IGDF, and is sixth in 1/HV.", "2.08, 2.04, 1.46")
def friedman_ranks(evidence: Evidence) -> Finding:
    places = pd.Series({NAMES[name]: evidence.ranks(name).rank(method="min")["mmode_ap"] for name in INDICATORS})
    return every(places == [1, 1, 1, 6]), f"its places: {listed(places, '{:.0f}')}"


@claim(CLAIMS, "By mean place the order is MO_PSO_MM, MMODE_AP, DSC-MOAGDE.", "as claimed")
def overall_order(evidence: Evidence) -> Finding:
    places = pd.concat([evidence.ranks(name).rank() for name in INDICATORS], axis=1).mean(axis=1)
    places, claimed = places.sort_values(kind="stable"), ["mo_pso_mm", "mmode_ap", "dsc_moagde"]
    verdict = (
        HOLDS if list(places.index[:3]) == claimed else PARTLY if places.index[:3].isin(claimed).sum() >= 2 else FAILS
    )
    return verdict, listed(places[:4], "{:.2f}")


@claim(CLAIMS, "On the nine problems with local sets it beats all rivals in rPSP, IGDX and IGDF.", "189 of 189 tests")
def beats_all_on_local_sets(evidence: Evidence) -> Finding:
    worse = pd.concat([evidence.on(LOCAL).marks(name) == "worse" for name in INDICATORS[:3]])
    return every(worse), f"{worse.sum(axis=None)} of {worse.size} tests"


@claim(CLAIMS, "On most of those its IGDX and IGDF are ten times lower than the rivals'.", "no (erratum Q7)")
def tenfold(evidence: Evidence) -> Finding:
    tables = {NAMES[name]: evidence.on(LOCAL).table(name) for name in ("igdx", "igdf")}
    gains = pd.DataFrame({name: t.drop(columns="mmode_ap").min(axis=1) / t.mmode_ap for name, t in tables.items()})
    return every((gains >= 10).mean() > 0.5), (
        f"tenfold over the best rival, of 9: {listed((gains >= 10).sum())}; "
        f"median gain: {listed(gains.median(), '{:.1f}')}"
    )


@claim(CLAIMS, "IGDX is best for ε ≤ 0.2, and a large ε clearly worsens it on MMF1_e.", "Fig. 5", "epsilon")
def small_epsilon_is_best(evidence: Evidence) -> Finding:
    rows = evidence.results["epsilon"]
    table = wide(rows, "igdx", by="variant")
    best = table.idxmin(axis=1)
    worsens = marks(rows, "igdx", table.loc["MMF1_e", :"0.2"].idxmin(), by="variant").loc["MMF1_e", "10"] == "worse"
    return all_of(every(best.astype(float) <= 0.2), every([worsens])), (
        f"best ε: {listed(best)}; on MMF1_e, ε = 10 gives {table.loc['MMF1_e', '10']:.2f} "
        f"against {table.loc['MMF1_e', :'0.2'].min():.2f}"
    )


@claim(CLAIMS, "On MMF3 the falling p1 covers the sets better than p1 = 1, 0.5 or 0.", "Fig. 6", "p1")
def falling_p1_is_best(evidence: Evidence) -> Finding:
    rpsp = wide(evidence.results["p1"], "rpsp", "median", "variant").iloc[0]
    words = ", ".join(f"{value:.4f} for {name}" for name, value in rpsp.items())
    return every(rpsp.drop("falling") > rpsp["falling"]), f"median rPSP by p1: {words}"
