"""What differs on other systems and Pythons, simulated here. The workflow runs this file on macOS and Windows too."""

import os
import time
import warnings
from dataclasses import dataclass

import numpy as np
import pytest
from scipy.io import savemat
from support import python, study, two_wells

import mmo_core as mmo
from mmo_compendium.cli import main
from mmo_compendium.runs import result_files
from mmo_compendium.runs.environment import environment


@pytest.fixture
def run_cache(tmp_path):
    """As `cache=`. It needs no symbolic link, which Windows may refuse."""
    return tmp_path / "cache"


@dataclass
class Model:
    scale: float = 1.0

    def __call__(self, X: np.ndarray) -> np.ndarray:
        return self.scale * two_wells(X)


def test_runs_are_cached_whatever_type_hints_their_code_has(run_cache, no_more_runs):
    problems = ["MMF1", mmo.Problem(Model(), [-2, -1], [2, 1])]
    first = study(["nsga2", "sieve"], problems, cache=run_cache)
    no_more_runs()
    assert study(["nsga2", "sieve"], problems, cache=run_cache).igdx.equals(first.igdx)


def test_a_function_that_hangs_does_not_hang_the_study():
    def hangs_in_a_worker_too(X):
        while True:
            time.sleep(0.01)

    problem = mmo.Problem(hangs_in_a_worker_too, [0, 0], [1, 1])
    with pytest.raises(RuntimeError, match="timeout"):
        study("nsga2", [problem], runs=1, timeout=1, cache=False)


def test_mmo_score_expands_a_pattern_that_the_shell_did_not(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    X = mmo.get_problem("MMF1").reference().X
    for name in ("run2.csv", "run1.csv", "run[1].txt", "run1.txt"):
        np.savetxt(name, X[::20], delimiter=",")
    savemat("run3.mat", {"X": X[::20]})
    assert main(["score", "run*.csv", "run1.csv", "run?.mat", "run[1].txt", "--problem", "MMF1"]) == 0
    read = [line.partition(":")[0] for line in capsys.readouterr().out.splitlines() if ": 1 run;" in line]
    assert read == ["run1.csv", "run2.csv", "run3.mat", "run[1].txt"]
    assert main(["score", "none*.csv", "--problem", "MMF1"]) == 2
    assert "none*.csv: there is no such file" in capsys.readouterr().err


def test_every_algorithm_runs_with_numbas_compiler_switched_off():
    code = """
import mmo_core as mmo
for name in mmo.ALGORITHMS:
    result = mmo.minimize("MMF11", name, pop_size=12, max_evals=120, seed=1)
print(mmo.minimize("MMF1", "nsga2", pop_size=12, max_evals=120, seed=1).F.sum())
"""
    uncompiled = python("-W", "error::RuntimeWarning", "-c", code, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert float(uncompiled) == pytest.approx(mmo.minimize("MMF1", "nsga2", pop_size=12, max_evals=120, seed=1).F.sum())


def test_the_environment_names_the_linear_algebra_and_its_kernels():
    blas = environment()["blas"]
    assert np.show_config(mode="dicts")["Build Dependencies"]["blas"]["name"] in blas
    if "openblas" in blas and "x86_64" in environment()["system"]:
        code = "from mmo_compendium.runs.environment import environment; print(environment()['blas'])"
        assert "Nehalem" in python("-c", code, env=os.environ | {"OPENBLAS_CORETYPE": "Nehalem"})


def test_stored_results_pass_their_checksums():
    with warnings.catch_warnings(action="error"):
        assert len(result_files.load("qu2024_mmode_ap")["archive"].variant.unique()) == 6
