"""The hill-valley test (Ursem, 1999): is a dominated point on a set of its own, or merely unconverged?"""

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.sieve.archive import Archive
from mmo_core.arrays import Array
from mmo_core.parts.distances import nearest_rows

AGAIN = 0.25  # the share of tests for points that live by an earlier one


def choose_suspects(archive: Archive, n: int, rng: Generator) -> Array:
    """Up to `n` hopeful points with a distant dominator: some living ones, and the loneliest of the others."""
    dominated = archive.hopeful & (archive.clear < np.inf)
    again = rng.permutation(archive.leaders[(dominated & archive.vouched)[archive.leaders]])[: int(AGAIN * n)]
    waiting = np.flatnonzero(dominated & ~archive.vouched)
    return np.concatenate([again, waiting[np.argsort(-archive.clear[waiting], kind="stable")[: n - len(again)]]])


def probe(archive: Archive, suspects: Array, rng: Generator) -> Array:
    """A point about halfway from each suspect to its nearest dominator."""
    U = archive.U[suspects]
    return U + rng.uniform(0.3, 0.6, (len(U), 1)) * (archive.above[suspects] - U)


def rule(archive: Archive, suspects: Array, probes: Array) -> None:
    """A probe that is worse than its suspect shows a ridge, and vouches for all around it. Other suspects die."""
    ridge = (archive.Y[probes] - archive.Y[suspects]).sum(axis=1) > 1e-9
    if ridge.any():
        archive.vouched |= nearest_rows(archive.U, archive.U[suspects[ridge]])[0] <= archive.radius
    dead = np.where(ridge, probes, suspects)
    archive.clear[dead[archive.clear[dead] < np.inf]] = 0
