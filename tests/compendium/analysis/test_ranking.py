"""Mean ranks where the tests' formulas break down. No answer may come from a NaN p-value."""

from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mmo_compendium.analysis.ranking import behind, pairwise_tests, tied_for_first

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def table(rows):
    return pd.DataFrame(rows, dtype=float).rename(index="P{}".format, columns=lambda k: chr(ord("a") + k))


def first(rows):
    return "".join(tied_for_first(table(rows)).index)


@pytest.mark.parametrize("function", [pairwise_tests, tied_for_first, lambda costs: behind(costs, "a")])
@pytest.mark.parametrize(
    "rows", [[[1, np.nan, np.nan]] * 9, [[1, np.nan, 3]] + [[1, 2, 3], [2, 1, 3]] * 4, [[1, np.nan, 3]]]
)
def test_a_missing_cost_is_an_error(function, rows):
    with pytest.raises(ValueError, match=r"missing \(NaN\).*b on P0"):
        function(table(rows))


def test_an_infinite_cost_ranks_last():
    assert first([[1, 2, np.inf], [2, 1, np.inf]] * 4) == "ab"


def test_rows_that_all_agree_have_one_winner_whatever_the_rounding():
    for n_rows, n_columns in product(range(3, 30), range(3, 12)):
        costs = table([range(n_columns)] * n_rows)
        others = set(costs.columns[1:])
        assert list(tied_for_first(costs).index) == ["a"], costs.shape
        assert behind(costs, "a") == (others, others), costs.shape


def test_columns_that_are_equal_in_rows_that_agree_share_their_place():
    rows = [[1, 1, 3, 4]] * 6
    assert first(rows) == "ab"
    assert pairwise_tests(table(rows))[1].loc["a", "b"] == 1


@pytest.mark.parametrize("row", [(1, 2), (1, 2, 3), (1, 1, 3), (1, 1, 3, 3)])
def test_the_p_value_of_rows_that_agree_is_the_chance_that_shuffled_rows_do(row):
    chance = np.mean([a == b == c for a, b, c in product(permutations(row), repeat=3)])
    assert pairwise_tests(table([row] * 3))[1].iloc[0, -1] == pytest.approx(chance)


def test_equal_columns_do_not_differ():
    overall, pairs = pairwise_tests(table([[k] * 3 for k in range(5)]))
    assert overall == 1 and (pairs == 1).all(axis=None)


def test_two_columns_get_the_sign_test():
    rows = [[1, 2]] * 9 + [[2, 1], [1, 1]]
    assert pairwise_tests(table(rows))[0] == pytest.approx(stats.chisquare([9, 1]).pvalue)
    assert first(rows) == "a" and first([[1, 2], [2, 1]] * 3) == "ab"
    assert first([[1, 2]] * 5) == "ab" and first([[1, 2]] * 6) == "a"  # p = 1/16 and 1/32


@pytest.mark.parametrize(
    ("rows", "expected"),
    [([[2, 1, 3]], "bac"), ([[1, 2, 3], [2, 1, 3]], "abc"), ([[1, 2, 3]] * 2, "abc"), ([[1], [2]], "a")],
)
def test_one_or_two_problems_are_too_few_to_tell_three_algorithms_apart(rows, expected):
    assert first(rows) == expected


def test_no_small_table_gives_a_nan():
    orders = [row for row in product(range(3), repeat=3) if set(row) == set(range(max(row) + 1))]
    for rows in product(orders, repeat=2):
        overall, pairs = pairwise_tests(table(rows))
        assert 0 < overall <= 1 and pairs.notna().all(axis=None), rows
