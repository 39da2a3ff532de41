"""Sieve's search for further sets: small evolution strategies walk downhill from points far from anything better.

Each has a step size per variable, as in separable NES (Schaul, Glasmachers and Schmidhuber, 2011), and scales them
together by cumulative step-size adaptation (Hansen and Ostermeier, 2001).
"""

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.archive import Archive, promise

TRIES = 8  # per scout and step
RECALL, GIVE_UP = 3, 9  # steps without progress until a scout returns to its best point, and until it ends
FIRST = 0.15  # a scout's first step, as a share of the distance to anything better
ARRIVE = 0.7  # the share of the tolerance at which it has found a set
_RANKS = np.log(np.arange(TRIES, 0, -1) / np.arange(1, TRIES + 1))
WEIGHTS = _RANKS / np.abs(_RANKS).sum()  # towards the better half of the tries, and away from the worse


class Scouts:
    """A row per scout: where it stands, its step sizes, its recent direction, and its best point so far."""

    PER_SCOUT = ("mean", "sigma", "path", "best", "best_F", "idle")

    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.mean = self.sigma = self.path = self.best = archive.U[:0]
        self.best_F, self.idle = archive.F[:0], np.empty(0)

    def _recruit(self, n: int) -> None:
        archive = self.archive
        rows = np.flatnonzero((archive.gap > archive.tolerance) & (archive.clear > archive.radius) & ~archive.walked)
        rows = rows[promise(archive.gap[rows], archive.clear[rows])[:n]]
        archive.walked[rows], U = True, archive.U[rows]
        sigma = FIRST * np.minimum(archive.clear[rows, None], 1) / U.shape[1] ** 0.5 + 0 * U
        for name, new in zip(self.PER_SCOUT, (U, sigma, 0 * U, U, archive.F[rows], np.full(len(U), RECALL - 1))):
            setattr(self, name, np.concatenate([getattr(self, name), new]))

    def _keep(self, rows: Array) -> None:
        for name in self.PER_SCOUT:
            setattr(self, name, getattr(self, name)[rows])

    def propose(self, n: int, recruit: bool, rng: Generator) -> Array:
        """The tries of the scouts, at most `n` in all. With `recruit`, new scouts fill the free places."""
        if recruit and (missing := n // TRIES - len(self.mean)) > 0:
            self._recruit(missing)
        self._keep(np.arange(min(len(self.mean), n // TRIES)))
        self.noise = rng.normal(size=(len(self.mean), TRIES, self.mean.shape[1]))
        return (self.mean[:, None] + self.sigma[:, None] * self.noise).reshape(-1, self.mean.shape[1])

    def learn(self, tries: Array) -> None:
        """Move each scout by the gaps of its `tries`, which are rows of the archive. Those that arrive or stall end."""
        if not len(tries):
            return
        archive, n_var, tries = self.archive, self.mean.shape[1], tries.reshape(-1, TRIES)
        order, each = np.argsort(archive.gap[tries], axis=1, kind="stable"), np.arange(len(tries))
        noise, top = self.noise[each[:, None], order], tries[each, order[:, 0]]
        step, memory = WEIGHTS @ noise, 4 / (n_var + 7)
        self.mean = np.clip(self.mean + self.sigma * step, 0, 1)
        self.path = (1 - memory) * self.path + (memory * (2 - memory) / (WEIGHTS @ WEIGHTS)) ** 0.5 * step
        together = memory / 2 * np.minimum((self.path**2).mean(axis=1, keepdims=True) - 1, 2)
        apart = WEIGHTS @ noise**2
        apart -= apart.mean(axis=1, keepdims=True)
        self.sigma = np.minimum(self.sigma * np.exp(together + 0.5 / n_var**0.5 * apart), 0.3)

        before, now = archive.gap_of(self.best_F), archive.gap[top]
        self.idle = np.where(now < 0.995 * before, 0, self.idle + 1)
        self.best[now < before], self.best_F[now < before] = archive.U[top[now < before]], archive.F[top[now < before]]
        lost = self.idle >= RECALL
        self.mean[lost], self.sigma[lost], self.path[lost] = self.best[lost], 0.6 * self.sigma[lost], 0
        archive.walked[top] = True
        self._keep((self.idle < GIVE_UP) & (now > ARRIVE * archive.tolerance))
