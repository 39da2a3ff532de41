"""The pictures of the lesson on grid crowding.

`X` and `F` have the shape (n, 2), and `names` holds a name for each row.
"""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.patches import Rectangle

from mmo_compendium.report.plots import sketches
from mmo_compendium.report.plots.elements import HALO, LABEL_MARGIN, annotate, arrow, plane
from mmo_core.arrays import Array
from mmo_core.parts.neighbours import nearest_neighbours
from mmo_core.parts.variation import mutate, neighbourhood_counts
from mmo_core.plots.axes import add_legend, scatter
from mmo_core.plots.layers import draw_decisions
from mmo_core.plots.layout import PAGE_WIDTH
from mmo_core.plots.style import (
    BLUE,
    GLOBAL_GREY,
    GREEN,
    HEADING_FONT,
    INK,
    LABEL_FONT,
    ORANGE,
    VERMILION,
    Picture,
    titled,
)
from mmo_core.problems import Problem
from mmo_core.results import Result

N_NEIGHBOURS = 2  # few enough to follow the arrows
N_COPIES = 300  # of the child that is mutated
RING_SIZE = 12  # particles
PULL = 0.4  # the share of the way to each goal that the drawn particle moves


def neighbourhood(X: Array, names: Sequence[str], cells: Array, focus: str, title: str) -> Picture:
    """Points on their grid, and in each cell what a solution there adds to the density of the point `focus`.

    `cells` holds each point's two cell numbers, from 0.
    """
    divisions = int(cells.max()) + 1
    figure = sketches.grid(X, names, divisions, title)
    axes = figure.axes[0]
    cell_size = np.ptp(X, axis=0) / divisions
    width, height = cell_size
    focus_cell = cells[names.index(focus)]
    for cell in product(range(divisions), repeat=2):
        grid_distance = np.abs(focus_cell - cell).sum()
        weight = X.shape[1] - grid_distance
        if weight > 0:
            left, bottom = X.min(axis=0) + cell_size * cell
            axes.add_patch(Rectangle((left, bottom), width, height, color=ORANGE, alpha=0.2 * weight, linewidth=0))
            top_left = (left + 0.06 * width, bottom + 0.72 * height)
            axes.text(*top_left, f"+{weight}", fontsize=LABEL_FONT)
    return figure


def _gap(values: Array, row: int) -> tuple[float, float, str]:
    """In one variable: the lower end of the gap between a row's neighbours, its length, and that length as text."""
    order = np.argsort(values).tolist()
    position = order.index(row)
    last = len(values) - 1
    low = values[order[max(position - 1, 0)]]
    high = values[order[min(position + 1, last)]]
    length = high - low
    is_end_point = position in (0, last)  # its gap counts twice
    text = f"2 × {length:.1f}" if is_end_point else f"{length:.1f}"
    return low, length, text


def gaps(X: Array, names: Sequence[str], chosen: Sequence[str], title: str) -> Picture:
    """For each chosen point, the box between its neighbours in each variable. An end point is its own neighbour."""
    figure = titled(width=3.4 * len(chosen), height=3.2, title=title)
    for column, name in enumerate(chosen, start=1):
        row = names.index(name)
        left, width, width_text = _gap(X[:, 0], row)
        bottom, height, height_text = _gap(X[:, 1], row)
        axes = plane(figure, "x", f"{name}: gaps of {width_text} and {height_text}", place=(1, len(chosen), column))
        axes.add_patch(Rectangle((left, bottom), width, height, color=ORANGE, alpha=0.3, linewidth=0))
        scatter(axes, X, BLUE, size=7)
        annotate(axes, X, names)
        axes.margins(LABEL_MARGIN)
    return figure


def _draw_nearest(axes: Any, X: Array, names: Sequence[str]) -> None:
    """Arrows from each point to its nearest neighbours, and in a corner how often each point is mutated."""
    _, neighbours = nearest_neighbours(X, N_NEIGHBOURS)
    for point, rows in zip(X, neighbours):
        for neighbour in X[rows]:
            arrow(axes, point, neighbour, color="#888888", connectionstyle="arc3,rad=0.3")
    scatter(axes, X, BLUE, size=7)
    annotate(axes, X, names)
    counts = neighbourhood_counts(X, N_NEIGHBOURS)
    text = "\n".join(f"{name}: {count} times" for name, count in zip(names, counts))
    axes.text(x=0.97, y=0.03, s=text, transform=axes.transAxes, ha="right", fontsize=LABEL_FONT)
    axes.margins(0.08)


def mutations(X: Array, names: Sequence[str], problem: Problem, title: str) -> Picture:
    """Each point's nearest neighbours, and where 1 and 21 mutations take the centre of the problem's box."""
    figure = titled(width=10.5, height=3.4, title=title)
    axes = plane(figure, "x", f"arrows to each point's {N_NEIGHBOURS} nearest", place=(1, 3, 1))
    _draw_nearest(axes, X, names)

    centre = (problem.lower + problem.upper) / 2
    copies = np.tile(centre, (N_COPIES, 1))
    for column, (times, how_often) in enumerate([(1, "once"), (21, "21 times")], start=2):
        axes = plane(figure, "x", f"{N_COPIES} copies of one child, mutated {how_often}", place=(1, 3, column))
        mutated = mutate(copies, problem, np.random.default_rng(1), np.full(N_COPIES, times))
        draw_decisions(axes, mutated, problem, None, VERMILION)
    return figure


def _draw_with_last_apart(axes: Any, points: Array) -> None:
    scatter(axes, points[:-1], BLUE, size=7)
    scatter(axes, points[-1:], VERMILION, size=7, marker="s")


def crowding_values(X: Array, F: Array, values: Mapping[str, Array], title: str) -> Picture:
    """One front in objective space, then in decision space once for each measure, with its value for each point.

    The last point is the one that lies alone on another Pareto set.
    """
    figure = titled(width=PAGE_WIDTH, height=3.2, title=title)
    n_panels = 1 + len(values)
    axes = plane(figure, "f", "the front", place=(1, n_panels, 1))
    _draw_with_last_apart(axes, F)
    for column, (measure, crowding) in enumerate(values.items(), start=2):
        axes = plane(figure, "x", measure, place=(1, n_panels, column))
        _draw_with_last_apart(axes, X)
        annotate(axes, X, [f"{value:.2f}".replace("inf", "∞") for value in crowding])
        axes.set_xlim(X[:, 0].min() - 0.3, X[:, 0].max() + 0.8)  # the labels need room on the right
    add_legend(figure, {"on one Pareto set": (BLUE, "o"), "alone on another": (VERMILION, "s")})
    return figure


def _diagram_panel(figure: Picture, column: int, heading: str) -> Any:
    axes = figure.panel(1, 3, column, aspect="equal")
    axes.axis("off")
    axes.set_title(heading, fontsize=HEADING_FONT)
    return axes


def _draw_ring(axes: Any) -> None:
    """Particles on a circle, with arrows to the one on top from its two neighbours."""
    turns = np.arange(RING_SIZE + 1) / RING_SIZE  # the last repeats the first, and closes the circle
    angles = 2 * np.pi * turns
    outline = np.column_stack([np.sin(angles), np.cos(angles)])
    particles = outline[:-1]
    axes.plot(*outline.T, color=GLOBAL_GREY, zorder=0)
    axes.scatter(*particles.T, color="white", s=170, edgecolors=INK)
    for index, name in [(-1, "$i-1$"), (0, "$i$"), (1, "$i+1$")]:
        just_outside = 1.22 * particles[index]
        axes.text(*just_outside, name, ha="center", va="center")
    for neighbour in (-1, 1):
        arrow(axes, particles[neighbour], particles[0], shrinkA=7, shrinkB=7)
    axes.margins(0.17)


def _draw_move(axes: Any) -> None:
    """A made-up move from the origin, as three arrows laid end to end."""
    origin = np.zeros(2)
    velocity = np.array([1.6, -0.5])
    own_best = np.array([0.0, 2.6])
    leader = np.array([3.2, 2.0])
    # Each step with its name, its colour, and the offset of its name from the middle of its arrow.
    steps = [
        (velocity, "old velocity", BLUE, [-0.9, -0.4]),
        (PULL * own_best, "towards $p$", VERMILION, [0.15, -0.15]),
        (PULL * leader, "towards $l$", GREEN, [0.15, -0.15]),
    ]
    position = origin
    for step, name, colour, offset in steps:
        arrow(axes, position, position + step, color=colour, linewidth=2)
        middle = position + step / 2
        axes.text(*(middle + offset), name, color=colour, path_effects=HALO)
        position = position + step

    for goal in (own_best, leader):
        axes.plot([0, goal[0]], [0, goal[1]], ":", color=GLOBAL_GREY, zorder=0)
    spots = np.array([origin, own_best, leader, position])
    scatter(axes, spots, INK, size=6)
    annotate(axes, spots, ["", "own best $p$", "leader $l$", "new $x$"])
    axes.text(x=-0.25, y=0, s="$x$", va="center")  # to the left of the origin, clear of the arrow
    axes.set(xlim=(-0.3, 4.2), ylim=(-0.8, 3))


def ring_swarm(result: Result, leaders: Array, title: str) -> Picture:
    """The ring, one particle's move, and a run's answer beside the (n, 2) last `leaders` of its particles."""
    figure = titled(width=PAGE_WIDTH, height=3.6, title=title)
    _draw_ring(_diagram_panel(figure, 1, "a particle hears only its two neighbours"))
    _draw_move(_diagram_panel(figure, 2, "one move is a sum of three"))

    axes = plane(figure, "x", "the end of a run", place=(1, 3, 3))
    draw_decisions(axes, result.X, result.problem, result.problem.reference(), BLUE)
    scatter(axes, leaders, VERMILION, size=5, marker="^")
    add_legend(figure, {"true Pareto sets": (GLOBAL_GREY, "o"), "answer": (BLUE, "o"), "leaders": (VERMILION, "^")})
    return figure
