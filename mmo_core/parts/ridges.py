"""The hill-valley test (Ursem, 1999): is a dominated point on a set of its own, or merely unconverged?"""

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.archive import Archive
from mmo_core.parts.distances import nearest_rows

OWN = 0.1  # the share of the way to a dominator beyond a ridge that counts as the point's own valley
AROUND = 1
AGAIN = 0.25


def choose_suspects(archive: Archive, n: int, rng: Generator) -> Array:
    """Up to `n` good points with a distant dominator: some that live by an earlier test, and the loneliest others."""
    good = (archive.clear > archive.radius) & (archive.gap <= archive.tolerance) & (archive.clear < np.inf)
    again = rng.permutation(archive.leaders[good[archive.leaders]])[: int(AGAIN * n)]
    waiting = np.flatnonzero(good & ~archive.alive)
    return np.concatenate([again, waiting[np.argsort(-archive.clear[waiting], kind="stable")[: n - len(again)]]])


def probe(archive: Archive, suspects: Array, rng: Generator) -> Array:
    """A point about halfway from each suspect to its nearest dominator."""
    U = archive.U[suspects]
    return U + rng.uniform(0.3, 0.6, (len(U), 1)) * (archive.above[suspects] - U)


def rule(archive: Archive, suspects: Array, probes: Array) -> None:
    """A probe that is worse than its suspect in some objective shows a ridge. Without one, the suspect dies."""
    ridge = (archive.Y[probes] - archive.Y[suspects]).sum(axis=1) > 1e-9
    if len(passed := suspects[ridge]):  # a pass holds for the points around the suspect too
        distance, nearest = nearest_rows(archive.U, archive.U[passed])
        around = distance <= AROUND * archive.radius
        archive.valley[around] = OWN * archive.clear[passed[nearest[around]]]
    archive.clear[suspects[~ridge]] = 0
    archive.clear[probes[ridge & (archive.clear[probes] < np.inf)]] = 0
