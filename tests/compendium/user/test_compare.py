import pickle

import numpy as np
import pytest
from support import SMALL, cached_runs, hill_climber, two_wells

import mmo_core as mmo
from mmo_compendium.user.protocols import get_protocol
from mmo_compendium.verify import obstacle

QUIET = {"jobs": 1, "progress": False}


def test_only_the_new_algorithm_is_run_and_it_gets_marks_ranks_and_a_table(cache, tmp_path):
    comparison = mmo.compare({"A&B_1": hill_climber}, ["MMF1", "MMF11"], runs=6, cache=cache, **QUIET)
    assert len(cached_runs(cache)) == 12
    assert comparison.runs.groupby("algorithm").size().to_dict() == dict.fromkeys(["A&B_1", *mmo.ALGORITHMS], 12)
    ranks = comparison.ranks("igdf")
    assert ranks.is_monotonic_increasing and ranks.mean() == 14 and ranks["A&B_1"] > ranks["hrea"]
    assert comparison.marks().hrea.tolist() == ["better", "better"]
    comparison.table().save(tmp_path / "mine")
    latex = (tmp_path / "mine.tex").read_text(encoding="utf-8")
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


def test_identical_runs_get_the_same_rank(cache):
    if reason := obstacle("league", is_portable=True):
        pytest.skip(reason)
    assert mmo.compare({"Copy": "nsga2"}, ["MMF1"], ["nsga2"], **QUIET).ranks().tolist() == [1.5, 1.5]


def test_three_runs_are_called_too_few_and_a_name_may_be_a_number(cache):
    comparison = mmo.compare({0: hill_climber, 0.5: "spea2"}, ["MMF11"], ["hrea"], runs=3, **QUIET)
    assert comparison.marks().to_numpy().tolist() == [["too few runs"] * 2]
    assert "too few runs for the test" in comparison.table().caption and "≈" not in comparison.table().text.to_csv(
        index=False, header=False
    )
    assert set(comparison.ranks().index) == {"0", "0.5", "hrea"}
    result = mmo.minimize("MMF1", "nsga2", **SMALL)
    assert mmo.plot({0.5: result}, 7).axes[0].get_title().startswith("0.5")


@pytest.mark.parametrize(
    ("protocol", "problem"),
    [
        ("nsga2_grid", "MMF2"),
        ("mmoea_cas", "MMF11"),
        ("mmode_cscd", "MMF11"),
        ("hrea", "MMF11"),
        ("cec2020", "MMF11_l"),
    ],
)
def test_a_papers_own_algorithm_gives_back_its_stored_column(protocol, problem):
    paper = get_protocol(protocol)
    runs = mmo.compare({"again": paper.proposes}, problem, protocol=protocol, runs=5, **QUIET).runs
    assert set(runs.algorithm) == {"again", *(entrant.key for entrant in paper.main.entrants)}
    again, stored = (runs[runs.algorithm == name].set_index("seed") for name in ("again", paper.proposes))
    sizes = ["suite", "n_evals", "pop_size", "max_evals", "reference"]
    assert again[sizes].to_numpy().tolist() == stored[sizes].to_numpy().tolist()
    # On another processor, a last bit can send a run another way.
    assert np.isclose(again.igdx, stored.igdx, rtol=1e-6).sum() >= 3


def test_the_grid_papers_table_has_medians_and_tests_against_the_best():
    comparison = mmo.compare({"mine": "spea2"}, "MMF2", protocol="nsga2_grid", **QUIET)
    medians = comparison.runs.groupby("algorithm").igdx.median()
    assert comparison.runs.seed.max() == 31
    assert comparison.table().data.set_index("algorithm").value.to_dict() == medians.to_dict()
    assert comparison.marks().loc["MMF2", [medians.idxmin(), "mine"]].tolist() == ["", "worse"]
    with pytest.raises(ValueError, match="no GDX"):
        comparison.table("gdx")


def test_only_the_users_answer_is_thinned_under_a_papers_protocol():
    def everything(problem, rng, pop_size):
        X = problem.sample(3 * pop_size, rng)
        yield X, problem.evaluate(X)

    comparison = mmo.compare(everything, "MMF9", "trimoea_tar", protocol="mmoea_cas", runs=2, rerun=True, **QUIET)
    assert comparison.runs.groupby("algorithm").n_points.max().to_dict() == {"everything": 200, "trimoea_tar": 400}
    assert pickle.loads(pickle.dumps(comparison)).runs.equals(comparison.runs)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"problems": mmo.SUITES["cec2020"]}, "protocol='mmode_ap' has that suite"),
        ({"protocol": "cec2020", "problems": "MMF3"}, r"MMF3 \(cec2019\) is not among"),
        ({"protocol": "mmode_cscd", "reference": "all"}, "against the global sets"),
        ({"protocol": "hrea", "baselines": "sieve"}, "unknown baseline 'sieve'"),
        ({"protocol": "hera"}, "did you mean hrea"),
    ],
)
def test_what_a_protocol_lacks_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        mmo.compare(**{"algorithms": hill_climber, "problems": "MMF11"} | change, **QUIET)


def test_a_table_headed_with_the_volume_holds_a_volume_and_keeps_problems_in_rows():
    comparison = mmo.compare({"mine": "hrea"}, "SYM_PART_simple", runs=3, **QUIET)
    best = 4.4**2 - 8 / 3  # the box, less the area under the front
    table = comparison.table("1/HV")
    assert table.caption.startswith("1/HV") and 1 / best < table.data.value.min() < 1.01 / best
    assert table.text.index[0] == "SYM_PART_simple"
    assert comparison.table("rhv").caption.startswith("competition's 1/HV")


def test_on_an_own_problem_the_users_algorithm_is_normalized_as_the_rivals_are():
    def copy(problem, rng, pop_size):
        assert (problem.upper - problem.lower).tolist() == [1, 1]
        return (yield from mmo.ALGORITHMS["dn_nsga2"](problem, rng, pop_size))

    def with_its_own_setting(problem, rng, pop_size, normalize=False):
        assert not normalize and problem.upper[1] == 1000
        return (yield from mmo.ALGORITHMS["dn_nsga2"](problem, rng, pop_size))

    problem = mmo.Problem(lambda X: two_wells(X / [1, 1000]), [-2, -1000], [2, 1000])
    sizes = {"runs": 11, "pop_size": 30, "max_evals": 900, "rerun": True}
    comparison = mmo.compare([copy, with_its_own_setting], problem, "dn_nsga2", **sizes, **QUIET)
    assert "error" not in comparison.runs
    assert comparison.marks("igdf").iloc[0]["dn_nsga2"] == "tie"
