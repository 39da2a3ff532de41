"""The protocol of the second league.

It runs the leaders of the first on problems with constraints, real units, more variables or a single Pareto set.
"""

from mmo_compendium.analysis.paper import Paper
from mmo_compendium.runs.experiment import COLUMNS, Entrant, Experiment, problems_of
from mmo_core.algorithms import CATALOGUE
from mmo_core.problems import Problem

LEADERS = ("commea", "hrea", "mmoea_dc", "dnea_l", "mmea_wi", "mmode_ap", "nsga2_gr_cddec", "mmoea_cas")
BASELINES = ("nsga2", "random_search")

POP_SIZE = 100
FEW_VARIABLES = 3  # a problem with more gets the larger budget
SMALL_BUDGET = 10_000
LARGE_BUDGET = 20_000


def _sizes(problem: Problem) -> tuple[int, int]:
    max_evals = SMALL_BUDGET if problem.n_var <= FEW_VARIABLES else LARGE_BUDGET
    return POP_SIZE, max_evals


def _normalized(algorithm: str) -> Entrant:
    """The algorithm with its settings from the first league, and with `normalize=True`."""
    return Entrant(algorithm, {**CATALOGUE[algorithm].in_league, "normalize": True})


_main = Experiment(
    entrants=(
        *(_normalized(algorithm) for algorithm in LEADERS + BASELINES),
        Entrant("hrea", name="HREA, not normalized"),
        Entrant("sieve"),  # it does not depend on units, so it needs no normalizing
    ),
    problems=problems_of("real") + problems_of("cmmf") + problems_of("polygon") + problems_of("ordinary"),
    runs=11,
    sizes=_sizes,
    thin=True,
    columns=(*COLUMNS, "gdx", "feasible"),
)

APPLIED = Paper(
    key="applied",
    stem="applied",
    notebook="08_beyond_the_benchmarks",
    title="The second league: constraints, real units, more variables",
    proposes="",
    main=_main,
    quick=("Location", "CMMF4"),
    statistic="median",  # a run without a feasible solution scores infinity
)
PAPER = APPLIED  # the name that every study's protocol has
