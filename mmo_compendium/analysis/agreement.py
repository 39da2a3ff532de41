"""The printed numbers, and whether ours agree with them."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from mmo_compendium.analysis.paper import Paper
from mmo_compendium.analysis.statistics import direction, summarise
from mmo_compendium.folders import ROOT
from mmo_core.algorithms import CATALOGUE

RATIO_LIMIT, SAMPLING_ALPHA = 1.3, 0.01
CLOSE, NOISY, APART = "close", "too noisy to tell", "apart"
DISTANCES = ("igdx", "igdf")
ROW = ["paper", "table", "indicator", "problem"]  # what identifies a printed row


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


def printed_problems(paper: Paper) -> pd.DataFrame:
    """What the paper's table of problems says of each, as text."""
    return pd.read_csv(ROOT / "data" / "published" / "problems" / f"{paper.stem}.csv", index_col=0, dtype=str)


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

    Its `closeness` is close if the larger value is at most `RATIO_LIMIT` times the smaller; otherwise too noisy to
    tell if Welch's test on the two spreads cannot separate them at 1%; otherwise apart. `agrees` means not apart.
    """
    cells = printed_cells(paper).rename(
        columns={"value": "printed", "spread": "printed_spread", "mark": "printed_mark"}
    )
    cells = cells[~cells.table.isin(paper.quoted_tables)]
    ours = pd.concat(summarise(rows, name, paper.statistic).assign(indicator=name) for name in cells.indicator.unique())
    cells = cells.merge(ours.rename(columns={"value": "ours", "spread": "ours_spread"}))
    cells["ratio"] = ratio_of(cells.ours, cells.printed)
    cells["agrees"] = (cells.ratio <= RATIO_LIMIT) | _within_sampling_error(cells, paper.main.runs, paper.statistic)
    cells["closeness"] = np.select([cells.ratio <= RATIO_LIMIT, cells.agrees], [CLOSE, NOISY], APART)
    cells["basis"] = [_basis(paper, algorithm) for algorithm in cells.algorithm]
    cells["in_view"] = [p in CATALOGUE[a].calibrated_on for p, a in zip(cells.problem, cells.algorithm)]
    return cells.assign(paper=paper.key).drop(columns=["statistic", "spread_kind", "note"])


def counted(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells that count towards agreement: printed, and under no erratum that changes their value."""
    return cells[cells.printed.notna() & (cells.erratum == "")]


class Agreement(NamedTuple):
    """Shares of cells, and the median of their ratios."""

    cells: int
    median_ratio: float
    close: float
    noisy: float
    apart: float
    control: float  # close, with our runs set against the other algorithms' printed cells of the row


class Order(NamedTuple):
    """Whether our runs tell the algorithms of a row apart as the printed cells do. Chance orders half of the pairs."""

    rows: int
    pairs: float  # the share of pairs in the printed order, of those printed unequal
    winners: float  # the share of rows whose best in our runs is a printed best
    winners_by_chance: float


def _pairs(cells: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    """Each cell beside each other algorithm's cell of its row."""
    pairs = cells.merge(others[[*ROW, "algorithm", "ours", "printed"]], on=ROW, suffixes=("", "_other"))
    return pairs[pairs.algorithm != pairs.algorithm_other]


def agreement(cells: pd.DataFrame, among: pd.DataFrame | None = None) -> Agreement:
    """The control takes the wrong columns from `among`, by default from `cells` themselves."""
    pairs = _pairs(cells, cells if among is None else among)
    by_cell = (ratio_of(pairs.ours, pairs.printed_other) <= RATIO_LIMIT).groupby(
        [pairs[k] for k in (*ROW, "algorithm")]
    )
    shares = [(cells.closeness == kind).mean() for kind in (CLOSE, NOISY, APART)]
    return Agreement(len(cells), cells.ratio.median(), shares[0], shares[1], shares[2], by_cell.mean().mean())


def order(cells: pd.DataFrame) -> Order:
    sign = cells.indicator.map(direction)
    costs = cells.assign(ours=sign * cells.ours, printed=sign * cells.printed)
    costs = costs[costs.groupby(ROW).ours.transform("size") > 1]
    pairs = _pairs(costs, costs).query("printed < printed_other")
    rows = costs.groupby(ROW)
    best = costs.printed == rows.printed.transform("min")
    chance = best.groupby(rows.ngroup()).mean().mean()
    return Order(rows.ngroups, (pairs.ours < pairs.ours_other).mean(), best[rows.ours.idxmin()].mean(), chance)


def distances_of(cells: pd.DataFrame) -> pd.DataFrame:
    """The counted cells of IGDX and IGDF, on which every headline rests."""
    return counted(cells[cells.indicator.isin(DISTANCES)])
