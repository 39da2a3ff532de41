"""Choosing features for a nearest-neighbour classifier, as a problem with one bit per feature."""

import itertools
from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import cdist

from mmo_core.arrays import Array
from mmo_core.plots.style import LOCAL_GREY, SERIES, Picture, cycled, titled

NEIGHBOURS = 5
TIE_DECIMALS = 12  # squared distances that agree this far are equal, whatever order they were summed in


def errors_of(subset: Array, rows: Array, labels: Array, others: tuple[Array, Array] | None = None) -> int:
    """How many `rows` get the wrong label from a vote of their nearest neighbours, by the features in `subset`.

    The voters are the other rows, or else the rows and labels in `others`. All that tie with the last neighbour vote
    too, and a tied vote goes to the lowest label.
    """
    voters, voters_labels = others or (rows, labels)
    used = np.flatnonzero(subset)
    distances = cdist(rows[:, used], voters[:, used], "sqeuclidean").round(TIE_DECIMALS)
    if others is None:
        np.fill_diagonal(distances, np.inf)
    farthest = np.partition(distances, NEIGHBOURS - 1, axis=1)[:, [NEIGHBOURS - 1]]
    votes = (distances <= farthest) @ np.eye(voters_labels.max() + 1)[voters_labels]
    return int((votes.argmax(axis=1) != labels).sum())


def all_subsets(n_features: int) -> Array:
    """A row of bits for each subset but the empty one."""
    return np.array(list(itertools.product([0, 1], repeat=n_features)))[1:]


def subsets_as_dots(subsets: Array, values: Array, names: Sequence[str], title: str) -> Picture:
    """A row of dots for each subset, under the features' `names`. `values` has each one's errors and size."""
    order = np.argsort(values[:, 1], kind="stable")
    figure = titled(width=9, height=4.8, title=title)
    axes = figure.panel(xlim=(-0.5, len(names) - 0.5), ylim=(len(order) - 0.5, -0.5))
    for row, subset in enumerate(order):
        size = int(values[subset, 1])
        chosen = np.flatnonzero(subsets[subset])
        axes.plot(chosen, np.full(size, row), "o", color=cycled(SERIES, size - 1), markersize=10)
    axes.set_xticks(range(len(names)), names, rotation=35, ha="right")
    axes.set_yticks(range(len(order)), [f"size {size:.0f}: {errors:.0f} errors" for errors, size in values[order]])
    axes.grid(color=LOCAL_GREY)
    return figure
