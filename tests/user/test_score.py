import numpy as np
import pytest

import mmo_core as mmo
from mmo_core.cli import main
from mmo_core.runs import result_files


def test_score_places_perfect_files_first_and_draws_them(tmp_path, capsys):
    files = [tmp_path / f"run {k}.csv" for k in range(5)]
    for k, path in enumerate(files):
        np.savetxt(path, mmo.get_problem("MMF1_z").reference().X[k % 2 :], delimiter=",")
    assert main(["score", *map(str, files), "--problem", "mmf1z", "--plot", str(tmp_path / "runs.png")]) == 0
    shown = capsys.readouterr().out.splitlines()
    table = shown[next(k for k, line in enumerate(shown) if "thinned to 200" in line) + 2 :]
    assert table[0].split()[:3] == [">>", "yours", "1"]
    assert sum(line.endswith("worse") for line in table) == result_files.load("league")["main"].algorithm.nunique()
    assert (tmp_path / "runs.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ([], "population 200 and 10,000"),
        (["--reference", "global"], "population 200 and 20,000"),
        (["--suite", "CEC 2020"], "SPEA2"),
    ],
)
def test_score_uses_the_stored_runs_with_the_same_reference_sets(tmp_path, capsys, options, expected):
    np.save(tmp_path / "x.npy", mmo.get_problem("MMF11").reference("global").X)
    assert main(["score", str(tmp_path / "x.npy"), "--problem", "MMF11", *options]) == 0
    shown = capsys.readouterr().out
    assert expected in shown
    assert float(shown.splitlines()[2].split()[-7]) == (0 if options else 0.25)
