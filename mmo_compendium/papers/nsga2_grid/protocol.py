"""The experiment of the NSGA-II-Gr paper, and our further ones under its protocol."""

from dataclasses import replace

from mmo_compendium.analysis.paper import Paper, exhibits
from mmo_compendium.runs.experiment import IDENTITY, Entrant, Experiment, entrants, further, problems_of, sweep
from mmo_core.problems import Problem

POP_SIZE = 100
MAX_EVALS = 10_000
PROBLEMS = ["MMF1", "MMF1_z", "MMF2", "MMF3", "MMF4", "MMF5", "MMF6", "MMF7", "MMF8", "MMF9"]
GRID_VARIANTS = ("nsga2_gr", "nsga2_gr_cddec", "nsga2_gr_cdobj", "nsga2_gr_cdws")

GRID_SIZE = 20  # cells per variable, as the paper chooses
SWEPT_GRID_SIZES = (1, 5, 10, 15, 20, 25, 30, 35, 40)
CROWDING_SPACES = ("decision", "objective")


def _sizes(problem: Problem) -> tuple[int, int]:
    return POP_SIZE, MAX_EVALS


def _grid_size_entrants() -> list[Entrant]:
    """Each grid variant with each grid size."""
    swept: list[Entrant] = []
    for algorithm in GRID_VARIANTS:
        swept.extend(sweep(algorithm, "grid", SWEPT_GRID_SIZES))
    return swept


def _ablation_entrants() -> list[Entrant]:
    """NSGA-II with every combination of crowding space, mutation and grid, named as "decision/grid/polynomial"."""
    grid_sizes = {"no grid": 0, "grid": GRID_SIZE}
    combinations = []
    for space in CROWDING_SPACES:
        for mutation in ("polynomial", "neighbourhood"):
            for grid, size in grid_sizes.items():
                settings = {"crowding": space, "grid": size, "mutation": mutation}
                combinations.append(Entrant("nsga2", settings, variant=f"{space}/{grid}/{mutation}"))
    return combinations


_main = Experiment(
    entrants=entrants(*GRID_VARIANTS, "mo_ring_pso_scd", "nsga2_cddec", "nsga2_wscd", "nsga2"),
    problems=problems_of("cec2019", PROBLEMS),
    runs=31,
    sizes=_sizes,
)

PAPER = Paper(
    key="nsga2_grid",
    stem="javadi2020_nsga2_grid",
    notebook="01_nsga2_grid",
    title="NSGA-II-Gr (Javadi, Ramirez-Atencia and Mostaghim, 2020)",
    proposes="nsga2_gr_cddec",
    main=_main,
    quick=("MMF1_z", "MMF2"),
    exhibits=exhibits(
        tables="I II",
        figures="1 2",
        redrawn="table_I fig_1",
        table_II="table_II_igdx table_II_psp table_II_igdf",
        fig_2="fig_2 fig_2b",
    ),
    further={
        "grid_size": further(_main, *_grid_size_entrants()),
        "ablation": further(_main, *_ablation_entrants()),
        "balance": replace(_main, problems=problems_of("cec2019", ["MMF1_z"]), columns=(*IDENTITY, "balance")),
    },
    statistic="median",
    rests_on="our readings, fitted to print",
)
