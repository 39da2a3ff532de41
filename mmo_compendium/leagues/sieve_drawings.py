"""A drawing for the Sieve notebook."""

from collections.abc import Mapping

from mmo_core.arrays import Array
from mmo_core.plots.axes import add_legend
from mmo_core.plots.style import INK, SERIES, Picture, titled


def walks(share: Array, heights: Mapping[str, Array], title: str) -> Picture:
    """A panel per walk from a suspect to its dominator: the height at each `share` of the way, and the probe."""
    figure, key = (
        titled(9, 3.1, title),
        {"suspect": (SERIES[1], "o"), "probe": (INK, "D"), "dominator": (SERIES[0], "s")},
    )
    for place, (name, height) in enumerate(heights.items(), start=1):
        axes = figure.panel(1, len(heights), place, xlabel="share of the way", ylabel="sum of the objectives")
        axes.set_title(name, fontsize=10)
        axes.plot(share, height, color=INK, linewidth=1)
        for at, (colour, marker) in zip((0, len(share) // 2, -1), key.values()):
            axes.plot(share[at], height[at], marker, color=colour, markersize=8)
    add_legend(figure, key)
    return figure
