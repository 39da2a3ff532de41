"""What a user should be told about a run: a budget too small, awkward units, and constraints never met."""

import warnings

import numpy as np

from mmo_core.algorithms import Entry
from mmo_core.arrays import Array
from mmo_core.evaluations.table import Evaluations
from mmo_core.problems import Problem

HOME_SUITES = ("cec2019", "cec2020", "idmp", "idmp_e")  # the algorithms were made on these, so we never warn there
UNEQUAL_RANGES = 50  # we warn if one range is this many times another
SMALLEST_USUAL_BOX = 0.1  # the geometric mean of the variables' ranges
LARGEST_USUAL_BOX = 20
FEWEST_TO_JUDGE = 5  # fewer evaluations than this do not show the objectives' ranges
FEWEST_POPULATIONS = 5  # in the budget; the first is a random sample, and a few generations add little to it
CALLER_OF_MINIMIZE = 4  # the stack level that a warning points at


class UnitsWarning(UserWarning):
    """The algorithm depends on units in which this problem is unlike the benchmarks."""


class BudgetWarning(UserWarning):
    """The budget leaves a population of this size no room to search."""


class InfeasibleWarning(UserWarning):
    """A run found no feasible solution."""


def warn_of_budget(pop_size: int, max_evals: int) -> None:
    """Warn if the run would be little more than a random sample."""
    if max_evals >= FEWEST_POPULATIONS * pop_size:
        return
    message = (
        f"max_evals {max_evals:,} is less than {FEWEST_POPULATIONS} times pop_size {pop_size:,}, which leaves "
        "hardly any room to search. Raise max_evals, or lower pop_size; by default it is fitted to the budget"
    )
    warnings.warn(message, BudgetWarning, stacklevel=CALLER_OF_MINIMIZE)


def _largest_over_smallest(ranges: Array) -> float:
    varying = ranges[ranges > 0].tolist()
    return max(varying) / min(varying) if varying else 1


def _unusual_units(problem: Problem, F: Array) -> dict[str, str]:
    """How the problem differs from the benchmarks, in words. The keys are those of `Entry.depends_on`."""
    found = {}
    kinds = problem._kinds
    widths = (kinds.search_upper - kinds.search_lower)[problem.upper > problem.lower]
    imbalance = _largest_over_smallest(widths)
    if imbalance >= UNEQUAL_RANGES:
        found["units"] = f"the variables' ranges differ by a factor of {imbalance:,.0f}"

    size = np.exp(np.log(widths).mean()) if len(widths) else 1
    if not SMALLEST_USUAL_BOX <= size <= LARGEST_USUAL_BOX:
        found["size"] = f"the variables' ranges are about {size:.3g}, far from 1"

    if len(F) >= FEWEST_TO_JUDGE:
        half_ranges = F.max(axis=0) / 2 - F.min(axis=0) / 2  # halved first, so that none overflows
        if _largest_over_smallest(half_ranges) >= UNEQUAL_RANGES:
            found["scale"] = f"the objectives' ranges differ by a factor of more than {UNEQUAL_RANGES}"

    if (F < 0).any():
        found["offset"] = "an objective is negative"
    return found


def warn_of_units(problem: Problem, entry: Entry, F: Array, depth: int = 0) -> None:
    """Warn if the algorithm depends on something that is unusual here.

    `F` is a sample of the objectives, and `depth` counts the calls between `minimize` and this one.
    """
    if problem.suite in HOME_SUITES:
        return
    causes = [cause for kind, cause in _unusual_units(problem, F).items() if kind in entry.depends_on]
    if causes:
        message = f"{entry.name} may do badly on {problem.name}, since {', and '.join(causes)}. Pass normalize=True"
        warnings.warn(message, UnitsWarning, stacklevel=CALLER_OF_MINIMIZE + depth)


def warn_of_infeasibility(problem: Problem, evaluated: Evaluations) -> None:
    """Warn that nothing feasible was found, and name the constraint that was broken most often."""
    share_broken = (evaluated.G > 0).mean(axis=0)
    worst = share_broken.argmax()
    warnings.warn(
        f"no feasible solution of {problem.name} was found; these are the least violating. The constraint most often "
        f"broken is g{worst + 1} (column {worst}), in {share_broken[worst]:.0%} of the evaluations",
        InfeasibleWarning,
        stacklevel=CALLER_OF_MINIMIZE,
    )
