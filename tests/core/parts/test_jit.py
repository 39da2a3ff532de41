import os
import shutil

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
