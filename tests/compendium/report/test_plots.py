"""What a figure holds: the points that were given, in the panel and the colour that they belong to."""

import numpy as np
import pandas as pd
from numpy.testing import assert_array_equal
from PIL import Image

import mmo_core as mmo
from mmo_compendium.report import plots
from mmo_core.algorithms import colour_of
from mmo_core.plots.style import GLOBAL_GREY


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


def test_a_course_shows_the_mean_of_the_runs():
    history = pd.DataFrame({"algorithm": "hrea", "n_evals": [10, 20, 10, 20], "igdx": [4.0, 1, 2, 2]})
    assert plots.course(history, "igdx").axes[0].lines[0].get_xydata().tolist() == [[10, 3], [20, 1.5]]


def test_a_sweep_has_a_line_per_problem():
    rows = pd.DataFrame({"problem": list("AABB"), "variant": list("1212"), "igdx": [1.0, 2, 3, 4], "igdf": 9.0})
    lines = plots.sweep(rows, "p").axes[0].lines
    assert {line.get_label(): list(line.get_ydata()) for line in lines} == {"A": [1, 2], "B": [3, 4]}


def test_a_saved_figure_is_sharp_and_its_bytes_are_stable(tmp_path):
    for name in "ab":
        plots.true_sets(["MMF1"]).save(tmp_path / name)
    for suffix in ("png", "pdf"):
        assert (tmp_path / f"a.{suffix}").read_bytes() == (tmp_path / f"b.{suffix}").read_bytes()
    with Image.open(tmp_path / "a.png") as image:
        assert image.mode != "P" and image.info["dpi"][0] >= 150
    assert b"CreationDate" not in (tmp_path / "a.pdf").read_bytes()


def test_what_is_infeasible_is_shaded():
    problem = mmo.Problem(np.square, [0, 0], [1, 1], constraints=lambda X: X[:, 1] - 0.2)
    figure = mmo.plot(mmo.minimize(problem, "nsga2", pop_size=10, max_evals=50, seed=1))
    white = (figure.axes[0].images[0].get_array() == 1).all(axis=2)
    assert white[: len(white) // 5].all() and not white[len(white) // 5 :].any()
    assert [text.get_text() for text in figure.legends[0].texts] == ["infeasible"]
