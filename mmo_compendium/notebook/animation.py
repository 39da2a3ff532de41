"""The README's animation."""

import io
from collections.abc import Sequence

from PIL import Image

from mmo_compendium.notebook.sliders import at_generation
from mmo_compendium.report.plots import panels
from mmo_core.algorithms import label
from mmo_core.indicators import sets_reached
from mmo_core.optimize import minimize
from mmo_core.results import Result

# The generations shown. They are closer together at the start, where the most happens.
FRAMES = (0, 1, 2, 3, 4, 6, 8, 11, 15, 20, 27, 35, 45, 60, 80, 105, 135, 165, 199)
FRAME_MILLISECONDS = 350
LAST_FRAME_MILLISECONDS = 3000  # time to take in the outcome before the loop starts again


def _frame(runs: Sequence[Result], generation: int) -> Image.Image:
    states = {}
    for run in runs:
        state = at_generation(run, generation)
        n_reached = sets_reached(state.X, state.problem)
        states[f"{label(state.algorithm)}: {n_reached} of 9 sets"] = state
    figure = panels(states, f"Generation {generation}", columns=2)
    return Image.open(io.BytesIO(figure.png())).convert("RGB")


def losing_and_keeping() -> bytes:
    """A GIF of NSGA-II beside MMOEA/DC on SYM-PART, from the same start."""
    runs = [
        minimize("SYM_PART_simple", algorithm, pop_size=60, max_evals=12_000, seed=1, history=True)
        for algorithm in ("nsga2", "mmoea_dc")
    ]
    images = [_frame(runs, generation) for generation in FRAMES]
    durations = [FRAME_MILLISECONDS] * (len(images) - 1) + [LAST_FRAME_MILLISECONDS]
    gif = io.BytesIO()
    images[0].save(gif, format="gif", save_all=True, append_images=images[1:], duration=durations, loop=0)
    return gif.getvalue()
