"""A drawing for the Sieve notebook."""

from collections.abc import Mapping

from mmo_core.arrays import Array
from mmo_core.plots.axes import add_legend
from mmo_core.plots.style import INK, SERIES, Picture, titled


def walks(share: Array, heights: Mapping[str, Array], title: str) -> Picture:
    """Draw a panel for each straight walk from a suspect to its dominator, with the probe halfway.

    `share`, of shape (n,), says how far along the walk each step is, from 0 to 1. `heights` maps each panel's title
    to the sum of the objectives at those n steps.
    """
    styles = {"suspect": (SERIES[1], "o"), "probe": (INK, "D"), "dominator": (SERIES[0], "s")}
    steps = {"suspect": 0, "probe": len(share) // 2, "dominator": -1}

    figure = titled(width=9, height=3.1, title=title)
    for place, (name, height) in enumerate(heights.items(), start=1):
        axes = figure.panel(1, len(heights), place, xlabel="share of the way", ylabel="sum of the objectives")
        axes.set_title(name, fontsize=10)
        axes.plot(share, height, color=INK, linewidth=1)
        for point, step in steps.items():
            colour, marker = styles[point]
            axes.plot(share[step], height[step], marker, color=colour, markersize=8)
    add_legend(figure, styles)
    return figure
