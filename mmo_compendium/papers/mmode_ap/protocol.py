"""The experiments of the MMODE_AP paper, and our further one under its protocol."""

from dataclasses import replace
from math import inf

from mmo_compendium.analysis.paper import Paper, exhibits
from mmo_compendium.papers.mmode_ap.cached_clustering import CachedAffinityPropagation
from mmo_compendium.runs.experiment import IDENTITY, SWEEP, Entrant, Experiment, further, problems_of, sweep
from mmo_core.problems import SUITES, Problem

# The CEC 2020 competition scales both sizes by the number of Pareto sets to be found.
POP_SIZE_PER_SET = 200
EVALS_PER_SET = 10_000
MMF3_SETS = 2  # MMF3 is not in that suite, so it carries no such number

EPSILON = 0.05  # where local sets are scored; of the values that the paper advises, it fits the most printed cells
SWEPT_EPSILONS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, inf)
LOCAL = [name for name in SUITES["cec2020"] if "_l" in name]  # the nine problems whose local sets are scored


def _sizes(problem: Problem) -> tuple[int, int]:
    n_sets = problem.n_ops or MMF3_SETS
    return POP_SIZE_PER_SET * n_sets, EVALS_PER_SET * n_sets


_mmode_ap = Entrant("mmode_ap", if_local_sets={"epsilon": EPSILON}, extra_generation=True)

_main = Experiment(
    entrants=(
        _mmode_ap,
        Entrant("dsc_moagde"),
        Entrant("mo_pso_mm", extra_generation=True),
        Entrant("mo_ring_pso_scd"),
        Entrant("dn_nsga2"),
        Entrant("omni_optimizer"),
        Entrant("nsga2", {"operators": "competition"}),
        Entrant("spea2", {"version": "yarpiz"}),
    ),
    problems=problems_of("cec2020"),
    sizes=_sizes,
)

# For Fig. 5.
_epsilon_sweep = further(
    _main,
    *sweep("mmode_ap", "epsilon", SWEPT_EPSILONS, clusterer=CachedAffinityPropagation()),
    problems=problems_of("cec2020", ["MMF1_e", "MMF5", "MMF15_l"]),
)


def _archive_reading(epsilon: float, ranges: str) -> Entrant:
    settings = {"epsilon": epsilon, "ranges": ranges, "clusterer": CachedAffinityPropagation()}
    return Entrant("mmode_ap", settings, variant=f"ε = {epsilon}, ranges of the {ranges}")


# The paper does not state its ε, and Eq. 7 can be read in two ways.
_archive_readings = further(
    _main,
    *(_archive_reading(epsilon, ranges) for ranges in ("archive", "front") for epsilon in (0.02, EPSILON, 0.1)),
    problems=problems_of("cec2020", LOCAL),
    runs=5,
)

_readings = further(
    _main,
    Entrant("nsga2", variant="standard operators"),
    Entrant("spea2", variant="standard version"),
    runs=11,
)

# For Fig. 6: a p1 that falls during the run, against three constant ones.
_p1_schedules = further(
    _main,
    Entrant("mmode_ap", {"p1_first": 1, "p1_last": 0}, variant="falling"),
    Entrant("mmode_ap", {"p1_first": 1, "p1_last": 1}, variant="1"),
    Entrant("mmode_ap", {"p1_first": 0.5, "p1_last": 0.5}, variant="0.5"),
    Entrant("mmode_ap", {"p1_first": 0, "p1_last": 0}, variant="0"),
    problems=problems_of("cec2019", ["MMF3"]),
    columns=(*SWEEP, "rpsp"),
)

# For Fig. S1: the final front of one run on each problem.
_fronts = replace(_main, entrants=(_mmode_ap,), runs=1, fronts=True, columns=(*IDENTITY, "f1", "f2", "f3"))

PAPER = Paper(
    key="mmode_ap",
    stem="qu2024_mmode_ap",
    notebook="05_mmode_ap",
    title="MMODE_AP (Qu, Xiao, Chen and Li, 2024)",
    proposes="mmode_ap",
    main=_main,
    quick=("MMF2", "MMF11"),
    decimals=4,
    exhibits=exhibits(
        tables="1 2 3 4 5 6 7",
        figures="1 2 3 4 5 6 S1 S2 S3",
        redrawn="table_1 fig_1 fig_2 fig_3 fig_4",
    ),
    further={
        "epsilon": _epsilon_sweep,
        "p1": _p1_schedules,
        "fronts": _fronts,
        "readings": _readings,
        "archive": _archive_readings,
    },
    plus_means="worse",
    errata_of_cells=("Q1", "Q2", "Q3", "Q6"),
    matched=("spea2",),  # the paper does not name its code
    rests_on="our rule for pruning, and settings that we fitted",
)
