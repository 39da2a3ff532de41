import numpy as np
import pytest
from scipy import stats
from support import runs

from mmo_core.analysis.agreement import compare_with_printed, printed_cells, printed_summaries
from mmo_core.papers import PAPERS


@pytest.mark.parametrize(
    ("factor", "spread", "agrees"),
    [(1.29, 0, True), (1 / 1.29, 0, True), (1.31, 0, False), (1.5, 1, True), (2, 1, False)],
)
def test_a_cell_agrees_by_ratio_or_by_sampling_error(factor, spread, agrees):
    values = 0.0535 * (factor + spread * stats.zscore(np.arange(21), ddof=1))  # printed: 0.0535 (0.00506)
    cells = compare_with_printed(PAPERS["mmoea_cas"], runs("igdx", mmoea_cas=values).assign(igdf=1.0)).set_index(
        "indicator"
    )
    assert cells.ratio["igdx"] == pytest.approx(max(factor, 1 / factor))
    assert cells.agrees["igdx"] == agrees


@pytest.mark.parametrize("key", ["mmoea_cas", "mmode_ap"])
def test_printed_marks_point_the_way_that_the_papers_own_counts_say(key):
    cells, counts = printed_cells(PAPERS[key]), printed_summaries(PAPERS[key])
    worse = (cells["mark"] == "worse").groupby([cells.table, cells.algorithm]).sum()
    expected = counts[counts.quantity == "n_worse"].set_index(["table", "algorithm"]).value
    shared = worse.index.intersection(expected.index)
    assert len(shared) >= 8
    assert worse[shared].tolist() == expected[shared].tolist()
