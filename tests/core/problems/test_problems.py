import numpy as np
import pandas as pd
import pinned
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mmo_core as mmo

EVERY_PROBLEM = [(suite, name) for suite, names in mmo.SUITES.items() for name in names]
every_problem = pytest.mark.parametrize(("suite", "name"), EVERY_PROBLEM)
# The competitions' problems, whose reference sets equal the official files. The others are in test_applied.py.
OFFICIAL = [(suite, name) for suite, name in EVERY_PROBLEM if suite in ("cec2019", "cec2020", "idmp", "idmp_e")]
official_problems = pytest.mark.parametrize(("suite", "name"), OFFICIAL)


def read(path):
    return pd.read_csv(path, float_precision="round_trip")  # before pandas 3, the default can miss the last bit


def columns(table, letter):
    return table.filter(regex=rf"^{letter}\d+$").to_numpy()


def test_definitions_match_the_official_settings(oracle):
    official = read(oracle / "problems.csv")
    assert list(zip(official.suite, official.problem)) == OFFICIAL
    for row in official.fillna({"hv_ref": "", "n_ops": 0}).itertuples():
        problem = mmo.get_problem(row.problem, row.suite)
        reference = problem.reference()
        assert (problem.n_var, problem.n_obj, problem.n_ops or 0) == (row.n_var, row.n_obj, row.n_ops)
        for ours, theirs in [(problem.lower, row.lower), (problem.upper, row.upper), (problem.hv_ref, row.hv_ref)]:
            assert ([] if ours is None else ours.tolist()) == [float(word) for word in theirs.split()]
        assert (reference.n_sets, reference.n_local_sets) == (row.n_global_ps + row.n_local_ps, row.n_local_ps)


@official_problems
def test_objectives_match_the_official_code(oracle, suite, name):
    table = read(oracle / "evaluations" / suite / f"{name}.csv")
    F = mmo.get_problem(name, suite).evaluate(columns(table, "x"))
    assert_allclose(F, columns(table, "f"), rtol=1e-11, atol=1e-11)


@official_problems
def test_reference_sets_match_the_official_data_row_by_row(oracle, suite, name):
    folder = oracle / "reference_sets" / suite
    ps, pf = (read(folder / f"{name}{part if suite == 'idmp' else ''}.csv") for part in (".ps", ".pf"))
    problem = mmo.get_problem(name, suite)
    for which, kinds in [("all", ["global", "local"]), ("global", ["global"])]:
        reference = problem.reference(which)
        assert_allclose(reference.X, columns(ps[ps.kind.isin(kinds)], "x"), rtol=0, atol=1e-12)
        assert_allclose(reference.F, columns(pf[pf.kind.isin(kinds)], "f"), rtol=0, atol=1e-12)
    assert_array_equal(problem.reference().local, ps.kind == "local")


@every_problem
def test_the_reference_set_maps_onto_the_reference_front(suite, name):
    problem = mmo.get_problem(name, suite)
    reference = problem.reference("global")
    extent = np.ptp(reference.F, axis=0).max()
    assert mmo.indicators.igd(problem.evaluate(reference.X), reference.F) < 0.02 * extent


@pytest.mark.parametrize(
    ("spelling", "name"), [("SYM-PART simple", "SYM_PART_simple"), ("MMF1z", "MMF1_z"), ("omnitest", "Omni_test")]
)
def test_names_ignore_case_and_punctuation(spelling, name):
    assert mmo.get_problem(spelling).name == name


def test_without_a_suite_the_first_that_has_the_name_is_used():
    assert [mmo.get_problem(name).suite for name in ("MMF11", "MMF11_l", "IDMPM2T1_e")] == [
        "cec2019", "cec2020", "idmp_e",
    ]  # fmt: skip


def test_a_near_miss_gets_a_suggestion():
    with pytest.raises(ValueError, match="did you mean SYM_PART_rotated"):
        mmo.get_problem("SYM_PART_rotatd")
    with pytest.raises(ValueError, match="unknown cec2020 problem 'MMF3'"):
        mmo.get_problem("MMF3", "cec2020")


def test_a_reference_set_cannot_be_edited_by_accident():
    with pytest.raises(ValueError, match="read-only"):
        mmo.get_problem("MMF1").reference().X[0] = 0


@pytest.mark.parametrize(
    ("lower", "upper", "message"),
    [
        ([0, 3], [1, 1], "variable 2 are reversed: lower 3.0, upper 1.0"),
        (None, [1], "lower bounds are missing"),
        ([0, None], [1, 1], "variable 2 are missing"),
        ([0], [np.inf], "variable 1 are infinite"),
        ([0], [1e200], "past the limit"),
        ([0, 0], [1], "one number per variable"),
        ([], [], "one number per variable"),
        (["a"], [1], "real numbers"),
    ],
)
def test_bad_bounds_are_explained(lower, upper, message):
    with pytest.raises(ValueError, match=message):
        mmo.Problem(np.square, lower, upper)


@pytest.mark.parametrize(
    ("f", "message"),
    [
        (lambda X: X.T, r"shape \(2, 3\) for 3 solutions"),
        (lambda X: X[:, 0], "two or more objectives"),
        (lambda X: X[:, :1], "two or more objectives"),
        (lambda X: None, "shape"),
        (lambda X: X * 1j, "complex"),
        (lambda X: np.where(X == 0.5, np.nan, X), r"NaN or infinite objective at x = \[0.5, 1.0\]"),
        (lambda X: np.where(X == 0.5, np.inf, X), r"NaN or infinite objective at x = \[0.5, 1.0\]"),
    ],
)
def test_bad_objectives_are_explained(f, message):
    with pytest.raises(ValueError, match=message):
        mmo.Problem(f, [0, 0], [1, 1]).evaluate([[0, 0], [0.5, 1], [1, 1]])


def test_a_function_of_one_point_that_edits_its_argument_harms_nothing():
    def f(x):
        x += 1
        return x[0], -x[0]

    X = np.zeros((2, 1))
    assert mmo.Problem(f, [0], [1], vectorized=False).evaluate(X).tolist() == [[1, -1], [1, -1]]
    assert not X.any()


@every_problem
def test_objectives_reference_sets_and_scores_keep_their_pinned_values(suite, name):
    expected = pd.read_csv(pinned.FILE, index_col=[0, 1]).loc[suite, name].dropna().to_dict()
    ours = pd.Series(pinned.values_of(mmo.get_problem(name, suite))).dropna().to_dict()
    assert ours == pytest.approx(expected, rel=1e-9, abs=1e-12)
