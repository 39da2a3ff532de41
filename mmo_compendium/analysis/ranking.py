"""Which differences in mean rank over many problems are more than noise.

Throughout, `costs` has a row per problem and a column per algorithm, and lower is better.
"""

from math import factorial

import numpy as np
import pandas as pd
from scipy import stats

from mmo_compendium.analysis.statistics import ALPHA


def _refuse_missing(costs: pd.DataFrame) -> None:
    rows, columns = np.nonzero(costs.isna().to_numpy())
    if len(rows):
        raise ValueError(
            f"cannot rank costs that are missing (NaN): {len(rows)} of {costs.size} are, "
            f"first that of {costs.columns[columns[0]]} on {costs.index[rows[0]]}"
        )


def _mean_ranks(costs: pd.DataFrame) -> pd.Series:
    return costs.rank(axis=1).mean()


def _friedman_p_value(ranks: pd.DataFrame) -> float:
    if ranks.shape[1] > 2:
        return stats.friedmanchisquare(*ranks.T.to_numpy()).pvalue
    # SciPy refuses two columns. For them, Friedman's statistic is that of the sign test.
    wins = (ranks.iloc[:, 0] < ranks.iloc[:, 1]).sum()
    losses = (ranks.iloc[:, 0] > ranks.iloc[:, 1]).sum()
    statistic = (wins - losses) ** 2 / (wins + losses)
    return stats.chi2.sf(statistic, df=1)


def _p_values_when_all_rows_agree(ranks: pd.DataFrame) -> pd.DataFrame:
    """The pairwise p-values if every row has the same ranks. Conover's test would divide by a variance of zero.

    Columns with the same rank do not differ at all. For the others, the p-value is the exact chance that rows in
    random order would all agree. That is one event for all pairs, so it needs no correction for their number.
    """
    n_rows, n_columns = ranks.shape
    shared_ranks = ranks.iloc[0]

    n_orders = factorial(n_columns)
    for n_tied in shared_ranks.value_counts():
        n_orders //= factorial(n_tied)
    chance = (1 / n_orders) ** (n_rows - 1)

    rank = shared_ranks.to_numpy()
    p_values = np.where(rank[:, None] == rank, 1.0, chance)
    return pd.DataFrame(p_values, index=ranks.columns, columns=ranks.columns)


def pairwise_tests(costs: pd.DataFrame) -> tuple[float, pd.DataFrame]:
    """Test whether the columns differ at all (Friedman), and which pairs of them do (Conover).

    Parameters
    ----------
    costs : DataFrame
        A row per problem and a column per algorithm. Infinite costs rank last.

    Returns
    -------
    overall : float
        The p-value of Friedman's test. It is NaN if there is no test to make: with fewer than two rows or columns.
    pairs : DataFrame
        The p-value for each pair of columns, with Holm's correction. It is never NaN. Without a test, all are 1.
        If every row ranks the columns alike, an exact p-value takes the place of Conover's.

    Raises
    ------
    ValueError
        If a cost is NaN.
    """
    import scikit_posthocs  # a slow import: it loads seaborn and statsmodels

    _refuse_missing(costs)
    no_differences = pd.DataFrame(1.0, index=costs.columns, columns=costs.columns)
    n_rows, n_columns = costs.shape
    if n_rows < 2 or n_columns < 2:
        return np.nan, no_differences

    ranks = costs.rank(axis=1)
    all_columns_equal = (ranks.nunique(axis=1) == 1).all()
    if all_columns_equal:  # both tests would divide zero by zero
        return 1.0, no_differences

    overall = _friedman_p_value(ranks)
    all_rows_agree = (ranks.nunique(axis=0) == 1).all()
    if all_rows_agree:
        return overall, _p_values_when_all_rows_agree(ranks)
    return overall, scikit_posthocs.posthoc_conover_friedman(costs, p_adjust="holm")


def tied_for_first(costs: pd.DataFrame) -> pd.Series:
    """The best column by mean rank, and those that `pairwise_tests` cannot tell from it.

    Returns their mean ranks, best first. A single row tells no columns apart.

    Examples
    --------
    >>> costs = pd.DataFrame({"a": [1, 1, 1, 1, 2, 2], "b": [2, 2, 2, 2, 1, 1], "c": [3, 3, 3, 3, 3, 3]})
    >>> list(tied_for_first(costs).index)
    ['a', 'b']
    """
    _, p_values = pairwise_tests(costs)
    mean_ranks = _mean_ranks(costs).sort_values(kind="stable")
    best = mean_ranks.index[0]
    is_tied = p_values.loc[mean_ranks.index, best] >= ALPHA
    return mean_ranks[is_tied]


def behind(costs: pd.DataFrame, name: str) -> tuple[set[str], set[str]]:
    """The columns with a worse mean rank than the column `name`, and those of them that are significantly worse.

    Raises `ValueError` if a cost is NaN.
    """
    _, p_values = pairwise_tests(costs)
    mean_ranks = _mean_ranks(costs)
    worse = set(mean_ranks.index[mean_ranks > mean_ranks[name]])
    different = set(costs.columns[p_values[name] < ALPHA])
    return worse, worse & different
