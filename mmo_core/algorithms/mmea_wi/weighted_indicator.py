"""IBEA's fitness from the additive epsilon indicator, and MMEA-WI's sum of it over neighbours in decision space."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, greater, to_unit_box
from mmo_core.parts.jit import kernel
from mmo_core.parts.proximity import close_pairs

KAPPA = 0.05  # so no exponent in a fitness is beyond ±20
REACH = 15  # in widths; a weight from further away is below 1e-48


@kernel
def bounded_exp(x: float) -> float:
    """exp(x) to eight digits for |x| <= 20, in arithmetic that vectorises: a series at x / 64, squared six times."""
    x *= 1 / 64
    square = x * x
    low = (1 + x) + square * (1 / 2 + x * (1 / 6))
    high = (1 / 24 + x * (1 / 120)) + square * (1 / 720 + x * (1 / 5040) + square * (1 / 40320))
    y = low + square * square * high
    for _ in range(6):
        y *= y
    return y


@kernel
def _indicators(f: Array, i: int, out: Array) -> None:
    """Write into `out` by how much solution i must improve in every objective to be as good as each other."""
    first, last = f[0, i], f[-1, i]
    for j in range(len(out)):
        out[j] = max(first - f[0, j], last - f[-1, j])
    for m in range(1, len(f) - 1):
        value = f[m, i]
        for j in range(len(out)):
            out[j] = greater(out[j], value - f[m, j])


@kernel
def _indicator_fitness(f: Array) -> tuple[Array, Array]:
    """Each solution's fitness, and the factor -1 / (kappa c) in its exponents, from objectives in the unit box."""
    n = f.shape[1]
    fitness, largest, row = np.zeros(n), np.zeros(n), np.empty(n)
    for values in f:  # the largest indicator comes from the worst value of some objective
        top = values.max()
        for j in range(n):
            largest[j] = greater(largest[j], top - values[j])
    for j in range(n):  # the most negative can exceed it only where every objective is above it
        bound = 1.0
        for m in range(len(f)):
            bound = min(bound, f[m, j])
        if bound > largest[j]:
            for i in range(n):
                lead = 1.0
                for m in range(len(f)):
                    lead = min(lead, f[m, j] - f[m, i])
                largest[j] = max(largest[j], lead)
    factor = np.empty(n)
    for j in range(n):
        factor[j] = -1 / (KAPPA * largest[j]) if largest[j] > 0 else 0.0
    for i in range(n):
        _indicators(f, i, row)
        own = fitness[i]
        for j in range(n):
            fitness[j] -= bounded_exp(row[j] * factor[j])
        fitness[i] = own
    return fitness, factor


@kernel
def _weighted(fitness: Array, pairs: Array, distance: Array, width: float) -> Array:
    total, weights = fitness.copy(), np.ones(len(fitness))
    for p in range(len(pairs)):
        i, j, weight = pairs[p, 0], pairs[p, 1], np.exp(-0.5 * (distance[p] / width) ** 2)
        total[i] += weight * fitness[j]
        total[j] += weight * fitness[i]
        weights[i] += weight
        weights[j] += weight
    return total * weights


@kernel
def _removals(f: Array, value: Array, factor: Array, unit: float, count: int) -> Array:
    n = len(value)
    value, alive, row, removed = value.copy(), np.ones(n, np.bool_), np.empty(n), np.empty(count, np.int64)
    for step in range(count):
        worst, least = -1, np.inf
        for j in range(n):
            if (value[j] < least or worst < 0) and alive[j]:
                worst, least = j, value[j]
        removed[step], alive[worst] = worst, False
        _indicators(f, worst, row)
        scale = factor[worst]
        for j in range(n):
            value[j] += unit * bounded_exp(max(row[j] * scale, -40.0))  # 4e-18 is as good as 0
    return removed


def _scaled_columns(F: Array) -> Array:
    return columns_of(to_unit_box(F))


def indicator_fitness(F: Array) -> Array:
    """IBEA's fitness, on objectives scaled by their own extremes. It is negative, and larger is better."""
    return _indicator_fitness(_scaled_columns(F))[0]


def weighted_fitness(X: Array, fitness: Array, width: float) -> Array:
    """(sum of w times fitness) (sum of w), where w is a Gaussian of the distance, and 1 for the row itself."""
    return _weighted(fitness, *close_pairs(X, REACH * width), width)


def weighted_removals(X: Array, F: Array, width: float, count: int) -> Array:
    """The `count` rows that go, in order: each time the smallest weighted fitness, the first on a tie.

    As in MMEA-WI's code, the weights are normal densities, and a removal gives back its term unweighted and with
    the removed row's scale. With a `width` of 0 the fitness is not weighted.
    """
    f = _scaled_columns(F)
    fitness, factor = _indicator_fitness(f)
    unit = 2 * np.pi * width * width if width else 1.0  # in place of dividing the weights, which could overflow
    return _removals(f, weighted_fitness(X, fitness, width), factor, unit, count)
