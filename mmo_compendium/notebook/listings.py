"""The source code of a function as a lesson prints it: whole, but for the reference sections of its docstring."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

NUMPYDOC_SECTIONS = (
    "Parameters",
    "Other Parameters",
    "Attributes",
    "Methods",
    "Returns",
    "Yields",
    "Receives",
    "Raises",
    "Warns",
    "Warnings",
    "See Also",
    "Notes",
    "References",
    "Examples",
)
UNDERLINE = re.compile(r"\s*-{3,}\s*")


def listing(function: Callable[..., Any]) -> str:
    """The source of a function or class, with each docstring cut off before its first numpydoc section.

    For a `partial` or a decorated function, such as a compiled kernel, it is the source of the function inside.
    """
    while isinstance(function, partial):
        function = function.func
    code = textwrap.dedent(inspect.getsource(inspect.unwrap(function)))
    try:
        tree = ast.parse(code)
    except SyntaxError:  # the lines around a lambda, for example, need not be a whole statement
        return code

    lines = code.split("\n")
    for start, end in sorted(_docstring_spans(tree), reverse=True):  # from the last, so the others stay in place
        lines[start:end] = _without_sections(lines[start:end])
    return "\n".join(lines)


def _docstring_spans(tree: ast.AST) -> list[tuple[int, int | None]]:
    """For each docstring, the start and the end of its slice of the lines."""
    spans = []
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and ast.get_docstring(node):
            docstring = node.body[0]
            spans.append((docstring.lineno - 1, docstring.end_lineno))
    return spans


def _first_section(lines: list[str]) -> int | None:
    """The index of the first line that is the underlined heading of a numpydoc section."""
    for index, (line, next_line) in enumerate(pairwise(lines)):
        if line.strip() in NUMPYDOC_SECTIONS and UNDERLINE.fullmatch(next_line):
            return index
    return None


def _without_sections(lines: list[str]) -> list[str]:
    """The lines of a docstring up to its first section, with the quotes closed again."""
    cut = _first_section(lines)
    if cut is None:
        return lines
    kept = "\n".join(lines[:cut]).rstrip()
    indent = kept[: len(kept) - len(kept.lstrip())]
    quotes = kept.lstrip().lstrip("rRuU")[:3]  # after a prefix, as in a raw string
    is_one_line = "\n" not in kept
    would_merge_with_quotes = kept.endswith((quotes[0], "\\"))
    if is_one_line and not would_merge_with_quotes:
        return [kept + quotes]
    return [*kept.split("\n"), indent + quotes]
