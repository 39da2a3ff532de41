"""Notice that a function is noisy, and measure how much.

A search keeps its luckiest draws. So the values of a noisy run's answer must come from draws that chose nothing.
"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.evaluations.table import Evaluations, Table, keys_of

NUDGE = 1e-9  # of a variable's range. A twin is no exact copy, which a look-up or the user's own cache would answer
SAMPLE_PER_TWIN = 20
MOST_TWINS = 3  # noise that comes in steps can spare one
SMALLEST_SAMPLE = 4
NOTICEABLE = 1e-4  # of the values' usual spread; a smaller difference may be rounding, or a solver's tolerance


def with_twins(X: Array, n_kept: int, lower: Array, upper: Array, is_real: Array) -> int:
    """Replace the last rows of a sample, but none of the first `n_kept`, by twins of the first. Returns how many."""
    if len(X) < SMALLEST_SAMPLE:
        return 0
    n = min(max(len(X) // SAMPLE_PER_TWIN, 1), MOST_TWINS, len(X) - n_kept)
    inwards = np.where(X[:n] > lower / 2 + upper / 2, -NUDGE, NUDGE)
    X[len(X) - n :] = X[:n] + is_real * inwards * (upper - lower)
    return n


def _is_noticeable(first: Array, second: Array, values: Array) -> Array:
    """Where twins differ by more than a slope explains. A value far from the usual ones may lie on a steep one."""
    middle = np.median(values / 2, axis=0)
    spread = np.maximum(np.median(np.abs(values / 2 - middle), axis=0), np.abs(first / 2 - middle))
    return np.abs(first / 2 - second / 2) > NOTICEABLE * spread + NUDGE * np.abs(values).min(axis=0)


def twins_differ(table: Table, first: Array, second: Array) -> bool:
    """Whether the objectives in these rows of the table differ. A row of -1 was never evaluated."""
    failed = table.whole.failed
    usable = (first >= 0) & (second >= 0) & ~failed[first] & ~failed[second]
    if not usable.any():
        return False
    F = table.whole.F
    return bool(_is_noticeable(F[first[usable]], F[second[usable]], F[~failed]).any())


def by_design(found: Evaluations) -> tuple[Array, Array]:
    """For each evaluation, the number of its design, counted as they first appear; and the first row of each."""
    number_of: dict[bytes, int] = {}
    numbers = np.array([number_of.setdefault(key, len(number_of)) for key in keys_of(found.X)])
    return numbers, np.unique(numbers, return_index=True)[1]


def means(draws: Evaluations) -> tuple[Evaluations, Array]:
    """The mean of each design's draws, and the standard deviation of one draw in each objective."""
    numbers, firsts = by_design(draws)
    values = np.hstack([draws.F, draws.G])
    # Taken from the first draw, so that a value without noise keeps its bits.
    offsets = values - values[firsts][numbers]
    shifts = np.column_stack([np.bincount(numbers, column) for column in offsets.T]) / np.bincount(numbers)[:, None]
    F, G = np.split(values[firsts] + shifts, [draws.F.shape[1]], axis=1)
    squares = ((offsets - shifts[numbers]) ** 2).sum(axis=0)[: F.shape[1]]
    return Evaluations(draws.X[firsts], F, G), np.sqrt(squares / max(len(numbers) - len(firsts), 1))
