"""How Sieve shares its budget: between the first sample, the searches and the answer."""

import numpy as np

from mmo_core.algorithms.sieve.scouting import evaluations_per_scout
from mmo_core.algorithms.sieve.switches import Parts
from mmo_core.parts.run import MeteredProblem

# Evaluations, with those of the past. The model is better than the searches at any budget below the last of these, but
# it does not look for local sets. So in between it only makes the start, and more budget never loses what it gives.
MODELS_START = 1000
MODEL_ALONE_UP_TO = 1500
NO_MODEL_FROM = 5000

# In few variables, and with a large budget, sampling and tracing reach the best front by themselves. A large answer
# counts as ample too: who asks for one wants the sets, and would get little from a population of that size.
FEW_VARIABLES = 4
AMPLE_BUDGET = 1000  # evaluations per variable
AMPLE_ANSWER = 50  # solutions per variable

SAMPLE_SHARE = 0.15  # of the budget; less in more variables, where a sample shows little
LARGEST_SAMPLE = 3000  # sifting it takes quadratic time

STEPS_PER_VARIABLE = 15  # a scout needs about this many steps to reach the floor of a valley
MOST_STEPS = 100  # each step has a fixed cost in time
STEPS_WITHOUT_SCOUTS = 7  # the pushers need few, since they make several generations in one
LARGEST_BATCH = 300  # a large budget gets more steps, so that the time stays in proportion to it

SCOUT_SHARE = 0.5  # the most that scouts get of a batch; less in few variables, where a walk is short
SCOUT_SHARE_WHERE_AMPLE = 0.65  # there the pushers need little
SCOUTING_UNTIL = 0.55  # of the budget; a set that is found later could not be traced any more
PROBE_SHARE = 0.07  # the most that ridge tests get of what scouts and pushers leave
DIVING_FROM = 0.2  # of the budget; an earlier dive would end in the first valley that happened to be sampled
DIVE_SHARE = 0.35  # the most that dives get of what is spent from then on

FEWEST_PUSHERS = 8  # a smaller population loses its diversity at once
MOST_PUSHERS = 80  # a larger one converges too slowly
EVALUATIONS_PER_PUSHER = 30  # between those limits, the budget decides

# The pushers' least and greatest share of what the scouts leave.
PUSHING_WHERE_AMPLE = (0.05, 0.15)
PUSHING_ELSEWHERE = (0.5, 0.97)
LEAST_NEED = 0.4  # of the way from the one to the other; a rugged problem takes the rest
RUGGEDNESS_PER_STUCK = 2.5  # so a problem counts as wholly rugged once two scouts in five are stuck

# A set that is as good as the best looks worse until it has converged. So the search begins with a wide tolerance.
SEARCH_TOLERANCE = 0.5
LEAST_SEARCH_TOLERANCE = 0.15  # gaps to a few dozen targets are no more exact than this, with three objectives


def models_budget(problem: MeteredProblem) -> int | None:
    """The evaluations that the model chooses, or None if it has no part. It has none if every design can be tried."""
    total = problem.max_evals + problem.n_past
    if problem.max_evals >= problem.n_unknown or total >= NO_MODEL_FROM:
        return None
    if total <= MODEL_ALONE_UP_TO:
        return problem.max_evals
    return MODELS_START - problem.n_past if problem.n_past < MODELS_START else None


class Schedule:
    """The sizes of a run. They depend on the budget, the variables, and how many scouts get `stuck`.

    `reserved` evaluations are kept for an answer of `size` solutions, and `tolerance` is the user's.
    """

    def __init__(self, problem: MeteredProblem, size: int, parts: Parts, tolerance: float, reserved: int) -> None:
        self._problem = problem
        self._parts = parts
        self._users_tolerance = tolerance
        self._reserved = reserved
        self._start = problem.spent  # the model may have gone before
        budget = problem.remaining
        n_var = problem.n_var

        self.n_pushers = int(np.clip(budget / EVALUATIONS_PER_PUSHER, FEWEST_PUSHERS, MOST_PUSHERS))
        sample_share = SAMPLE_SHARE * min(FEW_VARIABLES / n_var, 1) ** 2
        sample = min(int(sample_share * budget), LARGEST_SAMPLE)
        self.first_sample = min(max(sample, self.n_pushers, problem.n_starts), budget)

        is_large = budget + len(problem.table) >= AMPLE_BUDGET * n_var or size >= AMPLE_ANSWER * n_var
        self._is_ample = n_var <= FEW_VARIABLES and is_large
        n_steps = min(STEPS_PER_VARIABLE * n_var, MOST_STEPS)
        one_walk = n_steps * evaluations_per_scout(n_var)
        scouts_can_arrive = budget >= one_walk or n_var <= FEW_VARIABLES  # in few, even a part of a walk pays
        if scouts_can_arrive:
            most = SCOUT_SHARE_WHERE_AMPLE if self._is_ample else SCOUT_SHARE
            self._scout_share = most * min(n_var / FEW_VARIABLES, 1)
            fits_one_scout = (evaluations_per_scout(n_var) + 1) / self._scout_share
            self._full_batch = int(np.clip(budget / n_steps, fits_one_scout, LARGEST_BATCH))
        else:
            self._scout_share = 0
            self._full_batch = max(budget // STEPS_WITHOUT_SCOUTS, self.n_pushers)

        self._pushing_limits = PUSHING_WHERE_AMPLE if self._is_ample else PUSHING_ELSEWHERE
        self._probes_owed = 0.0

    @property
    def batch(self) -> int:
        """The evaluations of the next step; 0 once only the answer's are left."""
        return min(max(self._problem.remaining - self._reserved, 0), self._full_batch)

    @property
    def tolerance(self) -> float:
        """The largest gap at which a point may live. It comes down to the user's once no more scouts set out."""
        least = SEARCH_TOLERANCE if self._is_early else LEAST_SEARCH_TOLERANCE
        return max(self._users_tolerance, least)

    @property
    def for_scouts(self) -> int:
        """The most evaluations that the scouts may take in the next step."""
        return int(self._scout_share * self.batch) if self._parts.scouts else 0

    def for_dives(self, spent_on_dives: int, is_pointlike: bool) -> int:
        """The most evaluations that dives may take now. One root that is found exactly would outshine the others."""
        if not self._parts.diving or (self._is_ample and is_pointlike):
            return 0
        problem = self._problem
        earned = DIVE_SHARE * (problem.spent - max(DIVING_FROM * problem.max_evals, self._start))
        return min(int(earned) - spent_on_dives, problem.remaining - self._reserved)

    def recruiting(self, stuck: float, is_a_point: bool) -> float:
        """The share of the scouts' places to fill. Where many of them get `stuck`, pushers do better."""
        if not (self._is_early or is_a_point):  # a set of one point needs no tracing, so it is never too late
            return 0
        return 1 if self._is_ample else 1 - _ruggedness(stuck)

    def split(self, n: int, stuck: float) -> tuple[int, int, int]:
        """Of `n` evaluations: the pushers' part, the most for probes, and the part for probes and children together."""
        least, most = self._pushing_limits
        share = least + max(_ruggedness(stuck), LEAST_NEED) * (most - least)
        n_pushed = int(share * n) if self._parts.pushers else 0
        n_others = n - n_pushed
        if self._parts.ridges:
            self._probes_owed += PROBE_SHARE * n_others  # fractions add up, so that small batches get probes too
        n_probes = min(int(self._probes_owed), n_others)
        self._probes_owed -= n_probes
        return n_pushed, n_probes, n_others

    @property
    def _is_early(self) -> bool:
        return self._problem.spent - self._start < SCOUTING_UNTIL * (self._problem.max_evals - self._start)


def _ruggedness(stuck: float) -> float:
    return min(RUGGEDNESS_PER_STUCK * stuck, 1)
