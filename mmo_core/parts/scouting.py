"""Sieve's search for further sets: points that are not good yet, but far from anything better, walk downhill."""

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.archive import Archive, promise
from mmo_core.parts.distances import columns_of
from mmo_core.parts.sifting import nearest_dominators

TRIES = 3  # per scout and step
SINGLE = 0.3
STALL = 0.003


def choose_scouts(archive: Archive, n: int) -> Array:
    """The rows of the scouts, each as often as it may try: at most `n` in all."""
    stalled = (archive.stride > 0) & (archive.stride < STALL * archive.clear)
    rows = np.flatnonzero(~archive.alive & (archive.clear > archive.radius))
    rows = rows[promise(archive.gap[rows], archive.clear[rows])[: 2 * n + 50]]
    # Of several points on one poor set, none dominates another; only the one with the least gap should walk.
    squares, _ = nearest_dominators(columns_of(archive.U[rows]), archive.gap[rows][None], np.empty(0))
    clear = np.minimum(archive.clear[rows], np.sqrt(squares))
    rows, clear = rows[~stalled[rows]], clear[~stalled[rows]]
    order = promise(archive.gap[rows], clear)[: n // TRIES]
    rows, clear = rows[order], clear[order]
    archive.stride[rows] = np.where(archive.stride[rows] > 0, archive.stride[rows], 0.3 * clear)
    return np.repeat(rows, TRIES)


def walk(archive: Archive, scouts: Array, rng: Generator) -> Array:
    """A step from each scout: of about its stride in any direction, or of any length along one variable."""
    n, n_var = len(scouts), archive.U.shape[1]
    steps = rng.normal(size=(n, n_var)) * (archive.stride[scouts] * rng.lognormal(0, 0.4, n) / n_var**0.5)[:, None]
    single = np.flatnonzero(rng.random(n) < SINGLE)
    lengths = archive.clear[scouts[single]] * 10 ** rng.uniform(-1.5, 0, len(single)) * rng.normal(size=len(single))
    steps[single] = 0
    steps[single, rng.integers(n_var, size=len(single))] = lengths
    return archive.U[scouts] + steps


def follow(archive: Archive, scouts: Array, children: Array) -> None:
    """A child with a smaller gap takes over from its scout, with a longer stride. Failures shorten it."""
    gained = archive.gap[children] < archive.gap[scouts]
    np.multiply.at(archive.stride, scouts, np.where(gained, 1.3, 0.92))
    archive.stride[children] = archive.stride[scouts]
    family = np.column_stack([scouts[::TRIES], children.reshape(-1, TRIES)])
    outdone = np.arange(TRIES + 1) != archive.gap[family].argmin(axis=1)[:, None]
    outdone &= (archive.clear[family] < np.inf)
    archive.clear[family[outdone]] = 0
