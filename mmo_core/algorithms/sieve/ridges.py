"""The hill-valley test (Ursem, 1999): is a dominated point in a valley of its own, or merely on a slope?"""

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.sieve.archive import Archive
from mmo_core.arrays import Array
from mmo_core.parts.distances import nearest_rows

RETEST_SHARE = 0.25  # of the tests go to points that live by an earlier one, since a test can err
PROBE_PLACES = (0.3, 0.6)  # shares of the way to the dominator; random, so that no period of the problem fools us
ROUNDING = 1e-9  # a probe must be worse by more than this


def choose_suspects(archive: Archive, n: int, rng: Generator) -> Array:
    """The rows of up to `n` hopeful points with a distant dominator: some leaders, and the loneliest untested ones."""
    suspect = archive.hopeful & ~archive.unbeaten
    passed_before = archive.leaders[(suspect & archive.vouched)[archive.leaders]]
    again = rng.permutation(passed_before)[: int(RETEST_SHARE * n)]
    untested = np.flatnonzero(suspect & ~archive.vouched)
    loneliest_first = untested[np.argsort(-archive.clear[untested], kind="stable")]
    return np.concatenate([again, loneliest_first[: n - len(again)]])


def probe(archive: Archive, suspects: Array, rng: Generator) -> Array:
    """A point about halfway from each suspect to its nearest dominator, in the unit cube."""
    U = archive.U[suspects]
    share = rng.uniform(*PROBE_PLACES, size=(len(U), 1))
    return U + share * (archive.above[suspects] - U)


def rule(archive: Archive, suspects: Array, probes: Array) -> None:
    """A probe that is worse than its suspect shows a ridge, and vouches for all around the suspect. Others die."""
    if not len(suspects):
        return
    ridge = (archive.Y[probes] - archive.Y[suspects]).sum(axis=1) > ROUNDING
    ridge |= archive.differ_in_category(archive.U[suspects], archive.above[suspects])
    if ridge.any():
        distance, _ = nearest_rows(archive.apart(archive.U), archive.apart(archive.U[suspects[ridge]]))
        archive.vouch_for(distance <= archive.radius)
    losers = np.where(ridge, probes, suspects)
    archive.kill(losers[~archive.unbeaten[losers]])
