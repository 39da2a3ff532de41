import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

import mmo_core as mmo


@pytest.fixture(scope="module")
def result():
    return mmo.minimize("IDMPM3T2_e", seed=1)  # two global sets and two local ones


@given(st.integers(1, 30))
def test_each_set_gives_one_design_before_any_gives_two(result, k):
    shortlist = result.shortlist(k)
    counts = shortlist["set"].value_counts().reindex(range(len(mmo.split_sets(result))), fill_value=0)
    assert counts.sum() == k and counts.max() - counts.min() <= 1
    assert shortlist.local.iloc[: len(counts)].is_monotonic_increasing
    assert len(shortlist.merge(result.evaluations.drop_duplicates())) == k


def test_the_designs_differ_more_than_those_of_any_random_choice():
    result = mmo.minimize(mmo.Problem(lambda X: X[:, :1] * [1, -1] + X[:, 1:] ** 2, [0, -1], [1, 1]), seed=1)
    frame = result.to_frame()[["x1", "x2"]]
    at_random = max(pdist(frame.sample(5, random_state=seed)).min() for seed in range(50))
    assert pdist(result.shortlist(5)[["x1", "x2"]]).min() > at_random


def test_a_short_result_gives_all_it_has(result):
    assert len(result.shortlist(10**6)) == len(result.X)
    with pytest.raises(ValueError, match="k must be"):
        result.shortlist(0)
