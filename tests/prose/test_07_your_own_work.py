"""What notebook 7 says must follow from what it computes."""

import numpy as np
import pytest
from sentences import concludes, introduces, solves

import mmo_core as mmo

pytestmark = pytest.mark.xdist_group("prose 07")  # so that only one worker runs the notebook


@concludes("The reserve cuts the northern set short, so the mast can stand right at a transformer only in the south.")
def test_the_mast(answer):
    south, north = sorted(mmo.split_sets(answer), key=lambda piece: piece.X[0, 1])
    assert not (south.local or north.local)
    assert south.F[:, 1].min() < 0.02
    assert np.isclose(north.F[:, 1].min(), 0.5, atol=0.02)


@concludes("Those two addresses, in different districts, are equally good.")
def test_two_addresses_are_equally_good(two_addresses):
    assert np.allclose(*two_addresses)


@introduces(
    "`split_sets` divides a result into its separate Pareto sets, and says which are local. It works in any "
    "number of variables."
)
def test_three_global_districts_and_a_local_one(found):
    districts = mmo.split_sets(found["the default"])
    assert [district.local for district in districts] == [False, False, False, True]


@concludes("A lower IGDX is better.")
def test_nsga2_is_not_the_best(means):
    assert means.index[0] != ("nsga2", "pooled")


@introduces(
    "Here the house must stand on one of eleven streets that run from north to south, and you choose how to get about."
)
def test_the_streets(addresses):
    assert {2, 8} <= set(addresses.street)
    assert addresses["set"].is_unique


@introduces("Slag and ash do the same job, but they do not mix well, so there are two recipes.")
def test_two_recipes(recipes):
    unused = sorted(np.median(found.X, axis=0).argmin() for found in mmo.split_sets(recipes))
    assert unused == [1, 2] and np.allclose(recipes.X.sum(axis=1), 1, atol=1e-4)


@introduces("The three best districts are alike here too, since they have the same triangle.")
def test_the_districts_are_equally_robust(losses):
    assert np.ptp(losses["mean loss"][:3]) < 0.25 * losses["mean loss"][:3].mean()


@introduces("This one mates at random, and thins the last front that fits by spacing in decision space.")
def test_a_few_lines_reach_four_sets(result):
    assert len(result.history) == 50
    assert mmo.sets_reached(result.X, result.problem) == 4


@introduces(
    "In decision space it beats NSGA-II, and it has no answer to the local set of MMF11.",
    "In IGDF, NSGA-II is significantly better on all four problems: spacing the solutions by their variables "
    "leaves the front less even.",
)
def test_it_wins_in_one_space_only(comparison):
    marks = comparison.marks()
    assert (marks.nsga2.drop("MMF11") == "worse").all()
    assert marks.loc["MMF11", "hrea"] == "better"
    assert (comparison.marks("igdf").nsga2 == "better").all()


@introduces(
    "Here is that command on a file as a European spreadsheet would save it, with a title, semicolons and "
    "decimal commas."
)
def test_the_command_reads_the_spreadsheet(exit_code):
    assert exit_code == 0


@solves("After the move, the second stretch is longer, and only a local set.")
def test_the_street(printed):
    assert printed.splitlines() == ["before the move: global global", "after it: global local"]


@solves("Yes, on this problem.")
def test_a_smaller_epsilon_wins_on_mmf11(comparison):
    assert comparison.marks().loc["MMF11", "hrea"] == "worse"


@solves("It now reaches both sets of MMF11.")
def test_clusters_keep_the_local_set(runs):
    assert runs.sets_reached.median() == 2
