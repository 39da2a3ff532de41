"""Luo, Lin, Huang and Chen (2021): protocol, claims and Table 2."""

import pandas as pd

from mmo_compendium.analysis.agreement import DISTANCES
from mmo_compendium.analysis.claims import Finding, all_of, at_least, best_on, every, exceptions, listed, only
from mmo_compendium.analysis.evidence import Evidence
from mmo_compendium.analysis.paper import Paper, exhibits
from mmo_compendium.analysis.statistics import marks
from mmo_compendium.report.exhibits import printed_tallies, settings_table, tally, two_lines
from mmo_compendium.report.tables import Table, plain_table
from mmo_compendium.runs.experiment import Entrant, Experiment, entrants, further, problems_of
from mmo_core.algorithms import label
from mmo_core.algorithms.trimoea import PAIR_PROBES, PROBES
from mmo_core.indicators import NAMES
from mmo_core.parts.variation import POWER
from mmo_core.problems import WITH_LOCAL_SET

_cas = Experiment(
    (
        *entrants("omni_optimizer", "dn_nsga2", "mo_ring_pso_scd"),
        Entrant("trimoea_tar", {"free_probes": True}),
        Entrant("mmoea_cas"),
    ),
    problems_of("cec2019"),
)
PAPER = Paper(
    key="mmoea_cas",
    stem="luo2021_mmoea_cas",
    notebook="02_mmoea_cas",
    title="MMOEA-CAS (Luo, Lin, Huang and Chen, 2021)",
    proposes="mmoea_cas",
    main=_cas,
    quick=("MMF1", "MMF4", "MMF10", "MMF11", "MMF14", "SYM_PART_rotated"),
    exhibits=exhibits("1 2 3 4", "1 2 3", "table_1 fig_1"),
    further={
        "readings": further(
            _cas,
            Entrant("omni_optimizer", {"operators": "standard"}, variant="standard operators"),
            Entrant("dn_nsga2", {"operators": "standard"}, variant="standard operators"),
            Entrant("mo_ring_pso_scd", {"duplicates": "drop"}, variant="duplicates dropped"),
            Entrant("trimoea_tar", variant="probes charged"),
            Entrant("mmoea_cas", {"noise": "apart"}, variant="noise apart"),
            runs=11,
        )
    },
)


PAPER.claim("MMOEA-CAS has the best mean IGDX on 10 of the 22 problems.", "10")(best_on("igdx", 10))
PAPER.claim("It has the best mean IGDF on 10 of the 22.", "10")(best_on("igdf", 10))


@PAPER.claim("It is best in both on all six problems with a local set.", "6 of 6")
def best_with_local_sets(evidence: Evidence) -> Finding:
    igdx, igdf = (evidence.contest(name, on=WITH_LOCAL_SET).best.mmoea_cas for name in DISTANCES)
    return every(igdx & igdf), exceptions(igdx & igdf)


@PAPER.claim(
    "Of 44 tests it wins 31, 32, 25 and 32, and loses 9, 9, 14 and 10, against Omni-optimizer, DN-NSGA-II, "
    "MO_Ring_PSO_SCD and TriMOEA-TA&R.",
    "as claimed",
)
def wins_and_losses(evidence: Evidence) -> Finding:
    marked = pd.concat([evidence.contest(name).marks("mmoea_cas") for name in DISTANCES])
    wins, losses = (marked == "worse").sum(), (marked == "better").sum()
    verdicts = [at_least(count, claimed, 44) for count, claimed in zip(wins, (31, 32, 25, 32))]
    verdicts += [at_least(44 - count, 44 - claimed, 44) for count, claimed in zip(losses, (9, 9, 14, 10))]
    return all_of(*verdicts), f"wins {', '.join(map(str, wins))}; loses {', '.join(map(str, losses))}"


@PAPER.claim("Omni-optimizer and DN-NSGA-II never have a significantly better IGDX.", "never")
def never_beaten_by_the_oldest(evidence: Evidence) -> Finding:
    better = evidence.contest("igdx").marks("mmoea_cas")[["omni_optimizer", "dn_nsga2"]] == "better"
    return every(~better), f"problems where they do: {listed(better.sum())}"


PAPER.claim("On MMF10 only MMOEA-CAS ends on both the global and the local set.", "one run each, Fig. 3")(
    only("MMF10", "mmoea_cas")
)
PAPER.claim("On SYM-PART rotated, only it and MO_Ring_PSO_SCD reach all nine sets.", "one run each, Fig. 2")(
    only("SYM_PART_rotated", "mmoea_cas", "mo_ring_pso_scd")
)


def table_one(experiment: Experiment) -> Table:
    """The settings that the paper lists, beside those that we ran."""
    listed_operators = f"ηc = ηm = {POWER - 1:.0f}, pc = 1, pm = 1/D"
    competition = f"; the competition's operators: ηc = ηm = {POWER - 1:.0f}, a crossover (90%) or a mutation (10%)"
    printed_and_fixed = {
        "omni_optimizer": ("ηc = ηm = 20, pc = 1, pm = 1/D", competition),
        "dn_nsga2": ("CF = 0.5, ηc = ηm = 20, pc = 1, pm = 1/D", competition),
        "mo_ring_pso_scd": ("C1 = C2 = 2.05, W = 0.7298", ""),
        "trimoea_tar": (
            "p_con = 0.5, niche radius 0.1, ε_peak = 0.01, NR = 100, NCA = 20, NIA = 6",
            f"; NCA = {PROBES}, NIA = {PAIR_PROBES}, {listed_operators}",
        ),
        "mmoea_cas": ("ηc = ηm = 20, pc = 1, pm = 1/D, MinPts = 3", f"; {listed_operators}"),
    }
    ran = settings_table(experiment, "").text
    printed, fixed = zip(*(printed_and_fixed[entrant.key] for entrant in experiment.entrants))
    frame = pd.DataFrame({"printed": printed, "ours": ran.settings + fixed, "basis": ran.basis}, index=ran.index)
    return plain_table(frame, "Table 1. The settings that the paper lists, and those that we ran.")


def mark_counts(paper: Paper, rows: pd.DataFrame, table: str) -> Table:
    """How often each rival is better, worse or level, per indicator and in all."""
    marked = {name: marks(rows, name, paper.proposes).drop(columns=paper.proposes) for name in DISTANCES}
    marked["all"] = pd.concat(marked.values())
    records = [
        (NAMES[name], algorithm, tally(column), printed_tallies(paper, table, name)[algorithm])
        for name, frame in marked.items()
        for algorithm, column in frame.items()
    ]
    data = pd.DataFrame(records, columns=["indicator", "algorithm", "ours", "printed"])
    caption = f"Table {table}. Problems on which a rival is better / worse / level with {label(paper.proposes)}"
    return two_lines(data, "indicator", "algorithm", caption)
