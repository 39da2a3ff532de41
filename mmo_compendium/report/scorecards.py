"""Tables of how far a paper reproduced: its cells, the order of its rows, and its claims."""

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
from mmo_compendium.report.tables import Prose, Table, number, plain_table
from mmo_core.algorithms import label
from mmo_core.indicators import NAMES

HOW_JUDGED = (
    "At face value, doing better than claimed holds, and so does a count that is short by at most a tenth of its "
    "total. Means that are equal to a paper's printed decimals share a first place. A verdict that our own error or "
    "chance could undo is inconclusive."
)
CONTROL = f"Close: within a factor of {RATIO_LIMIT}. Control: close to another algorithm's printed cell of the row."


def _in_percent(frame: pd.DataFrame, columns: pd.Index, caption: str) -> Table:
    table = plain_table(frame, caption)
    table.text[columns] = frame[columns].map(lambda share: "–" if pd.isna(share) else f"{share:.0%}")
    return table


def scorecard(groups: Mapping[str, pd.DataFrame], index: str, caption: str, among: pd.DataFrame | None = None) -> Table:
    found = {name: agreement(own, among) for name, own in groups.items() if len(own)}
    frame = pd.DataFrame(found.values(), list(found)).rename_axis(index)
    frame.columns = pd.Index(["cells", "median ratio", CLOSE, NOISY, APART, "control"])
    table = _in_percent(frame, frame.columns[2:], f"{caption} {CONTROL}")
    table.text["median ratio"] = frame["median ratio"].map("{:.3f}".format)
    return table


def order_table(groups: Mapping[str, pd.DataFrame]) -> Table:
    frame = pd.DataFrame([order(own) for own in groups.values()], list(groups))
    frame.columns = pd.Index(["rows", "pairs in order", "same winner", "winner by chance"])
    caption = "Do we find the printed order? IGDX and IGDF, without errata. Chance puts 50% of the pairs in order."
    return _in_percent(frame, frame.columns[1:], caption)


def agreement_table(cells: pd.DataFrame) -> Table:
    """Agreement by algorithm over IGDX and IGDF, then by the kind of cell."""
    sound, distances, groups = counted(cells), distances_of(cells), {}
    for (algorithm, basis), own in distances.groupby(["algorithm", "basis"], sort=False):
        groups[label(algorithm) + (f" ({basis})" if basis in ("calibrated", "unidentified") else "")] = own
    groups |= {
        "All IGDX and IGDF cells": distances,
        "– with those under errata": cells[cells.printed.notna() & cells.indicator.isin(DISTANCES)],
        "– of established algorithms only": distances[distances.basis == "established"],
        "– without the problems used in calibration": distances[~distances.in_view],
        "Other indicators": sound[~sound.indicator.isin(DISTANCES)],
    }
    return scorecard(groups, "", "Ours against the printed cells.", sound)


def in_words(cells: pd.DataFrame, warning: str = "") -> Prose:
    found, rows = agreement(distances_of(cells)), order(distances_of(cells))
    return Prose(
        f"Of {found.cells} printed IGDX and IGDF cells, **{found.close:.0%} are close** to ours (within a factor of "
        f"{RATIO_LIMIT}), {found.noisy:.0%} too noisy to tell and {found.apart:.0%} apart; the median factor is "
        f"{found.median_ratio:.3f}. Set against the wrong algorithm's column, {found.control:.0%} would be close. "
        f"We find the printed order for **{rows.pairs:.0%}** of the pairs in a row (chance: 50%), and the printed "
        f"winner in {rows.winners:.0%} of the rows (chance: {rows.winners_by_chance:.0%}).{warning}"
    )


def misses(cells: pd.DataFrame) -> Table:
    """Every counted cell that is not close, gathered by algorithm and indicator."""
    data = counted(cells[cells.closeness != CLOSE])
    data = data[["algorithm", "indicator", "problem", "ours", "printed", "ratio", "closeness"]]
    lines = {
        f"{label(algorithm)}, {NAMES[indicator]}": [
            "; ".join(
                f"{c.problem} {number(c.ours)} [{number(c.printed)}]" for c in own.itertuples() if c.closeness == kind
            )
            for kind in (APART, NOISY)
        ]
        for (algorithm, indicator), own in data.groupby(["algorithm", "indicator"])
    }
    text = pd.DataFrame.from_dict(lines, orient="index", columns=[APART, NOISY], dtype=str)
    return Table(text, f"Cells that are not close: {len(data) or 'none'}. Problem, ours [printed].", data)


def claims_table(data: pd.DataFrame, names: pd.Series | None = None) -> Table:
    face = ("\nAt face value: " + data.on_our_runs + ".").where(data.verdict == "inconclusive", "")
    text = pd.DataFrame(
        {
            "claim": data.claim + "\nPrinted: " + data.printed,
            "ours": data.ours,
            "verdict": data.verdict + face + "\n" + data.why,
        }
    )
    text = text.set_index(data.number if names is None else names).rename_axis("")
    return Table(
        text, f"The claims, tested on our runs. {HOW_JUDGED}", data, text.notna() & (text.columns == "verdict")
    )
