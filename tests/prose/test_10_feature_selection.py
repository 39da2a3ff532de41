"""What notebook 10 says must follow from what it computes."""

import numpy as np
import pandas as pd
import pytest
from sentences import concludes, solves

pytestmark = pytest.mark.xdist_group("prose 10")  # so that only one worker runs the notebook


@concludes("Nine subsets are optimal, and they give six different trade-offs.")
def test_the_optimal_subsets(truth):
    assert len(truth) == 9
    assert truth["size"].nunique() == 6
    assert truth.errors.min() == 2


@concludes(
    "Sieve's median run returns all nine, and NSGA-II's does not.",
    "Where two subsets tie, NSGA-II usually returns one of them, and misses the other in most of its runs.",
)
def test_sieve_returns_them_all(counts, returned, truth):
    assert counts.sieve.median() == 9
    assert counts.nsga2.median() < 8
    by_size = pd.Series(np.sum(returned["nsga2"], axis=0)).groupby(truth["size"])
    assert (by_size.min()[[2, 5, 7]] <= 4).all()
    assert (by_size.max()[[2, 5, 7]] >= 5).all()


@concludes(
    "Every subset does worse on the unseen rows.",
    "The one that looked best, with under 1% wrong, does worse there than using all the features.",
    "Three features come within one error of all 30.",
)
def test_the_search_overfits(rates):
    chosen, everything = rates.iloc[:-1], rates.iloc[-1]
    best_when_seen = chosen.loc[chosen["% wrong, seen"].idxmin()]
    assert (chosen["% wrong, unseen"] > chosen["% wrong, seen"]).all()
    assert best_when_seen["% wrong, seen"] < 1
    assert best_when_seen["% wrong, unseen"] > everything["% wrong, unseen"]
    assert 0 < chosen[chosen["size"] == 3]["% wrong, unseen"].min() - everything["% wrong, unseen"] < 0.6


@solves("No, but it returns several of them, after trying one subset in forty.")
def test_a_smaller_budget_loses_a_subset(counts):
    assert 3 <= np.median(counts) < 9


@solves("Only 32.")
def test_a_small_space_is_exhausted(printed):
    assert printed == "32 evaluations\n"


@solves("Only at size two.")
def test_the_choice_of_subsets(sizes):
    assert sorted(sizes) == [0, 1, 2, 2, 3, 4, 5]
