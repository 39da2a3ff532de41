"""The numbers that the papers print, and whether ours agree with them.

A cell is one number in a paper's table: one indicator of one algorithm on one problem.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from mmo_compendium.analysis.paper import Paper
from mmo_compendium.analysis.statistics import direction, summarise
from mmo_compendium.folders import ROOT
from mmo_core.algorithms import CATALOGUE

RATIO_LIMIT = 1.3  # two values are close if the larger is at most this many times the smaller
SAMPLING_ALPHA = 0.01  # the level at which Welch's test separates two values that are not close

# How near our value is to the printed one.
CLOSE = "close"
NOISY = "too noisy to tell"
APART = "apart"

DISTANCES = ("igdx", "igdf")
ROW = ["paper", "table", "indicator", "problem"]  # what identifies a printed row

# Two facts about a normal sample, for the papers that print a median and an interquartile range (IQR).
_IQR_OVER_SIGMA = 1.349
_MEDIAN_ERROR_OVER_MEAN_ERROR = 1.253


def _erratum_of(paper: Paper, problem: str, note: str) -> str:
    """The id of the erratum that changes a cell's value, or "" if none does."""
    if problem in paper.errata_of_rows:
        return paper.errata_of_rows[problem]
    for erratum in paper.errata_of_cells:
        if f"{erratum}:" in note:
            return erratum
    return ""


def printed_cells(paper: Paper) -> pd.DataFrame:
    """One row per printed cell, from the paper's file in data/published.

    `mark` says how the cell's algorithm did ("better", "worse", "tie" or ""), whichever way the paper's signs point.
    `erratum` is the id of the erratum that changes the cell's value, or "".
    """
    cells = pd.read_csv(ROOT / "data" / "published" / f"{paper.stem}.csv", dtype={"table": str, "note": str})

    minus_means = "worse" if paper.plus_means == "better" else "better"
    meanings = {"+": paper.plus_means, "-": minus_means, "=": "tie", "*": "worse"}
    cells["mark"] = cells["mark"].map(meanings).fillna("")

    notes = cells.note.fillna("")
    cells["erratum"] = [_erratum_of(paper, problem, note) for problem, note in zip(cells.problem, notes)]
    return cells


def printed_summaries(paper: Paper) -> pd.DataFrame:
    """The counts, ranks and variances that the paper prints, one per row."""
    rows = pd.read_csv(ROOT / "data" / "published" / "summaries.csv", dtype={"table": str})
    return rows[rows.paper == paper.stem]


def printed_problems(paper: Paper) -> pd.DataFrame:
    """The paper's table of problems, as text, with a row per problem."""
    return pd.read_csv(ROOT / "data" / "published" / "problems" / f"{paper.stem}.csv", index_col=0, dtype=str)


def ratio_of(a: pd.Series, b: pd.Series) -> pd.Series:
    """For each pair of positive values, the larger over the smaller."""
    return np.maximum(a / b, b / a)


def _within_sampling_error(cells: pd.DataFrame, printed_runs: int, statistic: str) -> pd.Series:
    """For each cell, whether Welch's test could be made and does not separate our value from the printed one."""
    spread_to_sigma = _MEDIAN_ERROR_OVER_MEAN_ERROR / _IQR_OVER_SIGMA if statistic == "median" else 1
    with np.errstate(all="ignore"):
        welch = stats.ttest_ind_from_stats(
            mean1=cells.ours.to_numpy(),
            std1=spread_to_sigma * cells.ours_spread.to_numpy(),
            nobs1=cells.runs.to_numpy(),
            mean2=cells.printed.to_numpy(),
            std2=spread_to_sigma * cells.printed_spread.to_numpy(),
            nobs2=printed_runs,
            equal_var=False,
        )
    # A missing value or spread gives a NaN p-value. That compares as False, so it never counts as agreement.
    return pd.Series(welch.pvalue >= SAMPLING_ALPHA, index=cells.index)


def _basis(paper: Paper, algorithm: str) -> str:
    if algorithm in paper.unidentified:
        return "unidentified"
    if algorithm in paper.matched:
        return "matched"
    return CATALOGUE[algorithm].status or "established"


def compare_with_printed(paper: Paper, rows: pd.DataFrame) -> pd.DataFrame:
    """Our values beside the printed ones.

    Parameters
    ----------
    paper : Paper
        Its quoted tables are left out.
    rows : DataFrame
        A row per run of the paper's main experiment.

    Returns
    -------
    DataFrame
        A row for each printed cell that `rows` cover. Besides the cell's place and `erratum`, it has these columns:

        printed, printed_spread, printed_mark
            What the paper prints.
        ours, ours_spread, runs
            The same statistics of our runs, and their number.
        ratio
            The larger of the two values over the smaller.
        closeness
            `CLOSE` if the ratio is at most `RATIO_LIMIT`. Otherwise `NOISY` if Welch's test cannot separate the
            values at `SAMPLING_ALPHA`. Otherwise `APART`, which includes cells that lack a spread to test with.
        agrees
            Whether the cell is not `APART`.
        basis
            The algorithm's status in the catalogue, or "established" if it has none. The paper may make it
            "matched" or "unidentified".
        in_view
            Whether the problem's printed numbers were in view when we calibrated the algorithm.
    """
    printed = printed_cells(paper)
    printed = printed.rename(columns={"value": "printed", "spread": "printed_spread", "mark": "printed_mark"})
    printed = printed[~printed.table.isin(paper.quoted_tables)]

    summaries = []
    for indicator in printed.indicator.unique():
        summaries.append(summarise(rows, indicator, paper.statistic).assign(indicator=indicator))
    ours = pd.concat(summaries).rename(columns={"value": "ours", "spread": "ours_spread"})

    cells = printed.merge(ours)
    cells["ratio"] = ratio_of(cells.ours, cells.printed)
    is_close = cells.ratio <= RATIO_LIMIT
    cells["agrees"] = is_close | _within_sampling_error(cells, paper.main.runs, paper.statistic)
    cells["closeness"] = np.select([is_close, cells.agrees], [CLOSE, NOISY], default=APART)
    cells["basis"] = [_basis(paper, algorithm) for algorithm in cells.algorithm]
    cells["in_view"] = [
        problem in CATALOGUE[algorithm].calibrated_on for problem, algorithm in zip(cells.problem, cells.algorithm)
    ]
    cells["paper"] = paper.key
    return cells.drop(columns=["statistic", "spread_kind", "note"])


def counted(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells that count towards agreement: those with a printed value that no erratum changes."""
    return cells[cells.printed.notna() & (cells.erratum == "")]


def distances_of(cells: pd.DataFrame) -> pd.DataFrame:
    """The counted cells of IGDX and IGDF, on which every headline rests."""
    return counted(cells[cells.indicator.isin(DISTANCES)])


class Agreement(NamedTuple):
    """How well a group of cells agrees with the printed ones."""

    cells: int
    median_ratio: float
    close: float  # the share of cells that are close
    noisy: float  # the share that are too noisy to tell
    apart: float  # the share that are apart
    control: float  # the share that would be close, if set against the other algorithms' printed cells of the row


class Order(NamedTuple):
    """Whether our runs put the algorithms of a row in the printed order."""

    rows: int
    pairs: float  # of the pairs that are printed unequal, the share in the printed order; chance gives one half
    winners: float  # the share of rows whose best algorithm in our runs is a printed best
    winners_by_chance: float  # the same share for an algorithm picked at random
    # Two harder baselines, which know each paper's table for an indicator but nothing of its rows.
    pairs_by_fixed_order: float  # `pairs`, if every row is given the order of the printed mean ranks
    winners_by_fixed_winner: float  # `winners`, if every row is given to the most frequent printed winner


def _pairs(cells: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    """Each cell beside each other algorithm's cell of its row, whose columns end in `_other`."""
    others = others[[*ROW, "algorithm", "ours", "printed"]]
    pairs = cells.merge(others, on=ROW, suffixes=("", "_other"))
    return pairs[pairs.algorithm != pairs.algorithm_other]


def _close_to_other_columns(cells: pd.DataFrame, others: pd.DataFrame) -> float:
    """How often our value is close to another algorithm's printed one. Each of our cells has the same weight."""
    pairs = _pairs(cells, others)
    is_close = ratio_of(pairs.ours, pairs.printed_other) <= RATIO_LIMIT
    cell_of_pair = [pairs[column] for column in (*ROW, "algorithm")]
    share_by_cell = is_close.groupby(cell_of_pair).mean()
    return share_by_cell.mean()


def agreement(cells: pd.DataFrame, among: pd.DataFrame | None = None) -> Agreement:
    """A summary of `cells`, which are rows of `compare_with_printed`.

    The control takes the other algorithms' printed cells from `among`, by default from `cells` themselves.
    """
    others = cells if among is None else among
    return Agreement(
        cells=len(cells),
        median_ratio=cells.ratio.median(),
        close=(cells.closeness == CLOSE).mean(),
        noisy=(cells.closeness == NOISY).mean(),
        apart=(cells.closeness == APART).mean(),
        control=_close_to_other_columns(cells, others),
    )


def _pairs_by_fixed_order(costs: pd.DataFrame) -> float:
    ranked = costs.assign(rank=costs.groupby(ROW).printed.rank())
    mean_rank = ranked.groupby(["paper", "indicator", "algorithm"])["rank"].transform("mean")
    return _share_in_printed_order(costs.assign(ours=mean_rank))


def _winners_by_fixed_winner(costs: pd.DataFrame, is_printed_best: pd.Series) -> float:
    wins = is_printed_best.groupby([costs.paper, costs.indicator, costs.algorithm]).sum()
    most_wins = wins.groupby(["paper", "indicator"]).max()
    return most_wins.sum() / costs.groupby(ROW).ngroups


def _share_in_printed_order(costs: pd.DataFrame) -> float:
    pairs = _pairs(costs, costs)
    pairs = pairs[pairs.printed < pairs.printed_other]  # each unequal pair once, with the printed better one first
    return (pairs.ours < pairs.ours_other).mean()


def order(cells: pd.DataFrame) -> Order:
    """Compare our order of the algorithms with the printed one, in each row of `cells` that has at least two."""
    sign = cells.indicator.map(direction)
    costs = cells.assign(ours=sign * cells.ours, printed=sign * cells.printed)
    algorithms_in_row = costs.groupby(ROW).ours.transform("size")
    costs = costs[algorithms_in_row > 1]

    rows = costs.groupby(ROW)
    is_printed_best = costs.printed == rows.printed.transform("min")
    our_winners = rows.ours.idxmin()
    chance_by_row = is_printed_best.groupby(rows.ngroup()).mean()

    return Order(
        rows=rows.ngroups,
        pairs=_share_in_printed_order(costs),
        winners=is_printed_best[our_winners].mean(),
        winners_by_chance=chance_by_row.mean(),
        pairs_by_fixed_order=_pairs_by_fixed_order(costs),
        winners_by_fixed_winner=_winners_by_fixed_winner(costs, is_printed_best),
    )
