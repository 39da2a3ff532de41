"""Sieve's search along the sets that it has found: six moves, drawn by how well each has done lately."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.archive import Archive

MOVES = ALONG, STRIDE, BLEND, AVERAGE, NUDGE, CROSS, EXTEND, LEAP = range(8)
BASE = np.array([0.08, 0.08, 0.02, 0.03, 0.1, 0.05, 0.06, 0.08])  # each move's least share; the rest goes by merit
ELITE = 0.0
ENDS = 2
DRAWS = 16
FILL = 0.1


class Brood(NamedTuple):
    U: Array
    parents: Array
    moves: Array


def choose_parents(archive: Archive, n: int, rng: Generator) -> Array:
    """Places in the list of leaders. The lonelier are drawn more often, and so are those of the best front."""
    room = archive.spacing[:, :3].max(axis=1) + 1e-100
    L = archive.U[archive.leaders]
    room = room + ENDS * np.linalg.norm(L - L[archive.near[:, :3]].mean(axis=1), axis=1)
    room = np.minimum(room, 10 * np.sort(room)[len(room) // 2])
    best = archive.clear[archive.leaders] == np.inf
    odds = np.cumsum((1 - ELITE) * room / room.sum() + ELITE * best / max(best.sum(), 1))
    return np.searchsorted(odds, rng.random(n) * odds[-1])


def breed(archive: Archive, n: int, merit: Array, rng: Generator) -> Brood:
    """`n` children of leaders, each by one move."""
    L, n_var = archive.U[archive.leaders], archive.U.shape[1]
    chosen = choose_parents(archive, n, rng)
    parents, P, near = archive.leaders[chosen], L[chosen], archive.near[chosen]
    odds = np.cumsum(BASE + (1 - BASE.sum()) * merit / merit.sum())
    moves = np.searchsorted(odds, rng.random(n) * odds[-1])
    if len(L) < 4:
        moves[np.isin(moves, (ALONG, STRIDE, BLEND, AVERAGE, EXTEND))] = NUDGE
    rows, (u, v, w) = np.arange(n), rng.random((3, n, 1))
    a, b = L[near[rows, (near.shape[1] * rng.random((2, n)) ** 2).astype(int)]]
    drawn = L[rng.integers(len(L), size=(n, DRAWS))]
    order = np.argsort(np.einsum("ijk,ijk->ij", drawn - P[:, None], drawn - P[:, None]), axis=1)
    c, d = drawn[rows, order[:, :2].T]
    m = (P + L[near[:, :3]].sum(axis=1)) / (1 + near[:, :3].shape[1])
    noise, spacing = rng.normal(size=(n, n_var)), archive.spacing[chosen, :1]
    few = rng.random((n, n_var)) < 0.5 / n_var
    few[rows, rng.integers(n_var, size=n)] = True
    anywhere = rng.random((n, n_var))
    other = L[rng.integers(len(L), size=n)]
    scale = np.maximum(spacing, archive.radius)
    children = np.stack([
        P + (2 * u - 1) * (a - P) * np.where(v < 0.3, 2, 1),
        np.where(v < 0.5, P + (2 * u - 1) * (c - P), P + 0.7 * u * (c - d)),
        (P + c + d + a) / 4,
        L[near].mean(axis=1) + (u - 0.5) * (a - b),
        P + scale * 10 ** (-2 * u) * noise * np.where(v < 0.5, few, n_var**-0.5),
        np.where(anywhere < 0.5, P, np.where(v < 0.5, a, other)) + few * noise * 10 ** (-0.3 - 2 * u),
        np.where(v < 0.5, P + u * (P - L[near[:, :3]].mean(axis=1)), m + 1.5 * u * (m - (c + d) / 2)),
        np.where(v < 0.5, np.where(few, anywhere, P), P + noise * max(archive.extent, archive.radius) * 10 ** (1.6 * w - 1)),
    ])[moves, rows]  # fmt: skip
    return Brood(children, parents, moves)


def judge(archive: Archive, brood: Brood, children: Array, merit: Array) -> Array:
    """Let parent and child sift each other however far apart they are, and return each move's new merit."""
    change = archive.Y[children] - archive.Y[brood.parents]
    better, worse = (change < 0).any(axis=1), (change > 0).any(axis=1)
    related = brood.moves != LEAP
    archive.clear[children[worse & ~better & related]] = 0
    archive.clear[brood.parents[better & ~worse & related & (brood.moves != CROSS)]] = 0
    archive.valley[children[related]] = archive.valley[brood.parents[related]]
    length = np.linalg.norm(archive.U[children] - archive.U[brood.parents], axis=1)
    reward = archive.alive[children] * np.minimum(length / archive.spacing[:, 0].mean(), 1) * (FILL + (better & ~worse))
    tried = np.bincount(brood.moves, minlength=len(MOVES))
    return 0.7 * merit + np.bincount(brood.moves, reward, len(MOVES)) / (tried + 1) + 1e-6
