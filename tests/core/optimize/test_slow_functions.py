"""Workers, checkpoints and known designs change how a run is evaluated or begun, and nothing else."""

import json
import os
import subprocess
import sys

import joblib
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import hill_climber, two_wells

import mmo_core as mmo
from mmo_core.optimize.checkpoint import CheckpointWarning
from mmo_core.optimize.errors import EvaluatorError

BOX = [-2, -1], [2, 1]
SIZES = {"pop_size": 20, "max_evals": 400, "seed": 1}


def problem_of(kind):
    """Its functions are local, so that a worker gets them by value."""

    def f(x):
        x1, x2 = np.transpose(x)
        return np.transpose([x1 * x1 + x2 * x2, (np.abs(x1) - 1) * (np.abs(x1) - 1) + x2 * x2])

    def fragile(x):
        if np.any(np.transpose(x)[1] > 0.9):
            raise ArithmeticError("too high")
        return f(x)

    def g(x):
        return np.nan if x[1] < -0.5 else x[0] - 0.5

    return {
        "plain": mmo.Problem(f, *BOX),
        "constrained": mmo.Problem(f, *BOX, constraints=lambda x: x[0] - 0.5, vectorized=False),
        "failing batches": mmo.Problem(fragile, *BOX, on_failure="infeasible"),
        "failing points": mmo.Problem(fragile, *BOX, constraints=g, vectorized=False, on_failure="infeasible"),
    }[kind]


every_kind = pytest.mark.parametrize("kind", ["plain", "constrained", "failing batches", "failing points"])
two_algorithms = pytest.mark.parametrize("algorithm", ["sieve", "mmoea_dc"])


def assert_same(result, expected):
    for field in ("X", "F", "G", "n_evals", "n_failed"):
        assert_array_equal(getattr(result, field), getattr(expected, field))


@every_kind
@two_algorithms
def test_the_answer_does_not_depend_on_the_workers(kind, algorithm):
    expected = mmo.minimize(problem_of(kind), algorithm, **SIZES)
    assert_same(mmo.minimize(problem_of(kind), algorithm, workers=2, **SIZES), expected)


def test_workers_are_other_processes():
    problem = mmo.Problem(lambda x: [x[0], os.getpid()], *BOX, vectorized=False)
    assert os.getpid() not in mmo.minimize(problem, "nsga2", workers=2, **SIZES).F[:, 1]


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


def test_a_worker_that_dies_is_no_infeasible_point():
    problem = mmo.Problem(lambda x: os._exit(1), *BOX, vectorized=False, on_failure="infeasible")
    with pytest.raises(EvaluatorError, match="a worker failed"):
        mmo.minimize(problem, workers=2, **SIZES)


@every_kind
@two_algorithms
def test_a_log_that_is_cut_anywhere_resumes_to_the_same_bits(kind, algorithm, tmp_path):
    log = tmp_path / "run.log"
    expected = mmo.minimize(problem_of(kind), algorithm, **SIZES)
    assert_same(mmo.minimize(problem_of(kind), algorithm, checkpoint=log, **SIZES), expected)
    whole = log.read_bytes()
    for length in (whole.index(b"\n") + 1, len(whole) // 3, len(whole) - 1, len(whole)):
        log.write_bytes(whole[:length])
        assert_same(mmo.minimize(problem_of(kind), algorithm, checkpoint=log, **SIZES), expected)
        assert log.read_bytes().count(b"\n") == 1 + expected.n_evals


KILLED_RUN = """
import os, sys
import psutil
import mmo_core as mmo

def f(x):
    with open("calls", "a") as file:
        file.write(".")
    if "KILL" in os.environ and os.path.getsize("calls") > 130:
        driver = psutil.Process(int(os.environ["DRIVER"]))
        others = [each for each in driver.children(recursive=True) if each.pid != os.getpid()]
        for process in [driver, *others, psutil.Process()]:
            process.kill()
    return x[0] ** 2 + x[1] ** 2, (abs(x[0]) - 1) ** 2 + x[1] ** 2

os.environ["DRIVER"] = str(os.getpid())
problem = mmo.Problem(f, [-2, -1], [2, 1], constraints=lambda x: x[0] - 0.5, vectorized=False)
log = None if sys.argv[3] == "unbroken" else "run.log"
sizes = {"pop_size": 20, "max_evals": 300, "seed": 1}
result = mmo.minimize(problem, sys.argv[1], workers=int(sys.argv[2]), checkpoint=log, **sizes)
result.save(sys.argv[3])
"""


@two_algorithms
@pytest.mark.parametrize("workers", [1, 2])
def test_a_killed_run_resumes_and_pays_only_for_what_is_not_logged(algorithm, workers, tmp_path):
    def run(workers, output, **variables):
        command = [sys.executable, "-c", KILLED_RUN, algorithm, str(workers), output]
        options = {"cwd": tmp_path, "env": os.environ | variables, "stderr": subprocess.DEVNULL, "timeout": 300}
        return subprocess.run(command, **options).returncode

    assert run(workers, "killed", KILL="1") != 0
    n_logged = (tmp_path / "run.log").read_bytes().count(b"\n") - 1
    assert 100 <= n_logged <= 130
    (tmp_path / "calls").unlink()
    assert run(workers, "resumed") == 0
    n_paid = (tmp_path / "calls").stat().st_size
    assert run(1, "unbroken") == 0
    unbroken = mmo.load_result(tmp_path / "unbroken")
    assert_same(mmo.load_result(tmp_path / "resumed"), unbroken)
    assert n_logged + n_paid == unbroken.n_evals


@pytest.mark.filterwarnings("error")
def test_a_stopped_run_resumes_with_its_seed_and_a_counter_is_no_edit(tmp_path):
    calls = []

    def f(X):
        calls.append(len(X))
        return two_wells(X)

    options = {"pop_size": 20, "max_evals": 400, "checkpoint": str(tmp_path / "run.log")}
    stopped = mmo.minimize(mmo.Problem(f, *BOX), max_seconds=1e-9, **options)
    resumed = mmo.minimize(mmo.Problem(f, *BOX), **options)
    assert stopped.n_evals < resumed.n_evals == sum(calls)
    assert_same(resumed, mmo.minimize(mmo.Problem(two_wells, *BOX), pop_size=20, max_evals=400, seed=stopped.seed))


def defined(body="X * scale", helper="X + 1", scale="np.array([1, 2])", unused=0):
    names = {"np": np}
    exec(f"scale = {scale}\nunused = {unused}\ndef helper(X): return {helper}", names)
    exec(f"def f(X): return helper({body}) + 0 * unused", names)
    return names["f"]


@pytest.mark.parametrize(
    ("problem", "changes", "reason"),
    [
        (mmo.Problem(defined(), [-2, -1], [2, 3]), {}, r"upper bounds \[2.0, 1.0\], and not \[2.0, 3.0\]"),
        (mmo.Problem(defined(), *BOX), {"seed": 2}, "seed 1, and not 2"),
        (mmo.Problem(defined(), *BOX), {"max_evals": 500}, "max_evals 400, and not 500"),
        (mmo.Problem(defined(), *BOX), {"tolerance": 0.1}, "tolerance 0.5, and not 0.1"),
        (mmo.Problem(defined(), *BOX), {"algorithm": "nsga2"}, "algorithm 'sieve', and not 'nsga2'"),
        (mmo.Problem(defined(), *BOX), {"x0": [0, 0]}, "x0 None"),
        (mmo.Problem(defined(body="X / scale"), *BOX), {}, "has been edited"),
        (mmo.Problem(defined(helper="X + 2"), *BOX), {}, "has been edited"),
        (mmo.Problem(defined(scale="np.array([1, 3])"), *BOX), {}, r"has changed \(scale in f\), and it now gives"),
    ],
)
def test_the_log_of_another_run_is_refused_and_kept(problem, changes, reason, tmp_path):
    log = tmp_path / "run.log"
    mmo.minimize(mmo.Problem(defined(), *BOX), checkpoint=log, **SIZES)
    with log.open("a") as file:
        file.write('{"number": 4')
    before = log.read_bytes()
    with pytest.raises(ValueError, match=reason):
        mmo.minimize(problem, checkpoint=log, **SIZES | changes)
    assert log.read_bytes() == before


def test_a_changed_value_that_seems_not_to_matter_gets_a_warning(tmp_path):
    mmo.minimize(mmo.Problem(defined(), *BOX), checkpoint=tmp_path / "log", **SIZES)
    with pytest.warns(CheckpointWarning, match=r"\(unused in f\): 3 logged evaluations gave the same"):
        mmo.minimize(mmo.Problem(defined(unused=1), *BOX), checkpoint=tmp_path / "log", **SIZES)


def test_a_file_that_is_foreign_damaged_newer_or_of_another_course_is_refused_and_kept(tmp_path):
    log = tmp_path / "run.log"
    problem = problem_of("failing points")  # tolerating failures must not swallow a refusal
    mmo.minimize(problem, checkpoint=log, **SIZES)
    header, first, *rest = log.read_text(encoding="utf-8").splitlines(keepends=True)
    moved = json.dumps(json.loads(first) | {"x": [0, 0]}) + "\n"
    contents = {
        "it is not a checkpoint": ["my notes"],
        "line 2 is damaged": [header, first[:20] + "\n", *rest],
        "it is in format 2": [header.replace('"format_version": 1', '"format_version": 2'), first],
        "another course from evaluation 1 on": [header, moved, *rest],
    }
    for reason, lines in contents.items():
        log.write_text("".join(lines))
        with pytest.raises(ValueError, match=reason):
            mmo.minimize(problem, checkpoint=log, **SIZES)
        assert log.read_text(encoding="utf-8") == "".join(lines)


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
    assert np.allclose(first[:n_designs], x0, rtol=0, atol=1e-15) and result.n_evals <= 400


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
