"""Pictures for the lesson on MMODE_AP: the election, the two mutations, one generation, and the two rivals.

`X` and `F` have the shape (n, 2).
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mmo_compendium.report.plots.elements import (
    CLUSTER_MARKERS,
    LABEL_MARGIN,
    PALE_BLUE,
    annotate,
    arrow,
    number_points,
    plane,
)
from mmo_compendium.report.plots.sketches import storyboard
from mmo_core.algorithms.mmode_ap import global_and_local
from mmo_core.arrays import Array
from mmo_core.optimize import minimize
from mmo_core.parts.local_dominance import box_density
from mmo_core.parts.sorting import nondominated, raw_fitness
from mmo_core.parts.thinning import thin_by_nearest
from mmo_core.plots.axes import add_legend, scatter
from mmo_core.plots.style import BLUE, GLOBAL_GREY, INK, SERIES, VERMILION, Picture, cycled, titled
from mmo_core.problems import Problem

DIFFERENCE_COLOURS = SERIES[1:]  # the first is that of the population


def election(X: Array, evidence: Mapping[int, Array], title: str) -> Picture:
    """Affinity propagation after some rounds, with an arrow from each point to the candidate that it prefers.

    `evidence` maps a number of rounds to the (n, n) sum of availability and responsibility, a + r.
    """
    figure = titled(width=3.5 * len(evidence), height=3.6, title=title)
    for column, (rounds, total) in enumerate(evidence.items(), start=1):
        axes = plane(figure, "x", f"after round {rounds}", place=(1, len(evidence), column))
        for point, choice in enumerate(total.argmax(axis=1)):
            if choice != point:
                arrow(axes, X[point], X[choice])
        is_centre = np.diag(total) > 0
        scatter(axes, X[~is_centre], BLUE, size=6)
        scatter(axes, X[is_centre], VERMILION, size=9, marker="s")
        number_points(axes, X)
        axes.margins(LABEL_MARGIN)
    add_legend(figure, {"point": (BLUE, "o"), "centre": (VERMILION, "s")})
    return figure


def mutations(X: Array, recipes: Mapping[str, tuple[int, list[tuple[int, int]]]], scale: float, title: str) -> Picture:
    """A panel for each recipe of a mutant.

    A recipe is the row to start from, and the pairs of rows (a, b) whose differences a - b are added, times `scale`.
    """
    figure = titled(width=4.3 * len(recipes), height=4, title=title)
    for column, (heading, (base, pairs)) in enumerate(recipes.items(), start=1):
        axes = plane(figure, "x", heading, place=(1, len(recipes), column))
        mutant = X[base]
        for colour, (a, b) in zip(DIFFERENCE_COLOURS, pairs):
            moved = mutant + scale * (X[a] - X[b])
            arrow(axes, X[b], X[a], color=colour, linestyle=":")
            arrow(axes, mutant, moved, color=colour)
            axes.update_datalim([moved])  # an arrow alone does not widen the axes
            mutant = moved
        scatter(axes, X, BLUE, size=6)
        scatter(axes, np.array([mutant]), INK, size=13, marker="*")
        number_points(axes, X)
        axes.margins(0.1)
    add_legend(figure, {"population": (BLUE, "o"), "mutant": (INK, "*")})
    return figure


def _among(X: Array, others: Array) -> Array:
    """For each row of `X`, whether it is also a row of `others`."""
    same_row = (X[:, None] == others).all(axis=2)
    return np.asarray(same_row.any(axis=1))


def flow_chart(steps: Sequence[str], title: str) -> Picture:
    """Boxes from top to bottom. The last but one asks a question, and its "yes" leads back to the second."""
    figure = titled(width=7.4, height=0.62 * len(steps), title=title)
    axes = figure.panel(xlim=(-1, 1.2), ylim=(len(steps) - 0.5, -0.5))
    axes.axis("off")
    box = {"boxstyle": "round,pad=0.4", "facecolor": PALE_BLUE, "edgecolor": INK}
    for level, step in enumerate(steps):
        axes.text(0, level, step, ha="center", va="center", bbox=box)
    for level in range(len(steps) - 1):
        arrow(axes, (0, level), (0, level + 1), shrinkA=10, shrinkB=10)
    question = len(steps) - 2
    axes.plot([0, 1.1, 1.1], [question, question, 0.4], color=INK, linewidth=1)
    arrow(axes, (1.1, 0.4), (0, 0.4), shrinkA=0)
    axes.text(0.7, question - 0.1, "yes")
    axes.text(0.03, question + 0.55, "no")
    return figure


def one_generation(problem: Problem, generation: int, title: str, *, epsilon: float, **sizes: Any) -> Picture:
    """Six steps of one generation, the second or later, of a real run with seed 1. `sizes` go to `minimize`."""
    run = minimize(problem, "mmode_ap", seed=1, history=True, epsilon=epsilon, **sizes)
    before = run.history[generation - 1]
    after = run.history[generation]
    children = run.evaluations.iloc[before.n_evals : after.n_evals, : problem.n_var].to_numpy()

    assert before.population and after.population
    parents, parent_values = before.population
    survivors, _ = after.population
    in_first_front = nondominated(parent_values)
    everyone = np.vstack([parents, children])
    not_surviving = everyone[~_among(everyone, survivors)]

    pool = np.unique(np.vstack([before.X, survivors]), axis=0)
    global_rows, local_rows = global_and_local(pool, problem.evaluate(pool), epsilon)
    candidates = {"global solutions": pool[global_rows], "local solutions": pool[local_rows]}
    neither = np.delete(pool, np.concatenate([global_rows, local_rows]), axis=0)
    archived = {kind: X[_among(X, after.X)] for kind, X in candidates.items()}

    frames = {
        "1. The first front supplies the exemplars": {
            "population": parents[~in_first_front],
            "first front": parents[in_first_front],
        },
        "2. Every member has a child": {"population": parents, "children": children},
        "3. The best half survives": {"dropped": not_surviving, "population": survivors},
        "4. The survivors join the old archive": {"population": survivors, "old archive": before.X},
        "5. Global, local or neither": {"dropped": neither, **candidates},
        "6. The new archive": archived,
    }
    return storyboard(frames, title, problem)


def densities(X: Array, F: Array, title: str) -> Picture:
    """The same solutions in decision space, shaded by DSC-MOAGDE's chance of removing each, for its three spaces."""
    figure = titled(width=10.5, height=3.2, title=title)
    spaces = {"the variables": X, "the objectives": F, "both": np.hstack([X, F])}
    chances = {}
    for name, points in spaces.items():
        density = box_density(points)
        chances[name] = density / density.mean()
    highest = max(chance.max() for chance in chances.values())  # all panels share one colour scale
    for column, (name, chance) in enumerate(chances.items(), start=1):
        axes = plane(figure, "x", f"crowding judged by {name}", place=(1, 3, column))
        dots = axes.scatter(*X.T, c=chance, s=22, cmap="viridis_r", vmin=0, vmax=highest)
    figure.colorbar(dots, label="chance of removal, over the mean")
    return figure


def strengths(F: Array, front: Array, n: int, title: str) -> Picture:
    """SPEA2's raw fitness on the points `F`, and how it thins the points `front` to `n`."""
    figure = titled(width=8.4, height=3.6, title=title)
    left = plane(figure, "f", "each point's raw fitness", place=(1, 2, 1))
    scatter(left, F, BLUE, size=7)
    annotate(left, F, [f"{value:.0f}" for value in raw_fitness(F)])
    left.margins(LABEL_MARGIN)

    right = plane(figure, "f", f"a front of {len(front)}, thinned to {n}", place=(1, 2, 2))
    kept = thin_by_nearest(front, n)
    scatter(right, front, GLOBAL_GREY, size=7, marker="X")
    scatter(right, front[kept], BLUE, size=7)
    add_legend(figure, {"solution": (BLUE, "o"), "removed": (GLOBAL_GREY, "X")})
    return figure


def clusters(X: Array, labels: Array, title: str) -> Picture:
    """Points with a colour and a shape for each cluster. `labels` gives the cluster of each row."""
    figure = titled(width=5.6, height=3.8, title=title)
    axes = plane(figure, "x")
    for label in np.unique(labels):
        scatter(axes, X[labels == label], cycled(SERIES, label), size=5, marker=cycled(CLUSTER_MARKERS, label))
    return figure
