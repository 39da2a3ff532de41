"""The benchmark suites. A problem is identified by its suite and its name."""

from mmo_core.names import resolve
from mmo_core.problems.blending import blending_problem
from mmo_core.problems.cmmf import CMMF, cmmf_problem
from mmo_core.problems.curves import CURVES, curve_problem
from mmo_core.problems.idmp import idmp_problem
from mmo_core.problems.inverter import inverter_problem
from mmo_core.problems.layers import LAYERS, layer_problem
from mmo_core.problems.location import location_problem
from mmo_core.problems.ordinary import ordinary_problem
from mmo_core.problems.path import path_problem
from mmo_core.problems.polygon import polygon_problem
from mmo_core.problems.problem import Problem, Reference
from mmo_core.problems.reservoirs import reservoirs_problem
from mmo_core.problems.tiles import omni_test_problem, sym_part_problem

__all__ = ["SUITES", "WITH_LOCAL_SET", "Problem", "Reference", "get_problem"]

WITH_LOCAL_SET = ("MMF10", "MMF11", "MMF12", "MMF13", "MMF15", "MMF15_a")

_REAL = {
    "Location": location_problem,
    "Blending": blending_problem,
    "Inverter": inverter_problem,
    "Reservoirs": reservoirs_problem,
    "Path": path_problem,
}
_POLYGONS = {f"Polygon_M{m}_D{d}": (m, d) for m, d in [(3, 2), (3, 4), (3, 8), (4, 10), (6, 4), (8, 20)]}

SUITES: dict[str, tuple[str, ...]] = {
    "cec2019": (
        *(f"MMF{number}" for number in range(1, 16)),
        *("MMF1_z", "MMF1_e", "MMF14_a", "MMF15_a", "SYM_PART_simple", "SYM_PART_rotated", "Omni_test"),
    ),
    "cec2020": (
        *(f"MMF{number}" for number in (1, 2, 4, 5, 7, 8, 10, 11, 12, 13, 14, 15)),
        *("MMF1_e", "MMF14_a", "MMF15_a"),
        *(f"{name}_l" for name in WITH_LOCAL_SET),
        *("MMF16_l1", "MMF16_l2", "MMF16_l3"),
    ),
    "idmp": tuple(f"IDMPM{m}T{kind}" for m in (2, 3, 4) for kind in (1, 2, 3, 4)),
    "idmp_e": tuple(f"IDMPM{m}T{kind}_e" for m in (2, 3) for kind in (1, 2, 3, 4)),
    "real": tuple(_REAL),
    "cmmf": tuple(f"CMMF{number}" for number in CMMF),
    "polygon": tuple(_POLYGONS),
    "ordinary": ("ZDT1", "ZDT2", "DTLZ2", "DTLZ4"),
}

_COVER_EXEMPT_2020 = {"MMF10": (1,), "MMF11": (1,), "MMF12": (1,), "MMF14": (2,), "MMF15": (2,)}


def get_problem(name: str, suite: str | None = None) -> Problem:
    """A benchmark problem. Without `suite`, from the first of `SUITES` that has this name.

    >>> get_problem("sym-part simple")
    Problem('SYM_PART_simple', suite='cec2019', n_var=2)
    """
    suites = list(SUITES) if suite is None else [resolve(suite, SUITES, "suite")]
    kind = "problem" if suite is None else f"{suites[0]} problem"
    name = resolve(name, dict.fromkeys(known for each in suites for known in SUITES[each]), kind)
    suite = next(each for each in suites if name in SUITES[each])
    function = name.removesuffix("_l")
    if suite == "real":
        problem = _REAL[name]()
    elif suite == "cmmf":
        problem = cmmf_problem(int(name.removeprefix("CMMF")))
    elif suite == "polygon":
        problem = polygon_problem(*_POLYGONS[name])
    elif suite == "ordinary":
        problem = ordinary_problem(name)
    elif name in CURVES:
        problem = curve_problem(name)
    elif function in LAYERS:
        problem = layer_problem(function, global_only_2020=suite == "cec2020" and name in WITH_LOCAL_SET)
    elif name.startswith("SYM_PART"):
        problem = sym_part_problem(rotated=name.endswith("rotated"))
    elif name == "Omni_test":
        problem = omni_test_problem()
    else:
        problem = idmp_problem(n_obj=int(name[5]), kind=int(name[7]), offset=suite == "idmp_e")
    problem.name, problem.suite = name, suite
    if suite == "cec2020":
        problem.n_ops = 2 if name in CURVES else problem.reference().n_sets  # mirror halves count as one
        problem.cover_exempt = _COVER_EXEMPT_2020.get(name, ())
    return problem
