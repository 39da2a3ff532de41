"""What notebook 4 says must follow from what it computes."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sentences import concludes, introduces, solves
from sklearn.metrics import adjusted_rand_score

import mmo_core as mmo
from mmo_compendium.analysis.statistics import wide
from mmo_compendium.leagues.first_standings import League
from mmo_compendium.papers.hrea.protocol import GLOBAL, LOCAL
from mmo_compendium.runs import result_files
from mmo_core.algorithms.hrea import population_order
from mmo_core.parts.clustering import linked_components, tree_clusters
from mmo_core.parts.distances import harmonic_distance, to_unit_box
from mmo_core.parts.local_dominance import local_domination

pytestmark = pytest.mark.xdist_group("prose 04")  # so that only one worker runs the notebook


def n_sets_of(name):
    return mmo.get_problem(name).reference().n_sets


@introduces("NSGA-II returns one: the global set dominates all the others, however far away they lie.")
def test_nsga2_keeps_one_set(baseline, problem):
    assert mmo.sets_reached(baseline.X, problem) == 1


@concludes(
    "Point 2 dominates it, so $c_4 = 1/2$.",
    "Even the poor points 9 and 10 get a 0.",
)
def test_the_quality_by_hand(quality, X, F, radius):
    assert quality.tolist() == [0, 0, 0, 0.5, 0, 0, 0, 0.5, 0, 0] == local_domination(X, F, radius).tolist()


@concludes("The two worst points come first, because they are unbeaten at home and lonely.")
def test_the_population_order_is_the_librarys(order, X, F):
    assert (order == population_order(X, F, eta=0.2)).all()
    assert set(order[:2]) == {8, 9}


@concludes(
    "Point 4 goes in the second column, and point 8 in the third.",
    "Then 9 and 10 fail the test, and the peeling ends.",
)
def test_the_layers_by_hand(layers):
    first, second, *rest = layers
    assert (first.tolist(), second.tolist(), sum(map(len, rest))) == ([0, 1, 2], [4, 5, 6], 0)


@concludes("Points 13 and 14 lie close together on the worst front, and both stay.")
def test_a_small_front_is_kept_whole(kept, boost):
    assert kept[:2].tolist() == [12, 13]
    assert boost.tolist() == [2, 2] + [1] * 7


@concludes("The pair at the top wins against everyone else, so a thinly settled valley gets more children.")
def test_the_harmonic_distance_is_the_librarys(h, X):
    assert np.allclose(h, harmonic_distance(X))
    assert set(np.argsort(h)[-2:]) == {8, 9}


@concludes(
    "So at the end of a full run on MMF11, about half of the answer is far from both sets.",
    "A third of those points lie on a second local set, along the upper bound of $x_2$",
)
def test_half_of_the_answer_is_off_the_reference(small):
    whole_run = mmo.minimize(small, "hrea", seed=1)
    far_from_both = cdist(whole_run.X, small.reference().X).min(axis=1) > 0.05
    assert 0.35 < far_from_both.mean() < 0.65
    assert 0.25 < np.mean(whole_run.X[far_from_both, 1] > small.upper[1] - 0.05) < 0.45
    on_the_bound, inside = small.evaluate([[0.5, 1.1], [0.5, 1.09]])
    assert on_the_bound[1] < inside[1]


@introduces("Back to the problem on which NSGA-II failed, with the same seed:")
def test_it_returns_all_seven_sets(result, problem):
    assert mmo.sets_reached(result.X, problem) == 7


@concludes(
    "Local competition buys nearly everything.",
    "The archive improves IGDF on IDMPM2T4_e, and does not on MMF12.",
    "Taking parents from it changes little on either.",
)
def test_what_each_idea_buys(climb):
    igdx, igdf = (climb.medians(name).to_numpy() for name in ("igdx", "igdf"))
    assert (igdx[:, 1] < igdx[:, 0] / 20).all()
    assert (igdx[:, 2] > igdx[:, 1] / 3).all()
    assert igdf[0, 2] < 0.85 * igdf[0, 1]
    assert igdf[1, 2] > 0.85 * igdf[1, 1]
    assert np.isclose(igdx[1, 3] / igdx[1, 2], 1, atol=0.4)
    assert np.allclose(igdf[:, 3] / igdf[:, 2], 1, atol=0.4)


@introduces("Here are the five ideas and the loop together.")
def test_the_whole_method_reaches_the_sets(ours, problem):
    assert mmo.sets_reached(ours.X, problem) == 7


@concludes(
    "No claim fails.",
    "Two claims hold only in part, in the paper's own tables and in ours.",
    "Claim 1 is inconclusive. We count 8 wins where it claims 10.",
    "Our rule only just accepts that, and most resamples of our runs fall short of it.",
    'Claim 8 is inconclusive too: the worst $p$ costs 11% in IGDX, right at our limit of 10% for "not sensitive".',
)
def test_the_verdicts(paper):
    found = paper.claims().data.set_index("number")
    assert (found.verdict.drop([1, 4, 8, 9]) == "holds").all()
    assert (found.in_print[[4, 9]] == "partly").all()
    assert (found.verdict[[1, 8]] == "inconclusive").all()
    assert "the worst p 11% behind" in found.why[8]
    assert found.ours[1].startswith("8 of 20")
    assert found.resamples_agree[1] < 0.5


@introduces("CPDEA's population stays spread out, and most of our stored runs find both.")
def test_cpdea_finds_both_sets(paper):
    assert wide(paper.runs, "sets_reached", "median").cpdea["IDMPM2T4"] == 2


@concludes(
    "The upper set is dominated, but its cluster protects it.",
    "The two strays are too few to be protected.",
    "In the middle, black lines join the members of a group, and one of each survives.",
)
def test_the_selection_is_the_librarys(cluster, dc_X, group, dc_F, held, kept):
    assert (
        adjusted_rand_score(cluster, linked_components(dc_X, 0.1 * np.ptp(dc_X, axis=0))) == 1
    )  # 1: the same clusters
    assert adjusted_rand_score(group, tree_clusters(to_unit_box(dc_F[held]), 9)) == 1
    assert len(held) == 14
    assert sorted(group[np.isin(held, kept)]) == list(range(9))
    assert set(cluster[kept]) == {0, 1}


@introduces(
    "20 problems with global sets only and 14 with local ones, which count in the scores; for $D$ variables, "
    "a population of $100D$ and $5000D$ evaluations; 21 runs.",
    "The marks far from the diagonal are mostly cells where the columns of HREA and MMOEA/DC [look "
    "swapped](#Two-columns-look-swapped).",
)
def test_the_far_marks_are_the_swapped_cells(paper):
    cells = paper.cells
    assert cells[cells.ratio > 5].erratum.isin(["L2", "L3"]).mean() > 0.5


@introduces("On the imbalanced IDMP problems, a value of 0.5 or more means that whole sets were missed.")
def test_table_one(paper):
    poor = paper.runs[paper.runs.problem.str.startswith("IDMP") & (paper.runs.igdx >= 0.5)]
    assert (poor.sets_reached < poor.problem.map(n_sets_of)).all()


@introduces(
    "In objective space (Table II) CPDEA has the best mean rank, and HREA the second.",
    "HREA has the best mean on the four IDMP problems with two objectives.",
)
def test_table_two(paper):
    igdf = wide(paper.runs, "igdf")
    assert igdf.loc[GLOBAL].rank(axis=1).mean().nsmallest(2).index.tolist() == ["cpdea", "hrea"]
    assert (igdf.filter(regex=r"IDMPM2T\d$", axis=0).idxmin(axis=1) == "hrea").all()


@introduces("The archive (bottom) begins with few points, and takes in a set only once its points are good enough.")
def test_the_archive_begins_with_few_points(moments):
    assert len(moments["archive, 1,000 evaluations"].X) < len(moments["archive, 9,000 evaluations"].X) / 2


@introduces(
    "IGDX is best at 0.3.",
    "Beyond that, points on the flat ridges between the valleys get in too: they are far from every accepted "
    "point, and no longer too poor.",
)
def test_epsilon_on_mmf12(paper, by_epsilon):
    igdx_by_epsilon = wide(paper.results["epsilon"], "igdx", by="variant")
    assert igdx_by_epsilon.loc["MMF12"].idxmin() == "0.3"
    assert igdx_by_epsilon.loc["MMF12"][:4].is_monotonic_decreasing
    assert cdist(by_epsilon["ε = 1"].X, mmo.get_problem("MMF12").reference().X).min(axis=1).max() > 0.1


@introduces("In IGDX, $p = 1$ ranks first in print, and second to last in our runs.")
def test_the_ranks_of_p(ranks):
    in_igdx = ranks.data.query("indicator == 'IGDX'").set_index("setting")
    assert in_igdx.printed.idxmin() == "p=1"
    assert in_igdx.ours.rank()["p=1"] == 10


@introduces(
    "Most are below 0.001.",
    "In IGDX, one of 0.01 or more nearly always marks a cell where some runs find a set and others miss it.",
)
def test_the_variances(paper):
    by_cell = paper.runs.groupby(["problem", "algorithm"])
    assert (by_cell[["igdx", "igdf"]].var() < 0.001).mean().min() > 0.5
    assert (by_cell.sets_reached.nunique()[by_cell.igdx.var() >= 0.01] > 1).mean() > 0.9


@introduces(
    "On the last three IDMPM3 problems, look for local sets that stay empty.",
    "At ε = 0.5 the median run reaches them all.",
)
def test_a_larger_epsilon_reaches_the_refused_sets(paper):
    reached = wide(paper.runs, "sets_reached", "median")
    sets_by_epsilon = wide(paper.results["epsilon"], "sets_reached", "median", "variant")
    for name in mmo.SUITES["idmp_e"][-3:]:
        assert reached.hrea[name] < sets_by_epsilon["0.5"][name] == n_sets_of(name)


@introduces(
    "All fourteen are.",
    "As printed, HREA is the better in each of these rows.",
    "Swapped back, the printed tables give it 8 and 10 wins in claims 1 and 4, as our runs do.",
)
def test_the_swapped_columns(swaps, paper):
    two = ["mmoea_dc", "hrea"]
    for swap in (each.data for each in swaps.values()):
        assert (swap["ratio swapped back"] < swap["ratio as printed"]).all()
    cells = paper.cells.set_index(["indicator", "algorithm", "problem"]).sort_index()
    suspect = cells[cells.erratum.isin(swaps)].printed.unstack("algorithm")
    assert suspect.size == 14
    assert (suspect.hrea < suspect.mmoea_dc).all()
    printed, swapped = cells.printed["igdx"].unstack("algorithm"), suspect.loc["igdx"].index
    printed.loc[swapped, two] = printed.loc[swapped, two[::-1]].to_numpy()
    for means in (printed, wide(paper.runs, "igdx")):
        assert [(means.loc[names].idxmin(axis=1) == "hrea").sum() for names in (GLOBAL, LOCAL)] == [8, 10]


@introduces(
    "For L3 there is a second reading: with ε = 0.5, HREA also comes close to the printed values.",
    "On MMF11 we come close with ε = 0.2, and not with the stated 0.3.",
    "None of our six values is close on all problems.",
)
def test_no_epsilon_fits_everywhere(paper):
    igdx_by_epsilon = wide(paper.results["epsilon"], "igdx", by="variant")
    cells = paper.cells.set_index(["indicator", "algorithm", "problem"]).sort_index()
    ratio = igdx_by_epsilon.div(cells.printed["igdx", "hrea"][LOCAL], axis=0)
    close = (ratio <= 1.3) & (ratio >= 1 / 1.3)
    assert close.loc[["IDMPM3T2_e", "IDMPM3T3_e"], "0.5"].all()
    assert not close.all().any()
    assert close.loc["MMF11", "0.2"]
    assert not close.loc["MMF11", "0.3"]


@introduces(
    "On the other seven of MMF1 to MMF8, the printed IGDX of HREA and CPDEA is better than ours.",
    "With twice the budget (11 runs), we are nearer in 12 of these 14 cells; MMF7 is the exception.",
)
def test_twice_the_budget_fits_better(paper):
    doubled = wide(paper.results["budget"], "igdx").drop("MMF3")
    igdx = wide(paper.runs, "igdx")
    printed = paper.cells.query("indicator == 'igdx'").pivot(index="problem", columns="algorithm", values="printed")
    stated, in_print = (frame.loc[doubled.index, doubled.columns] for frame in (igdx, printed))
    nearer = np.abs(np.log(doubled / in_print)) < np.log(stated / in_print)
    assert (stated > in_print).all(axis=None)
    assert nearer.drop("MMF7").all(axis=None)
    assert not nearer.loc["MMF7"].any()


@introduces(
    "The paper's rule is a little worse on the median problem.",
    "TriMOEA-TA&R is a little better with its default settings than with those of this paper.",
)
def test_the_other_readings(readings):
    by_quota, by_default = readings.data[["IGDX ratio", "IGDF ratio"]].to_numpy()
    assert ((by_quota > 1) & (by_quota < 1.15) & (by_default > 0.85) & (by_default < 1)).all()


@introduces(
    "In every row of both tables, all six have a worse mean than either of the last two.",
    "Most of their IGDX cells are within a factor of 1.3 of what the global front alone scores (HREA with ε = 0).",
    "The few that are better are mostly those of the two swarms.",
)
def test_tables_three_and_four(paper):
    two = ["mmoea_dc", "hrea"]
    igdx, igdf = (wide(paper.runs, name).loc[LOCAL] for name in ("igdx", "igdf"))
    for means in (igdx, igdf):
        assert (means.drop(columns=two).min(axis=1) > means[two].max(axis=1)).all()
    ratio = igdx.drop(columns=two).div(wide(paper.results["epsilon"], "igdx", by="variant")["0"], axis=0)
    better, worse = ratio < 1 / 1.3, ratio > 1.3
    assert (better | worse).mean(axis=None) < 0.5
    assert better[["mo_ring_pso_scd", "mo_pso_mm"]].sum().sum() > better.sum().sum() / 2


@introduces("Ours has nearly all settled on them after 3,000 evaluations.")
def test_the_population_settles_early(moments, run):
    distance = cdist(moments["population, 3,000 evaluations"].X, run.problem.reference().X).min(axis=1)
    assert np.mean(distance < 0.1) > 0.85


@concludes("The four published methods with the best mean rank in")
def test_the_leagues_leaders_keep_local_sets():
    league = League(result_files.load("league"))
    on_mmf11 = wide(league.rows, "sets_reached", "median").loc["MMF11"]
    assert (on_mmf11[league.ranks("igdx").nsmallest(4).index] == 2).all()


@concludes(
    "On MMF10, NSGA-II is stuck in a third or more of its runs, and with idea 1 it almost never is.",
    "With two variables NSGA-II gets out by itself.",
    "With ten, most runs of both are still short of the front, and idea 1 does not bring them nearer.",
    "where both find the front, its IGDF is about twice as large",
)
def test_diversity_helps_against_one_distant_valley(trial):
    stuck = wide(trial.runs.assign(stuck=trial.runs.igdf > 0.1), "stuck").to_numpy()
    assert stuck[0, 0] >= 1 / 3
    assert stuck[0, 1] < 0.1
    assert stuck[1, 0] == 0
    assert (stuck[2] > 0.5).all()
    plain, with_niches = trial.medians("igdf").to_numpy().T
    assert with_niches[2] > plain[2]
    assert 1.5 < with_niches[1] / plain[1] < 3


@solves("To escape one member of the front, it is enough to beat it in one objective")
def test_the_needed_epsilon_of_point_six(needed_epsilon, G):
    assert np.isclose(needed_epsilon(np.array([2.4, 2.5]), G), 1 / 6)


@solves("One, then all or nearly all.")
def test_a_shift_lets_local_sets_in(before, after, problem):
    assert mmo.sets_reached(before.X, problem) == 1
    assert mmo.sets_reached(after.X, problem) >= 6


@solves("A local set within the radius of a better one is taken for a worse copy of it, and dropped.")
def test_a_wide_radius_loses_sets(reached):
    assert reached[1] < reached[0]
