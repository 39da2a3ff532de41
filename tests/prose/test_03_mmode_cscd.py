"""What notebook 3 says must follow from what it computes."""

import numpy as np
import pytest
from sentences import concludes, introduces, solves
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score

import mmo_core as mmo
from mmo_compendium.analysis.agreement import ratio_of
from mmo_compendium.analysis.statistics import effect_of, wide
from mmo_compendium.papers.mmode_cscd.tables import ratios_to_the_variant
from mmo_core.algorithms.mmode_cscd import cluster_front

pytestmark = pytest.mark.xdist_group("prose 03")  # so that only one worker runs the notebook

ORIGINAL = "mmode_cscd"
VARIANT = "mmode_cscd_ward"


def means_of(paper):
    return {name: wide(paper.runs, name) for name in ("rpsp", "rhv", "igdx", "igdf")}


@introduces("A and B have the same objectives, and also the same $x_1$.")
def test_a_and_b_are_equivalent(problem, a_and_b):
    assert np.allclose(*problem.evaluate(a_and_b))


@introduces(
    "Point 3 now lies between 2 and 4, and its gap is 0.8 in both variables.",
    "Under SCD it would be the first to go.",
    "Under CSCD it is in the safer half.",
)
def test_the_crowding_of_point_three(worked):
    assert np.allclose(worked.loc[3], [0.08, 0.8])
    assert worked.SCD.idxmin() == 3
    assert worked.CSCD[3] > worked.CSCD.median()


@introduces("A cluster is a short stretch, not a whole set.")
def test_the_clusterings_are_the_librarys(front, by_ward):
    rng = np.random.default_rng(0)
    assert adjusted_rand_score(cluster_front(front, "ward", 10, rng), by_ward) == 1
    ours = cluster_front(front, "kmeans", 10, rng)
    centres = np.array([front[ours == label].mean(axis=0) for label in np.unique(ours)])
    assert adjusted_rand_score(ours, KMeans(len(centres), init=centres, n_init=1).fit_predict(front)) == 1


@introduces(
    "With one cluster, point 3 is lost.",
    "With two, it stays.",
)
def test_clusters_save_point_three(worked):
    assert 3 in worked.SCD.nsmallest(2).index
    assert 3 not in worked.CSCD.nsmallest(2).index


@introduces("For candidates at distances 1, 2 and 3, the weights are 8, 5 and 0.")
def test_the_odds_of_the_exemplars(odds):
    assert np.allclose(odds, np.array([8, 5, 0]) / 13)


@introduces("Now the whole run, with the seed and budget that NSGA-II had.")
def test_it_fills_the_gaps(problem, baseline, result):
    before, after = (mmo.score(run.X, run.F, problem)["igdx"] for run in (baseline, result))
    assert after < before / 1.5


@concludes(
    "SCD alone is a large gain on MMF4.",
    "Adding only the clusters, or only the exemplars, falls well short of the full method.",
)
def test_what_each_idea_buys(climb):
    on_4, on_2 = climb.medians().to_numpy()
    assert on_4[1] < on_4[0] / 1.3  # SCD helps on MMF4
    assert on_4[4] < on_4[:4].min() / 1.1  # neither idea alone matches both
    assert on_2[4] < on_2[:4].min() / 1.3


@concludes("Mind the narrow axis: the three end up near each other.")
def test_the_choice_of_clustering_matters_little(swapped):
    relative = swapped.medians().iloc[0] / swapped.medians().iloc[0]["k-means"]
    assert relative.between(1 / 1.35, 1.35).all()


@introduces("Here it all is together, with $Cr = 1$.")
def test_the_whole_method_reaches_the_sets(ours, problem):
    assert mmo.sets_reached(ours.X, problem) == 4


@introduces(
    "It has the best mean IGDF rank of the four, and beats the original there on about half of the problems.",
    "In IGDX it is behind the original on 13 of 22.",
    "Ward in place of k-means changes IGDX by under 1% on average.",
    "Ward in place of k-means changes IGDX by under 1% on the 22 problems",
    "With either clustering, $Cr = 0$ gives the printed column, wins and losses alike, and $Cr = 1$ does not.",
)
def test_the_verdict(paper):
    square = paper.results["two_by_two"]
    means = means_of(paper)
    assert 9 <= (means["igdf"][VARIANT] < means["igdf"][ORIGINAL]).sum() <= 13
    assert means["igdf"].rank(axis=1).mean().idxmin() == VARIANT
    assert (means["igdx"][VARIANT] > means["igdx"][ORIGINAL]).sum() == 13
    for rate in (0, 1):
        assert abs(effect_of(square, f"kmeans, Cr = {rate}", f"ward, Cr = {rate}", "mean").ratio - 1) < 0.01
    not_close = (ratios_to_the_variant(square, paper.cells, "igdx") > 1.3).sum()
    assert not_close.filter(like="Cr = 0").max() <= 2
    assert not_close.filter(like="Cr = 1").min() >= 9


@introduces(
    "In Table 1 (rPSP), compare the variant with the original. It wins on eight problems.",
    "Six have sets that are lines or planes along the axes: MMF9, MMF11, MMF12, MMF14, MMF15 and SYM-PART simple.",
    "It loses by more than a factor of three on MMF2, MMF8, MMF1_e and SYM-PART rotated, whose sets are "
    "curved or turned.",
    "The variant also wins on MMF15_a and Omni-test, whose sets do not follow the axes, and ties on MMF14_a.",
    "There a few runs that miss the global set decide the mean: five of the variant's and three of the original's.",
    "The medians are within 10% of each other.",
)
def test_table_one(paper):
    means = means_of(paper)
    ratio = means["rpsp"][VARIANT] / means["rpsp"][ORIGINAL]
    along_axes = {"MMF9", "MMF11", "MMF12", "MMF14", "MMF15", "SYM_PART_simple"}
    assert set(ratio.index[ratio < 0.99]) == along_axes | {"MMF15_a", "Omni_test"}
    assert set(ratio.index[ratio > 3]) == {"MMF2", "MMF8", "MMF1_e", "SYM_PART_rotated"}
    assert abs(ratio["MMF14_a"] - 1) < 0.01
    on_10 = paper.runs[paper.runs.problem == "MMF10"]
    assert (on_10.rpsp > 0.1).groupby(on_10.algorithm).sum()[[VARIANT, ORIGINAL]].tolist() == [5, 3]
    assert ratio_of(*wide(on_10, "rpsp", "median").loc["MMF10", [VARIANT, ORIGINAL]]) < 1.1


@introduces("With two objectives, the competition's 1/HV (Table 2) puts all four within 3% of each other.")
def test_table_two(paper):
    means = means_of(paper)
    two = means["rhv"].loc[[name for name in means["rhv"].index if mmo.get_problem(name).n_obj == 2]]
    assert (two.max(axis=1) < 1.03 * two.min(axis=1)).all()


@introduces("In our runs IGDX (Table 3) has the same winner as rPSP on every problem.")
def test_table_three(paper):
    means = means_of(paper)
    assert means["igdx"].idxmin(axis=1).equals(means["rpsp"].idxmin(axis=1))


@introduces(
    "In objective space (Table 4), one of the two forms of differential evolution has the best mean on most problems."
)
def test_table_four(paper):
    means = means_of(paper)
    assert means["igdf"].idxmin(axis=1).isin([ORIGINAL, VARIANT]).mean() > 0.75


@introduces("Nine tenths of the gain come in the first quarter of the budget.")
def test_the_gain_comes_early(history, paper):
    means = means_of(paper)
    course = history.groupby("n_evals")[list(means)].mean()
    assert (course.iloc[0] - course.loc[5000] > 0.9 * (course.iloc[0] - course.iloc[-1])).all()


@introduces(
    "The other algorithms' misses are all on MMF10 and SYM-PART rotated, and are too noisy to tell.",
    "Our runs bear out erratum R1: each of its six cells comes closer once the rows are swapped back.",
    "Only MMOPIO on SYM-PART simple is still not close.",
)
def test_the_misses_and_the_swapped_rows(paper):
    in_r1 = paper.cells.erratum == "R1"
    others = paper.cells[~in_r1 & (paper.cells.algorithm != "mmopio") & (paper.cells.closeness != "close")]
    assert set(others.problem) == {"MMF10", "SYM_PART_rotated"}
    assert "apart" not in set(others.closeness)
    r1 = paper.cells[in_r1].pivot(index="problem", columns="algorithm", values=["ours", "printed"])
    as_printed, back = (ratio_of(r1.ours.to_numpy(), r1.printed.to_numpy()[::way]) for way in (1, -1))
    assert (back < as_printed).all()
    assert (back > 1.3).sum() == 1


@introduces(
    "A change of clustering makes no significant difference on most problems.",
    "A change of rate makes one on at least 20 of the 22, more often for the worse.",
)
def test_the_rate_matters_and_the_clustering_does_not(square):
    for rate, name in [(1, "kmeans"), (0, "ward")]:
        *_, level = effect_of(square, f"kmeans, Cr = {rate}", f"ward, Cr = {rate}", "mean")
        _, better, worse, _ = effect_of(square, f"{name}, Cr = 1", f"{name}, Cr = 0", "mean")
        assert level > 11 and better + worse >= 20 and worse > better


@introduces(
    "Ward with $Cr = 0$ fits best, and k-means with $Cr = 0$ nearly as well.",
    "Ward with $Cr = 1$, which changes only what the report describes, is not close in IGDX on half of the problems.",
)
def test_which_combination_fits_print(square, paper):
    fit = ratios_to_the_variant(square, paper.cells, "igdx")
    assert fit.median().idxmin() == "ward, Cr = 0"
    assert fit["kmeans, Cr = 0"].median() < 1.1
    assert (fit["ward, Cr = 1"] > 1.3).sum() == 11


@introduces("An archive of one population, the library's default, has the better mean IGDF on most problems, as below.")
def test_the_smaller_archive(paper):
    means = means_of(paper)
    assert (wide(paper.results["readings"], "igdf").mo_pso_mm < means["igdf"].mo_pso_mm).mean() > 0.6


@solves("It gives the 27 that we found for the points 0, 1 and 5.")
def test_wards_distance_by_a_reader(squared):
    assert np.isclose(squared, 27)


@solves("so it gets the larger, 0.85. Point 4 has 0.15 in both spaces, and is the first to go.")
def test_the_crowding_after_the_move(value):
    assert np.allclose(value[[1, 3]], [0.85, 0.15])
    assert value.argmin() == 3


@solves("Only the original's change.")
def test_only_k_means_depends_on_units(stay_the_same):
    assert stay_the_same("ward")
    assert not stay_the_same("kmeans")
