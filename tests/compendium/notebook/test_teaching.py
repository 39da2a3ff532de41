import numpy as np
import pytest
from support import SMALL, study

import mmo_core as mmo
from mmo_compendium.notebook.teaching import check, ladder, source
from mmo_core.parts.variation import spread


def test_source_shows_the_function_behind_a_variant_and_a_kernel():
    shown = str(source(mmo.ALGORITHMS["nsga2_gr"], spread))
    assert "def nsga2(" in shown and "yield State(X, F)" in shown and "def spread(" in shown


@pytest.mark.parametrize(
    ("yours", "said"),
    [
        (np.abs, "Right on all 2"),
        (np.negative, "Wrong on case 2"),
        (np.max, "Wrong on case 1"),
        (lambda x: None, "Not"),
    ],
)
def test_check_says_whether_a_step_is_right(capsys, yours, said):
    assert check(yours, np.abs, [(-np.ones(2),), (np.ones(2),)]) == said.startswith("Right")
    assert capsys.readouterr().out.startswith(said)


def test_a_ladder_draws_its_runs_and_their_median():
    steps = ladder({"plain": "nsga2", "grid": ("nsga2", {"grid": 20})}, "MMF1", 3, **SMALL)
    igdx = study("nsga2", cache=False).igdx
    dots, bar = steps.picture("Steps").axes[0].lines[:2]
    assert list(dots.get_xdata()) == list(igdx) and bar.get_xdata()[0] == igdx.median() == steps.medians().plain.item()
