"""What `plot` draws: the points that were given, in the panel and the colour that they belong to."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import python

import mmo_core as mmo
from mmo_core.algorithms import colour_of
from mmo_core.plots.spaces import STRAY_COLOUR
from mmo_core.plots.style import BLUE, GLOBAL_GREY, VERMILION


def drawn(axes, colour, marker=None):
    lines = [line for line in axes.lines if line.get_color() == colour and marker in (None, line.get_marker())]
    return np.vstack([line.get_xydata() for line in lines])


def test_a_result_is_drawn_in_both_spaces_over_the_true_sets():
    problem, X = mmo.get_problem("MMF11"), np.array([[0.3, 0.26], [0.9, 0.24], [0.5, 0.74]])
    F, colour = problem.evaluate(X), colour_of("hrea")
    left, right = mmo.plot(mmo.Result(X, F, 0, problem, "hrea", 0, {})).axes
    for axes, rows in [(left, X), (right, F)]:
        assert_array_equal(drawn(axes, colour, "o"), rows[:2])
        assert_array_equal(drawn(axes, colour, "^"), rows[2:])  # the one on the local set
    assert_array_equal(drawn(left, GLOBAL_GREY), problem.reference("global").X)
    assert left.get_title().startswith("HREA on MMF11") and "f_{1}" in right.get_xlabel()


def test_what_is_infeasible_is_shaded():
    problem = mmo.Problem(np.square, [0, 0], [1, 1], constraints=lambda X: X[:, 1] - 0.2)
    figure = mmo.plot(mmo.minimize(problem, "nsga2", pop_size=10, max_evals=50, seed=1))
    white = (figure.axes[0].images[0].get_array() == 1).all(axis=2)
    assert white[: len(white) // 5].all() and not white[len(white) // 5 :].any()
    assert [text.get_text() for text in figure.legends[0].texts] == ["strays", "infeasible"]


def result_of(name, X, algorithm="hrea"):
    problem = mmo.get_problem(name)
    return mmo.Result(X, problem.evaluate(X), 0, problem, algorithm, 0, {})


def headings(results):
    return [axes.get_title().splitlines()[0] for axes in mmo.plot(results).axes[::2]]


def test_a_heading_names_the_problem_unless_several_results_share_it():
    X = np.array([[0.5, 0.5]])
    first, second = result_of("MMF2", X), result_of("MMF2", X, "nsga2")
    assert headings([first, second]) == ["HREA", "NSGA-II"]
    assert headings([first, result_of("MMF11", X)]) == ["HREA on MMF2", "HREA on MMF11"]
    assert headings({"mine": first}) == ["mine"]


def test_by_set_each_set_has_a_colour_and_a_local_one_has_triangles():
    x1 = np.linspace(0.1, 1.1, 40)
    best, local = (np.column_stack([x1, np.full(40, x2)]) for x2 in (0.25, 0.75))
    figure = mmo.plot(result_of("MMF11", np.vstack([best, local])), by_set=True)
    assert_array_equal(drawn(figure.axes[0], BLUE, "o"), best)
    assert_array_equal(drawn(figure.axes[0], VERMILION, "^"), local)
    assert [text.get_text() for text in figure.legends[0].texts] == ["global sets found", "local sets found", "strays"]


@pytest.mark.parametrize("by_set", [False, True])
def test_strays_are_crosses_where_no_true_sets_are_drawn(by_set):
    problem = mmo.Problem(lambda X: np.c_[X[:, 0], 1 - X[:, 0]] + X[:, 1:], [0, 0], [1, 1])
    X = np.vstack([np.c_[np.linspace(0, 1, 40), np.zeros(40)], [[0.5, 0.8]]])
    result = mmo.Result(X, problem.evaluate(X), 0, problem, "hrea", 0, {})
    figure = mmo.plot(result, by_set=by_set)
    for axes, rows in zip(figure.axes, (result.X, result.F)):
        assert_array_equal(drawn(axes, STRAY_COLOUR, "X"), rows[40:])
        assert_array_equal(drawn(axes, BLUE if by_set else colour_of("hrea")), rows[:40])
    assert figure.legends[0].texts[-1].get_text() == "strays"


def test_a_solution_far_from_the_front_is_counted_and_not_drawn():
    result = result_of("MMF1", np.array([[2.0, 0.0], [2.25, -1.0]]))
    objectives = mmo.plot(result).axes[1]
    assert_array_equal(drawn(objectives, colour_of("hrea")), result.F[:1])
    assert [text.get_text() for text in objectives.texts] == ["1 off the chart"]


def test_no_result_is_refused():
    with pytest.raises(ValueError, match="no result to plot"):
        mmo.plot([])


def test_plot_loads_neither_pandas_nor_the_compendium():
    code = "import sys, mmo_core; mmo_core.plot; print({'pandas', 'mmo_compendium'} & set(sys.modules))"
    assert python("-c", code).strip() == "set()"


def test_a_solution_far_from_the_true_sets_is_a_stray_in_both_spaces():
    result = result_of("MMF11", np.array([[0.5, 0.25], [0.5, 0.75], [0.5, 0.5], [0.5, 0.28]]))
    figure = mmo.plot(result)
    assert_array_equal(drawn(figure.axes[0], STRAY_COLOUR, "X"), result.X[[2]])
    assert_array_equal(drawn(figure.axes[1], STRAY_COLOUR, "X"), result.F[[2]])
    assert "strays" in [text.get_text() for text in figure.legends[0].texts]
