"""Pareto dominance and non-dominated sorting. All objectives are minimised.

Rows with equal objectives never dominate each other, so equivalent solutions are all kept.
"""

import moocore
import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel
from mmo_core.parts.ordering import groups, settle_ties

FEW_ROWS = 200  # up to here, the overhead of a call into moocore is more than the work

# The two bits of a flag from `dominance_flags`.
BETTER = 1  # the point is better than the solution in some objective
WORSE = 2  # the point is worse than the solution in some objective

# The four flags that they make.
EQUAL = 0
DOMINATES = BETTER
IS_DOMINATED = WORSE
INCOMPARABLE = BETTER | WORSE


@kernel
def _rank_two_objectives(F: Array, order: Array, rank: Array) -> bool:
    """Write the front of each row of the (n, 2) array `F` into `rank`. `order` sorts the first objective.

    The rows are taken in lexicographic order. Each joins the first front whose lowest f2 so far is above its own.
    Returns False if it gave up, because of too many ties or a value that is not finite.
    """
    if not settle_ties(F, order):
        return False
    lowest_f2 = np.empty(len(F))  # of each front; these ascend
    n_fronts = 0
    previous = -1
    for i in order:
        if not np.isfinite(F[i, 0] + F[i, 1]):
            return False
        is_copy = previous >= 0 and F[i, 0] == F[previous, 0] and F[i, 1] == F[previous, 1]
        if is_copy:
            rank[i] = rank[previous]
            continue

        low = 0  # a binary search for the row's front
        high = n_fronts
        while low < high:
            middle = (low + high) // 2
            if lowest_f2[middle] <= F[i, 1]:
                low = middle + 1
            else:
                high = middle

        rank[i] = low
        lowest_f2[low] = F[i, 1]
        n_fronts = max(n_fronts, low + 1)
        previous = i
    return True


def pareto_rank(F: Array) -> Array:
    """Sort solutions into non-dominated fronts.

    Parameters
    ----------
    F : ndarray of shape (n, n_obj)
        The objectives, one solution per row. Lower is better. Infinite values are allowed.

    Returns
    -------
    ndarray of int, shape (n,)
        The front of each row: 0 for the non-dominated rows, 1 for those that only they dominate, and so on. Equal rows
        share a front.

    Examples
    --------
    >>> from mmo_core import parts
    >>> parts.pareto_rank([[1, 2], [2, 1], [1, 2], [3, 3]]).tolist()
    [0, 0, 0, 1]
    """
    if F.shape[1] == 2:  # here the call into moocore would be the largest part of NSGA-II's time
        rank = np.empty(len(F), np.int64)
        order = F[:, 0].argsort()
        succeeded = _rank_two_objectives(np.ascontiguousarray(F, dtype=float), order, rank)
        if succeeded:
            return rank
    return moocore.pareto_rank(F).astype(np.int64)


def nondominated(F: Array) -> Array:
    """Find the solutions that no other solution dominates.

    Parameters
    ----------
    F : ndarray of shape (n, n_obj)
        The objectives, one solution per row. Lower is better. Infinite values are allowed.

    Returns
    -------
    ndarray of bool, shape (n,)
        True for each non-dominated row. Equal rows do not dominate each other.

    Examples
    --------
    >>> from mmo_core import parts
    >>> parts.nondominated([[1, 2], [2, 1], [1, 2], [3, 3]]).tolist()
    [True, True, True, False]
    """
    if F.shape[1] == 2 and len(F) <= FEW_ROWS:
        return pareto_rank(F) == 0
    return moocore.is_nondominated(F, keep_weakly=True)


def nondominated_within(F: Array, labels: Array) -> Array:
    """A mask of the rows of `F` that no row with the same label dominates."""
    best = np.ones(len(F), dtype=bool)
    for members in groups(labels):
        if len(members) > 1:
            best[members] = nondominated(F[members])
    return best


def best_first(rank: Array, room: Array) -> Array:
    """Order solutions by ascending rank, then by descending room, then by row.

    Parameters
    ----------
    rank : ndarray of shape (n,)
        The front of each solution, as from `pareto_rank`. Lower is better.
    room : ndarray of shape (n,)
        How uncrowded each solution is, as from `crowding_distance`. Higher is better.

    Returns
    -------
    ndarray of int, shape (n,)
        The row numbers, best first.

    Examples
    --------
    >>> from mmo_core import parts
    >>> parts.best_first(rank=[1, 0, 0], room=[9.0, 0.5, 2.0]).tolist()
    [2, 1, 0]
    """
    return np.lexsort((-room, rank))  # lexsort takes its main key last


def last_front(rank: Array, n: int) -> int:
    """The front that holds the n-th best row, or the last front if there are fewer rows.

    All earlier fronts fit whole into `n` places.
    """
    rows_up_to_front = np.bincount(rank).cumsum()
    n_wanted = min(n, len(rank))
    return int(np.searchsorted(rows_up_to_front, n_wanted))


def rank_at_most(rank: Array, n: int) -> Array:
    """A mask of the rows in the first fronts: as few whole fronts as hold at least `n` rows."""
    return rank <= last_front(rank, n)


def add_fronts(held: Array, rank: Array, n: int) -> Array:
    """Add the first front to the mask `held`, then further whole fronts until it holds at least `n` rows."""
    promoted_rank = np.where(held, 0, rank)  # the rows already held count as part of the first front
    return rank_at_most(promoted_rank, n)


@kernel
def compare(F: Array, i: int, j: int) -> tuple[bool, bool]:
    """Whether row i of `F` is better than row j in some objective, and whether it is worse in some."""
    better = False
    worse = False
    for m in range(F.shape[1]):
        better |= F[i, m] < F[j, m]
        worse |= F[i, m] > F[j, m]
    return better, worse


@kernel
def dominance_flags(columns: Array, point: Array, flags: Array) -> None:
    """Write into `flags` (n,) how the objectives `point` (n_obj,) compare with those of each solution.

    A flag is 0 if they are equal, BETTER (1) if the point dominates the solution, WORSE (2) if the solution dominates
    the point, and BETTER | WORSE (3) otherwise. `columns` is F transposed, (n_obj, n), so that the loops vectorise.
    """
    for j in range(len(flags)):
        flags[j] = 0
    for m in range(len(columns)):
        value = point[m]
        for j in range(len(flags)):
            better = BETTER if value < columns[m, j] else 0
            worse = WORSE if value > columns[m, j] else 0
            flags[j] |= better | worse


@kernel
def _raw_fitness(columns: Array) -> Array:
    n = columns.shape[1]
    fitness = np.zeros(n, np.int64)
    flags = np.empty(n, np.int64)
    for i in range(n):
        dominance_flags(columns, columns[:, i], flags)
        strength = 0
        for j in range(n):
            if flags[j] == BETTER:
                strength += 1
        if strength > 0:
            for j in range(n):
                fitness[j] += strength if flags[j] == BETTER else 0
    return fitness


def raw_fitness(F: Array) -> Array:
    """SPEA2's raw fitness of each row of `F`. Lower is better, and a non-dominated row has 0.

    A row's strength is the number of rows that it dominates. Its raw fitness is the total strength of its dominators.
    """
    return _raw_fitness(np.ascontiguousarray(F.T))


@kernel
def _dominated_by_any(F: Array, columns: Array) -> Array:
    dominated = np.zeros(len(F), np.bool_)
    flags = np.empty(columns.shape[1], np.int64)
    for i in range(len(F)):
        dominance_flags(columns, F[i], flags)
        for flag in flags:
            dominated[i] |= flag == WORSE
    return dominated


def dominated_by_any(F: Array, others: Array) -> Array:
    """A mask of the rows of `F` that some row of `others` dominates."""
    return _dominated_by_any(np.ascontiguousarray(F), np.ascontiguousarray(others.T))
