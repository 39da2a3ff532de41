"""The committed rows must be what today's code gives."""

from dataclasses import replace
from math import ceil

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mmo_compendium.analysis.agreement import DISTANCES, agreement, compare_with_printed, counted, distances_of
from mmo_compendium.papers import PAPERS
from mmo_compendium.runs import result_files
from mmo_compendium.runs.environment import environment
from mmo_compendium.runs.experiment import COLUMNS, RunId
from mmo_compendium.runs.job import measure
from mmo_compendium.studies import STUDIES

EXPERIMENTS = [(key, part) for key, paper in STUDIES.items() for part in paper.experiments]
RERUNS = 11  # the statistical test needs about this many runs on either side to reach its level
LEVEL = 2e-4  # low, since the test is made for every entrant of every study


def rerun(experiment, entrant, problem, seeds):
    cell = problem.suite, problem.name, entrant.key, entrant.variant
    outcomes = [measure(experiment.job(entrant, problem, seed)) for seed in seeds]
    return experiment.rows([RunId(*cell, seed) for seed in seeds], outcomes)


def stored_cell(rows, entrant, problem):
    rows = rows[(rows.problem == problem.name) & (rows.algorithm == entrant.key)]
    return rows[rows.variant == entrant.variant] if "variant" in rows else rows


def could_be_the_same(new, old):
    """A rank-sum test of each distance, on ranks within each problem. A missing value fails it."""
    both = pd.concat([new, old], ignore_index=True)
    if new.empty or old.empty or both[list(DISTANCES)].isna().any(axis=None):
        return False
    for name in DISTANCES:
        ranks = both.groupby("problem")[name].rank().to_numpy()
        all_equal = np.ptp(ranks) == 0
        if not (all_equal or stats.mannwhitneyu(ranks[: len(new)], ranks[len(new) :]).pvalue >= LEVEL):
            return False
    return True


def sample_of(paper):
    """The problems and seeds to rerun. One problem will do, unless it has too few stored runs to test against."""
    n_seeds = min(RERUNS, paper.main.runs)
    return paper.main.resolved_problems()[: ceil(RERUNS / n_seeds)], range(1, n_seeds + 1)


@pytest.mark.parametrize(("key", "part"), EXPERIMENTS)
def test_every_planned_run_is_stored(key, part):
    experiment, rows = STUDIES[key].experiments[part], result_files.load(STUDIES[key].stem)[part]
    assert tuple(rows.columns) == experiment.columns
    assert part != "main" or experiment.columns[: len(COLUMNS)] == COLUMNS
    planned = pd.DataFrame(identity for identity, _ in experiment.plan())
    identity = [name for name in planned if name in rows]
    assert rows[identity].drop_duplicates().to_numpy().tolist() == planned[identity].to_numpy().tolist()
    assert result_files.manifest(STUDIES[key].stem)["protocol"] == "full"


@pytest.mark.parametrize(("key", "part"), EXPERIMENTS)
def test_a_sample_of_runs_repeats_exactly(key, part):
    paper = STUDIES[key]
    if result_files.manifest(paper.stem)["environment"] != environment():
        pytest.skip("these runs were made in another environment; the statistical test covers them")
    experiment, rows, rng = paper.experiments[part], result_files.load(paper.stem)[part], np.random.default_rng(0)
    entrants = experiment.entrants if part == "main" else experiment.entrants[:: 1 + len(experiment.entrants) // 6]
    for entrant in entrants * (2 if part == "main" else 1):
        problem, seed = rng.choice(experiment.resolved_problems()), int(rng.integers(experiment.runs)) + 1
        old = stored_cell(rows, entrant, problem).query("seed == @seed").reset_index(drop=True)
        pd.testing.assert_frame_equal(
            rerun(experiment, entrant, problem, [seed]), old, check_dtype=False, rtol=1e-6, atol=0
        )


@pytest.mark.parametrize("key", STUDIES)
def test_a_sample_of_cells_repeats_statistically(key):
    paper = STUDIES[key]
    if result_files.manifest(paper.stem)["environment"] == environment():
        pytest.skip("the exact test covers these runs")
    rows = result_files.load(paper.stem)["main"]
    problems, seeds = sample_of(paper)
    for entrant in paper.main.entrants:
        new = pd.concat(rerun(paper.main, entrant, problem, seeds) for problem in problems)
        old = pd.concat(stored_cell(rows, entrant, problem) for problem in problems)
        assert could_be_the_same(new, old), entrant


@pytest.mark.parametrize("key", STUDIES)
def test_the_statistical_test_can_fail_in_every_cell_that_it_checks(key):
    paper = STUDIES[key]
    rows = result_files.load(paper.stem)["main"]
    problems, seeds = sample_of(paper)
    for entrant in paper.main.entrants:
        old = pd.concat(stored_cell(rows, entrant, problem) for problem in problems)
        same = old[old.seed.isin(seeds)]
        assert could_be_the_same(same, old), entrant
        for name in DISTANCES:
            assert not could_be_the_same(same.assign(**{name: same[name] / 1e6}), old), entrant


@pytest.mark.parametrize("name", DISTANCES)
@pytest.mark.parametrize("n_missing", [1, RERUNS])
def test_the_statistical_test_fails_missing_values(name, n_missing):
    sound = pd.DataFrame(dict.fromkeys(DISTANCES, np.arange(RERUNS, dtype=float))).assign(problem="MMF1")
    spoilt = sound.copy()
    spoilt.loc[: n_missing - 1, name] = np.nan
    assert could_be_the_same(sound, sound)
    assert not could_be_the_same(spoilt, sound) and not could_be_the_same(sound, spoilt)


def test_the_statistical_test_fails_without_stored_runs():
    new = pd.DataFrame(dict.fromkeys(DISTANCES, np.arange(RERUNS, dtype=float))).assign(problem="MMF1")
    assert not could_be_the_same(new, new[:0])


def test_the_statistical_test_passes_new_seeds_and_fails_a_changed_algorithm():
    paper = PAPERS["mmoea_cas"]
    entrant, problem = paper.main.entrants[0], paper.main.resolved_problems()[0]
    old, seeds = stored_cell(result_files.load(paper.stem)["main"], entrant, problem), range(101, 112)
    assert could_be_the_same(rerun(paper.main, entrant, problem, seeds), old)
    changed = replace(entrant, settings={"operators": "standard"})
    assert not could_be_the_same(rerun(paper.main, changed, problem, seeds), old)


@pytest.mark.parametrize("key", PAPERS)
def test_the_stored_runs_agree_with_the_paper(key):
    cells = counted(compare_with_printed(PAPERS[key], result_files.load(PAPERS[key].stem)["main"]))
    found = agreement(cells[cells.indicator.isin(DISTANCES) & cells.basis.isin(["established", "calibrated"])])
    assert found.median_ratio <= 1.10
    assert found.close >= 0.85 > found.control


def test_the_league_keeps_to_one_population_and_one_budget():
    rows = result_files.load("league")["main"]
    n_var = rows.problem.map({problem.name: problem.n_var for problem in STUDIES["league"].main.resolved_problems()})
    assert (rows.n_evals <= 5000 * n_var).all() and (rows.n_points <= 100 * n_var).all()
    assert (rows.problem.nunique(), rows.algorithm.nunique()) == (45, 29)


@pytest.mark.parametrize(("algorithm", "fewest"), [("spea2", 30), ("mmode_ap", 34)])
def test_the_two_fitted_columns_of_the_mmode_ap_paper_stay_close(algorithm, fewest):
    paper = PAPERS["mmode_ap"]
    cells = distances_of(compare_with_printed(paper, result_files.load(paper.stem)["main"]))
    closeness = cells.closeness[cells.algorithm == algorithm]
    assert len(closeness) == 48 and (closeness == "close").sum() >= fewest


def test_mmode_ap_reaches_both_sets_in_three_variables_only_with_a_larger_epsilon():
    swept = result_files.load(PAPERS["mmode_ap"].stem)["epsilon"].query("problem == 'MMF15_l'")
    assert swept.groupby("variant").sets_reached.median()[["0.05", "0.1"]].tolist() == [1, 2]


def test_the_sweep_of_epsilon_remembers_clusterings_without_changing_a_run():
    results, key = result_files.load(PAPERS["mmode_ap"].stem), ["problem", "seed"]
    swept = results["epsilon"].query(
        "variant == '0.05' and problem == 'MMF15_l' or variant == 'inf' and problem != 'MMF15_l'"
    )
    both = swept.merge(results["main"].query("algorithm == 'mmode_ap'"), on=key)
    assert len(both) == 63 and (both.igdx_x == both.igdx_y).all()
