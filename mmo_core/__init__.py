"""Multimodal multi-objective optimization: problems, algorithms, indicators and studies.

>>> import mmo_core as mmo
>>> problem = mmo.get_problem("MMF1")
>>> result = mmo.minimize(problem, "mmoea_cas", seed=1)
>>> mmo.sets_reached(result.X, problem)
2
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mmo_core import parts
from mmo_core.algorithms import ALGORITHMS
from mmo_core.indicators import score, sets_reached
from mmo_core.optimize import Result, minimize
from mmo_core.problems import SUITES, Problem, get_problem

if TYPE_CHECKING:
    from mmo_core.analysis.sets import split_sets
    from mmo_core.pymoo_bridge import from_pymoo, to_pymoo
    from mmo_core.report.plots import plot
    from mmo_core.user.compare import compare
    from mmo_core.user.study import run_study

__all__ = ["ALGORITHMS", "SUITES", "Problem", "Result", "get_problem", "minimize", "parts", "score", "sets_reached"]
__all__ += ["compare", "from_pymoo", "plot", "run_study", "split_sets", "to_pymoo"]

# These need SciPy, pandas or matplotlib, so they load on first use.
_LAZY = {"compare": "user.compare", "run_study": "user.study", "plot": "report.plots", "split_sets": "analysis.sets"}
_LAZY |= dict.fromkeys(["from_pymoo", "to_pymoo"], "pymoo_bridge")


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(f"mmo_core.{_LAZY[name]}"), name)
    raise AttributeError(f"module 'mmo_core' has no attribute {name!r}")
