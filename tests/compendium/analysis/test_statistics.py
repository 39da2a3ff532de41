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


@pytest.mark.parametrize("spoilt", [0, 1])
def test_a_missing_cost_is_not_a_tie(spoilt):
    costs = np.arange(16.0).reshape(2, 8)
    costs[spoilt, 3] = np.nan
    with pytest.raises(ValueError, match="missing"):
        statistics.rank_sum_mark(*costs)


@pytest.mark.parametrize("value", [1.0, np.inf])
def test_runs_that_all_give_one_value_are_a_tie(value):
    assert statistics.rank_sum_mark(np.full(8, value), np.full(8, value)) == "tie"


def test_marks_leave_out_failed_runs_and_give_none_where_all_failed():
    rows = runs("igdx", own=np.arange(11.0, 19), some=[np.nan, *range(8)], none=[np.nan] * 8)
    assert statistics.marks(rows, "igdx", "own").iloc[0].tolist() == ["", "better", ""]
