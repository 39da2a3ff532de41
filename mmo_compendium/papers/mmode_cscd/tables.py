"""The tables of our 2 x 2 experiment on MMODE_CSCD: two clusterings by two crossover rates.

In this file, `rows` are the runs of that experiment, and `cells` are the printed cells from `compare_with_printed`.
"""

import pandas as pd

from mmo_compendium.analysis.agreement import DISTANCES, RATIO_LIMIT, counted, ratio_of
from mmo_compendium.analysis.statistics import effect_of, wide
from mmo_compendium.papers.mmode_cscd.protocol import CLUSTERINGS, CROSSOVER_RATES, PAPER, combination_name
from mmo_compendium.report.exhibits import effects_table
from mmo_compendium.report.tables import Table, plain_table
from mmo_core.indicators import NAMES


def ratios_to_the_variant(rows: pd.DataFrame, cells: pd.DataFrame, indicator: str) -> pd.DataFrame:
    """The factor, larger over smaller, between our mean and the one that the report prints for its variant.

    The result has a row per problem and a column per combination of clustering and crossover rate.
    """
    cells = counted(cells)
    of_the_variant = cells[(cells.algorithm == PAPER.proposes) & (cells.indicator == indicator)]
    printed = of_the_variant.set_index("problem").printed
    ours = wide(rows, indicator, by="variant")
    return ours.apply(lambda means: ratio_of(means, printed))


def two_by_two(rows: pd.DataFrame, cells: pd.DataFrame) -> Table:
    """How closely each combination fits the variant's printed IGDX and IGDF."""
    columns = {}
    for indicator in DISTANCES:
        ratios = ratios_to_the_variant(rows, cells, indicator)
        columns[f"{NAMES[indicator]}: median ratio"] = ratios.median()
        columns[f"{NAMES[indicator]}: cells beyond {RATIO_LIMIT}"] = (ratios > RATIO_LIMIT).sum()
    caption = "Each combination against the column that the report prints for its variant."
    return plain_table(pd.DataFrame(columns), caption)


def two_by_two_effects(rows: pd.DataFrame) -> Table:
    """What changing only the clustering, or only the crossover rate, does to the mean IGDX."""
    effects = {}
    for rate in CROSSOVER_RATES:
        before = combination_name("kmeans", rate)
        after = combination_name("ward", rate)
        effects[f"k-means → Ward, at Cr = {rate}"] = effect_of(rows, before, after, "mean")
    for clustering in CLUSTERINGS:
        before = combination_name(clustering, crossover_rate=1)
        after = combination_name(clustering, crossover_rate=0)
        effects[f"Cr = 1 → 0, with {clustering}"] = effect_of(rows, before, after, "mean")
    return effects_table(effects, "mean")
