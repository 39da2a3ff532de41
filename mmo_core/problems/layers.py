"""MMF9 to MMF16: each Pareto set is a level set of a coordinate t, at a minimum of g(t)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import moocore
import numpy as np
from numpy import pi

from mmo_core.arrays import Array
from mmo_core.problems.geometry import grid, on_unit_sphere
from mmo_core.problems.problem import Problem
from mmo_core.problems.reference import Reference, stack_sets

# The sizes of the official samples of one Pareto set.
_LINE_POINTS = 200
_BROKEN_LINE_POINTS = 800  # before the dominated ones are dropped
_GRID_TICKS = 25  # along each side of a surface


def _wells(t: Array, power: int, count: int = 1) -> Array:
    """Equally deep minima, 2 * `count` of them in [0, 1]."""
    return 2 - np.sin(2 * count * pi * t) ** power


def _fading_wells(t: Array, power: int, count: int = 1) -> Array:
    """Minima that get shallower with t. The official code takes the logarithm to base 10."""
    depth = np.exp(-2 * np.log10(2) * ((t - 0.1) / 0.8) ** 2)
    return 2 - depth * np.sin(2 * count * pi * t) ** power


def _narrow_and_wide_well(t: Array) -> Array:
    """A narrow global minimum at 0.2, and a wide local one at 0.6."""
    narrow = np.exp(-(((t - 0.2) / 0.004) ** 2))
    wide = 0.8 * np.exp(-(((t - 0.6) / 0.4) ** 2))
    return 2 - narrow - wide


def _mixed_wells(t: Array, n_global: int, n_local: int) -> Array:
    """`n_global` equally deep minima below t = 0.5, and `n_local` shallower ones above it."""
    deep = _wells(t, power=2, count=n_global)
    shallow = _fading_wells(t, power=2, count=n_local)
    return np.where(t < 0.5, deep, shallow)


@dataclass(frozen=True)
class Layers:
    """One problem of the family. Calling it maps (n, D) solutions to (n, M) objectives.

    Attributes
    ----------
    shape : str
        The form of the front, and how t follows from the variables:

        - "hyperbola": f2 = g / f1, with t = x2.
        - "broken": a front in several pieces, with t = x2.
        - "root": f2 = g / f1, with t = x2 + √x3.
        - "sphere": an eighth of a sphere of radius 1 + g, with t = x3.
        - "bent sphere": the same front, but the level sets of t bend with x2.
    g : callable
        The function of t whose minima are the Pareto sets.
    global_levels, local_levels : tuple of float
        The values of t at which the official global and local sets lie.
    hv_ref : tuple of float
        The reference point of the hypervolume.
    """

    shape: str
    g: Callable[[Array], Array]
    global_levels: tuple[float, ...]
    local_levels: tuple[float, ...]
    hv_ref: tuple[float, ...]

    def __call__(self, X: Array) -> Array:
        x1 = X[:, 0]
        x2 = X[:, 1]
        last = X[:, -1]
        if self.shape == "root":
            t = x2 + np.sqrt(last)
        elif self.shape == "bent sphere":
            t = last - 0.5 * np.sin(pi * x2) + 0.25
        else:
            t = last
        g = self.g(t)

        if self.shape in ("hyperbola", "root"):
            return np.column_stack([x1, g / x1])
        if self.shape == "broken":
            ratio = x1 / g
            f2 = g * (1 - ratio**2 - ratio * np.sin(8 * pi * x1))
            return np.column_stack([x1, f2])

        latitude = pi * x1 / 2
        longitude = pi * x2 / 2
        radius = 1 + g
        return radius[:, None] * on_unit_sphere(latitude, longitude)

    def level_set(self, t: float) -> Array:
        """The official (n, D) sample of the Pareto set at level t."""
        if self.shape == "hyperbola":
            x1 = np.linspace(0.1, 1.1, _LINE_POINTS)
            return np.column_stack([x1, np.full(len(x1), t)])

        if self.shape == "broken":
            x1 = np.linspace(0, 1, _BROKEN_LINE_POINTS)
            X = np.column_stack([x1, np.full(len(x1), t)])
            is_nondominated = moocore.is_nondominated(self(X), keep_weakly=True)
            return X[is_nondominated]

        if self.shape == "root":  # 75 points of the local set lie outside the box, as they do officially
            x1_ticks = np.linspace(0.1, 1.1, _GRID_TICKS)
            x2_ticks = np.linspace(0.1, t - np.sqrt(0.1), _GRID_TICKS)
            x1, x2 = grid(x1_ticks, x2_ticks)
            x3 = (t - x2) ** 2
            return np.column_stack([x1, x2, x3])

        ticks = np.linspace(0, 1, _GRID_TICKS)
        x1, x2 = grid(ticks, ticks)
        x3 = np.full(len(x2), t)
        if self.shape == "bent sphere":
            x3 += 0.5 * np.sin(pi * x2) - 0.25
        return np.column_stack([x1, x2, x3])

    def reference(self) -> Reference:
        """The official sample of all sets, the global ones first."""
        levels = self.global_levels + self.local_levels
        sets = [self.level_set(t) for t in levels]
        fronts = [self(X) for X in sets]
        local = range(len(self.global_levels), len(sets))
        return stack_sets(sets, fronts, local)

    def global_reference_2020(self) -> Reference:
        """CEC 2020's sample of the one global set. On MMF12 and MMF13 it differs from the global rows of 2019."""
        t = self.global_levels[0]
        X = self.level_set(t)
        if self.shape == "broken":  # MMF12 lacks its last few rows
            X = X[:_LINE_POINTS]
        if self.shape == "root":  # MMF13 has an evenly spaced front
            f1 = np.linspace(0.1, 1.1, len(X))
            f2 = self.g(np.array(t)) / f1
            front = np.column_stack([f1, f2])
        else:
            front = self(X)
        return stack_sets([X], [front])


def _mmf16(global_levels: tuple[float, ...], local_levels: tuple[float, ...]) -> Layers:
    g = partial(_mixed_wells, n_global=len(global_levels), n_local=len(local_levels))
    return Layers("sphere", g, global_levels, local_levels, hv_ref=(2.5, 2.5, 2.5))


_SHARP_WELLS = partial(_wells, power=6)
_BROAD_WELLS = partial(_wells, power=2)
_SHARP_FADING_WELLS = partial(_fading_wells, power=6)
_BROAD_FADING_WELLS = partial(_fading_wells, power=2)

LAYERS = {
    "MMF9": Layers("hyperbola", _SHARP_WELLS, global_levels=(0.25, 0.75), local_levels=(), hv_ref=(1.21, 11)),
    "MMF10": Layers("hyperbola", _narrow_and_wide_well, global_levels=(0.2,), local_levels=(0.6,), hv_ref=(1.21, 13.2)),
    "MMF11": Layers("hyperbola", _SHARP_FADING_WELLS, global_levels=(0.25,), local_levels=(0.75,), hv_ref=(1.21, 15.4)),
    "MMF12": Layers("broken", _SHARP_FADING_WELLS, global_levels=(0.25,), local_levels=(0.75,), hv_ref=(1.54, 1.1)),
    "MMF13": Layers("root", _SHARP_FADING_WELLS, global_levels=(0.75,), local_levels=(1.25,), hv_ref=(1.54, 15.4)),
    "MMF14": Layers("sphere", _BROAD_WELLS, global_levels=(0.25, 0.75), local_levels=(), hv_ref=(2.2, 2.2, 2.2)),
    "MMF14_a": Layers("bent sphere", _BROAD_WELLS, global_levels=(0.25, 0.75), local_levels=(), hv_ref=(2.2, 2.2, 2.2)),
    "MMF15": Layers("sphere", _BROAD_FADING_WELLS, global_levels=(0.25,), local_levels=(0.75,), hv_ref=(2.5, 2.5, 2.5)),
    "MMF15_a": Layers(
        "bent sphere", _BROAD_FADING_WELLS, global_levels=(0.25,), local_levels=(0.75,), hv_ref=(2.5, 2.5, 2.5)
    ),
    "MMF16_l1": _mmf16(global_levels=(0.125, 0.375), local_levels=(0.75,)),
    "MMF16_l2": _mmf16(global_levels=(0.25,), local_levels=(0.625, 0.875)),
    "MMF16_l3": _mmf16(global_levels=(0.125, 0.375), local_levels=(0.625, 0.875)),
}


def layer_problem(name: str, global_only_2020: bool = False) -> Problem:
    """The problem of this `name` in `LAYERS`. With `global_only_2020`, its reference is CEC 2020's global set."""
    layers = LAYERS[name]
    n_var = 2 if layers.shape in ("hyperbola", "broken") else 3
    if layers.shape in ("hyperbola", "root"):  # these divide by x1
        lower = [0.1] * n_var
        upper = [1.1] * n_var
    else:
        lower = [0.0] * n_var
        upper = [1.0] * n_var
    reference = layers.global_reference_2020 if global_only_2020 else layers.reference
    return Problem(layers, lower, upper, n_obj=len(layers.hv_ref), reference=reference, hv_ref=layers.hv_ref)
