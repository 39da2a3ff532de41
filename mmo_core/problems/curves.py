"""MMF1 to MMF8: the Pareto sets are copies of a curve x2 = c(x1), and f2 grows with the distance y from it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy import pi

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem
from mmo_core.problems.reference import Reference, stack_sets

_SAMPLE_SIZE = 400  # the rows of each official reference set, and of each front
_HALF_SAMPLE = _SAMPLE_SIZE // 2

# MMF6 cuts x1 into sixths, and sixth k is (k - 1)/6 < x1 <= k/6. In each, the wave has either a crest or a trough.
_SIXTHS = np.arange(19) / 6
_HAS_CREST = np.isin(np.arange(20), (7, 9, 11, 14, 16, 18))
_HAS_TROUGH = np.isin(np.arange(20), (8, 10, 12, 13, 15, 17))


# The first objective, as a function of x1.


def _folded(x1: Array) -> Array:
    return np.abs(x1 - 2)


def _mmf8_f1(x1: Array) -> Array:
    return np.sin(np.abs(x1))


# The curves x2 = c(x1).


def _wave(x1: Array, frequency: int = 6) -> Array:
    return np.sin(frequency * pi * _folded(x1) + pi)


def _uneven_wave(x1: Array) -> Array:
    return np.where(x1 < 2, _wave(x1), _wave(x1, frequency=2))


def _growing_wave(x1: Array) -> Array:
    amplitude = np.where(x1 < 2, 1, np.exp(x1))
    return amplitude * _wave(x1)


def _arches(x1: Array) -> Array:
    return np.sin(pi * np.abs(x1))


def _mmf7_curve(x1: Array) -> Array:
    u = _folded(x1)
    amplitude = 0.3 * u**2 * np.cos(24 * pi * u + 4 * pi) + 0.6 * u
    return amplitude * _wave(x1)


def _mmf8_curve(x1: Array) -> Array:
    return _mmf8_f1(x1) + np.abs(x1)


# Masks of the solutions that are measured from the upper copy of the curve.


def _above(x1: Array, x2: Array, height: float = 1) -> Array:
    return x2 > height


def _mmf3_upper(x1: Array, x2: Array) -> Array:
    return (x2 >= 1) | ((x2 > 0.5) & (x1 <= 0.25))


def _mmf6_upper(x1: Array, x2: Array) -> Array:
    sixth = np.searchsorted(_SIXTHS, x1)
    in_upper_crest = (x2 > 1) & _HAS_CREST[sixth]
    in_upper_trough = (x2 > 0) & (x2 <= 1) & _HAS_TROUGH[sixth]
    return in_upper_crest | in_upper_trough


# The fronts: f2 as a function of f1.


def _square_front(f1: Array) -> Array:
    return 1 - f1**2


def _round_front(f1: Array) -> Array:
    return np.sqrt(1 - f1**2)


def _root_front(f1: Array) -> Array:
    return 1 - np.sqrt(f1)


# The penalties: what f2 gains at a distance y from the curve.


def _parabola(y: Array) -> Array:
    return 2 * y**2


def _ripples(y: Array) -> Array:
    return 2 * (4 * y**2 - 2 * np.cos(20 * pi * y / np.sqrt(2)) + 2)


@dataclass(frozen=True)
class Curve:
    """One problem of the family. Calling it maps (n, 2) solutions to (n, 2) objectives.

    The defaults are those of MMF1. The parts are named functions, since a lambda cannot be pickled.

    Attributes
    ----------
    box : pair of pairs of float
        The lower corner and the upper corner.
    curve, f1 : callable
        x2 on the Pareto set, and the first objective, as functions of x1.
    front : callable
        f2 on the Pareto front, as a function of f1.
    penalty : callable
        What is added to f2, as a function of the signed distance y from the curve.
    shift : float
        How far above the curve its second copy lies, or 0 if there is none.
    upper : callable
        Maps x1 and x2 to a mask of the solutions that are measured from that second copy.
    mirror : float or None
        The x1 that divides each copy into two Pareto sets, or None if a copy is a single set.
    front_rows : int or None
        The official front has this many evenly spaced values of f1, repeated to fill 400 rows.
        If None, its values of f1 are those of the reference set.
    """

    box: tuple[tuple[float, float], tuple[float, float]]
    curve: Callable[[Array], Array] = _wave
    f1: Callable[[Array], Array] = _folded
    front: Callable[[Array], Array] = _root_front
    penalty: Callable[[Array], Array] = _parabola
    shift: float = 0
    upper: Callable[[Array, Array], Array] = _above
    mirror: float | None = 2
    front_rows: int | None = None

    def __call__(self, X: Array) -> Array:
        x1 = X[:, 0]
        x2 = X[:, 1]
        y = x2 - self.curve(x1)
        if self.shift:
            y = np.where(self.upper(x1, x2), y - self.shift, y)
        f1 = self.f1(x1)
        f2 = self.front(f1) + self.penalty(y)
        return np.array([f1, f2]).T

    def reference(self) -> Reference:
        """The official sample: 400 points, evenly spaced in x1."""
        heights = [0, self.shift] if self.shift else [0]
        pieces = self._pieces(n_points=_SAMPLE_SIZE // len(heights))
        sets = []
        for height in heights:
            for x1 in pieces:
                sets.append(np.column_stack([x1, self.curve(x1) + height]))

        if self.front_rows:
            repeats = _SAMPLE_SIZE // self.front_rows
            f1 = np.tile(np.linspace(0, 1, self.front_rows), repeats)
        else:
            f1 = self.f1(np.vstack(sets)[:, 0])
        front = np.column_stack([f1, self.front(f1)])
        return stack_sets(sets, [front])

    def _pieces(self, n_points: int) -> list[Array]:
        """The values of x1 on one copy of the curve, as an array per Pareto set."""
        lower, upper = self.box
        left = lower[0]
        right = upper[0]
        x1 = np.linspace(left, right, n_points)
        if self.mirror is None:
            return [x1]
        if self.front_rows == _HALF_SAMPLE:  # MMF1 samples each half by itself, so x1 = 2 occurs twice
            return [np.linspace(left, self.mirror, _HALF_SAMPLE), np.linspace(self.mirror, right, _HALF_SAMPLE)]
        return [x1[x1 < self.mirror], x1[x1 >= self.mirror]]


CURVES = {
    "MMF1": Curve(box=((1, -1), (3, 1)), front_rows=200),
    "MMF1_z": Curve(box=((1, -1), (3, 1)), curve=_uneven_wave),
    "MMF1_e": Curve(box=((1, -20), (3, 20)), curve=_growing_wave),
    "MMF2": Curve(
        box=((0, 0), (1, 2)),
        curve=np.sqrt,
        f1=np.abs,
        penalty=_ripples,
        shift=1,
        mirror=None,
        front_rows=200,
    ),
    "MMF3": Curve(
        box=((0, 0), (1, 1.5)),
        curve=np.sqrt,
        f1=np.abs,
        penalty=_ripples,
        shift=0.5,
        upper=_mmf3_upper,
        mirror=None,
        front_rows=200,
    ),
    "MMF4": Curve(
        box=((-1, 0), (1, 2)),
        curve=_arches,
        f1=np.abs,
        front=_square_front,
        shift=1,
        mirror=0,
    ),
    "MMF5": Curve(box=((1, -1), (3, 3)), shift=2, front_rows=400),
    "MMF6": Curve(box=((1, -1), (3, 2)), shift=1, upper=_mmf6_upper, front_rows=400),
    "MMF7": Curve(box=((1, -1), (3, 1)), curve=_mmf7_curve, penalty=np.square, front_rows=400),
    "MMF8": Curve(
        box=((-pi, 0), (pi, 9)),
        curve=_mmf8_curve,
        f1=_mmf8_f1,
        front=_round_front,
        shift=4,
        upper=partial(_above, height=4),
        mirror=0,
        front_rows=400,
    ),
}


def curve_problem(name: str) -> Problem:
    """The problem of this `name` in `CURVES`: 2 variables and 2 objectives."""
    curve = CURVES[name]
    lower, upper = curve.box
    return Problem(curve, lower, upper, n_obj=2, reference=curve.reference, hv_ref=(1.1, 1.1))
