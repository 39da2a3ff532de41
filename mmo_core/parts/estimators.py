"""Use a scikit-learn clusterer in place of an algorithm's own clustering."""

from collections.abc import Callable
from typing import Any, Protocol, runtime_checkable

import numpy as np

from mmo_core.arrays import Array

# An estimator may refuse to fit unless it gets more points than these parameters say.
SIZE_PARAMETERS = ("n_clusters", "n_components", "min_cluster_size", "min_samples", "n_neighbors")
SEED_LIMIT = 2**32  # scikit-learn takes only seeds below this


@runtime_checkable
class Clusterer(Protocol):
    """What the setting `clusterer` takes: a scikit-learn estimator or pipeline that labels points."""

    def fit_predict(self, X: Any) -> Any:
        """One cluster label for each row of `X`. A negative label means noise."""

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The estimator's parameters by name. With `deep`, also those of the estimators inside it."""


def _own_name(parameter: str) -> str:
    """A parameter's name without the prefix that a pipeline gives it: "n_clusters" for "kmeans__n_clusters"."""
    return parameter.rpartition("__")[2]


def _largest_size(parameters: dict[str, Any]) -> int:
    """The largest whole number among an estimator's size parameters, but at least 1."""
    largest = 1
    for name, value in parameters.items():
        if _own_name(name) in SIZE_PARAMETERS and isinstance(value, int):
            largest = max(largest, value)
    return largest


def clustering_by(clusterer: Clusterer, rng: np.random.Generator) -> Callable[[Array], Array]:
    """A function that takes (n, D) points and returns their n cluster labels, with -1 for noise.

    The function fits a copy of `clusterer`, and seeds that copy from `rng` before each fit. The points form a single
    cluster if they all coincide, or if they number no more than a size parameter such as `n_clusters`.
    """
    from sklearn.base import clone  # a slow import that few runs need

    estimator = clone(clusterer)
    parameters = estimator.get_params()
    seed_names = [name for name in parameters if _own_name(name) == "random_state"]
    largest_size = _largest_size(parameters)

    def labels_of(points: Array) -> Array:
        if len(points) <= largest_size or not np.ptp(points, axis=0).any():
            return np.zeros(len(points), np.int64)
        seeds = {name: int(rng.integers(SEED_LIMIT)) for name in seed_names}
        estimator.set_params(**seeds)
        labels = np.asarray(estimator.fit_predict(points.copy()))
        _, renumbered = np.unique(labels, return_inverse=True)
        return np.where(labels < 0, -1, renumbered)

    return labels_of
