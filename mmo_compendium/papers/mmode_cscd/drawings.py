"""The pictures of the lesson on MMODE_CSCD: clusters, a step to an exemplar, crossover, and the two swarms."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mmo_compendium.report.plots.sketches import ARROW
from mmo_core.algorithms.map_swarms import pigeon_pulls
from mmo_core.algorithms.map_swarms.som import local_leaders, map_of, train
from mmo_core.arrays import Array
from mmo_core.optimize import Result
from mmo_core.parts.differential import crossover_mask
from mmo_core.parts.sorting import groups
from mmo_core.plots.axes import HALO, add_legend, annotate, scatter, space
from mmo_core.plots.spaces import draw_decisions
from mmo_core.plots.style import GLOBAL_GREY, INK, SERIES, Picture, titled


def _arrows(axes: Any, starts: Array, ends: Array, colour: str = INK) -> None:
    for start, end in zip(starts, ends):
        axes.annotate("", tuple(end), tuple(start), arrowprops=ARROW | {"color": colour})


def clusters(X: Array, labellings: Mapping[str, Array], title: str) -> Picture:
    """The same points under each labelling, each joined to its cluster's mean."""
    figure = titled(4.4 * len(labellings), 3.8, title)
    for place, (name, labels) in enumerate(labellings.items(), start=1):
        axes = space(figure, (1, len(labellings), place), "x", 2, name)
        for k, members in enumerate(groups(labels)):
            colour, spokes = SERIES[k % len(SERIES)], np.repeat(X[members], 2, axis=0)
            spokes[1::2] = X[members].mean(axis=0)
            axes.plot(*spokes.T, color=colour, linewidth=0.6)
            scatter(axes, X[members], colour, 4, "os^D"[k % 4])
    return figure


def step_to_exemplar(x: Array, candidates: Array, odds: Array, y: Array, z: Array, scale: float, title: str) -> Picture:
    """The candidates' chances, and the mutant that comes of following the likeliest."""
    figure, e = titled(8.8, 3.6, title), candidates[odds.argmax()]
    left = space(figure, (1, 2, 1), "x", 2, "The chance of each candidate")
    right = space(figure, (1, 2, 2), "x", 2, "The mutant, if the nearest is drawn")
    for candidate, chance in zip(candidates, odds):
        left.plot(*np.c_[x, candidate], color=GLOBAL_GREY, linewidth=1 + 6 * chance, linestyle="-" if chance else ":")
    annotate(left, candidates, [f" {chance:.0%}" for chance in odds])
    halfway = x + scale * (e - x)
    v = halfway + scale * (y - z)
    _arrows(right, np.array([x, halfway]), np.array([halfway, v]))
    _arrows(right, z[None], y[None], GLOBAL_GREY)
    right.annotate(f"{scale} (e - x)", (x + halfway) / 2, xytext=(-20, -16), textcoords="offset points", fontsize=9)
    right.annotate(f"{scale} (y - z)", (halfway + v) / 2, xytext=(8, -4), textcoords="offset points", fontsize=9)
    scatter(right, np.array([y, z]), SERIES[3], 8, "^")
    scatter(right, v[None], SERIES[2], 8, "D")
    annotate(right, np.array([e, y, z, v]), list("eyzv"))
    for axes in (left, right):
        scatter(axes, x[None], SERIES[0], 8)
        scatter(axes, candidates, SERIES[1], 8, "s")
        axes.annotate("x", tuple(x), xytext=(-14, -2), textcoords="offset points", path_effects=HALO)
        axes.margins(0.15)
        axes.set_aspect("equal", adjustable="datalim")
    names = "parent", "candidate exemplar", "mutant"
    add_legend(figure, {name: (SERIES[k], "osD"[k]) for k, name in enumerate(names)})
    return figure


def children_of_a_line(title: str) -> Picture:
    """Parents and mutants on a straight set, flat and then turned, and their children at both extreme rates."""
    figure, rng = titled(8.8, 3.6, title), np.random.default_rng(0)
    for place, (name, angle) in enumerate({"A set along an axis": 0, "The same set, turned": np.pi / 4}.items(), 1):
        axes, along = space(figure, (1, 2, place), "x", 2, name), np.array([np.cos(angle), np.sin(angle)])
        parents, mutants = rng.uniform(-1, 1, (2, 25, 1)) * along
        axes.plot(*np.c_[-along, along], color=GLOBAL_GREY, linewidth=12, alpha=0.5, solid_capstyle="round")
        for rate, marker, size in [(1, "o", 8), (0, "X", 6)]:
            children = np.where(crossover_mask(parents.shape, rate, rng), mutants, parents)
            scatter(axes, children, SERIES[1 - rate], size, marker)
        axes.set(xlim=(-1.2, 1.2), ylim=(-0.9, 0.9), aspect="equal")
    key = {"Pareto set": (GLOBAL_GREY, "s"), "child, Cr = 1": (SERIES[0], "o"), "child, Cr = 0": (SERIES[1], "X")}
    add_legend(figure, key)
    return figure


def _swarm_at(run: Result, generation: int) -> tuple[Array, Array, Array, Array]:
    """The map's cells, the particles, their leaders and their flocks' centres, replayed from a run's history."""
    swarms = [state.population[0] if state.population else state.X for state in run.history[: generation + 1]]
    som, archive = map_of(swarms[0], run.problem.n_obj), run.history[generation]
    for t, X in enumerate(swarms, start=1):
        train(som, X, t, run.n_evals // len(X) - 1)
    return som.weights.T, swarms[-1], *local_leaders(som, swarms[-1], archive.X, archive.F)


def _over_the_sets(figure: Picture, place: int, run: Result, heading: str) -> Any:
    axes = space(figure, (1, 2, place), "x", 2, heading)
    draw_decisions(axes, np.empty((0, 2)), run.problem, run.problem.reference(), INK)
    return axes


def map_and_leaders(run: Result, generation: int, title: str) -> Picture:
    """MO_PSO_MM's map in one generation, and whom each particle follows."""
    figure, (cells, X, leaders, _) = titled(8.8, 4, title), _swarm_at(run, generation)
    left = _over_the_sets(figure, 1, run, "The map: a chain of cells")
    left.plot(*cells.T, "D-", color=SERIES[2], markersize=4, linewidth=1)
    right = _over_the_sets(figure, 2, run, "Each particle and its leader")
    _arrows(right, X, leaders, "#777777")
    scatter(right, X, SERIES[0], 4)
    scatter(right, leaders, SERIES[1], 7, "s")
    add_legend(figure, {"cell": (SERIES[2], "D"), "particle": (SERIES[0], "o"), "leader": (SERIES[1], "s")})
    return figure


def two_goals(run: Result, generation: int, title: str) -> Picture:
    """The two goals of our MMOPIO's pigeons in one generation, and how the pull passes from one to the other."""
    figure, (_, X, leaders, centres) = titled(8.8, 4, title), _swarm_at(run, generation)
    left, some = _over_the_sets(figure, 1, run, f"Eight pigeons, generation {generation}"), slice(8)
    last = run.n_evals // len(X) - 1
    times = np.arange(1, last + 1)
    shares = np.array([pigeon_pulls(np.zeros(1), np.ones(1), np.ones(1), int(t), last, 1) for t in times])[..., 0]
    right = figure.panel(1, 2, 2, xlabel="generation", ylabel="share of the pull")
    key = {"its flock's centre": (SERIES[2], "D"), "its leader": (SERIES[1], "s")}
    for goals, share, (colour, marker) in zip((centres, leaders), shares.T, key.values()):
        _arrows(left, X[some], goals[some], colour)
        scatter(left, goals[some], colour, 6, marker)
        right.plot(times, share, color=colour, marker=marker, markevery=10)
    scatter(left, X[some], SERIES[0], 6)
    add_legend(figure, {"pigeon": (SERIES[0], "o"), **key})
    return figure
