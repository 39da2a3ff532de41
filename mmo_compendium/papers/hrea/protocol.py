"""The experiments of the HREA paper, and our further ones under its protocol."""

from mmo_compendium.analysis.paper import Paper, exhibits
from mmo_compendium.runs.experiment import Entrant, Experiment, further, problems_of, sweep
from mmo_core.problems import WITH_LOCAL_SET

SWEPT_P = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
RUNS_FOR_P = 63  # the effect of p is so small that the noise of 21 runs would pass for it
SWEPT_EPSILONS = (0, 0.1, 0.2, 0.3, 0.5, 1)

_mmf1_to_mmf8 = problems_of("cec2019", ["MMF1", "MMF2", "MMF3", "MMF4", "MMF5", "MMF6", "MMF7", "MMF8"])
_without_local_fronts = problems_of("idmp") + _mmf1_to_mmf8
_with_local_fronts = problems_of("idmp_e") + problems_of("cec2019", WITH_LOCAL_SET)

GLOBAL = [name for suite, name in _without_local_fronts]  # the 20 problems without local fronts
LOCAL = [name for suite, name in _with_local_fronts]  # the 14 problems with local fronts

_main = Experiment(
    entrants=(
        Entrant("trimoea_tar", {"p_con": 0, "niche_radius": 0.5, "free_probes": True}),
        Entrant("cpdea"),
        Entrant("dn_nsga2"),
        Entrant("omni_optimizer"),
        Entrant("mo_ring_pso_scd"),
        Entrant("mo_pso_mm", extra_generation=True),
        Entrant("mmoea_dc"),
        Entrant("hrea"),
    ),
    problems=_without_local_fronts + _with_local_fronts,
)

_doubled_budget = further(
    _main,
    Entrant("hrea", variant="doubled budget", budget_factor=2),
    Entrant("cpdea", variant="doubled budget", budget_factor=2),
    problems=_mmf1_to_mmf8,
    runs=11,
)

# Other ways to read the paper.
_readings = further(
    _main,
    Entrant("hrea", {"truncation": "quota"}, variant="the paper's truncation"),
    Entrant("trimoea_tar", {"free_probes": True}, variant="default settings"),
    runs=11,
)

PAPER = Paper(
    key="hrea",
    stem="li2023_hrea",
    notebook="04_hrea",
    title="HREA (Li, Yao, Zhang, Wang and Wang, 2023)",
    proposes="hrea",
    main=_main,
    quick=("MMF1", "IDMPM2T4_e"),
    exhibits=exhibits(
        tables="I II III IV V S-I S-II S-III S-IV S-V S-VI",
        figures="1 2 3 4 5 6 7 8 9 10 S1 S2 S3 S4",
        redrawn="fig_1 fig_2 fig_3 fig_4 fig_5 fig_6 fig_S1 fig_S2",
        quoted="table_S-V table_S-VI",
        fig_S3="fig_S3 fig_S3b fig_S3c",
        fig_S4="fig_S4a fig_S4b",
    ),
    further={
        "p": further(_main, *sweep("hrea", "p", SWEPT_P), problems=_with_local_fronts, runs=RUNS_FOR_P),
        "epsilon": further(_main, *sweep("hrea", "epsilon", SWEPT_EPSILONS), problems=_with_local_fronts),
        "budget": _doubled_budget,
        "readings": _readings,
    },
    quoted_tables=("S-V", "S-VI"),
    errata_of_cells=("L2", "L3"),
    errata_of_rows={"MMF3": "L10"},  # its authors' code defines MMF3 differently
)
