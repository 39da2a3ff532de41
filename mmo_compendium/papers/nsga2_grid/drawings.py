"""The pictures of the lesson on grid crowding."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
from matplotlib.patches import Rectangle

from mmo_compendium.report.plots import sketches
from mmo_core.arrays import Array
from mmo_core.optimize import Result
from mmo_core.parts.neighbours import nearest_neighbours
from mmo_core.parts.variation import mutate, neighbourhood_counts
from mmo_core.plots.axes import HALO, add_legend, annotate, scatter, space
from mmo_core.plots.spaces import draw_decisions
from mmo_core.plots.style import GLOBAL_GREY, INK, SERIES, Picture, titled
from mmo_core.problems import Problem


def neighbourhood(X: Array, names: Sequence[str], cells: Array, focus: str, title: str) -> Picture:
    """Points on their grid, and in each cell what a solution there adds to the density of `focus`."""
    divisions = int(cells.max()) + 1
    figure, side = sketches.grid(X, names, divisions, title), np.ptp(X, axis=0) / divisions
    for cell in product(range(divisions), repeat=2):
        if (weight := 2 - np.abs(cells[names.index(focus)] - cell).sum()) > 0:
            x, y = X.min(axis=0) + side * cell
            figure.axes[0].add_patch(Rectangle((x, y), *side, color=SERIES[4], alpha=0.2 * weight, linewidth=0))
            figure.axes[0].text(x + 0.06 * side[0], y + 0.72 * side[1], f"+{weight}", fontsize=9)
    return figure


def gaps(X: Array, names: Sequence[str], chosen: Sequence[str], title: str) -> Picture:
    """For each chosen point, the box between its neighbours in each variable. An end point is its own neighbour."""
    figure = titled(3.4 * len(chosen), 3.2, title)
    for place, name in enumerate(chosen, start=1):
        at = np.argsort(np.argsort(X, axis=0), axis=0)[names.index(name)]
        low, high = (np.sort(X, axis=0)[np.clip(at + step, 0, len(X) - 1), [0, 1]] for step in (-1, 1))
        (width, height), twice = high - low, np.where((at == 0) | (at == len(X) - 1), "2 × ", "")
        heading = f"{name}: gaps of {twice[0]}{width:.1f} and {twice[1]}{height:.1f}"
        axes = space(figure, (1, len(chosen), place), "x", 2, heading)
        axes.add_patch(Rectangle(tuple(low), width, height, color=SERIES[4], alpha=0.3, linewidth=0))
        scatter(axes, X, SERIES[0], 7)
        annotate(axes, X, names)
        axes.margins(0.12)
    return figure


def mutations(X: Array, names: Sequence[str], problem: Problem, title: str) -> Picture:
    """Who is in whose group of three, and where 1 and 21 mutations take the centre of the box."""
    figure = titled(10.5, 3.4, title)
    axes = space(figure, (1, 3, 1), "x", 2, "arrows to each point's 2 nearest")
    for start, ends in zip(X, X[nearest_neighbours(X, 2)[1]]):
        for end in ends:
            axes.annotate(
                "", end, start, arrowprops=sketches.ARROW | {"color": "#888888", "connectionstyle": "arc3,rad=0.3"}
            )
    scatter(axes, X, SERIES[0], 7)
    annotate(axes, X, names)
    counts = "\n".join(f"{name}: {count} times" for name, count in zip(names, neighbourhood_counts(X, 2)))
    axes.text(0.97, 0.03, counts, transform=axes.transAxes, ha="right", fontsize=9)
    axes.margins(0.08)
    copies = np.tile((problem.lower + problem.upper) / 2, (300, 1))
    for place, (times, words) in enumerate([(1, "once"), (21, "21 times")], start=2):
        axes = space(figure, (1, 3, place), "x", 2, f"300 copies of one child, mutated {words}")
        moved = mutate(copies, problem, np.random.default_rng(1), np.full(len(copies), times))
        draw_decisions(axes, moved, problem, None, SERIES[1])
    return figure


def crowding_values(X: Array, F: Array, values: Mapping[str, Array], title: str) -> Picture:
    """One front in objective space, then in decision space with each measure's values. The last point stands out."""
    key = {"on one Pareto set": (SERIES[0], "o"), "alone on another": (SERIES[1], "s")}
    figure = titled(11, 3.2, title)
    for place, name in enumerate(["the front", *values], start=1):
        rows, letter = (X, "x") if name in values else (F, "f")
        axes = space(figure, (1, len(values) + 1, place), letter, 2, name)
        for own, (colour, marker) in zip((rows[:-1], rows[-1:]), key.values()):
            scatter(axes, own, colour, 7, marker)
        if name in values:
            annotate(axes, X, [f"{value:.2f}".replace("inf", "∞") for value in values[name]])
            axes.set_xlim(X[:, 0].min() - 0.3, X[:, 0].max() + 0.8)
    add_legend(figure, key)
    return figure


def ring_swarm(result: Result, leaders: Array, title: str) -> Picture:
    """The ring, one particle's move, and a run's answer beside its particles' last leaders."""
    figure = titled(11, 3.6, title)
    ring, move = (figure.panel(1, 3, place, aspect="equal") for place in (1, 2))
    for axes, heading in [(ring, "a particle hears only its two neighbours"), (move, "one move is a sum of three")]:
        axes.axis("off")
        axes.set_title(heading, fontsize=10)
    turns = np.arange(13) / 12
    seats = np.column_stack([np.sin(2 * np.pi * turns), np.cos(2 * np.pi * turns)])
    ring.plot(*seats.T, color=GLOBAL_GREY, zorder=0)
    ring.scatter(*seats[:-1].T, color="white", s=170, edgecolors=INK)
    for seat, name in [(-2, "$i-1$"), (0, "$i$"), (1, "$i+1$")]:
        ring.text(*1.22 * seats[seat], name, ha="center", va="center")
    for seat in (-2, 1):
        ring.annotate("", seats[0], seats[seat], arrowprops=sketches.ARROW | {"shrinkA": 7, "shrinkB": 7})
    ring.margins(0.17)

    own_best, leader, at = np.array([0.0, 2.6]), np.array([3.2, 2.0]), np.zeros(2)
    steps = {"old velocity": np.array([1.6, -0.5]), "towards $p$": 0.4 * own_best, "towards $l$": 0.4 * leader}
    for (name, step), colour in zip(steps.items(), SERIES):
        move.annotate("", at + step, at, arrowprops=sketches.ARROW | {"color": colour, "linewidth": 2})
        move.text(
            *(at + step / 2 + ([0.15, -0.15] if at.any() else [-0.9, -0.4])), name, color=colour, path_effects=HALO
        )
        at = at + step
    for goal in (own_best, leader):
        move.plot([0, goal[0]], [0, goal[1]], ":", color=GLOBAL_GREY, zorder=0)
    spots = np.array([[0, 0], own_best, leader, at])
    scatter(move, spots, INK, 6)
    annotate(move, spots, ["", "own best $p$", "leader $l$", "new $x$"])
    move.text(-0.25, 0, "$x$", va="center")
    move.set(xlim=(-0.3, 4.2), ylim=(-0.8, 3))

    axes = space(figure, (1, 3, 3), "x", 2, "the end of a run")
    draw_decisions(axes, result.X, result.problem, result.problem.reference(), SERIES[0])
    scatter(axes, leaders, SERIES[1], 5, "^")
    add_legend(
        figure, {"true Pareto sets": (GLOBAL_GREY, "o"), "answer": (SERIES[0], "o"), "leaders": (SERIES[1], "^")}
    )
    return figure
