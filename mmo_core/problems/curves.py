"""MMF1 to MMF8: the Pareto sets are copies of a curve x2 = c(x1), and f2 grows with the distance y from it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy import pi

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem, Reference, stack_sets

SIXTHS = np.arange(19) / 6
CREST, TROUGH = (np.isin(np.arange(20), each) for each in [(7, 9, 11, 14, 16, 18), (8, 10, 12, 13, 15, 17)])


def _folded(x1: Array) -> Array:
    return np.abs(x1 - 2)


def _wave(x1: Array, frequency: int = 6) -> Array:
    return np.sin(frequency * pi * _folded(x1) + pi)


def _uneven_wave(x1: Array) -> Array:
    return np.where(x1 < 2, _wave(x1), _wave(x1, 2))


def _growing_wave(x1: Array) -> Array:
    return np.where(x1 < 2, 1, np.exp(x1)) * _wave(x1)


def _arches(x1: Array) -> Array:
    return np.sin(pi * np.abs(x1))


def _mmf8_f1(x1: Array) -> Array:
    return np.sin(np.abs(x1))


def _mmf8_curve(x1: Array) -> Array:
    return _mmf8_f1(x1) + np.abs(x1)


def _mmf7_curve(x1: Array) -> Array:
    u = _folded(x1)
    return (0.3 * u**2 * np.cos(24 * pi * u + 4 * pi) + 0.6 * u) * _wave(x1)


def _mmf6_upper(x1: Array, x2: Array) -> Array:
    sixth = np.searchsorted(SIXTHS, x1)  # (k - 1)/6 < x1 <= k/6
    return ((x2 > 1) & CREST[sixth]) | ((x2 > 0) & (x2 <= 1) & TROUGH[sixth])


def _mmf3_upper(x1: Array, x2: Array) -> Array:
    return (x2 >= 1) | ((x2 > 0.5) & (x1 <= 0.25))


def _above(x1: Array, x2: Array, height: float = 1) -> Array:
    return x2 > height


def _square_front(f1: Array) -> Array:
    return 1 - f1**2


def _round_front(f1: Array) -> Array:
    return np.sqrt(1 - f1**2)


def _root_front(f1: Array) -> Array:
    return 1 - np.sqrt(f1)


def _parabola(y: Array) -> Array:
    return 2 * y**2


def _ripples(y: Array) -> Array:
    return 2 * (4 * y**2 - 2 * np.cos(20 * pi * y / np.sqrt(2)) + 2)


@dataclass(frozen=True)
class Curve:
    """One problem of the family. The defaults are those of MMF1.

    Its parts are named functions, since a lambda cannot be pickled.
    """

    box: tuple[tuple[float, float], tuple[float, float]]  # lower corner, upper corner
    curve: Callable[[Array], Array] = _wave
    f1: Callable[[Array], Array] = _folded
    front: Callable[[Array], Array] = _root_front
    penalty: Callable[[Array], Array] = _parabola
    shift: float = 0  # height of the second copy of the curve
    upper: Callable[[Array, Array], Array] = _above  # where that copy rules
    mirror: float | None = 2  # the x1 at which two mirror-image sets meet
    front_rows: int | None = None  # rows of each separately sampled front; None: the images of the set

    def __call__(self, X: Array) -> Array:
        x1, x2 = X[:, 0], X[:, 1]
        y = x2 - self.curve(x1)
        if self.shift:
            y -= self.shift * self.upper(x1, x2)
        f1 = self.f1(x1)
        return np.array([f1, self.front(f1) + self.penalty(y)]).T

    def reference(self) -> Reference:
        """The official sample: 400 points, evenly spaced in x1."""
        (left, _), (right, _) = self.box
        x1 = np.linspace(left, right, 200 if self.shift else 400)
        if self.mirror is None:
            pieces = [x1]
        elif self.front_rows == 200:  # MMF1 samples each half by itself, so x1 = 2 occurs twice
            pieces = [np.linspace(left, self.mirror, 200), np.linspace(self.mirror, right, 200)]
        else:
            pieces = [x1[x1 < self.mirror], x1[x1 >= self.mirror]]
        heights = (0, self.shift) if self.shift else (0,)
        sets = [np.column_stack([x, self.curve(x) + height]) for height in heights for x in pieces]
        if self.front_rows:
            f1 = np.tile(np.linspace(0, 1, self.front_rows), 400 // self.front_rows)
        else:
            f1 = self.f1(np.vstack(sets)[:, 0])
        return stack_sets(sets, [np.column_stack([f1, self.front(f1)])])


CURVES = {
    "MMF1": Curve(((1, -1), (3, 1)), front_rows=200),
    "MMF1_z": Curve(((1, -1), (3, 1)), _uneven_wave),
    "MMF1_e": Curve(((1, -20), (3, 20)), _growing_wave),
    "MMF2": Curve(((0, 0), (1, 2)), np.sqrt, np.abs, penalty=_ripples, shift=1, mirror=None, front_rows=200),
    "MMF3": Curve(
        ((0, 0), (1, 1.5)), np.sqrt, np.abs, penalty=_ripples, shift=0.5, mirror=None, front_rows=200,
        upper=_mmf3_upper,
    ),
    "MMF4": Curve(
        ((-1, 0), (1, 2)), _arches, np.abs, _square_front, shift=1, mirror=0
    ),
    "MMF5": Curve(((1, -1), (3, 3)), shift=2, front_rows=400),
    "MMF6": Curve(((1, -1), (3, 2)), shift=1, upper=_mmf6_upper, front_rows=400),
    "MMF7": Curve(((1, -1), (3, 1)), _mmf7_curve, penalty=np.square, front_rows=400),
    "MMF8": Curve(
        ((-pi, 0), (pi, 9)), _mmf8_curve, _mmf8_f1,
        _round_front, shift=4, upper=partial(_above, height=4), mirror=0, front_rows=400,
    ),
}  # fmt: skip


def curve_problem(name: str) -> Problem:
    curve = CURVES[name]
    return Problem(curve, *curve.box, n_obj=2, reference=curve.reference, hv_ref=(1.1, 1.1))
