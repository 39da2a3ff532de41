"""Scatter figures for the lessons and the papers' records: true sets, a few points, fronts, and one space alone."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from mmo_compendium.report.plots.elements import KIND_MARKERS, LABEL_MARGIN, annotate, number_points, plane
from mmo_core.algorithms import colour_of
from mmo_core.arrays import Array
from mmo_core.optimize import as_problem
from mmo_core.plots.axes import add_legend, scatter, space
from mmo_core.plots.layers import (
    STRAYS,
    draw_decisions,
    draw_objectives,
    draw_reference,
    far_from_sets,
    known_sets,
    limit_to_box,
    on_local_set,
    shade_infeasible,
    shading_legend,
    solutions_legend,
)
from mmo_core.plots.layout import PAGE_WIDTH, PanelSize, laid_out, paired_panels
from mmo_core.plots.style import BLUE, INDIGO, INK, ORANGE, SERIES, SKY_BLUE, VERMILION, WINE, Picture, cycled, titled
from mmo_core.problems import Problem
from mmo_core.results import Result

GLOBAL_COLOUR = BLUE  # of the true sets, where they are the subject and not the background
LOCAL_COLOUR = VERMILION

COLUMN_COUNTS = (1, 2, 3, 4, 6)  # a row holds one of these numbers of panels
MAX_CUBES_PER_ROW = 3  # three-dimensional axes need more room
CUBE_SIDE = 3.7  # inches
FLAT_WIDTH = 3.2  # inches
FLAT_ASPECT = 0.95  # height over width


def _single_panels(
    dimensions: Sequence[int], headings: Sequence[str], letter: str, title: str, max_columns: int
) -> tuple[Picture, list[Any]]:
    """A figure, and axes for each space in the order given. In the figure, the cubes come after the others."""
    columns = max(count for count in COLUMN_COUNTS if count <= max_columns)
    flats = [number for number, count in enumerate(dimensions) if count != 3]
    cubes = [number for number, count in enumerate(dimensions) if count == 3]

    panel_width = CUBE_SIDE if cubes else FLAT_WIDTH
    width = min(PAGE_WIDTH, panel_width * columns)
    flat_size = PanelSize(per_row=columns, height=FLAT_ASPECT * width / columns)
    cube_size = PanelSize(per_row=min(columns, MAX_CUBES_PER_ROW), height=CUBE_SIDE)
    sizes = [flat_size] * len(flats) + [cube_size] * len(cubes)
    figure, places = laid_out(sizes, title, width)

    place_of = dict(zip(flats + cubes, places))
    all_axes = []
    for number, heading in enumerate(headings):
        all_axes.append(space(figure, (place_of[number],), letter, dimensions[number], heading))
    return figure, all_axes


def _draw_true_sets(axes: Any, problem: Problem) -> None:
    known = problem.reference()
    shade_infeasible(axes, problem)
    draw_reference(axes, known.X, known.local, GLOBAL_COLOUR, LOCAL_COLOUR)
    limit_to_box(axes, problem)


def _add_true_sets_legend(figure: Picture, problems: Sequence[Problem]) -> None:
    legend = {"global": (GLOBAL_COLOUR, "o")}
    if any(problem.reference().local.any() for problem in problems):
        legend["local"] = (LOCAL_COLOUR, "o")
    add_legend(figure, {**legend, **shading_legend(problems)})


def _mark_with_letters(axes: Any, rows: Array) -> None:
    letters = [chr(ord("A") + number) for number in range(len(rows))]
    scatter(axes, rows, INK, size=8)
    annotate(axes, rows, letters)


def true_sets(problems: Sequence[Problem | str], title: str = "", marked: Array | None = None) -> Picture:
    """Draw the Pareto sets of problems beside their fronts.

    Parameters
    ----------
    problems : sequence of Problem or str
        Problems with reference sets, or names of benchmarks. Each gets a pair of panels.
    title : str, optional
        A title above all panels.
    marked : ndarray of shape (n, 2), optional
        Solutions to letter A, B, ... in both spaces, for problems with two variables and two objectives.

    Returns
    -------
    Picture
        A matplotlib figure, with the global sets in blue and the local ones in vermilion.

    Raises
    ------
    ValueError
        If a problem has no reference sets.

    Examples
    --------
    >>> figure = true_sets(["MMF1"], marked=np.array([[1.5, 0.0], [2.5, 0.0]]))
    >>> [text.get_text() for text in figure.axes[1].texts]
    ['A, B']
    """
    chosen = [as_problem(problem) for problem in problems]
    figure, pairs = paired_panels(chosen, [problem.name for problem in chosen], title)
    for problem, (decisions, objectives) in zip(chosen, pairs):
        known = problem.reference()
        _draw_true_sets(decisions, problem)
        draw_reference(objectives, known.F, known.local_front, GLOBAL_COLOUR, LOCAL_COLOUR)
        if marked is not None:
            marked_values = problem.evaluate(marked)
            _mark_with_letters(decisions, marked)
            _mark_with_letters(objectives, marked_values)
    _add_true_sets_legend(figure, chosen)
    return figure


def gallery(problems: Sequence[Problem | str], title: str = "", columns: int = 4) -> Picture:
    """Draw the Pareto sets of many problems, in decision space alone.

    `columns` is rounded down to one of `COLUMN_COUNTS`. Problems with three variables are placed last.

    Examples
    --------
    >>> [axes.get_title() for axes in gallery(["MMF1", "MMF4"], columns=2).axes]
    ['MMF1', 'MMF4']
    """
    chosen = [as_problem(problem) for problem in problems]
    dimensions = [problem.n_var for problem in chosen]
    headings = [problem.name for problem in chosen]
    figure, all_axes = _single_panels(dimensions, headings, "x", title, columns)
    for axes, problem in zip(all_axes, chosen):
        _draw_true_sets(axes, problem)
    _add_true_sets_legend(figure, chosen)
    return figure


def points(X: Array, F: Array, kinds: Sequence[str], title: str = "") -> Picture:
    """Draw a handful of labelled points in both spaces, with a colour and a shape for each kind.

    `X` and `F` have two columns. The points are numbered from 1. One that only `F` lists is drawn only there.

    Examples
    --------
    >>> X = np.array([[0.0, 1.0], [1.0, 0.0]])
    >>> figure = points(X, X**2, ["kept", "dropped"])
    >>> [text.get_text() for text in figure.legends[0].texts]
    ['kept', 'dropped']
    """
    figure = titled(width=7.6, height=3.6, title=title)
    distinct_kinds = dict.fromkeys(str(kind) for kind in kinds)
    legend = {
        kind: (cycled(SERIES, number), cycled(KIND_MARKERS, number)) for number, kind in enumerate(distinct_kinds)
    }
    views = [("x", X, "decision space"), ("f", F, "objective space")]
    for column, (letter, rows, heading) in enumerate(views, start=1):
        axes = plane(figure, letter, heading, place=(1, 2, column))
        for kind, (colour, marker) in legend.items():
            of_this_kind = [row for row, own in enumerate(kinds[: len(rows)]) if own == kind]
            scatter(axes, rows[of_this_kind], colour, size=9, marker=marker)
        number_points(axes, rows)
        axes.margins(LABEL_MARGIN)
    add_legend(figure, legend)
    return figure


def _from_the_side(F: Array) -> Array:
    """Two objectives as they are. Three as angle and distance from the origin, so that a sphere becomes a line."""
    if F.shape[1] == 2:
        return F
    distance = np.linalg.norm(F, axis=1)
    return np.column_stack([np.degrees(np.arcsin(F[:, 2] / distance)), distance])


def fronts(answers: Mapping[str, tuple[Array, Problem]], title: str = "", columns: int = 4) -> Picture:
    """Draw final fronts, given by heading as (objectives, problem), in the colour of the nearest true front.

    Fronts in three objectives are seen from the side, since in a cube one hides the other.
    """
    figure, all_axes = _single_panels([2] * len(answers), list(answers), "f", title, columns)
    for axes, (F, problem) in zip(all_axes, answers.values()):
        known = problem.reference()
        solutions, truth = _from_the_side(F), _from_the_side(known.F)
        is_local = known.local_front[cdist(solutions, truth).argmin(axis=1)]
        scatter(axes, solutions[~is_local], SKY_BLUE, size=3.5)
        scatter(axes, solutions[is_local], ORANGE, size=3.5, marker="^")
        scatter(axes, truth[~known.local_front], INDIGO, size=1)
        scatter(axes, truth[known.local_front], WINE, size=1)
        if problem.n_obj == 3:
            axes.set(xlabel="degrees towards $f_3$", ylabel="distance from 0")
        if problem == next(iter(answers.values()))[1] and axes is not all_axes[0]:
            axes.sharey(all_axes[0])
    truths = {"true global front": (INDIGO, "_"), "true local front": (WINE, "_")}
    add_legend(figure, truths | {"solution nearest the global": (SKY_BLUE, "o"), "nearest a local": (ORANGE, "^")})
    return figure


def panels(results: Mapping[str, Result], title: str = "", letter: str = "x", columns: int = 4) -> Picture:
    """Draw results in one space only, over the true sets if they are known.

    Parameters
    ----------
    results : dict of str to Result
        Each result under its heading. Those whose space has three dimensions are placed last.
    title : str, optional
        A title above all panels.
    letter : {"x", "f"}, default "x"
        Decision space or objective space.
    columns : int, default 4
        The panels in a row, rounded down to 1, 2, 3, 4 or 6. A row holds at most three cubes.

    Returns
    -------
    Picture
        A matplotlib figure with a panel for each result.

    Examples
    --------
    >>> from mmo_core import minimize
    >>> runs = {f"seed {seed}": minimize("MMF1", "nsga2", pop_size=10, max_evals=50, seed=seed) for seed in (1, 2)}
    >>> [axes.get_title() for axes in panels(runs, columns=2).axes]
    ['seed 1', 'seed 2']
    """
    chosen = list(results.values())
    in_decision_space = letter == "x"
    references = [known_sets(result.problem) for result in chosen]
    dimensions = [result.X.shape[1] if in_decision_space else result.F.shape[1] for result in chosen]
    figure, all_axes = _single_panels(dimensions, list(results), letter, title, columns)
    truth = "true Pareto sets" if in_decision_space else "true front"
    legend = dict(solutions_legend(references, [result.algorithm for result in chosen], truth))
    for axes, result, known in zip(all_axes, chosen, references):
        colour = colour_of(result.algorithm)
        strays = far_from_sets(result.X, result.problem, known)
        if strays.any():
            legend.update(STRAYS)
        if in_decision_space:
            draw_decisions(axes, result.X, result.problem, known, colour)
        else:
            local = on_local_set(result.X, result.problem, known)
            draw_objectives(axes, result.F, local, known, colour, strays)

    if in_decision_space:
        legend.update(shading_legend(result.problem for result in chosen))
    add_legend(figure, legend)
    return figure
