"""What one panel shows, from back to front: the infeasible region, the true sets, and the solutions."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb

from mmo_core.algorithms import colour_of
from mmo_core.arrays import Array
from mmo_core.indicators import nearest, nearest_set
from mmo_core.plots.axes import Legend, scatter
from mmo_core.plots.style import GLOBAL_GREY, LOCAL_GREY, SMALL_FONT
from mmo_core.plots.variables import limit_to_box, placed
from mmo_core.problems import Problem, Reference

INFEASIBLE = "#dbe4ee"  # the colour of the infeasible region
SHADING_RESOLUTION = 250  # the constraints are evaluated at this many points along each side of the box
MAX_REFERENCE_POINTS = 2500  # a larger reference set is thinned to about this many
CHART_REACH = 0.5  # how far beyond the true front a solution is still drawn, as a share of the front's extent
GLOBAL_MARKER = "o"
LOCAL_MARKER = "^"
STRAY_COLOUR = "#666666"
STRAY_MARKER = "X"
STRAY_SIZE = 5
STRAYS: Legend = {"strays": (STRAY_COLOUR, STRAY_MARKER)}


def known_sets(problem: Problem, reference: str = "all") -> Reference | None:
    """The problem's reference sets, or None if it has none."""
    return problem.reference(reference) if problem.make_reference else None


def on_local_set(X: Array, problem: Problem, known: Reference | None) -> Array:
    """For each row of `X`, whether the nearest of the `known` sets is a local one."""
    if known is None or not known.local.any() or not len(X):
        return np.zeros(len(X), dtype=bool)
    local_sets = known.sets[known.local]
    return np.isin(nearest_set(X, problem, known), local_sets)


def far_from_sets(X: Array, problem: Problem, known: Reference | None) -> Array:
    """For each row of `X`, whether it is a stray: beyond the problem's `reach` from all the `known` sets.

    None is where we cannot tell: in more than three variables the sets are sampled too thinly, and on some problems
    distance does not show a solution's set.
    """
    if known is None or not len(X) or problem.n_var > 3 or problem.set_of is not None:
        return np.zeros(len(X), dtype=bool)
    distance, _ = nearest(problem.to_unit(X), problem.to_unit(known.X))
    return distance > problem.reach


def _is_shaded(problem: Problem) -> bool:
    """Whether the problem has two variables, and constraints that are safe to call at many points.

    They are not if they come from the objective function, which may be costly, if the problem may fail, or if
    its variables are not plain real ones. An equality would shade everything.
    """
    is_plain = problem.on_failure == "raise" and not problem.kinds and problem.h is None
    return problem.n_var == 2 and callable(problem.g) and is_plain


def shade_infeasible(axes: Any, problem: Problem) -> None:
    """Shade the part of the box that breaks a constraint, if the problem allows that."""
    if not _is_shaded(problem):
        return
    x1, x2 = np.linspace(problem.lower, problem.upper, SHADING_RESOLUTION).T
    grid = np.stack(np.meshgrid(x1, x2), axis=2).reshape(-1, 2)
    infeasible = (problem.constraints(grid) > 0).any(axis=1)
    pixels = np.where(infeasible.reshape(len(x2), len(x1), 1), to_rgb(INFEASIBLE), to_rgb("white"))
    axes.imshow(pixels, origin="lower", extent=(x1[0], x1[-1], x2[0], x2[-1]), aspect="auto", zorder=0)


def draw_reference(
    axes: Any, rows: Array, local: Array, global_colour: str = GLOBAL_GREY, local_colour: str = LOCAL_GREY
) -> None:
    """Draw a sample of the true sets or fronts. The rows that `local` flags lie underneath the others."""
    step = 1 + len(rows) // MAX_REFERENCE_POINTS
    size = 4 if rows.shape[1] <= 2 else 2.2
    scatter(axes, rows[local][::step], local_colour, size)
    scatter(axes, rows[~local][::step], global_colour, size)


def draw_solutions(axes: Any, rows: Array, local: Array, colour: str, strays: Array | None = None) -> None:
    """Draw solutions as dots, those that `local` flags as triangles, and `strays` as grey crosses."""
    size = 3.6 if rows.shape[1] <= 2 else 2.6
    if strays is not None and strays.any():
        scatter(axes, rows[strays], STRAY_COLOUR, size + 1, STRAY_MARKER)
        rows = rows[~strays]
        local = local[~strays]
    scatter(axes, rows[~local], colour, size, GLOBAL_MARKER, edge=0.2)
    scatter(axes, rows[local], colour, size + 1, LOCAL_MARKER, edge=0.2)


def draw_decisions(axes: Any, X: Array, problem: Problem, known: Reference | None, colour: str) -> None:
    """Draw the (n, D) solutions `X` in the problem's box, over the `known` sets if there are any."""
    shade_infeasible(axes, problem)
    if known is not None:
        draw_reference(axes, placed(known.X, problem), known.local)
    draw_solutions(axes, placed(X, problem), on_local_set(X, problem, known), colour, far_from_sets(X, problem, known))
    limit_to_box(axes, problem)


def draw_objectives(
    axes: Any, F: Array, local: Array, known: Reference | None, colour: str, strays: Array | None = None
) -> None:
    """Draw the (n, M) objective values `F` over the `known` fronts. `local` and `strays` are masks of its rows.

    Rows far beyond the fronts would squeeze them into a corner, so they are only counted, unless all are that far.
    """
    if strays is None:
        strays = np.zeros(len(F), dtype=bool)
    if known is not None:
        draw_reference(axes, known.F, known.local_front)
        beyond = np.abs(F - F.clip(known.F.min(axis=0), known.F.max(axis=0)))  # either side may be the worse one
        near = (beyond <= CHART_REACH * np.ptp(known.F, axis=0)).all(axis=1)
        if near.any() and not near.all():
            _write_in_corner(axes, f"{(~near).sum()} off the chart")
            F = F[near]
            local = local[near]
            strays = strays[near]
    draw_solutions(axes, F, local, colour, strays)


def _write_in_corner(axes: Any, text: str) -> None:
    write = axes.text2D if axes.name == "3d" else axes.text
    write(1, 1, text, transform=axes.transAxes, ha="right", va="top", fontsize=SMALL_FONT)


def shading_legend(problems: Iterable[Problem]) -> Legend:
    """The legend's entry for the infeasible region, if any of the problems is shaded."""
    if any(_is_shaded(problem) for problem in problems):
        return {"infeasible": (INFEASIBLE, "s")}
    return {}


def solutions_legend(
    references: Sequence[Reference | None], algorithms: Sequence[str], truth: str = "true Pareto sets and front"
) -> Legend:
    """The legend's entries for these algorithms' solutions over the true sets; none if no set is known.

    `truth` names what is drawn in grey, where there are no local sets.
    """
    known = [reference for reference in references if reference is not None]
    if not known:
        return {}
    colours = list(dict.fromkeys(colour_of(algorithm) for algorithm in algorithms))
    if not any(reference.local.any() for reference in known):
        return {
            truth: (GLOBAL_GREY, "o"),
            "solutions": (colours, GLOBAL_MARKER),
        }
    return {
        "true global set": (GLOBAL_GREY, "o"),
        "true local set": (LOCAL_GREY, "o"),
        "solution nearest a global set": (colours, GLOBAL_MARKER),
        "nearest a local set": (colours, LOCAL_MARKER),
    }
