"""Pictures of the first league."""

import numpy as np
import pandas as pd
from matplotlib.ticker import LogLocator

from mmo_compendium.analysis.statistics import geometric_mean
from mmo_compendium.leagues.first_standings import HEADINGS, League
from mmo_compendium.papers import PAPERS
from mmo_compendium.report.plots.charts import draw_ranks, plain_numbers
from mmo_core.algorithms import colour_of, label
from mmo_core.plots.axes import add_legend
from mmo_core.plots.style import BLUE, GLOBAL_GREY, INK, VERMILION, Picture, titled

FONT_SIZE = 9  # small enough to name about thirty algorithms in one picture
ROW_HEIGHT = 0.26  # in inches, for each algorithm


def critical_difference(league: League, kind: str) -> Picture:
    """Draw the mean IGDX ranks on one kind of problem. A bar joins algorithms that the test cannot tell apart.

    The test is Conover's, with Holm's correction.
    """
    ranks = league.ranks("igdx", kind)
    friedman_p, pairwise_p = league.comparisons(kind)
    n_problems = league.of_kind(kind).problem.nunique()

    basis = f"{n_problems} problems, Friedman p = {friedman_p:.0e}" if n_problems > 1 else "one problem, so no test"
    figure = titled(width=11, height=5.2, title=f"IGDX rank, {kind}: {basis}")
    colours = {paper.proposes: BLUE for paper in PAPERS.values()} | {"random_search": VERMILION}
    draw_ranks(figure.add_subplot(), ranks, pairwise_p, colours, FONT_SIZE)
    add_legend(figure, {"proposed in the five papers": (BLUE, "o"), "random search": (VERMILION, "o")})
    return figure


def profile(standings: pd.DataFrame, title: str) -> Picture:
    """Draw `League.standings`, a row per algorithm: its rank in each space, its share of the sets, and its time."""
    n_algorithms = len(standings)
    y = np.arange(n_algorithms)
    colours = [colour_of(algorithm) for algorithm in standings.index]
    labels = [label(algorithm) for algorithm in standings.index]

    figure = titled(width=11, height=ROW_HEIGHT * n_algorithms + 1, title=title)
    grid = figure.add_gridspec(1, 3, width_ratios=(2, 1, 1))

    rank_axes = figure.panel(grid[0], xlabel="mean rank (lower is better)")
    rank_axes.hlines(y, standings.igdx, standings.igdf, color=GLOBAL_GREY, zorder=0)
    rank_axes.scatter(standings.igdx, y, color=colours, label="decision space (IGDX)")
    rank_axes.scatter(
        standings.igdf, y, facecolor="white", edgecolor=colours, marker="s", label="objective space (IGDF)"
    )
    rank_axes.set_yticks(y, labels, fontsize=FONT_SIZE)
    rank_axes.legend(fontsize=FONT_SIZE, loc="upper right")

    for place, column, scale in [(grid[1], "reached", "linear"), (grid[2], "seconds", "log")]:
        bar_axes = figure.panel(place, xlabel=HEADINGS[column], xscale=scale, sharey=rank_axes)
        bar_axes.barh(y, standings[column], color=colours, height=0.6)
        bar_axes.tick_params(labelleft=False)
        if scale == "log":
            bar_axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
            plain_numbers(bar_axes.xaxis)

    rank_axes.set_ylim(n_algorithms - 0.5, -0.5)  # the first row on top
    return figure


def over_the_floor(ratios: pd.DataFrame, title: str) -> Picture:
    """Draw `League.over_the_floor`, a row per algorithm: a dot for each problem, and a bar at their geometric mean."""
    n_problems, n_algorithms = ratios.shape
    means = geometric_mean(ratios)
    labels = [f"{label(algorithm)}  {mean:.2f}" for algorithm, mean in means.items()]

    figure = titled(width=10, height=ROW_HEIGHT * n_algorithms + 1.1, title=title)
    axes = figure.panel(xscale="log", xlabel="mean IGDX over the floor: a dot per problem, a bar at the geometric mean")
    for row, algorithm in enumerate(ratios.columns):
        y = np.full(n_problems, row)
        axes.plot(ratios[algorithm], y, "o", color=colour_of(algorithm), alpha=0.4, markersize=4)
    axes.plot(means, np.arange(n_algorithms), "|", color=INK, markersize=13, markeredgewidth=2.5)

    axes.axvline(1, color=INK, linewidth=1, linestyle="--")
    axes.text(1, -0.9, " the floor", fontsize=FONT_SIZE, va="center")
    axes.set_yticks(range(n_algorithms), labels, fontsize=FONT_SIZE)
    axes.set_ylim(n_algorithms - 0.5, -1.5)  # the first row on top, below a spare one for the floor's name
    plain_numbers(axes.xaxis)
    return figure
