"""What the scatter figures are built from: axes for a space, points, and a legend."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D

from mmo_core.arrays import Array
from mmo_core.plots.style import HEADING_FONT, INK, LABEL_FONT, Picture, literal

MAX_VECTOR_POINTS = 300  # more points than this are stored as pixels inside a PDF
MAX_COORDINATE_NAMES = 10  # more names under parallel coordinates would overlap
MAX_LEGEND_COLOURS = 8  # markers side by side in one entry of a legend
LEGEND_MARKER_WIDTH = 0.7  # in units of the font size
LEGEND_COLUMN_WIDTH = 2.3  # inches
CUBE_OPTIONS = {"projection": "3d", "computed_zorder": False}  # what is drawn later lies on top, whatever its depth

# For each entry of a legend: its text -> (its colour or colours, its marker).
Legend = Mapping[str, tuple[str | Sequence[str], str]]


def space(
    figure: Picture, place: tuple[Any, ...], letter: str, dimensions: int, title: str, labels: Sequence[str] = ()
) -> Any:
    """Add axes for a space: a strip, a plane, a cube, or parallel coordinates beyond three dimensions.

    `place` holds the arguments of `Figure.add_subplot`. `letter` names the coordinates: "x" gives x_1, x_2, ...
    The user's own `labels` take their place, if there are any.
    """
    options = CUBE_OPTIONS if dimensions == 3 else {}
    axes = figure.panel(*place, **options)
    axes.set_title(literal(title), fontsize=HEADING_FONT)

    names = [literal(label) for label in labels] or [f"${letter}_{{{k + 1}}}$" for k in range(dimensions)]
    if dimensions > 3:
        _set_up_parallel_coordinates(axes, names)
    elif dimensions == 3:
        _set_up_cube(axes, names, is_decision_space=letter == "x")
    else:
        _set_up_strip_or_plane(axes, names)
    return axes


def _set_up_strip_or_plane(axes: Any, names: Sequence[str]) -> None:
    axes.set_xlabel(names[0], labelpad=1)
    axes.locator_params(nbins=4)
    if len(names) == 2:
        axes.set_ylabel(names[1], labelpad=1)
    else:
        axes.set_yticks([])


def _set_up_cube(axes: Any, names: Sequence[str], is_decision_space: bool) -> None:
    axes.set_xlabel(names[0], labelpad=-2)
    axes.set_ylabel(names[1], labelpad=-2)
    axes.set_zlabel(names[2], labelpad=-4 if is_decision_space else -3)
    axes.locator_params(nbins=3)
    axes.view_init(elev=18, azim=-55 if is_decision_space else 20)
    axes.set_box_aspect(None, zoom=0.85)
    axes.set_facecolor("none")  # or it would cover its neighbour's label
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.set_pane_color("white")


def _set_up_parallel_coordinates(axes: Any, names: Sequence[str]) -> None:
    step = math.ceil(len(names) / MAX_COORDINATE_NAMES)
    axes.set_xticks(range(0, len(names), step), names[::step])


def scatter(axes: Any, rows: Array, colour: str, size: float = 3.4, marker: str = "o", edge: float = 0) -> None:
    """Draw the (n, D) array `rows` into axes from `space`: a marker for each row, or a line if D is above 3.

    `size` is the width of a marker and `edge` that of its dark outline, both in points.
    """
    n_points, dimensions = rows.shape
    if dimensions > 3:
        _draw_parallel_coordinates(axes, rows, colour)
        return
    coordinates = list(rows.T)
    if dimensions == 1:
        coordinates.append(np.zeros(n_points))
    axes.plot(
        *coordinates,
        linestyle="",
        marker=marker,
        markersize=size,
        markeredgewidth=edge,
        markeredgecolor=INK,
        color=colour,
        rasterized=n_points > MAX_VECTOR_POINTS,
    )


def _draw_parallel_coordinates(axes: Any, rows: Array, colour: str) -> None:
    positions = np.broadcast_to(np.arange(rows.shape[1]), rows.shape)
    lines = np.stack([positions, rows], axis=2)
    axes.add_collection(LineCollection(list(lines), colors=colour, linewidths=0.6, alpha=0.5))
    axes.autoscale_view()


def _legend_markers(colours: str | Sequence[str], marker: str) -> tuple[Line2D, ...]:
    shown = np.atleast_1d(colours)[:MAX_LEGEND_COLOURS]
    return tuple(Line2D([], [], linestyle="", marker=marker, color=colour) for colour in shown)


def add_legend(figure: Picture, entries: Legend) -> None:
    """Put a legend below the panels. An entry with several colours shows its marker in each of them."""
    if not entries:
        return
    handles: list[Any] = [_legend_markers(colours, marker) for colours, marker in entries.values()]
    most_markers = max(len(markers) for markers in handles)
    columns_that_fit = int(figure.get_figwidth() / LEGEND_COLUMN_WIDTH)
    figure.legend(
        handles,
        entries,
        loc="outside lower center",
        ncols=min(len(handles), columns_that_fit),
        frameon=False,
        fontsize=LABEL_FONT,
        handler_map={tuple: HandlerTuple(None)},
        handlelength=1 + LEGEND_MARKER_WIDTH * most_markers,
    )
