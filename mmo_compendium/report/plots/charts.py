"""Charts of indicator values."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from mmo_compendium.analysis.agreement import APART, CLOSE, NOISY, RATIO_LIMIT
from mmo_compendium.analysis.statistics import values_of, wide
from mmo_core.algorithms import colour_of, label
from mmo_core.indicators import NAMES
from mmo_core.plots.style import GLOBAL_GREY, SERIES, Picture, titled

MARKERS = "os^DvP*Xh"


def plain_numbers(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def lines(tables: Mapping[str, pd.DataFrame], xlabel: str, title: str = "", log: bool = False) -> Picture:
    """A panel per table, named by its key; a line per column over the rows."""
    figure = titled(max(5.2 * len(tables), 8), 3.7, title)
    for place, (name, table) in enumerate(tables.items(), start=1):
        axes = figure.panel(1, len(tables), place, xlabel=xlabel, ylabel=name, yscale="log" if log else "linear")
        for k, (column, values) in enumerate(table.items()):
            colour = colour_of(column) if label(column) != column else SERIES[k]
            axes.plot(
                table.index.astype(str), values, marker=MARKERS[k], markersize=4, color=colour, label=label(column)
            )
        axes.grid(alpha=0.25)
        if log:
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            plain_numbers(axes.yaxis)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    return figure


def sweep(rows: pd.DataFrame, xlabel: str, title: str = "") -> Picture:
    """Mean IGDX and IGDF against the swept value, a line per problem."""
    tables = {f"mean {NAMES[name]}": wide(rows, name, by="variant").T for name in ("igdx", "igdf")}
    return lines(tables, xlabel, title, log=True)


def course(history: pd.DataFrame, indicator: str, title: str = "") -> Picture:
    """An indicator's mean over the runs, and their range, against the evaluations spent."""
    figure, colour = titled(5.6, 3, title), colour_of(history.algorithm.iloc[0])
    summary = values_of(history, indicator).groupby(history.n_evals).agg(["mean", "min", "max"])
    axes = figure.panel(xlabel="evaluations", ylabel=NAMES[indicator])
    axes.fill_between(summary.index, summary["min"], summary["max"], color=colour, alpha=0.2, label="best to worst run")
    axes.plot(summary.index, summary["mean"], color=colour, label="mean")
    axes.legend(frameon=False, fontsize=9)
    return figure


def ours_against_printed(panels: Mapping[str, pd.DataFrame], title: str = "") -> Picture:
    """Each cell as a point: on the diagonal if ours equals the printed value."""
    columns = 2 if len(panels) == 4 else min(3, len(panels))
    rows = -(-len(panels) // columns)
    figure = titled(max(3.6 * columns, 7), 3.4 * rows + 0.9, title)
    legend: dict[str, Any] = {}
    for place, (name, cells) in enumerate(panels.items(), start=1):
        axes = figure.panel(rows, columns, place, xscale="log", yscale="log", xlabel="printed", ylabel="ours")
        axes.set_title(name, fontsize=10)
        axes.set_box_aspect(1)
        cells = cells[np.isfinite(cells.ratio)]
        ends = np.array([cells[["ours", "printed"]].min(axis=None) / 2, cells[["ours", "printed"]].max(axis=None) * 2])
        axes.fill_between(ends, ends / RATIO_LIMIT, ends * RATIO_LIMIT, color=GLOBAL_GREY, alpha=0.3, linewidth=0,
                          label=f"within a factor of {RATIO_LIMIT}")  # fmt: skip
        sound, guessed = cells.erratum == "", cells.basis.isin(["reconstruction", "unidentified"])
        kinds = {
            CLOSE: (sound & (cells.closeness == CLOSE), SERIES[0], "o"),
            NOISY: (sound & (cells.closeness == NOISY), SERIES[5], "D"),
            APART: (sound & ~cells.agrees & ~guessed, SERIES[1], "s"),
            f"{APART}, but a reconstruction or unidentified": (sound & ~cells.agrees & guessed, SERIES[4], "^"),
            "under an erratum": (~sound, "black", "x"),
        }
        for kind, (chosen, colour, marker) in kinds.items():
            if chosen.any():
                axes.plot(cells.printed[chosen], cells.ours[chosen], marker, color=colour, markersize=3, label=kind)
        legend |= dict(zip(*reversed(axes.get_legend_handles_labels())))
        for axis in (axes.xaxis, axes.yaxis):
            plain_numbers(axis)
    figure.legend(legend.values(), legend, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return figure
