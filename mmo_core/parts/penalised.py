"""CPDEA's population: N + 1 slots, where distances shrink around solutions that neighbours dominate.

One solution changes per step, so the tables are updated by a row and a column, not rebuilt. A step can still
move every penalty, and so every slot's room. Rather than read the whole table of distances again, each
slot keeps a lower bound on its room, which holds for as long as no penalty passes its ceiling.
"""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, first_minimum, squared_distances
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
def _enter(population: Population, i: int, ties_are_mutual: bool) -> None:
    """Fill row and column i of the tables from the solution now in slot i."""
    x, f, distance, pressure, penalty, _, ceiling, _, width = population
    flags = np.empty(len(penalty), np.int64)
    squared_distances(x, x[:, i], distance[i])
    dominance_flags(f, f[:, i], flags)
    total, height = 0.0, 1 / (width * np.sqrt(2 * np.pi))
    for j in range(len(penalty)):
        d = np.inf if i == j else np.sqrt(distance[i, j])
        distance[i, j] = distance[j, i] = d
        weight = 0.0 if flags[j] == 3 else height * np.exp(-((d / width) ** 2) / 2)
        given = weight if flags[j] == 1 or (flags[j] == 0 and (ties_are_mutual or i < j)) else 0.0
        taken = weight if flags[j] == 2 or (flags[j] == 0 and (ties_are_mutual or j < i)) else 0.0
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
        a[i], b[i], c[i] = min(a[i], d), min(b[i], max(a[i], d)), min(c[i], max(b[i], d))
    a[j] = b[j] = c[j] = 0.0


@kernel
def most_crowded(population: Population) -> int:
    """The first slot with the least room. Only those whose floors leave it in doubt are measured."""
    _, _, distance, _, penalty, half, ceiling, floor, _ = population
    for j in range(len(half)):
        half[j] = (1 + penalty[j]) / 2
        ceiling[j] = min(ceiling[j], SLACK * half[j])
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
