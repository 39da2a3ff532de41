"""Where the panels of a figure go. Lengths are in inches."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from mmo_core.plots.axes import space
from mmo_core.plots.style import Picture, titled
from mmo_core.problems import Problem

PAGE_WIDTH = 11  # the widest figure
PAIR_WIDTH = 8.4  # a figure with only one pair of panels in each row
LEGEND_HEIGHT = 0.4


class PanelSize(NamedTuple):
    """How many such panels fill a row, and how high that row is."""

    per_row: int
    height: float


CUBE_PAIR = PanelSize(per_row=2, height=4.0)  # three-dimensional axes need more room
SINGLE_PAIR = PanelSize(per_row=2, height=3.3)
SMALL_PAIR = PanelSize(per_row=4, height=2.6)


class _Row(NamedTuple):
    size: PanelSize
    n_panels: int


def _rows_of(sizes: Sequence[PanelSize]) -> list[_Row]:
    """Fill rows from left to right. A new row starts when one is full, or when the size changes."""
    rows = []
    for size, alike in groupby(sizes):
        n_alike = len(list(alike))
        for n_placed in range(0, n_alike, size.per_row):
            rows.append(_Row(size, min(size.per_row, n_alike - n_placed)))
    return rows


def laid_out(sizes: Sequence[PanelSize], title: str, width: float) -> tuple[Picture, list[Any]]:
    """An empty figure, and for each of `sizes` a place in it that `Figure.add_subplot` takes."""
    rows = _rows_of(sizes)
    heights = [row.size.height for row in rows]
    figure = titled(width, sum(heights) + LEGEND_HEIGHT, title)
    grid = figure.add_gridspec(len(rows), 1, height_ratios=heights)
    places = []
    for number, row in enumerate(rows):
        cells = grid[number].subgridspec(1, row.size.per_row)
        places += [cells[column] for column in range(row.n_panels)]
    return figure, places


def _needs_a_cube(problem: Problem) -> bool:
    return problem.n_var == 3 or problem.n_obj == 3


def paired_panels(
    problems: Sequence[Problem], headings: Sequence[str], title: str
) -> tuple[Picture, list[tuple[Any, Any]]]:
    """A figure, and for each problem its axes for decision space and for objective space.

    Two pairs share a row, but a pair with a cube has a row to itself.
    """
    alone = len(problems) == 1
    flat_size = SINGLE_PAIR if alone else SMALL_PAIR
    sizes = []
    for problem in problems:
        size = CUBE_PAIR if _needs_a_cube(problem) else flat_size
        sizes += [size, size]
    one_pair_per_row = alone or all(_needs_a_cube(problem) for problem in problems)
    figure, places = laid_out(sizes, title, PAIR_WIDTH if one_pair_per_row else PAGE_WIDTH)

    pairs = []
    for problem, heading, left, right in zip(problems, headings, places[0::2], places[1::2]):
        decisions = space(figure, (left,), "x", problem.n_var, f"{heading}\ndecision space".strip(), problem.variables)
        objectives = space(figure, (right,), "f", problem.n_obj, "objective space", problem.objectives)
        pairs.append((decisions, objectives))
    return figure, pairs
