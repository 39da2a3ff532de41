"""The map of the Location problem."""

from mmo_core.algorithms import colour_of
from mmo_core.optimize import Result
from mmo_core.plots.axes import add_legend, scatter, space
from mmo_core.plots.spaces import INFEASIBLE, draw_decisions
from mmo_core.plots.style import INK, Picture, titled
from mmo_core.problems.location import SITES


def town_map(result: Result, title: str) -> Picture:
    figure, colour = titled(9, 5.9, title), colour_of(result.algorithm)
    axes = space(figure, (1, 1, 1), "x", 2, "")
    draw_decisions(axes, result.X, result.problem, None, colour)
    key = {f"amenity {kind}": (INK, marker) for kind, marker in zip("abc", "s^D")}
    for sites, (ink, marker) in zip(SITES, key.values()):
        scatter(axes, sites, ink, 8, marker)
    axes.set(aspect="equal", xlabel="x, east", ylabel="y, north")
    add_legend(figure, {**key, "plots found": (colour, "o"), "water and roads": (INFEASIBLE, "s")})
    return figure
