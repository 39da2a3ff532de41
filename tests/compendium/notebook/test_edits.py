"""A reader may change a notebook, and it still runs. We may not make one of its sentences false."""

import re

import pytest
from prose import test_00_start_here as about_the_start
from sentences import read, run_cell

from mmo_compendium.notebook.driver import HIDING_TAGS
from mmo_core.plots.style import Picture

SIXTH_FLAT = [("[8, 1]]", "[8, 1], [6, 3]]"), ("[11, 40], [9, 30]]", "[11, 40], [9, 30], [9, 25]]")]

# Besides these, every seed in sight is changed.
EDITS = {
    "00_start_here": [*SIXTH_FLAT, ('"pop_size": 60', '"pop_size": 100')],
    "01_nsga2_grid": [("G = 5", "G = 3"), ('"pop_size": 100', '"pop_size": 37'), ("10_000}", "2000}")],
    "02_mmoea_cas": [("eps=0.4", "eps=0.1"), ('"mmoea_cas", seed=', '"mmoea_cas", pop_size=50, seed=')],
    "03_mmode_cscd": [('"pop_size": 200, "max_evals": 20_000', '"pop_size": 45, "max_evals": 2000')],
    "04_hrea": [("epsilon = 0.3", "epsilon = 0.1"), ("radius = 0.2", "radius = 0.35"), ("runs=21", "runs=2")],
    "05_mmode_ap": [("radius = 0.2", "radius = 0.05"), ('"pop_size": 200', '"pop_size": 51')],
    "07_your_own_work": [('"pop_size": 100, "max_evals": 10_000', '"pop_size": 30, "max_evals": 900')],
    "08_beyond_the_benchmarks": [("pop_size=400, max_evals=16_000", "pop_size=50, max_evals=2000")],
    "09_sieve": [("pop_size=60", "pop_size=25")],
    "10_feature_selection": [("max_evals=5000", "max_evals=300")],
    "11_laboratory": [("n=8", "n=3"), ("range(1, 9)", "range(1, 4)")],
}


def edited(name, edits):
    notebook = read(name)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    visible = [cell for cell in code if not HIDING_TAGS & set(cell.metadata.get("tags", ()))]
    for old, new in edits:
        assert any(old in cell.source for cell in visible), old
        for cell in visible:
            cell.source = cell.source.replace(old, new)
    return notebook


def run_to_the_end(notebook):
    """Run every cell, and draw what it shows. Returns the titles of the pictures."""
    values = {"__name__": "__main__"}
    titles = []
    for cell in notebook.cells:
        shown = run_cell(cell.source, values) if cell.cell_type == "code" else None
        if isinstance(shown, Picture):
            shown.draw_without_rendering()
            titles.append(shown.get_suptitle())
    return titles


@pytest.mark.parametrize("name", EDITS)
def test_a_lesson_runs_to_its_end_with_other_seeds_and_settings(name):
    titles = run_to_the_end(edited(name, [*EDITS[name], ("seed=1", "seed=12")]))
    assert titles
    if name == "04_hrea":
        assert [re.search(r"ε = ([\d.]+)", title)[1] for title in titles if ", with ε = " in title] == ["0.1", "0.1"]


def test_nothing_depends_on_the_first_cell_of_your_own_work():
    notebook = read("07_your_own_work")
    first = next(cell for cell in notebook.cells if cell.cell_type == "code")
    assert all(word in first.source for word in ("constraints=", "minimize(", "summary()", "plot("))
    first.source = "answer = mast = distances = None"
    assert run_to_the_end(notebook)


def test_a_sentence_that_the_values_contradict_fails():
    check = about_the_start.test_the_crowding_distances_by_hand
    check.check_in(read("00_start_here"))
    with pytest.raises(AssertionError, match="allclose"):
        check.check_in(edited("00_start_here", [("[7, 34]", "[7, 45]")]))


def test_a_sentence_that_was_made_false_fails():
    notebook = read("00_start_here")
    for cell in notebook.cells:
        cell.source = cell.source.replace("3/10 + 20/40 = 0.8", "3/10 + 20/40 = 0.9")
    with pytest.raises(AssertionError, match="no longer says"):
        about_the_start.test_the_crowding_distances_by_hand.check_in(notebook)
