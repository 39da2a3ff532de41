import numpy as np
import pytest

import mmo_core as mmo


def valleys(X):
    """Two equal sets, at x2 = 2 and x2 = 8, with slopes of 1 and 5 to their sides. The front spans 1."""
    height = np.where(X[:, 1] < 5, np.abs(X[:, 1] - 2), 5 * np.abs(X[:, 1] - 8))
    return np.c_[X[:, 0], 1 - X[:, 0]] + height[:, None]


def result_on_both(**options):
    problem = mmo.Problem(options.pop("f", valleys), [-1, 0], [2, 10], **options)
    X = np.c_[np.r_[np.linspace(0, 1, 31), np.linspace(0, 1, 30)], [2] * 31 + [8] * 30]
    return mmo.Result(X, valleys(X), 0, problem, "known", 0, {})


def test_the_losses_of_a_worked_example_and_their_cost():
    calls = []
    table = result_on_both(f=lambda X: calls.append(len(X)) or valleys(X)).robustness(0.01, tries=12)
    assert table["mean loss"].tolist() == pytest.approx([0.03 + 0.1, 0.03 + 0.5])
    assert table["worst loss"].tolist() == pytest.approx([0.13, 0.53])
    assert table.evaluations.tolist() == calls == [12, 12] and not table["share infeasible"].any()


@pytest.mark.parametrize(
    "options",
    [
        {"constraints": lambda X: X[:, 1] - 8},
        {"f": lambda X: np.where(X[:, 1:] > 8, np.nan, valleys(X)), "on_failure": "infeasible"},
    ],
)
def test_a_set_on_a_border_is_infeasible_about_half_of_the_time(options):
    table = result_on_both(**options).robustness(tries=400)
    assert table["share infeasible"].tolist() == pytest.approx([0, 0.5], abs=0.08)
    assert table["mean loss"][1] == pytest.approx(0.53)


@pytest.mark.parametrize("error", [0, 1, 5, "1%", np.nan])
def test_an_error_that_is_no_share_is_refused(error):
    with pytest.raises(ValueError, match="share of each variable's range"):
        result_on_both().robustness(error)


def test_where_the_front_is_one_point_the_loss_is_of_the_usual_values():
    problem = mmo.Problem(lambda X: np.abs(X - [1, 2]), [0, 0], [10, 10])
    losses = mmo.minimize(problem, seed=1).robustness(0.01)["mean loss"]
    assert losses.tolist() == pytest.approx([0.1 / 3], rel=0.3)  # half of the box is within 3 of the second root


@pytest.mark.parametrize("kind", ["integer", "category"])
def test_a_discrete_design_is_off_by_a_step(kind):
    problem = mmo.Problem(lambda X: X[:, :1] * [1, -1] + 8 * (X[:, 1:] != 2), [0, 0], [4, 4], kinds=["integer", kind])
    table = mmo.minimize(problem, seed=1).robustness()
    assert table["worst loss"].tolist() == [8 / 4] and table["mean loss"][0] == pytest.approx((8 / 4 + 1 / 4) / 2)
