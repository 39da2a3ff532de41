"""Sieve's search for further sets: small evolution strategies walk downhill from points that no known set explains.

Each has a step size per variable, as in separable NES (Schaul, Glasmachers and Schmidhuber, 2011). Their common scale
follows from the bend: how much worse the middle try is than the scout's own place, in units of the tries' spread. On a
slope it is 0, and it grows as the steps reach across a valley.
"""

from statistics import NormalDist

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.sieve.archive import Archive, promise
from mmo_core.arrays import Array
from mmo_core.parts.distances import nearest_rows

FEWEST, MOST = 8, 20  # evaluations per scout and step: one per variable, within these limits
RECALL, GIVE_UP = 3, 9  # steps without progress until a scout returns to its best point, and until it ends
FIRST = 0.15  # a scout's first step, as a share of the distance to anything better
BEND, STRIDE = 0.8, 0.6  # the bend that it aims at, and how far it then moves
ARRIVE = 0.5  # it ends at this share of the tolerance, or within this share of the radius from a known set
UNEXPLAINED = 0.7  # the share of recruits that are good for their distance from the known sets; the rest are lonely


class Scouts:
    """A row per scout: where it stands, its step sizes, and its best point so far."""

    PER_SCOUT = ("mean", "sigma", "best", "best_F", "idle")

    def __init__(self, archive: Archive) -> None:
        self.archive, n_var = archive, archive.U.shape[1]
        self.tries = n = min(max(n_var, FEWEST), MOST) - 1  # besides its own place
        ranks = np.log(np.arange(n, 0, -1) / np.arange(1, n + 1))
        self.weights = ranks / np.abs(ranks).sum()  # towards the better half of the tries, and away from the worse
        self.stride = max(STRIDE * n_var / (n_var + n + 1) / (self.weights @ self.weights), 1)
        self.spread = 2 * NormalDist().inv_cdf(1 - 1.625 / (n + 0.25))  # second best to second worst, in deviations
        self.mean = self.sigma = self.best = archive.U[:0]
        self.best_F, self.idle = archive.F[:0], np.empty(0)

    def _from_known_sets(self, U: Array) -> Array:
        return nearest_rows(U, self.archive.U[self.archive.leaders])[0]

    def _recruit(self, n: int, rng: Generator) -> None:
        archive = self.archive
        rows = np.flatnonzero((archive.gap > archive.tolerance) & (archive.clear > archive.radius) & ~archive.walked)
        if not len(rows):
            return
        lonely = promise(archive.gap[rows], archive.clear[rows])
        unexplained = np.argsort(archive.gap[rows] / (self._from_known_sets(archive.U[rows]) + 1e-30), kind="stable")
        rows = np.unique(rows[np.where(rng.random(min(n, len(rows))) < UNEXPLAINED, unexplained[:n], lonely[:n])])
        archive.walked[rows], U = True, archive.U[rows]
        sigma = FIRST * np.minimum(archive.clear[rows, None], 1) / U.shape[1] ** 0.5 + 0 * U
        for name, new in zip(self.PER_SCOUT, (U, sigma, U, archive.F[rows], np.full(len(U), RECALL - 1))):
            setattr(self, name, np.concatenate([getattr(self, name), new]))

    def _keep(self, rows: Array) -> None:
        for name in self.PER_SCOUT:
            setattr(self, name, getattr(self, name)[rows])

    def propose(self, n: int, recruit: bool, rng: Generator) -> Array:
        """Each scout's place and its tries, at most `n` in all. With `recruit`, new scouts fill the free places."""
        places, n_var = n // (self.tries + 1), self.mean.shape[1]
        if recruit and places > len(self.mean):
            self._recruit(places - len(self.mean), rng)
        self._keep(np.arange(min(len(self.mean), places)))
        self.noise = rng.normal(size=(len(self.mean), self.tries + 1, n_var))
        self.noise[:, 0] = 0
        return (self.mean[:, None] + self.sigma[:, None] * self.noise).reshape(-1, n_var)

    def _walk(self, gaps: Array) -> None:
        order = 1 + np.argsort(gaps[:, 1:], axis=1, kind="stable")
        each = np.arange(len(gaps))[:, None]
        noise, (good, middle, bad) = self.noise[each, order], gaps[each, order[:, [1, self.tries // 2, -2]]].T
        bend = np.clip(self.spread * (middle - gaps[:, 0]) / (bad - good + 1e-100) / BEND, 0, 3)[:, None]
        self.mean = np.clip(self.mean + self.stride / np.maximum(bend, 1) * self.sigma * (self.weights @ noise), 0, 1)
        apart = self.weights @ noise**2
        apart -= apart.mean(axis=1, keepdims=True)
        self.sigma = np.minimum(self.sigma * np.exp(0.35 * (1 - bend) + 0.5 / noise.shape[2] ** 0.5 * apart), 0.3)

    def learn(self, tried: Array) -> None:
        """Move each scout by the gaps of what it `tried`, as rows of the archive. Those that arrive or stall end."""
        if not len(tried):
            return
        archive, tried = self.archive, tried.reshape(len(self.mean), -1)
        self._walk(archive.gap[tried])
        top = tried[np.arange(len(tried)), archive.gap[tried].argmin(axis=1)]
        before, now = archive.gap_of(self.best_F), archive.gap[top]
        self.idle = np.where(now < 0.995 * before, 0, self.idle + 1)
        self.best[now < before], self.best_F[now < before] = archive.U[top[now < before]], archive.F[top[now < before]]
        lost = self.idle >= RECALL
        self.mean[lost], self.sigma[lost] = self.best[lost], 0.6 * self.sigma[lost]
        archive.walked[top] = True
        arrived = (now <= ARRIVE * archive.tolerance) | (self._from_known_sets(self.best) <= ARRIVE * archive.radius)
        self._keep((self.idle < GIVE_UP) & ~arrived)
