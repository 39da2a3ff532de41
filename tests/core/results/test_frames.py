from dataclasses import replace

import numpy as np
import pytest

import mmo_core as mmo
from mmo_core.parts.run import Evidence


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
    assert list(frame) == ["house", "school", "shop", "set", "local", "dominated", "worse by"]
    assert frame["set"].tolist() == [0] * 21 + [1] * 21 + [0, -1] and frame.local.sum() == 21
    assert np.array_equal(frame[["school", "shop"]], result.F)


def test_each_row_says_whether_it_is_dominated_and_by_how_much(result):
    frame = result.to_frame()
    assert frame.dominated.tolist() == [False] * 21 + [True] * 21 + [False, True]
    assert frame["worse by"].tolist() == pytest.approx([0] * 21 + [0.25] * 21 + [0, 2.5])


def test_each_set_is_a_line_with_its_place_and_its_price_and_so_are_the_strays(result):
    summary = result.summary()
    assert summary.index.tolist() == [0, 1, "strays"]
    assert summary.solutions.tolist() == [22, 21, 1]
    assert summary.house.tolist() == ["1 to 2", "7 to 8", "4.5 to 4.5"]
    assert summary.local.tolist() == [False, True, False]
    assert summary["worse by"].tolist() == pytest.approx([0, 0.25, 2.5])


def test_very_many_sets_share_a_line():
    problem = mmo.Problem(lambda X: np.c_[X % 1, 1 - X % 1], [0], [40])
    X = (np.arange(40)[:, None] + [0.1, 0.15, 0.2]).reshape(-1, 1)
    result = mmo.Result(X, problem.evaluate(X).round(9), 0, problem, "known", 0, {})
    summary = result.summary(gap=0.01)
    assert summary.solutions.tolist() == [3] * 27 + [39] and summary.index[-1] == "other sets"
    assert result.to_frame(gap=0.01)["set"].nunique() == 40


@pytest.mark.parametrize(("settled", "lines"), [(True, [0, 1, "strays"]), (False, [0, "strays"])])
def test_a_set_that_the_algorithm_could_not_confirm_is_not_called_local(result, settled, lines):
    tested = replace(result, evidence=Evidence(result.X, np.full(len(result.X), settled)))
    assert tested.summary().index.tolist() == lines
    assert tested.summary().solutions.sum() == len(result.X)


def test_evidence_about_other_solutions_is_ignored(result):
    tested = replace(result, evidence=Evidence(result.X, np.zeros(len(result.X), bool)))
    shortened = replace(tested, X=result.X[1:], F=result.F[1:])
    assert shortened.summary().local.tolist() == [False, True, False]


def test_a_dominated_cloud_is_not_called_local():
    problem = mmo.Problem(lambda X: np.c_[X[:, 0], 1 - X[:, 0]] + X[:, 1:], [0, 0], [1, 1])
    line = np.c_[np.linspace(0, 1, 50), np.zeros(50)]
    cloud = np.random.default_rng(0).uniform(0.5, 0.7, size=(50, 2))
    X = np.vstack([line, cloud])
    summary = mmo.Result(X, problem.evaluate(X), 0, problem, "known", 0, {}).summary()
    assert summary.solutions.to_dict() == {0: 50, "strays": 50}
