"""Drawings for the HREA notebook: the test of a local front, values on points, and the selection of MMOEA/DC.

`X` and `F` have the shape (n, 2).
"""

from typing import Any

import numpy as np

from mmo_compendium.report.plots.elements import (
    CLUSTER_MARKERS,
    LABEL_MARGIN,
    PALE_BLUE,
    annotate,
    arrow,
    plane,
    point_numbers,
)
from mmo_core.arrays import Array
from mmo_core.parts.ordering import groups
from mmo_core.parts.sorting import dominated_by_any
from mmo_core.plots.axes import add_legend, scatter
from mmo_core.plots.layout import PAGE_WIDTH
from mmo_core.plots.style import BLUE, GREEN, INK, LABEL_FONT, SERIES, VERMILION, Picture, titled


def _shade_dominated(axes: Any, front: Array, limit: float) -> None:
    """Shade what the points `front` dominate, up to `limit` in both objectives."""
    f1, f2 = front[np.argsort(front[:, 0])].T
    axes.fill_between([*f1, limit], [*f2, f2[-1]], limit, step="post", color=PALE_BLUE)
    top_left = (f1[0] + 0.02 * limit, 0.94 * limit)
    axes.text(*top_left, "dominated by the global front", color=BLUE, fontsize=LABEL_FONT)


def discounted(F: Array, is_global: Array, epsilon: float, title: str) -> Picture:
    """Rows off the global front move towards the origin by the share `epsilon`, and pass if they leave its shade."""
    front, tested = np.flatnonzero(is_global), np.flatnonzero(~is_global)
    figure = titled(width=7.2, height=4.4, title=title)
    axes = plane(figure, "f")
    limit = 1.1 * F.max()
    _shade_dominated(axes, F[front], limit)

    moved = (1 - epsilon) * F[tested]
    fails = dominated_by_any(moved, F[front])
    legend = {"global front": (BLUE, "o"), "passes": (GREEN, "s"), "fails": (VERMILION, "X")}
    rows_of_kind = {"global front": front, "passes": tested[~fails], "fails": tested[fails]}
    for kind, rows in rows_of_kind.items():
        colour, marker = legend[kind]
        scatter(axes, F[rows], colour, size=8, marker=marker)
        annotate(axes, F[rows], point_numbers(rows))
    for start, end in zip(F[tested], moved):
        arrow(axes, start, end, shrinkB=0)
    axes.set(xlim=(0, limit), ylim=(0, limit))
    add_legend(figure, legend)
    return figure


def valued(X: Array, values: Array, title: str) -> Picture:
    """Points in decision space, each with its value."""
    figure = titled(width=6, height=3.6, title=title)
    axes = plane(figure, "x")
    scatter(axes, X, BLUE, size=8)
    annotate(axes, X, [f"{value:.2f}" for value in values])
    axes.margins(LABEL_MARGIN)
    return figure


def _draw_selection(axes: Any, points: Array, clusters: list[Array], shown: Array, staying: Array) -> None:
    """Draw the rows `shown` by cluster, and cross out those that are not `staying`."""
    for number, members in enumerate(clusters):
        rows = np.intersect1d(members, shown)
        scatter(axes, points[rows], SERIES[number], size=8, marker=CLUSTER_MARKERS[number])
    dropped = np.setdiff1d(shown, staying)
    scatter(axes, points[dropped], INK, size=11, marker="x", edge=1.2)
    axes.margins(0.1)


def two_clusterings(X: Array, F: Array, cluster: Array, held: Array, group: Array, kept: Array, title: str) -> Picture:
    """MMOEA/DC's selection in three panels.

    `cluster` labels every row in decision space. The rows `held` pass the first step, and `group` labels those in
    objective space. The rows `kept` survive.
    """
    figure = titled(width=PAGE_WIDTH, height=3.9, title=title)
    clusters = groups(cluster)

    axes = plane(figure, "x", "1. clusters; the best of the large ones are held", place=(1, 3, 1))
    _draw_selection(axes, X, clusters, shown=np.arange(len(X)), staying=held)

    axes = plane(figure, "f", "2. the held, joined into groups", place=(1, 3, 2))
    for members in groups(group):
        axes.plot(*F[held[members]].T, color=INK, linewidth=2)
    _draw_selection(axes, F, clusters, shown=held, staying=held)

    axes = plane(figure, "x", "3. the largest groups give up members", place=(1, 3, 3))
    _draw_selection(axes, X, clusters, shown=held, staying=kept)

    legend = {}
    for number, members in enumerate(clusters):
        legend[f"cluster {number + 1}, of {len(members)} points"] = (SERIES[number], CLUSTER_MARKERS[number])
    legend["dropped"] = (INK, "x")
    add_legend(figure, legend)
    return figure
