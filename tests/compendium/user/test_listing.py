from functools import partial

import pytest

from mmo_compendium.user import listing
from mmo_core.algorithms import ALGORITHMS

SECTIONS = "\n\n    More on it.\n\n    Parameters\n    ----------\n    grid : int\n        Cells.\n    "


@pytest.mark.parametrize(
    ("docstring", "summary"),
    [
        ("One line.", ["One line."]),
        ("One line." + SECTIONS, ["One line."]),
        ("\n    Below the quotes." + SECTIONS, ["Below the quotes."]),
        ("A summary that\n    goes on." + SECTIONS, ["A summary that", "goes on."]),
        (None, []),
    ],
)
def test_only_the_summary_of_a_docstring_is_listed(docstring, summary):
    def algorithm(problem, rng, grid=0):
        yield

    algorithm.__doc__ = docstring
    assert listing._summary_lines(algorithm) == listing._summary_lines(partial(algorithm, grid=3)) == summary


@pytest.mark.parametrize("key", ALGORITHMS)
def test_each_algorithm_is_listed_with_a_short_summary(key):
    lines = [line.strip() for line in listing.listing(key).splitlines()]
    summary = lines[1 : next(k for k, line in enumerate(lines) if line.startswith("population "))]
    assert 1 <= len(summary) <= 3 and not any("---" in line for line in summary)
