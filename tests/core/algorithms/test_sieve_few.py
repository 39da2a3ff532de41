"""Sieve with a few hundred evaluations, where a model chooses them."""

import numpy as np
import pytest

import mmo_core as mmo
from mmo_compendium.leagues.few_trials import sets_scores
from mmo_core.problems.scattered import scattered_problem

pytestmark = pytest.mark.filterwarnings("error")
BOX = [-5, -5], [5, 5]


def cones(X):
    """Two sets: 2 <= |x1| <= 3, with x2 = 0."""
    return np.c_[np.hypot(abs(X[:, 0]) - 2, X[:, 1]), np.hypot(abs(X[:, 0]) - 3, X[:, 1])]


def sides(result):
    return sorted(np.sign(found.X[:, 0].mean()) for found in mmo.split_sets(result))


@pytest.mark.parametrize("problem", [mmo.get_problem("SYM_PART_rotated"), scattered_problem(3, 3, seed=1001)])
def test_it_finds_most_of_the_sets_and_far_more_than_random_points(problem):
    ours, random = (sets_scores(problem, algorithm, 1001) for algorithm in ("sieve", "random"))
    assert ours["found"] > max(0.85, random["found"] + 0.1) and ours["sound"] > 0.9


def test_every_good_design_is_kept_and_the_batches_can_be_shared():
    calls = []
    result = mmo.minimize(mmo.Problem(lambda X: calls.append(len(X)) or cones(X), *BOX), max_evals=200, seed=1)
    X, F, _ = result.table.whole
    good = X[(F.sum(axis=1) < 1.02) & (F.max(axis=1) < 1)]
    assert len(good) > 30 and set(map(tuple, good)) <= set(map(tuple, result.X))
    assert sides(result) == [-1, 1] and result.summary().converged[[0, 1]].all() and np.mean(calls) >= 5


@pytest.mark.parametrize(
    "options",
    [
        {"constraints": lambda X: 0.5 - X[:, 1]},
        {"f": lambda X: np.where(X[:, 1:] < 0.5, np.nan, cones(X)), "on_failure": "infeasible"},
        {"equalities": lambda X: X[:, 1] - 0.5},
    ],
)
def test_it_finds_both_sets_on_a_border(options):
    result = mmo.minimize(mmo.Problem(**{"f": cones} | options, lower=BOX[0], upper=BOX[1]), max_evals=200, seed=1)
    assert set(sides(result)) == {-1, 1} and 0.5 - 1e-4 <= result.X[:, 1].min() <= np.median(result.X[:, 1]) < 0.6


def test_noise_does_not_hide_a_set_or_flatter_it():
    rng = np.random.default_rng(0)
    result = mmo.minimize(mmo.Problem(lambda X: cones(X) + rng.normal(0, 0.1, X.shape), *BOX), max_evals=300, seed=1)
    assert set(sides(result)) == {-1, 1} and np.median(cones(result.X).sum(axis=1)) < 1.1
    assert abs(np.mean(result.F - cones(result.X))) < 0.03


def test_sixty_bits_get_a_better_front_than_nsga2s_with_twice_the_budget():
    weights = np.random.default_rng(0).random((60, 2)) * [1, -1]
    problem = mmo.Problem(lambda X: X @ weights, [0] * 60, [1] * 60, kinds="integer")
    ours, theirs = mmo.minimize(problem, max_evals=200, seed=1), mmo.minimize(problem, "nsga2", max_evals=400, seed=1)
    assert ours.F.sum(axis=1).min() < theirs.F.sum(axis=1).min()


def test_more_budget_is_no_worse_where_the_model_hands_over():
    problem = mmo.get_problem("MMF1")
    found = [sets_scores(problem, "sieve", 1001, budget)["found"] for budget in (200, 1500, 1501, 4999, 5000)]
    assert (np.diff(found) > -0.02).all()
