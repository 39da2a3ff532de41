"""Tables of how far a paper reproduced: its cells, the order of its rows, and its claims.

`cells` has a row for each cell of a paper's tables, as `compare_with_printed` returns them.
"""

from collections.abc import Mapping

import pandas as pd

from mmo_compendium.analysis.agreement import (
    APART,
    CLOSE,
    DISTANCES,
    NOISY,
    RATIO_LIMIT,
    agreement,
    counted,
    distances_of,
    order,
)
from mmo_compendium.report.tables import Prose, Table, number, percent, plain_table
from mmo_core.algorithms import label
from mmo_core.indicators import NAMES

HOW_JUDGED = (
    "Each is tested on the paper's own tables and on our rerun. It is inconclusive if our own error or chance could "
    "be what decides it."
)
LABELLED_BASES = ("calibrated", "matched", "unidentified")  # a reconstruction says so in its name
CONTROL = f"Close: within a factor of {RATIO_LIMIT}. Control: close to another algorithm's printed cell of the row."


def _table_with_shares(frame: pd.DataFrame, share_columns: list[str], caption: str) -> Table:
    table = plain_table(frame, caption)
    table.text[share_columns] = frame[share_columns].map(percent)
    return table


def scorecard(groups: Mapping[str, pd.DataFrame], index: str, caption: str, among: pd.DataFrame | None = None) -> Table:
    """A row for each named group of cells that is not empty: how many are close to ours, too noisy, or apart.

    `index` heads the column of names. The control takes its wrong columns from the cells `among`, by default
    from the group itself.
    """
    agreements = {name: agreement(cells, among) for name, cells in groups.items() if len(cells)}
    frame = pd.DataFrame(agreements.values(), index=list(agreements)).rename_axis(index)
    share_columns = [CLOSE, NOISY, APART, "control"]
    frame.columns = pd.Index(["cells", "median ratio", *share_columns])
    table = _table_with_shares(frame, share_columns, f"{caption} {CONTROL}")
    table.text["median ratio"] = frame["median ratio"].map("{:.3f}".format)
    return table


def order_table(groups: Mapping[str, pd.DataFrame]) -> Table:
    """A row for each named group of cells: how often our runs put the algorithms in the printed order."""
    headings = {
        "rows": "rows",
        "pairs": "pairs in order",
        "pairs_by_fixed_order": "by one fixed order",
        "winners": "same winner",
        "winners_by_fixed_winner": "by one fixed winner",
        "winners_by_chance": "winner by chance",
    }
    frame = pd.DataFrame([order(cells) for cells in groups.values()], index=list(groups))
    frame = frame[list(headings)].rename(columns=headings)
    share_columns = list(frame.columns.drop("rows"))
    caption = (
        "Do we find the printed order? IGDX and IGDF, without errata. The fixed order and the fixed winner are the "
        "best guesses for a whole table, taken from print. Chance puts 50% of the pairs in order."
    )
    return _table_with_shares(frame, share_columns, caption)


def agreement_table(cells: pd.DataFrame) -> Table:
    """A paper's scorecard: a row for each algorithm over IGDX and IGDF, then a row for each kind of cell."""
    counted_cells = counted(cells)
    distances = distances_of(cells)
    groups = {}
    for (algorithm, basis), of_algorithm in distances.groupby(["algorithm", "basis"], sort=False):
        name = label(algorithm)
        if basis in LABELLED_BASES:
            name += f" ({basis})"
        groups[name] = of_algorithm
    groups |= {
        "All IGDX and IGDF cells": distances,
        "– with those under errata": cells[cells.printed.notna() & cells.indicator.isin(DISTANCES)],
        "– of established algorithms only": distances[distances.basis == "established"],
        "– without the problems used in calibration": distances[~distances.in_view],
        "Other indicators": counted_cells[~counted_cells.indicator.isin(DISTANCES)],
    }
    return scorecard(groups, index="", caption="Ours against the printed cells.", among=counted_cells)


def in_words(cells: pd.DataFrame, warning: str = "") -> Prose:
    """A paragraph on how well the IGDX and IGDF cells agree with ours, followed by `warning`."""
    distances = distances_of(cells)
    found = agreement(distances)
    ranking = order(distances)
    return Prose(
        f"Of the {found.cells} printed values of IGDX and IGDF, **{found.close:.0%} are close** to ours, which means "
        f"within a factor of {RATIO_LIMIT}. Set against another algorithm's printed value, {found.control:.0%} "
        "would be close too.\n\n"
        f"We put **{ranking.pairs:.0%}** of the pairs of algorithms in the printed order. Giving every problem the "
        f"same order would get {ranking.pairs_by_fixed_order:.0%}. We find the printed winner in "
        f"{ranking.winners:.0%} of the rows, where always naming the same one would get "
        f"{ranking.winners_by_fixed_winner:.0%}.{warning}"
    )


def _listed(cells: pd.DataFrame) -> str:
    return "; ".join(f"{cell.problem} {number(cell.ours)} [{number(cell.printed)}]" for cell in cells.itertuples())


def misses(cells: pd.DataFrame) -> Table:
    """Every counted cell that is not close, gathered by algorithm and indicator."""
    data = counted(cells[cells.closeness != CLOSE])
    data = data[["algorithm", "indicator", "problem", "ours", "printed", "ratio", "closeness"]]
    lines = {}
    for (algorithm, indicator), missed in data.groupby(["algorithm", "indicator"]):
        apart = missed[missed.closeness == APART]
        noisy = missed[missed.closeness == NOISY]
        lines[f"{label(algorithm)}, {NAMES[indicator]}"] = [_listed(apart), _listed(noisy)]
    text = pd.DataFrame.from_dict(lines, orient="index", columns=[APART, NOISY], dtype=str)
    return Table(text, f"Cells that are not close: {len(data) or 'none'}. Problem, ours [printed].", data)


def _sentence(template: str, values: pd.Series) -> pd.Series:
    """The template filled in with each value, or nothing where there is none."""
    return values.map(template.format).where(values.notna() & (values != ""), "")


def _rerun_and_verdict(data: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    rerun = data.on_our_runs + _sentence(" (in {:.0%} of resamples)", data.resamples_agree)
    return rerun, data.verdict + _sentence("\nRests on {}.", data.rests_on)


def verdicts_table(data: pd.DataFrame) -> Table:
    """The claims that `tested_claims` returns, with their verdicts alone."""
    rerun, verdict = _rerun_and_verdict(data)
    text = pd.DataFrame({"claim": data.claim, "in print": data.in_print, "in our rerun": rerun, "verdict": verdict})
    text = text.set_index(data.number).rename_axis("").replace("", "–")
    return Table(text, f"The paper's claims. {HOW_JUDGED}", data)


def claims_table(data: pd.DataFrame, names: pd.Series | None = None) -> Table:
    """The claims that `tested_claims` returns, each with our finding and its verdict.

    The rows are headed by `names`, by default by the claims' numbers.
    """
    rerun, verdict = _rerun_and_verdict(data)
    in_print = _sentence("\nOn the paper's own tables: {}.", data.in_print)
    interval = _sentence("\nIn nine resamples of ten: {}.", data.interval)
    text = pd.DataFrame(
        {
            "claim": data.claim + "\nPrinted: " + data.printed + in_print,
            "in our rerun": rerun + _sentence("\n{}", data.ours) + interval,
            "verdict": verdict + "\n" + data.why,
        }
    )
    text = text.set_index(data.number if names is None else names).rename_axis("")
    bold = text.notna() & (text.columns == "verdict")
    return Table(text, f"The claims. {HOW_JUDGED}", data, bold)
