"""CPDEA's population: N + 1 slots, where distances shrink around solutions that neighbours dominate.

One solution changes per step, so the tables are updated by a row and a column, not rebuilt.
"""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, squared_distances
from mmo_core.parts.jit import kernel
from mmo_core.parts.sorting import dominance_flags


class Population(NamedTuple):
    x: Array  # (D, N + 1)
    f: Array  # (M, N + 1)
    distance: Array
    coarse: Array  # the distances in single precision and in units of `width`, for a fast first test
    pressure: Array  # [j, i]: what j adds to the penalty of i
    penalty: Array  # c
    nearest: Array  # the three nearest by shrunken distance, as of the last step
    room: Array  # t: the sum of those three distances
    width: float


@kernel
def _enter(population: Population, i: int, ties_are_mutual: bool) -> None:
    """Fill row and column i of the tables from the solution now in slot i."""
    x, f, distance, coarse, pressure, penalty, _, _, width = population
    flags = np.empty(len(penalty), np.int64)
    squared_distances(x, x[:, i], distance[i])
    dominance_flags(f, f[:, i], flags)
    total, height = 0.0, 1 / (width * np.sqrt(2 * np.pi))
    for j in range(len(penalty)):
        d = np.inf if i == j else np.sqrt(distance[i, j])
        distance[i, j] = distance[j, i] = d
        coarse[i, j] = coarse[j, i] = d / width
        weight = 0.0 if flags[j] == 3 else height * np.exp(-((d / width) ** 2) / 2)
        given = weight if flags[j] == 1 or (flags[j] == 0 and (ties_are_mutual or i < j)) else 0.0
        taken = weight if flags[j] == 2 or (flags[j] == 0 and (ties_are_mutual or j < i)) else 0.0
        penalty[j] = max(penalty[j] + (given - pressure[i, j]), 0.0)
        pressure[i, j], pressure[j, i] = given, taken
        total += taken
    penalty[i] = total


@kernel
def _find_three(distance: Array, half: Array, i: int, nearest: Array) -> None:
    a = b = c = np.inf
    for j in range(len(half)):
        if distance[i, j] < c * (half[i] + half[j]):
            c, nearest[i, 2] = distance[i, j] / (half[i] + half[j]), j
            if c < b:
                b, c, nearest[i, 1], nearest[i, 2] = c, b, j, nearest[i, 1]
                if b < a:
                    a, b, nearest[i, 0], nearest[i, 1] = b, a, j, nearest[i, 0]


@kernel
def most_crowded(population: Population) -> int:
    """Update every slot's room, and return the slot with the least."""
    _, _, distance, coarse, _, penalty, nearest, room, width = population
    half = (1 + penalty) / 2  # half[i] + half[j] is the divisor 1 + (c_i + c_j) / 2
    rough, worst = half.astype(np.float32), 0
    for i in range(len(room)):
        total = largest = 0.0
        for k in range(3):
            d = distance[i, nearest[i, k]] / (half[i] + half[nearest[i, k]])
            total, largest = total + d, max(largest, d)
        # Last step's three still hold unless a fourth comes as near, which a vectorised count shows.
        limit = np.float32(largest / width * 1.0001 + 1e-30)
        base, count = limit * rough[i], np.int32(0)
        for j in range(len(room)):
            count = np.int32(count + np.int32(coarse[i, j] <= base + limit * rough[j]))
        if count != 3:
            _find_three(distance, half, i, nearest)
            total = 0.0
            for k in range(3):
                total += distance[i, nearest[i, k]] / (half[i] + half[nearest[i, k]])
        room[i] = total
        if total < room[worst]:
            worst = i
    return worst


def population_of(X: Array, F: Array, width: float) -> Population:
    n = len(X)
    tables = np.empty((n, n)), np.empty((n, n), np.float32), np.zeros((n, n)), np.zeros(n)
    nearest = (np.arange(n)[:, None] + [1, 2, 3]) % n
    population = Population(columns_of(X), columns_of(F), *tables, nearest, np.empty(n), width)
    for i in range(n):
        _enter(population, i, False)
    resum_penalties(population)
    return population


def resum_penalties(population: Population) -> None:
    """Undo the rounding drift of the running sums."""
    population.pressure.sum(axis=0, out=population.penalty)


@kernel
def replace(population: Population, slot: int, X: Array, F: Array) -> int:
    """Put the one solution in `X` into `slot`, and return the slot to vacate next."""
    for d in range(X.shape[1]):
        population.x[d, slot] = X[0, d]
    for m in range(F.shape[1]):
        population.f[m, slot] = F[0, m]
    _enter(population, slot, True)
    return most_crowded(population)


@kernel
def roomy_parents(x: Array, room: Array, vacant: int, draws: Array) -> tuple[Array, Array]:
    """Two winners of binary tournaments on room, among the occupied slots."""
    slots = np.empty(4, np.int64)
    for k in range(4):
        slots[k] = int(draws[k] * (len(room) - 1))
        slots[k] += slots[k] >= vacant
    for k in (0, 2):
        a, b = min(slots[k], slots[k + 1]), max(slots[k], slots[k + 1])
        slots[k] = b if room[b] > room[a] else a
    return x[:, slots[0]].copy(), x[:, slots[2]].copy()
