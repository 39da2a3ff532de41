"""Pictures of the league."""

import numpy as np
import pandas as pd

from mmo_compendium.analysis.statistics import geometric_mean
from mmo_compendium.leagues.first_standings import HEADINGS, League
from mmo_compendium.report.plots.charts import plain_numbers
from mmo_core.algorithms import colour_of, label
from mmo_core.plots.style import GLOBAL_GREY, INK, Picture, titled


def critical_difference(league: League, kind: str) -> Picture:
    """Mean IGDX ranks; a bar joins algorithms that the Holm-corrected test cannot tell apart."""
    from scikit_posthocs import critical_difference_diagram

    ranks, (overall, pairs) = league.ranks("igdx", kind), league.comparisons(kind)
    count = league.of_kind(kind).problem.nunique()
    figure = titled(11, 5.2, f"IGDX rank, {kind}: {count} problems, Friedman p = {overall:.0e}")
    critical_difference_diagram(
        ranks.rename(label),
        pairs.rename(index=label, columns=label),
        ax=figure.add_subplot(),
        color_palette={label(name): colour_of(name) for name in ranks.index},
        label_props={"fontsize": 9},
        crossbar_props={"color": INK, "linewidth": 3},
        label_fmt_left="{label} ({rank:.1f})  ",
        label_fmt_right="  ({rank:.1f}) {label}",
    )
    for text in figure.axes[0].texts:
        text.set_color(INK)
    return figure


def profile(standings: pd.DataFrame, title: str) -> Picture:
    """A row per algorithm: its rank in each space, the share of sets that it reaches, and its time."""
    figure, y = titled(11, 0.26 * len(standings) + 1, title), np.arange(len(standings))
    colours = [colour_of(name) for name in standings.index]
    grid = figure.add_gridspec(1, 3, width_ratios=(2, 1, 1))
    ranks = figure.panel(grid[0], xlabel="mean rank (lower is better)")
    ranks.hlines(y, standings.igdx, standings.igdf, color=GLOBAL_GREY, zorder=0)
    ranks.scatter(standings.igdx, y, color=colours, label="decision space (IGDX)")
    ranks.scatter(standings.igdf, y, facecolor="white", edgecolor=colours, marker="s", label="objective space (IGDF)")
    ranks.set_yticks(y, [label(name) for name in standings.index], fontsize=9)
    ranks.legend(fontsize=9, loc="upper right")
    for place, column, scale in [(1, "reached", "linear"), (2, "seconds", "log")]:
        axes = figure.panel(grid[place], xlabel=HEADINGS[column], xscale=scale, sharey=ranks)
        axes.barh(y, standings[column], color=colours, height=0.6)
        axes.tick_params(labelleft=False)
    ranks.set_ylim(len(y) - 0.5, -0.5)
    return figure


def over_the_floor(ratios: pd.DataFrame, title: str) -> Picture:
    """A row per column of `ratios`: a dot for each problem, and a bar at their geometric mean."""
    figure, means = titled(10, 0.26 * ratios.shape[1] + 1.1, title), geometric_mean(ratios)
    axes = figure.panel(xscale="log", xlabel="mean IGDX over the floor: a dot per problem, a bar at the geometric mean")
    for y, name in enumerate(ratios):
        axes.plot(ratios[name], np.full(len(ratios), y), "o", color=colour_of(name), alpha=0.4, markersize=4)
    axes.plot(means, np.arange(len(means)), "|", color=INK, markersize=13, markeredgewidth=2.5)
    axes.axvline(1, color=INK, linewidth=1, linestyle="--")
    axes.text(1, -0.9, " the floor", fontsize=9, va="center")
    axes.set_yticks(range(len(means)), [f"{label(name)}  {mean:.2f}" for name, mean in means.items()], fontsize=9)
    axes.set_ylim(len(means) - 0.5, -1.5)
    plain_numbers(axes.xaxis)
    return figure
