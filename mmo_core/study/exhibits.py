"""The tables of the papers, ours beside the printed."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mmo_core.algorithms import CATALOGUE, label
from mmo_core.study.experiment import Experiment
from mmo_core.study.protocols import Paper
from mmo_core.study.published import DISTANCES, agreement, counted, printed_cells, printed_summaries
from mmo_core.study.statistics import MARKS, is_best, marks, problem_ranks, summarise, wide
from mmo_core.study.tables import Table, number, plain_table

NAMES = {
    **{"igdx": "IGDX", "igdf": "IGDF", "psp": "PSP", "rpsp": "rPSP", "cr": "cover rate", "rhv": "1/HV"},
    **{"hv_exact": "exact HV", "sets_reached": "sets reached", "balance": "balance", "all": "all"},
}
SPREADS = {"mean": "standard deviation", "median": "interquartile range"}


def heading(algorithm: str) -> str:
    return label(algorithm).replace(" (", "\n(")


def cell_text(value: float, spread: float, mark: str, indicator: str) -> str:
    close = indicator in ("rhv", "hv_exact") and np.isfinite(value)  # volumes differ only in their last digits
    brief = f" ({float(f'{spread:.2g}'):g})" if np.isfinite(spread) else ""
    return f"{f'{value:.4f}' if close else number(value)}{brief} {MARKS.get(mark, '')}".rstrip()


def tally(column: pd.Series) -> str:
    return " / ".join(str((column == mark).sum()) for mark in MARKS)


def pivoted(cells: pd.DataFrame, values: str, by: str = "algorithm") -> pd.DataFrame:
    table = cells.pivot(index="problem", columns=by, values=values)
    return table.reindex(index=cells.problem.unique(), columns=cells[by].unique())


def _printed_tallies(paper: Paper, table: str, indicator: str) -> dict[str, str]:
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
        + (f"†{cell.erratum} " if cell.erratum else "≠ " if not cell.agrees and pd.notna(cell.printed) else "")
        + cell_text(cell.printed, cell.printed_spread, cell.printed_mark, indicator)
        for cell in cells.itertuples()
    ]
    text, best = pivoted(cells, "text"), is_best(pivoted(cells, "ours"), indicator)
    printed_best, printed_tallies = (
        is_best(pivoted(cells, "printed"), indicator),
        _printed_tallies(paper, table, indicator),
    )
    text.loc["best"] = [f"{best[name].sum()}\n{printed_best[name].sum()}" for name in text]
    if against:
        tallies = {name: f"{tally(marked[name])}\n{printed_tallies.get(name, '')}".rstrip() for name in text}
        text.loc["+ / − / ≈"] = tallies | {against: ""}
    caption = (
        f"Table {table}. {NAMES[indicator]}, {paper.statistic} ({SPREADS[paper.statistic]}): ours above, printed "
        f"below, our best in bold. +, − and ≈: better than, worse than or level with "
        f"{label(against) if against else 'the best of the row'} (rank-sum test, 5%). "
        f"≠: does not agree. †: under an erratum. {note}"
    )
    data = cells.drop(columns=["text", "paper", "in_view"])
    return Table(text.rename(columns=heading), caption, data, best.rename(columns=heading))


def mark_counts(paper: Paper, rows: pd.DataFrame, table: str) -> Table:
    """How often each rival is better, worse or level, per indicator and in all."""
    marked = {name: marks(rows, name, paper.proposes).drop(columns=paper.proposes) for name in DISTANCES}
    marked["all"] = pd.concat(marked.values())
    records = [
        (NAMES[name], algorithm, tally(column), _printed_tallies(paper, table, name)[algorithm])
        for name, frame in marked.items()
        for algorithm, column in frame.items()
    ]
    data = pd.DataFrame(records, columns=["indicator", "algorithm", "ours", "printed"])
    caption = f"Table {table}. Problems on which a rival is better / worse / level with {label(paper.proposes)}"
    return two_lines(data, "indicator", "algorithm", caption)


def two_lines(data: pd.DataFrame, index: str, columns: str, caption: str) -> Table:
    """A table with `ours` above `printed` in each cell."""
    if data.empty:
        return Table(pd.DataFrame(), f"{caption}: none of its problems is in this run.", data)
    ours, printed = (data[name].map(lambda v: number(v) if isinstance(v, float) else v) for name in ("ours", "printed"))
    text = data.assign(text=ours + "\n" + printed).pivot(index=index, columns=columns, values="text")
    text = text.reindex(index=data[index].unique(), columns=data[columns].unique()).fillna("")
    return Table(text.rename(columns=heading, index=label), f"{caption}: ours above, printed below.", data)


def variances(paper: Paper, rows: pd.DataFrame, table: str) -> Table:
    printed = printed_summaries(paper).query("table == @table").rename(columns={"value": "printed"})
    indicator = printed.indicator.iloc[0]
    data = printed[["problem", "algorithm", "printed"]].merge(summarise(rows, indicator))
    data = data.assign(ours=data.spread**2)[["problem", "algorithm", "ours", "printed"]]
    return two_lines(data, "problem", "algorithm", f"Table {table}. Variance of {NAMES[indicator]}")


def one_problem(cells: pd.DataFrame, table: str) -> Table:
    """A table of every indicator on a single problem."""
    own = cells[cells.table == table]
    data = own[["algorithm", "indicator", "ours", "printed"]].assign(indicator=own.indicator.map(NAMES))
    return two_lines(data, "algorithm", "indicator", f"Table {table}. Means on {', '.join(own.problem.unique())}")


def quoted_entrants(paper: Paper, rows: pd.DataFrame, table: str) -> Table:
    """The paper's own algorithm, beside entrants that were not rerun."""
    cells = printed_cells(paper).query("table == @table")
    indicator = cells.indicator.iloc[0]
    frame = pivoted(cells, "value").rename(columns=lambda name: f"{label(name)}\n(quoted)")
    frame[f"{label(paper.proposes)}\n(ours)"] = wide(rows, indicator)[paper.proposes]
    caption = f"Table {table}. Mean {NAMES[indicator]}. Only the last column is from our runs; the rest is quoted."
    return plain_table(frame, caption, is_best(frame, indicator))


def friedman_places(paper: Paper, rows: pd.DataFrame, table: str) -> Table:
    """Mean rank over the problems, and the place that it earns, per indicator."""
    printed = printed_summaries(paper).query("table == @table").set_index(["indicator", "quantity", "algorithm"])
    printed = printed.value.sort_index()
    scores = {name: problem_ranks(wide(rows, name), name).mean() for name in ("rhv", "rpsp", "igdx", "igdf")}
    scores["all"] = pd.DataFrame(scores).rank().mean(axis=1)
    records = []
    for name, score in scores.items():
        quantity = "mean_place" if name == "all" else "friedman_score"
        for algorithm, place in score.rank(method="min").items():
            theirs = f"{printed[name, quantity, algorithm]:.2f} ({printed[name, 'place', algorithm]:.0f})"
            column = "mean place" if name == "all" else NAMES[name]
            records.append((algorithm, column, f"{score[algorithm]:.2f} ({place:.0f})", theirs))
    data = pd.DataFrame(records, columns=["algorithm", "indicator", "ours", "printed"])
    return two_lines(data, "algorithm", "indicator", f"Table {table}. Friedman rank (place), lower is better")


def sweep_ranks(paper: Paper, rows: pd.DataFrame, table: str) -> Table:
    """Each value's mean rank over the problems, in a sweep of one setting."""
    printed = printed_summaries(paper).query("table == @table").set_index(["indicator", "setting"]).value
    records = [
        (NAMES[name], f"p={value}", rank, printed[name, f"p={value}"])
        for name in DISTANCES
        for value, rank in problem_ranks(wide(rows, name, by="variant"), name).mean().items()
    ]
    data = pd.DataFrame(records, columns=["indicator", "setting", "ours", "printed"])
    return two_lines(data, "indicator", "setting", f"Table {table}. Mean rank of each value of p, lower is better")


def scorecard(groups: dict[str, pd.DataFrame], index: str, caption: str) -> Table:
    frame = pd.DataFrame({name: agreement(cells) for name, cells in groups.items() if len(cells)}).T
    frame.columns = pd.Index(["cells", "median ratio", "90th percentile", "share agreeing"])
    table = plain_table(frame.astype({"cells": int}).rename_axis(index), caption)
    table.text["median ratio"] = frame["median ratio"].map("{:.3f}".format)
    return table


def agreement_table(cells: pd.DataFrame) -> Table:
    """Agreement by algorithm over IGDX and IGDF, then by the kind of cell."""
    sound = counted(cells)
    distances = sound[sound.indicator.isin(DISTANCES)]
    groups = {}
    for (algorithm, basis), own in distances.groupby(["algorithm", "basis"], sort=False):
        groups[label(algorithm) + (f" ({basis})" if basis in ("calibrated", "unidentified") else "")] = own
    groups |= {
        "All IGDX and IGDF cells": distances,
        "– of established algorithms only": distances[distances.basis == "established"],
        "– without the problems used in calibration": distances[~distances.in_view],
        "Other indicators": sound[~sound.indicator.isin(DISTANCES)],
        "Cells under errata": cells[cells.printed.notna() & (cells.erratum != "")],
    }
    return scorecard(groups, "", "Agreement with the printed cells. Ratio: the larger value over the smaller.")


def misses(cells: pd.DataFrame) -> Table:
    """Every counted cell that does not agree, gathered by algorithm and indicator."""
    data = counted(cells).query("not agrees")[["algorithm", "indicator", "problem", "ours", "printed", "ratio"]]
    lines = {
        f"{label(algorithm)}, {NAMES[indicator]}": "; ".join(
            f"{cell.problem} {number(cell.ours)} [{number(cell.printed)}]" for cell in own.itertuples()
        )
        for (algorithm, indicator), own in data.groupby(["algorithm", "indicator"])
    }
    text = pd.DataFrame({"problem, ours [printed]": pd.Series(lines, dtype=str)})
    return Table(text, f"Cells that do not agree: {len(data) or 'none'}.", data)


def by_variant(rows: pd.DataFrame, indicator: str, statistic: str, caption: str, by: str = "variant") -> Table:
    frame = wide(rows, indicator, statistic, by).rename(columns=heading)
    return plain_table(frame, caption, is_best(frame, indicator))


def effects(main: pd.DataFrame, variants: pd.DataFrame, statistic: str) -> Table:
    """What each alternative reading does to its algorithm, over all problems."""
    lines = {}
    for (algorithm, variant), own in variants.groupby(["algorithm", "variant"], sort=False):
        default = main[(main.algorithm == algorithm) & main.problem.isin(own.problem)].assign(variant="default")
        both = pd.concat([default, own], ignore_index=True)
        line: dict[str, object] = {}
        for name in DISTANCES:
            table = wide(both, name, statistic, "variant")
            line[f"{NAMES[name]} ratio"] = float((table[variant] / table["default"]).median())
            line[f"{NAMES[name]} + / − / ≈"] = tally(marks(both, name, "default", statistic, "variant")[variant])
        lines[f"{label(algorithm)}: {variant}"] = line
    caption = "Each alternative over the protocol's reading: the median ratio (below 1 is better), and rank-sum marks."
    return plain_table(pd.DataFrame.from_dict(lines, orient="index"), caption)


def settings_table(experiment: Experiment, caption: str) -> Table:
    problem, lines = experiment.resolved_problems()[0], {}
    for entrant in experiment.entrants:
        settings = experiment.job(entrant, problem, 1).settings
        words = [f"{name} = {value}" for name, value in settings.items()]
        words += [f"{name} = {value} where local sets are scored" for name, value in entrant.if_local_sets.items()]
        words += ["one generation over the budget, as in the original"] * entrant.extra_generation
        lines[label(entrant.key)] = ", ".join(words) or "none", CATALOGUE[entrant.key].status or "established"
    return plain_table(pd.DataFrame(lines, index=["settings", "basis"]).T.rename_axis("algorithm"), caption)


def _front_shape(F: np.ndarray) -> str:
    """Convex if the middle of the front lies below the plane through its extremes."""
    unit = (F - F.min(axis=0)) / np.ptp(F, axis=0)
    bulge = float(np.mean(unit.sum(axis=1)) - 1)
    broken = F.shape[1] == 2 and np.diff(np.sort(unit[:, 0])).max() > 0.1
    return "disconnected" if broken else "linear" if abs(bulge) < 0.01 else "concave" if bulge > 0 else "convex"


def _set_shape(sets: Sequence[np.ndarray], n_obj: int) -> str:
    dimensions = max(np.linalg.matrix_rank(X - X.mean(axis=0), tol=1e-8) for X in sets)
    return "linear" if dimensions < n_obj else "non-linear"


def problem_table(experiment: Experiment, caption: str) -> Table:
    """What each problem is like, measured on its reference sets."""
    lines = {}
    for problem in experiment.resolved_problems():
        known = problem.reference(experiment.reference)
        lines[problem.name] = {
            "variables": problem.n_var,
            "objectives": problem.n_obj,
            "global sets": known.n_sets - known.n_local_sets,
            "local sets": known.n_local_sets,
            **({"K": problem.n_ops} if problem.n_ops else {}),
            "shape of the sets": _set_shape([known.X[known.sets == k] for k in np.unique(known.sets)], problem.n_obj),
            "shape of the front": _front_shape(known.F[~known.local_front]),
        }
    return plain_table(pd.DataFrame.from_dict(lines, orient="index").rename_axis("problem"), caption)
