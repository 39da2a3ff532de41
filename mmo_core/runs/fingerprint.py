"""A digest of a function, and of all the code and data that it can reach.

It follows globals, closures, defaults and attributes, so an edit to a helper changes it, and an edit to
a comment, a docstring or an unrelated function does not. It cannot see files that the function reads.
"""

import copyreg
import dis
import hashlib
import inspect
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numpy as np

_LIBRARY_FOLDERS = tuple(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib"))
_CLASS_BOOKKEEPING = {
    *("__doc__", "__dict__", "__weakref__", "__module__", "__annotations__", "__firstlineno__", "_abc_impl"),
    *("__slotnames__", "__dataclass_fields__", "__dataclass_params__", "__orig_bases__", "__annotate_func__"),
}


@cache
def _library_stamp(module_name: str | None) -> str | None:
    """What identifies an installed module; None for the user's own code, and for this package."""
    package = (module_name or "__main__").partition(".")[0]
    module = sys.modules.get(module_name or "")
    file = getattr(module, "__file__", None) or getattr(sys.modules.get(package), "__file__", None)
    if package in sys.stdlib_module_names and (file is None or file.startswith(_LIBRARY_FOLDERS)):
        return module_name
    if package in ("mmo_core", "__main__") or file is None:
        return None
    if not file.startswith(_LIBRARY_FOLDERS) and "site-packages" not in file and file.endswith(".py"):
        return None
    version = getattr(sys.modules.get(package), "__version__", "")
    return f"{module_name} {version} {hashlib.sha256(Path(file).read_bytes()).hexdigest()}"


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    for instruction in dis.get_instructions(code):
        if instruction.opcode in dis.hasconst and instruction.arg is not None:
            instruction = instruction._replace(argval=code.co_consts[instruction.arg])  # keyword names too
        yield instruction
        if isinstance(instruction.argval, CodeType):
            yield from _instructions(instruction.argval)


class _Walker:
    def __init__(self, ignored: Sequence[object]) -> None:
        self.digest = hashlib.sha256()
        self.ignored = {id(value) for value in ignored}
        self.seen: dict[int, tuple[int, object]] = {}  # holds each object, so that its id is not reused
        self.open: set[int] = set()

    def note(self, *words: object) -> None:
        self.digest.update(repr(words).encode())

    def walk(self, value: Any) -> None:
        if value is None or type(value) in (bool, int, float, complex, str, bytes):
            self.note(value)
        elif id(value) in self.ignored or id(value) in self.open:
            self.note("skipped")
        elif isinstance(value, FunctionType | type):
            self.definition(value)
        else:
            self.open.add(id(value))
            self.instance(value)
            self.open.remove(id(value))

    def definition(self, value: Any) -> None:
        if id(value) in self.seen:
            return self.note("again", self.seen[id(value)][0])
        self.seen[id(value)] = len(self.seen), value
        is_function = isinstance(value, FunctionType)
        # A decorator may claim another's __module__; the globals tell where the code is from.
        stamp = _library_stamp(value.__globals__.get("__name__") if is_function else value.__module__)
        if stamp:
            self.note(stamp, value.__qualname__)
        elif is_function:
            self.code(value)
        else:
            members = {key: item for key, item in sorted(vars(value).items()) if key not in _CLASS_BOOKKEEPING}
            self.walk([value.__bases__, members])
        if is_function and (not stamp or "<locals>" in value.__code__.co_qualname):
            self.walk([value.__defaults__, value.__kwdefaults__, vars(value)])
            self.walk([cell.cell_contents for cell in value.__closure__ or ()])
        return None

    def code(self, function: FunctionType) -> None:
        instructions = list(_instructions(function.__code__))
        names = sorted({i.argval for i in instructions if i.opcode in dis.hasname})
        self.note(function.__code__.co_varnames, function.__code__.co_exceptiontable)
        reached = [cell.cell_contents for cell in function.__closure__ or ()]
        reached = [value for value in [*reached, *(function.__defaults__ or ())] if isinstance(value, ModuleType)]
        for instruction in instructions:
            name = instruction.argval
            if isinstance(name, frozenset):
                self.walk(name)
            elif not isinstance(name, CodeType):
                self.note(instruction.opname.replace("LOAD_METHOD", "LOAD_ATTR"), name)
            if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME") and name in function.__globals__:
                reached.append(function.__globals__[name])
            elif instruction.opname == "IMPORT_NAME":
                with suppress(ImportError, ValueError):  # optional, or relative
                    reached.append(import_module(name))
                with suppress(ImportError, TypeError):
                    if package := function.__globals__.get("__package__"):
                        reached.append(import_module(f".{name}", package))
        for value in {id(value): value for value in reached}.values():
            self.member(value, names, set())

    def member(self, value: Any, names: list[str], modules: set[str]) -> None:
        """Walk a global. Of the user's own modules, walk the attributes that the code names."""
        if isinstance(value, ModuleType):
            self.note(type(value).__qualname__)
            self.note(_library_stamp(value.__name__) or value.__name__)
        else:
            self.walk(value)
        if isinstance(value, ModuleType) and not _library_stamp(value.__name__) and value.__name__ not in modules:
            modules.add(value.__name__)
            for name in names:
                if (item := getattr(value, name, None)) is not None:
                    self.member(item, names, modules)

    def instance(self, value: Any) -> None:
        kind = type(value)
        self.note(kind.__qualname__)
        if kind in (list, tuple):
            self.note(len(value))
            for item in value:
                self.walk(item)
        elif kind in (dict, MappingProxyType):
            self.walk(list(value.items()))
        elif kind in (set, frozenset):
            self.note(sorted(str(fingerprint(item)) for item in value))
        elif isinstance(value, np.ndarray) and kind in (np.ndarray, np.memmap):
            self.note(str(value.dtype), value.shape)
            self.walk(value.tolist()) if value.dtype.hasobject else self.digest.update(value.tobytes())
        elif isinstance(value, ModuleType):  # held as data, so any part of it may be used
            stamp = _library_stamp(value.__name__)
            self.walk(stamp or {key: item for key, item in sorted(vars(value).items()) if not key.startswith("__")})
        elif isinstance(value, cached_property):
            self.walk(value.func)
        elif isinstance(value, MethodType):
            self.walk([value.__func__, value.__self__])
        elif inspect.isgetsetdescriptor(value) or inspect.ismemberdescriptor(value):
            self.note(value.__name__)
        elif isinstance(value, property):
            self.walk(value.fget)
        elif kind.__module__ in ("typing", "types") and kind.__name__ != "SimpleNamespace":
            self.note(repr(value))
        elif (wrapped := inspect.getattr_static(value, "__wrapped__", None)) is not None and _library_stamp(
            kind.__module__
        ):  # a numba kernel, a cached function, a static method
            self.walk(value.__wrapped__ if not callable(wrapped) else wrapped)
        else:  # whatever pickle would save
            recipe = copyreg.dispatch_table[kind](value) if kind in copyreg.dispatch_table else value.__reduce_ex__(4)
            parts = [recipe] if isinstance(recipe, str) else recipe
            self.walk([kind, *(list(part) if isinstance(part, Iterator) else part for part in parts)])


def fingerprint(value: object, ignored: Sequence[object] = ()) -> str | None:
    """The digest, or None if `value` reaches something whose state cannot be read, such as an open file."""
    walker = _Walker(ignored)
    try:
        walker.walk(value)
    except Exception:  # arbitrary objects fail in arbitrary ways, and all mean the same: do not cache
        return None
    return walker.digest.hexdigest()
