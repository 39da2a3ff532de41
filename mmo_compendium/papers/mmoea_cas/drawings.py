"""The pictures of the lesson on MMOEA-CAS: neighbourhoods, wedges, deletions, and its rivals' crowding.

Points come as (n, 2) arrays. `cluster` gives each point's cluster, from 0, and is negative for noise.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.patches import Circle

from mmo_compendium.report.plots.elements import (
    LABEL_MARGIN,
    PALE_BLUE,
    annotate,
    number_points,
    plane,
    point_numbers,
    write_near,
)
from mmo_core.arrays import Array
from mmo_core.plots.axes import add_legend, scatter
from mmo_core.plots.layout import PAGE_WIDTH
from mmo_core.plots.style import BLUE, GLOBAL_GREY, GREEN, INK, SERIES, SMALL_FONT, VERMILION, Picture, cycled, titled

WEDGE_COLOURS = ("#f7f7f7", PALE_BLUE)  # they alternate
WEDGE_RADIUS = 3  # well beyond the panel, so that no wedge is seen to end
VECTOR_REACH = 1.12  # a weight vector is drawn until just outside the unit square


def _look_of(label: int) -> tuple[str, str]:
    """The colour and the marker of a cluster."""
    if label < 0:
        return GREEN, "^"
    return cycled(SERIES, label), cycled(("o", "s"), label)


def _cluster_legend(cluster: Array) -> dict[str, tuple[str, str]]:
    legend = {}
    for label in np.unique(cluster):
        name = "noise" if label < 0 else f"cluster {label}"
        legend[name] = _look_of(label)
    return legend


def _draw_by_cluster(axes: Any, points: Array, cluster: Array) -> None:
    for label in np.unique(cluster):
        colour, marker = _look_of(label)
        scatter(axes, points[cluster == label], colour, size=8, marker=marker)


def neighbourhoods(Z: Array, cluster: Array, radius: float, around: Sequence[int], title: str) -> Picture:
    """The scaled points `Z` by cluster, with a circle of this radius around each of the rows `around`."""
    figure = titled(width=7, height=5, title=title)
    axes = plane(figure, "z")
    for row in around:
        axes.add_patch(Circle(tuple(Z[row]), radius, fill=False, color=GLOBAL_GREY, linestyle="--"))
        scatter(axes, Z[[row]], GLOBAL_GREY, size=13)
    _draw_by_cluster(axes, Z, cluster)
    number_points(axes, Z)
    axes.set_aspect("equal")
    add_legend(figure, _cluster_legend(cluster))
    return figure


def _draw_wedges(axes: Any, W: Array) -> None:
    """Each weight vector, in the wedge of the directions that are nearer to it than to any other."""
    angles = np.arctan2(W[:, 1], W[:, 0])
    halfway = (angles[1:] + angles[:-1]) / 2
    borders = np.array([angles[0], *halfway, angles[-1]])
    for number, angle in enumerate(angles):
        sides = borders[number : number + 2]
        corners_x = WEDGE_RADIUS * np.cos(sides)
        corners_y = WEDGE_RADIUS * np.sin(sides)
        axes.fill([0, *corners_x], [0, *corners_y], color=cycled(WEDGE_COLOURS, number))

        direction = np.array([np.cos(angle), np.sin(angle)])
        tip_x, tip_y = direction * (VECTOR_REACH / direction.max())
        axes.plot([0, tip_x], [0, tip_y], color=GLOBAL_GREY, linewidth=1)
        axes.text(tip_x, tip_y, f"$w_{number}$", ha="left", va="bottom")


def wedges(G: Array, W: Array, cluster: Array, rows: Array, title: str) -> Picture:
    """The scaled objectives `G` among the wedges of the weight vectors `W`, which are in order of their angle.

    `rows` gives each point's index in the lesson's population, for its label.
    """
    figure = titled(width=7, height=4.8, title=title)
    axes = plane(figure, "g")
    _draw_wedges(axes, W)
    _draw_by_cluster(axes, G, cluster)
    annotate(axes, G, point_numbers(rows))
    axes.set(xlim=(-0.05, 1.25), ylim=(-0.05, 1.25), aspect="equal")
    add_legend(figure, _cluster_legend(cluster))
    return figure


def _write_below(axes: Any, points: Array, values: Array) -> None:
    is_pair = len(points) == 2  # the two of a pair are close, so their values go to either side
    alignments = ["right", "left"] if is_pair else ["center"] * len(points)
    for point, value, alignment in zip(points, values, alignments):
        write_near(axes, point, f"{value:.4f}", offset=(0, -18), ha=alignment, fontsize=SMALL_FONT)


def deletions(X: Array, cluster: Array, steps: Sequence[tuple[Array, Array, Array]], title: str) -> Picture:
    """A panel for each deletion, in which the competitor with the lowest harmonic average distance (HAD) goes.

    A step is given as (the rows that remain, those of them that compete, the competitors' HAD).
    """
    figure = titled(width=PAGE_WIDTH, height=3.6, title=title)
    for column, (remaining, competing, had) in enumerate(steps, start=1):
        deleted = competing[had.argmin()]
        axes = plane(figure, "x", f"point {deleted + 1} goes", place=(1, len(steps), column))
        scatter(axes, X[competing], GLOBAL_GREY, size=14)
        _draw_by_cluster(axes, X[remaining], cluster[remaining])
        scatter(axes, X[[deleted]], INK, size=13, marker="x", edge=1.6)
        for point, number in zip(X[remaining], point_numbers(remaining)):
            write_near(axes, point, number, offset=(0, 10), ha="center")
        _write_below(axes, X[competing], had)
        axes.margins(0.15)
    add_legend(figure, _cluster_legend(cluster) | {"competes (HAD below it)": (GLOBAL_GREY, "o")})
    return figure


def crowding_rules(X: Array, F: Array, values: Mapping[str, Array], title: str) -> Picture:
    """One front in objective space, then in decision space once for each rule, with its most crowded point marked.

    `values` maps a rule's name to its value for each point. The lowest is the most crowded.
    """
    figure = titled(width=PAGE_WIDTH, height=3.2, title=title)
    n_panels = 1 + len(values)
    axes = plane(figure, "f", "objective space", place=(1, n_panels, 1))
    scatter(axes, F, BLUE, size=6)
    axes.margins(LABEL_MARGIN)
    for column, (rule, crowding) in enumerate(values.items(), start=2):
        axes = plane(figure, "x", rule, place=(1, n_panels, column))
        goes_first = np.arange(len(X)) == crowding.argmin()
        scatter(axes, X[~goes_first], BLUE, size=6)
        scatter(axes, X[goes_first], VERMILION, size=9, marker="X")
        annotate(axes, X, [f"{value:.2f}".replace("inf", "∞") for value in crowding])
        axes.margins(0.18)
    add_legend(figure, {"with its crowding value": (BLUE, "o"), "the first to go": (VERMILION, "X")})
    return figure
