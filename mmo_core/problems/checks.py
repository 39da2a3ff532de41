"""Checks of the functions, the bounds and the names that a `Problem` is given."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mmo_core.arrays import Array, as_real

MAX_VARIABLES = 10_000
_LARGEST_BOUND = 1e150  # squared distances must stay finite
OUR_COLUMNS = ("set", "solutions", "local", "untested", "converged", "dominated", "worse by", "why failed")


def check_functions(f: Any, constraints: Any, equalities: Any) -> None:
    if not (f is None or callable(f)):
        raise TypeError(f"f must be a function of the variables, or None; got {type(f).__name__}")
    if not (constraints is None or constraints is True or callable(constraints)):
        raise TypeError(f"constraints must be one function of the variables, or True; got {type(constraints).__name__}")
    if not (equalities is None or callable(equalities)):
        raise TypeError(f"equalities must be one function of the variables; got {type(equalities).__name__}")


def require_function(f: Any) -> None:
    if f is None:
        raise TypeError("this problem has no function. Evaluate the designs of suggest(), and give analyze() the table")


def checked_senses(objectives: Any) -> tuple[str, ...]:
    """Whether each objective is a "min" or a "max". It is an empty tuple if all are minimized."""
    if not isinstance(objectives, Mapping):
        return ()
    for name, sense in objectives.items():
        if not isinstance(sense, str) or sense not in ("min", "max"):
            raise ValueError(f"the objective {name!r} must be 'min' or 'max'; got {sense!r}")
    return tuple(objectives.values()) if "max" in objectives.values() else ()


def check_columns(
    variables: Sequence[str], objectives: Sequence[str], n_var: int, has_constraints: bool, has_equalities: bool
) -> None:
    """Refuse a name that would stand twice in a result's tables."""
    taken = {*OUR_COLUMNS, *(() if variables else (f"x{number + 1}" for number in range(n_var)))}
    numbered = {"f": not objectives, "g": has_constraints, "h": has_equalities}
    for name in (*variables, *objectives):
        if name in taken or (re.fullmatch("[fgh][1-9][0-9]*", name) and numbered[name[0]]):
            raise ValueError(f"a result's tables have another column {name!r}; choose a different name")
        taken.add(name)


def checked_names(names: Iterable[str] | None, kind: str, count: int | None) -> tuple[str, ...]:
    """The names of the "variables" or "objectives" (`kind`) as a tuple, which is empty if none were given.

    They must all differ, and there must be `count` of them if that is known.
    """
    if names is None:
        return ()
    chosen = tuple(str(name) for name in names)
    has_repeats = len(set(chosen)) != len(chosen)
    has_wrong_count = bool(count) and len(chosen) != count
    if isinstance(names, str) or has_repeats or has_wrong_count:
        raise ValueError(f"{kind} must be a list of {count or 'M'} different names; got {names!r}")
    return chosen


def _fault_of_bounds(lower: float, upper: float) -> str | None:
    """What is wrong with the bounds of one variable, if anything."""
    if np.isnan([lower, upper]).any():
        return "missing (NaN)"
    if np.isinf([lower, upper]).any():
        return "infinite"
    if max(abs(lower), abs(upper)) > _LARGEST_BOUND:
        return "past the limit of 1e150"
    if lower > upper:
        return "reversed"
    return None


def checked_box(lower: ArrayLike | None, upper: ArrayLike | None, names: Sequence[str] = ()) -> tuple[Array, Array]:
    """The lower and the upper bounds as read-only (D,) arrays. Raises `ValueError` unless they make a box."""
    if lower is None:
        raise ValueError("the lower bounds are missing")
    if upper is None:
        raise ValueError("the upper bounds are missing")

    lows = np.atleast_1d(as_real(lower, "the lower bounds"))
    highs = np.atleast_1d(as_real(upper, "the upper bounds"))
    if lows.ndim != 1 or lows.shape != highs.shape or len(lows) == 0:
        raise ValueError(f"bounds need one number per variable; lower has shape {lows.shape}, upper {highs.shape}")
    if len(lows) > MAX_VARIABLES:
        raise ValueError(f"{len(lows):,} variables are past the limit of {MAX_VARIABLES:,}")

    bounds = zip(lows.tolist(), highs.tolist())
    for name, (low, high) in zip(names or range(1, len(lows) + 1), bounds):
        fault = _fault_of_bounds(low, high)
        if fault:
            raise ValueError(f"bounds for variable {name!r} are {fault}: lower {low}, upper {high}")

    lows.setflags(write=False)
    highs.setflags(write=False)
    return lows, highs
