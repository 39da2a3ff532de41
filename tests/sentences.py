"""Tie a test to sentences of a notebook, and give it the values that the notebook has at that place.

The test fails if the values stop supporting it, or if one of its sentences is no longer in the notebook.
Its file is named after the notebook, as `tests/prose/test_04_hrea.py` is.
"""

import ast
import inspect
import io
import re
from contextlib import redirect_stdout
from functools import lru_cache
from pathlib import Path

import nbformat

from mmo_compendium.folders import ROOT

SOLUTION = re.compile(r"<summary>Solution</summary>\s*```python\n(?P<code>.*?)```(?P<answer>.*?)</details>", re.DOTALL)


def read(name):
    return nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4)


def text_of(notebook):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def run_cell(code, values):
    """Run code as a kernel does, and return what it would show: the value of its last line."""
    statements = ast.parse(code).body
    last = statements.pop() if statements and isinstance(statements[-1], ast.Expr) else None
    exec(compile(ast.Module(statements, []), "cell", "exec"), values)
    return last and eval(compile(ast.Expression(last.value), "cell", "eval"), values)


@lru_cache(maxsize=1)
def _values_along(codes):
    """The variables before each cell, and after the last."""
    values = {"__name__": "__main__"}
    stages = []
    for code in codes:
        stages.append(dict(values))
        run_cell(code, values)
    return [*stages, values]


def _values_before(notebook, position):
    codes = tuple(cell.source if cell.cell_type == "code" else "" for cell in notebook.cells)
    return _values_along(codes)[position]


def _position_of(sentence, notebook):
    return next(k for k, cell in enumerate(notebook.cells) if cell.cell_type == "markdown" and sentence in cell.source)


def _after_the_code_above(sentence, notebook):
    return _values_before(notebook, _position_of(sentence, notebook))


def _after_the_code_below(sentence, notebook):
    position = _position_of(sentence, notebook) + 1
    while position < len(notebook.cells) and notebook.cells[position].cell_type == "code":
        position += 1
    return _values_before(notebook, position)


def _after_the_solution(sentence, notebook):
    (code,) = [found["code"] for found in SOLUTION.finditer(text_of(notebook)) if sentence in found["answer"]]
    values = {"__name__": "__main__"}
    with redirect_stdout(io.StringIO()) as printed:
        exec(code, values)
    assert printed.getvalue().strip(), "a solution must print its answer"
    return values | {"printed": printed.getvalue()}


def _tied_to(sentences, values_for):
    def decorate(check):
        name = Path(inspect.getfile(check)).stem.removeprefix("test_")

        def check_in(notebook):
            for sentence in sentences:
                assert sentence in text_of(notebook), f"{name} no longer says: {sentence}"
            values = values_for(sentences[0], notebook)
            check(*(values[variable] for variable in inspect.signature(check).parameters))

        def test():
            check_in(read(name))

        test.check_in = check_in
        test.sentences = sentences
        return test

    return decorate


def concludes(*sentences):
    """The first sentence speaks of the code above it. The test's arguments name variables of that code."""
    return _tied_to(sentences, _after_the_code_above)


def introduces(*sentences):
    """The first sentence speaks of the code below it, up to the next text."""
    return _tied_to(sentences, _after_the_code_below)


def solves(*sentences):
    """The first sentence ends the solution of an exercise. That is run by itself, and its output is `printed`."""
    return _tied_to(sentences, _after_the_solution)
