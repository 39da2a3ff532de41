"""The protocol of Sieve's own trials, which add to the two leagues, and the problems that it was tuned on."""

from dataclasses import replace
from functools import partial

from mmo_compendium.analysis.paper import Paper
from mmo_compendium.leagues.first_league import LEAGUE
from mmo_compendium.leagues.second_league import APPLIED
from mmo_compendium.leagues.sifted import sifted
from mmo_compendium.runs.experiment import (
    COLUMNS,
    SWEEP,
    Entrant,
    Experiment,
    entrants,
    per_variable,
    problems_of,
    sweep,
)
from mmo_core.algorithms import CATALOGUE
from mmo_core.algorithms.sieve import Parts, sieve_of
from mmo_core.arrays import Array
from mmo_core.indicators import nearest
from mmo_core.problems import Problem
from mmo_core.problems.scattered import scattered_problem

# These problems were fixed before any tuning: every third of each league, and two ordinary ones. Tuning could also use
# variants of ZDT1 and DTLZ2 with other powers, sizes and optima, but not ZDT2 or DTLZ4. Its seeds, of runs and of
# generated problems, start at 1001; stored results use lower ones. Notebook 09 says what else we had seen.
TUNED_ON = {*LEAGUE.main.problem_names[::3], *APPLIED.main.problem_names[::3], "ZDT1", "DTLZ2"}

# The sizes of a run on a generated or an ordinary problem.
POP_SIZE = 200
MAX_EVALS = 30_000

GENERATED_N_SETS = 4
GENERATED_N_VARS = (3, 6, 10, 20)
GENERATED_WIDENINGS = (1, 15)  # a tight box around the sets, and one 15 times as wide
GENERATED_SEEDS = (1, 2, 3, 4, 5)
ABLATION_SEED = 6  # the ablation has generated problems of its own
ABLATION_N_VAR = 10
ABLATION_RUNS = 7

STRAY_DISTANCE = 0.05  # a point is a stray beyond this distance from the sets, or from the front of an ordinary problem
STRICT_TOLERANCE = 0.05  # tried on the applied problems, in place of Sieve's default
SMALLER_TOLERANCES = (0.1, 0.25)  # tried on the league
TENTHS_OF_THE_BUDGET = (1, 3)  # the league is repeated with so many
SIFTED_RIVALS = ("hrea", "mmoea_dc", "commea", "random_search")  # also run with Sieve's archive and last step


def generated(seed: int) -> list[Problem]:
    """Eight problems with four equivalent sets: in 3 to 20 variables, in a tight box and in a wide one."""
    problems = []
    for widen in GENERATED_WIDENINGS:
        for n_var in GENERATED_N_VARS:
            problems.append(scattered_problem(n_var, GENERATED_N_SETS, widen, seed))
    return problems


def strays(problem: Problem, X: Array, F: Array) -> dict[str, float]:
    """The column "strays" of a run: the share of its solutions `X`, with objectives `F`, that are strays."""
    reference = problem.reference()
    if problem.suite == "ordinary":
        distances, _ = nearest(F, reference.F)
    else:
        distances, _ = nearest(X, reference.X)
    is_stray = distances > STRAY_DISTANCE
    return {"strays": float(is_stray.mean())}


def _sizes(problem: Problem) -> tuple[int | None, int | None]:
    if problem.suite in ("own", "ordinary"):  # a generated problem is in the suite "own"
        return POP_SIZE, MAX_EVALS
    if problem.suite == "real":
        return APPLIED.main.sizes(problem)
    return per_variable(problem)


def _with_a_tenth_of_the_budget(problem: Problem) -> tuple[int, int]:
    pop_size, max_evals = per_variable(problem)
    return pop_size, max_evals // 10


def _generated_problems() -> tuple[Problem, ...]:
    problems = []
    for seed in GENERATED_SEEDS:
        problems.extend(generated(seed))
    return tuple(problems)


def _sieve_without(part: str) -> Entrant:
    parts = Parts(**{part: False})
    return Entrant(partial(sieve_of, parts=parts), name="sieve", variant=part, calls_the_blas=True)


def _with_archive_and_last_step(rival: str) -> Entrant:
    algorithm = partial(sifted, search=CATALOGUE[rival].function)
    return Entrant(algorithm, name=rival, variant="archive and last step", calls_the_blas=True)


AS_PUBLISHED = {"normalize": False}  # the generated problems count as a user's own, but have the benchmarks' units

_main = Experiment(
    entrants=(Entrant("sieve"), *(Entrant(rival, AS_PUBLISHED) for rival in ("hrea", "mmoea_dc"))),
    problems=_generated_problems(),
    runs=2,
    sizes=_sizes,
    thin=True,
    columns=(*COLUMNS, "gdx", "strays"),
    also=strays,
)

_ordinary = replace(_main, entrants=entrants("sieve", "nsga2"), problems=problems_of("ordinary"), runs=11)

# How much does Sieve's place on the applied problems depend on its tolerance?
_strict = replace(
    APPLIED.main,
    entrants=(Entrant("sieve", {"tolerance": STRICT_TOLERANCE}, name="strict"),),
    problems=problems_of("real"),
)

_short_league = replace(LEAGUE.main, runs=3, columns=(*SWEEP, "gdx"))

_shared = replace(_short_league, entrants=tuple(_with_archive_and_last_step(rival) for rival in SIFTED_RIVALS))

_tolerance = replace(_short_league, entrants=sweep("sieve", "tolerance", SMALLER_TOLERANCES))

# A variant is the number of tenths.
_budget = replace(
    _short_league,
    entrants=tuple(
        Entrant(algorithm, CATALOGUE[algorithm].in_league, variant=str(tenths), budget_factor=tenths)
        for algorithm in ("sieve", "hrea", "mmoea_dc")
        for tenths in TENTHS_OF_THE_BUDGET
    ),
    sizes=_with_a_tenth_of_the_budget,
)

# A variant is named after the part that it lacks.
_ablation = replace(
    _short_league,
    entrants=(
        Entrant("sieve", variant="nothing"),
        *(_sieve_without(part) for part in Parts._fields if part != "model"),  # which is for small budgets
    ),
    problems=(
        *LEAGUE.main.problems,
        *(problem for problem in generated(ABLATION_SEED) if problem.n_var == ABLATION_N_VAR),
        *problems_of("ordinary"),
        *problems_of("real", ["Location", "Blending", "Inverter", "Reservoirs"]),  # on Path, IGDX does not count
    ),
    runs=ABLATION_RUNS,
    sizes=_sizes,
)

PAPER = Paper(
    key="sieve",
    stem="sieve",
    notebook="09_sieve",
    title="Sieve (ours, not peer reviewed): its own trials",
    proposes="",
    main=_main,
    quick=("Scattered_D3_S4_W1_1", "Scattered_D3_S4_W15_1"),
    further={
        "ordinary": _ordinary,
        "strict": _strict,
        "shared": _shared,
        "ablation": _ablation,
        "tolerance": _tolerance,
        "budget": _budget,
    },
)
