"""A scikit-learn clusterer in place of an algorithm's own clustering."""

from collections.abc import Callable
from typing import Any, Protocol, runtime_checkable

import numpy as np

from mmo_core.arrays import Array

_SIZES = ("n_clusters", "n_components", "min_cluster_size", "min_samples", "n_neighbors")


@runtime_checkable
class Clusterer(Protocol):
    def fit_predict(self, X: Any) -> Any: ...

    def get_params(self, deep: bool = True) -> dict[str, Any]: ...


def clustering_by(clusterer: Clusterer, rng: np.random.Generator) -> Callable[[Array], Array]:
    """A function from points to labels, with noise as -1. It fits a copy, seeded from `rng` at each call.

    Points too few for the estimator's own sizes, or all in one place, form one cluster.
    """
    from sklearn.base import clone  # a slow import that few runs need

    estimator = clone(clusterer)
    parameters = {name: (name.rpartition("__")[2], value) for name, value in estimator.get_params().items()}
    seeds = [name for name, (kind, _) in parameters.items() if kind == "random_state"]
    least = max([1, *(value for kind, value in parameters.values() if kind in _SIZES and isinstance(value, int))])

    def labels_of(points: Array) -> Array:
        if len(points) <= least or not np.ptp(points, axis=0).any():
            return np.zeros(len(points), np.int64)
        estimator.set_params(**{name: int(rng.integers(2**32)) for name in seeds})
        labels = np.asarray(estimator.fit_predict(points.copy()))
        return np.where(labels < 0, -1, np.unique(labels, return_inverse=True)[1])

    return labels_of
