"""The objectives that an algorithm is shown where a problem has constraints, failures or awkward units.

An algorithm sees only objectives, and it remembers them. So we build Deb's (2000) rule into the values that it is
shown: every feasible solution beats every infeasible one, and a small violation beats a large one. The first
evaluations fix this map for the whole run. This is our extension, and no paper's.
"""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.evaluations.table import LARGEST, Evaluations, sizes_of

PENALTY_RATIO = 1e9  # a value this many times farther out than all the others is taken for a penalty

# The algorithm is shown a level for each objective. The first sample runs from level 0 to level 1.
LOWEST_LEVEL = -1e150  # its square is still finite
WORST_FEASIBLE = 2  # worse values than the sample's are squeezed in below this level
FAILED = 3  # infeasible solutions lie between WORST_FEASIBLE and this
MOST_SQUEEZED = 1e15  # a larger value would be rounded up to WORST_FEASIBLE itself
TIE_STEPS = 2.0**36  # between two levels
OFF_THE_BORDER = 2**0.5 - 1  # of a step; with a round offset, simple fractions would lie between two steps


class Scale(NamedTuple):
    """What the first sample showed: each objective's least value and range, and a typical violation.

    Each constraint is divided by its entry in `sizes`. That is 0 while the constraint has shown nothing but 0.
    """

    low: Array
    span: Array
    violation: float
    sizes: Array


def scale_of(sample: Evaluations, heeds_sizes: bool = True) -> Scale:
    """The scale of a first sample. The benchmarks' constraints are summed as they stand, without `heeds_sizes`."""
    F = np.clip(sample.F[~sample.failed], -LARGEST, LARGEST)
    if not len(F):
        F = np.zeros((1, sample.F.shape[1]))
    low = F.min(axis=0)
    high = F.max(axis=0)

    # One huge value, a penalty for part of the box, must not squeeze all the others into one.
    span_below_highest = np.where(high > F, F, low).max(axis=0) - low
    has_penalty = (span_below_highest > 0) & (span_below_highest < (high - low) / PENALTY_RATIO)
    span = np.where(has_penalty, span_below_highest, high - low)
    span_if_constant = np.where(low != 0, np.abs(low), 1)

    sizes = sizes_of(sample.G) if heeds_sizes else np.ones(sample.G.shape[1])
    violation = sample.violation_in(np.where(sizes > 0, sizes, 1))
    violations = violation[(violation > 0) & np.isfinite(violation)]
    typical_violation = np.median(violations) if len(violations) else 1
    return Scale(low, np.where(span > 0, span, span_if_constant), typical_violation, sizes)


def with_all_sizes(scale: Scale, found: Evaluations) -> Scale:
    """The scale, with a size for each constraint that shows one for the first time."""
    if scale.sizes.all():
        return scale
    return scale._replace(sizes=np.where(scale.sizes > 0, scale.sizes, sizes_of(found.G)))


def substitutes(evaluations: Evaluations, scale: Scale, normalize: bool, has_ties: bool = False) -> Array:
    """The objectives that the algorithm sees.

    With `normalize`, the first sample runs from 1 to 2. Without it, feasible values up to the sample's worst are true.
    If different designs may tie, `normalize` also rounds off the last digits, which would break such ties.
    """
    violation = evaluations.violation_in(np.where(scale.sizes > 0, scale.sizes, 1))[:, None]
    with np.errstate(all="ignore"):
        scaled = np.maximum((evaluations.F - scale.low) / scale.span, LOWEST_LEVEL)
        squeezed = WORST_FEASIBLE - 1 / np.minimum(scaled, TIE_STEPS / 2 if has_ties and normalize else MOST_SQUEEZED)
        if_feasible = np.where(scaled > 1, squeezed, scaled)
        if_infeasible = FAILED - 1 / (1 + np.log1p(violation / scale.violation))
        level = np.where(violation > 0, if_infeasible, if_feasible)
        if normalize:
            return 1 + (np.floor(level * TIE_STEPS + OFF_THE_BORDER) / TIE_STEPS if has_ties else level)
        return np.where(level <= 1, evaluations.F, scale.low + scale.span * level)


def is_feasible(shown: Array, scale: Scale, normalize: bool) -> Array:
    """A mask of the rows of `substitutes` that stand for feasible solutions."""
    if normalize:
        return shown[:, 0] < 1 + WORST_FEASIBLE
    return shown[:, 0] < scale.low[0] + scale.span[0] * WORST_FEASIBLE
