"""MMEA-WI's archive: non-dominated solutions, thinned by the distances to their five nearest neighbours."""

from typing import NamedTuple

import numpy as np

from mmo_core.algorithms.mmea_wi.neighbour_lists import lists_among, refreshed
from mmo_core.arrays import Array
from mmo_core.parts.proximity import within_one
from mmo_core.parts.sorting import nondominated

NEIGHBOURS = 5  # how many nearest distances make up a solution's room, as in the released code


class NeighbourArchive(NamedTuple):
    """An archive that remembers its members' nearest neighbours, so that an update need not search for all again."""

    X: Array  # (n, D): the variables
    F: Array  # (n, M): the objectives
    room: Array = np.empty(0)  # (n,): how isolated each member is
    x_neighbours: Array = np.empty((0, NEIGHBOURS), np.int64)  # the neighbour lists in decision space, if known
    f_neighbours: Array = np.empty((0, NEIGHBOURS), np.int64)  # the same in objective space


def over_mean(values: Array) -> Array:
    """Non-negative values as multiples of their mean. If all are 0, they stay 0."""
    mean = values.sum() / len(values)
    if mean == 0:
        return values.copy()
    return values / mean


def update_archive(archive: NeighbourArchive, new_X: Array, new_F: Array, n: int) -> NeighbourArchive:
    """A new archive of at most `n` solutions: the non-dominated ones among the old members and the new rows.

    A member's room in one space is the sum of its five nearest distances, over the mean of those sums.
    If there are more than `n` members, those with the least room go.
    """
    X = np.concatenate([archive.X, new_X])
    F = np.concatenate([archive.F, new_F])
    front = np.flatnonzero(nondominated(F))
    X = X.take(front, axis=0)
    F = F.take(front, axis=0)
    if len(front) <= NEIGHBOURS:
        return NeighbourArchive(X, F, room=np.zeros(len(front)))

    x_neighbours, x_sums = refreshed(X, lists_among(archive.x_neighbours, front))
    f_neighbours, f_sums = refreshed(within_one(F), lists_among(archive.f_neighbours, front))
    x_room = over_mean(x_sums)
    f_room = over_mean(f_sums)
    if len(front) <= n:
        return NeighbourArchive(X, F, x_room + f_room, x_neighbours, f_neighbours)

    # As in the released code, only the first removal looks at objective space, and no removal updates the room.
    first_to_go = np.argmin(x_room + f_room)
    x_room[first_to_go] = -np.inf
    least_room_first = np.argsort(x_room, kind="stable")
    kept = np.sort(least_room_first[-n:])
    return NeighbourArchive(
        X=X[kept],
        F=F[kept],
        room=x_room[kept],
        x_neighbours=lists_among(x_neighbours, kept),
        f_neighbours=lists_among(f_neighbours, kept),
    )
