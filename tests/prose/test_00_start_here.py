"""What notebook 0 says must follow from what it computes."""

import numpy as np
import pytest
from sentences import concludes, introduces, solves

import mmo_core as mmo
from mmo_core.parts import pareto_rank, variation

pytestmark = pytest.mark.xdist_group("prose 00")  # so that only one worker runs the notebook


def same_as(problem, formula):
    """Whether a formula in x1 and x2 gives the problem's objectives, on 1,000 random points of its box."""
    X = np.random.default_rng(1).uniform(problem.lower, problem.upper, (1000, 2))
    return np.allclose(np.column_stack(formula(*X.T)), problem.evaluate(X))


def sym_part(x1, x2):
    p1, p2 = (np.select([x < -5, x > 5], [x + 10, x - 10], x) for x in (x1, x2))
    return (p1 + 1) ** 2 + p2**2, (p1 - 1) ** 2 + p2**2


@concludes("The library's `pareto_rank` does the same, much faster, and we use it from here on.")
def test_the_plain_sorting_is_the_librarys(ranks, nine, F):
    assert ranks(nine).tolist() == [0, 0, 0, 1, 1, 1, 2, 2, 2]
    assert ranks(F).tolist() == [0, 0, 0, 1, 0]
    for cloud in np.random.default_rng(0).integers(6, size=(10, 30, 3)):
        assert np.array_equal(ranks(cloud), pareto_rank(cloud))


@introduces(
    "Here is one, SYM-PART, with both variables between −20 and 20:",
    r"$$f_1 = (p_1 + 1)^2 + p_2^2, \qquad f_2 = (p_1 - 1)^2 + p_2^2, \qquad p_i = \begin{cases} x_i + 10 & x_i"
    r" < -5 \\ x_i & -5 \le x_i \le 5 \\ x_i - 10 & x_i > 5. \end{cases}$$",
)
def test_the_formula_of_sym_part(problem):
    assert same_as(problem, sym_part)


@introduces("Both have $p = (-0.2, 0)$, so both have $f = (0.64, 1.44)$.")
def test_a_and_b_are_equivalent(problem, twins):
    assert np.allclose(problem.evaluate(twins), [0.64, 1.44])


@introduces(
    "MMF1 is one unbroken curve, but each half of it covers the whole front, so we count two sets.",
    "MMF12's lower line is broken into four pieces, but only together do they cover the front, so we count one.",
)
def test_sets_need_not_be_pieces():
    assert mmo.get_problem("MMF1").reference().n_sets == 2
    broken = mmo.get_problem("MMF12").reference("global")
    assert broken.n_sets == 1
    assert (np.diff(np.sort(broken.X[:, 0])) > 0.05).sum() == 3


@introduces("So flat 2 gets 3/10 + 20/40 = 0.8, and flat 4 gets 7/10 + 20/40 = 1.2.")
def test_the_crowding_distances_by_hand(distance):
    assert np.allclose(distance, [np.inf, 0.8, 0.9, 1.2, np.inf, np.inf])


@introduces("Of our six flats, the best wins 11 tournaments in 36, and the worst wins one.")
def test_the_odds_in_a_tournament(won, expected):
    assert np.allclose(won, expected, atol=0.02)


@concludes("Each child's value lies near one parent's, a little inside or a little outside.")
def test_sbx_is_the_librarys(beta, u):
    assert np.allclose(beta, [variation.spread(each) for each in u])  # the library's


@concludes(
    "From the middle, half of the steps are shorter than about 3% of the range, and nine in ten shorter than about 10%."
)
def test_the_mutation_is_the_librarys(new, draws):
    assert np.allclose(list(new.values()), [[variation.mutated(y, 0.0, 10.0, u) for u in draws] for y in (5.0, 0.5)])


@introduces("With one seed, the two end on exactly the same population.")
def test_the_small_nsga2_is_the_librarys(small, library):
    assert np.array_equal(small.X, library.X)


@concludes(
    "An algorithm that also looks at decision space keeps more of them.",
    "The front is well covered, but some of the nine sets are not.",
)
def test_nsga2_loses_sets(library, problem):
    assert mmo.sets_reached(library.X, problem) < 9


@introduces(
    "An algorithm that also looks at decision space keeps more of them.",
    "Its front even follows the true one more closely.",
)
def test_the_front_hides_the_loss(keeper, problem, library):
    assert mmo.sets_reached(keeper.X, problem) > mmo.sets_reached(library.X, problem)
    assert mmo.score(library.X, library.F, problem)["igdf"] < mmo.score(keeper.X, keeper.F, problem)["igdf"]


@introduces("Half of it, added to $a$, gives $v = (6, 5)$.")
def test_the_mutant_by_hand(mutant):
    assert mutant.tolist() == [6, 5]


@introduces(
    "The test problem MMF11 has one of each, with both variables between 0.1 and 1.1:",
    r"$$f_1 = x_1, \qquad f_2 = \frac{g(x_2)}{x_1}, \qquad g(x_2) = 2 - \underbrace{\exp\left(-2 \log_{10}(2) "
    r"\left(\frac{x_2 - 0.1}{0.8}\right)^2\right)}_{\text{fades as } x_2 \text{ grows}}\; "
    r"\underbrace{\sin^6(2\pi x_2)}_{\text{digs two valleys}}.$$",
)
def test_the_formula_of_mmf11(mmf11, g):
    assert same_as(mmf11, lambda x1, x2: (x1, g(x2) / x1))


@introduces(
    "The floors lie near $x_2 = 0.25$ and $0.75$, where $g$ is 1.02 and 1.33.",
    "They have the same $f_1$, and $f_2$ is 5.1 for A and 6.6 for B.",
)
def test_the_floors_of_mmf11(floors, g, mmf11, a_and_b):
    assert np.allclose(floors, [0.25, 0.75], atol=0.01)
    assert np.allclose(g(np.array(floors)), [1.02, 1.33], atol=0.01)
    assert np.allclose(mmf11.evaluate(a_and_b)[:, 1], [5.1, 6.6], atol=0.05)


@concludes(
    "In the wide valley you get $f = (0.15, 0.15)$, and in the narrow one $(0.25, 0.25)$.",
    r"$$\begin{aligned} f_1 &= \min\big(\,|x_1 + 0.6| + |x_2 + 0.5|,\;\; |x_1 - 0.4| + 3\,|x_2 - 0.5|\,\big) "
    r"\\ f_2 &= \min\big(\,|x_1 + 0.4| + |x_2 + 0.5|,\;\; |x_1 - 0.6| + 3\,|x_2 - 0.5|\,\big). \end{aligned}$$",
)
def test_the_formula_of_idmp(idmp, two_valleys):
    assert same_as(idmp, two_valleys)
    assert np.allclose(idmp.evaluate(np.array([[-0.5, -0.45], [0.5, 0.55]])), [[0.15, 0.15], [0.25, 0.25]])


@concludes("The runs start with about half of their members on each side, and end with almost none on the narrow one.")
def test_the_narrow_valley_empties(shares):
    assert shares[:, 0].mean() > 0.4
    assert shares[:, -1].mean() < 0.1


@concludes(
    "**IGDF and the hypervolume** give *one set only* full marks.",
    "**GDX** gives it full marks too.",
    "**PSP** goes up from nothing when two useless corner points stretch the range, and with it the cover rate.",
    "**IGDX** prefers the *blind grid* to 99 true points on all nine sets.",
)
def test_each_indicator_is_fooled(scores):
    every, one, cornered, blind = scores.values()
    assert one["igdf"] < 1e-9
    assert one["hv_exact"] >= every["hv_exact"]
    assert one["gdx"] == 0
    assert one["psp"] == 0 < cornered["psp"]
    assert blind["igdx"] < every["igdx"]
    assert blind["gdx"] > 1


@solves("Flats 1, 3 and 6.")
def test_the_sixth_flat(F):
    assert pareto_rank(F).tolist() == [0, 1, 0, 2, 1, 0]


@solves("It asks only whether our points are near the truth, so a single true point gets a perfect score.")
def test_igd_in_one_line(igd, A, R, problem):
    assert np.isclose(igd(A, R), mmo.score(A, problem.evaluate(A), problem)["igdx"])
    assert igd(R, A) == 0


@solves("More sets, and a worse IGDF")
def test_crowding_in_decision_space(means):
    assert (means.loc["decision"] > means.loc["objective"]).all()


@solves("Nothing in it is special to objectives.")
def test_the_crowding_distance_by_a_reader(passed):
    assert passed
