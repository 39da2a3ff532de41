"""No run of old code or old data comes out of the cache."""

import json
import os
import shutil
import sys

import numpy as np
import pytest
from evaluating import counted, half_mended, two_stretches
from pandas.testing import assert_frame_equal
from support import cached_runs, hill_climber, python, study, two_wells

import mmo_compendium
import mmo_core as mmo
from mmo_compendium.runs.keys import is_benchmark
from mmo_compendium.runs.trying import POINTS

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
    return list(mmo.run_study(algorithm, problems, 2, 1, pop_size=10, max_evals=50, cache=cache, progress=False).igdf)
pooled, caches = [hill_climber, "random_search"], ("kept", False)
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
    assert cached_runs(tmp_path / "kept") and not cached_runs(cache)


def test_a_change_near_the_optimum_alone_is_noticed(monkeypatch, cache):
    def f(X):
        return np.c_[X[:, 0] ** 2, X[:, 0] ** 2] - float(os.environ["DEPTH"]) * (np.abs(X) < 0.05)

    def volume(depth):
        monkeypatch.setenv("DEPTH", depth)
        return study("nsga2", mmo.Problem(f, [-3], [3], hv_ref=[1, 1]), max_evals=600, cache=cache).hv_exact.min()

    assert [volume("0"), volume("1")] == pytest.approx([1, 4], abs=0.01)


def test_by_default_only_our_own_runs_are_kept(cache):
    altered = mmo.get_problem("MMF1")
    altered.f = two_wells
    study(hill_climber, "MMF1")
    study(("nsga2", {"max_seconds": 60}), "MMF1")
    study("nsga2", [mmo.Problem(two_wells, [-2, -1], [2, 1]), altered])
    assert not cached_runs(cache)
    study(list(mmo.ALGORITHMS), "MMF1", runs=1)
    assert len(cached_runs(cache)) == len(mmo.ALGORITHMS)


def test_every_benchmark_is_known_as_ours():
    assert all(is_benchmark(mmo.get_problem(name, suite)) for suite, names in mmo.SUITES.items() for name in names)


def test_the_extra_calls_are_those_of_the_manual(cache):
    problem, seen = counted()
    first = study("nsga2", problem, cache=cache)
    assert len(seen) == POINTS + 3 * 200
    assert_frame_equal(study("nsga2", problem, cache=cache), first)
    assert 3 * 4 <= len(seen) - POINTS - 3 * 200 <= 3 * 6  # 2% of each run, or one for each of its sets


@pytest.mark.parametrize("cell", [1, 4, 8])
def test_a_data_file_that_changes_in_one_place_is_noticed(cell, cache, tmp_path):
    tolls = tmp_path / "tolls.npy"
    problem = mmo.Problem(lambda X: two_stretches(X) - np.load(tolls)[X.astype(int)], [0], [10])
    for depth in (0, 9):
        np.save(tolls, depth * (np.arange(11) == cell))
        results = study("nsga2", problem, max_evals=1000, cache=cache, keep_solutions=True).result
    assert all((result.X.astype(int) == cell).all() for result in results)


def test_a_mended_failure_is_noticed(cache):
    rows = [study("nsga2", half_mended(is_mended), cache=cache) for is_mended in (False, True)]
    assert_frame_equal(rows[1], study("nsga2", half_mended(True), cache=False))
    assert not rows[0].equals(rows[1])


def test_a_users_algorithm_is_known_by_its_first_run(cache):
    starts = []

    def with_late_steps(late_step):
        def search(problem, rng, pop_size):
            starts.append(late_step)
            for generation, (X, _) in enumerate(hill_climber(problem, rng, pop_size)):
                X = problem.clip(X + late_step * (generation > 3))
                yield X, problem.evaluate(X)

        return search

    study(with_late_steps(0.1), runs=4, cache=cache)
    study(with_late_steps(0.2), runs=2, cache=cache)
    rows = study(with_late_steps(0.2), runs=4, cache=cache)
    assert starts == [0.1] * 4 + [0.2] * 5
    assert_frame_equal(rows, study(with_late_steps(0.2), runs=4, cache=False))


@pytest.mark.filterwarnings("error")
def test_a_noisy_function_runs_in_workers_and_each_run_has_its_own_noise(cache):
    rng = np.random.default_rng(0)
    noisy = mmo.Problem(lambda X: np.c_[X[:, 0], rng.random(len(X))], [0, 0], [1, 1])
    rows = study("random_search", noisy, runs=4, jobs=2, keep_solutions=True)
    assert len({result.F[:, 1].min() for result in rows.result}) == 4


def test_a_constant_or_a_function_that_is_put_into_our_code_is_noticed(cache, monkeypatch):
    study("nsga2")
    monkeypatch.setattr("mmo_core.parts.run.SAMPLE", 21)
    study("nsga2")
    assert len(cached_runs(cache)) == 6
    monkeypatch.setattr("mmo_core.parts.run.keys_of", lambda X: [])
    study("nsga2")
    assert len(cached_runs(cache)) == 6


def test_an_edit_of_our_source_is_noticed_unless_it_only_restyles_a_plot(tmp_path, cache):
    site = tmp_path / "site-packages"
    for package in (mmo, mmo_compendium):
        shutil.copytree(package.__path__[0], site / package.__name__, ignore=shutil.ignore_patterns("__pycache__"))
    code = "import mmo_core as m; m.run_study('random_search', 'MMF1', 1, 1, pop_size=10, max_evals=50)"

    def n_runs_after_editing(file):
        with (site / file).open("a") as source:
            source.write("# an edit\n")
        python("-c", code, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)})
        return len(cached_runs(cache))

    files = "mmo_core/plots/axes.py", "mmo_core/problems/curves.py", "mmo_compendium/runs/job.py"
    assert [n_runs_after_editing(file) for file in files] == [1, 2, 3]
