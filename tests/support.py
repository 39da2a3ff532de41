"""What several test modules share."""

import subprocess
import sys
import time

import numpy as np
import pandas as pd

import mmo_core as mmo

SMALL = {"pop_size": 20, "max_evals": 200}


def hill_climber(problem, rng, pop_size, step=0.1):
    """A user's algorithm: no budget handling, and arrays overwritten in place."""
    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    while True:
        yield X, F
        X[:] = problem.clip(X + step * rng.standard_normal(X.shape))
        F[:] = problem.evaluate(X)


def two_wells(X):
    return np.c_[X[:, 0] ** 2 + X[:, -1] ** 2, (np.abs(X[:, 0]) - 1) ** 2 + X[:, -1] ** 2]


def read_solutions(path, problem, **options):
    """X and F of a file that holds one run."""
    from mmo_compendium.user.readers import Options, read_runs

    (run,) = read_runs(path, problem, Options(**options)).runs.values()
    return run


def study(algorithms, problems=("MMF1",), **options):
    return mmo.run_study(algorithms, problems, **{"runs": 3, "jobs": 1, "progress": False, **SMALL, **options})


def python(*arguments, **options):
    done = subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, text=True, timeout=600, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)


def cached_runs(cache):
    return sorted(cache.glob("runs/*/*.json"))


def runs(indicator, **cells):
    parts = (pd.DataFrame({"problem": "MMF1", "algorithm": name, indicator: values}) for name, values in cells.items())
    return pd.concat(parts, ignore_index=True)
