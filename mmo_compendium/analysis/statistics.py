"""Summaries, significance marks and ranks, all derived from rows of runs."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from mmo_core.arrays import Array
from mmo_core.indicators import HIGHER_IS_BETTER

ALPHA = 0.05
TOO_FEW = "too few runs"
MARKS = {"better": "+", "worse": "−", "tie": "≈"}


def values_of(rows: pd.DataFrame, indicator: str) -> pd.Series:
    """A column, with a negative 1/HV as infinite: the formula has broken down, and that is not a good score."""
    return rows[indicator].mask(rows[indicator] <= 0, np.inf) if indicator == "rhv" else rows[indicator]


def direction(indicator: str) -> int:
    """The factor that makes lower better."""
    return -1 if indicator in HIGHER_IS_BETTER else 1


def samples(rows: pd.DataFrame, indicator: str, by: str = "algorithm") -> dict[tuple[str, str], Array]:
    """The values of the runs in each (problem, `by`) cell, without those of failed runs."""
    values = values_of(rows, indicator)
    cells = values.groupby([rows.problem, rows[by]], sort=False).indices
    numbers = values.to_numpy(dtype=float)
    ordered = sorted(cells.items(), key=lambda cell: cell[1][0])
    return {cell: numbers[at][~np.isnan(numbers[at])] for cell, at in ordered}


def _centre_and_spread(values: Array, statistic: str) -> tuple[float, float]:
    if not len(values):
        return np.nan, np.nan
    with np.errstate(invalid="ignore"):  # the spread of infinite values is undefined
        if statistic == "median":
            return float(np.median(values)), float(np.subtract(*np.percentile(values, [75, 25])))
        return float(values.mean()), float(values.std(ddof=1)) if len(values) > 1 else np.nan


def summarise(rows: pd.DataFrame, indicator: str, statistic: str = "mean", by: str = "algorithm") -> pd.DataFrame:
    """Per cell: the mean and standard deviation, or the median and interquartile range."""
    cells = samples(rows, indicator, by).items()
    records = [(*cell, *_centre_and_spread(values, statistic), len(values)) for cell, values in cells]
    return pd.DataFrame(records, columns=["problem", by, "value", "spread", "runs"])


def wide(rows: pd.DataFrame, indicator: str, statistic: str = "mean", by: str = "algorithm") -> pd.DataFrame:
    """The statistic, with a row per problem and a column per algorithm, both in the order of `rows`."""
    table = summarise(rows, indicator, statistic, by).pivot(index="problem", columns=by, values="value")
    return table.reindex(index=rows.problem.unique(), columns=rows[by].unique())


@cache
def _can_tell(n: int, m: int) -> bool:
    """Whether samples of these sizes would differ significantly even if they did not overlap at all."""
    return bool(stats.mannwhitneyu(np.arange(n), n + np.arange(m), method="asymptotic").pvalue < ALPHA)


def rank_sum_mark(costs: Array, other: Array) -> str:
    """Whether `costs` are lower ("better") or higher ("worse") than `other`, by a two-sided rank-sum test."""
    if not len(costs) or not len(other):
        return ""
    if not _can_tell(len(costs), len(other)):
        return TOO_FEW
    u, p = stats.mannwhitneyu(costs, other, method="asymptotic")
    return "tie" if not p < ALPHA else "better" if u < len(costs) * len(other) / 2 else "worse"


def marks(
    rows: pd.DataFrame, indicator: str, against: str | None, statistic: str = "mean", by: str = "algorithm"
) -> pd.DataFrame:
    """How each column does against the column `against`, or with None against the best of each row."""
    sign, cells, table = direction(indicator), samples(rows, indicator, by), wide(rows, indicator, statistic, by)
    result, missing = pd.DataFrame("", index=table.index, columns=table.columns), np.empty(0)
    for (problem, name), values in cells.items():
        standard = (sign * table.loc[problem]).fillna(np.inf).idxmin() if against is None else against
        if name != standard:
            result.loc[problem, name] = rank_sum_mark(sign * values, sign * cells.get((problem, standard), missing))
    return result


def problem_ranks(table: pd.DataFrame, indicator: str) -> pd.DataFrame:
    """Each column's rank in each row of a `wide` table: 1 is best, and ties share their mean rank."""
    return (direction(indicator) * table).rank(axis=1, na_option="bottom")


def geometric_mean(ratios: Any) -> Any:
    """Of a series, or of each column of a frame."""
    return np.exp(np.log(ratios).mean())


def is_best(table: pd.DataFrame, indicator: str) -> pd.DataFrame:
    costs = direction(indicator) * table
    return costs.eq(costs.min(axis=1), axis=0)


class Effect(NamedTuple):
    """What a change does to IGDX: after over before, as a geometric mean, and the problems with each mark."""

    ratio: float
    better: int
    worse: int
    tie: int


def effect_of(rows: pd.DataFrame, before: str, after: str, statistic: str) -> Effect:
    rows = rows[rows.variant.isin([before, after])]
    table, marked = wide(rows, "igdx", statistic, "variant"), marks(rows, "igdx", before, statistic, "variant")[after]
    return Effect(float(np.exp(np.log(table[after] / table[before]).mean())), *((marked == m).sum() for m in MARKS))
