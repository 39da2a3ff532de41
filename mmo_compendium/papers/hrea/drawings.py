"""Drawings for the HREA notebook: the test of a local front, values on points, and the selection of MMOEA/DC."""

import numpy as np

from mmo_compendium.report.plots.sketches import ARROW
from mmo_core.arrays import Array
from mmo_core.parts.sorting import dominated_by_any, groups
from mmo_core.plots.axes import add_legend, annotate, scatter, space
from mmo_core.plots.style import INK, SERIES, Picture, titled


def discounted(F: Array, front: Array, tested: Array, epsilon: float, title: str) -> Picture:
    """The rows `tested` move towards the origin, and pass if they leave what the rows `front` dominate."""
    figure = titled(7.2, 4.4, title)
    axes = space(figure, (1, 1, 1), "f", 2, "")
    far = 1.1 * F.max()
    corners = F[front][np.argsort(F[front, 0])]
    axes.fill_between([*corners[:, 0], far], [*corners[:, 1], corners[-1, 1]], far, step="post", color="#e3eff7")
    axes.text(corners[0, 0] + 0.02 * far, 0.94 * far, "dominated by the global front", color=SERIES[0], fontsize=9)
    fails = dominated_by_any((1 - epsilon) * F[tested], F[front])
    key = {"global front": (SERIES[0], "o"), "passes": (SERIES[2], "s"), "fails": (SERIES[1], "X")}
    for rows, (colour, marker) in zip([front, tested[~fails], tested[fails]], key.values()):
        scatter(axes, F[rows], colour, 8, marker)
        annotate(axes, F[rows], [str(row + 1) for row in rows])
    for point in F[tested]:
        axes.annotate("", (1 - epsilon) * point, point, arrowprops=ARROW | {"shrinkB": 0})
    axes.set(xlim=(0, far), ylim=(0, far))
    add_legend(figure, key)
    return figure


def valued(X: Array, values: Array, title: str) -> Picture:
    """Points in decision space, each with its value."""
    figure = titled(6, 3.6, title)
    axes = space(figure, (1, 1, 1), "x", 2, "")
    scatter(axes, X, SERIES[0], 8)
    annotate(axes, X, [f"{value:.2f}" for value in values])
    axes.margins(0.12)
    return figure


def two_clusterings(X: Array, F: Array, cluster: Array, held: Array, group: Array, kept: Array, title: str) -> Picture:
    """MMOEA/DC's selection. `cluster` labels every row, `group` the rows `held`; `kept` are the survivors."""
    figure = titled(11, 3.9, title)
    key = {f"cluster {k + 1}, of {len(rows)} points": (SERIES[k], "os^"[k]) for k, rows in enumerate(groups(cluster))}
    everyone = np.arange(len(X))
    views = [
        ("1. clusters; the best of the large ones are held", "x", X, everyone, held),
        ("2. the held, joined into groups", "f", F, held, held),
        ("3. the largest groups give up members", "x", X, held, kept),
    ]
    for place, (heading, letter, values, shown, staying) in enumerate(views, start=1):
        axes = space(figure, (1, 3, place), letter, 2, heading)
        if letter == "f":
            for members in groups(group):
                axes.plot(*F[held[members]].T, color=INK, linewidth=2)
        for rows, (colour, marker) in zip(groups(cluster), key.values()):
            scatter(axes, values[np.intersect1d(rows, shown)], colour, 8, marker)
        scatter(axes, values[np.setdiff1d(shown, staying)], INK, 11, "x", edge=1.2)
        axes.margins(0.1)
    add_legend(figure, key | {"dropped": (INK, "x")})
    return figure
