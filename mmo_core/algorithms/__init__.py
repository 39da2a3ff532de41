"""The algorithms, by id. Each is a generator function of a problem, a random generator and its settings."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from mmo_core.algorithms import (
    commea,
    competition,
    cpdea,
    dnea_l,
    dsc_moagde,
    hrea,
    map_swarms,
    mmea_wi,
    mmode_ap,
    mmode_cscd,
    mmoea_cas,
    mmoea_dc,
    nsga2,
    random_search,
    ring_pso,
    sieve,
    spea2,
    trimoea,
)  # fmt: skip  # isort: skip
from mmo_core.names import resolve

__all__ = ["ALGORITHMS"]

Algorithm: TypeAlias = Callable[..., Iterator[Any]]


class Entry(NamedTuple):
    """An algorithm, and what a reader must know beside its numbers."""

    function: Algorithm
    name: str
    colour: str = "#004488"
    status: str = ""  # "calibrated", "reconstruction" or "ours"
    calibrated_on: tuple[str, ...] = ()  # the problems whose printed numbers were in view
    min_pop: int = 2
    max_pop: int = 20_000
    within_population: bool = True  # its answer never holds more than pop_size solutions
    depends_on: str = ""  # which of "units", "size" (of the box), "scale" and "offset" (of objectives) change its runs
    in_league: Mapping[str, Any] = {}  # settings where one choice must serve problems with and without local sets

    @property
    def label(self) -> str:
        caveat = {"reconstruction": "reconstruction", "ours": "ours, not peer reviewed"}.get(self.status)
        return f"{self.name} ({caveat})" if caveat else self.name


def _with_neighbourhood_mutation(name: str, colour: str, crowding: nsga2.Crowding, grid: int) -> Entry:
    function = partial(nsga2.nsga2, crowding=crowding, grid=grid, mutation="neighbourhood")
    return Entry(function, name, colour, "calibrated", ("MMF1", "MMF2", "MMF4"), depends_on="units")


CATALOGUE = {
    "nsga2": Entry(nsga2.nsga2, "NSGA-II", "#0072B2"),
    "spea2": Entry(spea2.spea2, "SPEA2", "#663333", depends_on="scale"),
    "omni_optimizer": Entry(competition.omni_optimizer, "Omni-optimizer", "#E69F00", depends_on="units size"),
    "dn_nsga2": Entry(competition.dn_nsga2, "DN-NSGA-II", "#56B4E9", depends_on="units size"),
    "nsga2_cddec": _with_neighbourhood_mutation("NSGA-II-CDdec", "#33BBEE", "decision", 0),
    "nsga2_wscd": _with_neighbourhood_mutation("NSGA-II-WSCD", "#117733", "weighted", 0),
    "nsga2_gr": _with_neighbourhood_mutation("NSGA-II-Gr", "#AA4499", "none", 20),
    "nsga2_gr_cddec": _with_neighbourhood_mutation("NSGA-II-Gr-CDdec", "#BB5566", "decision", 20),
    "nsga2_gr_cdobj": _with_neighbourhood_mutation("NSGA-II-Gr-CDobj", "#DDAA33", "objective", 20),
    "nsga2_gr_cdws": _with_neighbourhood_mutation("NSGA-II-Gr-CDws", "#222255", "weighted", 20),
    "trimoea_tar": Entry(trimoea.trimoea_tar, "TriMOEA-TA&R", "#CC79A7", within_population=False, depends_on="scale"),
    "mmoea_cas": Entry(
        mmoea_cas.mmoea_cas, "MMOEA-CAS", "#D55E00", "calibrated", ("MMF1", "MMF4", "MMF11", "Omni_test")
    ),
    "mmoea_dc": Entry(mmoea_dc.mmoea_dc, "MMOEA/DC", "#882255", max_pop=5000),
    "cpdea": Entry(cpdea.cpdea, "CPDEA", "#999933", min_pop=3, max_pop=5000, depends_on="units size scale"),
    "hrea": Entry(hrea.hrea, "HREA", "#CC3311", depends_on="units offset"),
    "mo_ring_pso_scd": Entry(ring_pso.mo_ring_pso_scd, "MO_Ring_PSO_SCD", "#009E73"),
    "mo_pso_mm": Entry(map_swarms.mo_pso_mm, "MO_PSO_MM", "#332288", depends_on="units"),
    "mmopio": Entry(
        map_swarms.mmopio, "MMOPIO", "#CC6677", "reconstruction", ("MMF1", "MMF2", "MMF4", "MMF11"),
        depends_on="units",
    ),
    "mmode_cscd": Entry(mmode_cscd.mmode_cscd, "MMODE_CSCD", "#009988", depends_on="units"),
    "mmode_cscd_ward": Entry(
        partial(mmode_cscd.mmode_cscd, clustering="ward", crossover_rate=0.0), "MMODE_CSCD-Ward", "#EE7733",
        "calibrated", ("MMF2", "MMF8", "MMF11", "MMF14", "Omni_test"), max_pop=5000, depends_on="units",
    ),
    "mmode_ap": Entry(
        mmode_ap.mmode_ap, "MMODE_AP", "#EE3377", "reconstruction",
        ("MMF1", "MMF2", "MMF10_l", "MMF11_l", "MMF12_l", "MMF15_l"), 5, 5000, in_league={"epsilon": 0.1},
        depends_on="units",
    ),
    "dsc_moagde": Entry(
        dsc_moagde.dsc_moagde, "DSC-MOAGDE", "#666633", "reconstruction", ("MMF1", "MMF8", "MMF12", "MMF14"), 10
    ),
    "commea": Entry(commea.commea, "CoMMEA", "#6F2DBD", min_pop=6, depends_on="units scale offset"),
    "mmea_wi": Entry(mmea_wi.mmea_wi, "MMEA-WI", "#225555", min_pop=6, max_pop=5000, depends_on="units size scale"),
    "dnea_l": Entry(
        dnea_l.dnea_l, "DNEA-L", "#A6611A", max_pop=5000, within_population=False, depends_on="units scale",
    ),
    "sieve": Entry(sieve.sieve, "Sieve", "#111111", "ours"),
}  # fmt: skip
ALGORITHMS: dict[str, Algorithm] = {key: entry.function for key, entry in CATALOGUE.items()}
CATALOGUE["random_search"] = Entry(random_search.random_search, "Random search", "#555555", depends_on="units")
PUBLISHED = [key for key in ALGORITHMS if CATALOGUE[key].status != "ours"]
OURS = [key for key in ALGORITHMS if key not in PUBLISHED]
ALIASES = {entry.name: key for key, entry in CATALOGUE.items()}
# The league also runs the two usual baselines with the standard operators, under these names.
STANDARD_FORMS = {f"{key}_standard": key for key in ("omni_optimizer", "dn_nsga2")}


def identify(algorithm: str | Algorithm) -> tuple[str, Entry]:
    """The id and entry of a built-in algorithm, given by any spelling, or of a user's own function."""
    if not callable(algorithm):
        key = resolve(algorithm, CATALOGUE, "algorithm", ALIASES)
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
    if key in STANDARD_FORMS:
        return f"{label(STANDARD_FORMS[key])} (standard operators)"
    return CATALOGUE[key].label if key in CATALOGUE else str(key)


def colour_of(key: str) -> str:
    entry = CATALOGUE.get(STANDARD_FORMS.get(key, key))
    return entry.colour if entry else Entry._field_defaults["colour"]
