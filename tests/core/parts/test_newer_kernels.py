"""The kernels of CoMMEA, MMEA-WI and DNEA-L, against plain versions of the same rules."""

import numpy as np
import plain
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist

from mmo_core.algorithms.mmea_wi import neighbour_lists, weighted_indicator
from mmo_core.parts import local_dominance, proximity
from mmo_core.parts import two_space_thinning as two_spaces

seeds = pytest.mark.parametrize("seed", range(12))


def population(seed, tied=False):
    """X, F and a generator. With `tied`, odd seeds lie on a coarse grid, with ties and copies."""
    rng = np.random.default_rng(seed)
    n = rng.integers(8, 70)
    X, F = rng.random((n, rng.integers(1, 5))), rng.random((n, rng.integers(2, 5)))
    return ((4 * X).round(), (4 * F).round(), rng) if tied and seed % 2 else (X, F, rng)


def sums(points, k):
    return np.sort(plain.others(points), axis=1)[:, : min(k, len(points) - 1)].sum(axis=1)


@seeds
def test_nearest_sums_and_mean_distance(seed, monkeypatch):
    monkeypatch.setattr(proximity, "BLOCK", 500)
    X, _, rng = population(seed, tied=True)
    rows = rng.integers(len(X), size=9)
    for k in (1, 7, 100):
        assert_allclose(proximity.nearest_sums(X, k), sums(X, k))
        assert_allclose(proximity.nearest_sums(X, k, rows), sums(X, k)[rows])
    assert_allclose(proximity.mean_distance(X), cdist(X, X).mean())


@seeds
@pytest.mark.parametrize("radius", [0, 0.3, 1, 100])
def test_close_pairs_and_local_raw_fitness(seed, radius):
    X, F, _ = population(seed, tied=True)
    X, F = np.vstack([X, X[::-1]]), np.vstack([F, F])  # more pairs than there is room for at first
    near = plain.others(X) < radius
    pairs, distance = proximity.close_pairs(X, radius)
    assert sorted(np.sort(pairs, axis=1).tolist()) == np.argwhere(np.triu(near)).tolist()
    assert_allclose(distance, cdist(X, X)[tuple(pairs.T)])
    beats = plain.dominates(F) & near
    assert_array_equal(local_dominance.local_raw_fitness(X, F, radius), beats.sum(axis=1) @ beats)


@seeds
def test_neighbour_lists_follow_a_changing_set(seed):
    X, _, rng = population(seed, tied=True)
    lists = np.empty((0, 5), np.int64)
    for _ in range(10):
        lists, total = neighbour_lists.refreshed(X, lists)
        assert_allclose(total, sums(X, 5))
        X = np.vstack([X, X[:2], rng.random((2, X.shape[1]))])
        rows = np.sort(rng.permutation(len(X))[4:])
        X, lists = X[rows], neighbour_lists.lists_among(lists, rows)


@seeds
def test_thinning_by_both_spacings(seed):
    X, F, rng = population(seed, tied=True)
    n = rng.integers(2, len(X) + 1)

    def worst(rows):
        a, b = sums(X[rows], 2), sums(F[rows], 2)
        return np.argmin(a / (a.max() or 1) + b / (b.max() or 1))

    for scale in (1, 2.0**1000):
        alive = two_spaces.thin_by_both_spacings(X, scale * F, n)
        assert_array_equal(np.flatnonzero(alive), plain.thin(len(X), n, worst))


@seeds
def test_thinning_by_sharing(seed):
    X, F, rng = population(seed)
    n = rng.integers(1, len(X) + 5)
    overlap = sum(np.maximum(0, 1 - plain.others(each) / (sums(each, 3).mean() / 3)) for each in (X, F))
    kept = plain.thin(len(X), n, lambda rows: overlap[np.ix_(rows, rows)].sum(axis=1).argmax())
    rows, share = two_spaces.thin_by_sharing(X, F, n)
    assert_array_equal(rows, kept)
    assert_allclose(share, overlap[np.ix_(kept, kept)].sum(axis=1))


def test_a_space_without_extent_adds_no_share():
    rows, share = two_spaces.thin_by_sharing(np.ones((5, 2)), np.zeros((5, 2)), 3)
    assert (rows.tolist(), share.tolist()) == ([2, 3, 4], [0, 0, 0])


def test_bounded_exp():
    x = np.linspace(-20, 20, 401)
    assert_allclose([weighted_indicator.bounded_exp(each) for each in x], np.exp(x), rtol=1e-8)


@seeds
@pytest.mark.parametrize("width", [0.003, 0.05, 2.0])
def test_weighted_removals(seed, width):
    X, F, _ = population(seed)
    scaled = plain.unit(F)
    indicator = (scaled[:, None] - scaled).max(axis=2)
    scale = 0.05 * np.abs(indicator).max(axis=0)
    fitness = -(np.exp(-indicator / scale) * (1 - np.eye(len(F)))).sum(axis=0)
    assert_allclose(weighted_indicator._indicator_fitness(weighted_indicator._scaled_columns(F))[0], fitness)
    weights = np.exp(-(cdist(X, X) ** 2) / (2 * width**2)) / (width * np.sqrt(2 * np.pi))
    value, removed = (weights @ fitness) * weights.sum(axis=1), []
    for _ in range(len(X) // 2):
        removed.append(worst := value.argmin())
        value += np.exp(-indicator[worst] / scale[worst])
        value[worst] = np.inf
    assert_array_equal(weighted_indicator.weighted_removals(X, F, width, len(removed)), removed)
