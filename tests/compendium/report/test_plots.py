"""What a figure holds: the points that were given, in the panel and the colour that they belong to."""

import pandas as pd
from PIL import Image

from mmo_compendium.report import plots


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


def test_a_gallery_places_cubes_last_and_keeps_the_order_of_its_axes():
    figure = plots.gallery(["MMF14", "MMF1", "MMF4"], columns=2)
    figure.png()
    cube, left, right = (axes.get_position() for axes in figure.axes)
    assert [axes.get_title() for axes in figure.axes] == ["MMF14", "MMF1", "MMF4"]
    assert cube.y1 < left.y0 and left.x1 < right.x0
