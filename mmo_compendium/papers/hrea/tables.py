"""Table V of the HREA paper, and the tables of its supplement.

In this file, `rows` are our runs, and `table` is the number of the paper's table, such as "S-I".
"""

import pandas as pd

from mmo_compendium.analysis.agreement import DISTANCES, printed_cells, printed_summaries
from mmo_compendium.analysis.paper import Paper
from mmo_compendium.analysis.statistics import is_best, problem_ranks, summarise, wide
from mmo_compendium.report.exhibits import pivoted, two_lines
from mmo_compendium.report.tables import Table, plain_table
from mmo_core.algorithms import label
from mmo_core.indicators import NAMES


def variances(paper: Paper, rows: pd.DataFrame, table: str) -> Table:
    """One of Tables S-I to S-IV: an indicator's variance over the runs, ours above the printed."""
    printed = printed_summaries(paper).query("table == @table")
    printed = printed.rename(columns={"value": "printed"})
    indicator = printed.indicator.iloc[0]

    data = printed[["problem", "algorithm", "printed"]].merge(summarise(rows, indicator))
    data["ours"] = data.spread**2  # the spread is the standard deviation
    data = data[["problem", "algorithm", "ours", "printed"]]
    return two_lines(data, "problem", "algorithm", f"Table {table}. Variance of {NAMES[indicator]}")


def quoted_entrants(paper: Paper, rows: pd.DataFrame, table: str) -> Table:
    """Table S-V or S-VI: the printed means, which we did not rerun, beside ours for the paper's own algorithm."""
    cells = printed_cells(paper).query("table == @table")
    indicator = cells.indicator.iloc[0]

    quoted = pivoted(cells, "value")
    frame = quoted.rename(columns=lambda algorithm: f"{label(algorithm)}\n(quoted)")
    frame[f"{label(paper.proposes)}\n(ours)"] = wide(rows, indicator)[paper.proposes]
    caption = f"Table {table}. Mean {NAMES[indicator]}. Only the last column is from our runs; the rest is quoted."
    return plain_table(frame, caption, bold=is_best(frame, indicator))


def sweep_ranks(paper: Paper, rows: pd.DataFrame, table: str) -> Table:
    """Table V: the mean rank of each value of p over the problems, from the runs of the experiment "p"."""
    summaries = printed_summaries(paper).query("table == @table")
    printed = summaries.set_index(["indicator", "setting"]).value

    records = []
    for indicator in DISTANCES:
        means = wide(rows, indicator, by="variant")
        mean_ranks = problem_ranks(means, indicator).mean()
        for p, rank in mean_ranks.items():
            setting = f"p={p}"
            records.append((NAMES[indicator], setting, rank, printed[indicator, setting]))
    data = pd.DataFrame(records, columns=["indicator", "setting", "ours", "printed"])
    return two_lines(data, "indicator", "setting", f"Table {table}. Mean rank of each value of p, lower is better")
