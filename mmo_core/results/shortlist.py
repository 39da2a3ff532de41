"""A few of a result's solutions, to show to a colleague."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.lag import ON_THE_FRONT, lag_behind
from mmo_core.parts.ordering import distinct_rows
from mmo_core.results.records import Solutions
from mmo_core.results.sets import rows_of_sets
from mmo_core.results.standing import Standing


def shortlisted(result: Solutions, k: int, gap: float | None) -> list[int]:
    """The rows of up to `k` solutions. The sets take turns, and each gives the one that is least like those before."""
    standing = Standing(result)
    sets = [(_soundest(rows, local, standing), local) for rows, local in rows_of_sets(result, gap)]
    U = result.problem.to_unit(result.X)
    is_category = result.problem._kinds.is_category

    # The first is the best compromise: its worst objective is the least bad.
    candidates = np.concatenate([rows for rows, local in sets if not local])
    row = int(candidates[standing.Y[candidates].max(axis=1).argmin()])
    chosen = []
    room = np.full(len(U), np.inf)  # the distance to the nearest chosen design
    left = np.zeros(len(U), bool)
    left[distinct_rows(result.X)] = True
    turn = np.full(len(U), np.inf)  # the earliest goes first; strays wait until the sets are used up
    for rows, local in sets:
        turn[rows] = np.median(standing.lag[rows]) / (1 + standing.lag.max()) if local else 0
    while True:
        chosen.append(row)
        left[row] = False
        if len(chosen) == k or not left.any():
            return chosen
        differences = np.where(is_category, U[row] != U, U - U[row])
        room = np.minimum(room, np.linalg.norm(differences, axis=1))
        for rows, _ in sets:
            turn[rows] += row in rows
        due = np.flatnonzero(left & (turn == turn[left].min()))
        row = int(due[room[due].argmax()])


def _soundest(rows: Array, local: bool, standing: Standing) -> Array:
    """Of a set's solutions, those that are not clearly beaten by another of that set. A far one is often a poor one."""
    lag = lag_behind(standing.Y[rows], standing.Y[rows]) if local else standing.lag[rows]
    return rows[lag <= lag.min() + ON_THE_FRONT + standing.blur]
