"""Pareto dominance. Rows with equal objectives never dominate each other, so equivalent solutions stay."""

from itertools import pairwise

import moocore
import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel


@kernel
def _rank_in_a_plane(F: Array, order: Array, rank: Array) -> bool:
    """In lexicographic order, a row joins the first front whose lowest f2 is above its own. It may give up."""
    if not _settle_ties(F, order):
        return False
    lowest, n_fronts, last = np.empty(len(F)), 0, -1
    for i in order:
        if not np.isfinite(F[i, 0] + F[i, 1]):
            return False
        if last >= 0 and F[i, 0] == F[last, 0] and F[i, 1] == F[last, 1]:
            rank[i] = rank[last]
            continue
        low, high = 0, n_fronts
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if lowest[middle] <= F[i, 1] else (low, middle)
        rank[i], lowest[low], n_fronts, last = low, F[i, 1], max(n_fronts, low + 1), i
    return True


def pareto_rank(F: Array) -> Array:
    """The front of each row: 0 for the non-dominated rows, 1 for those that only they dominate, and so on.

    >>> pareto_rank(np.array([[1.0, 2], [2, 1], [1, 2], [3, 3]])).tolist()
    [0, 0, 0, 1]
    """
    rank = np.empty(len(F), np.int64)  # the call into moocore would be the largest part of NSGA-II's time
    if F.shape[1] == 2 and _rank_in_a_plane(np.ascontiguousarray(F, dtype=float), F[:, 0].argsort(), rank):
        return rank
    return moocore.pareto_rank(F).astype(np.int64)


def nondominated(F: Array) -> Array:
    """A mask of the rows that no other row dominates."""
    return moocore.is_nondominated(F, keep_weakly=True)


def groups(labels: Array) -> list[Array]:
    """The rows that share each label, by ascending label."""
    order = np.argsort(labels, kind="stable")
    ascending = labels[order]
    cuts = [0, *((ascending[1:] != ascending[:-1]).nonzero()[0] + 1).tolist(), len(order)]
    return [order[start:end] for start, end in pairwise(cuts)]


def nondominated_within(F: Array, labels: Array) -> Array:
    """A mask of the rows that no row with the same label dominates."""
    best = np.ones(len(F), dtype=bool)
    for members in groups(labels):
        if len(members) > 1:
            best[members] = nondominated(F[members])
    return best


def best_first(rank: Array, room: Array) -> Array:
    """Row numbers by ascending rank, then descending room, then input order."""
    return np.lexsort((-room, rank))


def last_front(rank: Array, n: int) -> int:
    """The front that holds the n-th best row: earlier fronts fit whole into `n` places."""
    return int(np.searchsorted(np.bincount(rank).cumsum(), min(n, len(rank))))


def add_fronts(held: Array, rank: Array, n: int) -> Array:
    """Add the first front to the mask `held`, then further whole fronts until it holds at least `n` rows."""
    return rank_at_most(np.where(held, 0, rank), n)


def rank_at_most(rank: Array, n: int) -> Array:
    """A mask of the fewest whole fronts that hold `n` rows."""
    return rank <= last_front(rank, n)


@kernel
def _settle_ties(X: Array, order: Array) -> bool:
    """Make an order of the first column lexicographic and stable, by insertion; unless ties are too many for that."""
    moves = 0
    for i in range(1, len(order)):
        row, place = order[i], i
        while place and X[order[place - 1], 0] == X[row, 0]:
            other, d = order[place - 1], 1
            while d < X.shape[1] and X[other, d] == X[row, d]:
                d += 1
            if other < row if d == X.shape[1] else X[other, d] < X[row, d]:
                break
            order[place], place, moves = other, place - 1, moves + 1
        order[place] = row
        if moves > 10 * len(order):
            return False
    return True


@kernel
def _distinct_rows(X: Array, order: Array) -> Array:
    kept, count = np.empty_like(order), 0
    for i in range(len(order)):
        differs = i == 0
        for d in range(X.shape[1]):
            differs |= X[order[i], d] != X[order[i - 1], d]
        kept[count] = order[i]
        count += differs
    return kept[:count]


def distinct_rows(X: Array) -> Array:
    """The first copy of each row of `X`, in lexicographic order of the rows."""
    X = np.ascontiguousarray(X, dtype=float)
    order = X[:, 0].argsort()
    return _distinct_rows(X, order if _settle_ties(X, order) else np.lexsort(X.T[::-1]))


def without_copies(children: Array, X: Array) -> Array:
    """The children that repeat neither a row of `X` nor an earlier child. If all do, the first, so that a run goes on.

    >>> without_copies(np.array([[3.0], [1], [3], [2]]), np.array([[1.0]])).tolist()
    [[3.0], [2.0]]
    """
    new = np.sort(distinct_rows(np.vstack([X, children]))) - len(X)
    return children[new[new >= 0]] if new[-1] >= 0 else children[:1]


@kernel
def compare(F: Array, i: int, j: int) -> tuple[bool, bool]:
    """Whether row i is better than row j in some objective, and whether it is worse in some."""
    better = worse = False
    for m in range(F.shape[1]):
        better |= F[i, m] < F[j, m]
        worse |= F[i, m] > F[j, m]
    return better, worse


@kernel
def stable_order(values: Array) -> Array:
    """A stable argsort of values without NaN, for kernels; numba's own is slow on short lists and slow to compile."""
    n = len(values)
    order = np.arange(n)
    run = 32
    for i in range(n):  # within each run, count what comes first: no branch to mispredict
        start = place = i - i % run
        for j in range(np.uint64(start), np.uint64(min(start + run, n))):
            place += (values[j] < values[i]) | ((values[j] == values[i]) & (np.int64(j) < i))
        order[place] = i
    while run < n:  # merge neighbouring runs
        merged = np.empty_like(order)
        for start in range(0, n, 2 * run):
            middle, end = min(start + run, n), min(start + 2 * run, n)
            a, b = start, middle
            for k in range(start, end):
                right = a == middle or (b < end and values[order[b]] < values[order[a]])
                merged[k] = order[b] if right else order[a]
                b += right
                a += not right
        order, run = merged, 2 * run
    return order


@kernel
def dominance_flags(columns: Array, point: Array, flags: Array) -> None:
    """Write how `point` relates to each solution: 0 equal, 1 dominates it, 2 is dominated, 3 neither.

    `columns` is F transposed, so that the loops vectorise.
    """
    for j in range(len(flags)):
        flags[j] = 0
    for m in range(len(columns)):
        value = point[m]
        for j in range(len(flags)):
            flags[j] |= (value < columns[m, j]) + 2 * (value > columns[m, j])


@kernel
def _raw_fitness(columns: Array) -> Array:
    n = columns.shape[1]
    fitness, flags = np.zeros(n, np.int64), np.empty(n, np.int64)
    for i in range(n):
        dominance_flags(columns, columns[:, i], flags)
        strength = 0
        for j in range(n):
            strength += flags[j] == 1
        if strength:
            for j in range(n):
                fitness[j] += strength * (flags[j] == 1)
    return fitness


def raw_fitness(F: Array) -> Array:
    """SPEA2's raw fitness: over the rows that dominate a row, the sum of how many rows each dominates."""
    return _raw_fitness(np.ascontiguousarray(F.T))


@kernel
def _dominated_by_any(F: Array, columns: Array) -> Array:
    dominated, flags = np.zeros(len(F), np.bool_), np.empty(columns.shape[1], np.int64)
    for i in range(len(F)):
        dominance_flags(columns, F[i], flags)
        for flag in flags:
            dominated[i] |= flag == 2
    return dominated


def dominated_by_any(F: Array, others: Array) -> Array:
    """A mask of the rows of `F` that some row of `others` dominates."""
    return _dominated_by_any(np.ascontiguousarray(F), np.ascontiguousarray(others.T))
