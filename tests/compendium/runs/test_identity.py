"""No run of old code comes out of the cache, and no worker solves another problem than the driver's."""

import json
import os
import sys
from importlib import import_module

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from support import cached_runs, hill_climber, python, study, two_wells

import mmo_core as mmo
from mmo_compendium.runs.probes import POINTS

pytestmark = pytest.mark.usefixtures("cache")

MODEL = "import numpy as np\nS = {}\ndef f(X): return np.c_[X[:, 0] ** 2, (X[:, 0] - S) ** 2]\n"
PROGRAM = """
import functools, json, os, sys
import numpy as np
import mmo_core as mmo
from support import hill_climber
sys.path[:0] = ["own", "site-packages"]
import passed, installed

shifted = lambda shift, X: np.c_[X[:, 0] ** 2, (X[:, 0] - shift) ** 2]
def imports_inside(X):
    return __import__("inside").f(X)
def reads_the_environment(problem, rng, pop_size):
    yield from hill_climber(problem, rng, pop_size, float(os.environ["SHIFT"]))
functions = {
    "partial": functools.update_wrapper(functools.partial(shifted, float(sys.argv[1])), shifted),
    "argument": functools.partial(lambda module, X: shifted(module.S, X), passed),
    "installed": lambda X: installed.f(X),
    "inside": imports_inside,
    "environment": lambda X: shifted(float(os.environ["SHIFT"]), X),
}
problems = [mmo.Problem(f, [-3], [3], name=name) for name, f in functions.items()]
def igdf(algorithm, problems, cache):
    return list(mmo.run_study(algorithm, problems, 1, 1, pop_size=10, max_evals=50, cache=cache, progress=False).igdf)
pooled, caches = [hill_climber, "random_search"], (True, False)
print(json.dumps([igdf(pooled, problems, cache) + igdf(reads_the_environment, "MMF1", cache) for cache in caches]))
"""


def test_every_kind_of_edit_between_two_sessions_is_noticed(tmp_path, cache):
    def session(shift):
        for file in ("own/passed.py", "own/inside.py", "site-packages/installed/helper.py"):
            (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / file).write_text(MODEL.format(shift))
        (tmp_path / "site-packages/installed/__init__.py").write_text("from . import helper\nf = lambda X: helper.f(X)")
        environment = os.environ | {"SHIFT": str(shift), "PYTHONPATH": os.pathsep.join(sys.path)}
        return json.loads(python("-B", "-c", PROGRAM, shift, cwd=tmp_path, env=environment))

    first, edited, again = session(1), session(2), session(1)
    assert edited[0] == edited[1] != first[0] == again[0]
    assert len(cached_runs(cache)) == 2 * 11  # the third session found its runs


def test_a_change_near_the_optimum_alone_is_noticed(monkeypatch):
    def f(X):
        return np.c_[X[:, 0] ** 2, X[:, 0] ** 2] - float(os.environ["DEPTH"]) * (np.abs(X) < 0.05)

    def volume(depth):
        monkeypatch.setenv("DEPTH", depth)
        return study("nsga2", mmo.Problem(f, [-3], [3], hv_ref=[1, 1]), max_evals=600).hv_exact.min()

    assert [volume("0"), volume("1")] == pytest.approx([1, 4], abs=0.01)


def test_the_extra_calls_are_those_of_the_manual(tmp_path):
    log = str(tmp_path / "calls")

    def f(X):
        with open(log, "a") as file:
            file.write("." * len(X))
        return two_wells(X)

    problem = mmo.Problem(f, [-2, -1], [2, 1])
    study("nsga2", problem)
    assert os.path.getsize(log) == 2 * POINTS + 3 * 200
    study("nsga2", problem)
    assert os.path.getsize(log) == 4 * POINTS + 3 * 200 + 3


@pytest.mark.filterwarnings("error")
def test_a_noisy_function_runs_in_workers_and_is_never_cached(cache):
    noisy = mmo.Problem(lambda X: two_wells(X) + np.random.default_rng().random(), [-2, -1], [2, 1])
    with pytest.warns(UserWarning, match="cannot be cached"):
        assert study("nsga2", noisy, jobs=2).igdx.notna().all() and not cached_runs(cache)


def test_what_was_set_after_import_is_what_is_solved(tmp_path, monkeypatch):
    (tmp_path / "late_model.py").write_text(MODEL.format(1))
    monkeypatch.syspath_prepend(tmp_path)
    model = import_module("late_model")
    model.S = 2
    monkeypatch.setattr("mmo_core.algorithms.trimoea.PROBES", 10)  # the workers import the file, which says 20
    request = ["trimoea_tar", hill_climber], [mmo.Problem(model.f, [-3], [3], hv_ref=[5, 5]), "MMF1"]
    with pytest.warns(UserWarning, match="behaves unlike this process's, so it runs here"):
        assert_frame_equal(study(*request, jobs=2, cache=False), study(*request, cache=False))


def test_a_change_around_the_algorithm_is_noticed(cache, monkeypatch):
    study("nsga2")
    monkeypatch.setattr("mmo_core.optimize.constraints_and_units.SAMPLE", 21)
    study("nsga2")
    assert len(cached_runs(cache)) == 6
