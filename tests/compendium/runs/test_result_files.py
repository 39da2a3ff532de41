import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from support import python, study

from mmo_compendium.runs import result_files
from mmo_compendium.runs.experiment import COLUMNS

pytestmark = pytest.mark.usefixtures("cache")


def test_results_survive_the_store_and_a_newer_format_is_refused(tmp_path):
    results = {
        "main": study("nsga2")[list(COLUMNS)],
        "sweep": pd.DataFrame({"variant": ["1", "inf"], "x": [np.inf, 0]}),
    }
    result_files.save(results, "mine", tmp_path, complete=False)
    for part, rows in result_files.load("mine", tmp_path).items():
        assert_frame_equal(rows, results[part], rtol=1e-6)
    manifest = tmp_path / "data" / "results" / "mine.manifest.json"
    manifest.write_text(manifest.read_text(encoding="utf-8").replace('"format_version": 1', '"format_version": 2'))
    with pytest.raises(ValueError, match="format 2"):
        result_files.load("mine", tmp_path)


def test_a_write_that_is_killed_leaves_the_old_file(tmp_path):
    (tmp_path / "table.csv").write_text("old")
    code = (
        "import os, pathlib; from mmo_core.disk import write_atomically; "
        "pathlib.Path.write_bytes = lambda path, data: (open(path, 'wb', 0).write(data[:1]), os._exit(0)); "
        "write_atomically(pathlib.Path('table.csv'), 'new')"
    )
    python("-c", code, cwd=tmp_path)
    assert (tmp_path / "table.csv").read_text(encoding="utf-8") == "old"


def test_the_same_rows_change_no_file_and_new_rows_only_their_own_times(tmp_path):
    def results(seconds, igdx=0.1):
        times = pd.DataFrame({"experiment": ["main", "sweep"], "median_seconds": seconds})
        return {"main": pd.DataFrame({"igdx": [0.5]}), "sweep": pd.DataFrame({"igdx": [igdx]}), "times": times}

    def times_after(*rows, **options):
        result_files.save(results(*rows), "mine", tmp_path, True, **options)
        return result_files.load("mine", tmp_path)["times"].median_seconds.tolist()

    assert times_after(1.5) == [1.5, 1.5]
    written = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.*")}
    assert times_after(2.5) == [1.5, 1.5]
    assert written == {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.*")}
    assert times_after(3.5, 0.2) == [1.5, 3.5]
    assert times_after(4.5, 0.2, fresh=True) == [4.5, 4.5]


def test_a_manifest_that_lags_behind_its_rows_is_told_and_mended(tmp_path, recwarn):
    old, new = ({"main": pd.DataFrame({"algorithm": ["007", "None"], "igdx": [value, 1]})} for value in (0.1, 0.2))
    manifest = tmp_path / "data" / "results" / "mine.manifest.json"
    result_files.save(old, "mine", tmp_path, True)
    stale = manifest.read_text(encoding="utf-8")
    result_files.save(new, "mine", tmp_path, True)
    manifest.write_text(stale)  # as if the process had died between the two files
    with pytest.warns(UserWarning, match="mine.csv has changed since its manifest"):
        result_files.load("mine", tmp_path)
    result_files.save(new, "mine", tmp_path, False)
    assert_frame_equal(result_files.load("mine", tmp_path)["main"], new["main"])
    assert result_files.manifest("mine", tmp_path)["protocol"] == "reduced" and not recwarn
