import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import runs

from mmo_compendium.analysis.agreement import (
    APART,
    CLOSE,
    NOISY,
    agreement,
    compare_with_printed,
    order,
    printed_cells,
    printed_summaries,
)
from mmo_compendium.papers import PAPERS


@pytest.mark.parametrize(
    ("factor", "spread", "closeness"),
    [(1.29, 0, CLOSE), (1 / 1.29, 0, CLOSE), (1.31, 0, APART), (1.5, 1, NOISY), (2, 1, APART)],
)
def test_a_cell_agrees_by_ratio_or_by_sampling_error(factor, spread, closeness):
    values = 0.0535 * (factor + spread * stats.zscore(np.arange(21), ddof=1))  # printed: 0.0535 (0.00506)
    cells = compare_with_printed(PAPERS["mmoea_cas"], runs("igdx", mmoea_cas=values).assign(igdf=1.0)).set_index(
        "indicator"
    )
    assert cells.ratio["igdx"] == pytest.approx(max(factor, 1 / factor))
    assert (cells.closeness["igdx"], cells.agrees["igdx"]) == (closeness, closeness != APART)


@pytest.mark.parametrize("key", ["mmoea_cas", "mmode_ap"])
def test_printed_marks_point_the_way_that_the_papers_own_counts_say(key):
    cells, counts = printed_cells(PAPERS[key]), printed_summaries(PAPERS[key])
    worse = (cells["mark"] == "worse").groupby([cells.table, cells.algorithm]).sum()
    expected = counts[counts.quantity == "n_worse"].set_index(["table", "algorithm"]).value
    shared = worse.index.intersection(expected.index)
    assert len(shared) >= 8
    assert worse[shared].tolist() == expected[shared].tolist()


def test_the_control_and_the_order_by_hand():
    cells = pd.DataFrame({"problem": list("AAABBB"), "algorithm": list("abcabc"), "closeness": CLOSE, "ratio": 1.0})
    cells = cells.assign(paper="", table="", indicator="igdx", ours=[1.1, 1, 5, 1, 2, 4], printed=[1, 1.1, 5, 1, 2, 4])
    assert agreement(cells).control == pytest.approx(1 / 6)  # a and b on A each match one of their two wrong cells
    assert order(cells) == pytest.approx((2, 5 / 6, 1 / 2, 1 / 3, 1, 1))
    # With B printed as b, c, a, the mean ranks are b 1.5, a 2 and c 2.5. That order gets two pairs of each row.
    other = order(cells.assign(printed=[1, 1.1, 5, 4, 1, 2]))
    assert (other.pairs_by_fixed_order, other.winners_by_fixed_winner) == pytest.approx((4 / 6, 1 / 2))
    assert order(cells.assign(indicator="psp")).winners == 1


@pytest.mark.parametrize("values", [[np.nan] * 21, [np.inf] * 21, [0.1]])
def test_a_cell_that_cannot_be_tested_does_not_agree(values):
    cells = compare_with_printed(PAPERS["mmoea_cas"], runs("igdx", mmoea_cas=values).assign(igdf=1.0))
    cell = cells.set_index("indicator").loc["igdx"]
    assert cell.closeness == APART and not cell.agrees
