"""A problem's variables: `Real`, `Integer` and `Choice`. Bounds with `kinds` become the same three."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real as RealNumber
from typing import Any, TypeAlias

import numpy as np

from mmo_core.arrays import Array


@dataclass(frozen=True)
class Real:
    """A variable that may be any number between two bounds.

    Parameters
    ----------
    lower, upper : float
        The finite bounds. If they are equal, the variable is fixed.
    log : bool, default False
        Whether to search and plot it by its logarithm. The bounds must then be positive.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> mmo.Real(1e-6, 1e-1, log=True)
    Real(lower=1e-06, upper=0.1, log=True)
    """

    lower: float
    upper: float
    log: bool = False

    @property
    def kind(self) -> str:
        """Its word in `Problem.kinds`."""
        return "log" if self.log else "real"


@dataclass(frozen=True)
class Integer:
    """A variable that is a whole number. A bit is one from 0 to 1.

    Parameters
    ----------
    lower, upper : int
        The least and the greatest value.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> mmo.Integer(2, 20)
    Integer(lower=2, upper=20)
    """

    lower: float
    upper: float

    @property
    def kind(self) -> str:
        """Its word in `Problem.kinds`."""
        return "integer"


class Choice:
    """A variable that is one of some options.

    Tables and plots show the option itself. An array such as `result.X` holds its place in `options`, from 0.

    Parameters
    ----------
    options : iterable
        Numbers have an order, and are sorted. Other things, such as words, have none.

    Attributes
    ----------
    options : sequence
        The options, in the order of their places.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> mmo.Choice([680, 330, 470])
    Choice([330, 470, 680])
    >>> mmo.Choice(["steel", "brass"]).kind
    'category'
    """

    def __init__(self, options: Iterable[Any]) -> None:
        if isinstance(options, str | bytes) or not isinstance(options, Iterable):
            raise TypeError(f"Choice takes a list of options, as in Choice(['steel', 'brass']); got {options!r}")
        chosen = [each.item() if isinstance(each, np.generic) else each for each in options]
        are_numbers = all(map(_is_number, chosen))
        if are_numbers:
            chosen.sort()
        elif isinstance(options, set | frozenset):  # its order would differ from one process to the next
            chosen.sort(key=str)
        if not chosen or any(_is_number(each) and each != each for each in chosen):
            raise ValueError(f"Choice needs at least one option, and no NaN; got {chosen!r}")
        if len(set(chosen if are_numbers else map(str, chosen))) < len(chosen):
            raise ValueError(f"the options of a Choice must all read differently; got {chosen!r}")
        self.options: Sequence[Any] = tuple(chosen)
        self._is_ordered = are_numbers
        self._first = 0

    @classmethod
    def numbered(cls, lower: int, upper: int) -> "Choice":
        """The whole numbers from `lower` to `upper`, with no order. Arrays hold them as they are."""
        choice = cls([lower])
        choice.options = range(lower, upper + 1)
        choice._is_ordered = False
        choice._first = lower
        return choice

    def __repr__(self) -> str:
        return f"Choice({self.options if isinstance(self.options, range) else list(self.options)!r})"

    @property
    def lower(self) -> int:
        """What an array holds for the first option."""
        return self._first

    @property
    def upper(self) -> int:
        """What an array holds for the last option."""
        return self._first + len(self.options) - 1

    @property
    def kind(self) -> str:
        """Its word in `Problem.kinds`."""
        return "integer" if self._is_ordered else "category"


Variable: TypeAlias = Real | Integer | Choice


def _is_number(value: Any) -> bool:
    return isinstance(value, RealNumber) and not isinstance(value, bool)


def options_of(variable: Variable) -> tuple[Any, ...]:
    """The options whose places an array holds. It is empty if an array holds the variable's own values."""
    return variable.options if isinstance(variable, Choice) and isinstance(variable.options, tuple) else ()


def values_of(variable: Variable, column: Array) -> list[Any]:
    """What a column of an array stands for: floats, whole numbers or options."""
    if isinstance(variable, Real):
        return column.astype(float).tolist()
    numbers = np.rint(column).astype(np.int64).tolist()
    options = options_of(variable)
    if not options:
        return numbers
    if not set(column.tolist()) <= set(range(len(options))):
        raise ValueError(f"an array holds the place of an option of {variable}, from 0; got {column.tolist()}")
    return [options[place] for place in numbers]


def column_of(variable: Variable, column: Array) -> Array:
    """`values_of` as an array. Options are objects in it, unless all are numbers or all are truth values."""
    options = options_of(variable)
    if not options:
        return column.astype(float if isinstance(variable, Real) else np.int64)
    is_plain = variable.kind == "integer" or all(isinstance(each, bool) for each in options)
    return np.fromiter(values_of(variable, column), np.array(options).dtype if is_plain else object)


def are_declared(variables: Any) -> bool:
    """Whether the argument `variables` describes them, and does not only name them."""
    return isinstance(variables, Mapping) and any(isinstance(each, Variable) for each in variables.values())


def bounds_and_kinds(variables: Mapping[str, Any]) -> tuple[list[float], list[float], list[str]]:
    """The arguments `lower`, `upper` and `kinds` for these variables."""
    for name, variable in variables.items():
        if not isinstance(variable, Variable):
            raise TypeError(f"the variable {name!r} must be a Real, an Integer or a Choice; got {variable!r}")
    declared = variables.values()
    return [each.lower for each in declared], [each.upper for each in declared], [each.kind for each in declared]


def from_bounds(lower: Array, upper: Array, kinds: Sequence[str]) -> tuple[Variable, ...]:
    """The converse of `bounds_and_kinds`."""
    variables: list[Variable] = []
    for low, high, kind in zip(lower.tolist(), upper.tolist(), kinds or ["real"] * len(lower)):
        if kind == "category":
            variables.append(Choice.numbered(int(low), int(high)))
        elif kind == "integer":
            variables.append(Integer(low, high))
        else:
            variables.append(Real(low, high, log=kind == "log"))
    return tuple(variables)


def stored_options(variables: Sequence[Variable]) -> list[list[Any]]:
    """Each variable's options, as JSON can hold them. One that is no number, text or None is kept as its text."""
    plain = int | float | str | None
    return [[each if isinstance(each, plain) else str(each) for each in options_of(one)] for one in variables]


def with_options(variables: Sequence[Variable], stored: Sequence[list[Any]]) -> tuple[Variable, ...]:
    """The variables, with the options that `stored_options` gave. There may be none."""
    restored = list(variables)
    for number, options in enumerate(stored):
        if options:
            restored[number] = Choice(options)
    return tuple(restored)
