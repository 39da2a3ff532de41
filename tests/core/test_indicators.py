import moocore
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mmo_core as mmo
from mmo_core.indicators import INDICATORS, balance, competition_hv, cover_rate, exact_hv, igd


def test_every_indicator_matches_the_official_code(oracle):
    cases = pd.read_csv(oracle / "indicators" / "expected.csv")
    assert len(cases) == 16
    for case in cases.itertuples():
        rows = pd.read_csv(oracle / "indicators" / f"{case.case}.csv")
        problem = mmo.get_problem(case.problem, case.suite)
        ours = mmo.score(rows.filter(like="x"), rows.filter(like="f"), problem, case.reference)
        expected = {name: getattr(case, name) for name in INDICATORS}
        assert ours == pytest.approx(expected, rel=1e-10, nan_ok=True), case.case


@given(st.integers(0, 1000))
def test_igd_agrees_with_moocore_and_never_grows_with_more_points(seed):
    points, reference = np.random.default_rng(seed).random((2, 30, 3))
    assert igd(points, reference) == pytest.approx(moocore.igd(points, ref=reference))
    assert igd(points, reference) <= igd(points[:10], reference)


@pytest.mark.parametrize(
    ("F", "sweep", "exact"), [([[0.2, 0.2], [0.5, 0.8]], 0.34, 0.64), ([[0.5, 2]], -0.5, 0), ([[2, 2]], 1, 0)]
)
def test_the_competition_formula_is_not_a_hypervolume(F, sweep, exact):
    assert (competition_hv(F, [1, 1]), exact_hv(F, [1, 1])) == pytest.approx((sweep, exact))


@given(st.integers(0, 1000))
def test_the_two_volumes_agree_on_a_two_objective_front(seed):
    f1 = np.random.default_rng(seed).random(20)
    F = np.c_[f1, 1 - f1**2]
    assert competition_hv(F, [1.1, 1.1]) == pytest.approx(exact_hv(F, [1.1, 1.1]))


def test_cover_rate_by_hand():
    reference = [[0, 0, 5], [2, 4, 5]]
    assert cover_rate([[1, 0, 0], [3, 1, 0]], reference) == pytest.approx((0.5**2 * 0.25**2) ** (1 / 6))
    assert cover_rate([[1, 1, 5]], reference) == 0


@pytest.mark.parametrize(
    ("name", "igdx", "igdf"),
    [("MMF10", 0.2, 0.192), ("MMF11", 0.25, 0.0913), ("MMF12", 0.2463, 0.0827), ("MMF13", 0.24, 0.1924),
     ("MMF15", 0.25, 0.1535), ("MMF15_a", 0.1987, 0.1535)],
)  # fmt: skip
def test_what_the_global_set_alone_scores_against_all_sets(name, igdx, igdf):
    problem = mmo.get_problem(name)
    alone = problem.reference("global")
    scores = mmo.score(alone.X, alone.F, problem)
    assert (scores["igdx"], scores["igdf"]) == pytest.approx((igdx, igdf), abs=6e-5)
    perfect = mmo.score(alone.X, alone.F, problem, "global")
    assert (perfect["psp"], perfect["rpsp"]) == (np.inf, 0)


@pytest.mark.parametrize("name", ["MMF1", "MMF3", "MMF6", "MMF11", "MMF16_l3", "Omni_test", "IDMPM2T4_e"])
def test_sets_reached_counts_exactly_the_sets_that_are_present(name):
    problem = mmo.get_problem(name)
    reference = problem.reference()
    for count in range(1, reference.n_sets + 1):
        assert mmo.sets_reached(reference.X[reference.sets < count], problem) == count


def test_one_stray_point_does_not_reach_a_long_set():
    problem = mmo.get_problem("MMF11")
    X = np.vstack([problem.reference("global").X, [[0.5, 0.75]]])
    assert mmo.sets_reached(X, problem) == 1
    assert balance(X, problem) == 1 / 200


@pytest.mark.parametrize(
    ("X", "F", "message"),
    [
        (np.empty((0, 2)), np.empty((0, 2)), "X is empty"),
        ([[1, np.nan]], [[1, 1]], "NaN or infinite value in row 1"),
        ([[1, 1, 1]], [[1, 1]], r"shape \(n, 2\)"),
        ([[1, 1]], [[1, 1], [2, 2]], "1 rows but F has 2"),
    ],
)
def test_unscorable_sets_are_refused(X, F, message):
    with pytest.raises(ValueError, match=message):
        mmo.score(X, F, mmo.get_problem("MMF1"))


def test_balance_allows_a_longer_set_more_solutions():
    problem = mmo.get_problem("MMF1_z")
    X = problem.reference().X  # as many points on the short, smooth set as on the long, winding one
    length = np.r_[0, np.linalg.norm(np.diff(problem.to_unit(X), axis=0), axis=1).cumsum()]
    evenly = X[np.searchsorted(length, np.linspace(0, length[-1], 100, endpoint=False))]
    assert balance(X, problem) < 0.5 and balance(evenly, problem) > 0.8  # counted cells only approximate a length
