"""The source code of a function as a lesson prints it: whole, but for the reference sections of its docstring."""

import inspect
import re
import textwrap
from collections.abc import Callable
from functools import partial
from typing import Any

_SECTIONS = "Parameters|Attributes|Returns|Yields|Raises|Warns|See Also|Notes|References|Examples"
_DOCSTRING = re.compile(r'(?<=:\n)(?P<indent> +)(?P<opening>r?""")(?P<text>.*?)"""', flags=re.DOTALL)
_FROM_THE_FIRST_SECTION = re.compile(rf"\s+({_SECTIONS})\n *-{{3,}}\n.*", flags=re.DOTALL)


def _shortened(docstring: re.Match[str]) -> str:
    text = _FROM_THE_FIRST_SECTION.sub("", docstring["text"])
    if text != docstring["text"] and ("\n" in text or text.endswith('"')):  # the quotes need a line of their own
        text += "\n" + docstring["indent"]
    return f'{docstring["indent"]}{docstring["opening"]}{text}"""'


def listing(function: Callable[..., Any]) -> str:
    """The source of a function or class, with each docstring cut off before its first numpydoc section.

    For a `partial` or a decorated function, such as a compiled kernel, it is the source of the function inside.
    """
    while isinstance(function, partial):
        function = function.func
    return _DOCSTRING.sub(_shortened, textwrap.dedent(inspect.getsource(inspect.unwrap(function))))
