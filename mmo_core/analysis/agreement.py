"""The printed numbers, and whether ours agree with them."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from mmo_core.algorithms import CATALOGUE
from mmo_core.analysis.paper import Paper
from mmo_core.analysis.statistics import summarise
from mmo_core.files import ROOT

RATIO_LIMIT, SAMPLING_ALPHA = 1.3, 0.01
DISTANCES = ("igdx", "igdf")


def printed_cells(paper: Paper) -> pd.DataFrame:
    """One row per printed cell. `mark` says how the cell's algorithm did, whichever way the paper's sign points."""
    cells = pd.read_csv(ROOT / "data" / "published" / f"{paper.stem}.csv", dtype={"table": str, "note": str})
    plus, minus = paper.plus_means, "worse" if paper.plus_means == "better" else "better"
    cells["mark"] = cells["mark"].map({"+": plus, "-": minus, "=": "tie", "*": "worse"}).fillna("")
    noted = [next((id_ for id_ in paper.errata_of_cells if f"{id_}:" in note), "") for note in cells.note.fillna("")]
    cells["erratum"] = [paper.errata_of_rows.get(problem, id_) for problem, id_ in zip(cells.problem, noted)]
    return cells


def printed_summaries(paper: Paper) -> pd.DataFrame:
    """The counts, ranks and variances that the paper prints."""
    rows = pd.read_csv(ROOT / "data" / "published" / "summaries.csv", dtype={"table": str})
    return rows[rows.paper == paper.stem]


def ratio_of(a: pd.Series, b: pd.Series) -> pd.Series:
    """Larger over smaller."""
    return np.maximum(a / b, b / a)


def _within_sampling_error(cells: pd.DataFrame, printed_runs: int, statistic: str) -> pd.Series:
    # For a normal sample, sigma is IQR / 1.349, and a median's standard error is 1.253 times a mean's.
    factor = 1.253 / 1.349 if statistic == "median" else 1
    ours = cells.ours.to_numpy(), factor * cells.ours_spread.to_numpy(), cells.runs.to_numpy()
    printed = cells.printed.to_numpy(), factor * cells.printed_spread.to_numpy(), printed_runs
    with np.errstate(all="ignore"):
        welch = stats.ttest_ind_from_stats(*ours, *printed, equal_var=False)
    return pd.Series(welch.pvalue >= SAMPLING_ALPHA, index=cells.index)


def _basis(paper: Paper, algorithm: str) -> str:
    return "unidentified" if algorithm in paper.unidentified else CATALOGUE[algorithm].status or "established"


def compare_with_printed(paper: Paper, rows: pd.DataFrame) -> pd.DataFrame:
    """Ours beside the printed, for every cell of the main tables that `rows` cover.

    A cell agrees if the larger value is at most `RATIO_LIMIT` times the smaller, or if Welch's test on the two
    spreads cannot tell them apart at the 1% level.
    """
    cells = printed_cells(paper).rename(
        columns={"value": "printed", "spread": "printed_spread", "mark": "printed_mark"}
    )
    cells = cells[~cells.table.isin(paper.quoted_tables)]
    ours = pd.concat(summarise(rows, name, paper.statistic).assign(indicator=name) for name in cells.indicator.unique())
    cells = cells.merge(ours.rename(columns={"value": "ours", "spread": "ours_spread"}))
    cells["ratio"] = ratio_of(cells.ours, cells.printed)
    cells["agrees"] = (cells.ratio <= RATIO_LIMIT) | _within_sampling_error(cells, paper.main.runs, paper.statistic)
    cells["basis"] = [_basis(paper, algorithm) for algorithm in cells.algorithm]
    cells["in_view"] = [p in CATALOGUE[a].calibrated_on for p, a in zip(cells.problem, cells.algorithm)]
    return cells.assign(paper=paper.key).drop(columns=["statistic", "spread_kind", "note"])


def counted(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells that count towards agreement: printed, and under no erratum that changes their value."""
    return cells[cells.printed.notna() & (cells.erratum == "")]


class Agreement(NamedTuple):
    cells: int
    median_ratio: float
    ratio_90: float
    share_agreeing: float


def agreement(cells: pd.DataFrame) -> Agreement:
    ratio_90 = cells.ratio.quantile(0.9, interpolation="higher")
    return Agreement(len(cells), cells.ratio.median(), ratio_90, cells.agrees.mean())
