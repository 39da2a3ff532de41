"""A user's function is read as it was meant, or the user is told."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from support import SMALL, study, two_wells

import mmo_core as mmo
from mmo_core.parts.run import MeteredProblem

pytestmark = pytest.mark.filterwarnings("error")

BOX = [-2, -1], [2, 1]
X = np.array([[0.5, 0.25], [-1.5, 0.75], [1, -0.5]])


@pytest.mark.parametrize("out", [np.empty(2), [0.0, 0.0], pd.Series([0.0, 0.0])], ids=type)
@pytest.mark.parametrize("with_constraints", [False, True])
def test_a_function_may_fill_and_return_the_same_object(out, with_constraints):
    def f(x):
        out[:] = 2 * x
        return (out, out) if with_constraints else out

    F, G = mmo.Problem(f, *BOX, vectorized=False, constraints=with_constraints or None).values(X)
    assert_array_equal(F, 2 * X)
    assert_array_equal(G, 2 * X if with_constraints else np.empty((3, 0)))


def test_objectives_and_constraints_may_share_an_array():
    out = np.empty((3, 2))
    problem = mmo.Problem(lambda X: np.add(X, 1, out=out), *BOX, constraints=lambda X: np.subtract(X, 1, out=out))
    assert_array_equal(problem.values(X), [X + 1, X - 1])


@pytest.mark.parametrize(
    ("g", "vectorized"),
    [
        (lambda X: X[:, 0] > 0, True),
        (lambda X: pd.DataFrame({"a": X[:, 0], "b": X[:, 1] > 0}), True),
        (lambda x: bool(x[0] > 0), False),
        (lambda x: [x[0], x[1] > 0], False),
    ],
)
def test_a_constraint_that_is_true_or_false_is_refused(g, vectorized):
    with pytest.raises(ValueError, match="returned True or False.* for x >= 5, return 5 - x"):
        mmo.Problem(np.square, *BOX, constraints=g, vectorized=vectorized).values(X)


@pytest.mark.parametrize(
    ("f", "vectorized"), [(np.ma.log, True), (np.ma.log, False), (lambda x: [np.ma.log(x[0]), np.ma.log(x[1])], False)]
)
def test_a_masked_value_is_a_nan(f, vectorized):
    with np.errstate(invalid="ignore"):
        F, _ = mmo.Problem(f, *BOX, vectorized=vectorized).values(X, finite=False)
        assert_array_equal(F, np.log(X))


@pytest.mark.parametrize(
    ("f", "vectorized"),
    [
        (lambda X: pd.DataFrame({"b": X[:, 1], "a": X[:, 0]}), True),
        (lambda X: {"b": X[:, 1], "a": X[:, 0]}, True),
        (lambda x: pd.Series({"b": x[1], "a": x[0]}), False),
        (lambda x: {"b": x[1], "a": x[0]}, False),
        (lambda X: pd.DataFrame(X, columns=["a", "other"]), True),
        (pd.DataFrame, True),
    ],
)
def test_labelled_objectives_are_read_by_name(f, vectorized):
    assert_array_equal(mmo.Problem(f, *BOX, objectives=["a", "b"], vectorized=vectorized).evaluate(X), X)


def test_labels_that_contradict_the_names_are_refused():
    problem = mmo.Problem(lambda X: pd.DataFrame(X, columns=["b", "c"]), *BOX, objectives=["a", "b"])
    with pytest.raises(ValueError, match=r"named \['a', 'b'\], but the function returned \['b', 'c'\]"):
        problem.evaluate(X)


@pytest.mark.parametrize("mark", [np.nan, np.inf, None])
@pytest.mark.parametrize("where", ["objectives", "constraints", "pair"])
def test_one_value_can_mark_a_failure(mark, where):
    def or_failure(values):
        return lambda x: mark if x[1] > 0.3 else values(x)

    f, g = {
        "objectives": (or_failure(np.square), None),
        "constraints": (np.square, or_failure(lambda x: x - 5)),
        "pair": (or_failure(lambda x: (x**2, x - 5)), True),
    }[where]
    tolerant = mmo.Problem(f, *BOX, constraints=g, vectorized=False, on_failure="infeasible")
    result = mmo.minimize(tolerant, "nsga2", seed=1, **SMALL)
    assert result.n_failed > 0 and result.X[:, 1].max() <= 0.3
    with pytest.raises(ValueError, match=r"at x = \[-1.5, 0.75\].*on_failure='infeasible'"):
        mmo.Problem(f, *BOX, constraints=g, vectorized=False).values(X)


@pytest.mark.parametrize(
    ("f", "vectorized"), [(lambda X: X.sum(axis=1), True), (lambda X: X[:, :1], True), (sum, False)]
)
def test_a_function_with_one_objective_is_told_so(f, vectorized):
    with pytest.raises(ValueError, match="has one objective") as caught:
        mmo.minimize(mmo.Problem(f, *BOX, vectorized=vectorized))
    assert "vectorized" not in str(caught.value)


def test_a_problem_from_pymoo_can_tolerate_failures():
    truss = pytest.importorskip("pymoo.problems").get_problem("truss2d")
    no_area = [[0, 0, 1]]
    with np.errstate(divide="ignore"):
        tolerant = MeteredProblem(mmo.from_pymoo(truss, on_failure="infeasible"), max_evals=1, normalize=False)
        assert not tolerant.is_feasible(tolerant.evaluate(no_area)).any()
        assert tolerant.true_rows(np.array(no_area, dtype=float)).failed.all()
        with pytest.raises(ValueError, match="on_failure"):
            mmo.from_pymoo(truss).values(no_area)


def test_scatter_in_a_variable_that_is_constant_on_the_sets_earns_no_cover(cache):
    rows = study(["sieve", "random_search"], [mmo.Problem(two_wells, [-2, -4], [2, 4])], pop_size=50, max_evals=4000)
    means = rows.groupby("algorithm")[["cr", "psp"]].mean()
    assert means.cr["sieve"] > 0.9 and means.psp["sieve"] > means.psp["random_search"]


def test_sets_far_from_zero_can_be_told_apart_in_the_summary():
    problem = mmo.Problem(lambda X: np.c_[X % 10, -X % 10], [3e7], [3e7 + 20])
    points = 3e7 + np.array([[1], [1.25], [1.5], [11], [11.25], [11.5]])
    summary = mmo.Result(points, problem.evaluate(points), 0, problem, "known", 0, {}).summary(gap=0.1)
    assert sorted(summary.x1) == ["30000001 to 30000001.5", "30000011 to 30000011.5"]


def test_the_axes_have_the_users_names_as_plain_text():
    problem = mmo.Problem(two_wells, *BOX, variables=["width", "depth"], objectives=["cost in $^$", "mass"])
    figure = mmo.plot(mmo.minimize(problem, "nsga2", seed=1, **SMALL))
    decisions, objectives = figure.axes
    assert (decisions.get_xlabel(), decisions.get_ylabel(), objectives.get_ylabel()) == ("width", "depth", "mass")
    assert figure.png()  # as a formula, the first objective's name would not render
