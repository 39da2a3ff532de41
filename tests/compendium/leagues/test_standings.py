"""Friedman's test, Holm's correction and the diagram, on ranks small enough to work by hand."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mmo_compendium.leagues.figures import critical_difference, profile
from mmo_compendium.leagues.first_standings import League
from mmo_compendium.runs.result_files import load

NAMES = ["hrea", "cpdea", "nsga2"]
RANKS = [[1, 2, 3]] * 4 + [[2, 1, 3]] * 2  # rank sums 8, 10 and 18


@pytest.fixture
def league():
    rows = [(f"MMF{k + 1}", name, rank, 1) for k, row in enumerate(RANKS) for name, rank in zip(NAMES, row)]
    return League({"main": pd.DataFrame(rows, columns=["problem", "algorithm", "igdx", "sets_reached"]), "times": None})


def test_friedman_conover_and_holm_by_hand(league):
    overall, pairs = league.comparisons(None)
    assert league.ranks("igdx").tolist() == pytest.approx([8 / 6, 10 / 6, 3])
    # 12 / (6 * 3 * 4) * (64 + 100 + 324) - 3 * 6 * 4 = 28 / 3, and with two degrees of freedom p = exp(-chi2 / 2).
    assert overall == pytest.approx(np.exp(-14 / 3))
    # Conover: a difference of rank sums over sqrt(2 (6 * 84 - 488) / 10), with 10 degrees of freedom.
    raw = 2 * stats.t.sf(np.array([10, 8, 2]) / np.sqrt(3.2), 10)
    ours = [pairs.loc["hrea", "nsga2"], pairs.loc["cpdea", "nsga2"], pairs.loc["hrea", "cpdea"]]
    assert ours == pytest.approx(raw * [3, 2, 1])


def test_the_diagram_joins_only_those_that_cannot_be_told_apart(league):
    axes = critical_difference(league, "global sets only").axes[0]
    bars = [line.get_xdata() for line in axes.lines if line.get_linewidth() == 3]
    assert [sorted(bar) for bar in bars] == [pytest.approx([8 / 6, 10 / 6])]
    assert {text.get_text().strip() for text in axes.texts} == {"HREA (1.3)", "CPDEA (1.7)", "(3.0) NSGA-II"}


@pytest.mark.parametrize("speed", [0.5, 1, 2, 4])
def test_the_labels_of_the_times_do_not_overlap_on_a_faster_or_slower_machine(speed):
    standings = League(load("league")).standings()
    figure = profile(standings.assign(seconds=standings.seconds / speed), "")
    figure.draw_without_rendering()
    axes = figure.axes[-1]
    least, most = axes.get_xlim()
    shown = [each for each in axes.get_xticklabels(which="both") if each.get_text()]
    shown = [each for each in shown if least <= each.get_position()[0] <= most]
    edges = sorted(tuple(each.get_window_extent().intervalx) for each in shown)
    assert len(edges) > 1 and all(left[1] < right[0] for left, right in pairwise(edges))


def test_a_league_stored_without_gdx_still_gives_its_tables():
    results = load("league")
    older = League(results | {"main": results["main"].drop(columns="gdx")})
    assert list(older.table().text) == [name for name in League(results).table().text if name != "GDX rank"]
    assert len(older.advice().text) == len(League(results).advice().text) - 1
