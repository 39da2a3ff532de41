"""The catalogue of algorithms.

`ALGORITHMS` maps each id to a generator function ``(problem, rng, pop_size, **settings)`` that yields one state per
generation. `minimize` gives it a `MeteredProblem` and a random generator, and its docstring describes the rest.
`CATALOGUE` adds what else is known about each algorithm, such as its printed name and its limits.

Examples
--------
>>> list(ALGORITHMS)[:3]
['nsga2', 'spea2', 'omni_optimizer']
>>> CATALOGUE["mmopio"].label
'MMOPIO (reconstruction)'
"""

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
    variants,
)
from mmo_core.names import resolve

__all__ = ["ALGORITHMS"]

Algorithm: TypeAlias = Callable[..., Iterator[Any]]

DEFAULT_COLOUR = "#004488"  # for an algorithm that is not in the catalogue
MAX_POP = 20_000  # the largest population that `minimize` accepts
MAX_POP_IF_QUADRATIC = 5000  # the same for an algorithm whose tables grow with the square of the population


class Entry(NamedTuple):
    """An algorithm, and what one must know to run it and to judge its results.

    Attributes
    ----------
    function : callable
        The generator function.
    name : str
        The name by which the literature knows it.
    colour : str
        Its colour in every figure.
    status : {"", "calibrated", "reconstruction", "ours"}
        What our version rests on. It is empty for an established algorithm, which follows released code. "calibrated"
        means that we filled gaps in the paper while looking at some of its printed results. A "reconstruction" is
        partly our guess. "ours" is our own design.
    calibrated_on : tuple of str
        The problems whose printed results we looked at. Agreement on those is no independent check.
    min_pop, max_pop : int
        The smallest and the largest `pop_size` that it accepts.
    within_population : bool
        Whether its answer never holds more than `pop_size` solutions.
    depends_on : str
        Which ways of rewriting a problem change its runs, as words with spaces between them. "units" is the unit of one
        variable, "size" the unit of all variables together, "scale" the unit of one objective, and "offset" a constant
        that is added to the objectives.
    in_league : mapping
        The settings that it gets in the leagues, where one choice must serve problems with and without local sets.
    """

    function: Algorithm
    name: str
    colour: str = DEFAULT_COLOUR
    status: str = ""
    calibrated_on: tuple[str, ...] = ()
    min_pop: int = 2
    max_pop: int = MAX_POP
    within_population: bool = True
    depends_on: str = ""
    in_league: Mapping[str, Any] = {}

    @property
    def label(self) -> str:
        """The name for tables and figures. It carries a warning if the algorithm is a reconstruction or our own."""
        if self.status == "reconstruction":
            return f"{self.name} (reconstruction)"
        if self.status == "ours":
            return f"{self.name} (ours, not peer reviewed)"
        return self.name


def _javadi_entry(function: Algorithm, name: str, colour: str) -> Entry:
    """The entry of one of the NSGA-II variants of Javadi et al., which were all calibrated together."""
    return Entry(
        function=function,
        name=name,
        colour=colour,
        status="calibrated",
        calibrated_on=("MMF1", "MMF2", "MMF4"),
        depends_on="units",
    )


CATALOGUE = {
    "nsga2": Entry(
        function=nsga2.nsga2,
        name="NSGA-II",
        colour="#0072B2",
    ),
    "spea2": Entry(
        function=spea2.spea2,
        name="SPEA2",
        colour="#663333",
        depends_on="scale",
    ),
    "omni_optimizer": Entry(
        function=competition.omni_optimizer,
        name="Omni-optimizer",
        colour="#E69F00",
        depends_on="units size",
    ),
    "dn_nsga2": Entry(
        function=competition.dn_nsga2,
        name="DN-NSGA-II",
        colour="#56B4E9",
        depends_on="units size",
    ),
    "nsga2_cddec": _javadi_entry(variants.nsga2_cddec, name="NSGA-II-CDdec", colour="#33BBEE"),
    "nsga2_wscd": _javadi_entry(variants.nsga2_wscd, name="NSGA-II-WSCD", colour="#117733"),
    "nsga2_gr": _javadi_entry(variants.nsga2_gr, name="NSGA-II-Gr", colour="#AA4499"),
    "nsga2_gr_cddec": _javadi_entry(variants.nsga2_gr_cddec, name="NSGA-II-Gr-CDdec", colour="#BB5566"),
    "nsga2_gr_cdobj": _javadi_entry(variants.nsga2_gr_cdobj, name="NSGA-II-Gr-CDobj", colour="#DDAA33"),
    "nsga2_gr_cdws": _javadi_entry(variants.nsga2_gr_cdws, name="NSGA-II-Gr-CDws", colour="#222255"),
    "trimoea_tar": Entry(
        function=trimoea.trimoea_tar,
        name="TriMOEA-TA&R",
        colour="#CC79A7",
        within_population=False,
        depends_on="scale",
    ),
    "mmoea_cas": Entry(
        function=mmoea_cas.mmoea_cas,
        name="MMOEA-CAS",
        colour="#D55E00",
        status="calibrated",
        calibrated_on=("MMF1", "MMF4", "MMF11", "Omni_test"),
    ),
    "mmoea_dc": Entry(
        function=mmoea_dc.mmoea_dc,
        name="MMOEA/DC",
        colour="#882255",
        max_pop=MAX_POP_IF_QUADRATIC,
    ),
    "cpdea": Entry(
        function=cpdea.cpdea,
        name="CPDEA",
        colour="#999933",
        min_pop=3,
        max_pop=MAX_POP_IF_QUADRATIC,
        depends_on="units size scale",
    ),
    "hrea": Entry(
        function=hrea.hrea,
        name="HREA",
        colour="#CC3311",
        depends_on="units offset",
    ),
    "mo_ring_pso_scd": Entry(
        function=ring_pso.mo_ring_pso_scd,
        name="MO_Ring_PSO_SCD",
        colour="#009E73",
    ),
    "mo_pso_mm": Entry(
        function=map_swarms.mo_pso_mm,
        name="MO_PSO_MM",
        colour="#332288",
        depends_on="units",
    ),
    "mmopio": Entry(
        function=map_swarms.mmopio,
        name="MMOPIO",
        colour="#CC6677",
        status="reconstruction",
        calibrated_on=("MMF1", "MMF2", "MMF4", "MMF11"),
        depends_on="units",
    ),
    "mmode_cscd": Entry(
        function=mmode_cscd.mmode_cscd,
        name="MMODE_CSCD",
        colour="#009988",
        depends_on="units",
    ),
    "mmode_cscd_ward": Entry(
        function=variants.mmode_cscd_ward,
        name="MMODE_CSCD-Ward",
        colour="#EE7733",
        status="calibrated",
        calibrated_on=("MMF2", "MMF8", "MMF11", "MMF14", "Omni_test"),
        max_pop=MAX_POP_IF_QUADRATIC,
        depends_on="units",
    ),
    "mmode_ap": Entry(
        function=mmode_ap.mmode_ap,
        name="MMODE_AP",
        colour="#EE3377",
        status="reconstruction",
        calibrated_on=(
            *("MMF1", "MMF2"),  # the operators
            *("MMF10_l", "MMF11_l", "MMF12_l", "MMF13_l", "MMF15_l", "MMF15_a_l", "MMF16_l1", "MMF16_l2", "MMF16_l3"),
        ),
        min_pop=5,
        max_pop=MAX_POP_IF_QUADRATIC,
        depends_on="units",
        in_league={"epsilon": 0.1},
    ),
    "dsc_moagde": Entry(
        function=dsc_moagde.dsc_moagde,
        name="DSC-MOAGDE",
        colour="#666633",
        status="reconstruction",
        calibrated_on=("MMF1", "MMF8", "MMF12", "MMF14"),
        min_pop=10,
    ),
    "commea": Entry(
        function=commea.commea,
        name="CoMMEA",
        colour="#6F2DBD",
        min_pop=6,
        depends_on="units scale offset",
    ),
    "mmea_wi": Entry(
        function=mmea_wi.mmea_wi,
        name="MMEA-WI",
        colour="#225555",
        min_pop=6,
        max_pop=MAX_POP_IF_QUADRATIC,
        depends_on="units size scale",
    ),
    "dnea_l": Entry(
        function=dnea_l.dnea_l,
        name="DNEA-L",
        colour="#A6611A",
        max_pop=MAX_POP_IF_QUADRATIC,
        within_population=False,
        depends_on="units scale",
    ),
    "sieve": Entry(
        function=sieve.sieve,
        name="Sieve",
        colour="#111111",
        status="ours",
    ),
    "random_search": Entry(
        function=random_search.random_search,
        name="Random search",
        colour="#B35806",
        depends_on="units",
    ),
}

# Random search can be run by its id, but it is only a baseline, and so is not listed with the others.
ALGORITHMS: dict[str, Algorithm] = {key: entry.function for key, entry in CATALOGUE.items() if key != "random_search"}

PUBLISHED = [key for key in ALGORITHMS if CATALOGUE[key].status != "ours"]
OURS = [key for key in ALGORITHMS if CATALOGUE[key].status == "ours"]

# A printed name is accepted in place of an id.
ALIASES = {entry.name: key for key, entry in CATALOGUE.items()}

# The league also runs the two usual baselines with the standard operators, under these names.
STANDARD_FORMS = {
    "omni_optimizer_standard": "omni_optimizer",
    "dn_nsga2_standard": "dn_nsga2",
}


def _without_partial(algorithm: Algorithm) -> Algorithm:
    """The function that a `partial` wraps. Any other algorithm is returned as it is."""
    if not isinstance(algorithm, partial):
        return algorithm
    inner = algorithm.func
    # Python merges nested partials into one, but not if the inner one has a docstring, as our variants do.
    if isinstance(inner, partial) and not hasattr(inner, "__name__"):
        return inner.func
    return inner


def identify(algorithm: str | Algorithm) -> tuple[str, Entry]:
    """The id and the entry of an algorithm.

    `algorithm` is an id or a printed name in any spelling, or a function. A function that is not in the catalogue goes
    by its own name, and gets a new entry. If it is a `partial` of a built-in function, it keeps that one's limits.
    """
    if not callable(algorithm):
        key = resolve(algorithm, CATALOGUE, "algorithm", ALIASES)
        return key, CATALOGUE[key]

    for key, entry in CATALOGUE.items():
        if entry.function is algorithm:
            return key, entry

    inner = _without_partial(algorithm)
    name = getattr(inner, "__name__", type(inner).__name__)
    for entry in CATALOGUE.values():
        if entry.function is inner:
            return name, entry._replace(function=algorithm)
    return name, Entry(function=algorithm, name=name, min_pop=1, within_population=False)


def label(key: str) -> str:
    """The name in tables and figures of the algorithm with the id `key`. Any other name is returned as it is."""
    if key in STANDARD_FORMS:
        return f"{label(STANDARD_FORMS[key])} (standard operators)"
    if key in CATALOGUE:
        return CATALOGUE[key].label
    return str(key)


def colour_of(key: str) -> str:
    """The colour in figures of the algorithm with the id `key`. Any other name gets `DEFAULT_COLOUR`."""
    key = STANDARD_FORMS.get(key, key)
    if key in CATALOGUE:
        return CATALOGUE[key].colour
    return DEFAULT_COLOUR
