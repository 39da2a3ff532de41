"""Decision space in the user's words: options under their labels, and a log variable on a log scale."""

import math
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from mmo_core.arrays import Array
from mmo_core.plots.axes import MAX_COORDINATE_NAMES
from mmo_core.plots.style import GLOBAL_GREY, SMALL_FONT, literal
from mmo_core.problems import Problem
from mmo_core.problems.variables import Variable, options_of

BOX_MARGIN = 0.04  # room around the box, as a share of its side, so that no marker on a bound is cut
MOST_LABELS = 12  # along one axis
MOST_DECADES = 5
BEHIND_A_LABEL = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.5}


def _has_own_scales(problem: Problem) -> bool:
    """Whether each of the parallel coordinates spans its own bounds. A benchmark's variables are alike."""
    return problem.n_var > 3 and problem.suite == "own"


def placed(X: Array, problem: Problem) -> Array:
    """Where these designs are drawn. A cube has no log scale, so it gets the logarithms."""
    if _has_own_scales(problem):
        return problem.to_unit(X)
    return problem._kinds.to_search(X) if problem.n_var == 3 and "log" in problem.kinds else X


def _ticks(variable: Variable) -> tuple[Array, list[str]]:
    """Some values of a variable, as an array holds them, and what each reads as."""
    if options := options_of(variable):
        places = np.arange(len(options))[:: math.ceil(len(options) / MOST_LABELS)]
        return places, [literal(options[place]) for place in places]
    if variable.kind == "log":
        decades = np.arange(math.ceil(math.log10(variable.lower)), math.floor(math.log10(variable.upper)) + 1)
        values = 10.0 ** decades[:: len(decades) // MOST_DECADES + 1]
    else:
        values = np.array(MaxNLocator(4, integer=variable.kind != "real").tick_values(variable.lower, variable.upper))
        values = values[(variable.lower <= values) & (values <= variable.upper)]
    if len(values) < 2:
        values = np.unique([variable.lower, variable.upper])
    return values, [f"{value:.8g}" for value in values]


def _placed_ticks(problem: Problem, column: int) -> tuple[Array, list[str]]:
    values, labels = _ticks(problem._variables[column])
    X = np.tile(problem.lower, (len(values), 1))
    X[:, column] = values
    return placed(X, problem)[:, column], labels


def _mark_parallel_coordinates(axes: Any, problem: Problem) -> None:
    axes.set(yticks=[], xlim=(-0.2, problem.n_var - 0.4), ylim=(-BOX_MARGIN, 1 + BOX_MARGIN))
    for column in range(0, problem.n_var, math.ceil(problem.n_var / MAX_COORDINATE_NAMES)):
        axes.axvline(column, color=GLOBAL_GREY, linewidth=0.6, zorder=0)
        for height, label in zip(*_placed_ticks(problem, column)):
            axes.text(column + 0.04, height, label, fontsize=SMALL_FONT, va="center", bbox=BEHIND_A_LABEL)


def limit_to_box(axes: Any, problem: Problem) -> None:
    """Make the axes span the problem's bounds, and mark each variable's values."""
    if _has_own_scales(problem):
        _mark_parallel_coordinates(axes, problem)
    if problem.n_var > 3:
        return
    corners = placed(np.array([problem.lower, problem.upper]), problem)
    for column, (axis, variable, (low, high)) in enumerate(zip("xyz", problem._variables, corners.T)):
        if variable.kind == "log" and problem.n_var < 3:
            margin = (high / low if high > low else 10) ** BOX_MARGIN
            axes.set(**{f"{axis}scale": "log", f"{axis}lim": (low / margin, high * margin)})
            continue
        if variable.kind != "real":
            getattr(axes, f"{axis}axis").set_ticks(*_placed_ticks(problem, column))
        margin = BOX_MARGIN * (high - low or 1)  # a variable may be fixed
        axes.set(**{f"{axis}lim": (low - margin, high + margin)})
