"""Solutions in decision space and in objective space."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgb

from mmo_core.algorithms import colour_of, label
from mmo_core.arrays import Array
from mmo_core.indicators import nearest_set
from mmo_core.optimize import Result, as_problem
from mmo_core.optimize.sets import split_sets
from mmo_core.plots.axes import Legend, add_legend, annotate, laid_out, scatter, space
from mmo_core.plots.style import GLOBAL_GREY, INK, LOCAL_GREY, SERIES, Picture, titled
from mmo_core.problems import Problem, Reference

INFEASIBLE, SHADING = "#dbe4ee", 250  # its colour, and the points along each side of the box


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
    if known is None or not known.local.any() or not len(X):
        return np.zeros(len(X), dtype=bool)
    return np.isin(nearest_set(X, problem, known), known.sets[known.local])


def _solutions(axes: Any, rows: Array, local: Array, colour: str) -> None:
    size = 3.6 if rows.shape[1] <= 2 else 2.6
    scatter(axes, rows[~local], colour, size, "o", 0.2)
    scatter(axes, rows[local], colour, size + 1, "^", 0.2)


def _is_shaded(problem: Problem) -> bool:
    """Shading calls the constraints at many points, so not if they come from f, which may be costly, or may fail."""
    return problem.n_var == 2 and callable(problem.g) and problem.on_failure == "raise"


def _shade_infeasible(axes: Any, problem: Problem) -> None:
    x1, x2 = np.linspace(problem.lower, problem.upper, SHADING).T
    broken = (problem.constraints(np.stack(np.meshgrid(x1, x2), axis=2).reshape(-1, 2)) > 0).any(axis=1)
    pixels = np.where(broken.reshape(SHADING, SHADING, 1), to_rgb(INFEASIBLE), 1.0)
    axes.imshow(pixels, origin="lower", extent=(x1[0], x1[-1], x2[0], x2[-1]), aspect="auto", zorder=0)


def _shading_key(problems: Iterable[Problem]) -> Legend:
    return {"infeasible": (INFEASIBLE, "s")} if any(map(_is_shaded, problems)) else {}


def draw_decisions(axes: Any, X: Array, problem: Problem, known: Reference | None, colour: str) -> None:
    if _is_shaded(problem):
        _shade_infeasible(axes, problem)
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


def _key(references: Sequence[Reference | None], algorithms: Sequence[str]) -> Legend:
    known, colours = [each for each in references if each is not None], list(dict.fromkeys(map(colour_of, algorithms)))
    if not any(each.local.any() for each in known):
        return {"true Pareto sets and front": (GLOBAL_GREY, "o"), "solutions": (colours, "o")} if known else {}
    return {
        "true global set": (GLOBAL_GREY, "o"),
        "true local set": (LOCAL_GREY, "o"),
        "solution nearest a global set": (colours, "o"),
        "nearest a local set": (colours, "^"),
    }


def _pairs(problems: Sequence[Problem], names: Sequence[str], title: str) -> tuple[Picture, list[tuple[Any, Any]]]:
    """A decision panel and an objective panel for each problem. Two pairs share a row, unless one has a cube."""
    cubes = np.repeat([3 in (problem.n_var, problem.n_obj) for problem in problems], 2)
    alone = len(problems) == 1
    heights = np.where(cubes, 4.0, 3.3 if alone else 2.6).tolist()
    figure, places = laid_out(
        np.where(cubes | alone, 6, 3).tolist(), heights, title, 8.4 if alone or cubes.all() else 11
    )
    return figure, [
        (
            space(figure, (places[2 * k],), "x", problem.n_var, f"{name}\ndecision space".strip()),
            space(figure, (places[2 * k + 1],), "f", problem.n_obj, "objective space"),
        )
        for k, (problem, name) in enumerate(zip(problems, names))
    ]


def _singles(
    dimensions: Sequence[int], names: Sequence[str], letter: str, title: str, columns: int
) -> tuple[Picture, list[Any]]:
    """A panel each. Cubes come after the others, three to a row, since they need more room."""
    columns = max(k for k in (1, 2, 3, 4, 6) if k <= columns)
    order = np.argsort(np.equal(dimensions, 3), kind="stable")
    spans = [max(4 * (dimensions[k] == 3), 12 // columns) for k in order]
    width = min(11, (3.7 if 3 in dimensions else 3.2) * columns)
    figure, places = laid_out(
        spans, [3.7 if dimensions[k] == 3 else 0.95 * width / columns for k in order], title, width
    )
    return figure, [
        space(figure, (places[at],), letter, d, name) for at, d, name in zip(np.argsort(order), dimensions, names)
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
    found: dict[str, dict[str, None]] = {}  # the colours of each kind of set
    for result, known, (left, right) in zip(chosen, references, pairs):
        colour = GLOBAL_GREY if by_set else colour_of(result.algorithm)  # by set, strays stay grey
        draw_decisions(left, result.X, result.problem, None if by_set else known, colour)
        local = _on_local_set(result.X, result.problem, None if by_set else known)
        _draw_objectives(right, result.F, local, None if by_set else known, colour)
        for number, piece in enumerate(split_sets(result) if by_set else []):
            kind, colour = "local" if piece.local else "global", SERIES[number % len(SERIES)]
            found.setdefault(kind, {})[colour] = None
            for axes, rows in [(left, piece.X), (right, piece.F)]:
                _solutions(axes, rows, np.full(len(rows), piece.local), colour)
    sets = {f"{kind} sets found": (list(own), "^" if kind == "local" else "o") for kind, own in found.items()}
    key: Legend = (
        {**sets, "strays": (GLOBAL_GREY, "o")} if by_set else _key(references, [each.algorithm for each in chosen])
    )
    add_legend(figure, {**key, **_shading_key(each.problem for each in chosen)})
    return figure


def true_sets(problems: Sequence[Problem | str], title: str = "", marked: Array | None = None) -> Picture:
    """The Pareto sets and fronts of problems. The solutions `marked` are lettered A, B, ... in both spaces."""
    chosen = [as_problem(problem) for problem in problems]
    figure, pairs = _pairs(chosen, [problem.name for problem in chosen], title)
    for problem, (left, right) in zip(chosen, pairs):
        known = problem.reference()
        if _is_shaded(problem):
            _shade_infeasible(left, problem)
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
    add_legend(
        figure, {"global": (SERIES[0], "o"), **({"local": (SERIES[1], "o")} if local else {}), **_shading_key(problems)}
    )


def points(X: Array, F: Array, kinds: Sequence[str], title: str = "", names: Sequence[str] | None = None) -> Picture:
    """A handful of numbered points in both spaces, with a colour and a shape for each kind."""
    figure = titled(7.6, 3.6, title)
    key = {kind: (SERIES[k], "os^Dv"[k % 5]) for k, kind in enumerate(dict.fromkeys(map(str, kinds)))}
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
    chosen = [as_problem(problem) for problem in problems]
    figure, places = _singles([each.n_var for each in chosen], [each.name for each in chosen], "x", title, columns)
    for axes, problem in zip(places, chosen):
        if _is_shaded(problem):
            _shade_infeasible(axes, problem)
        _backdrop(axes, problem.reference().X, problem.reference().local, SERIES[:2])
        _limit(axes, problem.lower, problem.upper)
    _add_set_legend(figure, chosen)
    return figure


def fronts(rows: pd.DataFrame, problems: Sequence[Problem], title: str = "", columns: int = 5) -> Picture:
    """Stored final fronts (columns f1, f2, f3), one panel per problem."""
    figure, places = _singles([each.n_obj for each in problems], [each.name for each in problems], "f", title, columns)
    colour = colour_of(rows.algorithm.iloc[0])
    for axes, problem in zip(places, problems):
        F = rows[rows.problem == problem.name][[f"f{m + 1}" for m in range(problem.n_obj)]].to_numpy()
        _draw_objectives(axes, F, np.zeros(len(F), bool), problem.reference(), colour)
    key = {"true global front": (GLOBAL_GREY, "o"), "true local front": (LOCAL_GREY, "o")}
    add_legend(figure, key | {"solutions": (colour, "o")})
    return figure


def panels(results: Mapping[str, Result], title: str = "", letter: str = "x", columns: int = 4) -> Picture:
    """Results in one space only: "x" for decisions, "f" for objectives."""
    references = [_known(result.problem) for result in results.values()]
    dimensions = [(result.X if letter == "x" else result.F).shape[1] for result in results.values()]
    figure, places = _singles(dimensions, list(results), letter, title, columns)
    for axes, result, known in zip(places, results.values(), references):
        colour = colour_of(result.algorithm)
        if letter == "x":
            draw_decisions(axes, result.X, result.problem, known, colour)
        else:
            _draw_objectives(axes, result.F, _on_local_set(result.X, result.problem, known), known, colour)
    key = _key(references, [result.algorithm for result in results.values()])
    add_legend(figure, {**key, **_shading_key(each.problem for each in results.values() if letter == "x")})
    return figure
