import numpy as np
import pytest

import mmo_core as mmo


@pytest.fixture
def result():
    """A street with a best stretch from 1 to 2, one from 7 to 8 that is 0.25 worse, a copy, and a stray."""
    x = np.r_[np.linspace(1, 2, 21), np.linspace(7, 8, 21), 1, 4.5][:, None]

    def f(X):
        return np.where(X < 5, np.abs(X - [1, 2]), np.abs(X - [7, 8]) + 0.25)

    problem = mmo.Problem(f, [0], [10], variables=["house"], objectives=["school", "shop"])
    return mmo.Result(x, f(x), 0, problem, "known", 0, {})


def test_each_solution_is_a_row_under_the_users_names(result):
    frame = result.to_frame()
    assert list(frame) == ["house", "school", "shop", "set", "local"]
    assert frame["set"].tolist() == [0] * 21 + [1] * 21 + [0, -1] and frame.local.sum() == 21
    assert np.array_equal(frame[["school", "shop"]], result.F)


def test_each_set_is_a_line_with_its_place_and_its_price(result):
    summary = result.summary()
    assert summary.house.tolist() == ["1 to 2", "7 to 8"] and summary.local.tolist() == [False, True]
    assert summary["worse by"].tolist() == pytest.approx([0, 0.25])
