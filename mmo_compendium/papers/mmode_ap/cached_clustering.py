"""Affinity propagation with a cache, which speeds up the sweep of ε and changes no run."""

from functools import lru_cache
from typing import Any

import numpy as np

from mmo_core.algorithms.mmode_ap.affinity import affinity_propagation
from mmo_core.arrays import Array

CACHE_SIZE = 400  # the number of clusterings kept


@lru_cache(maxsize=CACHE_SIZE)
def _cached_labels(point_bytes: bytes, n_points: int) -> Array:
    """The points come as bytes, because an array cannot be the key of a cache."""
    points = np.frombuffer(point_bytes).reshape(n_points, -1)
    return affinity_propagation(points.copy())  # an array over bytes is read-only


class CachedAffinityPropagation:
    """MMODE_AP's own clustering, as a scikit-learn clusterer that keeps its latest answers.

    ε affects only the archive, so runs that differ in ε alone cluster the same populations.
    """

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """It has no parameters."""
        return {}

    def set_params(self) -> None:
        """It has no parameters to set."""

    def fit_predict(self, X: Array) -> Array:
        """The cluster of each row of `X`."""
        return _cached_labels(X.tobytes(), len(X))
