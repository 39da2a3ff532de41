"""CPDEA's archive: non-dominated solutions, thinned by their three nearest distances in both spaces."""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import first_minimum, squared_distances
from mmo_core.parts.jit import kernel
from mmo_core.parts.local_dominance import DOMINATES, IS_DOMINATED
from mmo_core.parts.sorting import dominance_flags

NEIGHBOURS = 3  # the paper's number; `_remove` and `_add_room` write the three out, so it cannot simply be changed
NO_SLOT = -1  # in place of a neighbour that does not exist

# The first index of `gaps` and `nearest`.
DECISION_SPACE = 0
OBJECTIVE_SPACE = 1


class SlotArchive(NamedTuple):
    """An archive of at most N solutions in N + 1 slots, changed in place. The spare slot takes the newcomer.

    An empty slot has NaN as its first coordinate in both spaces. So every distance to it is NaN, and fails
    every comparison.
    """

    x: Array  # (D, N + 1): the variables, one solution per column
    f: Array  # (M, N + 1): the objectives
    held: Array  # (N + 1,): whether a slot holds a solution
    gaps: Array  # (2, N + 1, 3): in each space, the three nearest distances from each slot, ascending
    nearest: Array  # (2, N + 1, 3): the slots at those distances
    room: Array  # (N + 1,): how isolated each solution is; its sum of gaps over the mean sum, added over both spaces


def empty_archive(capacity: int, n_var: int, n_obj: int) -> SlotArchive:
    """An archive for at most `capacity` solutions, with none in it yet."""
    n_slots = capacity + 1
    return SlotArchive(
        x=np.full((n_var, n_slots), np.nan),
        f=np.full((n_obj, n_slots), np.nan),
        held=np.zeros(n_slots, dtype=bool),
        gaps=np.full((2, n_slots, NEIGHBOURS), np.inf),
        nearest=np.full((2, n_slots, NEIGHBOURS), NO_SLOT),
        room=np.zeros(n_slots),
    )


@kernel
def _insert_neighbour(gaps: Array, nearest: Array, slot: int, neighbour: int, distance: float) -> None:
    """Put `neighbour` at its place among the nearest of `slot`. The farthest of them drops out."""
    place = NEIGHBOURS - 1
    while place > 0 and gaps[slot, place - 1] > distance:
        gaps[slot, place] = gaps[slot, place - 1]
        nearest[slot, place] = nearest[slot, place - 1]
        place -= 1
    gaps[slot, place] = distance
    nearest[slot, place] = neighbour


@kernel
def _find_neighbours(columns: Array, gaps: Array, nearest: Array, slot: int, is_new: bool) -> None:
    """Find the three nearest to `slot` in one space. A new solution may also become a neighbour of the others."""
    distance = np.empty(len(gaps))
    squared_distances(columns, columns[:, slot], distance)
    for other in range(len(distance)):
        distance[other] = np.sqrt(distance[other])
    distance[slot] = np.nan  # it is not its own neighbour

    for place in range(NEIGHBOURS):
        gaps[slot, place] = np.inf
        nearest[slot, place] = NO_SLOT
    farthest = NEIGHBOURS - 1
    for other in range(len(distance)):
        if distance[other] < gaps[slot, farthest]:
            _insert_neighbour(gaps, nearest, slot, other, distance[other])
        if is_new and distance[other] < gaps[other, farthest]:
            _insert_neighbour(gaps, nearest, other, slot, distance[other])


@kernel
def _remove(archive: SlotArchive, slot: int) -> None:
    """Empty `slot`, and find new neighbours for the solutions that had it as one."""
    x, f, held, gaps, nearest, _ = archive
    held[slot] = False
    x[0, slot] = np.nan
    f[0, slot] = np.nan
    for space in range(2):
        columns = x if space == DECISION_SPACE else f
        for i in range(len(held)):
            lost_it = (nearest[space, i, 0] == slot) | (nearest[space, i, 1] == slot) | (nearest[space, i, 2] == slot)
            if lost_it and held[i]:
                _find_neighbours(columns, gaps[space], nearest[space], i, False)


@kernel
def _admit(archive: SlotArchive, X: Array, F: Array) -> None:
    """Put the one solution in `X` and `F` into the first empty slot."""
    x, f, held, gaps, nearest, _ = archive
    slot = 0
    while held[slot]:
        slot += 1
    for d in range(len(x)):
        x[d, slot] = X[0, d]
    for m in range(len(f)):
        f[m, slot] = F[0, m]
    held[slot] = True
    _find_neighbours(x, gaps[DECISION_SPACE], nearest[DECISION_SPACE], slot, True)
    _find_neighbours(f, gaps[OBJECTIVE_SPACE], nearest[OBJECTIVE_SPACE], slot, True)


@kernel
def _add_room(gaps: Array, held: Array, size: int, room: Array) -> None:
    """Add one space's term to `room`: each slot's sum of gaps, over the mean of the `size` solutions' sums.

    Nothing is added if all gaps are 0, or if the solutions are too few to have three neighbours.
    """
    total = 0.0
    for i in range(len(held)):
        if held[i]:
            total += gaps[i, 0] + gaps[i, 1] + gaps[i, 2]
    if 0 < total < np.inf:
        inverse_mean = size / total
        for i in range(len(held)):
            room[i] += (gaps[i, 0] + gaps[i, 1] + gaps[i, 2]) * inverse_mean


@kernel
def offer(archive: SlotArchive, X: Array, F: Array) -> int:
    """Offer one solution to the archive, as `X` of shape (1, D) and `F` of shape (1, M). Returns the archive's size.

    The solution enters unless a member dominates it, and the members that it dominates leave.
    If the archive then has one too many, the member with the least room leaves.
    """
    _, f, held, gaps, _, room = archive
    flags = np.empty(len(held), np.int64)
    dominance_flags(f, F[0], flags)
    is_dominated = False
    for slot in range(len(held)):
        is_dominated |= held[slot] & (flags[slot] == IS_DOMINATED)
    if not is_dominated:
        for slot in range(len(held)):
            if held[slot] and flags[slot] == DOMINATES:
                _remove(archive, slot)
        _admit(archive, X, F)

    size = held.sum()
    room[:] = 0.0
    _add_room(gaps[DECISION_SPACE], held, size, room)
    if size < len(held):
        _add_room(gaps[OBJECTIVE_SPACE], held, size, room)
        return size

    # Both spaces decide who leaves. As in the released code, `room` then keeps only the term of decision space.
    room_in_both = room.copy()
    _add_room(gaps[OBJECTIVE_SPACE], held, size, room_in_both)
    _remove(archive, first_minimum(room_in_both))
    return size - 1


@kernel
def _roomiest_slot(held: Array, room: Array, draw: float) -> int:
    """The occupied slot with the most room. The uniform `draw` breaks a tie."""
    most_room = -1.0
    tied = np.empty(len(held), np.int64)
    n_tied = 0
    for slot in range(len(held)):
        if held[slot] and room[slot] >= most_room:
            if room[slot] > most_room:
                n_tied = 0
            most_room = room[slot]
            tied[n_tied] = slot
            n_tied += 1
    return tied[int(draw * n_tied)]


@kernel
def isolated_parents(archive: SlotArchive, x: Array, vacant: int, draws: Array) -> tuple[Array, Array]:
    """Two parents of shape (D,): the archive's member with the most room, and one of the D solutions nearest to it.

    The mate comes from the archive or from the population. `x` holds the population's variables, one solution per
    column, and its slot `vacant` is left out. The first two uniform `draws` are used.
    """
    held = archive.held
    n_slots = len(held)
    n_var, n_members = x.shape
    first = archive.x[:, _roomiest_slot(held, archive.room, draws[0])].copy()

    # The squared distances from the first parent: to the archive's slots, and then to the population's.
    squares = np.empty(n_slots + n_members)
    squared_distances(archive.x, first, squares[:n_slots])
    squared_distances(x, first, squares[n_slots:])
    squares[n_slots + vacant] = np.inf
    for slot in range(n_slots):
        squares[slot] = squares[slot] if held[slot] else np.inf

    # Skip the first parent itself, and a random number of its nearest neighbours.
    n_skipped = 1 + int(draws[1] * min(n_var, n_slots))
    for _ in range(n_skipped):
        squares[first_minimum(squares)] = np.inf
    mate = first_minimum(squares)
    if mate < n_slots:
        return first, archive.x[:, mate].copy()
    return first, x[:, mate - n_slots].copy()
