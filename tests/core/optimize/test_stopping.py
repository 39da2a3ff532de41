"""A run that ends early still gives its answer so far."""

import time

import numpy as np
import pytest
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
    with pytest.raises(KeyboardInterrupt, match="sys.last_value.result") as caught:
        mmo.minimize(interrupted_at(30, on_failure=on_failure), algorithm, **SIZES)
    result = caught.value.result
    assert result.stopped_by == "interrupt"
    assert_array_equal(result.F, two_wells(result.X))


def test_ctrl_c_before_the_first_generation_carries_none():
    with pytest.raises(KeyboardInterrupt) as caught:
        mmo.minimize(interrupted_at(1), **SIZES)
    assert caught.value.result is None
