"""Sieve's answer on the kinds of problem that users bring, and what the summary says of it."""

import itertools

import moocore
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import mmo_core as mmo
from mmo_core.indicators import igd

pytestmark = pytest.mark.filterwarnings("error")

SEEDS = (1001, 1002, 1003)
BOX = [-4, -2], [4, 2]


def twins(X):
    """Two Pareto sets: 2 <= |x1| <= 3 on the curve x2 = cos(x1) / 2. On them, both objectives run from 0.1 to 1.1."""
    off_the_curve = (X[:, 1] - np.cos(X[:, 0]) / 2) ** 2
    return (np.abs(X[:, :1]) - [2, 3]) ** 2 + off_the_curve[:, None] + 0.1


def sets_of_twins():
    x1 = np.r_[np.linspace(-3, -2, 200), np.linspace(2, 3, 200)]
    return np.c_[x1, np.cos(x1) / 2]


def of_pymoo(name, **options):
    return mmo.from_pymoo(pytest.importorskip("pymoo.problems").get_problem(name, **options))


def lag_in(F):
    """How far each row is behind the front of them all, as a share of that front's range."""
    front = F[moocore.is_nondominated(F)]
    return ((F[:, None] - front) / np.ptp(front, axis=0)).min(axis=2).max(axis=1)


INCREASING = {
    "logarithm": lambda f, strength: np.log(f - 0.099 * strength),
    "exponential": lambda f, strength: np.exp(15 * strength * f),
    "reciprocal": lambda f, strength: -1 / (f - 0.099 * strength),
    "power": lambda f, strength: f ** (6 * strength),
    "penalty": lambda f, strength: f + 1e9 * (f > 0.2 + 0.8 * strength),
}


@settings(max_examples=25)
@given(st.sampled_from(sorted(INCREASING)), st.floats(0.1, 1), st.sampled_from([0, 1]))
def test_an_increasing_function_of_an_objective_hardly_moves_the_answer(kind, strength, objective):
    def transformed(X):
        F = twins(X)
        F[:, objective] = INCREASING[kind](F[:, objective], strength)
        return F

    plain, changed = (mmo.minimize(mmo.Problem(f, *BOX), pop_size=100, seed=1001).X for f in (twins, transformed))
    assert igd(changed, sets_of_twins()) < 2 * igd(plain, sets_of_twins())
    assert igd(sets_of_twins(), changed) < 0.02  # and it has no strays


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("penalty", [50, 1e12])
def test_a_penalty_on_part_of_the_box_does_not_take_over(penalty, seed):
    def f(X):
        return np.c_[np.where(X[:, 0] > 1.5, penalty, X[:, 0] + X[:, 1] ** 2), -X[:, 0]]

    X = mmo.minimize(mmo.Problem(f, [0, -1], [2, 1]), seed=seed).X
    front = np.c_[np.linspace(0, 1.5, 100), np.zeros(100)]
    assert np.mean(X[:, 0] <= 1.5) > 0.8 and igd(X, front) < 0.01


@pytest.mark.parametrize("seed", SEEDS)
def test_a_pole_at_one_end_does_not_hide_the_other(seed):
    problem = mmo.Problem(lambda X: np.c_[(2 + X[:, 1] ** 2) / X[:, 0] ** 2, X[:, 0]], [1e-5, -1], [2, 1])
    result = mmo.minimize(problem, seed=seed)
    assert result.F[:, 0].min() < 0.55  # the least possible is 0.5
    assert igd(result.X, np.c_[np.linspace(0.05, 2, 100), np.zeros(100)]) < 0.03


ROOTS = {
    "a circle and a hyperbola": (
        lambda X: np.abs(np.c_[(X**2).sum(axis=1) - 5, X.prod(axis=1) - 2]),
        [[1, 2], [2, 1], [-1, -2], [-2, -1]],
    ),
    "the corners of a box": (
        lambda X: (X**2 - [1, 4, 2.25]) ** 2,
        np.array(list(itertools.product([-1, 1], repeat=3))) * [1, 2, 1.5],
    ),
}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("case", ROOTS)
def test_every_root_comes_back_as_a_set_of_its_own(case, seed):
    f, roots = ROOTS[case]
    n_var = len(roots[0])
    result = mmo.minimize(mmo.Problem(f, [-3] * n_var, [3] * n_var), seed=seed)
    assert cdist(roots, result.X).min(axis=1).max() < 0.02
    assert sum(not found.local for found in mmo.split_sets(result)) == len(roots)


@pytest.mark.parametrize("seed", SEEDS)
def test_both_sets_are_traced_in_a_thin_feasible_band(seed):
    problem = mmo.Problem(twins, *BOX, constraints=lambda X: np.abs(X[:, 1] - 0.3 * np.cos(2 * X[:, 0])) - 2e-3)
    X = mmo.minimize(problem, seed=seed).X
    assert min((X[:, 0] < 0).sum(), (X[:, 0] > 0).sum()) >= 20


@pytest.mark.parametrize("unit", [1e-3, 1, 1e6])
def test_a_small_feasible_region_is_found_in_any_unit(unit):
    def g(X):
        offsets = X[:, 1:] - 0.3
        return (8 * offsets**2 + 1 - np.cos(30 * offsets)).sum(axis=1) - 0.02

    problem = mmo.Problem(lambda X: unit * np.c_[X[:, 0], -X[:, 0]], [0] * 5, [1] * 5, constraints=g)
    assert all(mmo.minimize(problem, pop_size=50, max_evals=8000, seed=seed).feasible for seed in SEEDS)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_front_has_its_ends(seed):
    """In a ball of radius 1, each of the first three coordinates can be -1."""
    problem = mmo.Problem(lambda X: X[:, :3], [-1.5] * 6, [1.5] * 6, constraints=lambda X: (X**2).sum(axis=1) - 1)
    F = mmo.minimize(problem, pop_size=100, max_evals=10_000, seed=seed).F
    assert F.min(axis=0).max() < -0.995


def test_the_median_run_reaches_an_end_that_lies_past_a_local_one():
    """OSY's front ends at f1 = -274, and a search tends to stop at -258."""
    runs = [mmo.minimize(of_pymoo("osy"), pop_size=100, max_evals=20_000, seed=seed) for seed in range(1001, 1016)]
    assert np.median([run.F[:, 0].min() for run in runs]) < -266


@pytest.mark.parametrize(("max_evals", "rival"), [(150, "random_search"), (400, "nsga2")])
def test_a_small_budget_is_spent_on_a_search(max_evals, rival):
    problem = mmo.Problem(lambda X: np.c_[((X + 1) ** 2).sum(axis=1), ((X - 1) ** 2).sum(axis=1)], [-6] * 4, [6] * 4)

    def median_volume(algorithm):
        results = [mmo.minimize(problem, algorithm, max_evals=max_evals, seed=seed) for seed in range(1001, 1010)]
        return np.median([moocore.hypervolume(result.F, ref=[20, 20]) for result in results])

    assert median_volume("sieve") > median_volume(rival)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ["ZDT1", "DTLZ2"])
def test_a_problem_without_local_sets_is_not_said_to_have_some(name, seed):
    summary = mmo.minimize(name, pop_size=100, max_evals=6000, seed=seed).summary()
    assert not summary.local.any() and len(summary) <= 10


@pytest.mark.parametrize("seed", SEEDS)
def test_a_slope_behind_a_wall_is_no_local_set(seed):
    """The straight way from the upper half to the front is barred, but one can walk around the wall."""
    problem = mmo.Problem(
        lambda X: np.c_[X[:, 0], 1 - X[:, 0]] + 0.4 * X[:, 1:].sum(axis=1, keepdims=True),
        [0] * 5,
        [1] * 5,
        constraints=lambda X: 0.04 - ((X[:, 1:3] - 0.3) ** 2).sum(axis=1),
    )
    assert not mmo.minimize(problem, pop_size=100, seed=seed).summary().local.any()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_true_local_set_is_called_one(seed):
    frame = mmo.minimize("MMF10", seed=seed).to_frame()
    on_the_local_set = frame[(frame.x2 - 0.6).abs() < 0.02]
    assert len(on_the_local_set) > 30 and on_the_local_set.local.mean() > 0.9
    assert not frame[(frame.x2 - 0.2).abs() < 0.02].local.any()


@pytest.mark.parametrize(("name", "options"), [("wfg4", {"n_var": 8, "n_obj": 2, "k": 4}), ("osy", {})])
def test_the_summary_is_short_counts_everything_and_calls_only_the_best_global(name, options):
    result = mmo.minimize(of_pymoo(name, **options), pop_size=300, max_evals=20_000, seed=1001)
    summary = result.summary()
    assert len(summary) < 30 and summary.solutions.sum() == len(result.X)
    frame = result.to_frame()
    is_global = (frame["set"] >= 0) & ~frame.local
    assert is_global.mean() > 0.25 and lag_in(result.F)[is_global].max() <= 0.02
    assert np.array_equal(frame.dominated, ~moocore.is_nondominated(result.F, keep_weakly=True))


def test_the_best_front_is_listed_first():
    lag = mmo.minimize("MMF11", seed=1001).to_frame()["worse by"]
    assert lag.iloc[0] == 0 and lag.iloc[-1] > 0.02 and lag.is_monotonic_increasing
