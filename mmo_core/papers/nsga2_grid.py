"""Javadi, Ramirez-Atencia and Mostaghim (2020): protocol, claims, and our ablation."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mmo_core.analysis.claims import Evidence, Finding, all_of, at_least, every, exceptions, listed
from mmo_core.analysis.paper import Paper
from mmo_core.analysis.statistics import Effect, effect_of, marks, wide
from mmo_core.report.exhibits import effects_table
from mmo_core.report.tables import Prose, Table
from mmo_core.runs.experiment import IDENTITY, Entrant, Experiment, entrants, further, problems_of, sweep

GRID_VARIANTS = ("nsga2_gr", "nsga2_gr_cddec", "nsga2_gr_cdobj", "nsga2_gr_cdws")
_grid = Experiment(
    entrants(*GRID_VARIANTS, "mo_ring_pso_scd", "nsga2_cddec", "nsga2_wscd", "nsga2"),
    problems_of("cec2019", ["MMF1", "MMF1_z", *(f"MMF{number}" for number in range(2, 10))]),
    runs=31,
    sizes=lambda problem: (100, 10_000),
)
_switches = (
    Entrant("nsga2", {"crowding": space, "grid": cells, "mutation": mutation}, variant=f"{space}/{grid}/{mutation}")
    for space in ("decision", "objective")
    for mutation in ("polynomial", "neighbourhood")
    for grid, cells in [("no grid", 0), ("grid", 20)]
)
PAPER = Paper(
    key="nsga2_grid",
    stem="javadi2020_nsga2_grid",
    notebook="01_nsga2_grid",
    title="NSGA-II-Gr (Javadi, Ramirez-Atencia and Mostaghim, 2020)",
    proposes="nsga2_gr_cddec",
    main=_grid,
    quick=("MMF1_z", "MMF2", "MMF4"),
    further={
        "grid_size": further(
            _grid, *(each for id_ in GRID_VARIANTS for each in sweep(id_, "grid", (1, *range(5, 45, 5)))), runs=11
        ),
        "ablation": further(_grid, *_switches),
        "balance": replace(_grid, problems=problems_of("cec2019", ["MMF1_z"]), columns=(*IDENTITY, "balance")),
    },
    statistic="median",
)


def _in_both(evidence: Evidence, algorithm: str, rival: str) -> Finding:
    better = evidence.beats(algorithm, rival, "igdx") & evidence.beats(algorithm, rival, "psp")
    return every(better), exceptions(better)


@PAPER.claim("Gr-CDdec or Gr-CDws has the best median IGDX and PSP on every problem.", "9 of 10 (not MMF7)")
def best_everywhere(evidence: Evidence) -> Finding:
    igdx, psp = (evidence.best(name)[["nsga2_gr_cddec", "nsga2_gr_cdws"]].any(axis=1) for name in ("igdx", "psp"))
    return every(igdx & psp), exceptions(igdx & psp)


@PAPER.claim("Gr-CDdec beats CDdec in median IGDX and PSP on every problem.", "9 of 10 (not MMF7)")
def grid_improves_cddec(evidence: Evidence) -> Finding:
    return _in_both(evidence, "nsga2_gr_cddec", "nsga2_cddec")


@PAPER.claim("Gr beats MO_Ring_PSO_SCD in median IGDX and PSP on every problem.", "not on MMF7")
def grid_beats_the_swarm(evidence: Evidence) -> Finding:
    return _in_both(evidence, "nsga2_gr", "mo_ring_pso_scd")


@PAPER.claim("Gr-CDobj has a significantly better IGDF than NSGA-II on 9 of 10 problems.", "a lower median on 9")
def cdobj_beats_nsga2(evidence: Evidence) -> Finding:
    marked = evidence.marks("igdf", "nsga2").nsga2_gr_cdobj
    better, worse = (marked == "better").sum(), (marked == "worse").sum()
    return at_least(better, 9, 10), f"better on {better}, worse on {worse}"


@PAPER.claim(
    "Against WSCD, Gr-CDws gains more IGDX than it loses IGDF on MMF5 and MMF8.",
    "MMF5 gains 0.012, loses 0.0008; MMF8 gains 0.0105, loses 0.0003",
)
def a_good_trade(evidence: Evidence) -> Finding:
    igdx, igdf = (evidence.table(name).loc[["MMF5", "MMF8"]] for name in ("igdx", "igdf"))
    gain, loss = igdx.nsga2_wscd - igdx.nsga2_gr_cdws, igdf.nsga2_gr_cdws - igdf.nsga2_wscd
    words = (f"{name} gains {gain[name]:.4f}, loses {loss[name]:.4f}" for name in gain.index)
    return every(gain > loss.clip(lower=0)), "; ".join(words)


@PAPER.claim(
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


@PAPER.claim("The grid variants improve up to 20 cells per variable, and then level off.", "no data", "grid_size")
def levels_off_at_twenty(evidence: Evidence) -> Finding:
    relative = relative_igdx(evidence.results["grid_size"])
    improves, levels = relative.loc["1"] > 1.05, (relative.loc["25":] - 1).abs().max() <= 0.05
    return all_of(every(improves), every(levels)), (
        f"IGDX at size 1 over size 20: {listed(relative.loc['1'], '{:.2f}')}; "
        f"{levels.sum()} of 4 stay within 5% beyond 20"
    )


def ablation_effects(rows: pd.DataFrame) -> dict[tuple[str, str, str], Effect]:
    """By (space of the crowding, what is there already, what is added): the effect on the median IGDX."""
    effects: dict[tuple[str, str, str], Effect] = {}
    for space in ("decision", "objective"):
        neither, grid, mutation, both = (
            f"{space}/{grid}/{mutation}" for mutation in ("polynomial", "neighbourhood") for grid in ("no grid", "grid")
        )
        steps = {("", "grid"): (neither, grid), ("", "mutation"): (neither, mutation)}
        steps |= {("mutation", "grid"): (mutation, both), ("grid", "mutation"): (grid, both)}
        effects |= {(space, *step): effect_of(rows, *pair, "median") for step, pair in steps.items()}
    return effects


def ablation(rows: pd.DataFrame) -> Table:
    """The grid and the neighbourhood mutation, each switched on with and without the other."""
    named = {
        f"{space} crowding{f' and {base}' * bool(base)}: add the {added}": effect
        for (space, base, added), effect in ablation_effects(rows).items()
    }
    return effects_table(named, "median")


def ablation_in_words(rows: pd.DataFrame) -> Prose:
    change = {step: f"**{effect.ratio - 1:+.0%}**" for step, effect in ablation_effects(rows).items()}
    return Prose(
        f"Starting from crowding in decision space, the mutation alone changes IGDX by "
        f"{change['decision', '', 'mutation']}, the grid alone by {change['decision', '', 'grid']}, and the grid on "
        f"top of the mutation by {change['decision', 'mutation', 'grid']}. Starting from plain NSGA-II, the grid alone "
        f"changes it by {change['objective', '', 'grid']}, and the mutation alone by "
        f"{change['objective', '', 'mutation']}."
    )
