"""What a user should be told about a run: units that the algorithm suffers from, and constraints never met."""

import warnings

import numpy as np

from mmo_core.algorithms import Entry
from mmo_core.arrays import Array
from mmo_core.optimize.constraints_and_units import Rows
from mmo_core.problems import Problem

AS_PUBLISHED = ("cec2019", "cec2020", "idmp", "idmp_e")  # the suites that the algorithms were made on
UNEQUAL = 50  # the ratio of ranges from which we warn


class UnitsWarning(UserWarning):
    """The algorithm depends on units in which this problem is unlike the benchmarks."""


class InfeasibleWarning(UserWarning):
    """A run found no feasible solution."""


def _ratio(ranges: Array) -> float:
    varying = ranges[ranges > 0].tolist()
    return max(varying) / min(varying) if varying else 1


def warn_of_units(problem: Problem, entry: Entry, F: Array) -> None:
    """`F` is a sample of the objectives. Python shows the same warning from the same place only once."""
    if problem.suite in AS_PUBLISHED:
        return
    widths = (problem.upper - problem.lower)[problem.upper > problem.lower]
    size = np.exp(np.log(widths).mean()) if len(widths) else 1
    causes = {
        "units": (_ratio(widths) >= UNEQUAL, f"the variables' ranges differ by a factor of {_ratio(widths):.3g}"),
        "size": (not 0.1 <= size <= 20, f"the variables' ranges are about {size:.3g}, far from 1"),
        "scale": (
            len(F) >= 5 and _ratio(F.max(axis=0) / 2 - F.min(axis=0) / 2) >= UNEQUAL,
            f"the objectives' ranges differ by a factor of more than {UNEQUAL}",
        ),
        "offset": ((F < 0).any(), "an objective is negative"),
    }
    if found := [cause for kind, (present, cause) in causes.items() if present and kind in entry.depends_on]:
        message = f"{entry.name} may do badly on {problem.name}, since {', and '.join(found)}. Pass normalize=True"
        warnings.warn(message, UnitsWarning, stacklevel=3)


def warn_of_infeasibility(problem: Problem, evaluated: Rows) -> None:
    broken = (evaluated.G > 0).mean(axis=0)
    warnings.warn(
        f"no feasible solution of {problem.name} was found; these are the least violating. The constraint most often "
        f"broken is g{broken.argmax() + 1} (column {broken.argmax()}), in {broken.max():.0%} of the evaluations",
        InfeasibleWarning,
        stacklevel=3,
    )
