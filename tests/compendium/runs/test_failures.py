"""A fault in one run costs that run alone, and a fault in the request is told before any."""

import math
import pickle
import signal
import sys
import threading
import time

import numpy as np
import pytest
from support import cached_runs, hill_climber, study, two_wells

import mmo_core as mmo

pytestmark = pytest.mark.usefixtures("cache")


def with_a_bad_second_run(mishap):
    unlucky = np.random.default_rng(2).random()

    def algorithm(problem, rng, pop_size):
        if rng.random() == unlucky:
            mishap()
        X = problem.sample(pop_size, rng)
        yield X, problem.evaluate(X)

    return algorithm


def deaf_to_alarms():
    signal.signal(signal.SIGALRM, signal.SIG_IGN)  # as compiled code is
    time.sleep(1000)


@pytest.mark.parametrize(
    ("mishap", "options", "error"),
    [
        (lambda: sys.exit(3), {}, "SystemExit: 3"),
        (lambda: sys.exit(3), {"jobs": 2}, "SystemExit: 3"),
        (lambda: time.sleep(1000), {"timeout": 4}, "passed the timeout of 4 s"),
        (deaf_to_alarms, {"timeout": 4, "jobs": 2}, "passed the timeout of 4 s"),
    ],
)
def test_a_run_that_exits_or_hangs_costs_only_itself(mishap, options, error):
    with pytest.warns(UserWarning, match=f"1 of 3 runs failed.*{error}"):
        assert study(with_a_bad_second_run(mishap), **options).igdx.isna().tolist() == [False, True, False]


LOCK = threading.Lock()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"problems": mmo.Problem(two_wells, [0], [1], hv_ref=[1, 1, 1])}, "hv_ref of own must be 2 finite numbers"),
        ({"problems": mmo.Problem(two_wells, [0], [1], hv_ref=[1, np.nan])}, "hv_ref of own must be 2 finite"),
        ({"problems": mmo.Problem(lambda X: LOCK and X, [0, 0], [1, 1]), "jobs": 2}, "pass jobs=1"),
        ({"timeout": 0}, "timeout must be a positive"),
        ({"timeout": 5, "scheduler": "unused"}, "does not work with a scheduler"),
    ],
)
def test_a_bad_request_is_refused_before_any_run(no_more_runs, options, message):
    no_more_runs()
    with pytest.raises((TypeError, ValueError), match=message):
        study(hill_climber, **options)


@pytest.mark.parametrize(
    "f", [lambda x: (math.sin(x[0]), x[1]), lambda x: (x[0], 1 if x[1] > 0 else 2), lambda x: (x[0], x.sum())]
)
def test_a_function_of_one_point_gets_a_hint(f):
    problem = mmo.Problem(f, [0, 0], [1, 1])
    with pytest.raises((TypeError, ValueError), match="vectorized=False"):
        mmo.minimize(problem, "nsga2")
    with pytest.raises((RuntimeError, ValueError), match="vectorized=False"):
        study("nsga2", problem)


def test_every_problem_can_be_pickled():
    for problem in (mmo.get_problem(name, suite) for suite, names in mmo.SUITES.items() for name in names):
        X = problem.reference().X[:5]
        assert np.array_equal(pickle.loads(pickle.dumps(problem)).evaluate(X), problem.evaluate(X))


def test_a_cache_under_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    study("nsga2", cache="~/mine")
    assert len(cached_runs(tmp_path / "mine")) == 3
