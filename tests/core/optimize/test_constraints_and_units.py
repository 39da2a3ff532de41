"""Constraints, failed evaluations and units, around every algorithm."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import SMALL, hill_climber, study, two_wells

import mmo_core as mmo
from mmo_core.algorithms import CATALOGUE
from mmo_core.evaluations.substitutes import scale_of, substitutes
from mmo_core.evaluations.table import Evaluations
from mmo_core.optimize.cautions import InfeasibleWarning

pytestmark = pytest.mark.filterwarnings("error")
BOX = [-2, -1], [2, 1]
SIZE = {"pop_size": 24, "max_evals": 600, "seed": 1}
every_algorithm = pytest.mark.parametrize("algorithm", [*CATALOGUE, hill_climber])


def above_a_line(X):
    return np.c_[0.5 - X[:, 1], X[:, 0] - 1.5]


@every_algorithm
@pytest.mark.parametrize("normalize", [False, True])
def test_only_feasible_points_come_back_with_their_true_values(algorithm, normalize):
    calls = []

    def simulation(X):
        calls.append(len(X))
        return two_wells(X), above_a_line(X)

    problem = mmo.Problem(simulation, *BOX, constraints=True)
    result = mmo.minimize(problem, algorithm, normalize=normalize, history=True, **SIZE)
    assert result.feasible and (above_a_line(result.X) <= 0).all() and result.n_evals == sum(calls) <= 600
    assert_array_equal(result.G, above_a_line(result.X))
    for state in (result, *result.history):
        assert_array_equal(state.F, two_wells(state.X))


@pytest.mark.parametrize("algorithm", ["nsga2", "hrea", "mmoea_dc", "cpdea"])
def test_the_search_finds_a_tiny_feasible_region_and_its_border(algorithm):
    disc = mmo.Problem(two_wells, *BOX, constraints=lambda X: np.hypot(X[:, 0] - 0.5, X[:, 1] - 0.5) - 0.02)
    result = mmo.minimize(disc, algorithm, pop_size=40, max_evals=3000, seed=1)
    assert result.feasible and 0.48 <= result.X[:, 1].min() < 0.485


@given(st.integers(0, 1000), st.booleans())
def test_what_the_algorithm_sees_is_constraint_domination(seed, normalize):
    rng = np.random.default_rng(seed)
    rows = Evaluations(
        np.zeros((30, 1)),
        rng.integers(-3, 4, (30, 2)) * 10.0 ** rng.integers(3, size=(30, 1)),
        rng.integers(-4, 3, (30, 2)),
    )
    scale = scale_of(rows.take(np.arange(5)))
    F = substitutes(rows, scale, normalize)
    violation = (rows.G.clip(0) / np.where(scale.sizes > 0, scale.sizes, 1)).sum(axis=1)

    def dominates(F):
        return (F[:, None] <= F).all(axis=2) & (F[:, None] < F).any(axis=2)

    feasible = violation == 0
    assert_array_equal(
        dominates(F), np.where(feasible[:, None] & feasible, dominates(rows.F), violation[:, None] < violation)
    )


def test_without_a_feasible_point_the_least_violating_come_back_flagged(cache):
    problem = mmo.Problem(two_wells, *BOX, constraints=lambda X: np.c_[X[:, 0], 2 - X[:, 1]], reference=[[[0, 0]]])
    with pytest.warns(InfeasibleWarning, match="most often broken is g2 .* 100%"):
        result = mmo.minimize(problem, "nsga2", **SIZE)
    assert not result.feasible and "INFEASIBLE" in repr(result) and result.X[:, 1].min() > 0.95
    with pytest.warns(InfeasibleWarning, match="3 of 3 runs found no feasible"):
        rows = study("nsga2", problem)
    assert rows[["igdx", "gdx", "n_points", "feasible"]].drop_duplicates().to_numpy().tolist() == [
        [np.inf, np.inf, 0, False]
    ]


def test_scores_leave_out_what_is_infeasible():
    problem = mmo.Problem(two_wells, *BOX, constraints=above_a_line, reference=[[[0, 0.5], [1, 0.5]]])
    X = np.array([[0, 0.5], [1, 0.49]])
    with pytest.warns(UserWarning, match="1 of 2 solutions are infeasible"):
        assert (mmo.score(X, two_wells(X), problem)["igdx"], mmo.indicators.gdx(X, problem)) == (0.5, 0)
    assert mmo.get_problem("MMF1").constraints(X + 1).shape == (2, 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"constraints": [above_a_line]}, "one function"),
        ({"constraints": np.transpose}, "returned shape"),
        ({"constraints": lambda X: X * np.nan}, "NaN or infinite constraint.*on_failure"),
        ({"constraints": True}, "must return a pair"),
        ({"on_failure": "skip"}, "'raise' or 'infeasible'"),
        ({"variables": ["a"]}, "2 different names"),
    ],
)
def test_bad_constraints_and_options_are_explained(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        mmo.minimize(mmo.Problem(two_wells, *BOX, **options), "nsga2", **SIZE)


@pytest.mark.parametrize("how", ["nan", "raises", "raises for one point"])
@pytest.mark.parametrize("algorithm", ["nsga2", "cpdea", "trimoea_tar"])
def test_failed_evaluations_are_infeasible_on_request_and_counted(how, algorithm, cache):
    calls = []

    def f(X):
        rows = np.atleast_2d(X)
        calls.extend(rows[:, 1] < -0.2)
        if how != "nan" and (rows[:, 1] < -0.2).any():
            raise ArithmeticError("no convergence")
        return np.where(rows[:, 1:] < -0.2, np.nan, two_wells(rows)).reshape(X.shape)

    options = {"vectorized": how != "raises for one point", "n_obj": 2}
    with pytest.raises((ValueError, ArithmeticError)):
        mmo.minimize(mmo.Problem(f, *BOX, **options), algorithm, **SIZE)
    calls.clear()
    result = mmo.minimize(mmo.Problem(f, *BOX, on_failure="infeasible", **options), algorithm, **SIZE)
    assert result.X[:, 1].min() >= -0.2 and result.n_evals == len(calls) <= 600
    assert 0 < result.n_failed <= sum(calls) and (how == "raises" or result.n_failed == sum(calls))


def test_a_function_that_always_fails_says_why():
    for n_obj in (None, 2):
        problem = mmo.Problem(lambda X: 1 / 0, *BOX, on_failure="infeasible", n_obj=n_obj)
        with pytest.raises(ValueError, match="evaluations failed, the last with ZeroDivisionError"):
            mmo.minimize(problem, "nsga2", **SIZE)


# Powers of two change no bit, so a run either repeats or depends on the change.
CHANGES = {
    "units": {"x": [1, 2.0**-10]},
    "size": {"x": 2.0**10},
    "scale": {"f": [1, 2.0**10]},
    "offset": {"offset": -64},
}


def run_in(units, name, algorithm, **settings):
    problem, x = mmo.get_problem(name), np.array(units.get("x", 1))

    def f(X):
        return (problem.evaluate(X / x) * 2**30).round() / 2**30 * units.get("f", 1) + units.get("offset", 0)

    own = mmo.Problem(f, problem.lower * x, problem.upper * x)
    return mmo.minimize(own, algorithm, **SIZE | settings).X / x


def measured_dependencies(algorithm):
    found, settings = set(), {**CATALOGUE[algorithm].in_league, "normalize": False}
    for name in ("MMF11", "MMF4"):
        plain = run_in({}, name, algorithm, **settings)
        for kind, units in CHANGES.items():
            changed = run_in(units, name, algorithm, **settings)
            if changed.shape != plain.shape or not np.allclose(changed, plain):
                found.add(kind)
    return " ".join(kind for kind in CHANGES if kind in found)


@pytest.mark.parametrize("algorithm", CATALOGUE)
def test_the_catalogue_says_what_each_algorithm_depends_on(algorithm):
    assert CATALOGUE[algorithm].depends_on == measured_dependencies(algorithm)


@every_algorithm
def test_normalize_makes_any_algorithm_blind_to_units(algorithm):
    awkward = CHANGES["units"] | CHANGES["scale"] | CHANGES["offset"]
    assert_allclose(*(run_in(units, "MMF11", algorithm, normalize=True) for units in ({}, awkward)))


@pytest.mark.parametrize("algorithm", CATALOGUE)
def test_on_your_own_problem_no_algorithm_depends_on_units(algorithm):
    awkward = CHANGES["units"] | CHANGES["scale"] | CHANGES["offset"]
    assert_allclose(*(run_in(units, "MMF11", algorithm) for units in ({}, awkward)))


@pytest.mark.parametrize("algorithm", ["hrea", "commea"])
def test_a_tolerance_is_of_the_front_and_not_of_the_box(algorithm):
    def lags(side):
        problem = mmo.Problem(two_wells, [-side, -side], [side, side])
        return mmo.minimize(problem, algorithm, seed=1).to_frame()["worse by"]

    assert lags(2).max() < 0.6 and lags(50).quantile(0.9) < 0.6


def test_benchmarks_and_your_own_algorithm_run_as_written():
    own = mmo.Problem(two_wells, *BOX)
    for problem, algorithm in [("MMF11", "hrea"), (own, hill_climber)]:
        by_default, as_written = (mmo.minimize(problem, algorithm, **SIZE | how) for how in ({}, {"normalize": False}))
        assert_array_equal(by_default.X, as_written.X)


def test_a_study_normalizes_as_minimize_does(cache):
    problem = mmo.Problem(lambda X: two_wells(X) - 9, *BOX, reference=[[[0, 0], [1, 0], [-1, 0]]])
    by_default, normalized, as_published = (
        study("hrea", problem, **how).igdx.tolist() for how in ({}, {"normalize": True}, {"normalize": False})
    )
    assert by_default == normalized != as_published


@pytest.mark.parametrize("algorithm", ["sieve", "nsga2", "hrea", "cpdea", hill_climber])
def test_the_size_of_a_constraint_does_not_matter(algorithm):
    def run(sizes):
        problem = mmo.Problem(two_wells, *BOX, constraints=lambda X: above_a_line(X) * sizes)
        return mmo.minimize(problem, algorithm, **SIZE | {"max_evals": 2000}).X

    assert_allclose(run([1, 1]), run([2.0**-40, 2.0**30]))


def test_an_algorithm_with_a_setting_of_the_same_name_still_gets_it(capsys):
    def own(problem, rng, normalize="rows", progress=0):
        assert (normalize, progress, problem.upper[0]) == ("columns", 3, 3)
        yield from hill_climber(problem, rng, 10)

    mmo.minimize("MMF1", own, normalize="columns", progress=3, **SMALL)
    assert not capsys.readouterr().err
    mmo.minimize("MMF1", "nsga2", progress=True, **SMALL)
    assert "200/200" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("values", "span"), [(np.linspace(0, 1, 40) ** 100, 1), (np.r_[np.linspace(0, 3, 20), np.full(20, 1e30)], 3)]
)
def test_the_scale_ignores_a_penalty_but_not_a_skewed_objective(values, span):
    assert scale_of(Evaluations(np.zeros((40, 1)), values[:, None], np.empty((40, 0)))).span.item() == span
