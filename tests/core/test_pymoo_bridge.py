import pickle
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import cached_runs, study

import mmo_core as mmo

pymoo_problems = pytest.importorskip("pymoo.problems")


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_pymoo_problem_runs_here(cache):
    theirs = pymoo_problems.get_problem("zdt1", n_var=5)
    result = mmo.minimize(mmo.from_pymoo(theirs), "nsga2", pop_size=100, max_evals=8000, seed=1)
    assert_array_equal(result.F, theirs.evaluate(result.X))
    assert mmo.indicators.igd(result.F, theirs.pareto_front()) < 0.01
    rows = study("hrea", mmo.from_pymoo(theirs), jobs=2, cache=cache)
    assert rows.igdx.notna().sum() == len(cached_runs(cache)) == 3


@pytest.mark.parametrize("suite", mmo.SUITES)
def test_all_our_problems_run_in_pymoo(suite):
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize

    for name in mmo.SUITES[suite]:
        ours = mmo.get_problem(name, suite)
        theirs = mmo.to_pymoo(ours)
        population = minimize(theirs, NSGA2(pop_size=10), ("n_gen", 2), seed=1).pop
        assert_array_equal(population.get("F"), ours.evaluate(population.get("X")))
        assert theirs.pareto_set().shape == ours.reference("global").X.shape


def test_our_omni_test_is_pymoos():
    from pymoo.problems.multi.omnitest import OmniTest

    X = 6 * np.random.default_rng(0).random((50, 3))
    assert mmo.get_problem("Omni_test").evaluate(X) == pytest.approx(OmniTest(3).evaluate(X))


def test_what_we_cannot_honour_is_refused_by_name():
    from pymoo.core.problem import Problem
    from pymoo.core.variable import Integer, Real

    box = {"n_var": 2, "n_obj": 2, "xl": 0, "xu": 1}
    for problem, message in [
        (Problem(**box, vtype=int), "variables of type int"),
        (Problem(**box, vtype=bool), "variables of type bool"),
        (Problem(n_obj=2, vars={"a": Real(bounds=(0, 1)), "n": Integer(bounds=(0, 5))}), r"n \(Integer\)"),
        (Problem(n_var=2, n_obj=2), "bounds are missing"),
        (pymoo_problems.get_problem("sphere"), "one objective"),
    ]:
        with pytest.raises(ValueError, match=message):
            mmo.from_pymoo(problem)


def test_without_pymoo_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymoo.core.problem", None)
    with pytest.raises(ImportError, match="pip install pymoo"):
        mmo.to_pymoo("MMF1")


def test_both_bridges_can_be_pickled():
    theirs = pickle.loads(pickle.dumps(mmo.to_pymoo("MMF4")))
    ours = pickle.loads(pickle.dumps(mmo.from_pymoo(theirs)))
    assert_array_equal(ours.evaluate([[0.5, 1]]), [[0.5, 0.75]])


def test_constraints_cross_the_bridge_both_ways():
    from pymoo.problems.functional import FunctionalProblem

    theirs, X = pymoo_problems.get_problem("bnh"), np.array([[1.0, 2], [0, 3], [4, 1]])
    there_and_back = mmo.to_pymoo(mmo.from_pymoo(theirs))
    assert there_and_back.n_ieq_constr == 2
    for ours, expected in zip(there_and_back.evaluate(X), theirs.evaluate(X), strict=True):
        assert_array_equal(ours, expected)
    equality = FunctionalProblem(2, [min, max], constr_eq=[lambda x: x[0] - 1], xl=0, xu=5)
    assert mmo.from_pymoo(equality).constraints(X)[:, 0] == pytest.approx([-1e-4, 1 - 1e-4, 3 - 1e-4])


@pytest.mark.parametrize("n_constraints", [0, 1])
def test_an_elementwise_problem_fails_one_point_at_a_time(n_constraints):
    from pymoo.core.problem import ElementwiseProblem

    calls = []

    class Fragile(ElementwiseProblem):
        def _evaluate(self, x, out):
            calls.append(x[0] > 0.8)
            out["F"] = [1 / 0] if x[0] > 0.8 else [x[0], 1 - x[0] + x[1]]
            if n_constraints:
                out["G"] = [0.2 - x[0]]

    theirs = Fragile(n_var=2, n_obj=2, n_ieq_constr=n_constraints, xl=0, xu=1)
    result = mmo.minimize(mmo.from_pymoo(theirs, on_failure="infeasible"), "nsga2", pop_size=20, max_evals=200, seed=1)
    assert result.n_evals == len(calls) == 200 and result.n_failed == sum(calls) > 0
    assert (result.X[:, 0].min() >= 0.2) == bool(n_constraints)


@pytest.mark.parametrize("constraints", [None, lambda X: 0.1 - X[:, 0]])
@pytest.mark.parametrize("raises", [False, True])
def test_pymoo_takes_a_tolerated_failure_for_infeasible_even_at_the_centre(constraints, raises):
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize

    def f(X):
        fails = np.abs(X[:, :1] - 0.5) < 0.1
        return 1 / 0 if raises and fails.any() else np.where(fails, np.nan, np.c_[X[:, 0], 1 - X[:, 0] + X[:, 1]])

    ours = mmo.Problem(f, [0, 0], [1, 1], constraints=constraints, on_failure="infeasible")
    result = minimize(mmo.to_pymoo(ours), NSGA2(20), ("n_gen", 10), seed=1)
    assert len(result.X) > 10 and np.array_equal(result.F, ours.evaluate(result.X))
