"""Tables 1 and 2 of the MMOEA-CAS paper."""

import pandas as pd

from mmo_compendium.analysis.agreement import DISTANCES
from mmo_compendium.analysis.paper import Paper
from mmo_compendium.analysis.statistics import marks
from mmo_compendium.report.exhibits import printed_tallies, settings_table, tally, two_lines
from mmo_compendium.report.tables import Table, plain_table
from mmo_compendium.runs.experiment import Experiment
from mmo_core.algorithms import label
from mmo_core.algorithms.trimoea import PAIR_PROBES, PROBES
from mmo_core.indicators import NAMES
from mmo_core.parts.variation import POWER

_PRINTED_SETTINGS = {
    "omni_optimizer": "ηc = ηm = 20, pc = 1, pm = 1/D",
    "dn_nsga2": "CF = 0.5, ηc = ηm = 20, pc = 1, pm = 1/D",
    "mo_ring_pso_scd": "C1 = C2 = 2.05, W = 0.7298",
    "trimoea_tar": "p_con = 0.5, niche radius 0.1, ε_peak = 0.01, NR = 100, NCA = 20, NIA = 6",
    "mmoea_cas": "ηc = ηm = 20, pc = 1, pm = 1/D, MinPts = 3",
}


def _fixed_settings() -> dict[str, str]:
    """For each algorithm, the values that are constants in our code, as text to follow its adjustable settings."""
    distribution_indices = f"ηc = ηm = {POWER - 1:.0f}"
    standard = f"{distribution_indices}, pc = 1, pm = 1/D"
    competition = f"the competition's operators: {distribution_indices}, a crossover (90%) or a mutation (10%)"
    return {
        "omni_optimizer": f"; {competition}",
        "dn_nsga2": f"; {competition}",
        "mo_ring_pso_scd": "",
        "trimoea_tar": f"; NCA = {PROBES}, NIA = {PAIR_PROBES}, {standard}",
        "mmoea_cas": f"; {standard}",
    }


def table_one(experiment: Experiment) -> Table:
    """Table 1: the settings that the paper lists for each of the experiment's entrants, beside those that we ran."""
    algorithms = [entrant.key for entrant in experiment.entrants]
    printed = [_PRINTED_SETTINGS[algorithm] for algorithm in algorithms]
    fixed_settings = _fixed_settings()
    fixed = [fixed_settings[algorithm] for algorithm in algorithms]
    ran = settings_table(experiment, caption="").text

    columns = {"printed": printed, "ours": ran["settings"] + fixed, "basis": ran["basis"]}
    frame = pd.DataFrame(columns, index=ran.index)
    return plain_table(frame, "Table 1. The settings that the paper lists, and those that we ran.")


def mark_counts(paper: Paper, rows: pd.DataFrame, table: str) -> Table:
    """How often each rival is better than, worse than or level with the paper's algorithm, per indicator and in all.

    `rows` are the runs of the main experiment, and `table` is the number of the paper's table that prints the counts.
    """
    rival_marks = {}
    for indicator in DISTANCES:
        rival_marks[indicator] = marks(rows, indicator, paper.proposes).drop(columns=paper.proposes)
    rival_marks["all"] = pd.concat(rival_marks.values())

    records = []
    for indicator, marks_by_rival in rival_marks.items():
        printed = printed_tallies(paper, table, indicator)
        for rival, its_marks in marks_by_rival.items():
            records.append((NAMES[indicator], rival, tally(its_marks), printed[rival]))
    data = pd.DataFrame(records, columns=["indicator", "algorithm", "ours", "printed"])
    caption = f"Table {table}. Problems on which a rival is better / worse / level with {label(paper.proposes)}"
    return two_lines(data, "indicator", "algorithm", caption)
