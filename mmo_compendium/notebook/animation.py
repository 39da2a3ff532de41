"""The README's animation."""

import io

from PIL import Image

from mmo_compendium.notebook.sliders import at_generation
from mmo_core.algorithms import label
from mmo_core.indicators import sets_reached
from mmo_core.optimize import minimize
from mmo_core.plots.spaces import panels

FRAMES = (0, 1, 2, 3, 4, 6, 8, 11, 15, 20, 27, 35, 45, 60, 80, 105, 135, 165, 199)


def losing_and_keeping() -> bytes:
    """A GIF of NSGA-II beside MMOEA/DC on SYM-PART, from the same start."""
    runs = [
        minimize("SYM_PART_simple", name, pop_size=60, max_evals=12_000, seed=1, history=True)
        for name in ("nsga2", "mmoea_dc")
    ]
    images = []
    for generation in FRAMES:
        states = [at_generation(run, generation) for run in runs]
        named = {f"{label(now.algorithm)}: {sets_reached(now.X, now.problem)} of 9 sets": now for now in states}
        images.append(Image.open(io.BytesIO(panels(named, f"Generation {generation}", columns=2).png())).convert("RGB"))
    gif, durations = io.BytesIO(), [350] * (len(images) - 1) + [3000]
    images[0].save(gif, format="gif", save_all=True, append_images=images[1:], duration=durations, loop=0)
    return gif.getvalue()
