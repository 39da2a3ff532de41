"""An interactive view of a run: one slider for a setting, one for the generation."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import ipywidgets

from mmo_core.optimize import Result, minimize
from mmo_core.plots.spaces import panels, plot
from mmo_core.plots.style import Picture
from mmo_core.problems import Problem


def at_generation(result: Result, generation: int, population: bool = False) -> Result:
    """The result as it stood after a generation; with `population`, the working set instead of the answer."""
    snapshot = result.history[generation]
    X, F = snapshot.population if population and snapshot.population else (snapshot.X, snapshot.F)
    return replace(result, X=X, F=F, n_evals=snapshot.n_evals, history=())


class _Sliders(ipywidgets.VBox):
    def __repr__(self) -> str:  # what a static rendering shows
        return "Run this notebook in JupyterLab to get sliders here."


class Explorer:
    """Runs of one algorithm with one seed, for several values of a setting."""

    def __init__(
        self, problem: Problem | str, algorithm: str, setting: str, values: Sequence[Any], **fixed: Any
    ) -> None:
        self.setting, self.values = setting, list(values)
        self.run = cache(lambda value: minimize(problem, algorithm, seed=1, history=True, **fixed, **{setting: value}))

    def still(self, values: Sequence[Any], title: str = "") -> Picture:
        """The final decision space for some of the values, side by side."""
        return panels({f"{self.setting} = {value}": self.run(value) for value in values}, title, columns=len(values))

    def sliders(self, start: Any) -> ipywidgets.VBox:
        last = len(self.run(start).history) - 1
        look = {"continuous_update": False, "style": {"description_width": "8em"}}
        value = ipywidgets.SelectionSlider(options=self.values, value=start, description=self.setting, **look)
        generation = ipywidgets.IntSlider(last, 0, last, description="generation", **look)
        image = ipywidgets.Image(format="png", layout={"max_width": "690px"})

        def redraw(_: object = None) -> None:
            run = self.run(value.value)  # another setting may make a shorter run
            state = at_generation(run, min(generation.value, len(run.history) - 1))
            image.value = plot(state, f"{self.setting} = {value.value}, after {state.n_evals:,} evaluations").png()

        for slider in (value, generation):
            slider.observe(redraw, "value")
        redraw()
        return _Sliders([value, generation, image])
