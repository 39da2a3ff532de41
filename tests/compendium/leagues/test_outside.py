"""The comparison with NSGA-II on pymoo's problems: its score, its stored runs, and the bar that Sieve must keep."""

import numpy as np
import pandas as pd
import pytest

from mmo_compendium.leagues import outside_trials
from mmo_compendium.leagues.outside_findings import CLEAR_LEAD, Outside
from mmo_compendium.leagues.outside_trials import DEVELOPED_ON, HELD_OUT, STEM, Run, compute, plan, scores
from mmo_compendium.runs import result_files
from mmo_compendium.runs.environment import environment


@pytest.fixture(scope="module")
def outside():
    return Outside()


def test_the_score_of_a_worked_example():
    long_F = np.array([[10.0, 4], [20, 2], [15, 9]])  # its front becomes (0, 1) and (1, 0), with a volume of 0.21
    F = np.array([[15.0, 3], [21, 2.2]])  # these become (0.5, 0.5) and (1.1, 0.1)
    assert scores(F, long_F) == pytest.approx({"volume": 0.36 / 0.21, "lagging": 0.5})


def test_every_planned_run_is_stored(outside):
    assert [Run(*row) for row in outside.rows[list(Run._fields)].itertuples(index=False)] == plan()
    assert not set(HELD_OUT) & set(DEVELOPED_ON)


def test_stored_runs_repeat(outside, cache):
    pytest.importorskip("pymoo")
    runs = [run for run in plan() if run.problem in ("tnk", "wfg7") and run.max_evals == 5000]
    new = compute(runs, workers=1, title=None)
    old = new[list(Run._fields)].merge(outside.rows)
    if result_files.manifest(STEM)["environment"] == environment():
        pd.testing.assert_frame_equal(new, old, check_dtype=False, rtol=1e-6)
    else:
        new_medians, old_medians = (rows.groupby(["problem", "algorithm"]).volume.median() for rows in (new, old))
        assert np.allclose(new_medians, old_medians, atol=0.04)


@pytest.mark.parametrize("budget", CLEAR_LEAD)
def test_sieve_keeps_up_with_nsga2_on_the_problems_that_it_was_developed_on(outside, budget):
    assert outside.leads("developed on", budget).mean() >= 0
    assert len(outside.clearly_behind("developed on", budget)) <= 2


def test_a_loss_counts_as_clear_by_the_median_of_the_runs():
    volumes = {("osy", "sieve"): [0.9, 0.9, 1], ("osy", "nsga2"): [0.95] * 3}
    volumes |= {("tnk", "sieve"): [0, 0.94, 0.94], ("tnk", "nsga2"): [0.95] * 3}
    rows = [
        {**Run(problem, algorithm, "nothing", outside_trials.USUAL_BUDGET, seed)._asdict(), "volume": volume}
        for (problem, algorithm), values in volumes.items()
        for seed, volume in enumerate(values)
    ]
    assert Outside(pd.DataFrame(rows)).clearly_behind("developed on", outside_trials.USUAL_BUDGET) == ["osy"]
