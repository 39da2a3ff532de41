"""How each paper ran its experiments, and the further experiments that test what it says."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

from mmo_core.algorithms import ALGORITHMS
from mmo_core.names import resolve
from mmo_core.problems import SUITES, WITH_LOCAL_SET
from mmo_core.study.experiment import IDENTITY, Entrant, Experiment, problems_of

CEC2019 = problems_of("cec2019", SUITES["cec2019"])
SWEEP = (*IDENTITY[:3], "variant", "seed", "sets_reached", "igdx", "igdf")


@dataclass(frozen=True)
class Paper:
    key: str  # on the command line
    stem: str  # of its files in data/
    notebook: str
    title: str
    proposes: str  # the id of its own algorithm
    main: Experiment
    quick: tuple[str, ...]  # the problems of a quick run
    further: Mapping[str, Experiment] = field(default_factory=dict)
    statistic: str = "mean"

    @property
    def experiments(self) -> dict[str, Experiment]:
        return {"main": self.main, **self.further}


def entrants(*ids: str) -> tuple[Entrant, ...]:
    return tuple(Entrant(algorithm) for algorithm in ids)


def further(main: Experiment, *variants: Entrant, **changes: Any) -> Experiment:
    """An experiment under the main one's protocol, with other entrants."""
    return replace(main, **{"entrants": variants, "columns": SWEEP, **changes})


def sweep(algorithm: str, setting: str, values: Iterable[float]) -> tuple[Entrant, ...]:
    return tuple(Entrant(algorithm, {setting: value}, variant=f"{value:g}") for value in values)


GRID_VARIANTS = ("nsga2_gr", "nsga2_gr_cddec", "nsga2_gr_cdobj", "nsga2_gr_cdws")
_grid = Experiment(
    entrants(*GRID_VARIANTS, "mo_ring_pso_scd", "nsga2_cddec", "nsga2_wscd", "nsga2"),
    problems_of("cec2019", ["MMF1", "MMF1_z", *(f"MMF{number}" for number in range(2, 10))]),
    runs=31,
    sizes=lambda problem: (100, 10_000),
)
NSGA2_GRID = Paper(
    "nsga2_grid",
    "javadi2020_nsga2_grid",
    "01_nsga2_grid",
    "NSGA-II-Gr (Javadi, Ramirez-Atencia and Mostaghim, 2020)",
    "nsga2_gr_cddec",
    _grid,
    ("MMF1_z", "MMF2", "MMF4"),
    {
        "grid_size": further(
            _grid, *(each for id_ in GRID_VARIANTS for each in sweep(id_, "grid", (1, *range(5, 45, 5)))), runs=11
        ),
        "ablation": further(
            _grid,
            *(
                Entrant(
                    "nsga2",
                    {"crowding": crowding, "grid": grid, "mutation": mutation},
                    variant=f"{crowding}/{'grid' if grid else 'no grid'}/{mutation}",
                )
                for crowding in ("decision", "objective")
                for mutation in ("polynomial", "neighbourhood")
                for grid in (0, 20)
            ),
        ),
        "balance": replace(_grid, problems=problems_of("cec2019", ["MMF1_z"]), columns=(*IDENTITY, "balance")),
    },
    statistic="median",
)

_cas = Experiment(
    (
        *entrants("omni_optimizer", "dn_nsga2", "mo_ring_pso_scd"),
        Entrant("trimoea_tar", {"free_probes": True}),
        Entrant("mmoea_cas"),
    ),
    CEC2019,
)
MMOEA_CAS = Paper(
    "mmoea_cas",
    "luo2021_mmoea_cas",
    "02_mmoea_cas",
    "MMOEA-CAS (Luo, Lin, Huang and Chen, 2021)",
    "mmoea_cas",
    _cas,
    ("MMF1", "MMF4", "MMF10", "MMF11", "MMF14", "SYM_PART_rotated"),
    {
        "readings": further(
            _cas,
            Entrant("omni_optimizer", {"operators": "standard"}, variant="standard operators"),
            Entrant("dn_nsga2", {"operators": "standard"}, variant="standard operators"),
            Entrant("mo_ring_pso_scd", {"duplicates": "drop"}, variant="duplicates dropped"),
            Entrant("trimoea_tar", variant="probes charged"),
            Entrant("mmoea_cas", {"noise": "apart"}, variant="noise apart"),
        )
    },
)

_ward = Entrant("mmode_cscd_ward", extra_generation=True)
_cscd = Experiment(
    (
        Entrant("mmode_cscd", extra_generation=True),
        Entrant("mmopio", extra_generation=True),
        Entrant("mo_pso_mm", {"archive_size": 800}, extra_generation=True),
        _ward,
    ),
    CEC2019,
    sizes=lambda problem: (200, 20_000),
    reference="global",
)
MMODE_CSCD = Paper(
    "mmode_cscd",
    "report_mmode_cscd",
    "03_mmode_cscd",
    "Report on MMODE_CSCD (undated)",
    "mmode_cscd_ward",
    _cscd,
    ("MMF1", "MMF8", "MMF11"),
    {
        "two_by_two": further(
            _cscd,
            *(
                Entrant(
                    "mmode_cscd",
                    {"clustering": clustering, "crossover_rate": rate},
                    variant=f"{clustering}, Cr = {rate}",
                    extra_generation=True,
                )
                for rate in (1, 0)
                for clustering in ("kmeans", "ward")
            ),
        ),
        "readings": further(_cscd, Entrant("mo_pso_mm", variant="archive of N", extra_generation=True)),
        "history": replace(
            _cscd,
            entrants=(_ward,),
            problems=CEC2019[:1],
            history=True,
            columns=(*IDENTITY, "n_evals", "rpsp", "rhv", "igdx", "igdf"),
        ),
    },
)

_plain_mmf = CEC2019[:8]
_local_fronts = problems_of("idmp_e", SUITES["idmp_e"]) + problems_of("cec2019", WITH_LOCAL_SET)
_hrea = Experiment(
    (
        Entrant("trimoea_tar", {"p_con": 0, "niche_radius": 0.5, "free_probes": True}),
        *entrants("cpdea", "dn_nsga2", "omni_optimizer", "mo_ring_pso_scd"),
        Entrant("mo_pso_mm", extra_generation=True),
        *entrants("mmoea_dc", "hrea"),
    ),
    problems_of("idmp", SUITES["idmp"]) + _plain_mmf + _local_fronts,
)
HREA = Paper(
    "hrea",
    "li2023_hrea",
    "04_hrea",
    "HREA (Li, Yao, Zhang, Wang and Wang, 2023)",
    "hrea",
    _hrea,
    ("IDMPM2T4", "MMF1", "IDMPM2T4_e", "MMF12"),
    {
        "p": further(_hrea, *sweep("hrea", "p", (tenths / 10 for tenths in range(11))), problems=_local_fronts),
        "epsilon": further(_hrea, *sweep("hrea", "epsilon", (0, 0.1, 0.2, 0.3, 0.5, 1)), problems=_local_fronts),
        "budget": further(
            _hrea,
            *(Entrant(id_, variant="doubled budget", budget_factor=2) for id_ in ("hrea", "cpdea")),
            problems=_plain_mmf,
            runs=11,
        ),
        "readings": further(
            _hrea,
            Entrant("hrea", {"truncation": "quota"}, variant="the paper's truncation"),
            Entrant("trimoea_tar", {"free_probes": True}, variant="default settings"),
        ),
    },
)

LOCAL_EPSILON = {"epsilon": 0.02}
_ap = Experiment(
    (
        Entrant("mmode_ap", if_local_sets=LOCAL_EPSILON, extra_generation=True),
        Entrant("dsc_moagde"),
        Entrant("mo_pso_mm", extra_generation=True),
        *entrants("mo_ring_pso_scd", "dn_nsga2", "omni_optimizer"),
        Entrant("nsga2", {"operators": "competition"}),
        Entrant("spea2"),
    ),
    problems_of("cec2020", SUITES["cec2020"]),
    sizes=lambda problem: (200 * (problem.n_ops or 2), 10_000 * (problem.n_ops or 2)),  # MMF3 has two sets
)
_P1 = {"falling": (1, 0), "1": (1, 1), "0.5": (0.5, 0.5), "0": (0, 0)}
MMODE_AP = Paper(
    "mmode_ap",
    "qu2024_mmode_ap",
    "05_mmode_ap",
    "MMODE_AP (Qu, Xiao, Chen and Li, 2024)",
    "mmode_ap",
    _ap,
    ("MMF2", "MMF11"),
    {
        "epsilon": further(
            _ap,
            *(
                replace(each, extra_generation=True)
                for each in sweep("mmode_ap", "epsilon", (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, inf))
            ),
            problems=problems_of("cec2020", ["MMF1_e", "MMF5", "MMF15_l"]),
        ),
        "p1": further(
            _ap,
            *(
                Entrant("mmode_ap", {"p1_first": first, "p1_last": last}, variant=name, extra_generation=True)
                for name, (first, last) in _P1.items()
            ),
            problems=problems_of("cec2019", ["MMF3"]),
            columns=(*SWEEP, "rpsp"),
        ),
        "fronts": replace(_ap, entrants=_ap.entrants[:1], runs=1, fronts=True, columns=(*IDENTITY, "f1", "f2", "f3")),
        "readings": further(_ap, Entrant("nsga2", variant="standard operators")),
    },
)

LEAGUE = Paper(
    "league",
    "league",
    "06_verdict",
    "The league: every algorithm under one protocol",
    "",
    Experiment(
        (
            *(Entrant(id_, LOCAL_EPSILON if id_ == "mmode_ap" else {}) for id_ in ALGORITHMS),
            Entrant("omni_optimizer", {"operators": "standard"}, name="omni_optimizer_standard"),
            Entrant("dn_nsga2", {"operators": "standard"}, name="dn_nsga2_standard"),
            Entrant("random_search"),
        ),
        CEC2019
        + problems_of("cec2020", ["MMF16_l1", "MMF16_l2", "MMF16_l3"])
        + problems_of("idmp", SUITES["idmp"])
        + problems_of("idmp_e", SUITES["idmp_e"]),
        thin=True,
    ),
    ("MMF1", "MMF11", "IDMPM2T1"),
)

PAPERS = {paper.key: paper for paper in (NSGA2_GRID, MMOEA_CAS, MMODE_CSCD, HREA, MMODE_AP)}
STUDIES = PAPERS | {"league": LEAGUE}


def get_paper(name: str) -> Paper:
    aliases = {
        alias: paper.key for paper in STUDIES.values() for alias in (paper.stem, paper.notebook, paper.notebook[3:])
    }
    return STUDIES[resolve(name, STUDIES, "paper", aliases)]
