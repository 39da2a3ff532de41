"""What notebook 1 says must follow from what it computes."""

import re

import numpy as np
import pytest
from sentences import concludes, introduces, solves

import mmo_core as mmo
from mmo_compendium.analysis.agreement import distances_of, order
from mmo_compendium.analysis.statistics import wide
from mmo_compendium.leagues.second_standings import SecondLeague
from mmo_compendium.papers.nsga2_grid.tables import ablation_effects
from mmo_compendium.runs import result_files
from mmo_core.algorithms.nsga2 import room_of
from mmo_core.algorithms.nsga2.grid import grid_cells, grid_density
from mmo_core.parts.variation import neighbourhood_counts

pytestmark = pytest.mark.xdist_group("prose 01")  # so that only one worker runs the notebook


@introduces("A, B, C and D are far apart, and have the same objectives.")
def test_four_equivalent_solutions(problem, equivalent):
    assert np.allclose(problem.evaluate(equivalent), problem.evaluate(equivalent[:1]))


@introduces(
    "A gets 2 from B and 1 from C.",
    "E gets 1 from D.",
)
def test_the_densities_by_hand(X, density):
    front = np.zeros(len(X), dtype=int)
    assert density.tolist() == [3, 3, 2, 1, 1, 0] == grid_density(grid_cells(X, front, 5), front).tolist()


@concludes("E now beats point D.")
def test_the_quotient_breaks_the_tie(density, names, quotient):
    assert density[3] == density[4]
    assert [names[k] for k in np.argsort(quotient)] == list("FEDCAB")


@introduces("This variant is **Gr-CDdec**.")
def test_the_quotient_is_the_librarys(quotient, X):
    front = np.zeros(len(X), dtype=int)
    assert np.allclose(1 / quotient, room_of(X, None, front, "decision", 5))


@concludes("C, in the thick of things, is mutated four times, and the outlier F twice.")
def test_who_is_mutated_how_often(X):
    assert neighbourhood_counts(X, 2).tolist() == [3, 3, 4, 3, 3, 2]


@concludes("Mutation throws the children all over the box, and most of them are dropped.")
def test_most_children_are_dropped(kept, N):
    assert kept[N:].sum() < N / 2


@introduces("Here is a full run, with the seed that NSGA-II had.")
def test_the_grid_covers_all_four_sets(problem, baseline, result):
    before, after = (mmo.score(each.X, each.F, problem)["igdx"] for each in (baseline, result))
    assert mmo.sets_reached(result.X, problem) == 4
    assert after < before


@concludes(
    "On MMF4 and MMF8 each step lowers the median.",
    "On MMF2 only the mutation clearly helps: selection cannot keep what variation never finds.",
)
def test_what_each_idea_buys(climb):
    medians = climb.medians().to_numpy()  # a row per problem
    assert (np.diff(medians[:2]) < 0).all()
    assert medians[2, 3] < medians[2, :3].min() / 2
    assert medians[2, 1:3].min() > medians[2, 0] / 2


@introduces("Look for clumps and gaps: the mutation is on, so all four sets are reached even then.")
def test_any_grid_reaches_the_sets(explorer, problem):
    assert all(mmo.sets_reached(explorer.run(grid).X, problem) == 4 for grid in (1, 20, 1000))


@introduces(
    "Here are the three ideas and the loop together.",
    "With very many, almost no one has a neighbour, and nearly everyone ties again.",
)
def test_the_whole_method_reaches_the_sets(ours, problem, density_of, explorer):
    assert mmo.sets_reached(ours.X, problem) == 4
    assert np.mean(density_of(explorer.run(1000).X, 1000) == 0) > 0.8


@concludes(
    "**The two claims about single problems hold.**",
    'Three that say "on every problem" have nine of ten in the paper\'s own table (claims 2, 3 and 8).',
    "Claim 1 is true of the paper's table, and in our runs it misses on one problem.",
    "The paper counts nine significant wins, and we count two, or three at most when we resample our runs.",
    "with that offset taken out we count seven",
    "Claim 7 holds in our runs, but too narrowly to be sure of.",
)
def test_the_verdicts(paper):
    found = paper.claims().data.set_index("number")
    assert found.verdict.tolist() == [*3 * ["partly"], "inconclusive", "holds", "holds", "inconclusive", "partly"]
    assert found.why[[2, 3, 8]].str.contains("tables (?:and our rerun both )?show [^.]* on 9 of 10").all()
    assert found.in_print[1] == "holds"
    assert found.ours[1].startswith("9 of 10")
    assert re.findall(r"a win on (\d+) of 10", found.why[4]) == ["9", "2", "7"]
    assert found.interval[4] == "2 to 3"
    assert found.on_our_runs[7] == "holds"


@concludes("**We do no better than a fixed guess at their order.**")
def test_we_cannot_rank_the_variants(paper):
    ranking = order(distances_of(paper.cells))
    assert ranking.pairs < ranking.pairs_by_fixed_order + 0.01
    assert ranking.winners < ranking.winners_by_fixed_winner


@concludes(
    "The printed gain is of the size of our own error, so we can neither confirm nor deny it.",
    "The large effect is clear: every variant has a far better IGDX than plain NSGA-II, on every problem.",
)
def test_the_printed_gain_is_of_the_size_of_our_error(printed_gain, our_distance, ours):
    assert 0.5 < printed_gain / our_distance < 2
    assert (ours.drop(columns="nsga2").max(axis=1) < ours.nsga2 / 1.5).all()


@concludes(
    "NSGA-II would drop the lone solution first, and lose its set.",
    "CDdec values it most.",
    "WSCD puts it right after the two ends of the front.",
)
def test_three_measures_of_a_lone_solution(values):
    assert values["NSGA-II"].argmin() == values["CDdec"].argmax() == 5
    assert np.argsort(-values["WSCD"])[2] == 5


@concludes(
    "The answer is the best $N$ of all the remembered points, and it reaches all four sets.",
    "The leaders themselves mostly sit where $f_1$ is near 0, even off the sets: SCD gives a high value to "
    "the smallest in an objective.",
)
def test_the_swarms_leaders_sit_at_one_end(leaders, swarm, problem):
    assert np.median(leaders.F[:, 0]) < 0.1
    assert mmo.sets_reached(swarm.X, problem) == 4


@introduces(
    "In IGDX (lower is better), plain NSGA-II is last on every problem.",
    "The swarm is well behind the six variants on MMF2 and MMF3.",
    "Among those six, the worst is within 25% of the best in every row.",
)
def test_table_two_in_igdx(paper):
    igdx, psp, igdf, cover = (wide(paper.runs, name, "median") for name in ("igdx", "psp", "igdf", "cr"))
    variants = igdx.drop(columns=["nsga2", "mo_ring_pso_scd"])
    assert (igdx.idxmax(axis=1) == "nsga2").all()
    assert (variants.max(axis=1) < 1.25 * variants.min(axis=1)).all()
    assert (igdx.mo_ring_pso_scd > 1.5 * variants.max(axis=1))[["MMF2", "MMF3"]].all()


@introduces("The median cover rate is above 0.9 for all but NSGA-II, and NSGA-II is again last in every row.")
def test_table_two_in_psp(paper):
    igdx, psp, igdf, cover = (wide(paper.runs, name, "median") for name in ("igdx", "psp", "igdf", "cr"))
    assert (cover.drop(columns="nsga2") > 0.9).all(axis=None)
    assert (psp.idxmin(axis=1) == "nsga2").all()


@introduces(
    "On eight problems Gr has the worst IGDF, and the best belongs to an algorithm that measures crowding in "
    "objective space.",
    "MMF2 and MMF3 are the exceptions: there the two without the neighbourhood mutation, NSGA-II and the "
    "swarm, come last.",
)
def test_table_two_in_igdf(paper):
    igdx, psp, igdf, cover = (wide(paper.runs, name, "median") for name in ("igdx", "psp", "igdf", "cr"))
    rippled, others = igdf.loc[["MMF2", "MMF3"]], igdf.drop(index=["MMF2", "MMF3"])
    assert (others.idxmax(axis=1) == "nsga2_gr").all()
    assert others.idxmin(axis=1).isin(["nsga2", "nsga2_wscd", "nsga2_gr_cdobj", "nsga2_gr_cdws"]).all()
    assert (rippled.rank(axis=1)[["nsga2", "mo_ring_pso_scd"]] >= 7).all(axis=None)


@introduces(
    "Gr and Gr-CDobj have no other view of decision space, and are more than 10% worse with 1 or 5 cells.",
    "The other two stay within 8% throughout.",
    "None gains 5% beyond 20.",
)
def test_the_grid_size_study(by_size):
    assert (by_size.loc[["1", "5"], ["nsga2_gr", "nsga2_gr_cdobj"]] > 1.1).all(axis=None)
    assert (abs(by_size[["nsga2_gr_cddec", "nsga2_gr_cdws"]] - 1) < 0.08).all(axis=None)
    assert (by_size.loc["25":] > 0.95).all(axis=None)


@introduces("Our Gr-CDdec and Gr-CDws are behind their printed IGDX on most problems, and so is our Gr-CDobj in IGDF.")
def test_our_errors_lean_one_way(paper):
    behind = (paper.cells.ours > paper.cells.printed).groupby([paper.cells.algorithm, paper.cells.indicator]).sum()
    assert min(behind["nsga2_gr_cddec", "igdx"], behind["nsga2_gr_cdws", "igdx"], behind["nsga2_gr_cdobj", "igdf"]) > 5


@concludes(
    "In our runs the mutation helps, on average over the problems, in all four settings.",
    "The grid helps clearly where crowding is otherwise measured in objective space alone.",
    "On top of crowding in decision space, its mean effect is smaller than our distance from the printed "
    "cells, so this does not contradict the paper's gain.",
)
def test_the_ablation(paper, our_distance):
    effect = {step: each.ratio for step, each in ablation_effects(paper.results["ablation"]).items()}
    assert all(ratio < 0.7 for (_, _, added), ratio in effect.items() if added == "mutation")
    assert all(effect["objective", base, "grid"] < 0.85 for base in ("", "mutation"))
    assert all(abs(effect["decision", base, "grid"] - 1) < our_distance for base in ("", "mutation"))


@concludes(
    "There Gr-CDdec does well on the applied problems, which have few variables.",
    "Over all its problems it is ahead of only NSGA-II and random search.",
)
def test_its_place_in_the_second_league():
    second = SecondLeague(result_files.load("applied"))
    applied, everywhere = (second.costs("igdx", suite).rank(axis=1).mean() for suite in ("real", None))
    assert applied.idxmin() == "nsga2_gr_cddec"
    assert set(everywhere.index[everywhere > everywhere["nsga2_gr_cddec"]]) == {"nsga2", "random_search"}


@concludes(
    "On each problem the two medians are within a fifth of each other, and the runs overlap.",
    "The problems have two, two, three and four variables.",
)
def test_an_adaptive_grid_gains_nothing(trial):
    medians = trial.medians()
    assert (medians.max(axis=1) < 1.2 * medians.min(axis=1)).all()
    by_cell = trial.runs.groupby(["problem", "algorithm"]).igdx
    assert (by_cell.min().groupby("problem").max() < by_cell.max().groupby("problem").min()).all()
    assert [mmo.get_problem(name).n_var for name in medians.index] == [2, 2, 3, 4]


@solves("The ends of the front have an infinite distance in objective space, so they always stay.")
def test_wscd_by_a_reader(wscd_keeps, X, F):
    room = room_of(X, F, np.zeros(len(X), dtype=int), "weighted", 0)
    assert np.array_equal(wscd_keeps(X, F, 12), np.sort(np.argsort(-room)[:12]))
    assert {*F.argmin(axis=0), *F.argmax(axis=0)} <= set(wscd_keeps(X, F, 12))


@solves("E and F are now in adjacent cells, so each gains 1.")
def test_the_densities_after_the_move(printed):
    assert printed.split()[1::2] == list("3321210")


@solves("Most in two variables, and none in ten.")
def test_nobody_has_a_neighbour_in_ten_variables(shares):
    assert shares[2] > 0.8
    assert shares[10] == 0


@solves("They come out about level.")
def test_mutating_a_lot_does_as_well(igdx):
    assert igdx.max() < 1.5 * igdx.min()
