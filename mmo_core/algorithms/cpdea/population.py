"""CPDEA's population, in which distances shrink around solutions that their neighbours dominate.

Each solution i has a penalty c_i. It sums a Gaussian of the distance to each solution that dominates i.
The shrunken distance between i and j is their distance in decision space, divided by 1 + (c_i + c_j) / 2.
A solution's room is the sum of its three smallest shrunken distances. The one with the least room is replaced.

One solution changes per step, so only one row and one column of each table are updated. A step can still change
every penalty, and so every solution's room. To avoid reading the whole table of distances again, each slot keeps
a lower bound on its room (its floors). The bound holds as long as no slot's part of the divisor passes its ceiling.
"""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, first_minimum, lesser, squared_distances
from mmo_core.parts.jit import kernel
from mmo_core.parts.sorting import DOMINATES, EQUAL, INCOMPARABLE, IS_DOMINATED, dominance_flags

SLACK = 1.02  # how far above its value a ceiling is set; this changes the speed, never the result
ROUNDING_MARGIN = 0.999999  # keeps a floor below the true distance in spite of rounding


class Population(NamedTuple):
    """N solutions in N + 1 slots, changed in place. The vacant slot takes the next child."""

    x: Array  # (D, N + 1): the variables, one solution per column
    f: Array  # (M, N + 1): the objectives
    distance: Array  # (N + 1, N + 1): the distances in decision space, with infinity on the diagonal
    pressure: Array  # (N + 1, N + 1): entry [j, i] is what j adds to the penalty of i
    penalty: Array  # (N + 1,): c
    half: Array  # (N + 1,): (1 + c) / 2, so that half[i] + half[j] is the divisor that shrinks a distance
    ceiling: Array  # (N + 1,): an upper bound on `half`
    floor: Array  # (3, N + 1): lower bounds on each slot's three smallest distances, shrunk by the ceilings
    width: float  # the standard deviation of the Gaussian


@kernel
def _update_tables(population: Population, i: int, ties_are_mutual: bool, flags_before: Array) -> None:
    """Fill row and column i of the tables from the solution that is now in slot i, and update the penalties.

    `flags_before` says how the slot's previous solution related to each other one. Two solutions with equal
    objectives penalise each other if `ties_are_mutual`. Otherwise only the earlier slot penalises the later.
    """
    x, f, distance, pressure, penalty, _, ceiling, _, width = population
    n_slots = len(penalty)
    flags = np.empty(n_slots, np.int64)
    dominance_flags(f, f[:, i], flags)
    distance_to = distance[i]
    squared_distances(x, x[:, i], distance_to)
    for j in range(len(distance_to)):
        distance_to[j] = np.sqrt(distance_to[j])
    distance_to[i] = np.inf

    # Most pairs are incomparable, and have a pressure of 0. List the slots whose pressure with i can have changed.
    # Writing every slot, and moving on only after one that counts, is faster than branching.
    affected = np.empty(n_slots, np.uint64)
    n_affected = 0
    for j in range(len(distance_to)):
        distance[j, i] = distance_to[j]
        affected[n_affected] = j
        n_affected += (flags[j] != INCOMPARABLE) | (flags_before[j] != INCOMPARABLE)

    own_penalty = 0.0
    peak = 1 / (width * np.sqrt(2 * np.pi))
    for j in affected[:n_affected]:
        weight = 0.0
        if flags[j] != INCOMPARABLE:
            weight = peak * np.exp(-((distance_to[j] / width) ** 2) / 2)
        is_tied = flags[j] == EQUAL
        i_penalises_j = (flags[j] == DOMINATES) | (is_tied & (ties_are_mutual | (i < j)))
        j_penalises_i = (flags[j] == IS_DOMINATED) | (is_tied & (ties_are_mutual | (j < i)))
        given = weight if i_penalises_j else 0.0
        taken = weight if j_penalises_i else 0.0
        penalty[j] = max(penalty[j] + (given - pressure[i, j]), 0.0)
        pressure[i, j] = given
        pressure[j, i] = taken
        own_penalty += taken
    penalty[i] = own_penalty
    ceiling[i] = 0.0  # makes `most_crowded` lower the other slots' floors for the new solution


@kernel
def _three_nearest(distance: Array, half: Array, i: int) -> tuple[float, float, float]:
    """The three smallest shrunken distances from slot i, ascending."""
    first = second = third = np.inf
    for j in range(len(half)):
        divisor = half[i] + half[j]
        if distance[i, j] < third * divisor:
            shrunken = distance[i, j] / divisor
            third = min(third, max(second, shrunken))
            second = min(second, max(first, shrunken))
            first = min(first, shrunken)
    return first, second, third


@kernel
def room_of(distance: Array, half: Array, i: int) -> float:
    """The room of slot i: the sum of its three smallest shrunken distances. The arrays are the population's."""
    first, second, third = _three_nearest(distance, half, i)
    return first + second + third


@kernel
def _lower_floors(distance: Array, ceiling: Array, floor: Array, j: int) -> None:
    """Keep the floors valid after the ceiling of slot j has risen, which shrinks its distance to every other slot."""
    first = floor[0]
    second = floor[1]
    third = floor[2]
    own_ceiling = ceiling[j]
    for i in range(len(ceiling)):
        shrunken = distance[j, i] / (ceiling[i] + own_ceiling)
        new_first = lesser(first[i], shrunken)
        new_second = lesser(second[i], max(first[i], shrunken))
        new_third = lesser(third[i], max(second[i], shrunken))
        first[i] = new_first
        second[i] = new_second
        third[i] = new_third
    # Nothing is known of slot j itself until it is measured again.
    first[j] = 0.0
    second[j] = 0.0
    third[j] = 0.0


@kernel
def most_crowded(population: Population) -> int:
    """The slot with the least room; the first, on a tie. This also brings `half`, `ceiling` and `floor` up to date."""
    _, _, distance, _, penalty, half, ceiling, floor, _ = population
    n_slots = len(half)

    # A ceiling can fall freely. One that has to rise also lowers the floors.
    for j in range(n_slots):
        half[j] = (1 + penalty[j]) / 2
        ceiling[j] = lesser(ceiling[j], SLACK * half[j])
    for j in range(n_slots):
        if half[j] > ceiling[j]:
            ceiling[j] = SLACK * half[j]
            _lower_floors(distance, ceiling, floor, j)

    # Measure the slots in the order of their lower bounds, until no other can be more crowded than the worst so far.
    lower_bound = floor[0] + floor[1] + floor[2]
    floor_per_distance = ROUNDING_MARGIN / SLACK
    worst = 0
    least_room = np.inf
    for _ in range(n_slots):
        i = first_minimum(lower_bound)
        if lower_bound[i] > least_room or (lower_bound[i] == least_room and i > worst):
            break
        lower_bound[i] = np.inf  # so that it is not measured again
        first, second, third = _three_nearest(distance, half, i)
        floor[0, i] = floor_per_distance * first
        floor[1, i] = floor_per_distance * second
        floor[2, i] = floor_per_distance * third
        room = first + second + third
        if room < least_room or (room == least_room and i < worst):
            worst = i
            least_room = room
    return worst


def population_of(X: Array, F: Array, width: float) -> Population:
    """A population with one slot for each row of `X` and `F`. Call `most_crowded` next, to fill in `half`."""
    n_slots = len(X)
    population = Population(
        x=columns_of(X),
        f=columns_of(F),
        distance=np.empty((n_slots, n_slots)),
        pressure=np.zeros((n_slots, n_slots)),
        penalty=np.zeros(n_slots),
        half=np.empty(n_slots),
        ceiling=np.zeros(n_slots),
        floor=np.zeros((3, n_slots)),
        width=width,
    )
    flags_before = np.full(n_slots, EQUAL, np.int64)  # so that no entry of the tables is skipped
    for slot in range(n_slots):
        _update_tables(population, slot, ties_are_mutual=False, flags_before=flags_before)
    resum_penalties(population)
    return population


def resum_penalties(population: Population) -> None:
    """Sum the penalties anew from the pressures, since rounding errors build up in the running sums."""
    population.pressure.sum(axis=0, out=population.penalty)


@kernel
def replace(population: Population, slot: int, X: Array, F: Array) -> int:
    """Put one solution, `X` of shape (1, D) and `F` of shape (1, M), into `slot`. Returns the slot to vacate next."""
    flags_before = np.empty(len(population.penalty), np.int64)
    dominance_flags(population.f, population.f[:, slot], flags_before)
    for d in range(X.shape[1]):
        population.x[d, slot] = X[0, d]
    for m in range(F.shape[1]):
        population.f[m, slot] = F[0, m]
    _update_tables(population, slot, True, flags_before)
    return most_crowded(population)


@kernel
def _occupied_slot(draw: float, n_slots: int, vacant: int) -> int:
    """Turn a uniform `draw` into any slot but the vacant one."""
    slot = int(draw * (n_slots - 1))
    return slot + 1 if slot >= vacant else slot


@kernel
def _tournament_winner(distance: Array, half: Array, vacant: int, draw: float, other_draw: float) -> int:
    """Of two random occupied slots, the one with more room; the earlier, on a tie."""
    one = _occupied_slot(draw, len(half), vacant)
    other = _occupied_slot(other_draw, len(half), vacant)
    earlier = min(one, other)
    later = max(one, other)
    if room_of(distance, half, later) > room_of(distance, half, earlier):
        return later
    return earlier


@kernel
def roomy_parents(x: Array, distance: Array, half: Array, vacant: int, draws: Array) -> tuple[Array, Array]:
    """Two parents of shape (D,), each the winner of a binary tournament on room.

    `x`, `distance` and `half` are the population's. The slot `vacant` takes no part.
    The first four uniform `draws` are used.
    """
    first = _tournament_winner(distance, half, vacant, draws[0], draws[1])
    second = _tournament_winner(distance, half, vacant, draws[2], draws[3])
    return x[:, first].copy(), x[:, second].copy()
