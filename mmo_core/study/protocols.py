"""How each paper ran its experiments, and the further experiments that test what it says."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mmo_core.names import resolve
from mmo_core.problems import SUITES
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

    @property
    def experiments(self) -> dict[str, Experiment]:
        return {"main": self.main, **self.further}


def entrants(*ids: str) -> tuple[Entrant, ...]:
    return tuple(Entrant(algorithm) for algorithm in ids)


MMOEA_CAS = Paper(
    "mmoea_cas",
    "luo2021_mmoea_cas",
    "02_mmoea_cas",
    "MMOEA-CAS (Luo, Lin, Huang and Chen, 2021)",
    "mmoea_cas",
    Experiment(
        (
            *entrants("omni_optimizer", "dn_nsga2", "mo_ring_pso_scd"),
            Entrant("trimoea_tar", {"free_probes": True}),
            Entrant("mmoea_cas"),
        ),
        CEC2019,
    ),
    ("MMF1", "MMF4", "MMF10", "MMF11", "MMF14", "SYM_PART_rotated"),
    {
        "readings": Experiment(
            (
                Entrant("omni_optimizer", {"operators": "standard"}, variant="standard operators"),
                Entrant("dn_nsga2", {"operators": "standard"}, variant="standard operators"),
                Entrant("trimoea_tar", variant="probes charged"),
                Entrant("mmoea_cas", {"noise": "apart"}, variant="noise apart"),
            ),
            CEC2019,
            columns=SWEEP,
        )
    },
)

PAPERS = {paper.key: paper for paper in (MMOEA_CAS,)}


def get_paper(name: str) -> Paper:
    aliases = {alias: paper.key for paper in PAPERS.values() for alias in (paper.stem, paper.notebook)}
    return PAPERS[resolve(name, PAPERS, "paper", aliases)]
