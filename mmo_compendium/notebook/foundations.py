"""Drawings for the first notebook: the standard operators, and the landscapes of test problems."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.patches import Rectangle

from mmo_compendium.report.plots.sketches import ARROW
from mmo_core.arrays import Array
from mmo_core.plots.axes import HALO, add_legend, annotate, scatter, space
from mmo_core.plots.style import GLOBAL_GREY, INK, SERIES, Picture, titled
from mmo_core.problems import Problem


def crowding_boxes(F: Array, rank: Array, rows: Sequence[int], title: str) -> Picture:
    """For each of `rows`, the box that its two neighbours in the first front span."""
    figure = titled(3.3 * len(rows), 3.3, title)
    front = np.flatnonzero(rank == 0)
    order = front[np.argsort(F[front, 0])].tolist()
    for place, row in enumerate(rows, start=1):
        before, after = F[order[order.index(row) - 1]], F[order[order.index(row) + 1]]
        width, height = after - before
        axes = space(figure, (1, len(rows), place), "f", 2, f"around {row + 1}: {width:g} wide, {-height:g} high")
        axes.add_patch(Rectangle(tuple(before), width, height, color=SERIES[4], alpha=0.3, linewidth=0))
        scatter(axes, F[rank == 0], SERIES[0], 8)
        scatter(axes, F[rank > 0], SERIES[1], 8, "s")
        annotate(axes, F, [str(k + 1) for k in range(len(F))])
        axes.margins(0.12)
    add_legend(figure, {"first front": (SERIES[0], "o"), "dominated": (SERIES[1], "s")})
    return figure


def tournament_odds(names: Sequence[str], won: Array, expected: Array, title: str) -> Picture:
    """The share of tournaments that each solution won, and the share that the formula gives."""
    figure = titled(6.4, 2.7, title)
    axes = figure.panel(xlabel="from best to worst", ylabel="share of tournaments won")
    axes.bar(names, won, color=SERIES[0], width=0.6)
    axes.plot(names, expected, "D", color=SERIES[4], markeredgecolor=INK)
    add_legend(figure, {"counted": (SERIES[0], "s"), "by the formula": (SERIES[4], "D")})
    return figure


def offspring(families: Mapping[str, tuple[Array, Array]], problem: Problem, title: str) -> Picture:
    """A panel for each pair of parents and children, all to the scale of the problem's box."""
    figure = titled(3.7 * len(families), 3.9, title)
    for place, (name, (parents, children)) in enumerate(families.items(), start=1):
        axes = space(figure, (1, len(families), place), "x", 2, name)
        scatter(axes, children, SERIES[0], 2.5)
        scatter(axes, parents, SERIES[4], 6, "D", 0.7)
        axes.set(xlim=(problem.lower[0], problem.upper[0]), ylim=(problem.lower[1], problem.upper[1]), aspect="equal")
    add_legend(figure, {"parents": (SERIES[4], "D"), "children": (SERIES[0], "o")})
    return figure


def mutation_steps(mutated: Mapping[float, Array], low: float, high: float, title: str) -> Picture:
    """A histogram of the new values, for each old value."""
    figure = titled(4 * len(mutated), 2.4, title)
    for place, (old, new) in enumerate(mutated.items(), start=1):
        axes = figure.panel(1, len(mutated), place, xlim=(low, high), xlabel="new value", ylabel="how often", yticks=[])
        axes.hist(new, np.linspace(low, high, 101), color=SERIES[0])
        axes.axvline(old, color=INK, linestyle="--", linewidth=1)
        axes.set_title(f"from {old:g}", fontsize=10)
    return figure


def differential_step(target: Array, donors: Array, mutant: Array, title: str) -> Picture:
    """One mutant from three donors, and the trials that crossover can make of it and the target."""
    figure = titled(7.4, 3.8, title)
    axes = space(figure, (1, 1, 1), "x", 2, "")
    base, plus, minus = donors
    axes.add_patch(Rectangle(tuple(target), *(mutant - target), fill=False, color=GLOBAL_GREY, linestyle="--"))
    for start, end, text in [(minus, plus, "the difference"), (base, mutant, "scaled")]:
        axes.annotate("", end, start, arrowprops=ARROW | {"shrinkA": 6, "shrinkB": 6})
        axes.text(*(start + end) / 2, text, ha="right", va="bottom", fontsize=9, path_effects=HALO)
    mixed = np.array([[mutant[0], target[1]], [target[0], mutant[1]]])
    scatter(axes, np.vstack([target, donors]), SERIES[0], 9)
    scatter(axes, np.vstack([mutant, mixed]), SERIES[1], 9, "s")
    annotate(axes, np.vstack([target, donors, mutant]), [" target x", " a", " b", " c", " mutant v"])
    axes.margins(0.16)
    add_legend(figure, {"members": (SERIES[0], "o"), "possible trials": (SERIES[1], "s")})
    return figure


def landscape(
    problem: Problem, height: Callable[[Array], Array], name: str, cuts: Sequence[float], title: str
) -> Picture:
    """A map of `height`, a function of the objectives, and its profile along x2 at each x1 in `cuts`."""
    figure = titled(9.4, 3.9, title)
    x1, x2 = np.linspace(problem.lower, problem.upper, 301).T
    grid = np.stack(np.meshgrid(x1, x2), axis=2).reshape(-1, 2)
    above = space(figure, (1, 2, 1), "x", 2, "from above: darker is lower")
    shades = above.contourf(x1, x2, height(problem.evaluate(grid)).reshape(len(x2), -1), 14, cmap="gray", alpha=0.6)
    figure.colorbar(shades).ax.tick_params(labelsize=8)
    known = problem.reference()
    scatter(above, known.X[~known.local], SERIES[0], 4)
    scatter(above, known.X[known.local], SERIES[1], 4)
    side = figure.panel(1, 2, 2, xlabel="$x_2$", ylabel=name)
    side.set_title("from the side, along the dashed line" + "s" * (len(cuts) > 1), fontsize=10)
    key = {"global set": (SERIES[0], "o"), **({"local set": (SERIES[1], "o")} if known.local.any() else {})}
    for cut, colour in zip(cuts, SERIES[2:]):
        above.axvline(cut, color=colour, linestyle="--")
        side.plot(x2, height(problem.evaluate(np.column_stack([np.full_like(x2, cut), x2]))), color=colour)
        key[f"$x_1$ = {cut:g}"] = colour, "_"
    add_legend(figure, key)
    return figure


def shares_over_time(shares: Array, name: str, title: str) -> Picture:
    """A thin line for each run, a row of `shares`, and a thick one for their mean."""
    figure = titled(7, 3.1, title)
    axes = figure.panel(xlabel="generation", ylabel=name, ylim=(-0.03, 1.03))
    axes.plot(shares.T, color=SERIES[5], linewidth=0.7)
    axes.plot(shares.mean(axis=0), color=INK, linewidth=2.2)
    axes.axhline(0.5, color=GLOBAL_GREY, linestyle="--")
    add_legend(figure, {"one run": (SERIES[5], "_"), f"mean of {len(shares)} runs": (INK, "_")})
    return figure
