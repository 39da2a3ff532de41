"""The pictures of the lesson on MMODE_CSCD: clusters, a step to an exemplar, crossover, and the two swarms.

All of them have two variables.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from mmo_compendium.report.plots.elements import (
    CLUSTER_MARKERS,
    DARK_GREY,
    HALO,
    annotate,
    arrow,
    draw_problem,
    plane,
    write_near,
)
from mmo_core.algorithms.map_swarms import pigeon_pulls
from mmo_core.algorithms.map_swarms.som import local_leaders, map_of, train
from mmo_core.arrays import Array
from mmo_core.parts.differential import crossover_mask
from mmo_core.parts.ordering import groups
from mmo_core.plots.axes import add_legend, scatter
from mmo_core.plots.style import (
    BLUE,
    GLOBAL_GREY,
    GREEN,
    LABEL_FONT,
    PINK,
    SERIES,
    VERMILION,
    Picture,
    cycled,
    titled,
)
from mmo_core.results import Result

TWO_PANEL_WIDTH = 8.8  # inches
PARENTS_ON_LINE = 25
PIGEONS_SHOWN = 8  # the arrows of more would hide each other


def _arrows(axes: Any, starts: Array, ends: Array, colour: str) -> None:
    for start, end in zip(starts, ends):
        arrow(axes, start, end, color=colour)


def clusters(X: Array, labellings: Mapping[str, Array], title: str) -> Picture:
    """A panel for each labelling of the rows of `X`, with every point joined to the mean of its cluster."""
    figure = titled(width=4.4 * len(labellings), height=3.8, title=title)
    for column, (heading, labels) in enumerate(labellings.items(), start=1):
        axes = plane(figure, "x", heading, place=(1, len(labellings), column))
        for number, members in enumerate(groups(labels)):
            colour = cycled(SERIES, number)
            # One line draws all spokes, by returning to the mean after each member.
            spokes = np.repeat(X[members], 2, axis=0)
            spokes[1::2] = X[members].mean(axis=0)
            axes.plot(*spokes.T, color=colour, linewidth=0.6)
            scatter(axes, X[members], colour, size=4, marker=cycled(CLUSTER_MARKERS, number))
    return figure


def _draw_chances(axes: Any, x: Array, candidates: Array, odds: Array) -> None:
    """Join the parent to each candidate, by a line that is the thicker the likelier the candidate is."""
    for candidate, chance in zip(candidates, odds):
        ends = np.array([x, candidate])
        axes.plot(*ends.T, color=GLOBAL_GREY, linewidth=1 + 6 * chance, linestyle="-" if chance else ":")
    annotate(axes, candidates, [f" {chance:.0%}" for chance in odds])


def _draw_mutation(axes: Any, x: Array, exemplar: Array, y: Array, z: Array, scale: float) -> None:
    """The two steps from the parent to the mutant: towards the exemplar, and then along y - z."""
    after_first_step = x + scale * (exemplar - x)
    mutant = after_first_step + scale * (y - z)
    arrow(axes, x, after_first_step)
    arrow(axes, after_first_step, mutant)
    arrow(axes, z, y, color=GLOBAL_GREY)
    write_near(axes, (x + after_first_step) / 2, f"{scale} (e - x)", offset=(-20, -16), fontsize=LABEL_FONT)
    write_near(axes, (after_first_step + mutant) / 2, f"{scale} (y - z)", offset=(8, -4), fontsize=LABEL_FONT)
    scatter(axes, np.array([y, z]), PINK, size=8, marker="^")
    scatter(axes, np.array([mutant]), GREEN, size=8, marker="D")
    annotate(axes, np.array([exemplar, y, z, mutant]), ["e", "y", "z", "v"])


def step_to_exemplar(x: Array, candidates: Array, odds: Array, y: Array, z: Array, scale: float, title: str) -> Picture:
    """The chances of a parent's candidate exemplars, and the mutant v = x + scale (e - x) + scale (y - z).

    `x`, `y` and `z` are single points. `odds` holds a chance for each row of `candidates`, and e is the likeliest.
    """
    figure = titled(width=TWO_PANEL_WIDTH, height=3.6, title=title)
    left = plane(figure, "x", "The chance of each candidate", place=(1, 2, 1))
    right = plane(figure, "x", "The mutant, if the nearest is drawn", place=(1, 2, 2))
    _draw_chances(left, x, candidates, odds)
    _draw_mutation(right, x, candidates[odds.argmax()], y, z, scale)
    for axes in (left, right):
        scatter(axes, np.array([x]), BLUE, size=8)
        scatter(axes, candidates, VERMILION, size=8, marker="s")
        write_near(axes, x, "x", offset=(-14, -2), path_effects=HALO)
        axes.margins(0.15)
        axes.set_aspect("equal", adjustable="datalim")
    add_legend(figure, {"parent": (BLUE, "o"), "candidate exemplar": (VERMILION, "s"), "mutant": (GREEN, "D")})
    return figure


def _crossed(parents: Array, mutants: Array, rate: float, rng: np.random.Generator) -> Array:
    from_mutant = crossover_mask(parents.shape, rate, rng)
    return np.where(from_mutant, mutants, parents)


def children_of_a_line(title: str) -> Picture:
    """The children of parents and mutants on a straight set, at crossover rates 1 and 0, before and after a turn."""
    figure = titled(width=TWO_PANEL_WIDTH, height=3.6, title=title)
    rng = np.random.default_rng(0)
    angles = {"A set along an axis": 0, "The same set, turned": np.pi / 4}
    for column, (heading, angle) in enumerate(angles.items(), start=1):
        axes = plane(figure, "x", heading, place=(1, 2, column))
        direction = np.array([np.cos(angle), np.sin(angle)])
        parents = rng.uniform(-1, 1, (PARENTS_ON_LINE, 1)) * direction
        mutants = rng.uniform(-1, 1, (PARENTS_ON_LINE, 1)) * direction
        ends = np.array([-direction, direction])
        axes.plot(*ends.T, color=GLOBAL_GREY, linewidth=12, alpha=0.5, solid_capstyle="round")
        scatter(axes, _crossed(parents, mutants, rate=1, rng=rng), BLUE, size=8)
        scatter(axes, _crossed(parents, mutants, rate=0, rng=rng), VERMILION, size=6, marker="X")
        axes.set(xlim=(-1.2, 1.2), ylim=(-0.9, 0.9), aspect="equal")
    legend = {"Pareto set": (GLOBAL_GREY, "s"), "child, Cr = 1": (BLUE, "o"), "child, Cr = 0": (VERMILION, "X")}
    add_legend(figure, legend)
    return figure


class _Swarm(NamedTuple):
    """One generation of a swarm with a self-organising map. Each array has two columns."""

    cells: Array  # the positions of the map's cells
    particles: Array
    leaders: Array  # one for each particle
    centres: Array  # of each particle's flock


def _last_generation(run: Result, swarm_size: int) -> int:
    return run.n_evals // swarm_size - 1


def _swarm_at(run: Result, generation: int) -> _Swarm:
    """Train the map again on a run's history, up to this generation."""
    states = run.history[: generation + 1]
    positions = [state.population[0] if state.population else state.X for state in states]
    som = map_of(positions[0], run.problem.n_obj)
    for step, X in enumerate(positions, start=1):
        train(som, X, step, _last_generation(run, len(X)))
    particles = positions[-1]
    archive = run.history[generation]
    leaders, centres = local_leaders(som, particles, archive.X, archive.F)
    return _Swarm(som.weights.T, particles, leaders, centres)


def map_and_leaders(run: Result, generation: int, title: str) -> Picture:
    """MO_PSO_MM's map in one generation of a run that has a history, and whom each particle follows."""
    figure = titled(width=TWO_PANEL_WIDTH, height=4, title=title)
    swarm = _swarm_at(run, generation)

    left = plane(figure, "x", "The map: a chain of cells", place=(1, 2, 1))
    draw_problem(left, run.problem)
    left.plot(*swarm.cells.T, "D-", color=GREEN, markersize=4, linewidth=1)

    right = plane(figure, "x", "Each particle and its leader", place=(1, 2, 2))
    draw_problem(right, run.problem)
    _arrows(right, swarm.particles, swarm.leaders, DARK_GREY)
    scatter(right, swarm.particles, BLUE, size=4)
    scatter(right, swarm.leaders, VERMILION, size=7, marker="s")
    add_legend(figure, {"cell": (GREEN, "D"), "particle": (BLUE, "o"), "leader": (VERMILION, "s")})
    return figure


def _shares_of_pull(last: int) -> tuple[Array, Array]:
    """The early goal's share of the pull, and the late goal's, in each generation from 1 to `last`."""
    # With both goals at distance 1 and a gain of 1, each pull equals its share.
    pigeon = np.zeros(1)
    goal = np.ones(1)
    pulls = [pigeon_pulls(pigeon, goal, goal, generation, last, 1) for generation in range(1, last + 1)]
    early, late = zip(*pulls)
    return np.concatenate(early), np.concatenate(late)


def two_goals(run: Result, generation: int, title: str) -> Picture:
    """The two goals of our MMOPIO's pigeons in one generation, and how the pull passes from one to the other."""
    figure = titled(width=TWO_PANEL_WIDTH, height=4, title=title)
    swarm = _swarm_at(run, generation)
    pigeons = swarm.particles[:PIGEONS_SHOWN]
    last = _last_generation(run, len(swarm.particles))
    generations = np.arange(1, last + 1)
    centre_shares, leader_shares = _shares_of_pull(last)

    left = plane(figure, "x", f"Eight pigeons, generation {generation}", place=(1, 2, 1))
    draw_problem(left, run.problem)
    right = figure.panel(1, 2, 2, xlabel="generation", ylabel="share of the pull")
    kinds_of_goal = [
        (swarm.centres[:PIGEONS_SHOWN], centre_shares, GREEN, "D"),
        (swarm.leaders[:PIGEONS_SHOWN], leader_shares, VERMILION, "s"),
    ]
    for goals, shares, colour, marker in kinds_of_goal:
        _arrows(left, pigeons, goals, colour)
        scatter(left, goals, colour, size=6, marker=marker)
        right.plot(generations, shares, color=colour, marker=marker, markevery=10)
    scatter(left, pigeons, BLUE, size=6)
    add_legend(figure, {"pigeon": (BLUE, "o"), "its flock's centre": (GREEN, "D"), "its leader": (VERMILION, "s")})
    return figure
