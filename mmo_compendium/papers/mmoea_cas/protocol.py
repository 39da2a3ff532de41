"""The experiment of the MMOEA-CAS paper, and our further ones under its protocol."""

from dataclasses import replace

from mmo_compendium.analysis.paper import Paper, exhibits
from mmo_compendium.runs.experiment import IDENTITY, Entrant, Experiment, further, problems_of

_main = Experiment(
    entrants=(
        Entrant("omni_optimizer"),
        Entrant("dn_nsga2"),
        Entrant("mo_ring_pso_scd"),
        Entrant("trimoea_tar", {"free_probes": True}),
        Entrant("mmoea_cas"),
    ),
    problems=problems_of("cec2019"),
)

# For each algorithm, another way to read its description.
_readings = further(
    _main,
    Entrant("omni_optimizer", {"operators": "standard"}, variant="standard operators"),
    Entrant("dn_nsga2", {"operators": "standard"}, variant="standard operators"),
    Entrant("mo_ring_pso_scd", {"duplicates": "drop"}, variant="duplicates dropped"),
    Entrant("trimoea_tar", variant="probes charged"),
    Entrant("mmoea_cas", {"noise": "apart"}, variant="noise apart"),
    runs=11,
)

# Figs. 2 and 3 show one run each. It takes many to tell how often a run looks like that.
_sets_reached = replace(
    _main,
    problems=problems_of("cec2019", ["SYM_PART_rotated", "MMF10"]),
    runs=201,
    columns=(*IDENTITY, "sets_reached", "igdx", "igdf"),
)

PAPER = Paper(
    key="mmoea_cas",
    stem="luo2021_mmoea_cas",
    notebook="02_mmoea_cas",
    title="MMOEA-CAS (Luo, Lin, Huang and Chen, 2021)",
    proposes="mmoea_cas",
    main=_main,
    quick=("MMF1", "MMF4", "MMF11", "SYM_PART_rotated"),
    exhibits=exhibits(tables="1 2 3 4", figures="1 2 3", redrawn="table_1 fig_1"),
    further={"readings": _readings, "sets": _sets_reached},
    rests_on="our readings, fitted to print",
)
