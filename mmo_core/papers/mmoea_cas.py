"""Luo, Lin, Huang and Chen (2021): protocol, claims and Table 2."""

import pandas as pd

from mmo_core.algorithms import label
from mmo_core.analysis.agreement import DISTANCES
from mmo_core.analysis.claims import Evidence, Finding, all_of, at_least, best_on, every, exceptions, listed
from mmo_core.analysis.paper import Paper
from mmo_core.analysis.statistics import marks
from mmo_core.indicators import NAMES
from mmo_core.problems import WITH_LOCAL_SET
from mmo_core.report.exhibits import printed_tallies, tally, two_lines
from mmo_core.report.tables import Table
from mmo_core.runs.experiment import Entrant, Experiment, entrants, further, problems_of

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
    further={
        "readings": further(
            _cas,
            Entrant("omni_optimizer", {"operators": "standard"}, variant="standard operators"),
            Entrant("dn_nsga2", {"operators": "standard"}, variant="standard operators"),
            Entrant("mo_ring_pso_scd", {"duplicates": "drop"}, variant="duplicates dropped"),
            Entrant("trimoea_tar", variant="probes charged"),
            Entrant("mmoea_cas", {"noise": "apart"}, variant="noise apart"),
        )
    },
)


PAPER.claim("MMOEA-CAS has the best mean IGDX on 10 of the 22 problems.", "10")(best_on("igdx", 10))
PAPER.claim("It has the best mean IGDF on 10 of the 22.", "10")(best_on("igdf", 10))


@PAPER.claim("It is best in both on all six problems with a local set.", "6 of 6")
def best_with_local_sets(evidence: Evidence) -> Finding:
    local = evidence.on(WITH_LOCAL_SET)
    both = local.best("igdx").mmoea_cas & local.best("igdf").mmoea_cas
    return every(both), exceptions(both)


@PAPER.claim(
    "Of 44 tests it wins 31, 32, 25 and 32, and loses 9, 9, 14 and 10, against Omni-optimizer, DN-NSGA-II, "
    "MO_Ring_PSO_SCD and TriMOEA-TA&R.",
    "as claimed",
)
def wins_and_losses(evidence: Evidence) -> Finding:
    marked = pd.concat([evidence.marks("igdx"), evidence.marks("igdf")])
    wins, losses = (marked == "worse").sum(), (marked == "better").sum()
    verdicts = [at_least(count, claimed, 44) for count, claimed in zip(wins, (31, 32, 25, 32))]
    verdicts += [at_least(44 - count, 44 - claimed, 44) for count, claimed in zip(losses, (9, 9, 14, 10))]
    return all_of(*verdicts), f"wins {', '.join(map(str, wins))}; loses {', '.join(map(str, losses))}"


@PAPER.claim("Omni-optimizer and DN-NSGA-II never have a significantly better IGDX.", "never")
def never_beaten_by_the_oldest(evidence: Evidence) -> Finding:
    better = evidence.marks("igdx")[["omni_optimizer", "dn_nsga2"]] == "better"
    return every(~better), f"problems where they do: {listed(better.sum())}"


@PAPER.claim("On MMF10 only MMOEA-CAS ends on both the global and the local set.", "one run each, Fig. 3")
def both_sets_of_mmf10(evidence: Evidence) -> Finding:
    return evidence.reach_all_sets("MMF10", ["mmoea_cas"])


@PAPER.claim("On SYM-PART rotated, only it and MO_Ring_PSO_SCD reach all nine sets.", "one run each, Fig. 2")
def nine_sets_of_sym_part(evidence: Evidence) -> Finding:
    return evidence.reach_all_sets("SYM_PART_rotated", ["mmoea_cas", "mo_ring_pso_scd"])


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
