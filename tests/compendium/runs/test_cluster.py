"""A real scheduler and two worker processes, on loopback."""

import json
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from support import cached_runs, study, wait_until

import mmo_core as mmo
from mmo_compendium.cli import main
from mmo_compendium.runs import result_files
from mmo_compendium.runs.computing import compute
from mmo_compendium.runs.experiment import Entrant, Experiment


@pytest.fixture
def cluster(tmp_path, cache, compiled_kernels, request):
    """The scheduler's address and the processes, scheduler first. The workers do not see the driver's cache."""
    distributed = pytest.importorskip("distributed")
    elsewhere, file = tmp_path / "elsewhere", tmp_path / "scheduler.json"
    elsewhere.mkdir()
    (elsewhere / "kernels").symlink_to(compiled_kernels)
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    def start(*words):
        environment = os.environ | {"MMO_CACHE": str(elsewhere)} | getattr(request, "param", {})
        command = [sys.executable, "-m", "dask", *words, *local]
        return subprocess.Popen(command, cwd=elsewhere, env=environment, stderr=subprocess.DEVNULL)

    processes = [start("scheduler", "--port", "0", "--scheduler-file", str(file))]
    try:
        wait_until(lambda: file.exists() and file.read_text(encoding="utf-8").endswith("}"))
        address = json.loads(file.read_text(encoding="utf-8"))["address"]
        processes += [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes
        assert not (elsewhere / "runs").exists()
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.filterwarnings("error::UserWarning")
def test_rows_equal_the_local_ones_even_if_a_worker_is_killed(cluster, cache):
    address, (_, worker, _) = cluster
    problems = ["MMF1", mmo.Problem(lambda X: np.c_[X[:, 0] ** 2, (X[:, 0] - 1) ** 2], [-3], [3])]
    request = {"algorithms": ["nsga2", "hrea"], "problems": problems, "runs": 30, "max_evals": 2000}
    with ThreadPoolExecutor(1) as thread:
        remote = thread.submit(study, **request, scheduler=address, cache=cache)
        wait_until(lambda: len(cached_runs(cache)) >= 5 or remote.done())
        worker.kill()
        assert len(cached_runs(cache)) < 120, "the study ended before the worker did"
        assert_frame_equal(remote.result(300), study(**request, cache=False))
    assert len(cached_runs(cache)) == 120


def test_a_lost_scheduler_is_reported_and_finished_runs_are_kept(cluster, cache):
    address, (scheduler, _, _) = cluster
    with ThreadPoolExecutor(1) as thread:
        remote = thread.submit(study, "nsga2", runs=1000, max_evals=4000, scheduler=address)
        wait_until(lambda: len(cached_runs(cache)) >= 5 or remote.done())
        scheduler.kill()
        with pytest.raises(ConnectionError, match="lost the dask scheduler"):
            remote.result(120)


@pytest.mark.parametrize("cluster", [{"TOLL": "1"}], indirect=True)
def test_a_cluster_that_differs_only_at_the_optimum_stops_the_study(cluster):
    def f(X):
        return np.c_[X**2, X**2] - float(os.environ.get("TOLL", 0)) * (np.abs(X) < 0.05)

    with pytest.raises(ValueError, match="workers compute another function"):
        study("nsga2", mmo.Problem(f, [-3], [3]), max_evals=600, scheduler=cluster[0])


def test_an_unreachable_scheduler_fails_clearly(cache, tmp_path, capsys):
    pytest.importorskip("distributed")
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        assert main(["reproduce", "--quick", "hrea", "--out", str(tmp_path), "--scheduler", address]) == 2
    assert f"no dask scheduler answers at '{address}'" in capsys.readouterr().err


def test_without_dask_the_message_says_what_to_install(cache, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ImportError, match=r'pip install "dask\[distributed\]"'):
        study("nsga2", scheduler="unused")


@pytest.mark.parametrize("cluster", [{"NUMBA_CPU_NAME": "generic"}], indirect=True)
def test_rows_from_other_processors_are_kept_under_theirs(cluster, cache, tmp_path, no_more_runs):
    address, _ = cluster
    plan = {"main": Experiment((Entrant("random_search"),), (("cec2019", "MMF1"),), 2, lambda problem: (20, 40))}
    result_files.save(compute(plan, scheduler=address), "mine", tmp_path, True)
    assert result_files.manifest("mine", tmp_path)["environment"]["numba_target"] == "generic"
    compute(plan, 1)
    assert len(cached_runs(cache)) == 4
    for path in cached_runs(cache):
        if '"generic"' not in path.read_text(encoding="utf-8"):
            path.unlink()
    no_more_runs()
    assert len(compute(plan, scheduler=address)["main"]) == 2
