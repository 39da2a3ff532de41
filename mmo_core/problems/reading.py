"""Read what a user's function returned, at once and as it was meant: the next call may overwrite it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mmo_core.arrays import Array, as_real


class OutputShapeError(ValueError):
    """A problem's function did not return one row of real numbers per solution."""


def read_numbers(returned: Any, description: str, names: Sequence[str] = ()) -> Array:
    """A float copy of what was `returned`. Masked values become NaN, and labelled ones are put in the order of `names`.

    `description` is what an error message calls them.
    """
    try:
        return as_real(_plain(returned, names), description)
    except ValueError as error:
        raise OutputShapeError(str(error)) from None


def _plain(values: Any, names: Sequence[str]) -> Any:
    if type(values) is np.ndarray:  # by far the most common
        return values
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, values.data)
    if isinstance(values, list | tuple):
        return [_plain(each, names) for each in values]

    labels = _labels_of(values)
    if names and set(names) <= set(labels):  # whatever else a simulation reports is ignored
        return np.transpose([_plain(values[name], ()) for name in names])
    if isinstance(values, Mapping) and not names:
        return np.transpose([_plain(each, ()) for each in values.values()])
    if isinstance(values, Mapping) or any(label in names and label != name for label, name in zip(labels, names)):
        raise ValueError(f"the objectives are named {list(names)}, but the function returned {labels}")
    return values


def _labels_of(values: Any) -> list[Any]:
    """The keys of a dict, the columns of a DataFrame, or the index of a Series."""
    has_labels = isinstance(values, Mapping) or (hasattr(values, "keys") and hasattr(values, "iloc"))
    return list(values.keys()) if has_labels else []


def marks_a_failure(returned: Any) -> bool:
    """Whether a function returned None, or one NaN or infinity, in place of all its values."""
    if returned is None or returned is np.ma.masked:
        return True
    return isinstance(returned, float | np.floating) and not np.isfinite(returned)


def refuse_booleans(returned: Any, problem_name: str, kind: str) -> None:
    """Refuse truth values as "constraints" or "equalities". They show no way to go, and True would mean violated."""
    if not _has_booleans(returned):
        return
    if kind == "equalities":
        advice = "0 where a design is allowed: for x + y == 1, return x + y - 1"
    else:
        advice = "at most 0 where a design is allowed: for x >= 5, return 5 - x. For a yes or no, return 0.0 or 1.0"
    raise OutputShapeError(f"the {kind} of {problem_name} returned True or False. Return a number that is {advice}")


def _has_booleans(values: Any) -> bool:
    if isinstance(values, Mapping):
        values = list(values.values())
    if isinstance(values, list | tuple):
        return any(_has_booleans(each) for each in values)
    if hasattr(values, "columns"):  # each column of a DataFrame has its own type
        return any(_has_booleans(column) for _, column in values.items())
    dtype = getattr(values, "dtype", None)
    return isinstance(values, bool) or getattr(dtype, "kind", None) == "b"
