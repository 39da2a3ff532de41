"""Javadi, Ramirez-Atencia and Mostaghim (2020): protocol, claims, and our ablation."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mmo_compendium.analysis.agreement import DISTANCES, printed_problems
from mmo_compendium.analysis.claims import Finding, all_of, at_least, every, exceptions, listed
from mmo_compendium.analysis.evidence import Evidence
from mmo_compendium.analysis.paper import Paper, exhibits
from mmo_compendium.analysis.statistics import Effect, effect_of, wide
from mmo_compendium.report.exhibits import effects_table
from mmo_compendium.report.problem_tables import beside_printed, problem_facts
from mmo_compendium.report.tables import Prose, Table
from mmo_compendium.runs.experiment import IDENTITY, Entrant, Experiment, entrants, further, problems_of, sweep
from mmo_core.problems import Problem

GRID_VARIANTS = ("nsga2_gr", "nsga2_gr_cddec", "nsga2_gr_cdobj", "nsga2_gr_cdws")
THE_TWO = ["nsga2_gr_cddec", "nsga2_gr_cdws"]  # those that the paper puts first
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
    exhibits=exhibits("I II", "1 2", "table_I fig_1", table_II="table_II_igdx table_II_psp table_II_igdf"),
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
    igdx, psp = (evidence.contest(name, [algorithm]).beats(algorithm, rival) for name in ("igdx", "psp"))
    return every(igdx & psp), exceptions(igdx & psp)


@PAPER.claim("Gr-CDdec or Gr-CDws is best, or tied with it, in IGDX and PSP on every problem.", "9 of 10 (not MMF7)")
def best_everywhere(evidence: Evidence) -> Finding:
    igdx, psp = ((evidence.contest(name, THE_TWO).marks()[THE_TWO] != "worse").any(axis=1) for name in ("igdx", "psp"))
    return every(igdx & psp), exceptions(igdx & psp)


@PAPER.claim("Gr-CDdec beats CDdec in median IGDX and PSP on every problem.", "9 of 10 (not MMF7)")
def grid_improves_cddec(evidence: Evidence) -> Finding:
    return _in_both(evidence, "nsga2_gr_cddec", "nsga2_cddec")


@PAPER.claim("Gr beats MO_Ring_PSO_SCD in median IGDX and PSP on every problem.", "not on MMF7")
def grid_beats_the_swarm(evidence: Evidence) -> Finding:
    return _in_both(evidence, "nsga2_gr", "mo_ring_pso_scd")


@PAPER.claim("Gr-CDobj has a significantly better IGDF than NSGA-II on 9 of 10 problems.", "a lower median on 9")
def cdobj_beats_nsga2(evidence: Evidence) -> Finding:
    marked = evidence.contest("igdf", ["nsga2_gr_cdobj"]).marks("nsga2").nsga2_gr_cdobj
    better, worse = (marked == "better").sum(), (marked == "worse").sum()
    return at_least(better, 9, 10), f"better on {better}, worse on {worse}"


@PAPER.claim(
    "Against WSCD, Gr-CDws gains more IGDX than it loses IGDF on MMF5 and MMF8.",
    "MMF5 gains 0.012, loses 0.0008; MMF8 gains 0.0105, loses 0.0003",
)
def a_good_trade(evidence: Evidence) -> Finding:
    igdx, igdf = (evidence.contest(name, ["nsga2_gr_cdws"], ["MMF5", "MMF8"]).table for name in DISTANCES)
    gain, loss = igdx.nsga2_wscd - igdx.nsga2_gr_cdws, igdf.nsga2_gr_cdws - igdf.nsga2_wscd
    words = (f"{name} gains {gain[name]:.4f}, loses {loss[name]:.4f}" for name in gain.index)
    return every(gain > loss.clip(lower=0)), "; ".join(words)


@PAPER.claim(
    "On MMF1_z, Gr-CDdec and Gr-CDws fill the two sets more evenly than WSCD and NSGA-II.",
    "one run each, Fig. 2",
    "balance",
)
def more_even(evidence: Evidence) -> Finding:
    contest, rivals = evidence.contest("balance", THE_TWO, part="balance"), ["nsga2_wscd", "nsga2"]
    better = pd.concat([contest.marks(rival)[THE_TWO] == "better" for rival in rivals])
    return every(better), (
        f"significantly so in {better.sum().sum()} of 4 pairs; density on the sparser set over the denser: "
        + listed(contest.table.iloc[0][THE_TWO + rivals], "{:.2f}")
    )


@PAPER.claim("The grid variants improve up to 20 cells per variable, and then level off.", "no data", "grid_size")
def levels_off_at_twenty(evidence: Evidence) -> Finding:
    tables = {name: evidence.contest("igdx", ["20"], part="grid_size", of=name).table for name in GRID_VARIANTS}
    relative = pd.DataFrame({name: _over_twenty(table) for name, table in tables.items()})
    improves, levels = relative.loc["1"] > 1, relative.loc["25":].min() >= 1 / 1.05
    return all_of(every(improves), every(levels)), (
        f"IGDX at size 1 over size 20: {listed(relative.loc['1'], '{:.2f}')}; "
        f"{levels.sum()} of 4 gain less than 5% beyond 20"
    )


def _over_twenty(table: pd.DataFrame) -> pd.Series:
    return np.exp(np.log(table.div(table["20"], axis=0)).mean())


def relative_igdx(rows: pd.DataFrame) -> pd.DataFrame:
    """Median IGDX for each grid size over that for size 20, as a geometric mean over the problems."""
    variants = rows.groupby("algorithm", sort=False)
    return pd.DataFrame({name: _over_twenty(wide(own, "igdx", "median", "variant")) for name, own in variants})


def _is_symmetric(problem: Problem) -> bool:
    """Whether every Pareto set is the first one, moved or mirrored: they then have the same length."""
    known = problem.reference()
    lengths = [np.linalg.norm(np.diff(known.X[known.sets == k], axis=0), axis=1).sum() for k in range(known.n_sets)]
    return bool(np.ptp(lengths) < 0.05 * max(lengths))


def table_one(experiment: Experiment) -> Table:
    """The problems as we measure them, above what Table I prints."""
    ours = problem_facts(experiment)
    symmetry = ["symmetric" if _is_symmetric(each) else "non-symmetric" for each in experiment.resolved_problems()]
    ours = ours.assign(sets=ours["global sets"], symmetry=symmetry)
    caption = "Table I. The problems; the printed MMF2 row is the first of two that are headed MMF3"
    return beside_printed(ours, printed_problems(PAPER), caption)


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
