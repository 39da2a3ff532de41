"""The protocol of the first league: every algorithm of the catalogue, on the benchmark problems of the papers."""

from dataclasses import replace

from numpy.random import Generator

from mmo_compendium.analysis.paper import Paper
from mmo_compendium.runs.experiment import COLUMNS, IDENTITY, Entrant, Experiment, further, problems_of
from mmo_core.algorithms import ALGORITHMS, CATALOGUE, STANDARD_FORMS
from mmo_core.parts.run import Generations, MeteredProblem, State

N_SKLEARN_SEEDS = 2**32  # scikit-learn takes a seed below this


def floor(problem: MeteredProblem, rng: Generator, pop_size: int) -> Generations:
    """Yield a near-perfect answer: the `pop_size` centres that k-means finds on the problem's reference set.

    It is run like an algorithm, but it is no optimizer, since it reads the true answer. We call its IGDX the floor.
    """
    from sklearn.cluster import KMeans  # a slow import that few runs need

    kmeans = KMeans(pop_size, random_state=rng.integers(N_SKLEARN_SEEDS))
    kmeans.fit(problem._problem.reference().X)
    X = problem.clip(kmeans.cluster_centers_)
    yield State(X, problem.evaluate(X))
    return None


def _entrants() -> tuple[Entrant, ...]:
    catalogued = [Entrant(algorithm, CATALOGUE[algorithm].in_league) for algorithm in ALGORITHMS]
    with_standard_operators = [
        Entrant(algorithm, {"operators": "standard"}, name=name) for name, algorithm in STANDARD_FORMS.items()
    ]
    return *catalogued, *with_standard_operators, Entrant("random_search")


_main = Experiment(
    entrants=_entrants(),
    problems=(
        *problems_of("cec2019"),
        *problems_of("cec2020", ["MMF16_l1", "MMF16_l2", "MMF16_l3"]),
        *problems_of("idmp"),
        *problems_of("idmp_e"),
    ),
    thin=True,
    columns=(*COLUMNS, "gdx"),
)

# CoMMEA's code has ε = 0.2, but the numbers in its supplement fit 0.6.
_commea = further(_main, Entrant("commea", {"epsilon": 0.6}, variant="ε = 0.6"))

LEAGUE = Paper(
    key="league",
    stem="league",
    notebook="06_verdict",
    title="The league: every algorithm under one protocol",
    proposes="",
    main=_main,
    further={
        "floor": replace(_main, entrants=(Entrant(floor, calls_the_blas=True),), runs=3, columns=(*IDENTITY, "igdx")),
        "commea": _commea,
    },
    quick=("MMF1", "MMF11"),
)
PAPER = LEAGUE  # the name that every study's protocol has
