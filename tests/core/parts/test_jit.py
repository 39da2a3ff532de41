import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import cloudpickle
import numpy as np
import pytest
from support import python

from mmo_core.disk import PACKAGE
from mmo_core.parts.distances import squared_distance

CALL = """
from mmo_core.parts.outer import outer
print(outer(), sum(outer.compiled.stats.cache_hits.values()))
"""


def package_with_two_kernels(tmp_path):
    parts = shutil.copytree(PACKAGE, tmp_path / "mmo_core", ignore=shutil.ignore_patterns("__pycache__")) / "parts"
    header = "from mmo_core.parts.jit import kernel\n"
    (parts / "inner.py").write_text(f"{header}@kernel\ndef inner():\n    return 1\n")
    (parts / "outer.py").write_text(
        f"{header}from mmo_core.parts.inner import inner\n@kernel\ndef outer():\n    return inner()\n"
    )
    return parts


def call(tmp_path, cache, code=CALL):
    return python("-B", "-c", code, cwd=tmp_path, env=os.environ | {"MMO_CACHE": str(cache)}).split()


def test_an_edit_in_another_file_recompiles_and_nothing_is_written_into_the_package(tmp_path):
    parts, cache = package_with_two_kernels(tmp_path), tmp_path / "cache"
    files = set(parts.parent.rglob("*"))
    assert [call(tmp_path, cache), call(tmp_path, cache)] == [["1", "0"], ["1", "1"]]
    (parts / "inner.py").write_text((parts / "inner.py").read_text(encoding="utf-8").replace("1", "2"))
    assert call(tmp_path, cache) == ["2", "0"]
    assert set(parts.parent.rglob("*")) == files


def test_kernels_work_with_nowhere_to_cache_them(tmp_path):
    parts = package_with_two_kernels(tmp_path)
    (tmp_path / "a file").touch()
    assert call(tmp_path, tmp_path / "a file" / "cache") == ["1", "0"]
    assert not list(parts.rglob("*.nb?"))


def test_an_emptied_or_vanished_cache_or_a_full_disk_only_costs_a_compilation(tmp_path):
    parts, cache = package_with_two_kernels(tmp_path), tmp_path / "cache"
    call(tmp_path, cache)
    for file in cache.rglob("*.nb?"):
        file.write_bytes(b"")
    assert [call(tmp_path, cache), call(tmp_path, cache)] == [["1", "0"], ["1", "1"]]
    vanish = f"import shutil; shutil.rmtree({str(cache)!r}); open({str(cache)!r}, 'w')"
    full = "import resource as r, signal as s; s.signal(s.SIGXFSZ, s.SIG_IGN); r.setrlimit(r.RLIMIT_FSIZE, (0, 0))"
    for mishap, folder in [(vanish, cache), (full, tmp_path / "full")]:
        code = CALL.replace("print", f"{mishap}\nprint")
        assert python("-B", "-c", code, cwd=tmp_path, env=os.environ | {"MMO_CACHE": str(folder)}).split() == ["1", "0"]
    assert not list(parts.rglob("*.nb?"))


@pytest.mark.parametrize(
    ("imports", "call_of_inner"),
    [
        ("from mmo_core.parts.inner import inner", "inner()"),
        ("from mmo_core.parts import (\n    inner,\n)", "inner.inner()"),
        ("import mmo_core.parts.inner as module", "module.inner()"),
        ("from ...parts.inner import inner", "inner()"),
    ],
)
def test_a_kernel_in_another_folder_is_cached_and_follows_edits(tmp_path, imports, call_of_inner):
    parts, cache = package_with_two_kernels(tmp_path), tmp_path / "cache"
    folder = parts.parent / "algorithms" / "new"
    folder.mkdir()
    (folder / "__init__.py").write_text(
        f"from mmo_core.parts.jit import kernel\n{imports}\n@kernel\ndef outer():\n    return {call_of_inner}\n"
    )
    code = CALL.replace("parts.outer", "algorithms.new")
    assert [call(tmp_path, cache, code), call(tmp_path, cache, code)] == [["1", "0"], ["1", "1"]]
    (parts / "inner.py").write_text((parts / "inner.py").read_text(encoding="utf-8").replace("1", "2"))
    assert call(tmp_path, cache, code) == ["2", "0"]


RACE = """
import pathlib, sys, time
from numba.core.caching import IndexDataCacheFile
from mmo_core.parts.doubling import doubled

mine, other = sys.argv[1:]
def wait_for(name):
    while not pathlib.Path(name).exists():
        time.sleep(0.01)

# Both read the index before either writes it. The float's index comes last, and the integer's machine code.
save_index, save_data = IndexDataCacheFile._save_index, IndexDataCacheFile._save_data
def index_in_turn(*arguments):
    pathlib.Path(f"read {mine}").touch()
    wait_for(f"read {other}" if mine == "3" else f"index {other}")
    save_index(*arguments)
    pathlib.Path(f"index {mine}").touch()
def data_in_turn(*arguments):
    if mine == "3":
        wait_for(f"data {other}")
    save_data(*arguments)
    pathlib.Path(f"data {mine}").touch()
IndexDataCacheFile._save_index, IndexDataCacheFile._save_data = index_in_turn, data_in_turn
doubled(eval(mine))
"""


def test_two_processes_that_save_different_signatures_at_once_leave_the_right_code(tmp_path):
    parts, cache = package_with_two_kernels(tmp_path), tmp_path / "cache"
    (parts / "doubling.py").write_text("from mmo_core.parts.jit import kernel\n@kernel\ndef doubled(x): return 2 * x\n")
    options = {"cwd": tmp_path, "env": os.environ | {"MMO_CACHE": str(cache)}}
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(lambda words: python("-B", "-c", RACE, *words, **options), [("3", "1.25"), ("1.25", "3")]))
    code = "from mmo_core.parts.doubling import doubled as d; print(d(1.25), d(3), len(d.compiled.stats.cache_hits))"
    assert call(tmp_path, cache, code) == ["2.5", "6", "2"]


def test_an_inlined_kernel_stays_one_when_it_is_sent_to_another_process():
    copy = cloudpickle.loads(cloudpickle.dumps(squared_distance))
    assert copy.inlined and copy(np.array([[0.0, 0], [3, 4]]), 0, 1) == 25


COUNT_COMPILATIONS = """
from numba.core import event
from mmo_core.algorithms import CATALOGUE
from mmo_core.optimize import minimize

with event.install_recorder("numba:compile") as recorder:
    for key, entry in CATALOGUE.items():
        minimize("MMF11", key, pop_size=40, max_evals=1200, seed=1, **entry.in_league)
print(len(recorder.buffer))
"""


def test_a_second_process_compiles_nothing():
    python("-c", COUNT_COMPILATIONS)
    assert python("-c", COUNT_COMPILATIONS).split() == ["0"]
