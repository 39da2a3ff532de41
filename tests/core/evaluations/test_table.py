import pickle
import tracemalloc

import numpy as np
import pytest
from evaluating import BOX, SIZES, counted
from hypothesis import given
from hypothesis import strategies as st

import mmo_core as mmo
from mmo_core.evaluations.table import Table
from mmo_core.parts.run import MeteredProblem


@given(st.lists(st.tuples(st.lists(st.integers(-3, 3), min_size=1, max_size=9), st.booleans()), min_size=1, max_size=9))
def test_a_table_finds_the_last_row_of_each_design_as_a_dict_does(batches):
    table = Table(2, np.int8)
    last = {}
    for values, fails in batches:
        X = np.array([[value, -value] for value in values], dtype=float)
        last |= {value: (len(table) + k, fails) for k, value in enumerate(values)}
        table.append_failures(X, "no") if fails else table.append(X, 10 * X, X[:, :1])
        table = pickle.loads(pickle.dumps(table)) if len(values) == 2 else table
        rows = table.find(np.array([[value, -value] for value in range(-3, 4)], dtype=float))
        assert rows.tolist() == [last.get(value, [-1])[0] for value in range(-3, 4)]
    for value, (row, fails) in last.items():
        found = table.take(np.array([row]))
        assert found.failed.item() == fails == (row in table.errors)
        assert fails or found.F.tolist() == [[10 * value, -10 * value]]


@pytest.mark.parametrize("algorithm", mmo.ALGORITHMS)
def test_the_evaluations_are_the_calls_of_the_function_under_the_problems_names(algorithm):
    problem, seen = counted(variables=["span", "tilt"], objectives=["cost", "mass"], constraints=lambda X: X[:, 0] - 1)
    table = mmo.minimize(problem, algorithm, **SIZES).evaluations
    assert list(table) == ["span", "tilt", "cost", "mass", "g1", "why failed"]
    assert table[["span", "tilt"]].to_numpy().tolist() == seen
    assert np.array_equal(table[["cost", "mass", "g1"]], np.hstack(problem.values(table[["span", "tilt"]])))


def test_the_table_says_why_an_evaluation_failed():
    f = lambda x: 1 / 0 if x[0] > 1 else (x[0], np.inf if x[0] < -1 else -x[0])  # noqa: E731
    result = mmo.minimize(mmo.Problem(f, *BOX, vectorized=False, on_failure="infeasible"), "nsga2", **SIZES)
    table = result.evaluations
    expected = np.select(
        [table.x1 > 1, table.x1 < -1], ["ZeroDivisionError: division by zero", "a NaN or infinite value"], ""
    )
    assert table["why failed"].tolist() == expected.tolist() and result.n_failed == (expected != "").sum() > 0


@pytest.mark.parametrize(("algorithm", "kinds", "bytes_per_value"), [("sieve", "integer", 1), ("nsga2", "real", 8)])
def test_memory_grows_by_little_more_than_the_numbers(algorithm, kinds, bytes_per_value):
    costs, gains = np.random.default_rng(0).random((2, 150))
    problem = mmo.Problem(lambda X: np.c_[X @ costs, -X @ gains], [0] * 150, [1] * 150, kinds=kinds)

    def peak(max_evals):
        tracemalloc.start()
        try:
            mmo.minimize(problem, algorithm, pop_size=100, max_evals=max_evals, seed=1)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1000)  # which loads the kernels
    numbers = 150 * bytes_per_value + 2 * 8
    assert (peak(35_000) - peak(15_000)) / 20_000 < 1.25 * numbers + 250


def fails_on_the_left(x):
    if x[0] < 0.3:
        raise RuntimeError("no solution")
    return x[0], 1 - x[0] + x[1]


def problem_that_fails(**options):
    return mmo.Problem(
        fails_on_the_left,
        [0, 0],
        [1, 4],
        n_obj=2,
        vectorized=False,
        constraints=lambda x: [x[1] - 3],
        on_failure="infeasible",
        **options,
    )


def test_a_failed_call_has_unknown_constraints_whatever_is_evaluated_with_it_or_after_it():
    """A 0 there would put the point on the constraint's border, and mislead a descent or a model."""
    metered = MeteredProblem(problem_that_fails(), 100)
    first = np.array([[0.1, 1]])
    mixed = np.array([[0.2, 1], [0.5, 1]])
    last = np.array([[0.25, 1]])
    for X in (first, mixed, last):
        metered.evaluate(X)
    G = metered.true_rows(np.vstack([first, mixed, last])).G
    assert np.array_equal(G.ravel(), [np.nan, np.nan, -2, np.nan], equal_nan=True)


@pytest.mark.parametrize("normalize", [False, True])
@pytest.mark.parametrize("kinds", [None, ["real", "integer"]])
def test_true_values_can_be_shown_later_as_evaluate_would_have_shown_them(kinds, normalize):
    rng = np.random.default_rng(1)
    metered = MeteredProblem(problem_that_fails(kinds=kinds), 1000, normalize)
    metered.evaluate(metered.sample(30, rng))
    X = metered.sample(200, rng)

    true_F, G = metered.evaluate_true(X)
    assert metered.spent == 230
    assert np.array_equal(metered.shown_values(X, true_F, G), metered.evaluate(X))


def test_a_table_grows_while_its_rows_are_held():
    table = mmo.minimize("MMF1", "nsga2", pop_size=10, max_evals=50, seed=1).table
    held = table.whole
    table.append(*held)
    assert len(held.X) == 50 and np.array_equal(table.whole.X, np.vstack([held.X, held.X]))
