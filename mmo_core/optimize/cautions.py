"""What a user should be told about a run: a budget too small, and constraints that are never or hardly met."""

import warnings

import numpy as np

from mmo_core.arrays import Array
from mmo_core.evaluations.table import Evaluations
from mmo_core.problems import Problem
from mmo_core.problems.equalities import TOLERANCE, parted

FEWEST_POPULATIONS = 5  # in the budget; the first is a random sample, and a few generations add little to it
CALLER_OF_MINIMIZE = 4  # the stack level that a warning points at
ALMOST_NEVER = 0.1  # of the evaluations
NEAR_ZERO = 0.05  # of a constraint's median


class BudgetWarning(UserWarning):
    """The budget leaves a population of this size no room to search."""


class InfeasibleWarning(UserWarning):
    """A run found no feasible solution."""


class EqualityWarning(UserWarning):
    """A constraint looks like an equality."""


def warn_of_budget(pop_size: int, max_evals: int) -> None:
    """Warn if the run would be little more than a random sample."""
    if max_evals >= FEWEST_POPULATIONS * pop_size:
        return
    message = (
        f"max_evals {max_evals:,} is less than {FEWEST_POPULATIONS} times pop_size {pop_size:,}, which leaves "
        "hardly any room to search. Raise max_evals, or lower pop_size; by default it is fitted to the budget"
    )
    warnings.warn(message, BudgetWarning, stacklevel=CALLER_OF_MINIMIZE)


def warn_of_constraints(problem: Problem, evaluated: Evaluations, feasible: bool) -> None:
    """Warn if nothing `feasible` was found, or if a constraint would be better written as an equality."""
    G = evaluated.G[~evaluated.failed]
    inequalities, H = parted(G) if problem.h else (G, G[:, :0])
    hint = _equality_hint(inequalities) if problem.suite == "own" else ""
    if feasible:
        if hint:
            warnings.warn(hint, EqualityWarning, stacklevel=CALLER_OF_MINIMIZE)
        return

    share_broken = np.hstack([inequalities > 0, np.abs(H) > TOLERANCE]).mean(axis=0)
    worst = share_broken.argmax()
    n_inequalities = inequalities.shape[1]
    name = f"g{worst + 1} (column {worst})" if worst < n_inequalities else f"h{worst - n_inequalities + 1}"
    message = (
        f"no feasible solution of {problem.name} was found; these are the least violating. The constraint most often "
        f"broken is {name}, in {share_broken[worst]:.0%} of the evaluations"
    )
    warnings.warn(f"{message}. {hint}" if hint else message, InfeasibleWarning, stacklevel=CALLER_OF_MINIMIZE)


def _equality_hint(G: Array) -> str:
    """Advice on a constraint that comes down to 0 but hardly ever gets there, as abs(h) does; or else ""."""
    for number, column in enumerate(G.T, start=1):
        if 0 <= column.min() <= NEAR_ZERO * np.median(column) and np.mean(column == 0) < ALMOST_NEVER:
            return (
                f"The constraint g{number} was never negative, and almost never 0. If it stands for an equality h = 0, "
                "pass h as equalities=h, without abs() or a square. Designs are then moved onto it"
            )
    return ""
