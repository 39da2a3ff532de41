"""Pictures for the lesson on MMODE_AP: the election, the two mutations, one generation, and the two rivals."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mmo_compendium.report.plots.sketches import ARROW, storyboard
from mmo_core.algorithms.mmode_ap import global_and_local
from mmo_core.arrays import Array
from mmo_core.optimize import Result, minimize
from mmo_core.parts.local_dominance import box_density
from mmo_core.parts.sorting import nondominated, raw_fitness
from mmo_core.parts.thinning import thin_by_nearest
from mmo_core.plots.axes import add_legend, annotate, scatter, space
from mmo_core.plots.style import GLOBAL_GREY, INK, SERIES, Picture, titled
from mmo_core.problems import Problem


def _arrow(axes: Any, start: Array, end: Array, colour: str, style: str = "-") -> None:
    axes.annotate("", end, start, arrowprops=ARROW | {"color": colour, "linestyle": style})


def election(X: Array, evidence: Mapping[int, Array], title: str) -> Picture:
    """After some rounds, an arrow from each point to the candidate with its largest a + r."""
    figure = titled(3.5 * len(evidence), 3.6, title)
    for place, (rounds, total) in enumerate(evidence.items(), start=1):
        axes = space(figure, (1, len(evidence), place), "x", 2, f"after round {rounds}")
        choice, centre = total.argmax(axis=1), np.diag(total) > 0
        for i in np.flatnonzero(choice != np.arange(len(X))):
            _arrow(axes, X[i], X[choice[i]], INK)
        scatter(axes, X[~centre], SERIES[0], 6)
        scatter(axes, X[centre], SERIES[1], 9, "s")
        axes.margins(0.1)
    add_legend(figure, {"point": (SERIES[0], "o"), "centre": (SERIES[1], "s")})
    return figure


def mutations(X: Array, recipes: Mapping[str, tuple[int, list[tuple[int, int]]]], scale: float, title: str) -> Picture:
    """A panel per recipe: the row it starts from, and the pairs of rows (a, b) whose differences a - b it adds."""
    figure = titled(4.3 * len(recipes), 4, title)
    for place, (name, (base, pairs)) in enumerate(recipes.items(), start=1):
        axes, at = space(figure, (1, len(recipes), place), "x", 2, name), X[base]
        for colour, (a, b) in zip(SERIES[1:], pairs):
            _arrow(axes, X[b], X[a], colour, ":")
            _arrow(axes, at, at := at + scale * (X[a] - X[b]), colour)
            axes.update_datalim([at])
        scatter(axes, X, SERIES[0], 6)
        scatter(axes, at[None], INK, 13, "*")
        annotate(axes, X, [str(k + 1) for k in range(len(X))])
        axes.margins(0.1)
    add_legend(figure, {"population": (SERIES[0], "o"), "mutant": (INK, "*")})
    return figure


def _among(X: Array, others: Array) -> Array:
    return np.asarray((X[:, None] == others).all(axis=2).any(axis=1))


def one_generation(problem: Problem, generation: int, title: str, *, epsilon: float, **sizes: Any) -> Picture:
    """A generation (the second or later) of a real run with seed 1, from its history and what it evaluated."""
    batches = []

    def watched(X: Array) -> Array:
        batches.append(X.copy())
        return problem.evaluate(X)

    spy = Problem(watched, problem.lower, problem.upper)
    history = minimize(spy, "mmode_ap", seed=1, history=True, epsilon=epsilon, **sizes).history
    before, after, children = history[generation - 1], history[generation], batches[generation - len(history)]
    assert before.population and after.population
    (parents, F), survivors = before.population, after.population[0]
    first, everyone = nondominated(F), np.vstack([parents, children])
    assert _among(survivors, everyone).all()
    pool = np.unique(np.vstack([before.X, survivors]), axis=0)
    best, local = global_and_local(pool, problem.evaluate(pool), epsilon)
    kinds = {"global solutions": pool[best], "local solutions": pool[local]}
    frames = {
        "1. The first front supplies the exemplars": {"population": parents[~first], "first front": parents[first]},
        "2. Every member has a child": {"population": parents, "children": children},
        "3. The best half survives": {"dropped": everyone[~_among(everyone, survivors)], "population": survivors},
        "4. The survivors join the old archive": {"population": survivors, "old archive": before.X},
        "5. Global, local or neither": {"dropped": np.delete(pool, np.r_[best, local], axis=0), **kinds},
        "6. The new archive": {name: X[_among(X, after.X)] for name, X in kinds.items()},
    }
    return storyboard(frames, title, problem)


def two_sets(result: Result, title: str) -> Picture:
    """The last population of a run that has a history, beside its archive."""
    population = result.history[-1].population
    assert population
    frames = {"the last population": {"population": population[0]}, "the answer": {"archive": result.X}}
    return storyboard(frames, title, result.problem, columns=2)


def densities(X: Array, F: Array, title: str) -> Picture:
    """The same solutions in decision space, shaded by DSC-MOAGDE's chance of removing each, for its three spaces."""
    figure = titled(10.5, 3.2, title)
    spaces = {"the variables": X, "the objectives": F, "both": np.hstack([X, F])}
    odds = {name: box_density(points) / box_density(points).mean() for name, points in spaces.items()}
    for place, (name, value) in enumerate(odds.items(), start=1):
        axes = space(figure, (1, 3, place), "x", 2, f"crowding judged by {name}")
        dots = axes.scatter(*X.T, c=value, s=22, cmap="viridis_r", vmin=0, vmax=max(map(np.max, odds.values())))
    figure.colorbar(dots, label="chance of removal, over the mean")
    return figure


def strengths(F: Array, front: Array, n: int, title: str) -> Picture:
    """SPEA2's raw fitness on a few points, and its thinning of a front to `n`."""
    figure = titled(8.4, 3.6, title)
    axes = space(figure, (1, 2, 1), "f", 2, "each point's raw fitness")
    scatter(axes, F, SERIES[0], 7)
    annotate(axes, F, [f"{value:.0f}" for value in raw_fitness(F)])
    axes.margins(0.12)
    axes = space(figure, (1, 2, 2), "f", 2, f"a front of {len(front)}, thinned to {n}")
    scatter(axes, front, GLOBAL_GREY, 7, "X")
    scatter(axes, front[thin_by_nearest(front, n)], SERIES[0], 7)
    add_legend(figure, {"solution": (SERIES[0], "o"), "removed": (GLOBAL_GREY, "X")})
    return figure


def clusters(X: Array, labels: Array, title: str) -> Picture:
    """A colour and a shape for each cluster."""
    figure = titled(5.6, 3.8, title)
    axes = space(figure, (1, 1, 1), "x", 2, "")
    for k in np.unique(labels):
        scatter(axes, X[labels == k], SERIES[k % len(SERIES)], 5, "os^D"[k % 4])
    return figure
