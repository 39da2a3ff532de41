"""Sieve's own trials, beside the two leagues; and the problems that it was tuned on, fixed before any tuning."""

from dataclasses import replace
from functools import partial

from mmo_compendium.analysis.paper import Paper
from mmo_compendium.leagues.first_league import LEAGUE
from mmo_compendium.leagues.second_league import APPLIED
from mmo_compendium.runs.experiment import COLUMNS, SWEEP, Entrant, Experiment, entrants, per_variable, problems_of
from mmo_core.algorithms import CATALOGUE
from mmo_core.algorithms.sieve import Parts, sieve_of
from mmo_core.algorithms.sieve.sifted import sifted
from mmo_core.arrays import Array
from mmo_core.indicators import nearest
from mmo_core.problems import Problem
from mmo_core.problems.scattered import scattered_problem

FIRST_TUNING_SEED = 1001  # of runs and of generated problems; stored results use lower ones
DEVELOPMENT_LEAGUE = LEAGUE.main.problems[::3]
DEVELOPMENT_APPLIED = APPLIED.main.problems[::3]
# Variants of these two, with other powers, sizes and optima, serve as well. ZDT2 and DTLZ4 do not.
DEVELOPMENT_ORDINARY = (("ordinary", "ZDT1"), ("ordinary", "DTLZ2"))
GENERATED_SIZES = 200, 30_000
STRAY = 0.05  # a point is a stray beyond this distance from the sets, or from the front of an ordinary problem
STRICT = 0.05  # a tolerance
SHARING = ("hrea", "mmoea_dc", "commea", "random_search")


def generated(seed: int) -> list[Problem]:
    """Four equivalent sets in 3 to 20 variables, in a tight box and in one 15 times as wide."""
    return [scattered_problem(n_var, 4, widen, seed) for widen in (1, 15) for n_var in (3, 6, 10, 20)]


def strays(problem: Problem, X: Array, F: Array) -> dict[str, float]:
    known = problem.reference()
    distance = nearest(F, known.F)[0] if problem.suite == "ordinary" else nearest(X, known.X)[0]
    return {"strays": float((distance > STRAY).mean())}


def _sizes(problem: Problem) -> tuple[int, int]:
    return GENERATED_SIZES if problem.suite in ("own", "ordinary") else per_variable(problem)


_trial = Experiment(
    entrants("sieve", "hrea", "mmoea_dc"),
    tuple(problem for seed in range(1, 6) for problem in generated(seed)),
    runs=2,
    sizes=_sizes,
    thin=True,
    columns=(*COLUMNS, "gdx", "strays"),
    also=strays,
)
_on_the_league = replace(LEAGUE.main, runs=3, columns=(*SWEEP, "gdx"))
_without = (
    Entrant(partial(sieve_of, parts=Parts(**{part: False})), name="sieve", variant=part) for part in Parts._fields
)
_sharing = (
    Entrant(partial(sifted, search=CATALOGUE[key].function), name=key, variant="archive and last step")
    for key in SHARING
)
PAPER = SIEVE = Paper(
    key="sieve",
    stem="sieve",
    notebook="09_sieve",
    title="Sieve (ours, not peer reviewed): its own trials",
    proposes="",
    main=_trial,
    quick=("Scattered_D3_S4_W1_1", "Scattered_D3_S4_W15_1"),
    further={
        "ordinary": replace(_trial, entrants=entrants("sieve", "nsga2"), problems=problems_of("ordinary"), runs=11),
        # Added after the applied problems had been scored, to see how much of its loss there is the tolerance.
        "strict": replace(
            APPLIED.main,
            entrants=(Entrant("sieve", {"tolerance": STRICT}, name="strict"),),
            problems=problems_of("real"),
        ),
        "shared": replace(_on_the_league, entrants=tuple(_sharing)),
        "ablation": replace(
            _on_the_league,
            entrants=(Entrant("sieve", variant="nothing"), *_without),
            problems=(*LEAGUE.main.problems, *generated(6)[2::4], *problems_of("ordinary")),
            sizes=_sizes,
        ),
    },
)
