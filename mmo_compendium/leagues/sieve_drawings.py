"""Drawings for the Sieve notebook."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from mmo_compendium.report.plots.elements import HALO, LABEL_MARGIN, arrow, plane, write_near
from mmo_core.arrays import Array
from mmo_core.plots.axes import add_legend, scatter
from mmo_core.plots.style import BLUE, GLOBAL_GREY, GREEN, INK, SERIES, VERMILION, Picture, titled
from mmo_core.problems import Problem

CONTOUR_RESOLUTION = 200  # points along each side of the box
ZOOM = 0.4  # how far the picture of a scout reaches from the middle of its walk
NUMBERED_STEPS = 5  # of a scout; the later ones lie too close together


def walks(share: Array, heights: Mapping[str, Array], title: str) -> Picture:
    """Draw a panel for each straight walk from a suspect to its dominator, with the probe halfway.

    `share`, of shape (n,), says how far along the walk each step is, from 0 to 1. `heights` maps each panel's title
    to the sum of the objectives at those n steps.
    """
    styles = {"suspect": (SERIES[1], "o"), "probe": (INK, "D"), "dominator": (SERIES[0], "s")}
    steps = {"suspect": 0, "probe": len(share) // 2, "dominator": -1}

    figure = titled(width=9, height=3.1, title=title)
    for place, (name, height) in enumerate(heights.items(), start=1):
        axes = figure.panel(1, len(heights), place, xlabel="share of the way", ylabel="sum of the objectives")
        axes.set_title(name, fontsize=10)
        axes.plot(share, height, color=INK, linewidth=1)
        for point, step in steps.items():
            colour, marker = styles[point]
            axes.plot(share[step], height[step], marker, color=colour, markersize=8)
    add_legend(figure, styles)
    return figure


def moves(leaders: Array, parent: int, children: Mapping[str, Array], title: str) -> Picture:
    """A panel for each move, with the `leaders`, the one that is the `parent`, and the children that the move made."""
    figure = titled(width=11, height=3.2, title=title)
    for place, (heading, X) in enumerate(children.items(), start=1):
        axes = plane(figure, "x", heading, place=(1, len(children), place))
        scatter(axes, leaders, BLUE, size=7)
        scatter(axes, X, VERMILION, size=4, marker="s")
        scatter(axes, leaders[[parent]], INK, size=8, marker="D")
        axes.set(xlim=(0, 1), ylim=(0, 1))
    add_legend(figure, {"leaders": (BLUE, "o"), "the parent": (INK, "D"), "its children": (VERMILION, "s")})
    return figure


def _contours(axes: Any, problem: Problem, height: Callable[[Array], Array]) -> None:
    x1, x2 = np.linspace(problem.lower, problem.upper, CONTOUR_RESOLUTION).T
    grid = np.stack(np.meshgrid(x1, x2), axis=2)
    heights = height(grid.reshape(-1, 2)).reshape(grid.shape[:2])
    axes.contour(x1, x2, heights, levels=30, colors=GLOBAL_GREY, linewidths=0.6)


def scout(
    problem: Problem, height: Callable[[Array], Array], places: Array, tries: Sequence[Array], title: str
) -> Picture:
    """A scout's numbered `places` and its `tries`, on the contour lines of the `height` that it descends."""
    figure = titled(width=6.4, height=5.6, title=title)
    axes = plane(figure, "x")
    _contours(axes, problem, height)
    scatter(axes, problem.reference().X, BLUE, size=4)
    scatter(axes, np.vstack(tries), VERMILION, size=3.5, marker="s")
    axes.plot(*places.T, color=INK, marker="o", markersize=5, linewidth=1.3)
    for number, place in enumerate(places[:NUMBERED_STEPS], start=1):
        write_near(axes, place, str(number), offset=(7, 3), path_effects=HALO)
    middle = places.mean(axis=0)
    (left, bottom), (right, top) = np.clip([middle - ZOOM, middle + ZOOM], problem.lower, problem.upper)
    axes.set(xlim=(left, right), ylim=(bottom, top))
    add_legend(figure, {"the scout": (INK, "o"), "its tries": (VERMILION, "s"), "a Pareto set": (BLUE, "o")})
    return figure


def polish(true_set: Array, point: Array, gradients: Array, mean: Array, title: str) -> Picture:
    """At one `point`, the way downhill for each of two objectives, and the step against their weighted `mean`."""
    figure = titled(width=7, height=3.6, title=title)
    axes = plane(figure, "x")
    scatter(axes, true_set, GLOBAL_GREY, size=5)
    write_near(axes, true_set[true_set[:, 0].argmin()], "the Pareto set", offset=(0, -16))

    length = np.linalg.norm(gradients, axis=1).max() / np.ptp(true_set[:, 0]) * 2  # so that the arrows fit
    ends = point - gradients / length
    axes.plot(*ends.T, color=INK, linestyle=":", linewidth=1)
    for end, name, colour in zip(ends, ("$f_1$ falls", "$f_2$ falls"), (BLUE, GREEN)):
        arrow(axes, point, end, color=colour, linewidth=2, shrinkB=0)
        write_near(axes, end, name, offset=(0, -14), ha="center", color=colour, path_effects=HALO)
    step_end = point - mean / length
    arrow(axes, point, step_end, color=VERMILION, linewidth=2.5, shrinkB=0)
    write_near(axes, step_end, "both fall: $-v$", offset=(0, -14), ha="center", color=VERMILION, path_effects=HALO)
    scatter(axes, point[None], INK, size=8)
    axes.margins(LABEL_MARGIN)
    axes.set_aspect("equal", adjustable="datalim")
    return figure
