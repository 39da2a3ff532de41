"""Sieve's search along the sets that it has found: eight moves, drawn by how well each has done lately."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.sieve.archive import Archive
from mmo_core.arrays import Array
from mmo_core.parts.distances import Neighbour, columns_of, squared_distance, two_nearest
from mmo_core.parts.jit import kernel
from mmo_core.parts.merging import crowds

MOVES = ALONG, STRIDE, EXTEND, AVERAGE, BLEND, NUDGE, CROSS, LEAP = range(8)  # those before NUDGE need neighbours
BASE = np.array([0.08, 0.08, 0.06, 0.03, 0.02, 0.1, 0.05, 0.08])  # each move's least share; the rest goes by merit
DRAWS = 16  # the nearest two of so many random leaders are neighbours on a coarser scale
ENDS = 2  # the weight of being at the end of a set, beside that of being lonely
FILL = 0.2  # the merit of a child that lives, beside that of one that dominates its parent


class Brood(NamedTuple):
    """Children in the unit box, the archive's row of each one's parent, and the move that made it."""

    U: Array
    parents: Array
    moves: Array


def _draw(odds: Array, n: int, rng: Generator) -> Array:
    total = np.cumsum(odds)
    return np.searchsorted(total, rng.random(n) * total[-1])


def choose_parents(archive: Archive, n: int, rng: Generator) -> Array:
    """Places in the list of leaders. Half go to the lonely and to the ends of sets, half evenly to the sets."""
    L = archive.U.take(archive.leaders, axis=0)
    off_centre = np.linalg.norm(L - L.take(archive.near[:, :3].T, axis=0).mean(axis=0), axis=1)
    room = archive.spacing[:, :3][:, -1] + ENDS * off_centre
    room = np.minimum(room, 10 * np.sort(room)[len(room) // 2]) + 1e-30
    young = 1 / crowds(columns_of(L), archive.radius)  # sums to about 1 over each set, however few leaders it has
    return _draw(room / room.sum() + young / young.sum(), n, rng)


@kernel
def _nearest_two(L: Array, chosen: Array, drawn: Array) -> Array:
    """For each chosen leader, the nearest two of those drawn for it."""
    two = np.empty((2, len(chosen)), np.int64)
    for i in range(len(chosen)):
        nearest = Neighbour(0, np.inf)
        second = Neighbour(0, np.inf)
        for j in drawn[i]:
            candidate = Neighbour(j, squared_distance(L, j, chosen[i]))
            nearest, second = two_nearest(nearest, second, candidate)
        two[0, i] = nearest.row
        two[1, i] = second.row
    return two


def _candidates(archive: Archive, chosen: Array, rng: Generator) -> Array:
    """The (moves, n, D) children that each move would make of the `chosen` leaders."""
    L, n, n_var = archive.U.take(archive.leaders, axis=0), len(chosen), archive.U.shape[1]
    P, near, rows = L.take(chosen, axis=0), archive.near.take(chosen, axis=0), np.arange(n)
    a, b = L.take(near[rows, (near.shape[1] * rng.random((2, n)) ** 2).astype(int)], axis=0)
    drawn = (len(L) * rng.random((n, DRAWS))).astype(np.int64)
    (c, d), anyone = L.take(_nearest_two(L, chosen, drawn), axis=0), L.take(drawn[:, 0], axis=0)
    around = L.take(near.T, axis=0)
    inner = around[:3].mean(axis=0)
    middle = (P + 3 * inner) / 4
    u, v = rng.random((2, n, 1)).repeat(n_var, axis=2)  # broadcasting along so short an axis is slow
    noise, anywhere = rng.normal(size=(n, n_var)), rng.random((n, n_var))
    heads, few, fine = v < 0.5, rng.random((n, n_var)) < 0.5 / n_var, np.exp(np.log(0.01) * u)
    few[rows, rng.integers(n_var, size=n)] = True
    reach, extent = np.maximum(archive.spacing[chosen, :1], archive.radius), max(archive.extent, archive.radius)
    children = {
        ALONG: P + (2 * u - 1) * (a - P) * (1 + (v < 0.3)),
        STRIDE: P + np.where(heads, (2 * u - 1) * (c - P), 0.7 * u * (c - d)),
        EXTEND: np.where(heads, P + u * (P - inner), middle + 1.5 * u * (middle - (c + d) / 2)),
        AVERAGE: around.mean(axis=0) + (u - 0.5) * (a - b),
        BLEND: (P + a + c + d) / 4,
        NUDGE: P + reach * fine * noise * np.where(heads, few, n_var**-0.5),
        CROSS: np.where(anywhere < 0.5, P, np.where(heads, a, anyone)) + few * noise * fine / 2,
        LEAP: np.where(heads, np.where(few, anywhere, P), P + noise * extent / 10 * np.exp(np.log(40) * u)),
    }
    return np.array([children[move] for move in MOVES])


def breed(archive: Archive, n: int, merit: Array, rng: Generator) -> Brood:
    """`n` children of leaders, each by one move."""
    chosen, moves = choose_parents(archive, n, rng), _draw(BASE + (1 - BASE.sum()) * merit / merit.sum(), n, rng)
    if len(archive.leaders) < 4:
        moves = np.maximum(moves, NUDGE)
    return Brood(_candidates(archive, chosen, rng)[moves, np.arange(n)], archive.leaders[chosen], moves)


def judge(archive: Archive, brood: Brood, children: Array, merit: Array) -> Array:
    """Let parent and child sift each other however far apart they are, and return each move's new merit."""
    change = archive.Y[children] - archive.Y[brood.parents]
    better, worse = (change < 0).any(axis=1), (change > 0).any(axis=1)
    related, gained = brood.moves != LEAP, better & ~worse
    archive.clear[children[related & worse & ~better]] = 0
    archive.clear[brood.parents[related & gained & (brood.moves != CROSS)]] = 0  # a cross may land on another set
    archive.vouched[children] |= related & archive.vouched[brood.parents]
    length = np.linalg.norm(archive.U[children] - archive.U[brood.parents], axis=1)
    reward = archive.alive[children] * np.minimum(length / (archive.spacing[:, 0].mean() + 1e-30), 1) * (FILL + gained)
    tried = np.bincount(brood.moves, minlength=len(MOVES))
    return 0.7 * merit + np.bincount(brood.moves, reward, len(MOVES)) / (tried + 1) + 1e-6
