"""IBEA's fitness from the additive epsilon indicator, and MMEA-WI's sum of it over neighbours in decision space.

The indicator I(i, j) is how much solution i must improve in every objective to be as good as solution j.
The fitness of j is minus the sum of exp(-I(i, j) / (kappa c_j)) over all other i, where c_j is the largest |I(i, j)|.
In the kernels, `f` holds one solution per column, with each objective scaled to [0, 1].
"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, greater, to_unit_box
from mmo_core.parts.jit import kernel
from mmo_core.parts.proximity import close_pairs

KAPPA = 0.05  # IBEA's scaling factor; with it, no exponent in a fitness is beyond ±20
REACH = 15  # neighbours count up to this many widths away; a weight from further away is below 1e-48
LOWEST_EXPONENT = -40.0  # exp(-40) is 4e-18, as good as 0, and `bounded_exp` fails far below it
SQUARINGS = 6  # `bounded_exp` divides its argument by 2**6, which makes a short series exact enough


@kernel
def bounded_exp(x: float) -> float:
    """exp(x) to eight digits for |x| <= 20. Unlike `np.exp`, it lets the loop around it vectorise.

    It sums the Taylor series of exp(x / 64) up to the eighth power, and squares the result six times.
    """
    x *= 1 / 2**SQUARINGS
    square = x * x
    low_terms = (1 + x) + square * (1 / 2 + x * (1 / 6))
    high_terms = (1 / 24 + x * (1 / 120)) + square * (1 / 720 + x * (1 / 5040) + square * (1 / 40320))
    result = low_terms + square * square * high_terms
    for _ in range(SQUARINGS):
        result *= result
    return result


@kernel
def _indicators(f: Array, i: int, out: Array) -> None:
    """Write I(i, j) for every j into `out`."""
    # One pass serves the first and the last objective. With two objectives, there is no other.
    own_first = f[0, i]
    own_last = f[-1, i]
    for j in range(len(out)):
        out[j] = max(own_first - f[0, j], own_last - f[-1, j])
    for m in range(1, len(f) - 1):
        own = f[m, i]
        for j in range(len(out)):
            out[j] = greater(out[j], own - f[m, j])


@kernel
def _largest_indicators(f: Array) -> Array:
    """c_j for every solution j: the largest |I(i, j)| over all i."""
    n = f.shape[1]
    largest = np.zeros(n)

    # The largest positive indicator comes from the worst value of some objective.
    for objective in f:
        worst = objective.max()
        for j in range(n):
            largest[j] = greater(largest[j], worst - objective[j])

    # A negative indicator is the lead of i over j in all objectives. No lead exceeds the smallest objective of j,
    # so only few solutions need this search.
    for j in range(n):
        possible_lead = 1.0
        for m in range(len(f)):
            possible_lead = min(possible_lead, f[m, j])
        if possible_lead > largest[j]:
            for i in range(n):
                lead = 1.0
                for m in range(len(f)):
                    lead = min(lead, f[m, j] - f[m, i])
                largest[j] = max(largest[j], lead)
    return largest


@kernel
def _indicator_fitness(f: Array) -> tuple[Array, Array]:
    """Each solution's fitness, and the factor -1 / (kappa c) in its exponents."""
    n = f.shape[1]
    largest = _largest_indicators(f)
    factor = np.empty(n)
    for j in range(n):
        factor[j] = -1 / (KAPPA * largest[j]) if largest[j] > 0 else 0.0

    fitness = np.zeros(n)
    indicators = np.empty(n)
    for i in range(n):
        _indicators(f, i, indicators)
        own_fitness = fitness[i]
        for j in range(n):
            fitness[j] -= bounded_exp(indicators[j] * factor[j])
        fitness[i] = own_fitness  # undo its term against itself, so that the loop needs no branch
    return fitness, factor


@kernel
def _weighted_fitness(fitness: Array, pairs: Array, distance: Array, width: float) -> Array:
    weighted_sum = fitness.copy()
    weight_sum = np.ones(len(fitness))
    for pair in range(len(pairs)):
        i = pairs[pair, 0]
        j = pairs[pair, 1]
        weight = np.exp(-0.5 * (distance[pair] / width) ** 2)
        weighted_sum[i] += weight * fitness[j]
        weighted_sum[j] += weight * fitness[i]
        weight_sum[i] += weight
        weight_sum[j] += weight
    return weighted_sum * weight_sum


@kernel
def _removals(f: Array, fitness: Array, factor: Array, unit: float, count: int) -> Array:
    """Remove the solution with the smallest `fitness`, `count` times. Each gives `unit` times its terms back."""
    n = len(fitness)
    fitness = fitness.copy()
    alive = np.ones(n, np.bool_)
    indicators = np.empty(n)
    removed = np.empty(count, np.int64)
    for step in range(count):
        worst = -1  # none yet
        least = np.inf
        for j in range(n):
            if (fitness[j] < least or worst < 0) and alive[j]:
                worst = j
                least = fitness[j]
        removed[step] = worst
        alive[worst] = False

        _indicators(f, worst, indicators)
        worst_factor = factor[worst]
        for j in range(n):
            exponent = max(indicators[j] * worst_factor, LOWEST_EXPONENT)
            fitness[j] += unit * bounded_exp(exponent)
    return removed


def _scaled_columns(F: Array) -> Array:
    return columns_of(to_unit_box(F))


def weighted_fitness(X: Array, fitness: Array, width: float) -> Array:
    """For each row of `X`, the weighted sum of all rows' `fitness`, times the sum of the weights.

    A weight is a Gaussian of the distance, with the standard deviation `width`. The row itself has the weight 1.
    """
    pairs, distance = close_pairs(X, REACH * width)
    return _weighted_fitness(fitness, pairs, distance, width)


def weighted_removals(X: Array, F: Array, width: float, count: int) -> Array:
    """The numbers of the `count` rows that go, in order: each time the smallest weighted fitness, the first on a tie.

    As in MMEA-WI's code, a removed row gives its terms back to the others without weights, and with its own c
    in place of theirs. With a `width` of 0, the fitness is not weighted.
    """
    f = _scaled_columns(F)
    fitness, factor = _indicator_fitness(f)
    # That code's weights are normal densities, so its weighted fitness is ours divided by 2 pi width^2.
    # The division could overflow. Multiplying the terms that are given back has the same effect.
    unit = 2 * np.pi * width * width if width != 0 else 1.0
    return _removals(f, weighted_fitness(X, fitness, width), factor, unit, count)
