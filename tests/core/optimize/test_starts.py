"""A run can start from known designs, `x0`, and from known evaluations, `past`."""

import io

import numpy as np
import pandas as pd
import pytest
from evaluating import BOX, SIZES, counted, every_kind, problem_of, two_stretches
from hypothesis import given
from hypothesis import strategies as st
from support import hill_climber, two_wells

import mmo_core as mmo

every_algorithm = pytest.mark.parametrize("algorithm", [*mmo.ALGORITHMS, hill_climber])


@pytest.mark.parametrize("algorithm", [*mmo.ALGORITHMS, hill_climber])
@pytest.mark.parametrize("normalize", [False, True])
@pytest.mark.parametrize("n_designs", [1, 20])
def test_known_designs_are_in_the_first_population(algorithm, normalize, n_designs):
    x0 = np.random.default_rng(0).uniform(*BOX, size=(n_designs, 2))
    batches = []
    problem = mmo.Problem(lambda X: batches.append(X) or two_wells(X), *BOX)
    result = mmo.minimize(problem, algorithm, x0=x0, normalize=normalize, **SIZES)
    first = batches[0]
    if algorithm == "trimoea_tar":  # it probes the variables before it draws a population
        first = next(X for X in batches if np.allclose(X[0], x0[0]))
    assert np.array_equal(first[:n_designs], x0) and result.n_evals <= 400


def test_a_known_design_in_a_tiny_feasible_region_is_used():
    problem = mmo.Problem(two_wells, *BOX, constraints=lambda X: (np.abs(X - 0.123) > 1e-9).any(axis=1) - 0.5)
    assert mmo.minimize(problem, x0=[0.123, 0.123], **SIZES).feasible


def without_a_sample(problem, rng):
    X = np.zeros((5, 2))
    yield X, problem.evaluate(X)


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({"x0": [[0, 0], [0, 1.5]]}, "row 2 of x0 is outside the bounds: variable 2 is 1.5"),
        ({"x0": [0, 0, 0]}, r"x0 must have shape \(n, 2\)"),
        ({"x0": pd.DataFrame({"a": [0], "b": [0]})}, "x0 needs one column 'x1'"),
        ({"x0": [0, np.nan]}, "x0 holds a NaN"),
        ({"x0": np.zeros((21, 2))}, "do not fit in a pop_size of 20"),
        ({"x0": [0, 0], "algorithm": without_a_sample}, "cannot use x0"),
        ({"workers": 0}, "workers must be a number of processes"),
        ({"workers": 1.5}, "workers must be a number of processes"),
        ({"checkpoint": True}, "checkpoint must be the path of a file"),
    ],
)
def test_bad_requests_are_refused(request_, message):
    with pytest.raises(ValueError, match=message):
        mmo.minimize(problem_of("plain"), **SIZES | request_)


def test_an_algorithm_with_settings_of_the_same_names_gets_them():
    def own(problem, rng, x0, workers, checkpoint):
        assert (x0, workers, checkpoint) == ("centre", "bees", 5)
        yield from hill_climber(problem, rng, 10)

    assert mmo.minimize("MMF1", own, x0="centre", workers="bees", checkpoint=5, **SIZES).n_evals == 400


@pytest.mark.parametrize("algorithm", ["sieve", "nsga2"])
@given(st.floats(1e-3, 50), st.floats(-7, 3), st.integers(2, 9), st.booleans())
def test_a_design_is_read_by_name_and_reaches_f_to_the_bit(algorithm, rate, tilt, ribs, normalize):
    names = {"variables": ["rate", "tilt", "ribs"], "kinds": ["log", "real", "integer"]}
    problem, seen = counted(box=([1e-3, -7, 2], [50, 3, 9]), **names)
    x0 = pd.DataFrame({"note": ["old"], " Ribs": [ribs], "tilt": [tilt], "rate": [rate]})
    mmo.minimize(problem, algorithm, x0=x0, normalize=normalize, pop_size=4, max_evals=20, seed=1)
    assert seen[0] == [rate, tilt, ribs]


NAMED = {"x2": 0.5, "x1": -1.0}


@pytest.mark.parametrize("x0", [NAMED, [NAMED], pd.Series(NAMED), pd.DataFrame([NAMED]), pd.DataFrame([[-1, 0.5]])])
def test_the_forms_of_a_design(x0):
    problem, seen = counted()
    mmo.minimize(problem, "nsga2", x0=x0, **SIZES)
    assert seen[0] == [-1, 0.5]


@every_algorithm
@pytest.mark.parametrize("options", [{}, {"constraints": lambda X: X[:, 0] - 0.5, "kinds": ["real", "log"]}])
def test_the_past_is_not_paid_for_and_its_best_rows_are_the_start(algorithm, options):
    problem, seen = counted(box=([-2, 1e-3], [2, 1]), **options)
    past = mmo.minimize(problem, "nsga2", pop_size=20, max_evals=1000, seed=1, normalize=False).evaluations
    seen.clear()
    result = mmo.minimize(problem, algorithm, past=past, history=True, normalize=bool(options), **SIZES)
    assert result.n_evals == len(seen) <= 400 and not set(map(tuple, seen)) & set(zip(past.x1, past.x2))
    assert result.evaluations.iloc[: len(past)].equals(past) and len(result.evaluations) == len(past) + len(seen)
    assert np.array_equal(result.F, two_wells(result.X))
    assert np.median(result.history[0].X[:, 1]) < 0.05  # the sets are where it is least


def test_a_few_more_evaluations_keep_the_local_set_and_the_size_of_the_answer():
    first = mmo.minimize("MMF10", seed=1)
    for more in (20, 1000):
        result = mmo.minimize("MMF10", past=first.evaluations, max_evals=more, seed=1)
        assert len(result.X) == 200 and mmo.sets_reached(result.X, result.problem) == 2
        assert result.summary().local.any() and ("untested" in result.summary()) == (more == 20)


@pytest.mark.parametrize("algorithm", ["sieve", "nsga2"])
def test_no_discrete_design_of_the_past_is_evaluated_again(algorithm):
    problem, seen = counted(box=([-5, -5], [5, 5]), kinds="integer")
    first = mmo.minimize(problem, algorithm, pop_size=10, max_evals=60, seed=1)
    second = mmo.minimize(problem, algorithm, past=first.evaluations, pop_size=10, max_evals=100, seed=1)
    assert len(seen) == len(set(map(tuple, seen))) == len(second.evaluations)
    assert algorithm != "sieve" or len(seen) == 121


@every_algorithm
def test_a_past_may_hold_every_design(algorithm):
    problem, seen = counted(box=([-3, -3], [3, 3]), kinds="integer")
    past = mmo.minimize(problem, **SIZES).evaluations
    result = mmo.minimize(problem, algorithm, past=past, **SIZES)
    assert result.n_evals == 0 and len(seen) == 49 and np.array_equal(result.F, two_wells(result.X))


@every_kind
def test_a_table_that_went_through_a_file_is_the_same_past(kind, tmp_path):
    first = mmo.minimize(problem_of(kind), checkpoint=tmp_path / "log", **SIZES)
    text = first.evaluations.iloc[:, ::-1].rename(columns={"x1": " X1 "}).assign(who="me").to_csv() + ",,,\n"
    pasts = [first.evaluations, pd.read_csv(io.StringIO(text), float_precision="round_trip"), tmp_path / "log"]
    first, *others = (mmo.minimize(problem_of(kind), past=past, **SIZES) for past in pasts)
    assert all(
        np.array_equal(other.X, first.X) and len(other.evaluations) == len(first.evaluations) for other in others
    )


def test_rows_outside_a_narrower_box_are_left_out():
    past = mmo.minimize(mmo.Problem(two_stretches, [0], [10]), max_evals=500, seed=1).evaluations
    result = mmo.minimize(mmo.Problem(two_stretches, [0], [5]), past=past, max_evals=100, seed=1)
    assert result.X.max() < 2.1 and len(result.evaluations) == (past.x1 <= 5).sum() + result.n_evals


ROW = {"x1": [0, 1], "x2": [0, 1], "f1": [1, 2], "f2": [2, 1]}


@pytest.mark.parametrize(
    ("past", "options", "message"),
    [
        (ROW, {"variables": ["span", "x2"]}, "needs one column 'span', and has none"),
        (ROW, {"constraints": np.negative}, "needs one column 'g1'"),
        (ROW | {"f2": [2, "1,5"]}, {}, "row 2 of past has '1,5' for f2"),
        (ROW | {"x1": [0, None]}, {}, "row 2 of past needs a number for x1"),
        (ROW | {"x1": [0, 0.5]}, {"kinds": "integer"}, "row 2 of past needs a whole number for x1"),
        (ROW | {"x1": [100, 200]}, {}, "no row of past lies within the bounds"),
        (ROW | {"f3": [0, 0]}, {}, "returned 2 objectives and 0 constraints, but the evaluations so far have 3"),
        ("trials.csv", {}, "no checkpoint at trials.csv"),
        (np.eye(4), {}, "past must be a DataFrame"),
    ],
)
def test_a_bad_past_is_refused_with_its_cause(past, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        mmo.minimize(mmo.Problem(two_wells, *BOX, **options), past=past, **SIZES)
