"""CPDEA's archive: non-dominated solutions, thinned by their three nearest distances in both spaces."""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import first_minimum, squared_distances
from mmo_core.parts.jit import kernel
from mmo_core.parts.sorting import dominance_flags


class Archive(NamedTuple):
    """N + 1 slots. An empty one holds NaN, which fails every comparison."""

    x: Array  # (D, N + 1)
    f: Array  # (M, N + 1)
    held: Array
    gaps: Array  # (2, N + 1, 3): the three nearest distances, in decision and in objective space
    nearest: Array  # the slots that they lead to
    room: Array  # v


def empty_archive(capacity: int, n_var: int, n_obj: int) -> Archive:
    n = capacity + 1
    x, f = np.full((n_var, n), np.nan), np.full((n_obj, n), np.nan)
    return Archive(x, f, np.zeros(n, dtype=bool), np.full((2, n, 3), np.inf), np.full((2, n, 3), -1), np.zeros(n))


@kernel
def _note(gaps: Array, nearest: Array, i: int, j: int, distance: float) -> None:
    k = 2
    while k and gaps[i, k - 1] > distance:
        gaps[i, k], nearest[i, k] = gaps[i, k - 1], nearest[i, k - 1]
        k -= 1
    gaps[i, k], nearest[i, k] = distance, j


@kernel
def _link(columns: Array, gaps: Array, nearest: Array, i: int, is_new: bool) -> None:
    """Find the three nearest to slot i; a new solution is also offered to all the others."""
    row = np.empty(len(gaps))
    squared_distances(columns, columns[:, i], row)
    for j in range(len(row)):
        row[j] = np.sqrt(row[j])
    row[i] = np.nan
    for k in range(3):
        gaps[i, k], nearest[i, k] = np.inf, -1
    for j in range(len(row)):
        if row[j] < gaps[i, 2]:
            _note(gaps, nearest, i, j, row[j])
        if is_new and row[j] < gaps[j, 2]:
            _note(gaps, nearest, j, i, row[j])


@kernel
def _remove(archive: Archive, slot: int) -> None:
    x, f, held, gaps, nearest, _ = archive
    held[slot], x[0, slot], f[0, slot] = False, np.nan, np.nan
    for space in range(2):
        for i in range(len(held)):
            lost = (nearest[space, i, 0] == slot) | (nearest[space, i, 1] == slot) | (nearest[space, i, 2] == slot)
            if lost and held[i]:
                _link(f if space else x, gaps[space], nearest[space], i, False)


@kernel
def _add_room(gaps: Array, held: Array, size: int, room: Array) -> None:
    total = 0.0
    for i in range(len(held)):
        total += gaps[i, 0] + gaps[i, 1] + gaps[i, 2] if held[i] else 0.0
    if 0 < total < np.inf:
        for i in range(len(held)):
            room[i] += (gaps[i, 0] + gaps[i, 1] + gaps[i, 2]) * (size / total)


@kernel
def offer(archive: Archive, X: Array, F: Array) -> int:
    """Offer the one solution in `X` to the archive. Returns how many it holds afterwards."""
    x, f, held, gaps, nearest, room = archive
    flags = np.empty(len(held), np.int64)
    dominance_flags(f, F[0], flags)
    dominated = False
    for j in range(len(held)):
        dominated |= held[j] & (flags[j] == 2)
    if not dominated:
        slot = 0
        for j in range(len(held)):
            if held[j] and flags[j] == 1:
                _remove(archive, j)
        while held[slot]:
            slot += 1
        for d in range(len(x)):
            x[d, slot] = X[0, d]
        for m in range(len(f)):
            f[m, slot] = F[0, m]
        held[slot] = True
        _link(x, gaps[0], nearest[0], slot, True)
        _link(f, gaps[1], nearest[1], slot, True)
    size = held.sum()
    room[:] = 0.0
    _add_room(gaps[0], held, size, room)
    if size < len(held):
        _add_room(gaps[1], held, size, room)
        return size
    both = room.copy()  # after a removal the released code leaves the decision term alone in `room`
    _add_room(gaps[1], held, size, both)
    _remove(archive, first_minimum(both))
    return size - 1


@kernel
def isolated_parents(archive: Archive, x: Array, vacant: int, draws: Array) -> tuple[Array, Array]:
    """The archive's roomiest member, and one of its D nearest among archive and population `x`."""
    held, room, n = archive.held, archive.room, len(archive.held)
    best, tied, count = -1.0, np.empty(n, np.int64), 0
    for i in range(n):
        if held[i] and room[i] >= best:
            count = count if room[i] == best else 0
            best, tied[count] = room[i], i
            count += 1
    first = archive.x[:, tied[int(draws[0] * count)]].copy()
    row = np.empty(n + x.shape[1])
    squared_distances(archive.x, first, row[:n])
    squared_distances(x, first, row[n:])
    row[n + vacant] = np.inf
    for i in range(n):
        row[i] = row[i] if held[i] else np.inf
    for _ in range(1 + int(draws[1] * min(len(x), n))):
        row[first_minimum(row)] = np.inf
    mate = first_minimum(row)
    return first, archive.x[:, mate].copy() if mate < n else x[:, mate - n].copy()
