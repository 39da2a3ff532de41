"""The algorithms, by id. Each is a generator function of a problem, a random generator and its settings."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from mmo_core.algorithms.competition import dn_nsga2, omni_optimizer
from mmo_core.algorithms.mmoea_cas import mmoea_cas
from mmo_core.algorithms.nsga2 import nsga2
from mmo_core.algorithms.ring_pso import mo_ring_pso_scd
from mmo_core.algorithms.trimoea import trimoea_tar
from mmo_core.names import resolve

__all__ = ["ALGORITHMS"]

Algorithm: TypeAlias = Callable[..., Iterator[Any]]


class Entry(NamedTuple):
    """An algorithm, and what a reader must know beside its numbers."""

    function: Algorithm
    name: str
    status: str = ""  # "calibrated" or "reconstruction"
    calibrated_on: tuple[str, ...] = ()  # the problems whose printed numbers were in view
    min_pop: int = 2
    max_pop: int = 20_000
    within_population: bool = True  # its answer never holds more than pop_size solutions

    @property
    def label(self) -> str:
        return f"{self.name} (reconstruction)" if self.status == "reconstruction" else self.name


CATALOGUE = {
    "nsga2": Entry(nsga2, "NSGA-II"),
    "omni_optimizer": Entry(omni_optimizer, "Omni-optimizer"),
    "dn_nsga2": Entry(dn_nsga2, "DN-NSGA-II"),
    "mo_ring_pso_scd": Entry(mo_ring_pso_scd, "MO_Ring_PSO_SCD"),
    "trimoea_tar": Entry(trimoea_tar, "TriMOEA-TA&R", within_population=False),
    "mmoea_cas": Entry(mmoea_cas, "MMOEA-CAS", "calibrated", ("MMF1", "MMF4", "MMF11", "Omni_test")),
}
ALGORITHMS: dict[str, Algorithm] = {key: entry.function for key, entry in CATALOGUE.items()}


def identify(algorithm: str | Algorithm) -> tuple[str, Entry]:
    """The id and entry of a built-in algorithm, given by any spelling, or of a user's own function."""
    if not callable(algorithm):
        key = resolve(
            algorithm, CATALOGUE, "algorithm", {entry.name: key for key, entry in CATALOGUE.items()}
        )
        return key, CATALOGUE[key]
    for key, entry in CATALOGUE.items():
        if entry.function is algorithm:
            return key, entry
    inner = algorithm.func if isinstance(algorithm, partial) else algorithm
    name = getattr(inner, "__name__", type(inner).__name__)
    unknown = Entry(algorithm, name, min_pop=1, within_population=False)
    limits = next((entry for entry in CATALOGUE.values() if entry.function is inner), unknown)
    return name, limits._replace(function=algorithm)


def label(key: str) -> str:
    """The name of an algorithm in a table or figure. Names that are not ids are left as they are."""
    return CATALOGUE[key].label if key in CATALOGUE else key
