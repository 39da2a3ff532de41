"""The league's protocol. Its entrants are the catalogue."""

from mmo_core.algorithms import ALGORITHMS, CATALOGUE, STANDARD_FORMS
from mmo_core.analysis.paper import Paper
from mmo_core.runs.experiment import COLUMNS, Entrant, Experiment, problems_of

_entrants = (
    *(Entrant(id_, CATALOGUE[id_].in_league) for id_ in ALGORITHMS),
    *(Entrant(id_, {"operators": "standard"}, name=name) for name, id_ in STANDARD_FORMS.items()),
    Entrant("random_search"),
)
_problems = problems_of("cec2019") + problems_of("cec2020", ["MMF16_l1", "MMF16_l2", "MMF16_l3"])
PAPER = LEAGUE = Paper(
    key="league",
    stem="league",
    notebook="06_verdict",
    title="The league: every algorithm under one protocol",
    proposes="",
    main=Experiment(
        _entrants, _problems + problems_of("idmp") + problems_of("idmp_e"), thin=True, columns=(*COLUMNS, "gdx")
    ),
    quick=("MMF1", "MMF11", "IDMPM2T1"),
)
