"""CoMMEA, MMEA-WI and DNEA-L on a handful of points. The values come from the authors' own functions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import two_wells

import mmo_core as mmo
from mmo_core.algorithms import commea, dnea_l, mmea_wi
from mmo_core.algorithms.mmea_wi.archive import NeighbourArchive, over_mean, update_archive
from mmo_core.algorithms.mmea_wi.weighted_indicator import (
    _indicator_fitness,
    _scaled_columns,
    weighted_fitness,
    weighted_removals,
)
from mmo_core.parts.proximity import nearest_sums
from mmo_core.parts.sorting import raw_fitness

X = np.array([0, 0.04, 0.11, 0.3, 0.7, 0.75, 0.87, 1])[:, None]
F = np.array([(1, 5), (2, 3.2), (2.2, 3.6), (5, 1), (1.1, 5.4), (3, 2.4), (3.3, 2.7), (6, 4)])


def members(rows):
    return (rows + 1).tolist()


def close(ours, theirs):
    assert_allclose(ours, theirs, rtol=0, atol=1e-5)


def isolation_key(points):
    """The originals' form of the key; ours, minus the sum, has the same order."""
    return 1 / (1 + over_mean(nearest_sums(points, len(points) // 2)))


def test_commea_scores():
    assert raw_fitness(F).tolist() == [0, 0, 2, 0, 1, 0, 2, 7]
    assert commea.local_score(X, F).tolist() == [0, 0, 1, 0, 0, 0, 0, 0]


def test_commea_converging_population():
    assert members(commea.select_converging(X, F, 3)) == [1, 4, 6]
    rows = commea.select_converging(X, F, 6)
    assert members(rows) == [4, 6, 1, 2, 5, 7]
    early = np.array([-0.420847, -0.172600, -0.178235, -0.174290, 0.816539, 0.686366])
    close(commea.converging_key(X[rows], F[rows], 0.25), early)
    close(commea.converging_key(X[rows], F[rows], 0.75), early - [0, 0, 0, 0, 1, 1])


@pytest.mark.parametrize(
    ("n", "tolerance", "kept"),
    [(4, 0, [1, 2, 4, 6]), (4, 5, [2, 4, 5, 8]), (4, 0.2, [2, 4, 5, 7]), (6, 0, [7, 6, 4, 1, 2, 3])],
)
def test_commea_diverse_population(n, tolerance, kept):
    rows = members(commea.select_diverse(X, F, n, tolerance))
    assert (sorted(rows) if n == 4 else rows) == kept


def test_commea_isolation():
    close(isolation_key(X[[1, 3, 4, 6]]), [0.439878, 0.522604, 0.558994, 0.494017])


@pytest.mark.parametrize(
    ("algorithm", "pop_size", "start", "steps"),
    [("commea", 60, 120, {74}), ("commea", 200, 400, {250}), ("mmea_wi", 60, 60, {6, 8}),
     ("mmea_wi", 200, 200, {20, 22}), ("dnea_l", 60, 60, {60})],
)  # fmt: skip
def test_evaluations_per_step(algorithm, pop_size, start, steps):
    problem = mmo.Problem(two_wells, [-2, -1], [2, 1])
    result = mmo.minimize(problem, algorithm, pop_size=pop_size, max_evals=6 * pop_size, seed=1, history=True)
    spent = [snapshot.n_evals for snapshot in result.history]
    assert (spent[0], set(np.diff(spent))) == (start, steps)


def test_mmea_wi_population():
    x, f = X[:7], F[:7]
    fitness, width = _indicator_fitness(_scaled_columns(f))[0], mmea_wi.niche_width(x, 0.5)
    close(fitness, [-0.171593, -0.090010, -4.176540, -0.002217, -1.683514, -0.115967, -9.253720])
    close(width, 0.0753831)
    weighted = [-104.7923, -208.4960, -244.9159, -5.174084, -131.9451, -237.7862, -358.8435]
    assert_allclose(weighted_fitness(x, fitness, width) / (2 * np.pi * width**2), weighted, rtol=1e-5)
    assert members(weighted_removals(x, f, width, 4)) == [7, 3, 6, 2]
    close(isolation_key(x[mmea_wi.select(x, f, 4, 0.5)]), [0.624309, 0.653179, 0.502222, 0.347692])


def test_mmea_wi_archive():
    x = np.array([0, 0.1, 0.13, 0.4, 0.5, 0.62, 0.67, 0.8, 1])[:, None]
    y = np.array([0, 0.2, 0.6, 0.95, 0.3, 0.31, 0.33, 0.8, 1])
    f = np.c_[y, 1 - y]
    archives = {n: update_archive(NeighbourArchive(x[:4], f[:4]), x[4:], f[4:], n) for n in (9, 8, 7, 6)}
    lost = [members(np.flatnonzero(~np.isin(x, archive.X))) for archive in archives.values()]
    assert lost == [[], [6], [6, 7], [5, 6, 7]]
    close(1 / (1 + archives[6].room), [0.426856, 0.491206, 0.502571, 0.529093, 0.518568, 0.393360])
    close(1 / (1 + archives[9].room[0]), 0.271484)


def test_mmea_wi_archive_is_the_same_without_its_memory_of_neighbours():
    rng = np.random.default_rng(1)
    archive = NeighbourArchive(np.empty((0, 2)), np.empty((0, 2)))
    for _ in range(100):
        x = rng.random((4, 2)).round(2)
        f = np.c_[x[:, 0], 1 - x[:, 0] + x[:, 1] / 10]
        afresh = update_archive(NeighbourArchive(archive.X, archive.F), x, f, 15)
        archive = update_archive(archive, x, f, 15)
        assert np.array_equal(archive.X, afresh.X)
        assert np.array_equal(archive.room, afresh.room)


@pytest.mark.parametrize(
    ("settings", "kept", "fronts", "shares"),
    [
        ((3, 3, 50), [1, 4, 5, 6], [1, 1, 2, 1], [0.282869, 0.488446, np.inf, 0.205577]),
        ((3, 1, 2), [1, 4, 6], [1, 1, 1], [0.282869, 0.488446, 0.205577]),
        ((3, 3, 2), [1, 4, 5, 6, 7, 8], [1, 1, 2, 1, 2, 3], [0.282869, 0.488446, 0, 0.205577, 0, np.inf]),
        ((7, 3, 50), [1, 2, 4, 5, 6, 3, 7], [1, 1, 1, 2, 1, 8, 8], [0] * 7),
    ],
)
def test_dnea_l_selection(settings, kept, fronts, shares):
    rows, rank, share = dnea_l.select(X, F, *settings)
    assert (members(rows), members(rank)) == (kept, fronts)
    close(share, shares)
