"""The problems that Sieve was tuned on, fixed before any tuning. All others are held out."""

from mmo_core.papers.applied import APPLIED
from mmo_core.papers.league import LEAGUE
from mmo_core.problems import Problem
from mmo_core.problems.scattered import scattered_problem

FIRST_TUNING_SEED = 1001  # of runs and of generated problems; stored results use lower ones
DEVELOPMENT_LEAGUE = LEAGUE.main.problems[::3]
DEVELOPMENT_APPLIED = APPLIED.main.problems[::3]
# Variants of these two, with other powers, sizes and optima, serve as well. ZDT2 and DTLZ4 do not.
DEVELOPMENT_ORDINARY = (("ordinary", "ZDT1"), ("ordinary", "DTLZ2"))
GENERATED_SIZES = 200, 30_000


def generated(seed: int) -> list[Problem]:
    """Four equivalent sets in 3 to 20 variables, in a tight box and in one 15 times as wide."""
    return [scattered_problem(n_var, 4, widen, seed) for widen in (1, 15) for n_var in (3, 6, 10, 20)]
