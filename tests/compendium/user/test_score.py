import numpy as np
import pytest

import mmo_core as mmo
from mmo_compendium.cli import main
from mmo_compendium.runs import result_files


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


def test_runs_in_one_file_are_placed_as_the_same_runs_in_a_file_each(tmp_path, capsys):
    runs = [mmo.get_problem("MMF1").reference().X[k::37] for k in range(5)]
    for k, X in enumerate(runs):
        np.save(tmp_path / f"{k}.npy", X)
    np.savetxt(tmp_path / "all.txt", np.vstack([np.c_[[k] * len(X), X] for k, X in enumerate(runs)]))
    assert main(["score", *map(str, sorted(tmp_path.glob("*.npy"))), "--problem", "MMF1"]) == 0
    apart = capsys.readouterr().out
    assert main(["score", str(tmp_path / "all.txt"), "--problem", "MMF1", "--runs", "1"]) == 0
    together = capsys.readouterr().out
    assert "5 runs; variables in columns 2, 3" in together
    assert together[together.index("Means, by IGDX") :] == apart[apart.index("Means, by IGDX") :]
