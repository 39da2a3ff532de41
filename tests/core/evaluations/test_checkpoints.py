"""A checkpoint resumes for as long as the function gives its values, and for no longer."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from evaluating import (
    BOX,
    SIZES,
    assert_same,
    counted,
    every_kind,
    half_mended,
    problem_of,
    two_algorithms,
    two_stretches,
)
from support import two_wells

import mmo_core as mmo


@pytest.fixture
def log(tmp_path):
    return tmp_path / "run.log"


@every_kind
@two_algorithms
def test_a_log_that_is_cut_anywhere_resumes_to_the_same_bits(kind, algorithm, log):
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
    n_checks = 3 if workers == 1 else 6  # of the log, and of the workers
    (tmp_path / "calls").unlink()
    assert run(workers, "resumed") == 0
    n_paid = (tmp_path / "calls").stat().st_size
    assert run(1, "unbroken") == 0
    unbroken = mmo.load_result(tmp_path / "unbroken")
    assert_same(mmo.load_result(tmp_path / "resumed"), unbroken)
    assert n_logged + n_paid == unbroken.n_evals + n_checks


@pytest.mark.filterwarnings("error")
def test_a_stopped_run_resumes_with_its_seed(log):
    problem, seen = counted()
    options = {"pop_size": 20, "max_evals": 400}
    stopped = mmo.minimize(problem, max_seconds=1e-9, checkpoint=str(log), **options)
    resumed = mmo.minimize(problem, checkpoint=log, **options)
    assert stopped.n_evals < resumed.n_evals == len(seen) - 3
    assert_same(resumed, mmo.minimize(problem, seed=stopped.seed, **options))


def test_a_chain_of_calls_that_are_out_of_time_at_once_still_gets_there(log):
    problem = mmo.Problem(lambda X: np.tanh(X @ np.array([[0.3, -0.7], [1.1, 0.9]])), *BOX)
    results = [mmo.minimize(problem, "nsga2", max_seconds=1e-9, checkpoint=log, **SIZES) for _ in range(21)]
    assert_same(results[-1], mmo.minimize(problem, "nsga2", **SIZES))


@pytest.mark.parametrize(
    ("changed", "changes", "reason"),
    [
        (mmo.Problem(two_wells, [-2, -1], [2, 3]), {}, r"upper bounds \[2.0, 1.0\], and not \[2.0, 3.0\]"),
        (mmo.Problem(two_wells, *BOX), {"seed": 2}, "seed 1, and not 2.*pass this one as past="),
        (mmo.Problem(two_wells, *BOX), {"tolerance": 0.1}, "tolerance 0.5, and not 0.1"),
        (mmo.Problem(two_wells, *BOX), {"algorithm": "nsga2"}, "algorithm 'sieve', and not 'nsga2'"),
        (mmo.Problem(two_wells, *BOX), {"x0": [0, 0]}, "x0 None"),
        (mmo.Problem(two_wells, *BOX), {"past": {"x1": [0], "x2": [0], "f1": [0], "f2": [1]}}, "past None"),
        (mmo.Problem(lambda X: two_wells(X) * (1 + 1e-7), *BOX), {}, "the function has changed: at x = "),
        (mmo.Problem(lambda X: two_wells(X)[:, ::-1], *BOX), {}, "the function has changed"),
        (
            mmo.Problem(two_wells, *BOX, constraints=np.negative),
            {},
            r"were \[[^,]*, [^,]*\], and here and now it gives \[([^,]*, ){3}",
        ),
        (mmo.Problem(lambda X: 1 / 0, *BOX, on_failure="infeasible"), {}, "it gives ZeroDivisionError"),
    ],
)
def test_the_log_of_another_run_is_refused_and_kept(changed, changes, reason, log):
    mmo.minimize(mmo.Problem(two_wells, *BOX), checkpoint=log, **SIZES)
    with log.open("a") as file:
        file.write('{"number": 4')
    before = log.read_bytes()
    with pytest.raises(ValueError, match=reason):
        mmo.minimize(changed, checkpoint=log, **SIZES | changes)
    assert log.read_bytes() == before


@pytest.mark.parametrize("cell", [1, 5, 8])
def test_a_corrected_data_file_is_noticed_on_either_set_and_between_them(cell, log, tmp_path):
    tolls = tmp_path / "tolls.npy"
    problem, seen = counted(lambda X: two_stretches(X) + np.load(tolls)[X.astype(int)], box=([0], [10]))
    np.save(tolls, np.zeros(11))
    first = mmo.minimize(problem, max_evals=2000, checkpoint=log, seed=1)
    seen.clear()
    assert_same(mmo.minimize(problem, max_evals=2000, checkpoint=log, seed=1), first)
    assert len(seen) == int(0.02 * first.n_evals)
    np.save(tolls, 0.01 * (np.arange(11) == cell))
    with pytest.raises(ValueError, match=rf"has changed: at x = \[{cell}\."):
        mmo.minimize(problem, max_evals=2000, checkpoint=log, seed=1)


@pytest.mark.parametrize("seed", range(8))
def test_noise_is_no_change_but_a_shift_beyond_it_is(seed, log):
    rng = np.random.default_rng(seed)

    def run(shift):
        problem = mmo.Problem(lambda X: two_wells(X) + rng.normal(shift, 0.02, (len(X), 2)), *BOX)
        return mmo.minimize(problem, max_evals=800, checkpoint=log, seed=seed)

    assert_same(run(0), run(0))
    with pytest.raises(ValueError, match="has changed"):
        run(0.12)


def test_noise_that_comes_in_steps_is_no_change(log):
    rng = np.random.default_rng(1)
    problem = mmo.Problem(lambda X: two_wells(X) + rng.binomial(10, 0.04, (len(X), 1)) * [0, 0.1], *BOX)
    first = mmo.minimize(problem, checkpoint=log, **SIZES)
    for _ in range(30):
        assert_same(mmo.minimize(problem, checkpoint=log, **SIZES), first)


def with_a_hole(mishap):
    def f(X):
        rows = np.atleast_2d(X)
        in_the_hole = (np.abs(rows[:, :1] - 0.3) < 0.004) & bool(mishap)
        if mishap == "raises" and in_the_hole.any():
            raise ArithmeticError("no convergence")
        return np.where(in_the_hole, np.nan, two_wells(rows)).reshape(X.shape)

    return f


@two_algorithms
@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("mishap", ["raises", "NaN"])
@pytest.mark.parametrize("remedy", ["mend", "tolerate"])
def test_after_a_failure_either_remedy_goes_on(algorithm, vectorized, mishap, remedy, log):
    sizes = SIZES | {"max_evals": 2000}
    broken = mmo.Problem(with_a_hole(mishap), *BOX, vectorized=vectorized)
    with pytest.raises((ArithmeticError, ValueError)) as caught:
        mmo.minimize(broken, algorithm, checkpoint=log, **sizes)
    paid = caught.value.result.evaluations.dropna()

    f = with_a_hole(mishap if remedy == "tolerate" else "")
    problem, seen = counted(f, vectorized=vectorized, on_failure="infeasible" if remedy == "tolerate" else "raise")
    result = mmo.minimize(problem, algorithm, checkpoint=log, **sizes)
    assert len(seen) <= result.n_evals - len(paid) + max(0.02 * len(paid), 10) and result.n_evals > 1800
    assert np.array_equal(result.F, two_wells(result.X))
    if remedy == "mend":
        assert_same(result, mmo.minimize(problem, algorithm, **sizes))


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_tolerated_failures_are_evaluated_again_once_one_kind_is_mended(seed, log):
    sizes = {"max_evals": 2000, "seed": seed, "checkpoint": log}
    assert mmo.minimize(half_mended(False), **sizes).X.max() < 5
    result = mmo.minimize(half_mended(True), **sizes)
    assert result.X.max() > 8 and not result.evaluations["why failed"].str.contains("KeyError").any()


def test_the_replay_does_not_count_towards_the_time(log, monkeypatch):
    problem, seen = counted(vectorized=False, f=lambda x: x * [1, -1])
    generations = []
    monkeypatch.setattr(time, "monotonic", lambda: float(len(seen) + 100 * len(generations)))
    mmo.minimize(problem, "nsga2", checkpoint=log, **SIZES | {"max_evals": 210})
    result = mmo.minimize(problem, "nsga2", checkpoint=log, max_seconds=15, callback=generations.append, **SIZES)
    assert result.n_evals == 215


@pytest.mark.parametrize("algorithm", ["sieve", "nsga2", "cpdea", "trimoea_tar"])
@pytest.mark.parametrize("budget", [405, 1200])
def test_a_raised_budget_goes_on_and_can_itself_be_resumed(algorithm, budget, log):
    problem, seen = counted()
    first = mmo.minimize(problem, algorithm, max_evals=400, checkpoint=log, seed=1)
    length = log.stat().st_size
    second = mmo.minimize(problem, algorithm, max_evals=budget, checkpoint=log, seed=1)
    assert len(seen) <= second.n_evals + 8 and first.n_evals <= second.n_evals <= budget
    assert second.n_evals > 0.8 * budget and second.evaluations.iloc[: first.n_evals].equals(first.evaluations)
    whole = log.read_bytes()
    for cut in (len(whole), (length + len(whole)) // 2):
        log.write_bytes(whole[:cut])
        assert_same(mmo.minimize(problem, algorithm, max_evals=budget, checkpoint=log, seed=1), second)


def test_a_lower_budget_gives_what_the_log_holds_and_leaves_it_alone(log):
    problem, seen = counted()
    first = mmo.minimize(problem, checkpoint=log, **SIZES)
    before = log.read_bytes()
    lower = mmo.minimize(problem, checkpoint=log, **SIZES | {"max_evals": 200})
    assert lower.evaluations.equals(first.evaluations) and len(seen) <= 408 and log.read_bytes() == before


def test_a_run_that_takes_another_course_starts_from_the_log(log):
    problem, seen = counted()
    stopped = mmo.minimize(problem, "nsga2", checkpoint=log, **SIZES | {"max_evals": 200})
    heading, *rows = log.read_text(encoding="utf-8").splitlines(keepends=True)
    rows[50], rows[51] = (json.dumps(json.loads(rows[k]) | {"number": 101 - k}) + "\n" for k in (50, 51))
    log.write_text(heading + "".join(rows))
    result = mmo.minimize(problem, "nsga2", checkpoint=log, **SIZES)
    assert stopped.n_evals + 150 < result.n_evals == len(seen) - 4 <= 400


def test_the_log_holds_the_past_too(log):
    problem, _ = counted()
    past = mmo.minimize(problem, **SIZES).evaluations
    mmo.minimize(problem, past=past, checkpoint=log, max_seconds=1e-9, **SIZES)
    expected = mmo.minimize(problem, past=past, **SIZES)
    assert_same(mmo.minimize(problem, past=past, checkpoint=log, **SIZES), expected)
    assert_same(mmo.minimize(problem, checkpoint=log, **SIZES), expected)


def test_two_runs_cannot_write_one_log_and_save_cannot_overwrite_it(log, tmp_path):
    problem, _ = counted()
    (tmp_path / "link").symlink_to(log)

    def meanwhile(snapshot):
        with pytest.raises(ValueError, match="another run is writing"):
            mmo.minimize(problem, checkpoint=tmp_path / "link", **SIZES)

    result = mmo.minimize(problem, checkpoint=log, callback=meanwhile, **SIZES)
    with pytest.raises(ValueError, match="is a checkpoint"):
        result.save(log)
    assert_same(mmo.minimize(problem, checkpoint=log, **SIZES), result)


def test_a_log_without_evaluations_binds_nothing(log):
    with pytest.raises(KeyboardInterrupt):
        mmo.minimize(mmo.Problem(lambda X: exec("raise KeyboardInterrupt"), [0], [1]), checkpoint=log)
    assert mmo.minimize(mmo.Problem(two_wells, *BOX), "nsga2", checkpoint=log, **SIZES).n_evals == 400


def test_a_file_that_is_foreign_damaged_or_newer_is_refused_and_kept(log):
    problem = problem_of("failing points")  # tolerating failures must not swallow a refusal
    mmo.minimize(problem, checkpoint=log, **SIZES)
    header, first, *rest = log.read_text(encoding="utf-8").splitlines(keepends=True)
    contents = {
        "it is not a checkpoint": ["my notes"],
        "line 2 is damaged": [header, first[:20] + "\n", *rest],
        "it is in format 3": [header.replace('"format_version": 2', '"format_version": 3'), first],
    }
    for reason, lines in contents.items():
        log.write_text("".join(lines))
        with pytest.raises(ValueError, match=reason):
            mmo.minimize(problem, checkpoint=log, **SIZES)
        assert log.read_text(encoding="utf-8") == "".join(lines)


@pytest.mark.parametrize("budget", [200, 300])
def test_a_log_of_format_1_resumes(budget, log):
    """It has the first 100 evaluations of this call, with a budget of 200."""
    shutil.copyfile(Path(__file__).parents[2] / "released" / "checkpoint_format_1.log", log)
    problem, seen = counted(
        constraints=lambda X: np.where(X[:, 1] > 0.8, np.nan, X[:, 0] - 0.5), on_failure="infeasible"
    )
    logged = [json.loads(line)["x"] for line in log.read_text(encoding="utf-8").splitlines()[1:]]
    result = mmo.minimize(problem, max_evals=budget, checkpoint=log, seed=1)
    assert result.evaluations[["x1", "x2"]].to_numpy()[:100].tolist() == logged
    assert len(seen) <= result.n_evals - 100 + 6
    assert_same(mmo.minimize(problem, max_evals=budget, checkpoint=log, seed=1), result)
