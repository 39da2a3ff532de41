"""MMF9 to MMF16: each Pareto set is a level set of a coordinate t, at a minimum of g(t)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import moocore
import numpy as np
from numpy import pi

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem, Reference, stack_sets


def _wells(t: Array, power: int, count: int = 1) -> Array:
    """Equally deep minima."""
    return 2 - np.sin(2 * count * pi * t) ** power


def _fading_wells(t: Array, power: int, count: int = 1) -> Array:
    """Minima that get shallower with t. The official code takes the logarithm to base 10."""
    return 2 - np.exp(-2 * np.log10(2) * ((t - 0.1) / 0.8) ** 2) * np.sin(2 * count * pi * t) ** power


def _narrow_and_wide_well(t: Array) -> Array:
    return 2 - np.exp(-(((t - 0.2) / 0.004) ** 2)) - 0.8 * np.exp(-(((t - 0.6) / 0.4) ** 2))


def _mixed_wells(t: Array, n_global: int, n_local: int) -> Array:
    return np.where(t < 0.5, _wells(t, 2, n_global), _fading_wells(t, 2, n_local))


def _grid(outer: Array, inner: Array) -> tuple[Array, Array]:
    return np.repeat(outer, len(inner)), np.tile(inner, len(outer))


@dataclass(frozen=True)
class Layers:
    """One problem of the family; `shape` names its front and how t follows from x."""

    shape: str  # hyperbola, broken, root, sphere or bent sphere
    g: Callable[[Array], Array]
    global_levels: tuple[float, ...]
    local_levels: tuple[float, ...]
    hv_ref: tuple[float, ...]

    def __call__(self, X: Array) -> Array:
        x1, x2, t = X[:, 0], X[:, 1], X[:, -1]
        if self.shape == "root":
            t = x2 + np.sqrt(t)
        elif self.shape == "bent sphere":
            t = t - 0.5 * np.sin(pi * x2) + 0.25
        g = self.g(t)
        if self.shape == "broken":
            return np.column_stack([x1, g * (1 - (x1 / g) ** 2 - x1 / g * np.sin(8 * pi * x1))])
        if self.shape in ("hyperbola", "root"):
            return np.column_stack([x1, g / x1])
        a, b = pi * x1 / 2, pi * x2 / 2
        return (1 + g)[:, None] * np.column_stack([np.cos(a) * np.cos(b), np.cos(a) * np.sin(b), np.sin(a)])

    def level_set(self, t: float) -> Array:
        """The official sample of the Pareto set at level t."""
        if self.shape == "hyperbola":
            return np.column_stack([np.linspace(0.1, 1.1, 200), np.full(200, t)])
        if self.shape == "broken":
            X = np.column_stack([np.linspace(0, 1, 800), np.full(800, t)])
            return X[moocore.is_nondominated(self(X), keep_weakly=True)]
        if self.shape == "root":  # 75 points of the local set lie outside the box, as they do officially
            x1, x2 = _grid(np.linspace(0.1, 1.1, 25), np.linspace(0.1, t - np.sqrt(0.1), 25))
            return np.column_stack([x1, x2, (t - x2) ** 2])
        x1, x2 = _grid(np.linspace(0, 1, 25), np.linspace(0, 1, 25))
        bend = 0.5 * np.sin(pi * x2) - 0.25 if self.shape == "bent sphere" else 0 * x2
        return np.column_stack([x1, x2, t + bend])

    def reference(self) -> Reference:
        sets = [self.level_set(t) for t in self.global_levels + self.local_levels]
        return stack_sets(sets, [self(X) for X in sets], range(len(self.global_levels), len(sets)))

    def global_reference_2020(self) -> Reference:
        """CEC 2020's global-only sample, with its two departures from the global rows of 2019."""
        X = self.level_set(self.global_levels[0])
        if self.shape == "broken":
            X = X[:200]
        if self.shape == "root":
            f1 = np.linspace(0.1, 1.1, 625)
            return stack_sets([X], [np.column_stack([f1, self.g(np.array(0.75)) / f1])])
        return stack_sets([X], [self(X)])


def _mmf16(global_levels: tuple[float, ...], local_levels: tuple[float, ...]) -> Layers:
    g = partial(_mixed_wells, n_global=len(global_levels), n_local=len(local_levels))
    return Layers("sphere", g, global_levels, local_levels, (2.5,) * 3)


LAYERS = {
    "MMF9": Layers("hyperbola", partial(_wells, power=6), (0.25, 0.75), (), (1.21, 11)),
    "MMF10": Layers("hyperbola", _narrow_and_wide_well, (0.2,), (0.6,), (1.21, 13.2)),
    "MMF11": Layers("hyperbola", partial(_fading_wells, power=6), (0.25,), (0.75,), (1.21, 15.4)),
    "MMF12": Layers("broken", partial(_fading_wells, power=6), (0.25,), (0.75,), (1.54, 1.1)),
    "MMF13": Layers("root", partial(_fading_wells, power=6), (0.75,), (1.25,), (1.54, 15.4)),
    "MMF14": Layers("sphere", partial(_wells, power=2), (0.25, 0.75), (), (2.2,) * 3),
    "MMF14_a": Layers("bent sphere", partial(_wells, power=2), (0.25, 0.75), (), (2.2,) * 3),
    "MMF15": Layers("sphere", partial(_fading_wells, power=2), (0.25,), (0.75,), (2.5,) * 3),
    "MMF15_a": Layers("bent sphere", partial(_fading_wells, power=2), (0.25,), (0.75,), (2.5,) * 3),
    "MMF16_l1": _mmf16((0.125, 0.375), (0.75,)),
    "MMF16_l2": _mmf16((0.25,), (0.625, 0.875)),
    "MMF16_l3": _mmf16((0.125, 0.375), (0.625, 0.875)),
}


def layer_problem(name: str, global_only_2020: bool = False) -> Problem:
    layers = LAYERS[name]
    n_var = 2 if layers.shape in ("hyperbola", "broken") else 3
    low, high = (0.1, 1.1) if layers.shape in ("hyperbola", "root") else (0, 1)
    reference = layers.global_reference_2020 if global_only_2020 else layers.reference
    return Problem(
        layers, [low] * n_var, [high] * n_var, n_obj=len(layers.hv_ref), reference=reference, hv_ref=layers.hv_ref
    )
