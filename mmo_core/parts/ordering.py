"""Put rows in order, group them by label, and find their copies. Nothing here knows about dominance."""

from itertools import pairwise

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel

MAX_MOVES_PER_ROW = 10  # insertion takes quadratic time on many ties, so `settle_ties` gives up beyond this average
SHORT_RUN = 32  # `stable_order` sorts runs of this length by counting, which takes quadratic time, and then merges them


def groups(labels: Array) -> list[Array]:
    """For each label, in ascending order, the row numbers that have it. `labels` has shape (n,)."""
    order = np.argsort(labels, kind="stable")
    ascending = labels[order]
    label_changes = ascending[1:] != ascending[:-1]
    later_starts = label_changes.nonzero()[0] + 1
    cuts = [0, *later_starts.tolist(), len(order)]
    return [order[start:end] for start, end in pairwise(cuts)]


@kernel
def _merge_runs(values: Array, order: Array, run: int) -> Array:
    """`order` sorts `values` within runs of length `run`. Return an order that does so within runs twice as long."""
    n = len(values)
    merged = np.empty_like(order)
    for start in range(0, n, 2 * run):
        middle = min(start + run, n)
        end = min(start + 2 * run, n)
        left = start
        right = middle
        for place in range(start, end):
            take_right = left == middle or (right < end and values[order[right]] < values[order[left]])
            if take_right:
                merged[place] = order[right]
                right += 1
            else:
                merged[place] = order[left]
                left += 1
    return merged


@kernel
def stable_order(values: Array) -> Array:
    """A stable argsort of (n,) values without NaN, for use in kernels.

    numba's own is slow on short arrays, and slow to compile.
    """
    n = len(values)
    order = np.arange(n)
    # A value's place in its run is the number of values that come before it. Counting has no branch to mispredict.
    for i in range(n):
        start = i - i % SHORT_RUN
        end = min(start + SHORT_RUN, n)
        place = start
        for j in range(np.uint64(start), np.uint64(end)):  # unsigned indices let the loop vectorise
            is_smaller = values[j] < values[i]
            is_earlier_tie = (values[j] == values[i]) & (np.int64(j) < i)
            if is_smaller | is_earlier_tie:
                place += 1
        order[place] = i

    run = SHORT_RUN
    while run < n:
        order = _merge_runs(values, order, run)
        run *= 2
    return order


@kernel
def _wins_tie(X: Array, i: int, j: int) -> bool:
    """Whether row i comes before row j, which has the same first column. Copies keep their row order."""
    for d in range(1, X.shape[1]):
        if X[i, d] != X[j, d]:
            return X[i, d] < X[j, d]
    return i < j


@kernel
def settle_ties(X: Array, order: Array) -> bool:
    """Turn `order`, which sorts the first column of `X`, into the stable lexicographic order of the rows, in place.

    This is an insertion sort among the ties. Returns True when it is done, and False if it gave up on too many ties.
    """
    moves = 0
    for i in range(1, len(order)):
        row = order[i]
        place = i
        while place > 0 and X[order[place - 1], 0] == X[row, 0]:
            previous = order[place - 1]
            if _wins_tie(X, previous, row):
                break
            order[place] = previous
            place -= 1
            moves += 1
        order[place] = row
        if moves > MAX_MOVES_PER_ROW * len(order):
            return False
    return True


@kernel
def _first_copies(X: Array, order: Array) -> Array:
    """The entries of the lexicographic `order` whose row differs from the one before."""
    kept = np.empty_like(order)
    count = 0
    for i in range(len(order)):
        is_new = i == 0
        for d in range(X.shape[1]):
            is_new |= X[order[i], d] != X[order[i - 1], d]
        if is_new:
            kept[count] = order[i]
            count += 1
    return kept[:count]


def distinct_rows(X: Array) -> Array:
    """The row number of the first copy of each row of `X`, in the lexicographic order of the rows."""
    X = np.ascontiguousarray(X, dtype=float)
    order = X[:, 0].argsort()
    settled = settle_ties(X, order)
    if not settled:
        order = np.lexsort(X.T[::-1])  # lexsort takes its main key last
    return _first_copies(X, order)


def without_copies(children: Array, X: Array) -> Array:
    """The rows of `children` that repeat neither a row of `X` nor an earlier child.

    If every child is a copy, the first is kept, so that a run still spends its budget and comes to an end.

    >>> without_copies(np.array([[3.0], [1], [3], [2]]), np.array([[1.0]])).tolist()
    [[3.0], [2.0]]
    """
    merged = np.vstack([X, children])
    first_copies = np.sort(distinct_rows(merged))
    new_children = first_copies[first_copies >= len(X)] - len(X)
    if len(new_children) == 0:
        return children[:1]
    return children[new_children]
