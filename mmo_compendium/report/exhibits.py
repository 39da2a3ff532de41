"""The kinds of table that papers share, ours beside the printed."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mmo_compendium.analysis.agreement import APART, CLOSE, DISTANCES, NOISY, printed_summaries, ratio_of
from mmo_compendium.analysis.paper import Paper
from mmo_compendium.analysis.statistics import MARKS, TOO_FEW, Effect, is_best, marks, wide
from mmo_compendium.report.tables import Table, number, plain_table
from mmo_compendium.runs.experiment import Experiment
from mmo_core.algorithms import CATALOGUE, label
from mmo_core.indicators import NAMES

FLAGS = {CLOSE: "", NOISY: "? ", APART: "≠ "}
_BASES = {"": "follows released code", "calibrated": "calibrated", "reconstruction": "reconstruction"}
SPREADS = {"mean": "standard deviation", "median": "interquartile range"}


def heading(algorithm: str) -> str:
    return label(algorithm).replace(" (", "\n(")


def cell_text(value: float, spread: float, mark: str, indicator: str) -> str:
    close = indicator in ("rhv", "hv_exact") and np.isfinite(value)  # volumes differ only in their last digits
    brief = f" ({float(f'{spread:.2g}'):g})" if np.isfinite(spread) else ""
    return f"{f'{value:.4f}' if close else number(value)}{brief} {MARKS.get(mark, '')}".rstrip()


def tally(column: pd.Series) -> str:
    return TOO_FEW if (column == TOO_FEW).all() else " / ".join(str((column == mark).sum()) for mark in MARKS)


def untested_note(marked: pd.DataFrame) -> str:
    note = " Cells without a mark have too few runs for the test to reach 5%; four of each are needed."
    return note * bool((marked == TOO_FEW).any(axis=None))


def pivoted(cells: pd.DataFrame, values: str, by: str = "algorithm") -> pd.DataFrame:
    table = cells.pivot(index="problem", columns=by, values=values)
    return table.reindex(index=cells.problem.unique(), columns=cells[by].unique())


def printed_tallies(paper: Paper, table: str, indicator: str) -> dict[str, str]:
    rows = printed_summaries(paper).query("table == @table and indicator == @indicator and quantity != 'n_best'")
    counts = rows[rows.quantity.str.startswith("n_")].pivot(index="algorithm", columns="quantity", values="value")
    return {name: f"{row.n_better:.0f} / {row.n_worse:.0f} / {row.n_tie:.0f}" for name, row in counts.iterrows()}


def main_table(paper: Paper, rows: pd.DataFrame, cells: pd.DataFrame, table: str, indicator: str, note: str) -> Table:
    """One of the paper's tables of problems by algorithms."""
    cells = cells[(cells.table == table) & (cells.indicator == indicator)].copy()
    if cells.empty:
        return plain_table(pd.DataFrame(), f"Table {table}: none of its problems is in this run.")
    rows, against = rows[rows.problem.isin(cells.problem)], None if paper.statistic == "median" else paper.proposes
    marked = marks(rows, indicator, against, paper.statistic)
    cells["mark"] = [marked.loc[cell.problem, cell.algorithm] for cell in cells.itertuples()]
    cells["text"] = [
        f"{cell_text(cell.ours, cell.ours_spread, cell.mark, indicator)}\n"
        + (f"†{cell.erratum} " if cell.erratum else FLAGS[cell.closeness] if pd.notna(cell.printed) else "")
        + cell_text(cell.printed, cell.printed_spread, cell.printed_mark, indicator)
        for cell in cells.itertuples()
    ]
    text, best = pivoted(cells, "text"), is_best(pivoted(cells, "ours"), indicator)
    printed_best, theirs = is_best(pivoted(cells, "printed"), indicator), printed_tallies(paper, table, indicator)
    text.loc["best"] = [f"{best[name].sum()}\n{printed_best[name].sum()}" for name in text]
    if against:
        tallies = {name: f"{tally(marked[name])}\n{theirs.get(name, '')}".rstrip() for name in text}
        text.loc["+ / − / ≈"] = tallies | {against: ""}
    caption = (
        f"Table {table}. {NAMES[indicator]}, {paper.statistic} ({SPREADS[paper.statistic]}): ours above, printed "
        f"below in italics, our best in bold. +, − and ≈: better than, worse than or level with "
        f"{label(against) if against else 'the best of the row'} (rank-sum test, 5%), which can "
        "differ from the order of the means. "
        f"≠: apart. ?: too noisy to tell. †: under an erratum. {note}{untested_note(marked)}"
    )
    data = cells.drop(columns=["text", "paper", "in_view"])
    return Table(text.rename(columns=heading), caption, data, best.rename(columns=heading))


def two_lines(data: pd.DataFrame, index: str, columns: str, caption: str) -> Table:
    """A table with `ours` above `printed` in each cell."""
    if data.empty:
        return Table(pd.DataFrame(), f"{caption}: none of its problems is in this run.", data)
    ours, printed = (data[name].map(lambda v: number(v) if isinstance(v, float) else v) for name in ("ours", "printed"))
    text = data.assign(text=ours + "\n" + printed).pivot(index=index, columns=columns, values="text")
    text = text.reindex(index=data[index].unique(), columns=data[columns].unique()).fillna("")
    return Table(text.rename(columns=heading, index=label), f"{caption}: ours above, printed below.", data)


def by_variant(rows: pd.DataFrame, indicator: str, statistic: str, caption: str, by: str = "variant") -> Table:
    frame = wide(rows, indicator, statistic, by).rename(columns=heading)
    return plain_table(frame, caption, is_best(frame, indicator))


def effects(main: pd.DataFrame, variants: pd.DataFrame, statistic: str) -> Table:
    """What each alternative reading does to its algorithm, over all problems."""
    lines = {}
    for (algorithm, variant), own in variants.groupby(["algorithm", "variant"], sort=False):
        default = main.merge(own[["problem", "algorithm", "seed"]]).assign(variant="default")
        both = pd.concat([default, own], ignore_index=True)
        line: dict[str, object] = {}
        for name in DISTANCES:
            table = wide(both, name, statistic, "variant")
            line[f"{NAMES[name]} ratio"] = float((table[variant] / table["default"]).median())
            line[f"{NAMES[name]} + / − / ≈"] = tally(marks(both, name, "default", statistic, "variant")[variant])
        lines[f"{label(algorithm)}: {variant}"] = line
    caption = (
        f"Each alternative over the protocol's reading, {variants.seed.nunique()} runs each: "
        "the median ratio (below 1 is better), and rank-sum marks."
    )
    return plain_table(pd.DataFrame.from_dict(lines, orient="index"), caption)


def settings_table(experiment: Experiment, caption: str) -> Table:
    problem, lines = experiment.resolved_problems()[0], {}
    for entrant in experiment.entrants:
        settings = experiment.job(entrant, problem, 1).settings
        words = [f"{name} = {value}" for name, value in settings.items() if value is not None]
        words += [f"{name} = {value} where local sets are scored" for name, value in entrant.if_local_sets.items()]
        words += ["one generation over the budget, as this family's programs run"] * entrant.extra_generation
        lines[label(entrant.key)] = ", ".join(words) or "none", _BASES[CATALOGUE[entrant.key].status]
    return plain_table(pd.DataFrame(lines, index=["settings", "basis"]).T.rename_axis("algorithm"), caption)


def effects_table(effects: Mapping[str, Effect], statistic: str) -> Table:
    lines = {
        name: (each.ratio, " / ".join(map(str, each[1:])) if any(each[1:]) else TOO_FEW)
        for name, each in effects.items()
    }
    frame = pd.DataFrame.from_dict(lines, orient="index", columns=["IGDX after / before", "+ / − / ≈"])
    caption = (
        f"What each change does to the {statistic} IGDX: the geometric mean over the problems (below 1 is a gain), "
        "and on how many it is significantly better / worse / level."
    )
    return plain_table(frame.rename_axis("change"), caption)


def swap_test(cells: pd.DataFrame, erratum: str, swapped: str) -> Table:
    """Ours against cells suspected to be swapped in pairs along `swapped`, as printed and swapped back."""
    own = cells[cells.erratum == erratum].reset_index(drop=True)
    pair = own.groupby(["indicator", "problem" if swapped == "algorithm" else "algorithm"]).printed
    own = own.assign(back=pair.transform("sum") - own.printed)[pair.transform("size") == 2]
    frame = pd.DataFrame(
        {
            **{"ours": own.ours, "printed": own.printed, "swapped back": own.back},
            **{"ratio as printed": own.ratio, "ratio swapped back": ratio_of(own.ours, own.back)},
        }
    )
    frame.index = pd.Index([f"{NAMES[c.indicator]}, {c.problem}, {label(c.algorithm)}" for c in own.itertuples()])
    ratios = frame.filter(like="ratio")
    return plain_table(frame, f"Erratum {erratum}: the closer reading in bold.", ratios.eq(ratios.min(axis=1), axis=0))


def against_printed(rows: pd.DataFrame, cells: pd.DataFrame, algorithm: str, indicator: str, caption: str) -> Table:
    """A sweep's means beside one algorithm's printed column. The nearest to the printed value is bold."""
    own = cells[(cells.algorithm == algorithm) & (cells.indicator == indicator)].set_index("problem")
    frame = wide(rows[rows.algorithm == algorithm], indicator, by="variant").reindex(own.index).dropna()
    if frame.shape[1] == 1:
        frame.insert(0, "as stated", own.ours)
    ratios = frame.apply(ratio_of, b=own.printed.reindex(frame.index))
    return plain_table(frame.assign(printed=own.printed), caption, ratios.eq(ratios.min(axis=1), axis=0))
