"""A digest of a function, with all the code and data that can be reached from it. `probes` checks what cannot.

The digest is the hash of a pickle. In that pickle, own code (the user's, and that of our two packages) is written
out in full, so that any edit changes the digest. Code from an installed library is written as a name and a version.
"""

import dis
import hashlib
import pickle
import sys
import sysconfig
from collections.abc import Sequence
from functools import cached_property, lru_cache
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType, SimpleNamespace
from typing import Any

OUR_PACKAGES = ("mmo_core", "mmo_compendium")  # own code, even when they are installed in site-packages

# The types that only wrap a function: to compile it, to cache it, or to make it a static or class method.
# Other wrappers, such as a partial, have state of their own, and are pickled as usual.
_WRAPPERS = {"Kernel", "CPUDispatcher", "_lru_cache_wrapper", "staticmethod", "classmethod"}

_LIBRARY_FOLDERS = tuple(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib"))
_PICKLE_PROTOCOL = 4  # fixed, so that a new default does not change the digests
_REMEMBERED_FUNCTIONS = 4096  # more than our two packages have


def _file_of(module: str) -> str | None:
    return getattr(sys.modules.get(module), "__file__", None)


def _library_name(module: str | None) -> str | None:
    """The name and version of a module of an installed library. None for own code."""
    if not module:
        return None
    package = module.partition(".")[0]
    if package in OUR_PACKAGES or package == "__main__":
        return None

    file = _file_of(module) or _file_of(package)
    if file:
        is_library = file.startswith(_LIBRARY_FOLDERS) or "site-packages" in file
    else:  # built into the interpreter, or not imported yet
        is_library = package in sys.stdlib_module_names
    if not is_library:
        return None

    version = getattr(sys.modules.get(package), "__version__", "")
    return f"{module} {version}"


def _names_used(code: CodeType) -> set[str]:
    """The global and attribute names in a function's code, and in the code nested in it."""
    names = set(code.co_names)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names |= _names_used(constant)
    return names


@lru_cache(maxsize=_REMEMBERED_FUNCTIONS)
def _modules_imported(code: CodeType) -> tuple[str, ...]:
    """The names of the modules that a function imports as it runs. Finding them is slow, and code never changes."""
    return tuple(step.argval for step in dis.get_instructions(code) if step.opname == "IMPORT_NAME")


def _user_modules_imported(code: CodeType) -> list[str]:
    imported = _modules_imported(code)
    return [name for name in imported if not _library_name(name) and name.partition(".")[0] not in OUR_PACKAGES]


def _members(owner: type | ModuleType) -> list[tuple[str, Any]]:
    """The attributes by name, without Python's bookkeeping such as `__doc__`. Methods such as `__call__` stay."""
    attributes = dict(vars(owner))
    members = []
    for name in sorted(attributes):
        if name.startswith("__annotate"):  # from Python 3.14 on, a function that computes the type hints
            continue
        is_bookkeeping = name.startswith(("__", "_abc"))
        if isinstance(attributes[name], FunctionType) or not is_bookkeeping:
            members.append((name, attributes[name]))
    return members


def _module_definition(module: ModuleType) -> list[Any]:
    if module.__name__ in OUR_PACKAGES:  # a whole package would lead to every algorithm and problem
        return [module.__name__]
    library = _library_name(module.__name__)
    if library:
        return [library]
    return [_members(module)]


def _class_definition(cls: type) -> list[Any]:
    library = _library_name(cls.__module__)
    if library:
        return [library, cls.__qualname__]
    return [cls.__bases__, _members(cls)]


def _code_without_docstring(function: FunctionType) -> CodeType:
    code = function.__code__
    constants = tuple(None if constant is function.__doc__ else constant for constant in code.co_consts)
    return code.replace(co_consts=constants)


def _function_definition(function: FunctionType) -> list[Any]:
    code = function.__code__
    namespace = function.__globals__
    closure = [cell.cell_contents for cell in function.__closure__ or ()]
    held_values = [function.__defaults__, function.__kwdefaults__, closure]

    # A decorator may claim another function's __module__, but the globals tell where the code is from.
    library = _library_name(namespace.get("__name__"))
    if library:
        # A function that a library made at run time, such as a decorator's wrapper, may hold the user's values.
        made_at_run_time = "<locals>" in code.co_qualname
        return [library, code.co_qualname, held_values if made_at_run_time else None]

    used_globals = [(name, namespace[name]) for name in sorted(_names_used(code)) if name in namespace]
    used_modules = [(name, sys.modules[name]) for name in _user_modules_imported(code) if name in sys.modules]
    return [_code_without_docstring(function), held_values, used_globals + used_modules, vars(function)]


class _Digester(pickle.Pickler):
    """A pickler that writes into a hash, and writes code by its content where pickle would write its name."""

    def __init__(self, ignored: Sequence[object]) -> None:
        self.digest = hashlib.sha256()
        self.seen = list(ignored)  # what counts as seen already is never read
        hash_as_file = SimpleNamespace(write=self.digest.update)
        super().__init__(hash_as_file, protocol=_PICKLE_PROTOCOL)
        self.fast = True  # no memo, whose numbering depends on which equal objects are the same object

    def persistent_id(self, value: Any) -> Any:
        """What to pickle in place of `value`, or None to pickle it as usual. Pickle asks this of every object."""
        if isinstance(value, FunctionType | type | ModuleType):
            return self._definition_or_reference(value)
        if isinstance(value, CodeType):  # without its file and line numbers
            return [value.co_code, value.co_names, value.co_consts]
        if isinstance(value, set | frozenset):  # a set's own order differs between processes
            return sorted(_digest(item, ()) for item in value)
        if isinstance(value, MethodType):
            return [value.__func__, self._definition_or_reference(value.__self__)]
        if isinstance(value, property):
            if value.fget is None:
                raise TypeError("a property without a getter cannot be read")
            return [value.fget]
        if isinstance(value, cached_property):
            return [value.func]
        if isinstance(value, MappingProxyType):
            return [dict(value)]
        if type(value).__name__ in _WRAPPERS:
            return [value.__wrapped__]
        return None

    def _definition_or_reference(self, value: object) -> list[Any]:
        """The definition the first time, and after that only its number, so that recursion ends.

        The value is a function, a class, a module, or the owner of a method, which may hold that method in turn.
        """
        for number, earlier in enumerate(self.seen):
            if earlier is value:
                return ["again", number]
        self.seen.append(value)
        if isinstance(value, ModuleType):
            return _module_definition(value)
        if isinstance(value, type):
            return _class_definition(value)
        if isinstance(value, FunctionType):
            return _function_definition(value)
        return [value]


def _digest(value: object, ignored: Sequence[object]) -> str:
    digester = _Digester(ignored)
    digester.dump(value)
    return digester.digest.hexdigest()


def fingerprint(value: object, ignored: Sequence[object] = ()) -> str | None:
    """The digest of `value`, or None if it reaches something whose state cannot be read, such as an open file.

    The functions, classes and modules in `ignored` are not read, so an edit to them changes no digest.
    """
    try:
        return _digest(value, ignored)
    except Exception:  # arbitrary objects fail in arbitrary ways; `why_unreadable` tells which
        return None


def why_unreadable(value: object, ignored: Sequence[object] = ()) -> str:
    """The error that leaves `value` without a fingerprint, or "" if it has one."""
    try:
        _digest(value, ignored)
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    return ""
