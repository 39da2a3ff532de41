"""Solutions in decision space and in objective space."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from mmo_core.algorithms import colour_of, label
from mmo_core.analysis.sets import split_sets
from mmo_core.arrays import Array
from mmo_core.indicators import nearest_set
from mmo_core.optimize import Result, as_problem
from mmo_core.problems import Problem, Reference
from mmo_core.report.plots.style import GLOBAL_GREY, INK, LOCAL_GREY, SERIES, Picture, literal, titled

HALO = [withStroke(linewidth=3, foreground="white")]
Legend = dict[str, tuple[str, str]]  # text -> colour, marker


def space(figure: Picture, place: tuple[int, int, int], letter: str, dimensions: int, title: str) -> Any:
    """Axes for a space: a strip, a plane, a cube, or parallel coordinates beyond three dimensions."""
    axes = figure.panel(*place, **({"projection": "3d", "computed_zorder": False} if dimensions == 3 else {}))
    axes.set_title(literal(title), fontsize=9)
    names = [f"${letter}_{{{k + 1}}}$" for k in range(dimensions)]
    if dimensions > 3:
        step = -(-dimensions // 10)
        axes.set_xticks(range(0, dimensions, step), names[::step])
        return axes
    pads = (-2, -2, -3 if letter == "x" else -1) if dimensions == 3 else (1, 1)
    for axis, name, pad in zip("xyz", names, pads):
        getattr(axes, f"set_{axis}label")(name, labelpad=pad)
    axes.locator_params(nbins=2 if dimensions == 3 else 4)
    if dimensions == 3:
        axes.view_init(18, -55 if letter == "x" else 20)
        axes.set_box_aspect(None, zoom=0.87)
        for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
            axis.set_pane_color("white")
    elif dimensions == 1:
        axes.set_yticks([])
    return axes


def scatter(axes: Any, rows: Array, colour: str, size: float = 3.4, marker: str = "o", edge: float = 0) -> None:
    if rows.shape[1] > 3:
        segments = np.stack(np.broadcast_arrays(np.arange(rows.shape[1]), rows), axis=2)
        axes.add_collection(LineCollection(list(segments), colors=colour, linewidths=0.6, alpha=0.5))
        axes.autoscale_view()
    else:
        columns = rows.T if rows.shape[1] > 1 else (rows[:, 0], np.zeros(len(rows)))
        axes.plot(*columns, linestyle="", marker=marker, ms=size, mew=edge, mec=INK, color=colour)


def _limit(axes: Any, low: Array, high: Array) -> None:
    margin = 0.04 * np.where(high > low, high - low, 1)
    for axis, a, b in zip("xyz" if len(low) <= 3 else "", low - margin, high + margin):
        getattr(axes, f"set_{axis}lim")(a, b)


def _backdrop(axes: Any, rows: Array, local: Array, colours: Sequence[str] = (GLOBAL_GREY, LOCAL_GREY)) -> None:
    step = 1 + len(rows) // 2500
    for flag in (True, False):
        scatter(axes, rows[local == flag][::step], colours[flag], 4 if rows.shape[1] <= 2 else 2.2)


def _known(problem: Problem, reference: str = "all") -> Reference | None:
    return problem.reference(reference) if problem.make_reference else None


def _on_local_set(X: Array, problem: Problem, known: Reference | None) -> Array:
    if known is None or not known.local.any():
        return np.zeros(len(X), dtype=bool)
    return np.isin(nearest_set(X, problem, known), known.sets[known.local])


def _solutions(axes: Any, rows: Array, local: Array, colour: str) -> None:
    size = 3.6 if rows.shape[1] <= 2 else 2.6
    scatter(axes, rows[~local], colour, size, "o", 0.2)
    scatter(axes, rows[local], colour, size + 1, "^", 0.2)


def draw_decisions(axes: Any, X: Array, problem: Problem, known: Reference | None, colour: str) -> None:
    if known is not None:
        _backdrop(axes, known.X, known.local)
    _solutions(axes, X, _on_local_set(X, problem, known), colour)
    _limit(axes, problem.lower, problem.upper)


def _draw_objectives(axes: Any, F: Array, local: Array, known: Reference | None, colour: str) -> None:
    if known is not None:
        _backdrop(axes, known.F, known.local_front)
        near = (known.F.max(axis=0) + 0.5 * np.ptp(known.F, axis=0) >= F).all(axis=1)
        if near.any() and not near.all():  # a few strays would squeeze the front into a corner
            place = axes.text2D if axes.name == "3d" else axes.text
            place(1, 1, f"{(~near).sum()} off the chart", transform=axes.transAxes, ha="right", va="top", fontsize=8)
            F, local = F[near], local[near]
    _solutions(axes, F, local, colour)


def add_legend(figure: Picture, entries: Legend) -> None:
    handles = [Line2D([], [], linestyle="", marker=m, color=c, label=text) for text, (c, m) in entries.items()]
    if handles:
        figure.legend(
            handles=handles, loc="outside lower center", ncols=min(len(handles), 5), frameon=False, fontsize=9
        )


def _key(references: Sequence[Reference | None]) -> Legend:
    known = [each for each in references if each is not None]
    if not any(each.local.any() for each in known):
        return {"true Pareto sets and front": (GLOBAL_GREY, "s"), "solutions": (INK, "o")} if known else {}
    return {
        "true global set": (GLOBAL_GREY, "s"),
        "true local set": (LOCAL_GREY, "s"),
        "solution nearest a global set": (INK, "o"),
        "nearest a local set": (INK, "^"),
    }


def _pairs(problems: Sequence[Problem], names: Sequence[str], title: str) -> tuple[Picture, list[tuple[Any, Any]]]:
    """A figure with a decision panel and an objective panel for each problem, two pairs to a row."""
    columns, rows = min(len(problems), 2), -(-len(problems) // 2)
    figure = titled(7.6, 3.7, title) if len(problems) == 1 else titled(11, 2.5 * rows + 0.4, title)
    return figure, [
        (
            space(figure, (rows, 2 * columns, 2 * k + 1), "x", problem.n_var, f"{name}\ndecision space".strip()),
            space(figure, (rows, 2 * columns, 2 * k + 2), "f", problem.n_obj, "objective space"),
        )
        for k, (problem, name) in enumerate(zip(problems, names))
    ]


def plot(
    results: Result | Sequence[Result] | Mapping[str, Result], title: str = "", *, reference: str = "all",
    by_set: bool = False,
) -> Picture:  # fmt: skip
    """Draw results in both spaces, over the true sets if they are known. Returns a matplotlib figure.

    A dict gives each result its own heading. With `by_set`, each set that `split_sets` finds gets a colour.
    """
    if not isinstance(results, Mapping):
        chosen = [results] if isinstance(results, Result) else list(results)
        several = len({result.problem.name for result in chosen}) > 1
        names = [label(each.algorithm) + f" on {each.problem.name}" * (several or len(chosen) == 1) for each in chosen]
    else:
        chosen, names = list(results.values()), list(results)
    if not chosen:
        raise ValueError("there is no result to plot")
    references = [_known(result.problem, reference) for result in chosen]
    figure, pairs = _pairs([result.problem for result in chosen], names, title)
    for result, known, (left, right) in zip(chosen, references, pairs):
        colour = GLOBAL_GREY if by_set else colour_of(result.algorithm)  # by set, strays stay grey
        draw_decisions(left, result.X, result.problem, None if by_set else known, colour)
        local = _on_local_set(result.X, result.problem, None if by_set else known)
        _draw_objectives(right, result.F, local, None if by_set else known, colour)
        for number, piece in enumerate(split_sets(result) if by_set else []):
            for axes, rows in [(left, piece.X), (right, piece.F)]:
                _solutions(axes, rows, np.full(len(rows), piece.local), SERIES[number % len(SERIES)])
    found: Legend = {"a global set found (one colour each)": (INK, "o"), "a local set found": (INK, "^")}
    found["stray"] = GLOBAL_GREY, "o"
    add_legend(figure, found if by_set else _key(references))
    return figure


def true_sets(problems: Sequence[Problem | str], title: str = "", marked: Array | None = None) -> Picture:
    """The Pareto sets and fronts of problems. The solutions `marked` are lettered A, B, ... in both spaces."""
    chosen = [as_problem(problem) for problem in problems]
    figure, pairs = _pairs(chosen, [problem.name for problem in chosen], title)
    for problem, (left, right) in zip(chosen, pairs):
        known = problem.reference()
        _backdrop(left, known.X, known.local, SERIES[:2])
        _backdrop(right, known.F, known.local_front, SERIES[:2])
        _limit(left, problem.lower, problem.upper)
        if marked is not None:
            for axes, rows in [(left, marked), (right, problem.evaluate(marked))]:
                scatter(axes, rows, INK, 8)
                annotate(axes, rows, [chr(ord("A") + k) for k in range(len(rows))])
    _add_set_legend(figure, chosen)
    return figure


def _add_set_legend(figure: Picture, problems: Sequence[Problem]) -> None:
    local = any(problem.reference().local.any() for problem in problems)
    add_legend(figure, {"global": (SERIES[0], "s"), **({"local": (SERIES[1], "s")} if local else {})})


def annotate(axes: Any, rows: Array, names: Sequence[str]) -> None:
    """Write a name beside each point; points that coincide share one label."""
    spots: dict[tuple[float, ...], list[str]] = {}
    for row, name in zip(rows.round(6).tolist(), names):
        spots.setdefault(tuple(row), []).append(name)
    for spot, together in spots.items():
        axes.annotate(", ".join(together), spot, xytext=(6, -2), textcoords="offset points", path_effects=HALO)


def points(X: Array, F: Array, kinds: Sequence[str], title: str = "", names: Sequence[str] | None = None) -> Picture:
    """A handful of numbered points in both spaces, with a colour and a shape for each kind."""
    figure = titled(7.6, 3.6, title)
    key: Legend = {kind: (SERIES[k], "os^Dv"[k % 5]) for k, kind in enumerate(dict.fromkeys(map(str, kinds)))}
    for place, (letter, rows, name) in enumerate([("x", X, "decision space"), ("f", F, "objective space")], start=1):
        axes = space(figure, (1, 2, place), letter, 2, name)
        for kind, (colour, marker) in key.items():
            scatter(axes, rows[np.array(kinds) == kind], colour, 9, marker)
        annotate(axes, rows, names or [str(k + 1) for k in range(len(rows))])
        axes.margins(0.12)
    add_legend(figure, key)
    return figure


def gallery(problems: Sequence[Problem | str], title: str = "", columns: int = 4) -> Picture:
    """The Pareto sets of many problems, in decision space alone."""
    chosen, rows = [as_problem(problem) for problem in problems], -(-len(problems) // columns)
    figure = titled(11, 2.4 * rows + 0.3, title)
    for k, problem in enumerate(chosen):
        axes, known = space(figure, (rows, columns, k + 1), "x", problem.n_var, problem.name), problem.reference()
        _backdrop(axes, known.X, known.local, SERIES[:2])
        _limit(axes, problem.lower, problem.upper)
    _add_set_legend(figure, chosen)
    return figure


def fronts(rows: pd.DataFrame, problems: Sequence[Problem], title: str = "", columns: int = 5) -> Picture:
    """Stored final fronts (columns f1, f2, f3), one panel per problem."""
    height = -(-len(problems) // columns)
    figure = titled(11, 2.1 * height + 0.3, title)
    for k, problem in enumerate(problems):
        own = rows[rows.problem == problem.name]
        F = own[[f"f{m + 1}" for m in range(problem.n_obj)]].to_numpy()
        axes = space(figure, (height, columns, k + 1), "f", problem.n_obj, problem.name)
        _draw_objectives(axes, F, np.zeros(len(F), bool), problem.reference(), colour_of(own.algorithm.iloc[0]))
    add_legend(figure, {"true global front": (GLOBAL_GREY, "s"), "true local front": (LOCAL_GREY, "s")})
    return figure


def panels(results: Mapping[str, Result], title: str = "", letter: str = "x", columns: int = 4) -> Picture:
    """Results in one space only: "x" for decisions, "f" for objectives."""
    rows, references = -(-len(results) // columns), [_known(result.problem) for result in results.values()]
    figure = titled(2.75 * columns, 2.6 * rows + 0.4, title)
    for k, ((name, result), known) in enumerate(zip(results.items(), references)):
        shown, colour = result.X if letter == "x" else result.F, colour_of(result.algorithm)
        axes = space(figure, (rows, columns, k + 1), letter, shown.shape[1], name)
        if letter == "x":
            draw_decisions(axes, shown, result.problem, known, colour)
        else:
            _draw_objectives(axes, shown, _on_local_set(result.X, result.problem, known), known, colour)
    add_legend(figure, _key(references))
    return figure
