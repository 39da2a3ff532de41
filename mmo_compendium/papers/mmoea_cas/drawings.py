"""The pictures of the lesson on MMOEA-CAS: neighbourhoods, wedges, deletions, and its rivals' crowding."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.patches import Circle

from mmo_core.arrays import Array
from mmo_core.plots.axes import add_legend, annotate, scatter, space
from mmo_core.plots.style import GLOBAL_GREY, INK, SERIES, Picture, titled


def _numbers(rows: Array) -> list[str]:
    return [str(row + 1) for row in rows]


def _key(cluster: Array) -> dict[str, tuple[str, str]]:
    """A colour and a shape for each label, in the order of `np.unique`."""
    return {
        f"cluster {c}" if c >= 0 else "noise": (SERIES[c], "os"[c % 2]) if c >= 0 else (SERIES[2], "^")
        for c in np.unique(cluster)
    }


def _by_cluster(axes: Any, rows: Array, cluster: Array, size: float = 8) -> None:
    for c, (colour, marker) in zip(np.unique(cluster), _key(cluster).values()):
        scatter(axes, rows[cluster == c], colour, size, marker)


def numbers_above(figure: Picture) -> Picture:
    """Move the labels of the first panel above their points, where close neighbours in a row leave them legible."""
    for text in figure.axes[0].texts:
        text.set(position=(0, 8), ha="center")
    return figure


def neighbourhoods(Z: Array, cluster: Array, radius: float, around: Sequence[int], title: str) -> Picture:
    """Scaled points by cluster, with a circle around the rows `around`."""
    figure = titled(7, 5, title)
    axes = space(figure, (1, 1, 1), "z", 2, "")
    for row in around:
        axes.add_patch(Circle(tuple(Z[row]), radius, fill=False, color=GLOBAL_GREY, linestyle="--"))
        scatter(axes, Z[[row]], GLOBAL_GREY, 13)
    _by_cluster(axes, Z, cluster)
    annotate(axes, Z, _numbers(np.arange(len(Z))))
    axes.set_aspect("equal")
    add_legend(figure, _key(cluster))
    return numbers_above(figure)


def wedges(G: Array, W: Array, cluster: Array, rows: Array, title: str) -> Picture:
    """Scaled objectives `G` of the points numbered `rows`, among the wedges of two-objective weight vectors."""
    figure = titled(7, 4.8, title)
    axes = space(figure, (1, 1, 1), "g", 2, "")
    angles = np.arctan2(W[:, 1], W[:, 0])
    borders = np.r_[angles[0], (angles[1:] + angles[:-1]) / 2, angles[-1]]
    for k, angle in enumerate(angles):
        sides = borders[k : k + 2]
        axes.fill([0, *3 * np.cos(sides)], [0, *3 * np.sin(sides)], color="#e3eff7" if k % 2 else "#f7f7f7")
        tip = np.array([np.cos(angle), np.sin(angle)])
        tip *= 1.12 / tip.max()
        axes.plot([0, tip[0]], [0, tip[1]], color=GLOBAL_GREY, linewidth=1)
        axes.text(*tip, f"$w_{k}$", ha="left", va="bottom")
    _by_cluster(axes, G, cluster)
    annotate(axes, G, _numbers(rows))
    axes.set(xlim=(-0.05, 1.25), ylim=(-0.05, 1.25), aspect="equal")
    add_legend(figure, _key(cluster))
    return figure


def deletions(X: Array, cluster: Array, steps: Sequence[tuple[Array, Array, Array]], title: str) -> Picture:
    """A panel per deletion, from the rows left, those of them that compete, and the competitors' HAD."""
    figure = titled(11, 3.6, title)
    for place, (left, competing, had) in enumerate(steps, start=1):
        axes = space(figure, (1, len(steps), place), "x", 2, f"point {competing[had.argmin()] + 1} goes")
        scatter(axes, X[competing], GLOBAL_GREY, 14)
        _by_cluster(axes, X[left], cluster[left])
        scatter(axes, X[[competing[had.argmin()]]], INK, 13, "x", 1.6)
        for row in left:
            axes.annotate(str(row + 1), X[row], xytext=(0, 10), textcoords="offset points", ha="center")
        for k, (row, value) in enumerate(zip(competing, had)):
            side = ("right", "left")[k] if len(competing) == 2 else "center"  # a close pair needs both sides
            axes.annotate(f"{value:.4f}", X[row], xytext=(0, -18), textcoords="offset points", ha=side, fontsize=8)
        axes.margins(0.15)
    add_legend(figure, _key(cluster) | {"competes (HAD below it)": (GLOBAL_GREY, "o")})
    return figure


def crowding_rules(X: Array, F: Array, values: Mapping[str, Array], title: str) -> Picture:
    """One front in objective space, then in decision space once per rule, with its most crowded point marked."""
    figure = titled(11, 3.2, title)
    axes = space(figure, (1, len(values) + 1, 1), "f", 2, "objective space")
    scatter(axes, F, SERIES[0], 6)
    axes.margins(0.12)
    for place, (name, value) in enumerate(values.items(), start=2):
        axes = space(figure, (1, len(values) + 1, place), "x", 2, name)
        first = np.arange(len(X)) == value.argmin()
        scatter(axes, X[~first], SERIES[0], 6)
        scatter(axes, X[first], SERIES[1], 9, "X")
        for k, (point, own) in enumerate(zip(X, value)):
            text, offset = f"{own:.2f}" if np.isfinite(own) else "∞", (0, -15 if k % 2 else 8)
            axes.annotate(text, point, xytext=offset, textcoords="offset points", ha="center", fontsize=8)
        axes.margins(0.18)
    add_legend(figure, {"with its crowding value": (SERIES[0], "o"), "the first to go": (SERIES[1], "X")})
    return figure
