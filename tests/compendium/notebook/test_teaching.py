import ast
import inspect

import numpy as np
import pytest
from support import SMALL, study

import mmo_core as mmo
from mmo_compendium.notebook.listings import listing
from mmo_compendium.notebook.teaching import check, ladder, source
from mmo_core.parts.variation import spread


def test_source_shows_the_function_behind_a_variant_and_a_kernel():
    shown = str(source(mmo.ALGORITHMS["nsga2_gr"], spread))
    assert "def nsga2(" in shown and "yield State(X, F)" in shown and "def spread(" in shown


def one_line(x):
    """Double it.

    Parameters
    ----------
    x : int
    """
    return 2 * x


class Documented:
    r"""A summary.

    Returns
    is only a word here, and \alpha stays.

    Attributes
    ----------
    none
    """

    def quoted(self):
        """Yield the word "one"

        Yields
        ------
        str
        """
        yield """
        Notes
        -----
        """


def test_source_ends_a_docstring_before_its_first_numpydoc_section():
    assert str(source(one_line)) == '```python\ndef one_line(x):\n    """Double it."""\n    return 2 * x\n```'


def test_a_shortened_listing_is_valid_python_and_keeps_all_other_text():
    (shown,) = ast.parse(listing(Documented)).body
    assert ast.get_docstring(shown) == "A summary.\n\nReturns\nis only a word here, and \\alpha stays."
    (method,) = ast.parse(listing(Documented.quoted)).body
    assert ast.get_docstring(method).strip() == 'Yield the word "one"'
    assert "Notes" in listing(Documented) and "Yields" not in listing(Documented)


def test_a_function_without_sections_is_listed_whole():
    assert listing(study) == inspect.getsource(study)


@pytest.mark.parametrize("name", mmo.ALGORITHMS)
def test_the_listing_of_an_algorithm_has_all_of_its_code(name):
    function = mmo.ALGORITHMS[name]
    (shown,) = ast.parse(listing(function)).body
    (whole,) = ast.parse(inspect.getsource(getattr(function, "func", function))).body
    for definition in (shown, whole):
        if ast.get_docstring(definition):
            del definition.body[0]
    assert ast.dump(shown) == ast.dump(whole)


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
