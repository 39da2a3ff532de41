"""The claims of the NSGA-II-Gr paper, each with its test. They are numbered in the order of this file."""

import pandas as pd

from mmo_compendium.analysis.claims import Finding, all_of, always, at_least, every, listed
from mmo_compendium.analysis.evidence import Evidence
from mmo_compendium.papers.nsga2_grid.protocol import GRID_VARIANTS, PAPER
from mmo_compendium.papers.nsga2_grid.tables import relative_to_chosen_size

FAVOURITES = ["nsga2_gr_cddec", "nsga2_gr_cdws"]  # the two variants that the paper puts first
NEGLIGIBLE_GAIN = 1.05  # IGDX has levelled off if no finer grid divides it by more than this


def _pair_is_best(evidence: Evidence, indicator: str, pair: list[str]) -> Finding:
    """We take the kinder reading: it is enough that one of the two is the best, or not significantly worse."""
    marks = evidence.contest(indicator).marks()
    return always((marks[pair] != "worse").any(axis=1), "a first or tied place for one of the two")


def _beats_in_igdx_and_psp(evidence: Evidence, algorithm: str, rival: str) -> Finding:
    in_igdx = evidence.contest("igdx").beats(algorithm, rival)
    in_psp = evidence.contest("psp").beats(algorithm, rival)
    return always(in_igdx & in_psp, "a win")


@PAPER.claim("In IGDX, Gr-CDdec and Gr-CDobj do best on every problem.", printed="one of them does, or ties")
def best_in_igdx(evidence: Evidence) -> Finding:
    return _pair_is_best(evidence, "igdx", ["nsga2_gr_cddec", "nsga2_gr_cdobj"])


@PAPER.claim("Gr-CDdec beats CDdec in median IGDX and PSP on every problem.", printed="9 of 10 (not MMF7)")
def grid_improves_cddec(evidence: Evidence) -> Finding:
    return _beats_in_igdx_and_psp(evidence, "nsga2_gr_cddec", "nsga2_cddec")


@PAPER.claim("Gr beats MO_Ring_PSO_SCD in median IGDX and PSP on every problem.", printed="not on MMF7")
def grid_beats_the_swarm(evidence: Evidence) -> Finding:
    return _beats_in_igdx_and_psp(evidence, "nsga2_gr", "mo_ring_pso_scd")


@PAPER.claim(
    "Gr-CDobj has a significantly better IGDF than NSGA-II on 9 of 10 problems.",
    printed="a lower median on 9",
)
def cdobj_beats_nsga2(evidence: Evidence) -> Finding:
    contest = evidence.contest("igdf")
    marks = contest.marks(against="nsga2")["nsga2_gr_cdobj"]
    n_better = int((marks == "better").sum())
    n_worse = (marks == "worse").sum()
    return Finding(
        verdict=at_least(n_better, claimed=9, of=10, exactly=evidence.is_printed),
        details=f"better on {n_better}, worse on {n_worse}",
        gist=f"a win on {n_better} of 10 problems",
        wins=n_better,
    )


@PAPER.claim(
    "Against WSCD, Gr-CDws gains more IGDX than it loses IGDF on MMF5 and MMF8.",
    printed="MMF5 gains 0.012, loses 0.0008; MMF8 gains 0.0105, loses 0.0003",
)
def a_good_trade(evidence: Evidence) -> Finding:
    problems = ["MMF5", "MMF8"]
    igdx = evidence.contest("igdx", on=problems).table
    igdf = evidence.contest("igdf", on=problems).table
    gain = igdx["nsga2_wscd"] - igdx["nsga2_gr_cdws"]
    loss = igdf["nsga2_gr_cdws"] - igdf["nsga2_wscd"]

    verdict = every(gain > loss.clip(lower=0))
    trades = [f"{problem} gains {gain[problem]:.4f}, loses {loss[problem]:.4f}" for problem in problems]
    gist = f"gains of {gain.iloc[0]:.4f} and {gain.iloc[1]:.4f}, for losses of at most {loss.max():.4f}"
    return Finding(verdict, "; ".join(trades), gist)


@PAPER.claim(
    "On MMF1_z, Gr-CDdec and Gr-CDws fill the two sets more evenly than WSCD and NSGA-II.",
    printed="one run each, Fig. 2",
    part="balance",
)
def more_even(evidence: Evidence) -> Finding:
    rivals = ["nsga2_wscd", "nsga2"]
    contest = evidence.contest("balance", part="balance")
    marks = pd.concat([contest.marks(against=rival) for rival in rivals])
    is_better = marks[FAVOURITES] == "better"

    balances = contest.table.loc["MMF1_z", FAVOURITES + rivals]
    ours = (
        f"significantly so in {is_better.sum().sum()} of 4 pairs; "
        f"density on the sparser set over the denser: {listed(balances, '{:.2f}')}"
    )
    gist = f"a significantly more even answer in {is_better.sum().sum()} of the 4 comparisons"
    return Finding(every(is_better), ours, gist)


@PAPER.claim(
    "The grid variants improve up to 20 cells per variable, and then level off.",
    printed="no data",
    part="grid_size",
)
def levels_off_at_twenty(evidence: Evidence) -> Finding:
    by_algorithm = {}
    for algorithm in GRID_VARIANTS:
        contest = evidence.contest("igdx", part="grid_size", of=algorithm)
        by_algorithm[algorithm] = relative_to_chosen_size(contest.table)
    relative_igdx = pd.DataFrame(by_algorithm)  # a row per grid size

    with_one_cell = relative_igdx.loc["1"]
    best_of_finer_grids = relative_igdx.loc["25":].min()
    improves = with_one_cell > 1
    levels_off = best_of_finer_grids >= 1 / NEGLIGIBLE_GAIN
    ours = (
        f"IGDX at size 1 over size 20: {listed(with_one_cell, '{:.2f}')}; "
        f"{levels_off.sum()} of 4 gain less than 5% beyond 20"
    )
    gist = f"{improves.sum()} of the 4 variants better with 20 cells than with one, and {levels_off.sum()} level after"
    return Finding(all_of(every(improves), every(levels_off)), ours, gist)


@PAPER.claim("In PSP, Gr-CDdec and Gr-CDws do best on every problem.", printed="9 of 10 (not MMF7)")
def best_in_psp(evidence: Evidence) -> Finding:
    return _pair_is_best(evidence, "psp", FAVOURITES)
