"""A run that ends early still gives its answer so far."""

import time

import numpy as np
import pytest
from evaluating import counted
from numpy.testing import assert_array_equal
from support import SMALL, hill_climber, two_wells

import mmo_core as mmo

BOX = [-2, -1], [2, 1]
SIZES = {"pop_size": 20, "max_evals": 4000, "seed": 1}


@pytest.mark.parametrize("algorithm", [*mmo.ALGORITHMS, hill_climber])
@pytest.mark.parametrize("constraints", [None, lambda X: X[:, 0] - 1], ids=["plain", "constrained"])
def test_a_callback_stops_the_run_and_nothing_more_is_evaluated(algorithm, constraints):
    seen = []

    def callback(snapshot):
        seen.append(snapshot.n_evals)
        if len(seen) == 3:
            raise StopIteration

    problem = mmo.Problem(two_wells, *BOX, constraints=constraints)
    result = mmo.minimize(problem, algorithm, callback=callback, **SIZES)
    assert result.stopped_by == "callback" and len(seen) == 3 and result.n_evals == seen[-1]
    assert_array_equal(result.F, two_wells(result.X))


def test_what_a_callback_returns_stops_nothing():
    result = mmo.minimize("MMF1", "nsga2", callback=lambda snapshot: True, **SMALL)
    assert result.stopped_by is None and result.n_evals == 200


def test_sieve_keeps_its_local_set_when_it_is_stopped():
    def callback(snapshot):
        if snapshot.n_evals > 5000:
            raise StopIteration

    result = mmo.minimize("MMF11", callback=callback, seed=1)
    assert mmo.sets_reached(result.X, result.problem) == 2 and "stopped by callback" in repr(result)
    summary = result.summary()
    assert summary.local.any() and summary.untested.equals(summary.local)
    assert "untested" not in mmo.minimize("MMF11", seed=1).summary()


@pytest.mark.parametrize("algorithm", ["sieve", "nsga2"])
def test_an_error_gives_both_sets_that_the_table_holds(algorithm):
    def callback(snapshot):
        if snapshot.n_evals > 3000:
            raise OSError("the disk is full")

    with pytest.raises(OSError, match="the disk is full") as caught:
        mmo.minimize("MMF11", algorithm, callback=callback, seed=2)
    result = caught.value.result
    assert result.stopped_by == "error" and mmo.sets_reached(result.X, result.problem) == 2
    assert result.F[:, 1].min() == result.evaluations.f2.min()
    if algorithm == "sieve":
        assert result.to_frame().untested.any()
        assert "untested local sets found" in [
            text.get_text() for text in mmo.plot(result, by_set=True).legends[0].texts
        ]


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("options", [{}, {"kinds": "integer", "constraints": lambda X: X[..., 0] - 100}])
def test_the_time_can_run_out_inside_the_first_sample(vectorized, options, monkeypatch, capsys):
    problem, seen = counted(lambda X: X * [1, -1], box=([0, 0], [1000, 1000]), vectorized=vectorized, **options)
    monkeypatch.setattr(time, "monotonic", lambda: float(len(seen)))
    result = mmo.minimize(problem, max_seconds=50, progress=True, seed=1)
    assert 50 <= len(seen) <= (75 if vectorized else 50) and result.n_evals == len(result.evaluations) == len(seen)
    assert result.stopped_by == "max_seconds" and np.array_equal(result.F, result.X * [1, -1])
    assert f"{len(seen)}/10000" in capsys.readouterr().err


def test_a_stopped_algorithm_still_makes_its_final_answer():
    def own(problem, rng):
        while problem.remaining:
            X = problem.sample(10, rng)
            F = problem.evaluate(X)
            yield X, F
        return X[:1], F[:1]

    assert len(mmo.minimize(mmo.Problem(two_wells, *BOX), own, max_seconds=1e-9).X) == 1


def test_the_run_ends_with_the_generation_in_which_its_time_runs_out(monkeypatch):
    calls = []

    def f(X):
        calls.append(len(X))
        return two_wells(X)

    monkeypatch.setattr(time, "monotonic", lambda: 10.0 * len(calls))
    result = mmo.minimize(mmo.Problem(f, *BOX), "nsga2", max_seconds=35, **SIZES)
    assert result.stopped_by == "max_seconds" and result.n_evals == sum(calls) == 80


@pytest.mark.parametrize("seconds", [0, -1, "60", True, np.nan])
def test_a_bad_time_is_refused(seconds):
    with pytest.raises(ValueError, match="max_seconds must be a positive number"):
        mmo.minimize("MMF1", max_seconds=seconds)


def test_an_algorithm_with_its_own_max_seconds_gets_it():
    def own(problem, rng, max_seconds):
        assert max_seconds == 1e-9
        yield from hill_climber(problem, rng, 10)

    assert mmo.minimize("MMF1", own, max_seconds=1e-9, **SMALL).n_evals == 200


def interrupted_at(call, **options):
    calls = []

    def f(X):
        calls.append(len(X))
        if len(calls) == call:
            raise KeyboardInterrupt
        return two_wells(X)

    return mmo.Problem(f, *BOX, **options)


@pytest.mark.parametrize("algorithm", [*mmo.ALGORITHMS, hill_climber])
@pytest.mark.parametrize("on_failure", ["raise", "infeasible"])
def test_ctrl_c_carries_the_answer_so_far(algorithm, on_failure):
    with pytest.raises(KeyboardInterrupt, match=r"mmo.recover\(\)") as caught:
        mmo.minimize(interrupted_at(30, on_failure=on_failure), algorithm, **SIZES)
    result = caught.value.result
    assert result.stopped_by == "interrupt"
    assert_array_equal(result.F, two_wells(result.X))


def test_ctrl_c_inside_the_first_sample_carries_its_rows():
    problem, seen = counted(lambda x: exec("raise KeyboardInterrupt") if len(seen) == 8 else x, vectorized=False)
    with pytest.raises(KeyboardInterrupt) as caught:
        mmo.minimize(problem, **SIZES)
    assert caught.value.result.evaluations[["x1", "x2"]].to_numpy().tolist() == seen[:7]


def test_the_answer_outlives_the_exception_and_a_call_that_fails_at_once():
    with pytest.raises(KeyboardInterrupt) as first:
        mmo.minimize(interrupted_at(5), **SIZES)
    with pytest.raises(KeyboardInterrupt) as second:
        mmo.minimize(interrupted_at(1), **SIZES)
    assert second.value.result is None and mmo.recover() is first.value.result


def test_a_second_ctrl_c_loses_nothing(monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("mmo_core.optimize.run.answer_of", lambda *_: exec("raise KeyboardInterrupt"))
        mmo.minimize(interrupted_at(3), "nsga2", **SIZES)
    assert mmo.recover().n_evals == 40


def test_one_nan_keeps_the_rest_of_its_batch():
    problem, seen = counted(lambda X: np.where((np.arange(len(X)) == 3)[:, None] & (len(seen) == 100), np.nan, X))
    with pytest.raises(ValueError, match="NaN or infinite objective") as caught:
        mmo.minimize(problem, "nsga2", **SIZES)
    result = caught.value.result
    assert (result.n_evals, result.n_failed, len(result.evaluations.dropna())) == (100, 1, 99)
