"""The map of the Location problem."""

from mmo_core.algorithms import colour_of
from mmo_core.plots.axes import add_legend, scatter, space
from mmo_core.plots.layers import INFEASIBLE, draw_decisions
from mmo_core.plots.style import INK, Picture, titled
from mmo_core.problems.location import SITES
from mmo_core.results import Result

AMENITY_MARKERS = {"amenity a": "s", "amenity b": "^", "amenity c": "D"}  # in the order of SITES


def town_map(result: Result, title: str) -> Picture:
    """Draw the plots of land that a run on Location found, among the amenities, the water and the roads."""
    colour = colour_of(result.algorithm)
    figure = titled(width=9, height=5.9, title=title)
    axes = space(figure, place=(1, 1, 1), letter="x", dimensions=2, title="")
    draw_decisions(axes, result.X, result.problem, known=None, colour=colour)

    legend = {}
    for sites, (amenity, marker) in zip(SITES, AMENITY_MARKERS.items()):
        scatter(axes, sites, INK, size=8, marker=marker)
        legend[amenity] = (INK, marker)
    legend["plots found"] = (colour, "o")
    legend["water and roads"] = (INFEASIBLE, "s")

    axes.set(aspect="equal", xlabel="x, east", ylabel="y, north")
    add_legend(figure, legend)
    return figure
