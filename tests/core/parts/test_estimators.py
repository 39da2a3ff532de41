import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn import cluster
from sklearn.mixture import GaussianMixture
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import mmo_core as mmo

SIZE = {"pop_size": 24, "max_evals": 120}
CLUSTERERS = [
    cluster.KMeans(3),
    cluster.HDBSCAN(copy=True),
    cluster.DBSCAN(1e-9),  # all noise
    make_pipeline(StandardScaler(), GaussianMixture(2)),
]


@pytest.mark.parametrize("algorithm", ["mmoea_cas", "mmoea_dc", "mmode_cscd", "mmode_ap"])
@pytest.mark.parametrize("clusterer", CLUSTERERS, ids=lambda each: type(each).__name__)
def test_any_clusterer_is_used_seeded_from_the_run_and_left_unfitted(algorithm, clusterer):
    before = repr(clusterer), set(vars(clusterer))
    first, again = (mmo.minimize("MMF4", algorithm, seed=1, clusterer=clusterer, **SIZE).X for _ in range(2))
    assert_array_equal(first, again)
    assert (repr(clusterer), set(vars(clusterer))) == before
    if isinstance(clusterer, cluster.KMeans):
        assert not np.array_equal(first, mmo.minimize("MMF4", algorithm, seed=1, **SIZE).X)


def test_scikit_learns_dbscan_gives_the_very_run_that_ours_does():
    size = {"seed": 1, "pop_size": 60, "max_evals": 900}
    theirs = mmo.minimize("MMF11", "mmoea_cas", clusterer=cluster.DBSCAN(0.1, min_samples=3), **size)
    assert_array_equal(theirs.X, mmo.minimize("MMF11", "mmoea_cas", **size).X)


@pytest.mark.parametrize("wrong", ["hdbscan", cluster.KMeans, StandardScaler()])
def test_what_cannot_cluster_is_refused(wrong):
    with pytest.raises(ValueError, match="estimator with fit_predict"):
        mmo.minimize("MMF1", "mmoea_cas", clusterer=wrong)
