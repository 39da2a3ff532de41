"""Small things that the lessons' drawings share: a plane, labels, arrows, markers and a few more colours."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.patheffects import withStroke
from scipy.spatial.distance import cdist

from mmo_core.arrays import Array
from mmo_core.plots.axes import space
from mmo_core.plots.layers import draw_decisions, known_sets
from mmo_core.plots.style import INK, Picture
from mmo_core.problems import Problem

PALE_BLUE = "#e3eff7"  # fills a region
DARK_GREY = "#777777"
KIND_MARKERS = ("o", "s", "^", "D", "v")
CLUSTER_MARKERS = ("o", "s", "^", "D")

LABEL_MARGIN = 0.12  # room for the labels of the outermost points, as a share of the points' extent
POINTS_PER_INCH = 72
LABEL_GAP = 6  # typographic points from a spot to the edge of its label
LABEL_DISTANCE = 11  # and to about its middle
DIRECTIONS = np.array([[1, 0], [0, 1], [0, -1], [-1, 0], [0.7, 0.7], [-0.7, -0.7], [-0.7, 0.7], [0.7, -0.7]])
SAME_SPOT_DECIMALS = 6  # points that agree to this many decimals share a label
HALO = [withStroke(linewidth=3, foreground="white")]  # keeps text legible over lines
ARROW = {"arrowstyle": "-|>", "color": INK, "shrinkA": 3, "shrinkB": 3}


def plane(figure: Picture, letter: str, heading: str = "", place: tuple[int, int, int] = (1, 1, 1)) -> Any:
    """Add axes for two coordinates named by `letter`. `place` is (rows, columns, the panel's number from 1)."""
    return space(figure, place, letter, 2, heading)


def draw_problem(axes: Any, problem: Problem) -> None:
    """Draw the box of a problem with two variables, and its true sets if they are known, but no solutions."""
    no_solutions = np.empty((0, 2))
    draw_decisions(axes, no_solutions, problem, known_sets(problem), INK)


def arrow(axes: Any, start: Any, end: Any, **look: Any) -> None:
    """Draw an arrow between two points.

    `look` holds matplotlib's `arrowprops`. Of these, `shrinkA` and `shrinkB` are the gaps left at the start and
    at the end, in points.
    """
    axes.annotate("", end, start, arrowprops=ARROW | look)


def write_near(axes: Any, point: Any, text: str, offset: tuple[float, float], **look: Any) -> None:
    """Write `text` at an `offset` from a point: to the right and upwards, in typographic points."""
    axes.annotate(text, point, xytext=offset, textcoords="offset points", **look)


def _freest_direction(axes: Any, spot: tuple[float, ...]) -> Array:
    """The one of `DIRECTIONS` in which a label of this spot is farthest from all that the axes show."""
    axes.autoscale_view()
    drawn = np.vstack([[spot], *(line.get_xydata() for line in axes.lines)])
    on_page = axes.transData.transform(drawn) * POINTS_PER_INCH / axes.figure.dpi
    room = cdist(on_page[0] + LABEL_DISTANCE * DIRECTIONS, on_page).min(axis=1)
    return DIRECTIONS[room.round().argmax()]  # rounded, so that near ties go to the first


def annotate(axes: Any, rows: Array, names: Sequence[str]) -> None:
    """Write a name beside each row of an (n, 2) array, clear of the points drawn. Those that coincide share a label."""
    names_at: dict[tuple[float, ...], list[str]] = {}
    for row, name in zip(rows.round(SAME_SPOT_DECIMALS).tolist(), names):
        names_at.setdefault(tuple(row), []).append(name)
    for spot, together in names_at.items():
        right, up = _freest_direction(axes, spot)
        side = {1: "left", 0: "center", -1: "right"}[np.sign(right)]
        level = {1: "bottom", 0: "center", -1: "top"}[np.sign(up)]
        write_near(axes, spot, ", ".join(together), (LABEL_GAP * right, LABEL_GAP * up), ha=side, va=level)


def point_numbers(rows: Iterable[int]) -> list[str]:
    """The labels of these row indices. The lessons count points from 1."""
    return [str(row + 1) for row in rows]


def number_points(axes: Any, rows: Array) -> None:
    """Write 1, 2, ... beside the rows of an (n, 2) array."""
    annotate(axes, rows, point_numbers(range(len(rows))))
