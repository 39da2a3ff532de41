"""CPDEA's population: N + 1 slots, where distances shrink around solutions that neighbours dominate.

One solution changes per step, so the tables are updated by a row and a column, not rebuilt. A step can still
move every penalty, and so every slot's room. Rather than read the whole table of distances again, each
slot keeps a lower bound on its room, which holds for as long as no penalty passes its ceiling.
"""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, first_minimum, lesser, squared_distances
from mmo_core.parts.jit import kernel
from mmo_core.parts.sorting import dominance_flags

SLACK = 1.02  # of a ceiling over its value; this moves the speed, never the result


class Population(NamedTuple):
    x: Array  # (D, N + 1)
    f: Array  # (M, N + 1)
    distance: Array
    pressure: Array  # [j, i]: what j adds to the penalty of i
    penalty: Array  # c
    half: Array  # half[i] + half[j] is the divisor 1 + (c_i + c_j) / 2 that shrinks a distance
    ceiling: Array  # at least `half`
    floor: Array  # (3, N + 1): at most the three smallest distances, were they shrunk by the ceilings
    width: float


@kernel
def _enter(population: Population, i: int, ties_are_mutual: bool, flags_before: Array) -> None:
    """Fill row and column i of the tables from the solution now in slot i.

    Pressure is 0 between solutions that dominance cannot compare, as most are; those entries are left alone.
    """
    x, f, distance, pressure, penalty, _, ceiling, _, width = population
    flags, row = np.empty(len(penalty), np.int64), distance[i]
    squared_distances(x, x[:, i], row)
    dominance_flags(f, f[:, i], flags)
    for j in range(len(row)):
        row[j] = np.sqrt(row[j])
    row[i] = np.inf
    touched, count = np.empty(len(row), np.uint64), 0
    for j in range(len(row)):
        distance[j, i], touched[count] = row[j], j
        count += (flags[j] != 3) | (flags_before[j] != 3)
    total, height = 0.0, 1 / (width * np.sqrt(2 * np.pi))
    for j in touched[:count]:
        weight = 0.0 if flags[j] == 3 else height * np.exp(-((row[j] / width) ** 2) / 2)
        given = weight if (flags[j] == 1) | ((flags[j] == 0) & (ties_are_mutual | (i < j))) else 0.0
        taken = weight if (flags[j] == 2) | ((flags[j] == 0) & (ties_are_mutual | (j < i))) else 0.0
        penalty[j] = max(penalty[j] + (given - pressure[i, j]), 0.0)
        pressure[i, j], pressure[j, i] = given, taken
        total += taken
    penalty[i], ceiling[i] = total, 0.0


@kernel
def _three_nearest(distance: Array, half: Array, i: int) -> tuple[float, float, float]:
    a = b = c = np.inf
    for j in range(len(half)):
        if distance[i, j] < c * (half[i] + half[j]):
            d = distance[i, j] / (half[i] + half[j])
            a, b, c = min(a, d), min(b, max(a, d)), min(c, max(b, d))
    return a, b, c


@kernel
def room_of(distance: Array, half: Array, i: int) -> float:
    """t: the sum of the three smallest shrunken distances from slot i."""
    a, b, c = _three_nearest(distance, half, i)
    return a + b + c


@kernel
def _lower_floors(distance: Array, ceiling: Array, floor: Array, j: int) -> None:
    """Slot j may have come nearer to every other, and they to it."""
    a, b, c, own = floor[0], floor[1], floor[2], ceiling[j]
    for i in range(len(ceiling)):
        d = distance[j, i] / (ceiling[i] + own)
        a[i], b[i], c[i] = lesser(a[i], d), lesser(b[i], max(a[i], d)), lesser(c[i], max(b[i], d))
    a[j] = b[j] = c[j] = 0.0


@kernel
def most_crowded(population: Population) -> int:
    """The first slot with the least room. Only those whose floors leave it in doubt are measured."""
    _, _, distance, _, penalty, half, ceiling, floor, _ = population
    for j in range(len(half)):
        half[j] = (1 + penalty[j]) / 2
        ceiling[j] = lesser(ceiling[j], SLACK * half[j])
    for j in range(len(half)):
        if half[j] > ceiling[j]:
            ceiling[j] = SLACK * half[j]
            _lower_floors(distance, ceiling, floor, j)
    bound = floor[0] + floor[1] + floor[2]
    worst, least = 0, np.inf
    for _ in range(len(half)):
        i = first_minimum(bound)
        if bound[i] > least or (bound[i] == least and i > worst):
            break
        a, b, c = _three_nearest(distance, half, i)
        shrink = 0.999999 / SLACK  # with a margin for rounding
        floor[0, i], floor[1, i], floor[2, i], bound[i] = shrink * a, shrink * b, shrink * c, np.inf
        if a + b + c < least or (a + b + c == least and i < worst):
            worst, least = i, a + b + c
    return worst


def population_of(X: Array, F: Array, width: float) -> Population:
    n = len(X)
    tables = np.empty((n, n)), np.zeros((n, n)), np.zeros(n), np.empty(n), np.zeros(n), np.zeros((3, n))
    population = Population(columns_of(X), columns_of(F), *tables, width)
    for i in range(n):
        _enter(population, i, False, np.zeros(n, np.int64))
    resum_penalties(population)
    return population


def resum_penalties(population: Population) -> None:
    """Undo the rounding drift of the running sums."""
    population.pressure.sum(axis=0, out=population.penalty)


@kernel
def replace(population: Population, slot: int, X: Array, F: Array) -> int:
    """Put the one solution in `X` into `slot`, and return the slot to vacate next."""
    flags_before = np.empty(len(population.penalty), np.int64)
    dominance_flags(population.f, population.f[:, slot], flags_before)
    for d in range(X.shape[1]):
        population.x[d, slot] = X[0, d]
    for m in range(F.shape[1]):
        population.f[m, slot] = F[0, m]
    _enter(population, slot, True, flags_before)
    return most_crowded(population)


@kernel
def roomy_parents(x: Array, distance: Array, half: Array, vacant: int, draws: Array) -> tuple[Array, Array]:
    """Two winners of binary tournaments on room, among the occupied slots."""
    slots = np.empty(4, np.int64)
    for k in range(4):
        slots[k] = int(draws[k] * (len(half) - 1))
        slots[k] += slots[k] >= vacant
    for k in (0, 2):
        a, b = min(slots[k], slots[k + 1]), max(slots[k], slots[k + 1])
        slots[k] = b if room_of(distance, half, b) > room_of(distance, half, a) else a
    return x[:, slots[0]].copy(), x[:, slots[2]].copy()
