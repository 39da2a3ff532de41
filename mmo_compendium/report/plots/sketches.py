"""Drawings that explain a step of an algorithm on a few points."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.patches import Circle

from mmo_core.algorithms import colour_of
from mmo_core.arrays import Array
from mmo_core.optimize import Result
from mmo_core.parts.sorting import groups
from mmo_core.plots.axes import add_legend, annotate, scatter, space
from mmo_core.plots.spaces import draw_decisions
from mmo_core.plots.style import GLOBAL_GREY, INK, LOCAL_GREY, SERIES, Picture, titled
from mmo_core.problems import Problem

ARROW = {"arrowstyle": "-|>", "color": INK, "shrinkA": 3, "shrinkB": 3}


def flowchart(steps: Sequence[str], title: str, loop: tuple[int, int, str] | None = None) -> Picture:
    """Boxes from top to bottom. `loop` is an arrow back, as (from step, to step, its label)."""
    figure = titled(7.2, 0.58 * len(steps), title)
    axes = figure.panel(xlim=(0, 1), ylim=(len(steps) - 0.5, -0.5))
    axes.axis("off")
    for k, step in enumerate(steps):
        axes.bar(0.42, 0.62, width=0.8, bottom=k - 0.31, color="#e3eff7", edgecolor=SERIES[0])
        axes.text(0.42, k, step, ha="center", va="center", fontsize=9.5)
        if k:
            axes.annotate("", (0.42, k - 0.31), (0.42, k - 0.69), arrowprops=ARROW | {"shrinkA": 0, "shrinkB": 0})
    if loop:
        start, end, text = loop
        axes.plot([0.82, 0.9, 0.9], [start, start, end], color=INK, linewidth=1)
        axes.annotate("", (0.82, end), (0.9, end), arrowprops=ARROW | {"shrinkA": 0})
        axes.text(0.92, (start + end) / 2, text, rotation=90, va="center", fontsize=9)
    return figure


def messages(title: str) -> Picture:
    """The two messages of affinity propagation."""
    figure = titled(8.4, 3, title)
    sides = [
        ("Responsibility r(i, k): how much i prefers k\nover its other candidates", "i", "k", "other candidates", "a"),
        ("Availability a(i, k): how much support k\nhas from other points", "k", "i", "other points", "r"),
    ]
    for place, (heading, sender, receiver, others, incoming) in enumerate(sides, start=1):
        axes = figure.panel(1, 2, place, xlim=(-0.3, 2.3), ylim=(-1.1, 1))
        axes.axis("off")
        axes.set_title(heading, fontsize=10)
        for y in (-0.6, 0, 0.6):
            axes.plot(0, y, "o", color=GLOBAL_GREY, markersize=14)
            axes.annotate("", (1, 0), (0, y), arrowprops=ARROW | {"color": GLOBAL_GREY, "shrinkA": 9, "shrinkB": 14})
        for x, name in [(1, sender), (2, receiver)]:
            axes.plot(x, 0, "o", color=SERIES[name == "k"], markersize=24)
            axes.text(x, 0, name, color="white", ha="center", va="center", fontsize=13)
        axes.annotate("", (2, 0), (1, 0), arrowprops=ARROW | {"shrinkA": 14, "shrinkB": 14, "linewidth": 2})
        axes.text(1.5, 0.12, "r(i, k)" if sender == "i" else "a(i, k)", ha="center")
        axes.text(0, -0.95, f"{others}, sending {incoming}", ha="left", fontsize=9)
    return figure


def grid(X: Array, names: Sequence[str], divisions: int, title: str) -> Picture:
    """Named points on the grid that spans them."""
    figure = titled(5.6, 4.2, title)
    axes = space(figure, (1, 1, 1), "x", 2, "")
    (left, bottom), (right, top) = X.min(axis=0), X.max(axis=0)
    axes.vlines(np.linspace(left, right, divisions + 1), bottom, top, color=LOCAL_GREY)
    axes.hlines(np.linspace(bottom, top, divisions + 1), left, right, color=LOCAL_GREY)
    scatter(axes, X, SERIES[0], 9)
    annotate(axes, X, names)
    axes.margins(0.12)
    return figure


def neighbours_in_order(X: Array, clusterings: Mapping[str, Array], focus: int, title: str) -> Picture:
    """For each clustering, the points between which crowding is measured for one point, along the first variable."""
    figure = titled(4.2 * len(clusterings), 3.5, title)
    for place, (name, labels) in enumerate(clusterings.items(), start=1):
        axes = space(figure, (1, len(clusterings), place), "x", 2, name)
        mates = np.flatnonzero(labels == labels[focus])
        mates = mates[np.argsort(X[mates, 0])]
        at = int(np.flatnonzero(mates == focus)[0])
        axes.plot(*X[mates[max(at - 1, 0) : at + 2]].T, color=INK, linestyle="--", linewidth=1)
        for k, members in enumerate(groups(labels)):
            scatter(axes, X[members], SERIES[k], 9, "os^D"[k])
        annotate(axes, X, [str(k + 1) for k in range(len(X))])
        axes.margins(0.12)
    return figure


def with_circles(figure: Picture, centres: Array, radius: float) -> Picture:
    """Draw neighbourhoods into the decision panel of `points`."""
    for centre in centres:
        figure.axes[0].add_patch(Circle(tuple(centre), radius, fill=False, color=SERIES[2], linestyle="--"))
    figure.axes[0].set_aspect("equal", adjustable="datalim")
    return figure


def stages(X: Array, F: Array, steps: Mapping[str, tuple[Array, Array]], title: str) -> Picture:
    """A column per step, from the rows accepted and the rows pending. The others have been dropped."""
    key = {"accepted": (SERIES[0], "o"), "pending": (SERIES[4], "s"), "dropped": (GLOBAL_GREY, "X")}
    figure = titled(2.75 * len(steps), 5.2, title)
    for column, (name, (accepted, pending)) in enumerate(steps.items(), start=1):
        states = np.full(len(X), "dropped", dtype=object)
        states[pending], states[accepted] = "pending", "accepted"
        for row, (letter, values) in enumerate([("x", X), ("f", F)]):
            axes = space(figure, (2, len(steps), row * len(steps) + column), letter, 2, "" if row else name)
            for state, (colour, marker) in key.items():
                scatter(axes, values[states == state], colour, 7, marker)
    add_legend(figure, key)
    return figure


def on_a_map(results: Mapping[str, Result], landmarks: Mapping[str, Array], title: str) -> Picture:
    """Results in two variables, each on its own copy of a map."""
    figure = titled(4.4 * len(results), 4.9, title)
    key = {kind: (INK, "s^D*"[k % 4]) for k, kind in enumerate(landmarks)}
    for place, (name, result) in enumerate(results.items(), start=1):
        axes = space(figure, (1, len(results), place), "x", 2, name)
        draw_decisions(axes, result.X, result.problem, None, colour_of(result.algorithm))
        for kind, (colour, marker) in key.items():
            scatter(axes, landmarks[kind], colour, 8, marker)
        axes.set(aspect="equal", xlabel="east", ylabel="north", facecolor="#f4f2ea")
    add_legend(figure, {**key, "solutions": ([colour_of(each.algorithm) for each in results.values()], "o")})
    return figure


def storyboard(
    frames: Mapping[str, Mapping[str, Array]], title: str, problem: Problem | None = None, columns: int = 3
) -> Picture:
    """A panel of two variables per step, each with named groups of points, over the true sets of `problem`.

    A name keeps its colour and shape throughout. One that starts with "dropped" is a grey cross.
    """
    names = list(dict.fromkeys(name for frame in frames.values() for name in frame))
    kept = [name for name in names if not name.startswith("dropped")]
    key = {name: (SERIES[k % len(SERIES)], "os^Dv"[k % 5]) for k, name in enumerate(kept)}
    key |= {name: ("#777777", "X") for name in names if name not in kept}
    rows = -(-len(frames) // columns)
    figure = titled(min(3.7 * columns, 11), 3.3 * rows + 0.4, title)
    for place, (heading, frame) in enumerate(frames.items(), start=1):
        axes = space(figure, (rows, columns, place), "x", 2, heading)
        if problem is not None:
            known = problem.reference() if problem.make_reference else None
            draw_decisions(axes, np.empty((0, 2)), problem, known, INK)
        for name, X in frame.items():
            scatter(axes, X, key[name][0], 6, key[name][1])
    if problem is not None and problem.make_reference:
        key["true global set"] = GLOBAL_GREY, "o"
        key |= {"true local set": (LOCAL_GREY, "o")} if problem.reference().local.any() else {}
    add_legend(figure, key)
    return figure
