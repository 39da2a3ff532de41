"""Make the stored reference sets: `python -m mmo_core.problems.generate [Location Inverter Reservoirs Path]`."""

import sys
from collections.abc import Callable
from functools import lru_cache

import moocore
import numpy as np
from scipy.optimize import minimize
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from mmo_core.arrays import Array
from mmo_core.names import resolve
from mmo_core.problems import inverter, location, path, reservoirs
from mmo_core.problems.stored import write_reference

Sample = tuple[Array, Array, Array]  # the solutions, the set of each, and whether it is only locally optimal
MARGIN = 1e-6  # kept from each constraint, so that the rounded rows of a file are still feasible


def _descend(model: Callable[[Array], Array], start: Array, lower: Array, upper: Array, n_equal: int = 0) -> Array:
    """A local minimum of column 0 of `model`, with the next `n_equal` columns at 0 and the others at most 0."""
    steps = 1e-6 * np.vstack([np.zeros(len(start)), np.eye(len(start)), -np.eye(len(start))])

    @lru_cache(maxsize=1)
    def at(point: bytes) -> tuple[Array, Array]:  # the values and their central differences, from one batch
        values = model(np.frombuffer(point) + steps)
        ahead, behind = np.split(values[1:], 2)
        return values[0], (ahead - behind).T / 2e-6

    def constraint(kind: str, part: slice) -> dict[str, object]:
        return {"type": kind, "fun": lambda x: -at(x.tobytes())[0][part], "jac": lambda x: -at(x.tobytes())[1][part]}

    equal = [constraint("eq", slice(1, 1 + n_equal))] if n_equal else []
    return minimize(
        lambda x: at(x.tobytes())[0][0],
        start,
        jac=lambda x: at(x.tobytes())[1][0].copy(),
        method="SLSQP",
        bounds=list(zip(lower, upper)),
        constraints=[*equal, constraint("ineq", slice(1 + n_equal, None))],
        options={"ftol": 1e-8, "maxiter": 80},
    ).x


def _sweep(
    improve: Callable[[Array, float], tuple[float, Array]], caps: Array, draw: Callable[[], Array], draws: int
) -> Array:
    """The best solution under each cap, from random starts and then, both ways, from the best of the cap beside it."""
    best = [min((improve(draw(), cap) for _ in range(draws)), key=lambda pair: pair[0]) for cap in caps]
    upwards = [(k, k - 1) for k in range(1, len(caps))]
    for here, beside in [*upwards, *((b, a) for a, b in reversed(upwards))]:
        best[here] = min(best[here], improve(best[beside][1], caps[here]), key=lambda pair: pair[0])
    return np.array([x for value, x in best if np.isfinite(value)])


def location_sample() -> Sample:
    """2,000 of the feasible, non-dominated nodes of a fine grid, from its patches of at least 200 nodes."""
    problem = location.location_problem()
    X = np.column_stack([np.repeat(np.arange(1001), 601), np.tile(np.arange(601), 1001)]) / 400
    X = np.vstack([rows[(problem.constraints(rows) <= 0).all(axis=1)] for rows in np.array_split(X, 50)])
    X = X[moocore.is_nondominated(problem.evaluate(X), keep_weakly=True)]
    links = KDTree(X).query_pairs(0.013, output_type="ndarray")
    patch = connected_components(coo_matrix((np.ones(len(links)), links.T), (len(X), len(X))), directed=False)[1]
    rows = np.argsort(patch, kind="stable")
    rows = rows[np.bincount(patch)[patch[rows]] >= 200]
    rows = rows[np.linspace(0, len(rows) - 1, 2000).round().astype(int)]
    return X[rows], np.unique(patch[rows], return_inverse=True)[1], np.zeros(len(rows), dtype=bool)


# Angles near a minimum of the distortion at the target, and the ranges of the fundamental, in thousandths, that are
# Pareto sets along the branch through it. Then, for each set, the ranges in which no other branch dominates it.
_BRANCHES = [
    ((52.5, 58.8, 70.6, 79.4, 85.4), [(2, 320)]),
    ((7.2, 15.5, 42.8, 56.9, 84.1), [(2, 74), (320, 524)]),
    ((42.6, 46.3, 62.3, 71.9, 83.0), [(2, 100), (320, 530)]),
    ((59.6, 66.8, 72.5, 80.5, 85.8), [(2, 320)]),
]
_GLOBAL_RANGES = {0: [(2, 102), (296, 320)], 2: [(346, 524)]}


def inverter_sample() -> Sample:
    """Follow each branch of least distortion as the fundamental moves away from its target."""
    problem = inverter.inverter_problem()

    def step(x: Array, level: int) -> Array:
        def model(X: Array) -> Array:
            miss = inverter.fundamental(X) - level / 1000
            return np.column_stack([1e4 * problem.evaluate(X)[:, 0] ** 2, 100 * miss, problem.constraints(X) + MARGIN])

        return _descend(model, x, np.maximum(x - 1.7, 0), np.minimum(x + 1.7, 90), n_equal=1)

    X, labels, number = [], [], 0
    for seed, ranges in _BRANCHES:
        branch = {320: step(np.array(seed), 320)}
        for level in [*range(318, 0, -2), *range(322, ranges[-1][1] + 1, 2)]:
            branch[level] = step(branch[level + 2 if level < 320 else level - 2], level)
        for first, last in ranges:
            for level in range(first, last + 1, 2):
                X.append(branch[level])
                labels.append((number, not any(a <= level <= b for a, b in _GLOBAL_RANGES.get(number, []))))
            number += 1
    sets, local = np.array(labels).T
    return np.array(X), sets, local


def reservoirs_sample() -> Sample:
    """The most energy under each cap on the flood peak, and the same schedules with the reservoirs swapped."""
    problem, rng = reservoirs.reservoirs_problem(), np.random.default_rng(0)

    def improve(start: Array, cap: float) -> tuple[float, Array]:
        def model(X: Array) -> Array:  # each term of a maximum is a constraint of its own, which makes them linear
            gain = np.cumsum(reservoirs.INFLOW - X.reshape(-1, 2, 4), axis=2)
            short = (reservoirs.EMPTY - reservoirs.START - gain).reshape(-1, 8)
            ends = np.hstack([gain[..., -1], -gain[..., -1]]) - reservoirs.END_TOLERANCE
            flood = X[:, :4] + X[:, 4:] + reservoirs.SIDE_INFLOW - cap - 10 * MARGIN  # the first cap has no slack
            return np.column_stack([problem.evaluate(X)[:, 1], flood, short + MARGIN, ends + MARGIN])

        x = _descend(model, start, problem.lower, problem.upper)
        values = model(x[None])[0]
        return (values[0] if values[1:].max() < MARGIN / 2 else np.inf), x

    X = _sweep(improve, np.arange(302.5, 621, 2.5), lambda: rng.uniform(0, 250, 8), draws=8)
    X = np.where(X[:, [1]] >= X[:, [5]], X, np.roll(X, 4, axis=1))
    return np.vstack([X, np.roll(X, 4, axis=1)]), np.repeat([0, 1], len(X)), np.zeros(2 * len(X), dtype=bool)


def _path_front(number: int, caps: Array, heights: list[float]) -> Array:
    """The least exposure on one route under each cap on the length. `heights` sketches it at x = 0, 3, 7 and 10."""
    problem, rng = path.path_problem(), np.random.default_rng(number)

    def draw() -> Array:  # one to three turns at each obstacle; the spare waypoints lie near the ends, out of the way
        turns = [centre + 0.4 * (np.arange(n) - (n - 1) / 2) for centre, n in zip((3, 7), rng.integers(1, 4, 2))]
        x = np.sort(np.concatenate([*turns, rng.choice([0, 9], 4) + rng.random(4)])[:6])
        return np.column_stack([x, np.interp(x, [0, 3, 7, 10], heights)]).ravel()

    def improve(start: Array, cap: float) -> tuple[float, Array]:
        def model(X: Array) -> Array:
            length, exposure = problem.evaluate(X).T
            return np.column_stack([exposure, length - cap, path.intrusions(X).reshape(len(X), -1) + MARGIN])

        x = _descend(model, start, problem.lower, problem.upper)
        values = model(x[None])[0]
        valid = values[1] < 1e-4 and values[2:].max() < MARGIN / 2 and path.route(x[None])[0] == number
        return (values[0] if valid else np.inf), x

    X = _sweep(improve, caps, draw, draws=6)
    return X[moocore.is_nondominated(problem.evaluate(X).round(6))]


def path_sample() -> Sample:
    """The fronts of one route that keeps its side and of one slalom, and their mirror images."""
    shares = np.linspace(0, 1, 40) ** 2  # the caps crowd at the short end, where the fronts are steep
    above = _path_front(0, 10.419 + shares * (12.2 - 10.419), [3.5, 4.9, 5.1, 3.5])
    slalom = _path_front(2, 11.053 + shares * (13.8 - 11.053), [3.5, 5.1, 1.7, 3.5])
    routes = [rows for X in (above, slalom) for rows in (X, np.where(np.arange(12) % 2, 7 - X, X))]
    sets = np.repeat(np.arange(4), [len(X) for X in routes])
    return np.vstack(routes), sets, sets >= 2


SAMPLES = {
    "Location": location_sample,
    "Inverter": inverter_sample,
    "Reservoirs": reservoirs_sample,
    "Path": path_sample,
}

if __name__ == "__main__":
    for name in [resolve(word, SAMPLES, "stored reference set") for word in sys.argv[1:]] or SAMPLES:
        write_reference(name, *SAMPLES[name]())
