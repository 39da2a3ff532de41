"""Every algorithm documents its settings, and a variant with its own docstring is still a plain partial."""

import doctest
import inspect
import pickle
import pydoc
import re
from functools import partial

import pytest

from mmo_core.algorithms import CATALOGUE, identify
from mmo_core.optimize.validation import settings_of

VARIANTS = [key for key, entry in CATALOGUE.items() if isinstance(entry.function, partial)]
every_algorithm = pytest.mark.parametrize("key", CATALOGUE)
every_variant = pytest.mark.parametrize("key", VARIANTS)


def documented_parameters(function):
    """Each name in the Parameters section, with the text after its colon."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(function.__doc__), flags=re.MULTILINE)
    sections = dict(zip(parts[::2], parts[1::2]))
    entries = re.findall(r"^(\w+(?:, \w+)*)(?: : (.*))?$", sections.get("Parameters", ""), flags=re.MULTILINE)
    return {name: kind for names, kind in entries for name in names.split(", ")}


@every_algorithm
def test_the_parameters_section_names_every_setting_and_nothing_else(key):
    function = CATALOGUE[key].function
    assert set(documented_parameters(function)) == {"pop_size", *settings_of(function)}


@every_variant
def test_a_variant_documents_its_own_defaults(key):
    function = CATALOGUE[key].function
    documented = documented_parameters(function)
    for name, parameter in settings_of(function).items():
        default = "optional" if parameter.default is None else f"default {parameter.default!r}".replace("'", '"')
        assert documented[name].endswith(default), name


@every_variant
def test_help_shows_the_docstring_of_a_variant(key):
    function = CATALOGUE[key].function
    summary = function.__doc__.splitlines()[0]
    assert summary in pydoc.render_doc(function)
    assert [other for other in CATALOGUE if CATALOGUE[other].function.__doc__.startswith(summary)] == [key]


@every_variant
def test_the_example_of_a_variant_runs(key):
    """pytest's own search for doctests does not look into a partial."""
    example = doctest.DocTestParser().get_doctest(CATALOGUE[key].function.__doc__, {}, key, None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    assert attempted and not failed


@every_variant
def test_a_variant_is_a_plain_partial_that_survives_pickling(key):
    function = CATALOGUE[key].function
    copy = pickle.loads(pickle.dumps(function))
    assert type(function) is partial and identify(function) == (key, CATALOGUE[key])
    assert (copy.func, copy.keywords, copy.__doc__) == (function.func, function.keywords, function.__doc__)


@every_variant
def test_a_users_partial_of_a_variant_goes_by_the_name_and_limits_of_its_parent(key):
    variant = CATALOGUE[key].function
    parent_key, parent = identify(variant.func)
    own = partial(variant, **variant.keywords)
    assert identify(own) == (parent_key, parent._replace(function=own))
