"""CoMMEA, MMEA-WI and DNEA-L against runs of their authors' code, which lie beside the clone.

All sides use a population of 100 D and 5000 D evaluations, and score global and local sets together.
"""

import numpy as np
import pandas as pd
import pytest

import mmo_core as mmo
from mmo_compendium.analysis.agreement import compare_with_printed, distances_of, ratio_of
from mmo_compendium.papers import PAPERS
from mmo_compendium.runs import result_files

PROBLEM, INDICATORS = ["suite", "problem"], ["igdx", "igdf"]


@pytest.fixture(scope="module")
def originals(oracle):
    folder = oracle.parent / "independent"
    if not folder.is_dir():
        pytest.skip("the original runs are not beside this clone, in ../shared/independent")
    return folder


@pytest.fixture(scope="module")
def league():
    return result_files.load("league")["main"]


def per_problem(runs, algorithm, statistic="mean"):
    chosen = runs[runs.algorithm == algorithm]
    assert len(chosen), f"there are no runs of {algorithm}"
    return chosen.groupby(PROBLEM)[INDICATORS].agg(statistic)


def octave_runs(originals):
    return pd.read_csv(originals / "newer_runs.csv").query("pop_size == 200")


def assert_agree(ours, theirs, n_problems):
    ratio = (ours / theirs).dropna()
    assert len(ratio) == n_problems
    assert (np.maximum(ratio, 1 / ratio).median() <= 1.15).all(), ratio.round(2).to_string()


def test_mmea_wi_agrees_with_the_comparative_study(originals, league):
    study = pd.read_csv(originals / "li2023_study_runs.csv")
    assert_agree(per_problem(league, "mmea_wi"), per_problem(study, "mmea_wi"), 42)


def test_commea_agrees_with_runs_of_its_code(originals, league):
    assert_agree(per_problem(league, "commea"), per_problem(octave_runs(originals), "commea"), 4)


def test_commea_agrees_with_its_whole_supplement_at_the_larger_epsilon(originals):
    printed = pd.read_csv(originals / "commea_printed.csv").pivot(index=PROBLEM, columns="indicator", values="mean")
    assert_agree(per_problem(result_files.load("league")["commea"], "commea"), printed[INDICATORS], 42)


def test_most_of_our_misses_in_the_hrea_paper_match_the_comparative_study(originals):
    """The figures that notebook 04 quotes."""
    paper = PAPERS["hrea"]
    cells = distances_of(compare_with_printed(paper, result_files.load(paper.stem)["main"]))
    study = pd.read_csv(originals / "li2023_study_runs.csv").groupby(["problem", "algorithm"])[INDICATORS].mean()
    study = study.rename_axis(columns="indicator").stack().rename("study").reset_index()
    apart = cells[cells.closeness == "apart"].merge(study)
    assert (len(apart), (ratio_of(apart.ours, apart.study) <= 1.3).sum()) == (25, 20)


def test_commea_agrees_with_its_supplement_where_there_is_no_local_set(originals, league):
    """Elsewhere the supplement has a larger, unstated epsilon than the code's default; the readings give the gap."""
    printed = pd.read_csv(originals / "commea_printed.csv").pivot(index=PROBLEM, columns="indicator", values="mean")
    plain = [not mmo.get_problem(name, suite).reference().local.any() for suite, name in printed.index]
    assert_agree(per_problem(league, "commea"), printed.loc[plain, INDICATORS], 25)


def test_dnea_l_agrees_with_runs_of_its_code(originals):
    """Live, since the league thins the answer and these runs score it whole. Medians, since a run can lose a set.

    The comparative study's rows for DNEA-L are no yardstick: the released code itself beats them.
    """
    theirs, rows = per_problem(octave_runs(originals), "dnea_l", "median"), []
    for suite, name in theirs.index:
        problem = mmo.get_problem(name, suite)
        for seed in (1001, 1002, 1003):
            result = mmo.minimize(problem, "dnea_l", seed=seed)
            rows.append({"suite": suite, "problem": name} | mmo.score(result.X, result.F, problem))
    assert_agree(pd.DataFrame(rows).groupby(PROBLEM)[INDICATORS].median(), theirs, 4)
