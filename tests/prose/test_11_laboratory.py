"""What notebook 11 says must follow from what it computes."""

import numpy as np
import pandas as pd
import pytest
from sentences import concludes, introduces, solves

import mmo_core as mmo

pytestmark = pytest.mark.xdist_group("prose 11")  # so that only one worker runs the notebook


@concludes("and the experiments gather in two bands, one acid and one alkaline.")
def test_the_experiments_gather(table):
    late = table.pH[table["round"] > 4]
    assert np.mean(abs(late - 3.5) < 1) > 0.25 and np.mean(abs(late - 10.5) < 1) > 0.25


@concludes("Some designs are the best in any table, however poor it is.")
def test_the_first_round_is_not_trusted(early):
    assert "only the best so far" in early.trust


@introduces("After the last round, both sets have converged: the model expects nothing clearly better.")
def test_both_sets_have_converged(result):
    assert len(mmo.split_sets(result)) == 2 and result.summary().converged[[0, 1]].all()


@introduces("`shortlist` gives one of each.")
def test_one_recipe_of_each(recipes):
    assert sorted(recipes.pH) == pytest.approx([3.5, 10.5], abs=0.7)


@solves("Not if yours are in the table.")
def test_her_designs_are_new(yours, hers):
    assert np.diff(np.sort(pd.concat([yours, hers]).temperature)).min() > 3


@solves("Every blend obeys both rules, since they are formulas and need no experiment.")
def test_the_blends(blends):
    assert len(blends) == 5 and np.allclose(blends.sum(axis=1), 100, atol=1e-4) and blends.acetone.max() <= 30


@solves("Repeats are averaged, so the lucky 9 does not win.")
def test_repeats_are_averaged(best):
    assert sorted(best.dose) == [0, 2]
