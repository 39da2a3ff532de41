"""The values in imported modules. After `model.START = 7`, a worker that imports `model` must be told of the 7."""

import sys
import sysconfig
from collections.abc import Iterable, Mapping
from types import ModuleType
from typing import Any, NamedTuple

import cloudpickle
import joblib

OUR_PACKAGES = ("mmo_core", "mmo_compendium")
_LIBRARY_FOLDERS = tuple(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib"))


class Place(NamedTuple):
    """Where a value is: in a module, or in a class of that module."""

    module: str
    owner: str  # the name of the class, or ""
    name: str


def is_ours(module: str) -> bool:
    """Whether a module of this name is in one of our two packages."""
    return module.partition(".")[0] in OUR_PACKAGES


def own_modules() -> list[str]:
    """The imported modules that are the user's or ours, and no installed library's."""
    names = []
    for name, module in list(sys.modules.items()):
        file = str(getattr(module, "__dict__", {}).get("__file__"))
        is_installed = file.startswith(_LIBRARY_FOLDERS) or "site-packages" in file or "dist-packages" in file
        if is_ours(name) or (file.endswith(".py") and not is_installed and not name.startswith("__")):
            names.append(name)
    return names


def values_in(modules: Iterable[str], hidden: str = "_") -> dict[Place, Any]:
    """The attributes of these modules and of their classes, but for those whose names start with `hidden`."""
    values = {}
    for module in filter(sys.modules.get, modules):
        for name, value in list(vars(sys.modules[module]).items()):
            values[Place(module, "", name)] = value
            if isinstance(value, type) and value.__module__ == module:
                values |= {Place(module, name, inner): member for inner, member in vars(value).items()}
    return {
        place: value
        for place, value in values.items()
        if not place.name.startswith(hidden) and not isinstance(value, ModuleType)
    }


def digests_in(modules: Iterable[str]) -> dict[Place, str]:
    """A hash of each value. A function or a class counts by its name alone."""
    return {place: _digest(value) for place, value in values_in(modules).items()}


def _digest(value: Any) -> str:
    try:
        return str(joblib.hash(set(value) if isinstance(value, frozenset) else value))  # joblib sorts only a set
    except Exception:  # any object can refuse to be pickled, in any way
        return "unreadable"


def set_since_import(first: Mapping[Place, str], second: Mapping[Place, str]) -> dict[Place, Any]:
    """The values of this process that differ from those of two fresh imports, whose digests are given.

    Where the two differ from each other, as in the name of a scratch folder, each process must keep its own.
    """
    modules = {place.module for place in first}
    return {
        place: value
        for place, value in values_in(modules).items()
        if first.get(place) == second.get(place) != _digest(value) and _can_be_sent(value)
    }


def _can_be_sent(value: Any) -> bool:
    try:
        cloudpickle.dumps(value)
    except Exception:
        return False
    return True


def adopt(values: Mapping[Place, Any]) -> None:
    """Put these values in their places."""
    for place, value in values.items():
        module = sys.modules[place.module]
        setattr(getattr(module, place.owner) if place.owner else module, place.name, value)
