from mmo_compendium.notebook.sliders import Explorer


def test_moving_a_slider_redraws_the_figure():
    setting, generation, image = Explorer("MMF11", "hrea", "epsilon", [0, 1], max_evals=2000).sliders(0).children
    pictures = [bytes(image.value)]
    for slider in (setting, generation):
        slider.value = 1
        pictures.append(bytes(image.value))
    assert len(set(pictures)) == 3


def test_a_shorter_run_shows_its_last_generation():
    setting, _, image = Explorer("MMF1", "nsga2", "pop_size", [10, 50], max_evals=200).sliders(10).children
    before, setting.value = bytes(image.value), 50
    assert bytes(image.value) != before
