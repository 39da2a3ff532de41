"""A digest of a function, with the code and data that can be read from it. `probes` checks what cannot.

It is a pickle in which the user's functions, classes and modules stand by their content, and installed ones by name.
"""

import dis
import hashlib
import pickle
import sys
import sysconfig
from collections.abc import Sequence
from functools import cached_property
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType, SimpleNamespace
from typing import Any

OUR_PACKAGES = ("mmo_core", "mmo_compendium")
_WRAPPERS = {"Kernel", "CPUDispatcher", "_lru_cache_wrapper", "staticmethod", "classmethod"}
_LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib"))


def _installed(module: str | None) -> str | None:
    """The name and version of an installed module; None for the user's own code, and for this package."""
    top = (module or "__main__").partition(".")[0]
    file = getattr(sys.modules.get(module or ""), "__file__", None) or getattr(sys.modules.get(top), "__file__", None)
    found = file.startswith(_LIBRARIES) or "site-packages" in file if file else top in sys.stdlib_module_names
    own = top in (*OUR_PACKAGES, "__main__") or not found
    return None if own else f"{module} {getattr(sys.modules.get(top), '__version__', '')}"


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(inner) for inner in code.co_consts if isinstance(inner, CodeType)))


def _imports(code: CodeType) -> list[str]:
    """The user's modules that a function imports as it runs."""
    names = (each.argval for each in dis.get_instructions(code) if each.opname == "IMPORT_NAME")
    return [name for name in names if not _installed(name) and not name.startswith(OUR_PACKAGES)]


def _members(owner: Any) -> list[tuple[str, Any]]:
    members = sorted(vars(owner).items(), key=lambda item: item[0])
    return [
        (name, item) for name, item in members if isinstance(item, FunctionType) or not name.startswith(("__", "_abc"))
    ]


class _Digester(pickle.Pickler):
    def __init__(self, ignored: Sequence[object]) -> None:
        self.digest, self.seen = hashlib.sha256(), list(ignored)
        super().__init__(SimpleNamespace(write=self.digest.update), protocol=4)
        self.fast = True  # no memo, whose numbering depends on which equal objects are the same object

    def persistent_id(self, value: Any) -> Any:
        if isinstance(value, FunctionType | type | ModuleType):
            for number, earlier in enumerate(self.seen):
                if earlier is value:
                    return ["again", number]
            self.seen.append(value)
            return self.definition(value)
        if isinstance(value, CodeType):
            return [value.co_code, value.co_names, value.co_consts]
        if isinstance(value, set | frozenset):
            return sorted(str(fingerprint(item)) for item in value)
        if isinstance(value, MethodType):
            return [value.__func__, value.__self__]
        if isinstance(value, property | cached_property | MappingProxyType):
            return [getattr(value, "fget", None) or getattr(value, "func", None) or dict(value)]  # type: ignore[arg-type]
        # A compiled or cached function, or a static method. Other wrappers, such as a partial, have state of their own.
        return [value.__wrapped__] if type(value).__name__ in _WRAPPERS else None

    def definition(self, value: Any) -> list[Any]:
        if isinstance(value, ModuleType):
            return [value.__name__ if value.__name__ in OUR_PACKAGES else _installed(value.__name__) or _members(value)]
        if isinstance(value, type):
            installed = _installed(value.__module__)
            return [installed, value.__qualname__] if installed else [value.__bases__, _members(value)]
        # A decorator may claim another's __module__; the globals tell where the code is from.
        installed, code = _installed(value.__globals__.get("__name__")), value.__code__
        held = [value.__defaults__, value.__kwdefaults__, [cell.cell_contents for cell in value.__closure__ or ()]]
        if installed:
            return [installed, code.co_qualname, held if "<locals>" in code.co_qualname else None]
        used = [(name, value.__globals__[name]) for name in sorted(_names(code)) if name in value.__globals__]
        used += [(name, sys.modules[name]) for name in _imports(code) if name in sys.modules]
        undocumented = code.replace(co_consts=tuple(None if c is value.__doc__ else c for c in code.co_consts))
        return [undocumented, held, used, vars(value)]


def fingerprint(value: object, ignored: Sequence[object] = ()) -> str | None:
    """The digest, or None if `value` reaches something whose state cannot be read, such as an open file."""
    digester = _Digester(ignored)
    try:
        digester.dump(value)
    except Exception:  # arbitrary objects fail in arbitrary ways, and all mean the same: do not cache
        return None
    return digester.digest.hexdigest()
