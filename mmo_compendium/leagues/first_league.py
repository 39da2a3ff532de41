"""The league's protocol. Its entrants are the catalogue."""

from dataclasses import replace

from numpy.random import Generator

from mmo_compendium.analysis.paper import Paper
from mmo_compendium.runs.experiment import COLUMNS, IDENTITY, Entrant, Experiment, problems_of
from mmo_core.algorithms import ALGORITHMS, CATALOGUE, STANDARD_FORMS
from mmo_core.parts.run import Generations, MeteredProblem, State


def floor(problem: MeteredProblem, rng: Generator, pop_size: int) -> Generations:
    """No optimizer, since it reads the reference set: k-means centres of that are a near-perfect answer."""
    from sklearn.cluster import KMeans

    centres = KMeans(pop_size, random_state=rng.integers(2**32)).fit(problem._problem.reference().X).cluster_centers_
    yield State(X := problem.clip(centres), problem.evaluate(X))
    return None


_entrants = (
    *(Entrant(id_, CATALOGUE[id_].in_league) for id_ in ALGORITHMS),
    *(Entrant(id_, {"operators": "standard"}, name=name) for name, id_ in STANDARD_FORMS.items()),
    Entrant("random_search"),
)
_problems = problems_of("cec2019") + problems_of("cec2020", ["MMF16_l1", "MMF16_l2", "MMF16_l3"])
_league = Experiment(
    _entrants, _problems + problems_of("idmp") + problems_of("idmp_e"), thin=True, columns=(*COLUMNS, "gdx")
)
PAPER = LEAGUE = Paper(
    key="league",
    stem="league",
    notebook="06_verdict",
    title="The league: every algorithm under one protocol",
    proposes="",
    main=_league,
    further={"floor": replace(_league, entrants=(Entrant(floor),), runs=3, columns=(*IDENTITY, "igdx"))},
    quick=("MMF1", "MMF11", "IDMPM2T1"),
)
