"""Drawings for the first notebook: the standard operators, and the landscapes of test problems.

All of them have two variables and two objectives, so `X` and `F` have the shape (n, 2).
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.patches import Rectangle

from mmo_compendium.report.plots.elements import HALO, LABEL_MARGIN, annotate, arrow, number_points, plane
from mmo_core.arrays import Array
from mmo_core.plots.axes import add_legend, scatter
from mmo_core.plots.style import (
    BLUE,
    GLOBAL_GREY,
    HEADING_FONT,
    INK,
    LABEL_FONT,
    ORANGE,
    SERIES,
    SKY_BLUE,
    SMALL_FONT,
    VERMILION,
    Picture,
    titled,
)
from mmo_core.problems import Problem

HISTOGRAM_BINS = 100
LANDSCAPE_RESOLUTION = 301  # points along each side of the box; odd, so that one lies in the middle
LANDSCAPE_LEVELS = 14  # shades of grey
CUT_COLOURS = SERIES[2:]  # the first two are those of the global and the local sets


def crowding_boxes(F: Array, rank: Array, title: str) -> Picture:
    """A panel for each solution between the ends of the first front, with the box that its two neighbours span.

    `rank` is the front of each row of `F`, from 0.
    """
    front = np.flatnonzero(rank == 0)
    along_front = front[np.argsort(F[front, 0])]
    inner = along_front[1:-1]
    figure = titled(width=3.3 * max(len(inner), 2), height=3.3, title=title)
    for column, row in enumerate(inner, start=1):
        before = F[along_front[column - 1]]
        after = F[along_front[column + 1]]
        width, height = after - before  # the height is negative, since a front falls from left to right
        heading = f"around {row + 1}: {width:g} wide, {-height:g} high"
        axes = plane(figure, "f", heading, place=(1, len(inner), column))
        axes.add_patch(Rectangle(tuple(before), width, height, color=ORANGE, alpha=0.3, linewidth=0))
        scatter(axes, F[rank == 0], BLUE, size=8)
        scatter(axes, F[rank > 0], VERMILION, size=8, marker="s")
        number_points(axes, F)
        axes.margins(LABEL_MARGIN)
    add_legend(figure, {"first front": (BLUE, "o"), "dominated": (VERMILION, "s")})
    return figure


def tournament_odds(names: Sequence[str], won: Array, expected: Array, title: str) -> Picture:
    """The share of tournaments that each named solution `won`, and the share `expected` by the formula."""
    figure = titled(width=6.4, height=2.7, title=title)
    axes = figure.panel(xlabel="from best to worst", ylabel="share of tournaments won")
    axes.bar(names, won, color=BLUE, width=0.6)
    axes.plot(names, expected, "D", color=ORANGE, markeredgecolor=INK)
    add_legend(figure, {"counted": (BLUE, "s"), "by the formula": (ORANGE, "D")})
    return figure


def offspring(families: Mapping[str, tuple[Array, Array]], problem: Problem, title: str) -> Picture:
    """A panel for each family, given as (parents, children), all to the scale of the problem's box."""
    figure = titled(width=3.7 * len(families), height=3.9, title=title)
    x1_bounds, x2_bounds = zip(problem.lower, problem.upper)
    for column, (heading, (parents, children)) in enumerate(families.items(), start=1):
        axes = plane(figure, "x", heading, place=(1, len(families), column))
        scatter(axes, children, BLUE, size=2.5)
        scatter(axes, parents, ORANGE, size=6, marker="D", edge=0.7)
        axes.set(xlim=x1_bounds, ylim=x2_bounds, aspect="equal")
    add_legend(figure, {"parents": (ORANGE, "D"), "children": (BLUE, "o")})
    return figure


def mutation_steps(mutated: Mapping[float, Array], low: float, high: float, title: str) -> Picture:
    """For each old value of a variable between `low` and `high`, a histogram of the values it was mutated to."""
    figure = titled(width=4 * len(mutated), height=2.4, title=title)
    bin_edges = np.linspace(low, high, HISTOGRAM_BINS + 1)
    for column, (old_value, new_values) in enumerate(mutated.items(), start=1):
        axes = figure.panel(
            1, len(mutated), column, xlim=(low, high), xlabel="new value", ylabel="how often", yticks=[]
        )
        axes.hist(new_values, bin_edges, color=BLUE)
        axes.axvline(old_value, color=INK, linestyle="--", linewidth=1)
        axes.set_title(f"from {old_value:g}", fontsize=HEADING_FONT)
    return figure


def differential_step(target: Array, donors: Array, mutant: Array, title: str) -> Picture:
    """One mutant, a + scale (b - c), and the trials that crossover can make of it and the target.

    `target` and `mutant` are single points, and the rows of `donors` are a, b and c.
    """
    figure = titled(width=7.4, height=3.8, title=title)
    axes = plane(figure, "x")
    a, b, c = donors
    width, height = mutant - target
    axes.add_patch(Rectangle(tuple(target), width, height, fill=False, color=GLOBAL_GREY, linestyle="--"))
    for start, end, text in [(c, b, "the difference"), (a, mutant, "scaled")]:
        arrow(axes, start, end, shrinkA=6, shrinkB=6)
        middle = (start + end) / 2
        axes.text(*middle, text, ha="right", va="bottom", fontsize=LABEL_FONT, path_effects=HALO)

    members = np.vstack([target, donors])
    trials = np.array([mutant, [mutant[0], target[1]], [target[0], mutant[1]]])
    scatter(axes, members, BLUE, size=9)
    scatter(axes, trials, VERMILION, size=9, marker="s")
    annotate(axes, np.vstack([members, mutant]), [" target x", " a", " b", " c", " mutant v"])
    axes.margins(0.16)
    add_legend(figure, {"members": (BLUE, "o"), "possible trials": (VERMILION, "s")})
    return figure


def landscape(
    problem: Problem, height: Callable[[Array], Array], name: str, cuts: Sequence[float], title: str
) -> Picture:
    """A map of a height over the problem's box, and its profile along x2 at each x1 in `cuts`.

    `height` maps (n, 2) objective values to n heights, and `name` labels its axis.
    """
    figure = titled(width=9.4, height=3.9, title=title)
    x1, x2 = np.linspace(problem.lower, problem.upper, LANDSCAPE_RESOLUTION).T
    grid = np.stack(np.meshgrid(x1, x2), axis=2).reshape(-1, 2)
    heights = height(problem.evaluate(grid)).reshape(len(x2), len(x1))

    above = plane(figure, "x", "from above: darker is lower", place=(1, 2, 1))
    shades = above.contourf(x1, x2, heights, LANDSCAPE_LEVELS, cmap="gray", alpha=0.6)
    figure.colorbar(shades).ax.tick_params(labelsize=SMALL_FONT)
    known = problem.reference()
    scatter(above, known.X[~known.local], BLUE, size=4)
    scatter(above, known.X[known.local], VERMILION, size=4)
    legend = {"global set": (BLUE, "o")}
    if known.local.any():
        legend["local set"] = (VERMILION, "o")

    side = figure.panel(1, 2, 2, xlabel="$x_2$", ylabel=name)
    line_or_lines = "lines" if len(cuts) > 1 else "line"
    side.set_title(f"from the side, along the dashed {line_or_lines}", fontsize=HEADING_FONT)
    for cut, colour in zip(cuts, CUT_COLOURS):
        along_cut = np.column_stack([np.full_like(x2, cut), x2])
        above.axvline(cut, color=colour, linestyle="--")
        side.plot(x2, height(problem.evaluate(along_cut)), color=colour)
        legend[f"$x_1$ = {cut:g}"] = (colour, "_")
    add_legend(figure, legend)
    return figure


def shares_over_time(shares: Array, name: str, title: str) -> Picture:
    """A thin line for each run and a thick one for their mean. `shares` has the shape (runs, generations)."""
    figure = titled(width=7, height=3.1, title=title)
    axes = figure.panel(xlabel="generation", ylabel=name, ylim=(-0.03, 1.03))
    axes.plot(shares.T, color=SKY_BLUE, linewidth=0.7)
    axes.plot(shares.mean(axis=0), color=INK, linewidth=2.2)
    axes.axhline(0.5, color=GLOBAL_GREY, linestyle="--")  # an even split
    add_legend(figure, {"one run": (SKY_BLUE, "_"), f"mean of {len(shares)} runs": (INK, "_")})
    return figure


def peeling(F: Array, rank: Array, title: str) -> Picture:
    """A panel for each front, with the numbered points that are still left when it is taken off."""
    n_fronts = rank.max() + 1
    figure = titled(width=3.6 * n_fronts, height=3.3, title=title)
    for front in range(n_fronts):
        axes = plane(figure, "f", f"front {front + 1}", place=(1, n_fronts, front + 1))
        members = F[rank == front]
        axes.plot(*members[np.argsort(members[:, 0])].T, color=BLUE, linewidth=1)
        scatter(axes, members, BLUE, size=9)
        scatter(axes, F[rank > front], VERMILION, size=8, marker="s")
        scatter(axes, F[rank < front], GLOBAL_GREY, size=7, marker="X")
        number_points(axes, F)
        axes.margins(LABEL_MARGIN)
    legend = {"non-dominated now": (BLUE, "o"), "still dominated": (VERMILION, "s"), "taken off": (GLOBAL_GREY, "X")}
    add_legend(figure, legend)
    return figure
