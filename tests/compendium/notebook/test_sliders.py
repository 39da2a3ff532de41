import pytest
from IPython.display import DisplayHandle

from mmo_compendium.notebook.sliders import Explorer


@pytest.fixture
def pictures(monkeypatch):
    """Every picture that the sliders send to the place below them."""
    sent = []
    monkeypatch.setattr(DisplayHandle, "update", lambda _, picture: sent.append(picture.png()))
    return sent


def test_moving_a_slider_redraws_the_figure(pictures):
    sliders = Explorer("MMF11", "hrea", "epsilon", [0, 1], max_evals=2000).sliders(0)
    first = sliders.picture().png()
    for slider in sliders.children:
        slider.value = 1
    assert len({first, *pictures}) == 3


def test_a_shorter_run_shows_its_last_generation(pictures):
    sliders = Explorer("MMF1", "nsga2", "pop_size", [10, 50], max_evals=200).sliders(10)
    first = sliders.picture().png()
    sliders.children[0].value = 50
    assert len({first, *pictures}) == 2


def test_a_reader_may_choose_the_seed_and_start_between_the_values():
    explorer = Explorer("MMF1", "nsga2", "pop_size", [10, 50], max_evals=200, seed=7)
    assert explorer.sliders(20).children[0].options == (10, 20, 50)
    assert explorer.run(20).seed == 7
