"""Drawings that explain a step of an algorithm on a few points.

Unless a docstring says otherwise, `X` and `F` have the shape (n, 2).
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.patches import Circle

from mmo_compendium.report.plots.elements import (
    CLUSTER_MARKERS,
    DARK_GREY,
    KIND_MARKERS,
    LABEL_MARGIN,
    annotate,
    arrow,
    draw_problem,
    number_points,
    plane,
)
from mmo_core.algorithms import colour_of
from mmo_core.arrays import Array
from mmo_core.parts.ordering import groups
from mmo_core.plots.axes import add_legend, scatter
from mmo_core.plots.layers import draw_decisions
from mmo_core.plots.layout import LEGEND_HEIGHT, PAGE_WIDTH
from mmo_core.plots.style import (
    BLUE,
    GLOBAL_GREY,
    GREEN,
    HEADING_FONT,
    INK,
    LABEL_FONT,
    LOCAL_GREY,
    ORANGE,
    SERIES,
    SMALL_FONT,
    VERMILION,
    Picture,
    cycled,
    literal,
    titled,
)
from mmo_core.problems import Problem
from mmo_core.results import Result

MAP_COLOUR = "#f4f2ea"
LANDMARK_MARKERS = ("s", "^", "D", "*")


def messages(title: str) -> Picture:
    """The two messages of affinity propagation, between a point i and its candidate exemplar k."""
    figure = titled(width=8.4, height=3, title=title)
    _draw_message(
        figure,
        column=1,
        heading="Responsibility r(i, k): how much i prefers k\nover its other candidates",
        sender="i",
        receiver="k",
        message="r(i, k)",
        others="other candidates, sending a",
    )
    _draw_message(
        figure,
        column=2,
        heading="Availability a(i, k): how much support k\nhas from other points",
        sender="k",
        receiver="i",
        message="a(i, k)",
        others="other points, sending r",
    )
    return figure


def _draw_message(
    figure: Picture, column: int, heading: str, sender: str, receiver: str, message: str, others: str
) -> None:
    """From left to right: three other points, the sender that hears them, and the receiver."""
    axes = figure.panel(1, 2, column, xlim=(-0.3, 2.3), ylim=(-1.1, 1))
    axes.axis("off")
    axes.set_title(heading, fontsize=HEADING_FONT)
    sender_at = (1, 0)
    receiver_at = (2, 0)
    for other_at in [(0, -0.6), (0, 0), (0, 0.6)]:
        axes.plot(*other_at, "o", color=GLOBAL_GREY, markersize=14)
        arrow(axes, other_at, sender_at, color=GLOBAL_GREY, shrinkA=9, shrinkB=14)
    for name, position in [(sender, sender_at), (receiver, receiver_at)]:
        axes.plot(*position, "o", color=VERMILION if name == "k" else BLUE, markersize=24)
        axes.text(*position, name, color="white", ha="center", va="center", fontsize=13)
    arrow(axes, sender_at, receiver_at, shrinkA=14, shrinkB=14, linewidth=2)
    axes.text(x=1.5, y=0.12, s=message, ha="center")
    axes.text(x=0, y=-0.95, s=others, ha="left", fontsize=LABEL_FONT)


def grid(X: Array, names: Sequence[str], divisions: int, title: str) -> Picture:
    """Named points on the grid that spans them, with `divisions` cells along each variable."""
    figure = titled(width=5.6, height=4.2, title=title)
    axes = plane(figure, "x")
    left, bottom = X.min(axis=0)
    right, top = X.max(axis=0)
    axes.vlines(np.linspace(left, right, divisions + 1), bottom, top, color=LOCAL_GREY)
    axes.hlines(np.linspace(bottom, top, divisions + 1), left, right, color=LOCAL_GREY)
    scatter(axes, X, BLUE, size=9)
    annotate(axes, X, names)
    axes.margins(LABEL_MARGIN)
    return figure


def _with_neighbours(X: Array, labels: Array, focus: int) -> Array:
    """The row `focus` between its neighbours along the first variable, among the rows of its own cluster."""
    members = np.flatnonzero(labels == labels[focus])
    in_order = members[np.argsort(X[members, 0])]
    position = in_order.tolist().index(focus)
    return in_order[max(position - 1, 0) : position + 2]


def neighbours_in_order(X: Array, clusterings: Mapping[str, Array], focus: int, title: str) -> Picture:
    """A panel for each clustering, which gives a label to every row.

    A dashed line joins the row `focus` to the points between which its crowding is measured in the first variable.
    """
    figure = titled(width=4.2 * len(clusterings), height=3.5, title=title)
    for column, (heading, labels) in enumerate(clusterings.items(), start=1):
        axes = plane(figure, "x", heading, place=(1, len(clusterings), column))
        joined = X[_with_neighbours(X, labels, focus)]
        axes.plot(*joined.T, color=INK, linestyle="--", linewidth=1)
        for number, members in enumerate(groups(labels)):
            scatter(axes, X[members], cycled(SERIES, number), size=9, marker=cycled(CLUSTER_MARKERS, number))
        number_points(axes, X)
        axes.margins(LABEL_MARGIN)
    return figure


def with_circles(figure: Picture, centres: Array, radius: float) -> Picture:
    """Draw a circle around each row of `centres` into the decision panel of a figure from `points`, and return it."""
    decisions = figure.axes[0]
    for centre in centres:
        decisions.add_patch(Circle(tuple(centre), radius, fill=False, color=GREEN, linestyle="--"))
    decisions.set_aspect("equal", adjustable="datalim")
    return figure


def stages(X: Array, F: Array, steps: Mapping[str, tuple[Array, Array]], title: str) -> Picture:
    """A column for each step of a selection, with decision space above objective space.

    A step is given as (the rows accepted, the rows pending). All other rows have been dropped.
    """
    legend = {"accepted": (BLUE, "o"), "pending": (ORANGE, "s"), "dropped": (GLOBAL_GREY, "X")}
    n_steps = len(steps)
    figure = titled(width=2.75 * n_steps, height=5.2, title=title)
    for column, (heading, (accepted, pending)) in enumerate(steps.items(), start=1):
        states = np.full(len(X), "dropped", dtype=object)
        states[pending] = "pending"
        states[accepted] = "accepted"
        decisions = plane(figure, "x", heading, place=(2, n_steps, column))
        objectives = plane(figure, "f", place=(2, n_steps, n_steps + column))
        for state, (colour, marker) in legend.items():
            scatter(decisions, X[states == state], colour, size=7, marker=marker)
            scatter(objectives, F[states == state], colour, size=7, marker=marker)
        for axes, rows in [(decisions, X), (objectives, F)]:
            number_points(axes, rows)
            axes.margins(LABEL_MARGIN)
    add_legend(figure, legend)
    return figure


def on_a_map(results: Mapping[str, Result], landmarks: Mapping[str, Array], title: str) -> Picture:
    """Results in two variables, each on its own copy of a map. `landmarks` holds the (k, 2) places of each kind."""
    figure = titled(width=4.4 * len(results), height=4.9, title=title)
    legend = {kind: (INK, cycled(LANDMARK_MARKERS, number)) for number, kind in enumerate(landmarks)}
    for column, (heading, result) in enumerate(results.items(), start=1):
        axes = plane(figure, "x", heading, place=(1, len(results), column))
        draw_decisions(axes, result.X, result.problem, None, colour_of(result.algorithm))
        for kind, (colour, marker) in legend.items():
            scatter(axes, landmarks[kind], colour, size=8, marker=marker)
        axes.set(aspect="equal", xlabel="east", ylabel="north", facecolor=MAP_COLOUR)
    colours = [colour_of(result.algorithm) for result in results.values()]
    add_legend(figure, {**legend, "solutions": (colours, "o")})
    return figure


def _looks_of_groups(frames: Mapping[str, Mapping[str, Array]]) -> dict[str, tuple[str, str]]:
    """A colour and a marker for each name of a group, in order of appearance but with the dropped last."""
    names = list(dict.fromkeys(name for frame in frames.values() for name in frame))
    dropped = [name for name in names if name.startswith(("dropped", "dead"))]
    kept = [name for name in names if name not in dropped]
    looks = {}
    for number, name in enumerate(kept):
        looks[name] = (cycled(SERIES, number), cycled(KIND_MARKERS, number))
    for name in dropped:
        looks[name] = (DARK_GREY, "X")
    return looks


def storyboard(
    frames: Mapping[str, Mapping[str, Array]], title: str, problem: Problem | None = None, columns: int = 3
) -> Picture:
    """A panel of two variables for each step, over the true sets of `problem` if one is given.

    `frames` maps each step's heading to its groups of points, and those map a name to an (n, 2) array.
    A name keeps its colour and shape throughout. One that starts with "dropped" or "dead" is a grey cross.
    """
    looks = _looks_of_groups(frames)
    rows = math.ceil(len(frames) / columns)
    figure = titled(width=min(3.7 * columns, PAGE_WIDTH), height=3.7 * rows + LEGEND_HEIGHT, title=title)
    for number, (heading, frame) in enumerate(frames.items(), start=1):
        axes = plane(figure, "x", heading, place=(rows, columns, number))
        if problem is not None:
            draw_problem(axes, problem)
            axes.set(**dict(zip(("xlabel", "ylabel"), map(literal, problem.variables))))
        for name, X in frame.items():
            colour, marker = looks[name]
            scatter(axes, X, colour, size=6, marker=marker)
            axes.lines[-1].set_label(name)
        _name_groups_above(axes, heading, len(frame))

    if problem is not None and problem.make_reference:
        legend = {"true global set": (GLOBAL_GREY, "o")}
        if problem.reference().local.any():
            legend["true local set"] = (LOCAL_GREY, "o")
        add_legend(figure, legend)
    return figure


def _name_groups_above(axes: Any, heading: str, n_groups: int) -> None:
    """Give a panel its own legend, under its heading, so that nobody has to search a common one."""
    axes.set_title("")
    axes.legend(
        title=heading,
        title_fontsize=HEADING_FONT,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=2 if n_groups <= 4 else 4,
        frameon=False,
        fontsize=SMALL_FONT,
        handletextpad=0,
        columnspacing=0.6,
        borderaxespad=0,
    )
