import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from support import runs

from mmo_compendium.analysis import statistics


@given(st.integers(0, 1000))
def test_marks_follow_the_wilcoxon_rank_sum_test(seed):
    a, b = np.random.default_rng(seed).normal([[0], [seed % 3 - 1]], size=(2, 21))
    test = stats.ranksums(a, b)
    if abs(test.pvalue - 0.05) > 0.003:  # ours has a continuity correction
        assert statistics.rank_sum_mark(a, b) == (
            "tie" if test.pvalue > 0.05 else "better" if test.statistic < 0 else "worse"
        )


@pytest.mark.parametrize(("indicator", "low"), [("igdx", "better"), ("psp", "worse"), ("hv_exact", "worse")])
def test_marks_know_which_way_is_better(indicator, low):
    rows = runs(indicator, low=np.arange(1.0, 9), own=np.arange(11.0, 19), same=np.arange(11.0, 19))
    assert statistics.marks(rows, indicator, "own").iloc[0].tolist() == [low, "", "tie"]
    assert (statistics.marks(rows, indicator, None).iloc[0].low == "") == (low == "better")


def test_a_negative_inverse_volume_ranks_last():
    table = statistics.wide(runs("rhv", broken=[-5.0, 1.0], sound=[2.0, 2.0]), "rhv")
    assert statistics.problem_ranks(table, "rhv").iloc[0].tolist() == [2, 1]
