"""The second league's protocol: the leaders of the first, on problems with constraints, units or one plain answer."""

from mmo_compendium.analysis.paper import Paper
from mmo_compendium.runs.experiment import COLUMNS, Entrant, Experiment, problems_of
from mmo_core.algorithms import CATALOGUE

LEADERS = ("commea", "hrea", "mmoea_dc", "dnea_l", "mmea_wi", "mmode_ap", "nsga2_gr_cddec", "mmoea_cas")
RAW = "HREA, not normalized"
_entrants = (
    *(Entrant(id_, {**CATALOGUE[id_].in_league, "normalize": True}) for id_ in (*LEADERS, "nsga2", "random_search")),
    Entrant("hrea", name=RAW),
    Entrant("sieve"),  # blind to units by itself
)
PAPER = APPLIED = Paper(
    key="applied",
    stem="applied",
    notebook="08_beyond_the_benchmarks",
    title="The second league: constraints, real units, more variables",
    proposes="",
    main=Experiment(
        _entrants,
        sum(map(problems_of, ("real", "cmmf", "polygon", "ordinary")), ()),
        runs=11,
        sizes=lambda problem: (100, 10_000 if problem.n_var <= 3 else 20_000),
        thin=True,
        columns=(*COLUMNS, "gdx", "feasible"),
    ),
    quick=("Location", "CMMF4", "Polygon_M3_D2"),
    statistic="median",  # a run without a feasible solution scores infinity
)
