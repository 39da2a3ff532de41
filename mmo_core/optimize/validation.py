"""Check a request for a run before anything is evaluated."""

import inspect
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Annotated, Any, Literal, get_args, get_origin

import numpy as np

from mmo_core.algorithms import Algorithm, Entry
from mmo_core.arrays import whole_number
from mmo_core.names import resolve
from mmo_core.parts.estimators import Clusterer
from mmo_core.parts.settings import Between
from mmo_core.problems import Problem

MAX_NUMBERS = 20_000_000  # population times variables: 160 MB for each copy of the population
FROM_MINIMIZE = ("pop_size", "max_evals")
AROUND = ("normalize", "progress")  # settings of every algorithm, which `minimize` carries out itself


def checked_sizes(problem: Problem, entry: Entry, pop_size: int | None, max_evals: int | None) -> tuple[int, int]:
    """The population size and the budget, by default 100 D and 5000 D."""
    default = " (the default, 100 per variable)" if pop_size is None else ""
    pop_size = whole_number(100 * problem.n_var if pop_size is None else pop_size, "pop_size", entry.min_pop)
    limit = min(entry.max_pop, MAX_NUMBERS // problem.n_var)
    if pop_size > limit:
        raise ValueError(
            f"pop_size {pop_size:,}{default} is past the limit of {limit:,} for {entry.name} "
            f"on {problem.n_var} variables"
        )
    max_evals = whole_number(5000 * problem.n_var if max_evals is None else max_evals, "max_evals", 1)
    if max_evals < pop_size:
        raise ValueError(f"max_evals {max_evals:,} is below one population: pop_size is {pop_size:,}{default}")
    return pop_size, max_evals


def settings_of(function: Algorithm) -> dict[str, inspect.Parameter]:
    """The algorithm's own settings: its named parameters after the problem and the random generator."""
    parameters = list(inspect.signature(function).parameters.values())
    positional = [p for p in parameters if p.kind not in (p.KEYWORD_ONLY, p.VAR_KEYWORD)]
    if len(positional) < 2 and not any(p.kind == p.VAR_POSITIONAL for p in positional):
        raise TypeError("an algorithm is a generator function that takes (problem, rng, ...) and yields X, F")
    named = [p for p in parameters[2:] if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    return {p.name: p for p in named if p.name not in FROM_MINIMIZE}


def accepts(function: Algorithm, name: str) -> bool:
    parameters = inspect.signature(function).parameters
    return name in parameters or any(p.kind == p.VAR_KEYWORD for p in parameters.values())


def _checked_value(name: str, value: Any, hint: Any) -> Any:
    if get_origin(hint) is Literal and not any(type(value) is type(v) and value == v for v in get_args(hint)):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, get_args(hint)))}; got {value!r}")
    if (
        Clusterer in get_args(hint)
        and value is not None
        and (isinstance(value, type) or not isinstance(value, Clusterer))
    ):
        raise ValueError(f"{name} must be a scikit-learn estimator with fit_predict, such as HDBSCAN(); got {value!r}")
    if hint is bool and not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False; got {value!r}")
    if get_origin(hint) is Annotated and isinstance(get_args(hint)[1], Between):
        kind, (low, high) = get_args(hint)[:2]
        if isinstance(value, bool) or not isinstance(value, Real | Integral) or not low <= value <= high:
            raise ValueError(f"{name} must be a number from {low:,} to {high:,}; got {value!r}")
        return whole_number(value, name, low) if kind is int else float(value)
    return value


def checked_settings(entry: Entry, given: Mapping[str, Any]) -> dict[str, Any]:
    """Every setting of the algorithm, with defaults filled in."""
    known = settings_of(entry.function)
    for name in given:
        if name in AROUND and not accepts(entry.function, name):
            _checked_value(name, given[name], bool)
        elif name not in known and not accepts(entry.function, name):
            meant = resolve(name, [*known, *FROM_MINIMIZE, *AROUND, "seed"], f"setting of {entry.name}:")
            raise ValueError(f"unknown setting of {entry.name}: {name!r}; did you mean {meant}?")
    settings = dict(given)
    for name, parameter in known.items():
        if name not in given and parameter.default is parameter.empty:
            raise ValueError(f"{entry.name} needs a value for its setting {name}")
        settings[name] = _checked_value(name, given.get(name, parameter.default), parameter.annotation)
    return settings
