"""The claims of Li, Yao, Zhang, Wang and Wang (2023)."""

import pandas as pd
from scipy import stats

from mmo_core.study.claims.rules import (
    Claim,
    Evidence,
    Finding,
    all_of,
    claim,
    every,
    exceptions,
    listed,
)
from mmo_core.study.exhibits import NAMES
from mmo_core.study.protocols import HREA
from mmo_core.study.statistics import ALPHA, wide

CLAIMS: list[Claim] = []

LOCAL = HREA.further["p"].problem_names
GLOBAL = [name for name in HREA.main.problem_names if name not in LOCAL]


@claim(CLAIMS, "HREA has the best mean IGDX on 10 of the 20 problems without local fronts.", "11; 8 after erratum L2")
def best_without_local_fronts(evidence: Evidence) -> Finding:
    return evidence.on(GLOBAL).best_count("igdx", 10)


@claim(
    CLAIMS,
    "There, HREA, MMOEA/DC and CPDEA are the best three in IGDX; DN-NSGA-II and Omni-optimizer win nowhere.",
    "as claimed",
)
def the_best_three(evidence: Evidence) -> Finding:
    ranks, wins = evidence.on(GLOBAL).ranks("igdx"), evidence.on(GLOBAL).best("igdx")[["dn_nsga2", "omni_optimizer"]]
    verdict = all_of(every(ranks.index[:3].isin(["hrea", "mmoea_dc", "cpdea"])), every(~wins))
    return verdict, f"mean rank: {listed(ranks[:4], '{:.2f}')}; the two win {wins.sum(axis=None)}"


@claim(CLAIMS, "There, HREA and CPDEA lead in IGDF.", "best on 7 and on 13")
def the_best_two_in_igdf(evidence: Evidence) -> Finding:
    ranks = evidence.on(GLOBAL).ranks("igdf")
    return every(ranks.index[:2].isin(["hrea", "cpdea"])), f"mean rank: {listed(ranks[:4], '{:.2f}')}"


@claim(CLAIMS, "HREA has the best mean IGDX on 13 of the 14 problems with local fronts.", "12; 10 after erratum L3")
def best_with_local_fronts(evidence: Evidence) -> Finding:
    return evidence.on(LOCAL).best_count("igdx", 13)


@claim(CLAIMS, "On all 14 its IGDX is significantly better than that of every rival but MMOEA/DC.", "84 of 84 tests")
def significantly_better(evidence: Evidence) -> Finding:
    worse = evidence.on(LOCAL).marks("igdx").drop(columns="mmoea_dc") == "worse"
    return every(
        worse
    ), f"{worse.sum(axis=None)} of {worse.size} tests; against all six on {exceptions(worse.all(axis=1))}"


@claim(CLAIMS, "On IDMPM2T4_e only HREA reaches all seven sets.", "one run each, Fig. 7")
def seven_sets(evidence: Evidence) -> Finding:
    return evidence.reach_all_sets("IDMPM2T4_e", ["hrea"])


@claim(CLAIMS, "On MMF12, ε = 0 keeps the global front alone, and a larger ε keeps more.", "Fig. 9", "epsilon")
def epsilon_controls_the_fronts(evidence: Evidence) -> Finding:
    sets = wide(evidence.results["epsilon"], "sets_reached", "median", "variant").loc["MMF12"]
    verdict = every([sets["0"] == 1, sets.is_monotonic_increasing and sets["1"] > sets["0"]])
    return verdict, "sets reached by the median run: " + ", ".join(f"{n:.0f} at ε = {eps}" for eps, n in sets.items())


@claim(CLAIMS, "Its results do not depend on p.", "IGDX ranks run from 2.5 to 8.1 (erratum L8)", "p")
def insensitive_to_p(evidence: Evidence) -> Finding:
    tables = {name: wide(evidence.results["p"], name, by="variant") for name in ("igdx", "igdf")}
    p = pd.Series({NAMES[name]: stats.friedmanchisquare(*table.T.to_numpy()).pvalue for name, table in tables.items()})
    change = (tables["igdx"]["1"] / tables["igdx"]["0"]).median()
    return every(p >= ALPHA), f"Friedman test: {listed(p, '{:.2g}')}; median IGDX at p = 1 over p = 0: {change:.2f}"
