"""Multimodal multi-objective optimization: find every set of solutions that gives the best trade-offs.

minimize      run one algorithm once, on a benchmark or on a problem of your own
suggest       the designs to evaluate next, where that is done elsewhere; `analyze` gives a result from their table
Problem       your own problem, whose variables are each a `Real`, an `Integer` or a `Choice`
get_problem   a benchmark by name; `SUITES` lists them, and `ALGORITHMS` the algorithms
score         how near a result is to the true sets; `sets_reached` counts those that it found
split_sets    the distinct sets in a result
plot          results in decision space and in objective space
load_result   a result that `result.save` wrote
recover       what a call had found when an error or Ctrl-C ended it
run_study     many runs of many algorithms, as a table
compare       your algorithm against the stored runs of the published ones
from_pymoo    a pymoo problem as one of ours; `to_pymoo` is the converse
parts         building blocks for an algorithm of your own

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
from mmo_core.optimize import minimize
from mmo_core.problems import SUITES, Problem, get_problem
from mmo_core.problems.variables import Choice, Integer, Real
from mmo_core.results import Result, load_result
from mmo_core.results.recovery import recover

if TYPE_CHECKING:
    from mmo_compendium.user.compare import compare
    from mmo_compendium.user.study import run_study
    from mmo_core.optimize.elsewhere import analyze, suggest
    from mmo_core.plots.spaces import plot
    from mmo_core.pymoo_bridge import from_pymoo, to_pymoo
    from mmo_core.results.sets import split_sets

__all__ = [
    "ALGORITHMS",
    "SUITES",
    "Choice",
    "Integer",
    "Problem",
    "Real",
    "Result",
    "analyze",
    "compare",
    "from_pymoo",
    "get_problem",
    "load_result",
    "minimize",
    "parts",
    "plot",
    "recover",
    "run_study",
    "score",
    "sets_reached",
    "split_sets",
    "suggest",
    "to_pymoo",
]

# These need SciPy, pandas or matplotlib, so each is loaded from its module on first use.
_LAZY = {
    "analyze": "mmo_core.optimize.elsewhere",
    "suggest": "mmo_core.optimize.elsewhere",
    "compare": "mmo_compendium.user.compare",
    "run_study": "mmo_compendium.user.study",
    "plot": "mmo_core.plots.spaces",
    "split_sets": "mmo_core.results.sets",
    "from_pymoo": "mmo_core.pymoo_bridge",
    "to_pymoo": "mmo_core.pymoo_bridge",
}


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(_LAZY[name]), name)
    raise AttributeError(f"module 'mmo_core' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_LAZY})
