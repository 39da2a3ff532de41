"""Whole numbers, categories and log scales."""

import itertools
import json

import moocore
import numpy as np
import pytest
from sklearn.datasets import load_wine
from sklearn.preprocessing import minmax_scale
from support import hill_climber, study

import mmo_core as mmo
from mmo_compendium.notebook.feature_selection import all_subsets, errors_of

# The last filter is for an old matplotlib, which calls names that a new pyparsing has deprecated.
pytestmark = pytest.mark.filterwarnings("error", "ignore:.* deprecated")

KINDS = ["real", "integer", "category", "log"]
LOWER = [0, -3, 1, 1e-6]
UPPER = [1, 9, 5, 100]
COSTS = np.array([np.nan, 0.9, 0, 0.8, 0, 0.7])  # of each category
every_algorithm = pytest.mark.parametrize("algorithm", [*mmo.ALGORITHMS, hill_climber])


def mixed(X):
    """Two Pareto sets, in the categories 2 and 4. On both, the integer is 7 and the log variable is 0.001."""
    assert ((X >= LOWER) & (X <= UPPER)).all() and (X[:, 1:3] % 1 == 0).all()
    height = (X[:, 1] - 7) ** 2 + COSTS[X[:, 2].astype(int)] + (np.log10(X[:, 3]) + 3) ** 2
    return np.c_[X[:, 0], 1 - X[:, 0]] + height[:, None]


MIXED = mmo.Problem(mixed, LOWER, UPPER, kinds=KINDS)


def as_set(X):
    return set(map(tuple, np.asarray(X, dtype=int).tolist()))


@every_algorithm
@pytest.mark.parametrize("normalize", [False, True])
def test_the_function_sees_only_valid_values_and_the_answer_has_no_design_twice(algorithm, normalize):
    result = mmo.minimize(MIXED, algorithm, pop_size=20, max_evals=600, seed=1, normalize=normalize)
    assert np.array_equal(result.F, mixed(result.X)) and len(np.unique(result.X, axis=0)) == len(result.X)


@every_algorithm
@pytest.mark.parametrize("upper", [[1, 1, 0], [3, 4, 2], [30, 30, 9]])
def test_no_discrete_design_is_paid_for_twice_and_a_small_space_ends_the_run(algorithm, upper):
    seen = []

    def f(X):
        seen.extend(X.tolist())
        return np.c_[X.sum(axis=1), (X[:, 0] - X[:, 1] - 1) ** 2]

    problem = mmo.Problem(f, [0, 0, 0], upper, kinds=["integer", "integer", "category"])
    result = mmo.minimize(problem, algorithm, pop_size=12, max_evals=120, seed=1)
    assert result.n_evals == len(seen) == len(as_set(seen)) <= 120
    assert len(as_set(result.X)) == len(result.X)
    if algorithm == "sieve":
        assert result.n_evals == min(np.prod(np.add(upper, 1)), 120)


def runs_with_the_whole_truth(problem, designs, feasible, max_evals):
    designs = designs[feasible]
    truth = as_set(designs[moocore.is_nondominated(problem.evaluate(designs), keep_weakly=True)])
    answers = [mmo.minimize(problem, max_evals=max_evals, seed=seed).X for seed in range(1, 10)]
    return truth, sum(as_set(X) == truth for X in answers)


def test_the_median_run_returns_all_optimal_subsets_of_the_wine_data():
    rows, labels = load_wine(return_X_y=True)
    rows = minmax_scale(rows)
    subsets = all_subsets(13)
    errors = {tuple(subset): errors_of(subset, rows, labels) for subset in subsets}

    def f(x):
        return errors.get(tuple(x), len(rows)), x.sum()

    problem = mmo.Problem(f, [0] * 13, [1] * 13, kinds="integer", vectorized=False, constraints=lambda x: 1 - x.sum())
    truth, n_whole = runs_with_the_whole_truth(problem, subsets, slice(None), 2000)
    assert sorted(errors[subset] for subset in truth) == [2, 2, 3, 3, 6, 7, 13, 13, 44]
    assert n_whole >= 5


def test_the_median_run_returns_all_optimal_packings_of_a_knapsack():
    values, prices, weights = np.random.default_rng(0).integers(1, 10, size=(3, 15))
    capacity = weights.sum() // 2
    problem = mmo.Problem(
        lambda X: np.c_[-X @ values, X @ prices],
        [0] * 15,
        [1] * 15,
        kinds="integer",
        constraints=lambda X: X @ weights - capacity,
    )
    designs = np.array(list(itertools.product([0, 1], repeat=15)))
    truth, n_whole = runs_with_the_whole_truth(problem, designs, designs @ weights <= capacity, 2000)
    assert len(truth) > 3 and n_whole >= 5


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_sieve_finds_both_categories_and_the_summary_keeps_them_apart(seed):
    result = mmo.minimize(MIXED, pop_size=60, max_evals=8000, seed=seed, tolerance=0.1)
    best = result.summary().iloc[:2]
    assert sorted(best.x3) == ["2", "4"] and best.x2.tolist() == ["7", "7"] and best.solutions.min() >= 15
    frame = result.to_frame()
    assert frame.x2.dtype == frame.x3.dtype == np.int64 and frame.x4.median() == pytest.approx(1e-3, rel=0.2)


def test_nothing_else_shows_the_function_an_invalid_value(cache, tmp_path):
    problem = mmo.Problem(mixed, LOWER, UPPER, kinds=KINDS)
    assert problem.n_obj == 2
    assert study(["nsga2"], [problem]).igdx.notna().all()
    x0 = [0.5, 7, 2, 1e-3]
    result = mmo.minimize(problem, pop_size=20, max_evals=400, seed=1, x0=x0, checkpoint=tmp_path / "log")
    first_evaluation = json.loads((tmp_path / "log").read_text(encoding="utf-8").splitlines()[1])
    assert first_evaluation["x"] == pytest.approx(x0, rel=1e-12)
    assert result.robustness()["mean loss"].notna().all() and mmo.plot(result).png()
    result.save(tmp_path / "result.npz")
    assert mmo.load_result(tmp_path / "result.npz").summary().equals(result.summary())
    with pytest.raises(ValueError, match="needs a whole number for variable 2; got 6.5"):
        mmo.minimize(problem, x0=[0.5, 6.5, 2, 1])


def test_a_log_variable_has_a_log_axis_and_an_integer_has_whole_ticks():
    problem = mmo.Problem(lambda X: X * [1, -1], [1e-4, 0], [1, 2], kinds=["log", "integer"], constraints=np.negative)
    axes = mmo.plot(mmo.minimize(problem, pop_size=10, max_evals=100, seed=1)).axes[0]
    assert axes.get_xscale() == "log" and (axes.get_yticks() % 1 == 0).all()


@pytest.mark.parametrize(
    ("kinds", "message"),
    [
        (["integer"], "a kind for each of the 2 variables"),
        (["real", "int"], "kind of variable 2 must be one of real, integer, category, log"),
        (["real", "integer"], "variable 2 is integer, so it needs whole bounds"),
        ("log", "variable 1 is on a log scale, so its lower bound must be positive"),
    ],
)
def test_bad_kinds_are_refused(kinds, message):
    with pytest.raises(ValueError, match=message):
        mmo.Problem(np.square, [0, 0.5], [1, 2], kinds=kinds)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_neighbouring_categories_are_as_far_apart_as_any(seed):
    """Of twenty categories, 7 and 8 are the best, and 9 is a little worse. Their sets are at the same real values."""
    costs = np.where(np.isin(np.arange(20), [7, 8]), 0, 2.0)
    costs[9] = 0.1

    def f(X):
        height = costs[X[:, 0].astype(int)] + (X[:, 2] - 0.5) ** 2
        return np.c_[X[:, 1], 1 - X[:, 1]] + height[:, None]

    problem = mmo.Problem(f, [0, 0, 0], [19, 1, 1], kinds=["category", "real", "real"])
    summary = mmo.minimize(problem, pop_size=90, seed=seed).summary().drop("strays", errors="ignore")
    assert set(zip(summary.x1, summary.local)) == {("7", False), ("8", False), ("9", True)}
