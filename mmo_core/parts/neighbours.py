"""Nearest neighbours, by a sweep along the widest coordinate.

The points are sorted along that axis. A search moves outwards from a point, and stops when the gap along the axis alone
exceeds the distances that it has found. Points can be removed between searches. A k-d tree would have to be rebuilt
after each removal, and at these sizes it costs more than the sweep.
"""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import greater, lesser, squared_distance, widest_axis
from mmo_core.parts.jit import kernel

BATCH = 64  # points that sweep outwards together in `nearest_distances`, so that its loops vectorise


class Sweep(NamedTuple):
    """Points sorted along one axis, as a doubly linked list. A point's place in this order is its position.

    Attributes
    ----------
    points : ndarray of shape (n, D)
        The point at each position.
    axis : int
        The column by which they are sorted.
    rows : ndarray of shape (n,)
        The input row at each position.
    before : ndarray of shape (n,)
        The previous position that is still in the list, or -1 if there is none.
    after : ndarray of shape (n,)
        The next position that is still in the list, or n if there is none.
    """

    points: Array
    axis: int
    rows: Array
    before: Array
    after: Array


def sweep_of(points: Array) -> Sweep:
    """Sort the (n, D) `points` along their widest axis, and link them all."""
    n = len(points)
    axis = widest_axis(points)
    rows = np.argsort(points[:, axis], kind="stable")
    before = np.arange(-1, n - 1)
    after = np.arange(1, n + 1)
    return Sweep(points.take(rows, axis=0), axis, rows, before, after)


@kernel
def find_nearest(sweep: Sweep, i: int, squares: Array, found: Array) -> int:
    """Find the k nearest neighbours of position i, where k is the length of `squares` and of `found`.

    Their squared distances are written into `squares` and their positions into `found`, closest first. Returns how
    many were found, which is less than k if the list is too short.
    """
    points, axis, _, before, after = sweep
    n = len(points)
    k = len(squares)
    left = before[i]
    right = after[i]
    count = 0
    while left >= 0 or right < n:
        gap_left = points[i, axis] - points[left, axis] if left >= 0 else np.inf
        gap_right = points[right, axis] - points[i, axis] if right < n else np.inf
        if count == k and min(gap_left, gap_right) ** 2 >= squares[k - 1]:
            break  # no point further out can be nearer

        # Take the next point from the side with the smaller gap.
        if left >= 0 and gap_left <= gap_right:
            j = left
            left = before[left]
        else:
            j = right
            right = after[right]

        # Insert it into the sorted neighbours. If there are k already, the farthest drops out.
        square = squared_distance(points, i, j)
        if count < k or square < squares[k - 1]:
            place = min(count, k - 1)
            count = place + 1
            while place > 0 and squares[place - 1] > square:
                squares[place] = squares[place - 1]
                found[place] = found[place - 1]
                place -= 1
            squares[place] = square
            found[place] = j
    return count


@kernel
def _nearest_neighbours(sweep: Sweep, k: int) -> tuple[Array, Array]:
    """For each input row, the squared distances and the positions of its `k` nearest neighbours."""
    n = len(sweep.rows)
    squares = np.empty((n, k))
    found = np.empty((n, k), np.int64)
    for i in range(n):
        row = sweep.rows[i]
        find_nearest(sweep, i, squares[row], found[row])
    return squares, found


def _search_size(k: int, n_points: int) -> int:
    """How many neighbours to search for: no more than there are, but the kernels need room for at least one."""
    return max(1, min(k, n_points - 1))


def nearest_neighbours(points: Array, k: int) -> tuple[Array, Array]:
    """Find the `k` nearest other points of each point, by Euclidean distance.

    Parameters
    ----------
    points : ndarray of shape (n, n_columns)
        One point per row.
    k : int
        How many neighbours to find; at least 1. If there are fewer other points, all of them are returned.

    Returns
    -------
    distances : ndarray of shape (n, min(k, n - 1))
        The distances from each point to its neighbours, closest first.
    rows : ndarray of int, shape (n, min(k, n - 1))
        The row numbers of those neighbours. A point is not its own neighbour, but a copy of it is.

    Examples
    --------
    >>> from mmo_core import parts
    >>> distances, rows = parts.nearest_neighbours([[0], [1], [5]], k=2)
    >>> distances.tolist()
    [[1.0, 5.0], [1.0, 4.0], [4.0, 5.0]]
    >>> rows.tolist()
    [[1, 2], [0, 2], [1, 0]]
    """
    sweep = sweep_of(points)
    squares, found = _nearest_neighbours(sweep, _search_size(k, len(points)))
    if len(points) == 1:
        return squares[:, :0], found[:, :0]
    return np.sqrt(squares), sweep.rows[found]


@kernel
def _sweep_batch(columns: Array, axis: int, start: int, size: int, least: Array, squares: Array) -> None:
    """Find the least squared distances of the `size` points from position `start` on.

    Column j of `least` (k, BATCH) receives those of the batch's point j, in ascending order. All points of the batch
    take the same step at once. `columns` is padded as in `_nearest_squares`, and `squares` is scratch space.
    """
    n = columns.shape[1] // 3
    k = len(least)
    own = np.uint64(n + start)  # unsigned indices let the loops vectorise
    count = np.uint64(size)
    least[:] = np.inf
    idle_steps = 0
    for step in range(2, 2 * n):
        offset = step // 2 if step % 2 else -(step // 2)  # -1, 1, -2, 2, ...
        other = np.uint64(n + start + offset)

        # Judging by the axis alone, could any point of the batch find a nearer neighbour at this offset?
        n_in_reach = 0
        for j in range(count):
            squares[j] = 0.0
            gap = columns[axis, own + j] - columns[axis, other + j]
            if gap**2 < least[k - 1, j]:
                n_in_reach += 1
        if n_in_reach == 0:
            idle_steps += 1
            if idle_steps == 2:  # neither to the left nor to the right
                break
            continue
        idle_steps = 0

        for d in range(len(columns)):
            for j in range(count):
                squares[j] += (columns[d, own + j] - columns[d, other + j]) ** 2
        n_nearer = 0
        for j in range(count):
            if squares[j] < least[k - 1, j]:
                n_nearer += 1
        if n_nearer == 0:
            continue

        # Insert without a branch: each place keeps the smaller value, and hands the larger on to the next place.
        n_seen = step - 1
        for place in range(min(k, n_seen)):
            for j in range(count):
                held = least[place, j]
                offered = squares[j]
                least[place, j] = lesser(held, offered)
                squares[j] = greater(held, offered)


@kernel
def _nearest_squares(points: Array, rows: Array, axis: int, k: int) -> Array:
    """The `k` least squared distances from each row to the others. `rows` sorts the points along `axis`."""
    n, n_var = points.shape
    # The sorted points lie between n infinitely distant ones on either side, so that no step runs off an end.
    columns = np.full((n_var, 3 * n), np.inf)
    for i in range(n):
        for d in range(n_var):
            columns[d, n + i] = points[rows[i], d]

    result = np.empty((n, k))
    least = np.empty((k, BATCH))
    squares = np.empty(BATCH)
    for start in range(0, n, BATCH):
        size = min(BATCH, n - start)
        _sweep_batch(columns, axis, start, size, least, squares)
        for j in range(size):
            for place in range(k):
                result[rows[start + j], place] = least[place, j]
    return result


def nearest_distances(points: Array, k: int) -> Array:
    """The distances that `nearest_neighbours` returns, without the row numbers. This is several times faster."""
    n = len(points)
    axis = widest_axis(points)
    points = np.ascontiguousarray(points, dtype=float)
    rows = points[:, axis].argsort()
    squares = _nearest_squares(points, rows, axis, _search_size(k, n))
    return np.sqrt(squares[:, : n - 1])  # a lone point has no neighbour


@kernel
def _kth_neighbour(sweep: Sweep, positions: Array, k: Array) -> Array:
    n = len(sweep.rows)
    squares = np.empty(n)
    found = np.empty(n, np.int64)
    neighbours = np.empty(len(k), np.int64)
    for i in range(len(k)):
        count = find_nearest(sweep, positions[i], squares[: k[i]], found[: k[i]])
        neighbours[i] = sweep.rows[found[count - 1]]
    return neighbours


def kth_neighbour(points: Array, rows: Array, k: Array) -> Array:
    """For each `rows[i]`, the row number of its `k[i]`-th nearest other point. The nearest is the first."""
    sweep = sweep_of(points)
    position_of_row = np.argsort(sweep.rows)
    return _kth_neighbour(sweep, position_of_row[rows], k)
