"""Workers compute the function that the caller has now, or the call is refused."""

import os
import sys
import threading
import time
from importlib import import_module

import joblib
import numpy as np
import psutil
import pytest
from evaluating import BOX, SIZES, assert_same, every_kind, problem_of, two_algorithms
from support import study, wait_until

import mmo_core as mmo

FEW = SIZES | {"max_evals": 100}


@every_kind
@two_algorithms
def test_the_answer_does_not_depend_on_the_workers(kind, algorithm):
    expected = mmo.minimize(problem_of(kind), algorithm, **SIZES)
    assert_same(mmo.minimize(problem_of(kind), algorithm, workers=2, **SIZES), expected)


def test_workers_are_other_processes_and_this_one_makes_three_checks(tmp_path):
    def f(x):
        with open(tmp_path / str(os.getpid()), "a") as file:
            file.write(".")
        return x[0], 1 - x[0]

    before = set(psutil.Process().children())
    mmo.minimize(mmo.Problem(f, *BOX, vectorized=False), "nsga2", workers=2, **SIZES)
    calls = {int(file.name): file.stat().st_size for file in tmp_path.iterdir()}
    assert calls.pop(os.getpid()) == 3 and len(calls) == 2 and sum(calls.values()) == 400
    assert not calls.keys() & {child.pid for child in set(psutil.Process().children()) - before}


def test_a_dask_cluster_can_do_the_evaluations():
    distributed = pytest.importorskip("distributed")
    inner = problem_of("constrained")

    def f(x):
        distributed.get_worker()  # raises anywhere else
        return inner.f(x)

    problem = mmo.Problem(f, *BOX, constraints=inner.g, vectorized=False)
    sizes = SIZES | {"max_evals": 100}
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    cluster = distributed.LocalCluster(**options)
    with cluster, distributed.Client(cluster), joblib.parallel_config(backend="dask"):
        result = mmo.minimize(problem, "nsga2", workers=-1, **sizes)
    assert_same(result, mmo.minimize(inner, "nsga2", **sizes))


MODEL = """
import os, tempfile, threading
import numpy as np
LOCK = threading.Lock()
SCRATCH = tempfile.mkdtemp(dir=os.path.dirname(__file__))
NOTCH = _hidden = 0
options = {"shift": 0}
_noise = np.random.default_rng(4)

class Plant:
    gain = 1

def f(X):
    with LOCK:
        open(os.path.join(SCRATCH, str(os.getpid())), "w").close()
    x = X[:, 0] - options["shift"] - _hidden - float(os.environ.get("OFFSET", 0))
    return Plant.gain * np.c_[x**2, (x - 1) ** 2] + NOTCH * (np.abs(x - 0.5) < 0.02)[:, None]

def noisy(x):
    return x[0], _noise.random()
"""


@pytest.fixture
def model(tmp_path, monkeypatch):
    (tmp_path / "plant_model.py").write_text(MODEL)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield import_module("plant_model")
    del sys.modules["plant_model"]


@pytest.mark.parametrize(
    "change", ["NOTCH = 5", "options['shift'] = 2", "Plant.gain = 3", "os.environ['OFFSET'] = '2'"]
)
def test_what_was_set_after_import_is_what_is_solved(model, change, tmp_path, monkeypatch):
    monkeypatch.setenv("OFFSET", "0")
    problem = mmo.Problem(model.f, [-3], [4])
    before = mmo.minimize(problem, "nsga2", **SIZES)
    exec(change, vars(model))
    result = mmo.minimize(problem, "nsga2", workers=2, **SIZES)
    assert_same(result, mmo.minimize(problem, "nsga2", **SIZES))
    assert not result.evaluations.equals(before.evaluations)
    assert [len(list(folder.iterdir())) for folder in tmp_path.glob("tmp*")].count(1) == 3  # each kept its own scratch


def test_a_study_gets_such_values_too_and_ours_as_well(model, monkeypatch, cache):
    model.NOTCH = 5
    monkeypatch.setattr("mmo_core.algorithms.trimoea.PROBES", 10)  # the workers import the file, which says 20
    request = ["trimoea_tar", "nsga2"], [mmo.Problem(model.f, [-3], [4], hv_ref=[5, 5]), "MMF1"]
    assert study(*request, jobs=2, cache=False).equals(study(*request, cache=False))


@pytest.mark.parametrize("change", ["a private value", "the file"])
def test_what_cannot_be_sent_is_refused_at_once_and_not_logged(model, change, tmp_path, cache):
    if change == "the file":
        (tmp_path / "plant_model.py").write_text(MODEL.replace("x**2", "x**4"))
    else:
        model._hidden = 2
    problem = mmo.Problem(model.f, [-3], [4])
    with pytest.raises(ValueError, match="workers compute another function") as caught:
        mmo.minimize(problem, workers=2, checkpoint=tmp_path / "log", **SIZES)
    assert caught.value.result is None and (tmp_path / "log").read_bytes().count(b"\n") == 1
    with pytest.raises(ValueError, match="workers compute another function") as caught:
        study("nsga2", problem, jobs=2)
    assert caught.value.result is None


def test_an_algorithm_whose_file_was_edited_is_refused(tmp_path, monkeypatch, cache):
    source = "def search(problem, rng):\n    X = problem.sample(5, rng)\n    yield X, problem.evaluate(X)\n"
    (tmp_path / "my_search.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    search = import_module("my_search").search
    (tmp_path / "my_search.py").write_text(source.replace("5", "15"))
    with pytest.raises(ValueError, match="search takes another course in a worker"):
        study(search, jobs=2)


def test_a_large_array_stays_writable():
    mesh = np.zeros(500_000)

    def f(x):
        mesh.fill(x[1])
        return x[0], mesh[-1] - x[0]

    problem = mmo.Problem(f, *BOX, vectorized=False)
    assert_same(mmo.minimize(problem, "nsga2", workers=2, **FEW), mmo.minimize(problem, "nsga2", **FEW))


@pytest.mark.parametrize("source", ["closure", "legacy", "module"])
def test_no_two_evaluations_get_the_same_noise(source, model):
    draw = np.random.RandomState(1).rand if source == "legacy" else np.random.default_rng(1).random
    f = model.noisy if source == "module" else lambda x: (x[0], draw())
    assert mmo.minimize(mmo.Problem(f, *BOX, vectorized=False), "nsga2", workers=2, **FEW).evaluations.f2.is_unique


@pytest.mark.parametrize(("end", "vectorized"), [(os._exit, False), (sys.exit, False), (os._exit, True)])
def test_a_design_that_ends_its_worker_is_a_failed_evaluation(end, vectorized):
    def f(X):
        return end(3) if (X == 0.25).any() else X * [1, -1]

    problem = mmo.Problem(f, *BOX, vectorized=vectorized, on_failure="infeasible")
    result = mmo.minimize(problem, "nsga2", x0=[[0, 0], [0.25, 0]], workers=2, **FEW)
    last_tries = result.evaluations.drop_duplicates(["x1", "x2"], keep="last")
    assert last_tries[last_tries["why failed"] != ""][["x1", "x2"]].to_numpy().tolist() == [[0.25, 0]]
    assert result.n_evals == 100


def test_in_a_study_too_that_design_costs_only_itself(cache):
    def rows(end, jobs):
        f = lambda x: end(3) if x[0] > 1.7 else x * [1, -1]  # noqa: E731
        return study("nsga2", mmo.Problem(f, *BOX, vectorized=False, on_failure="infeasible"), runs=2, jobs=jobs)

    with_deaths = rows(os._exit, jobs=2)
    assert with_deaths.equals(rows(lambda code: None, jobs=1)) and with_deaths.n_failed.any()


def test_without_on_failure_that_design_is_named_and_the_rest_is_kept():
    problem = mmo.Problem(lambda x: os._exit(3) if x[0] == 0.25 else x, *BOX, vectorized=False)
    x0 = [[0, k / 10] for k in range(9)] + [[0.25, 0]]
    with pytest.raises(RuntimeError, match=r"worker process died, at x = \[0.25, 0.0\]") as caught:
        mmo.minimize(problem, "nsga2", x0=x0, workers=2, **FEW)
    assert caught.value.result.n_evals >= 10


def test_an_exception_comes_back_even_if_it_cannot_be_unpickled():
    class Diverged(Exception):
        def __init__(self, step, residual):
            super().__init__(f"at step {step}")

    def f(x):
        raise KeyError("mesh") if x[0] > 0 else Diverged(7, 1.0)

    problem = mmo.Problem(f, *BOX, vectorized=False)
    for x, kind, message in [(1, KeyError, "(?s)mesh.*In the worker.*in f"), (-1, RuntimeError, "Diverged: at step 7")]:
        with pytest.raises(kind, match=message):
            mmo.minimize(problem, "nsga2", x0=[[x, 0]] * 20, workers=2, **FEW)


def test_a_function_that_cannot_be_sent_is_refused():
    lock = threading.Lock()
    with pytest.raises(TypeError, match="cannot be pickled.*workers=1"):
        mmo.minimize(mmo.Problem(lambda X: lock and X, *BOX), workers=2)


def test_a_stop_waits_only_for_the_calls_under_way():
    problem = mmo.Problem(lambda x: time.sleep(0.05) or x, *BOX, vectorized=False)
    result = mmo.minimize(problem, workers=2, max_seconds=1e-9, seed=1)
    assert result.stopped_by == "max_seconds" and 1 <= result.n_evals < 10


def test_a_worker_ends_with_its_driver_where_getppid_does_not_change():
    driver = psutil.Popen([sys.executable, "-c", "import time; time.sleep(1000)"])
    code = (
        f"import os; os.getppid = lambda: {driver.pid}; from mmo_core.workers.local import _exit_with; "
        f"print(flush=True); _exit_with({driver.pid})"
    )
    reader, writer = os.pipe()
    worker = psutil.Popen([sys.executable, "-c", code], stdout=writer)
    os.close(writer)
    try:
        assert os.read(reader, 1) == b"\n" and worker.poll() is None
        driver.kill()
        wait_until(lambda: worker.poll() is not None, 30)
    finally:
        for process in (driver, worker):
            if process.poll() is None:
                process.kill()
