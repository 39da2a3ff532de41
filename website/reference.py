"""Pages for the public names, made from their docstrings."""

import inspect
import textwrap
from pathlib import Path
from types import ModuleType

from sphinx.ext.napoleon import NumpyDocstring

import mmo_core
from mmo_core.algorithms import label
from mmo_core.disk import write_atomically

# A dict has no docstring of its own.
_DICTS = {
    "ALGORITHMS": "Each algorithm's function, by its id. :doc:`algorithms` has their settings.",
    "SUITES": "The names of the benchmark problems, by suite. :doc:`../docs/problems` describes them.",
}


def _heading(text: str, underline: str) -> str:
    return f"{text}\n{underline * len(text)}\n\n"


def _names_of(module: ModuleType) -> str:
    """An entry for each name in `__all__`. Some are loaded on first use, so Sphinx would not find them by itself."""
    entries = [f".. currentmodule:: {module.__name__}\n"]
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.isclass(value):
            fields = ", ".join(getattr(value, "_fields", ()))  # a named tuple's docstring describes them already
            entries.append(f".. autoclass:: {name}\n   :members:\n   :exclude-members: {fields}\n")
        elif callable(value):
            entries.append(f".. autofunction:: {name}\n")
        elif not inspect.ismodule(value):
            entries.append(f".. data:: {name}\n\n   {_DICTS[name]}\n")
    return "\n".join(entries)


def _algorithms() -> str:
    sections = ['Pass an id and any settings to `minimize`, as in `mmo.minimize(problem, "hrea", epsilon=0.2)`.\n\n']
    for key, function in mmo_core.ALGORITHMS.items():
        text = NumpyDocstring(inspect.cleandoc(function.__doc__ or ""))
        entry = f".. function:: {key}\n   :no-index:\n\n{textwrap.indent(str(text), '   ')}"
        sections.append(f"{_heading(label(key), '-')}{entry}\n\n")
    return "".join(sections)


def write_reference(folder: Path) -> None:
    """Write a page each for the library, the algorithms' settings and the building blocks."""
    write_atomically(folder / "library.rst", _heading("The library", "=") + _names_of(mmo_core))
    write_atomically(folder / "algorithms.rst", _heading("The algorithms' settings", "=") + _algorithms())
    write_atomically(folder / "parts.rst", _heading("Building blocks", "=") + _names_of(mmo_core.parts))
