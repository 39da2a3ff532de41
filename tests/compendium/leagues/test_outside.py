"""The comparison with NSGA-II on pymoo's problems: its score, its stored runs, and the bar that Sieve must keep."""

import numpy as np
import pandas as pd
import pytest

from mmo_compendium.leagues import outside_trials
from mmo_compendium.leagues.outside_findings import CLEAR_LEAD, Outside
from mmo_compendium.leagues.outside_trials import DEVELOPED_ON, HELD_OUT, Run, compute, plan, scores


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


@pytest.mark.parametrize("name", ["tnk", "mw3", "zdt4", "wfg2", "dtlz1"])
def test_sieve_keeps_up_with_nsga2_when_both_run_now(name):
    """It takes many seeds, since up to a quarter of Sieve's runs stall on a local front of ZDT4 or DTLZ1."""
    pytest.importorskip("pymoo")
    runs = [Run(name, each, "nothing", 20_000, seed) for each in ("sieve", "nsga2") for seed in range(1001, 1022)]
    volumes = compute(runs, workers=1, title=None, cache=False).groupby("algorithm").volume.median()
    assert volumes.sieve > volumes.nsga2 - CLEAR_LEAD[20_000]


def test_fresh_runs_ignore_the_cache_and_are_kept_in_it(cache, capsys):
    pytest.importorskip("pymoo")
    runs = [Run("tnk", "nsga2", "nothing", 500, seed) for seed in (1, 2)]
    were_made = []
    for fresh in (True, False, True):
        compute(runs, workers=1, fresh=fresh)
        were_made.append("2 runs" in capsys.readouterr().err)
    assert were_made == [True, False, True]


@pytest.mark.parametrize("budget", CLEAR_LEAD)
def test_the_stored_runs_show_sieve_level_with_nsga2_on_the_problems_that_it_was_developed_on(outside, budget):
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
