"""The experiment of the report on MMODE_CSCD, and our further ones under its protocol."""

from mmo_compendium.analysis.paper import Paper, exhibits
from mmo_compendium.runs.experiment import IDENTITY, Entrant, Experiment, further, problems_of
from mmo_core.problems import Problem

POP_SIZE = 200
MAX_EVALS = 20_000
INDICATORS = ("rpsp", "rhv", "igdx", "igdf")

# Our 2 x 2 experiment separates the effect of the clustering from that of the crossover rate.
CLUSTERINGS = ("kmeans", "ward")
CROSSOVER_RATES = (1, 0)


def combination_name(clustering: str, crossover_rate: int) -> str:
    """The name of a variant in the 2 x 2 experiment, such as "ward, Cr = 0"."""
    return f"{clustering}, Cr = {crossover_rate}"


def _two_by_two_entrants() -> list[Entrant]:
    combinations = []
    for rate in CROSSOVER_RATES:
        for clustering in CLUSTERINGS:
            settings = {"clustering": clustering, "crossover_rate": rate}
            combinations.append(Entrant("mmode_cscd", settings, variant=combination_name(clustering, rate)))
    return combinations


def _sizes(problem: Problem) -> tuple[int, int]:
    return POP_SIZE, MAX_EVALS


_ward_variant = Entrant("mmode_cscd_ward", extra_generation=True)

_main = Experiment(
    entrants=(
        Entrant("mmode_cscd", extra_generation=True),
        Entrant("mmopio", extra_generation=True),
        Entrant("mo_pso_mm", {"archive_size": 800}, extra_generation=True),
        _ward_variant,
    ),
    problems=problems_of("cec2019"),
    sizes=_sizes,
    reference="global",
)

# The indicators after each generation, for Figs. 10 to 13.
_history = further(
    _main,
    _ward_variant,
    problems=problems_of("cec2019", ["MMF1"]),
    history=True,
    columns=(*IDENTITY, "n_evals", *INDICATORS),
)

PAPER = Paper(
    key="mmode_cscd",
    stem="report_mmode_cscd",
    notebook="03_mmode_cscd",
    title="Report on MMODE_CSCD (undated)",
    proposes="mmode_cscd_ward",
    main=_main,
    quick=("MMF1", "MMF11"),
    decimals=4,
    exhibits=exhibits(
        tables="1 2 3 4",
        figures="1 2 3 4 5 6 7 8 9 10 11 12 13",
        redrawn="fig_1 fig_2 fig_3",
        # One picture of ours shows both spaces, so it stands for two of the report's.
        fig_4="fig_4_5",
        fig_5="fig_4_5",
        fig_6="fig_6_7",
        fig_7="fig_6_7",
        fig_8="fig_8_9",
        fig_9="fig_8_9",
    ),
    further={
        "two_by_two": further(_main, *_two_by_two_entrants()),
        "readings": further(_main, Entrant("mo_pso_mm", variant="archive of N"), runs=11),
        "history": _history,
    },
    errata_of_cells=("R1",),
    rests_on="Cr = 0, which we fitted",
)
