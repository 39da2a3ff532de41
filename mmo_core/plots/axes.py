"""What the scatter figures are built from: a layout, axes for a space, points, labels and a legend."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from mmo_core.arrays import Array
from mmo_core.plots.style import INK, Picture, literal, titled

DENSE = 300  # more points than this are pixels inside a PDF
HALO = [withStroke(linewidth=3, foreground="white")]


Legend = Mapping[str, tuple[str | Sequence[str], str]]  # text -> its colour or colours, and its marker


def space(figure: Picture, place: tuple[Any, ...], letter: str, dimensions: int, title: str) -> Any:
    """Axes for a space: a strip, a plane, a cube, or parallel coordinates beyond three dimensions."""
    axes = figure.panel(*place, **({"projection": "3d", "computed_zorder": False} if dimensions == 3 else {}))
    axes.set_title(literal(title), fontsize=10)
    names = [f"${letter}_{{{k + 1}}}$" for k in range(dimensions)]
    if dimensions > 3:
        step = -(-dimensions // 10)
        axes.set_xticks(range(0, dimensions, step), names[::step])
        return axes
    pads = (-2, -2, -4 if letter == "x" else -3) if dimensions == 3 else (1, 1)
    for axis, name, pad in zip("xyz", names, pads):
        getattr(axes, f"set_{axis}label")(name, labelpad=pad)
    axes.locator_params(nbins=3 if dimensions == 3 else 4)
    if dimensions == 3:
        axes.view_init(18, -55 if letter == "x" else 20)
        axes.set_box_aspect(None, zoom=0.85)
        axes.set_facecolor("none")  # or it would cover its neighbour's label
        for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
            axis.set_pane_color("white")
    elif dimensions == 1:
        axes.set_yticks([])
    return axes


def scatter(axes: Any, rows: Array, colour: str, size: float = 3.4, marker: str = "o", edge: float = 0) -> None:
    if rows.shape[1] > 3:
        segments = np.stack(np.broadcast_arrays(np.arange(rows.shape[1]), rows), axis=2)
        axes.add_collection(LineCollection(list(segments), colors=colour, linewidths=0.6, alpha=0.5))
        axes.autoscale_view()
    else:
        columns = rows.T if rows.shape[1] > 1 else (rows[:, 0], np.zeros(len(rows)))
        axes.plot(
            *columns,
            linestyle="",
            marker=marker,
            ms=size,
            mew=edge,
            mec=INK,
            color=colour,
            rasterized=len(rows) > DENSE,
        )


def add_legend(figure: Picture, entries: Legend) -> None:
    """Each entry shows the very markers that it names, up to eight colours of them."""
    handles: list[Any] = [
        tuple(Line2D([], [], linestyle="", marker=marker, color=colour) for colour in np.atleast_1d(colours)[:8])
        for colours, marker in entries.values()
    ]
    if handles:
        look = {"handler_map": {tuple: HandlerTuple(None)}, "handlelength": 1 + 0.7 * max(map(len, handles))}
        columns = min(len(handles), int(figure.get_figwidth() / 2.3))
        figure.legend(handles, entries, loc="outside lower center", ncols=columns, frameon=False, fontsize=9, **look)


def annotate(axes: Any, rows: Array, names: Sequence[str]) -> None:
    """Write a name beside each point; points that coincide share one label."""
    spots: dict[tuple[float, ...], list[str]] = {}
    for row, name in zip(rows.round(6).tolist(), names):
        spots.setdefault(tuple(row), []).append(name)
    for spot, together in spots.items():
        axes.annotate(", ".join(together), spot, xytext=(6, -2), textcoords="offset points", path_effects=HALO)


def laid_out(
    spans: Sequence[int], heights: Sequence[float], title: str, width: float = 11
) -> tuple[Picture, list[Any]]:
    """A figure, and places that run on like words: each has a span, of a row's 12, and a height in inches."""
    rows: list[tuple[int, float, int]] = []  # the places in a row, its height, and how many are taken
    for (span, height), alike in groupby(zip(spans, heights)):
        count, columns = len(list(alike)), 12 // span
        rows += [(columns, height, min(columns, count - done)) for done in range(0, count, columns)]
    figure = titled(width, sum(row[1] for row in rows) + 0.4, title)
    outer, places = figure.add_gridspec(len(rows), 1, height_ratios=[row[1] for row in rows]), []
    for k, (columns, _, taken) in enumerate(rows):
        grid = outer[k].subgridspec(1, columns)
        places += [grid[column] for column in range(taken)]
    return figure, places
