"""Digests of a user's functions, by which a checkpoint notices that they were edited.

We follow a function into the user's other functions, classes and modules, but not into installed libraries.
"""

import hashlib
import sys
from contextlib import suppress
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple

import joblib

DIGEST_LENGTH = 16  # hexadecimal digits
LIBRARY_FOLDERS = ("site-packages", "dist-packages")


class Digests(NamedTuple):
    """One digest of all the code, and one for each named value that it reads."""

    code: str
    data: dict[str, str]


def digests_of(*functions: Any) -> Digests:
    """Comments, layout and line numbers do not count."""
    walk = _Walk()
    for number, function in enumerate(functions, start=1):
        walk.visit(f"function {number}", function)
    return Digests(walk.code.hexdigest()[:DIGEST_LENGTH], walk.data)


def _is_users(module_name: str | None) -> bool:
    if not module_name:
        return True
    if module_name.partition(".")[0] in sys.stdlib_module_names:
        return False
    file = getattr(sys.modules.get(module_name), "__file__", None) or ""
    return not any(folder in file for folder in LIBRARY_FOLDERS)


class _Walk:
    def __init__(self) -> None:
        self.code = hashlib.sha256()
        self.data: dict[str, str] = {}
        self._seen: dict[int, Any] = {}  # by id; holding the object keeps its id from being used again

    def visit(self, name: str, value: Any) -> None:
        if isinstance(value, partial):
            self.visit(name, value.func)
            for key, argument in [*enumerate(value.args), *value.keywords.items()]:
                self.visit(f"argument {key} of {name}", argument)
        elif isinstance(value, MethodType):
            self.visit(name, value.__func__)
            self.visit(f"the object of {name}", value.__self__)
        elif isinstance(value, FunctionType | type):
            self._visit_definition(value)
        elif not isinstance(value, ModuleType):
            self._visit_data(name, value)

    def _visit_data(self, name: str, value: Any) -> None:
        if _is_users(type(value).__module__):
            self._visit_definition(type(value))
        if callable(value) and hasattr(value, "__wrapped__"):  # as numba and functools.cache make
            self.visit(name, value.__wrapped__)
            return
        with suppress(Exception):  # an open file or a lock cannot be read
            self.data[name] = joblib.hash(value)[:DIGEST_LENGTH]

    def _visit_definition(self, definition: Any) -> None:
        if id(definition) in self._seen:
            return
        self._seen[id(definition)] = definition
        if not _is_users(definition.__module__):
            self.code.update(definition.__qualname__.encode())
        elif isinstance(definition, type):
            for base in definition.__bases__:
                self._visit_definition(base)
            for name, member in vars(definition).items():
                is_method = isinstance(member, FunctionType) and not name.startswith("__annotate")  # type hints
                if is_method or not name.startswith("__"):
                    self.visit(f"{definition.__name__}.{name}", getattr(member, "__func__", member))
        else:
            self._visit_function(definition)

    def _visit_function(self, function: FunctionType) -> None:
        names = self._visit_code(function.__code__)
        values = {name: function.__globals__[name] for name in names if name in function.__globals__}
        for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
            with suppress(ValueError):  # the cell is still empty
                values[name] = cell.cell_contents
        for module_name, module in list(values.items()):
            if isinstance(module, ModuleType) and _is_users(module.__name__):
                values |= {f"{module_name}.{name}": vars(module)[name] for name in names if name in vars(module)}
        values |= {f"default {number}": value for number, value in enumerate(function.__defaults__ or (), start=1)}
        values |= function.__kwdefaults__ or {}
        for name, value in values.items():
            self.visit(f"{name} in {function.__name__}", value)

    def _visit_code(self, code: CodeType) -> list[str]:
        """Digest the code, and that of the functions defined in it. Returns the names that they use."""
        self.code.update(code.co_code + repr(code.co_names).encode())
        names = list(code.co_names)
        for constant in code.co_consts:
            if isinstance(constant, CodeType):
                names += self._visit_code(constant)
            elif isinstance(constant, frozenset):  # its order changes from one process to the next
                self.code.update(repr(sorted(map(repr, constant))).encode())
            else:
                self.code.update(repr(constant).encode())
        return names
