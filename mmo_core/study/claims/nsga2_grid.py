"""The claims of Javadi, Ramirez-Atencia and Mostaghim (2020)."""

import numpy as np
import pandas as pd

from mmo_core.study.claims.rules import (
    Claim,
    Evidence,
    Finding,
    all_of,
    at_least,
    claim,
    every,
    exceptions,
    listed,
)
from mmo_core.study.statistics import marks, wide

CLAIMS: list[Claim] = []


def _in_both(evidence: Evidence, algorithm: str, rival: str) -> Finding:
    better = evidence.beats(algorithm, rival, "igdx") & evidence.beats(algorithm, rival, "psp")
    return every(better), exceptions(better)


@claim(CLAIMS, "Gr-CDdec or Gr-CDws has the best median IGDX and PSP on every problem.", "9 of 10 (not MMF7)")
def best_everywhere(evidence: Evidence) -> Finding:
    igdx, psp = (evidence.best(name)[["nsga2_gr_cddec", "nsga2_gr_cdws"]].any(axis=1) for name in ("igdx", "psp"))
    return every(igdx & psp), exceptions(igdx & psp)


@claim(CLAIMS, "Gr-CDdec beats CDdec in median IGDX and PSP on every problem.", "9 of 10 (not MMF7)")
def grid_improves_cddec(evidence: Evidence) -> Finding:
    return _in_both(evidence, "nsga2_gr_cddec", "nsga2_cddec")


@claim(CLAIMS, "Gr beats MO_Ring_PSO_SCD in median IGDX and PSP on every problem.", "not on MMF7")
def grid_beats_the_swarm(evidence: Evidence) -> Finding:
    return _in_both(evidence, "nsga2_gr", "mo_ring_pso_scd")


@claim(CLAIMS, "Gr-CDobj has a significantly better IGDF than NSGA-II on 9 of 10 problems.", "a lower median on 9")
def cdobj_beats_nsga2(evidence: Evidence) -> Finding:
    marked = evidence.marks("igdf", "nsga2").nsga2_gr_cdobj
    better, worse = (marked == "better").sum(), (marked == "worse").sum()
    return at_least(better, 9, 10), f"better on {better}, worse on {worse}"


@claim(
    CLAIMS,
    "Against WSCD, Gr-CDws gains more IGDX than it loses IGDF on MMF5 and MMF8.",
    "MMF5 gains 0.012, loses 0.0008; MMF8 gains 0.0105, loses 0.0003",
)
def a_good_trade(evidence: Evidence) -> Finding:
    igdx, igdf = (evidence.table(name).loc[["MMF5", "MMF8"]] for name in ("igdx", "igdf"))
    gain, loss = igdx.nsga2_wscd - igdx.nsga2_gr_cdws, igdf.nsga2_gr_cdws - igdf.nsga2_wscd
    words = (f"{name} gains {gain[name]:.4f}, loses {loss[name]:.4f}" for name in gain.index)
    return every(gain > loss.clip(lower=0)), "; ".join(words)


@claim(
    CLAIMS,
    "On MMF1_z, Gr-CDdec and Gr-CDws share their points between the two sets more evenly than WSCD and NSGA-II.",
    "one run each, Fig. 2",
    "balance",
)
def more_even(evidence: Evidence) -> Finding:
    rows, grids, rivals = evidence.results["balance"], ["nsga2_gr_cddec", "nsga2_gr_cdws"], ["nsga2_wscd", "nsga2"]
    better = pd.concat([marks(rows, "balance", rival)[grids] == "better" for rival in rivals])
    medians = wide(rows, "balance", "median").iloc[0][grids + rivals]
    return every(better), (
        f"significantly so in {better.sum(axis=None)} of 4 pairs; points on the emptier set over the fuller: "
        + listed(medians, "{:.2f}")
    )


def relative_igdx(rows: pd.DataFrame) -> pd.DataFrame:
    """Median IGDX for each grid size over that for size 20, as a geometric mean over the problems."""
    columns = {}
    for algorithm, own in rows.groupby("algorithm", sort=False):
        table = wide(own, "igdx", "median", "variant")
        columns[algorithm] = np.exp(np.log(table.div(table["20"], axis=0)).mean())
    return pd.DataFrame(columns)


@claim(CLAIMS, "The grid variants improve up to 20 cells per variable, and then level off.", "no data", "grid_size")
def levels_off_at_twenty(evidence: Evidence) -> Finding:
    relative = relative_igdx(evidence.results["grid_size"])
    improves, levels = relative.loc["1"] > 1.05, (relative.loc["25":] - 1).abs().max() <= 0.05
    return all_of(every(improves), every(levels)), (
        f"IGDX at size 1 over size 20: {listed(relative.loc['1'], '{:.2f}')}; "
        f"{levels.sum()} of 4 stay within 5% beyond 20"
    )
