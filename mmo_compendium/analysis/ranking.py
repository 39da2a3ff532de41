"""Which differences in mean rank over many problems are more than noise."""

import numpy as np
import pandas as pd
from scipy import stats

from mmo_compendium.analysis.statistics import ALPHA


def pairwise_tests(costs: pd.DataFrame) -> tuple[float, pd.DataFrame]:
    """The p-value of Friedman's test over the rows, and Holm-corrected ones of Conover's for each pair of columns."""
    import scikit_posthocs  # loads seaborn and statsmodels

    if len(costs) < 2:
        return np.nan, pd.DataFrame(1.0, index=costs.columns, columns=costs.columns)
    overall = stats.friedmanchisquare(*costs.T.to_numpy()).pvalue
    return overall, scikit_posthocs.posthoc_conover_friedman(costs, p_adjust="holm")


def tied_for_first(costs: pd.DataFrame) -> pd.Series:
    """The mean ranks of the best column, and of those that the test cannot tell from it, best first."""
    ranks = costs.rank(axis=1).mean().sort_values(kind="stable")
    return ranks[~(pairwise_tests(costs)[1][ranks.index[0]] < ALPHA)[ranks.index]]


def behind(costs: pd.DataFrame, name: str) -> tuple[set[str], set[str]]:
    """The columns with a worse mean rank than `name`, and those of them that are significantly worse."""
    ranks = costs.rank(axis=1).mean()
    worse = set(ranks.index[ranks > ranks[name]])
    return worse, worse & set(costs.columns[pairwise_tests(costs)[1][name] < ALPHA])
