"""Every algorithm, on problems and sizes that its paper never met."""

import warnings
from functools import partial

import numpy as np
import pytest
from support import study, two_wells

import mmo_core as mmo
from mmo_core.algorithms import CATALOGUE
from mmo_core.algorithms.sieve import Parts, sieve_of
from mmo_core.optimize.cautions import BudgetWarning

pytestmark = pytest.mark.filterwarnings("error")

WITHOUT_THE_MODEL = partial(sieve_of, parts=Parts(model=False))
VARIANTS = [
    *((name, {}) for name in CATALOGUE),
    ("nsga2", {"operators": "competition"}),
    ("omni_optimizer", {"operators": "standard"}),
    ("dn_nsga2", {"operators": "standard"}),
    ("mmoea_cas", {"noise": "apart"}),
    ("hrea", {"truncation": "quota", "epsilon": 1}),
    ("mo_ring_pso_scd", {"duplicates": "drop"}),
    ("mo_pso_mm", {"elite_noise": True, "archive_size": 50}),
    ("mmode_ap", {"epsilon": 0.02}),
]
every_variant = pytest.mark.parametrize(("algorithm", "settings"), VARIANTS, ids=str)
every_algorithm = pytest.mark.parametrize("algorithm", mmo.ALGORITHMS)


PROBLEMS = {
    "a fixed variable": (two_wells, [-2, 0.1, -1], [2, 0.1, 1]),
    "all variables fixed": (two_wells, [0.1, 0.7], [0.1, 0.7]),
    "constant objectives": (lambda X: np.ones((len(X), 2)), [0, 0], [1, 1]),
    "one constant objective": (lambda X: X * [1, 0], [0, 0], [1, 1]),
    "heavily tied objectives": (lambda X: two_wells(X).round(), [-2, -1], [2, 1]),
    "collapse to a corner": (lambda X: np.c_[X.sum(axis=1), X.sum(axis=1)], [0, 0], [1e-3, 1e-3]),
    "one variable": (two_wells, [-2], [2]),
    "five objectives": (lambda X: np.abs(X[:, :1] - np.arange(5)) + X[:, 1:] ** 2, [-1, -1], [5, 1]),
    "negative objectives": (lambda X: two_wells(X) - 100, [-2, -1], [2, 1]),
    "very large objectives": (lambda X: (two_wells(X) - 2) * 1e300, [-2, -1], [2, 1]),
    "the largest float as a penalty": (
        lambda X: np.where(X[:, 1:] > 0, np.finfo(float).max, two_wells(X)), [-2, -1], [2, 1],
    ),
    "a very large box": (lambda X: two_wells(X / 1e149), [-2e149, -1e149], [2e149, 1e149]),
    "a very small box": (lambda X: two_wells(X * 1e200), [-2e-200, -1e-200], [2e-200, 1e-200]),
}  # fmt: skip


def run_and_check(case, algorithm, settings, pop_size, max_evals, constraints=None):
    f, lower, upper = PROBLEMS[case]
    calls = []

    def watched(X):
        assert ((lower <= X) & (upper >= X)).all()
        calls.append(len(X))
        return f(X)

    problem = mmo.Problem(watched, lower, upper, constraints=constraints)
    result = mmo.minimize(problem, algorithm, pop_size=pop_size, max_evals=max_evals, seed=1, **settings)
    assert pop_size <= result.n_evals == sum(calls) <= max_evals
    assert np.array_equal(result.F, f(result.X))
    assert len(result.X) <= pop_size or not CATALOGUE[algorithm].within_population


@every_variant
@pytest.mark.parametrize("case", PROBLEMS)
def test_awkward_problems(case, algorithm, settings):
    run_and_check(case, algorithm, settings, 23, 700)


@every_algorithm
@pytest.mark.parametrize("case", PROBLEMS)
@pytest.mark.parametrize("normalize", [False, True])
def test_awkward_problems_with_a_constraint(case, algorithm, normalize):
    _, (low, *_), (high, *_) = PROBLEMS[case]
    run_and_check(case, algorithm, {"normalize": normalize}, 23, 250, lambda X: X[:, 0] - (low + high) / 2)


@every_variant
@pytest.mark.parametrize("case", ["a fixed variable", "five objectives"])
def test_small_and_odd_populations_and_budgets(case, algorithm, settings):
    least = CATALOGUE[algorithm].min_pop
    for pop_size in (least, least + 1):
        for max_evals in (pop_size, pop_size + 1, 2 * pop_size, 2 * pop_size + 1, 201):
            with warnings.catch_warnings(action="ignore", category=BudgetWarning):
                run_and_check(case, algorithm, settings, pop_size, max_evals)


@pytest.mark.parametrize("case", PROBLEMS)
@pytest.mark.parametrize("constrained", [False, True])
def test_sieve_on_awkward_problems_with_a_budget_for_all_its_parts(case, constrained):
    _, (low, *_), (high, *_) = PROBLEMS[case]
    constraints = (lambda X: X[:, 0] - (low + high) / 2) if constrained else None
    for max_evals in (900, 1900, 4000):
        run_and_check(case, "sieve" if max_evals == 1900 else WITHOUT_THE_MODEL, {}, 23, max_evals, constraints)


@every_algorithm
@pytest.mark.parametrize("n_var", [2, 30])
def test_a_budget_alone_gets_a_population_that_fits_it(algorithm, n_var):
    result = mmo.minimize(mmo.Problem(two_wells, [-2] * n_var, [2] * n_var), algorithm, max_evals=200, seed=1)
    assert result.settings["pop_size"] == (200 if algorithm == "sieve" else max(10, CATALOGUE[algorithm].min_pop))
    assert 150 <= result.n_evals <= 200


def test_sizes_that_leave_no_room_to_search_get_one_warning(cache):
    sizes = {"pop_size": 100, "max_evals": 300}
    for run in (lambda: mmo.minimize("MMF1", "nsga2", **sizes), lambda: study(["hrea", "nsga2"], **sizes)):
        with pytest.warns(BudgetWarning, match="max_evals 300 is less than 5 times pop_size 100") as caught:
            run()
        assert len(caught) == 1


def never_called(X):
    raise AssertionError("the request should have been refused first")


@every_algorithm
@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({"pop_sise": 50}, "unknown setting of .* 'pop_sise'; did you mean pop_size"),
        ({"pop_size": 50, "max_evals": 49}, "below one population"),
        ({"pop_size": 10**9, "max_evals": 10**10}, "past the limit"),
        ({"pop_size": 1}, "pop_size must be at least"),
        ({"pop_size": 20.5}, "whole number"),
        ({"seed": -1}, "seed must be at least 0"),
    ],
)
def test_bad_requests_are_refused_before_any_evaluation(algorithm, request_, message):
    with pytest.raises(ValueError, match=message):
        mmo.minimize(mmo.Problem(never_called, [0], [1]), algorithm, **request_)


@every_algorithm
@pytest.mark.parametrize(("f", "message"), [(np.transpose, "returned shape"), (lambda X: X * np.nan, "NaN")])
def test_a_bad_function_is_refused_at_its_first_call(algorithm, f, message):
    with pytest.raises(ValueError, match=message):
        mmo.minimize(mmo.Problem(f, [0, 0], [1, 1]), algorithm)


@pytest.mark.parametrize(
    ("algorithm", "settings", "message"),
    [
        ("hrea", {"epsilon": -0.1}, "epsilon must be a number from 0 to 1"),
        ("hrea", {"epsilon": "0.3"}, "epsilon must be a number"),
        ("hrea", {"epsilon": np.nan}, "epsilon must be a number"),
        ("hrea", {"Epsilon": 0.3}, "did you mean epsilon"),
        ("nsga2_gr", {"grid": 2.5}, "grid must be a whole number"),
        ("omni_optimizer", {"operators": "sbx"}, "one of 'competition', 'standard'"),
        ("trimoea_tar", {"free_probes": "no"}, "True or False"),
        ("nsga2_gr", {"operators": "competition"}, "its own mutation"),
    ],
)
def test_bad_settings_are_refused(algorithm, settings, message):
    with pytest.raises(ValueError, match=message):
        mmo.minimize(mmo.Problem(never_called, [0], [1]), algorithm, **settings)
