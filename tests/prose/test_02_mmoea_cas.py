"""What notebook 2 says must follow from what it computes."""

import numpy as np
import pytest
from sentences import concludes, introduces, solves
from sklearn.cluster import DBSCAN

import mmo_core as mmo
from mmo_compendium.analysis.agreement import printed_cells
from mmo_compendium.analysis.statistics import marks, wide
from mmo_compendium.leagues.second_standings import SecondLeague
from mmo_compendium.runs import result_files
from mmo_compendium.studies import get_paper
from mmo_core.algorithms.mmoea_cas import addition
from mmo_core.parts.weights import associate, weight_vectors
from mmo_core.problems import WITH_LOCAL_SET

pytestmark = pytest.mark.xdist_group("prose 02")  # so that only one worker runs the notebook


@introduces("Once it has found A, it has no reason to keep B.")
def test_nsga2_loses_the_local_set(baseline, problem):
    assert mmo.sets_reached(baseline.X, problem) == 1


@concludes(
    "Point 8 has three, so it is a core point.",
    "Point 10 is alone: noise.",
)
def test_the_clusters_by_hand(cluster):
    assert cluster.tolist() == [0, 0, 0, 0, 0, 0, 1, 1, 1, -1]
    for cloud in np.random.default_rng(1).random((10, 150, 2)):
        assert (mmo.parts.dbscan(cloud, 0.1, 3) == DBSCAN(eps=0.1, min_samples=3).fit_predict(cloud)).all()


@concludes(
    "Point 6 is dominated by a member of its own cluster, and is not.",
    "That makes nine, and only six may stay.",
)
def test_the_shortlist_by_hand(added, F, cluster):
    assert (np.flatnonzero(~added) + 1).tolist() == [6]
    assert np.array_equal(added, addition(F, cluster, n=6))


@concludes("Wedge 2 is the fullest, with points 2, 3 and 8.")
def test_the_wedges_by_hand(wedge, G):
    assert wedge.tolist() == [0, 2, 2, 4, 5, 0, 2, 3, 4] == associate(G, weight_vectors(6, 2))[0].tolist()


@concludes("There is a price: the poor point 10 stays, while 2 and 4 of the first front go.")
def test_the_deletions_by_hand(left):
    assert (left + 1).tolist() == [1, 3, 5, 7, 9, 10]


@concludes("Both sets are covered.")
def test_it_keeps_both_sets(result, problem):
    assert mmo.sets_reached(result.X, problem) == 2


@concludes(
    "**HAD** spreads the solutions over the sets of MMF4, at the cost of a less even front.",
    "**Each cluster's best** saves it.",
    "**The wedges** win back the even front on MMF4.",
    "**The fullest cluster** makes no clear difference in these few runs.",
)
def test_what_each_idea_buys(ideas, steps):
    nsga2, by_had, with_best, with_wedges, whole = ideas.medians().loc["MMF11", list(steps)]
    assert min(nsga2, by_had) > 5 * max(with_best, with_wedges, whole)
    assert 0.5 < whole / with_wedges < 2
    x, f = (ideas.medians(name).loc["MMF4", list(steps)].to_numpy() for name in ("igdx", "igdf"))
    assert x[1] < 0.8 * x[0]
    assert f[1] > 1.3 * f[0]
    assert f[3] < 0.9 * f[2]
    assert f[3] < 1.3 * f[0]
    assert 0.7 < x[4] / x[3] < 1.4


@concludes(
    "On both problems, all four methods beat the control clearly.",
    "Among themselves they differ little, and four runs are too few to rank them.",
)
def test_the_choice_of_clustering_matters_little(choice, clusterers):
    some, none = choice.medians()[list(clusterers)], choice.medians()["no clusters"]
    assert (some.max(axis=1) < 2.5 * some.min(axis=1)).all()
    assert none["MMF11"] > 4 * some.loc["MMF11"].max()
    assert none["MMF13"] > 1.3 * some.loc["MMF13"].max()


@introduces(
    "If it is tiny, many small clusters each protect their own mediocre best.",
    "If it is large, the valleys merge into one cluster and the local set is lost.",
)
def test_the_radius(problem, explorer):
    tiny, usual = (mmo.score(each.X, each.F, problem)["igdx"] for each in map(explorer.run, [0.02, 0.1]))
    assert tiny > usual
    assert mmo.sets_reached(explorer.run(0.8).X, problem) == 1


@introduces("Here are the four steps and the loop together, for two objectives.")
def test_the_whole_method_reaches_the_sets(ours, problem):
    assert mmo.sets_reached(ours.X, problem) == 2


@concludes(
    "No claim fails.",
    "MMOEA-CAS ends on both sets of MMF10 in 200 of 201 runs, but it is not the only one.",
    "Omni-optimizer and DN-NSGA-II do so in about half of theirs.",
    "Claim 4 is inconclusive, which is no mark against the paper.",
    "Of the five columns, we are furthest from that of MMOEA-CAS itself.",
)
def test_the_verdicts(paper):
    assert paper.verdicts().data.verdict.tolist() == [*3 * ["holds"], "inconclusive", "holds", "partly", "holds"]
    assert paper.cells.groupby("algorithm").ratio.median().idxmax() == "mmoea_cas"
    on_mmf10 = paper.results["sets"].query("problem == 'MMF10'")
    both = (on_mmf10.sets_reached == 2).groupby(on_mmf10.algorithm).mean()
    assert both["mmoea_cas"] == 200 / 201
    assert both[["omni_optimizer", "dn_nsga2"]].between(0.4, 0.55).all()


@concludes(
    "NSGA-II drops the only solution on the upper line.",
    "Both rivals keep it.",
)
def test_only_nsga2_drops_the_lone_solution(values):
    assert [value.argmin() == 6 for value in values.values()] == [True, False, False]


@introduces(
    "In decision space (IGDX) it nearly always beats Omni-optimizer and DN-NSGA-II, and wins least often "
    "against the swarm."
)
def test_table_two(paper):
    wins = (marks(paper.runs, "igdx", "mmoea_cas").drop(columns="mmoea_cas") == "worse").sum()
    assert wins[["omni_optimizer", "dn_nsga2"]].min() >= 20
    assert wins.idxmin() == "mo_ring_pso_scd"


@introduces(
    "Every rival scores between 0.14 and 0.29 there, the price of missing much or all of one set.",
    "MMOEA-CAS stays below 0.1.",
)
def test_table_three(paper):
    local = wide(paper.runs, "igdx", "mean").loc[list(WITH_LOCAL_SET)]
    assert local.drop(columns="mmoea_cas").stack().between(0.14, 0.29).all()
    assert local.mmoea_cas.max() < 0.1


@introduces(
    "Of the 16 problems without a local set, Omni-optimizer is significantly better on 11, and by more than "
    "five times on MMF1_e and Omni_test.",
    "MMOEA-CAS is significantly better on 4.",
)
def test_table_four(paper):
    omni = marks(paper.runs, "igdf", "mmoea_cas").omni_optimizer.drop(list(WITH_LOCAL_SET))
    assert (len(omni), (omni == "better").sum(), (omni == "worse").sum()) == (16, 11, 4)
    igdf = wide(paper.runs, "igdf", "mean").loc[["MMF1_e", "Omni_test"]]
    assert (igdf.mmoea_cas > 5 * igdf.omni_optimizer).all()


@concludes(
    "Five are apart.",
    "The swarm's two on MMF10 may be a slip in the paper ([erratum C1](../docs/errata.md#mmoea-cas)): the "
    "HREA paper prints 0.169 and 0.205 for the same algorithm and protocol, and we are within 2% of those.",
    "The two of MMOEA-CAS go in opposite directions, and may come from our reading of its open points.",
)
def test_the_five_misses(paper):
    apart = paper.cells[paper.cells.closeness == "apart"]
    assert sorted(apart.algorithm) == ["mmoea_cas"] * 2 + ["mo_ring_pso_scd"] * 2 + ["trimoea_tar"]
    assert apart.query("algorithm == 'mmoea_cas'").eval("ours < printed").sum() == 1
    swarm = "algorithm == 'mo_ring_pso_scd' and problem == 'MMF10'"
    elsewhere = printed_cells(get_paper("hrea")).query(swarm).sort_values("indicator").value
    assert np.allclose(elsewhere, [0.205, 0.169])
    assert np.allclose(apart.query(swarm).sort_values("indicator").ours, elsewhere, rtol=0.02)


@introduces(
    "With the listed operators, the IGDX of both is about halved (the first two rows below).",
    "A cluster for each noise point protects every stray, and is worse more often than better.",
    "**Two quirks of released code** move the median ratio by less than 3%.",
    "the IGDX of two of the paper's rivals is about halved",
)
def test_the_other_readings(readings):
    ratios = readings.text[["IGDX ratio", "IGDF ratio"]].astype(float)
    assert ratios["IGDX ratio"].iloc[:2].between(0.45, 0.6).all()
    assert np.allclose(ratios.iloc[2:4], 1, atol=0.03)
    for counts in readings.text.filter(like="≈").iloc[4]:
        better, worse, _ = map(int, counts.split("/"))
        assert worse > better


@concludes("MMOEA-CAS reaches a little over half of the sets. No published method there reaches two thirds.")
def test_its_place_in_the_second_league():
    reached = SecondLeague(result_files.load("applied")).standings().reached
    assert 0.5 < reached["mmoea_cas"] < 0.6
    assert reached.max() < 2 / 3


@solves("A point is at distance 0 from itself, so it is counted without any special case.")
def test_the_core_points_are_scikit_learns(core_points, Z):
    assert np.array_equal(core_points(Z, 0.12), DBSCAN(eps=0.12, min_samples=3).fit(Z).core_sample_indices_)


@solves("NSGA-II, by far.")
def test_nsga2_has_the_better_front(igdf):
    assert igdf["nsga2"] < igdf["mmoea_cas"] / 2


@solves("There is no noise.", "The local set is still kept.")
def test_every_point_as_a_core_point(cluster, result, problem):
    assert cluster.min() == 0
    assert mmo.sets_reached(result.X, problem) == 2
