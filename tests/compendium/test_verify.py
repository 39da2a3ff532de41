"""`--verify` passes on this code, fails on changed code, and says what it could not ask."""

import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from support import python

from mmo_compendium import portable
from mmo_compendium.folders import ROOT
from mmo_compendium.runs import result_files
from mmo_compendium.runs.computing import compute
from mmo_compendium.runs.environment import portable_environment
from mmo_compendium.runs.experiment import Entrant
from mmo_compendium.studies import STUDIES
from mmo_compendium.verify import judged
from mmo_compendium.verify.reruns import Rerun

PLAIN = {name: value for name, value in os.environ.items() if name not in portable.VARIABLES}


def verified(*arguments, folder=ROOT):
    command = [sys.executable, "-m", "mmo_compendium", "reproduce", "--verify", *arguments]
    return subprocess.run(command, cwd=folder, env=PLAIN, capture_output=True, text=True)


def test_a_sample_of_every_experiment_repeats():
    done = verified()
    assert done.returncode == 0 and done.stdout.endswith("Passed.\n"), done.stdout + done.stderr
    for study in STUDIES.values():
        assert re.search(rf"{study.stem}: \d+ of \d+ runs repeat, in {len(study.experiments)} exp", done.stdout)


def test_it_fails_and_names_the_runs_when_an_algorithm_is_changed(tmp_path):
    for package in ("mmo_core", "mmo_compendium"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "data").symlink_to(ROOT / "data")
    # An edit among the algorithms' files would have their kernels compiled again. So this one is made on import.
    with (tmp_path / "mmo_core" / "__init__.py").open("a", encoding="utf-8") as file:
        file.write("ALGORITHMS['dn_nsga2'].__kwdefaults__['operators'] = 'standard'\n")
    done = verified("mmoea_cas", "--jobs", "1", folder=tmp_path)
    assert done.returncode == 1 and "FAILED" in done.stdout, done.stderr
    assert set(re.findall(r"algorithm (\w+)", done.stdout)) == {"dn_nsga2"}


def rerun(algorithm, new):
    return Rerun(
        "league",
        "main",
        {"algorithm": algorithm, "seed": 1},
        new == 1,
        "igdx",
        new,
        1.0,
        Entrant(algorithm).is_portable,
    )


@pytest.mark.parametrize(
    ("here", "algorithm", "new", "passes", "words"),
    [
        ({}, "hrea", 1.001, False, "should have repeated"),
        ({}, "sieve", 1.001, False, "should have repeated"),
        ({"processor": "another", "blas": "another"}, "hrea", 1.001, False, "should have repeated"),
        ({"processor": "another"}, "sieve", 1.1, True, "only a statistical check is possible"),
        ({"processor": "another"}, "sieve", 2, False, "off by a factor of 2.00"),
        ({"processor": "another"}, "sieve", np.nan, False, "FAILED"),
        ({"numpy": "9"}, "hrea", 0.9, True, "numpy is 9 here"),
        ({"system": "Darwin arm64"}, "hrea", 0.5, False, "not Linux on x86-64"),
        ({"simd": ""}, "hrea", 1.1, True, "no fused multiply-add"),
    ],
)
def test_what_is_asked_depends_on_the_machine(monkeypatch, here, algorithm, new, passes, words):
    stored = result_files.manifest("league")["environment"]
    monkeypatch.setattr("mmo_compendium.verify.portable_environment", lambda: stored | here)
    text, has_passed = judged([rerun("nsga2", 1), *[rerun(algorithm, new)] * 5])
    assert (has_passed, words in text, "1 of 6 sampled runs" in text) == (passes, True, True)


def test_only_sieve_its_parts_and_the_floor_are_excused_on_another_processor():
    for study in STUDIES.values():
        for part, experiment in study.experiments.items():
            for entrant in experiment.entrants:
                is_ours = entrant.key in ("sieve", "strict", "floor") or part == "shared"
                assert entrant.is_portable != is_ours, (study.key, part, entrant.key)


def test_a_protocol_runs_without_avx_512_and_the_callers_process_is_left_alone(cache):
    code = """
import os, numpy
from mmo_compendium.portable import become_portable
from mmo_compendium.runs.computing import compute
from mmo_compendium.studies import STUDIES
become_portable()
before = dict(os.environ)
made = compute({"main": STUDIES["mmoea_cas"].main.narrowed(["MMF1"], 1)}, 1, title=None)
assert not [name for name in os.environ.keys() - before if name.startswith(("NPY", "OPENBLAS"))]
print(made.environment["simd"])
"""
    simd = python("-c", code, env=PLAIN | {"MMO_CACHE": str(cache)})
    assert simd.split() == portable_environment()["simd"].split()
    assert not set(simd.split()) & set(portable.AVX_512)


def test_a_run_that_two_experiments_share_is_timed_once(cache):
    experiment = STUDIES["mmoea_cas"].main.narrowed(["MMF1"], 1)
    times = compute({"main": experiment, "again": experiment}, 1, title=None)["times"].groupby("experiment")
    assert times.total_seconds.sum()["again"] == 0 < times.total_seconds.sum()["main"]
    assert times.median_seconds.sum().nunique() == 1
