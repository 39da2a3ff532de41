import numpy as np
import pytest
from support import SMALL, cached_runs, hill_climber, two_wells

import mmo_core as mmo
from mmo_core.cli import main
from mmo_core.study import store

QUIET = {"jobs": 1, "progress": False}


def test_only_the_new_algorithm_is_run_and_it_gets_marks_ranks_and_a_table(cache, tmp_path):
    comparison = mmo.compare({"A&B_1": hill_climber}, ["MMF1", "MMF11"], runs=6, **QUIET)
    assert len(cached_runs(cache)) == 12
    assert comparison.runs.groupby("algorithm").size().to_dict() == dict.fromkeys(["A&B_1", *mmo.ALGORITHMS], 12)
    ranks = comparison.ranks("igdf")
    assert ranks.is_monotonic_increasing and ranks.mean() == 12 and ranks["A&B_1"] > ranks["hrea"]
    assert comparison.marks().hrea.tolist() == ["better", "better"]
    comparison.table().save(tmp_path / "mine")
    latex = (tmp_path / "mine.tex").read_text()
    assert all(part in latex for part in (r"\toprule", r"A\&B\_1", "(reconstruction)", "6 runs"))


def test_a_baseline_under_another_name_ties_with_itself(cache):
    comparison = mmo.compare({"again": "trimoea_tar"}, "MMF9", "TriMOEA-TA&R", runs=7, **QUIET)
    assert comparison.marks().to_numpy().tolist() == [["tie"]]
    assert comparison.runs.n_points.max() == 200  # its 400 solutions are thinned, as the stored ones were


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pop_size": 100}, "MMF11 was stored with population 200 and 10000 evaluations"),
        ({"max_evals": 20_000}, "was stored with"),
        ({"runs": 31}, "21 runs are stored"),
        ({"reference": "global"}, "global and local sets"),
        ({"problems": mmo.get_problem("MMF11", "cec2020")}, r"MMF11 \(cec2020\) is not among"),
        ({"problems": mmo.Problem(two_wells, [0, 0], [1, 1], name="MMF1")}, r"MMF1 \(own\) is not among"),
        ({"algorithms": ("hrea", {"p": 1})}, "also a baseline"),
        ({"baselines": ["hera"]}, "did you mean hrea"),
    ],
)
def test_another_protocol_is_refused(cache, change, message):
    with pytest.raises(ValueError, match=message):
        mmo.compare(**{"algorithms": hill_climber, "problems": "MMF11"} | change, **QUIET)
    assert not cached_runs(cache)


def test_a_benchmark_whose_function_was_replaced_is_not_the_stored_one(cache):
    problem = mmo.get_problem("MMF1")
    problem.f = two_wells
    with pytest.raises(ValueError, match="is not among"):
        mmo.compare(hill_climber, problem, **QUIET)


def test_rerun_puts_the_baselines_under_the_new_protocol(cache):
    problem = mmo.Problem(two_wells, [-2, -1], [2, 1])
    comparison = mmo.compare(hill_climber, problem, ["nsga2", "hrea"], runs=3, rerun=True, **SMALL, **QUIET)
    assert comparison.runs.n_evals.tolist() == [200] * 9
    assert "pooled reference sets" in repr(comparison)
    with pytest.raises(ValueError, match="not defined"):
        comparison.table("hv_exact")


def test_score_places_perfect_files_first_and_draws_them(tmp_path, capsys):
    files = [tmp_path / f"run {k}.csv" for k in range(5)]
    for k, path in enumerate(files):
        np.savetxt(path, mmo.get_problem("MMF1_z").reference().X[k % 2 :], delimiter=",")
    assert main(["score", *map(str, files), "--problem", "mmf1z", "--plot", str(tmp_path / "runs.png")]) == 0
    shown = capsys.readouterr().out.splitlines()
    table = shown[next(k for k, line in enumerate(shown) if "thinned to 200" in line) + 2 :]
    assert table[0].split()[:3] == [">>", "yours", "1"]
    assert sum(line.endswith("worse") for line in table) == store.load("league")["main"].algorithm.nunique()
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


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["score", "absent.csv", "--problem", "MMF1"], "absent.csv: there is no such file"),
        (["score", "absent.csv", "--problem", "SYMPART"], "did you mean SYM_PART_simple"),
        (["score", "absent.csv", "--problem", "MMF1", "--plot", "absent.csv"], "--plot needs"),
        (["reproduce", "--quick", "hrae"], "did you mean hrea"),
        (["reproduce", "--quick", "--jobs", "0"], "jobs must be"),
        (["list", "algoritms"], "did you mean algorithms"),
    ],
)
def test_the_command_explains_bad_input_in_one_line(capsys, words, message):
    assert main(words) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_list_shows_papers_settings_labels_and_problems(capsys):
    assert main(["list"]) == main(["list", "MO_Ring_PSO_SCD"]) == main(["list", "SYM-PART simple"]) == 0
    shown = capsys.readouterr().out
    assert all(part in shown for part in ("mmode_cscd  Report", "epsilon=0.3", "operators=competition (or standard)"))
    assert (shown.count("(reconstruction)"), shown.count("local sets\n"), shown.count("duplicates=")) == (3, 66 + 1, 2)
