"""Make the stored reference sets: `python -m mmo_core.problems.generate [Location Inverter Reservoirs Path]`."""

import sys
from functools import partial
from typing import NamedTuple

import moocore
import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from mmo_core.arrays import Array
from mmo_core.names import resolve
from mmo_core.problems import Problem, inverter, location, path, reservoirs
from mmo_core.problems.geometry import grid
from mmo_core.problems.local_search import Candidate, descend, sweep
from mmo_core.problems.stored import write_reference

MARGIN = 1e-6  # kept from each constraint, so that the rounded rows of a file are still feasible


class Sample(NamedTuple):
    """A sample of the Pareto sets of one problem."""

    X: Array  # (n, D) solutions
    sets: Array  # (n,) the number of the set of each
    local: Array  # (n,) whether each is only locally optimal


def _keeps_margin(constraints: Array) -> bool:
    """Whether constraint values that include `MARGIN` are met, with at least half of that margin left."""
    return constraints.max() < MARGIN / 2


# Location

_NODES_PER_UNIT = 400  # a grid of step 0.0025
_N_BATCHES = 50  # the grid is tested in parts, to save memory
_LINK_DISTANCE = 0.013  # nodes this close belong to the same patch
_SMALLEST_PATCH = 200  # a patch with fewer nodes is not counted as a Pareto set
_LOCATION_ROWS = 2000  # the size of the stored sample


def _feasible_grid_nodes(problem: Problem) -> Array:
    x_steps = np.arange(round(location.MAP_WIDTH * _NODES_PER_UNIT) + 1)
    y_steps = np.arange(round(location.MAP_HEIGHT * _NODES_PER_UNIT) + 1)
    nodes = np.column_stack(grid(x_steps, y_steps)) / _NODES_PER_UNIT
    feasible_nodes = []
    for batch in np.array_split(nodes, _N_BATCHES):
        is_feasible = (problem.constraints(batch) <= 0).all(axis=1)
        feasible_nodes.append(batch[is_feasible])
    return np.vstack(feasible_nodes)


def _patch_numbers(X: Array) -> Array:
    """The patch of each node. A patch is a group of nodes that are joined by short links."""
    links = KDTree(X).query_pairs(_LINK_DISTANCE, output_type="ndarray")
    graph = coo_matrix((np.ones(len(links)), links.T), shape=(len(X), len(X)))
    _, patch = connected_components(graph, directed=False)
    return patch


def location_sample() -> Sample:
    """2,000 of the feasible, non-dominated nodes of a fine grid, from its patches of at least 200 nodes."""
    problem = location.location_problem()
    X = _feasible_grid_nodes(problem)
    X = X[moocore.is_nondominated(problem.evaluate(X), keep_weakly=True)]

    patch = _patch_numbers(X)
    patch_sizes = np.bincount(patch)
    rows = np.argsort(patch, kind="stable")
    in_large_patch = patch_sizes[patch[rows]] >= _SMALLEST_PATCH
    rows = rows[in_large_patch]

    evenly_spaced = np.linspace(0, len(rows) - 1, _LOCATION_ROWS).round().astype(int)
    rows = rows[evenly_spaced]
    _, sets = np.unique(patch[rows], return_inverse=True)  # renumbers the patches from 0
    return Sample(X[rows], sets, local=np.zeros(len(rows), dtype=bool))


# Inverter. A level is an amplitude of the fundamental, in thousandths.

_TARGET_LEVEL = round(1000 * inverter.TARGET)
_LEVEL_STEP = 2
_MAX_MOVE = 1.7  # degrees that an angle may move from one level to the next, so that the search stays on its branch
_DISTORTION_WEIGHT = 1e4  # SLSQP's tolerance is absolute, so the small values of the model are scaled up
_MISS_WEIGHT = 100  # likewise


class _Branch(NamedTuple):
    """A curve of solutions, each a local minimum of the distortion at its level. Ranges include both ends."""

    start: tuple[float, ...]  # angles near the branch, at the target level
    set_ranges: list[tuple[int, int]]  # the levels of each Pareto set on the branch
    global_ranges: list[tuple[int, int]]  # the levels at which no other branch dominates it


_BRANCHES = [
    _Branch(start=(52.5, 58.8, 70.6, 79.4, 85.4), set_ranges=[(2, 320)], global_ranges=[(2, 102), (296, 320)]),
    _Branch(start=(7.2, 15.5, 42.8, 56.9, 84.1), set_ranges=[(2, 74), (320, 524)], global_ranges=[(346, 524)]),
    _Branch(start=(42.6, 46.3, 62.3, 71.9, 83.0), set_ranges=[(2, 100), (320, 530)], global_ranges=[]),
    _Branch(start=(59.6, 66.8, 72.5, 80.5, 85.8), set_ranges=[(2, 320)], global_ranges=[]),
]


def _least_distortion(problem: Problem, start: Array, level: int) -> Array:
    """The angles near `start` that give the least distortion, with the fundamental held at `level`."""

    def model(X: Array) -> Array:
        distortion = problem.evaluate(X)[:, 0]
        miss = inverter.fundamental(X) - level / 1000
        constraints = problem.constraints(X) + MARGIN
        return np.column_stack([_DISTORTION_WEIGHT * distortion**2, _MISS_WEIGHT * miss, constraints])

    lower = np.maximum(start - _MAX_MOVE, problem.lower)
    upper = np.minimum(start + _MAX_MOVE, problem.upper)
    return descend(model, start, lower, upper, n_equal=1)


def _follow_branch(problem: Problem, branch: _Branch) -> dict[int, Array]:
    """The angles at each level, found step by step: from the target downwards, and then from the target upwards."""
    _, top_level = branch.set_ranges[-1]
    angles_at = {_TARGET_LEVEL: _least_distortion(problem, np.array(branch.start), _TARGET_LEVEL)}
    for level in range(_TARGET_LEVEL - _LEVEL_STEP, 0, -_LEVEL_STEP):
        angles_at[level] = _least_distortion(problem, angles_at[level + _LEVEL_STEP], level)
    for level in range(_TARGET_LEVEL + _LEVEL_STEP, top_level + 1, _LEVEL_STEP):
        angles_at[level] = _least_distortion(problem, angles_at[level - _LEVEL_STEP], level)
    return angles_at


def inverter_sample() -> Sample:
    """Follow each branch of least distortion as the fundamental moves away from its target."""
    problem = inverter.inverter_problem()
    X = []
    sets = []
    local = []
    set_number = 0
    for branch in _BRANCHES:
        angles_at = _follow_branch(problem, branch)
        for first, last in branch.set_ranges:
            for level in range(first, last + 1, _LEVEL_STEP):
                is_global = any(low <= level <= high for low, high in branch.global_ranges)
                X.append(angles_at[level])
                sets.append(set_number)
                local.append(not is_global)
            set_number += 1
    return Sample(np.array(X), np.array(sets), np.array(local))


# Reservoirs

_FLOOD_CAPS = np.arange(302.5, 621, 2.5)  # from the lowest flood peak of the front to the highest
_FLOOD_SLACK = 10 * MARGIN  # the lowest cap leaves no room for the margins, so all caps are eased a little
_RESERVOIRS_STARTS = 8  # random starts for each cap


def _reservoirs_model(problem: Problem, X: Array, cap: float) -> Array:
    """The negated energy, and then the constraints. Each term of a maximum gets a column, which makes them linear."""
    minus_energy = problem.evaluate(X)[:, 1]
    over_cap = reservoirs.river_flow(X) - cap - _FLOOD_SLACK

    gain = np.cumsum(reservoirs.INFLOW - reservoirs.by_reservoir(X), axis=2)  # in storage, since the start
    below_empty = (reservoirs.EMPTY - reservoirs.START - gain).reshape(len(X), -1)
    final_gain = gain[..., -1]
    beyond_tolerance = np.hstack([final_gain, -final_gain]) - reservoirs.END_TOLERANCE
    return np.column_stack([minus_energy, over_cap, below_empty + MARGIN, beyond_tolerance + MARGIN])


def _swap_reservoirs(X: Array) -> Array:
    return np.roll(X, reservoirs.N_PERIODS, axis=1)


def reservoirs_sample() -> Sample:
    """The most energy under each cap on the flood peak, and the same schedules with the reservoirs swapped."""
    problem = reservoirs.reservoirs_problem()
    rng = np.random.default_rng(0)

    def draw_start() -> Array:
        return rng.uniform(0, reservoirs.MAX_RELEASE, problem.n_var)

    def improve(start: Array, cap: float) -> Candidate:
        model = partial(_reservoirs_model, problem, cap=cap)
        x = descend(model, start, problem.lower, problem.upper)
        values = model(x[None])[0]
        if _keeps_margin(values[1:]):
            return Candidate(values[0], x)
        return Candidate(np.inf, x)

    X = sweep(improve, _FLOOD_CAPS, draw_start, _RESERVOIRS_STARTS)

    # In the first set, the first reservoir releases at least as much as the other in the second period.
    release_a, release_b = reservoirs.by_reservoir(X)[:, :, 1].T
    in_first_set = release_a >= release_b
    first_set = np.where(in_first_set[:, None], X, _swap_reservoirs(X))
    second_set = _swap_reservoirs(first_set)

    sets = np.repeat([0, 1], len(X))
    return Sample(np.vstack([first_set, second_set]), sets, local=np.zeros(len(sets), dtype=bool))


# Path

_N_LENGTH_CAPS = 40  # for each route
_PATH_STARTS = 6  # random starts for each cap
_LENGTH_TOLERANCE = 1e-4  # how far a path may exceed its cap
_OBJECTIVE_DECIMALS = 6  # objectives that agree to this many decimals count as equal
_TURN_SPACING = 0.4  # in x, between the waypoints of a start that lie at one obstacle
_LARGE_OBSTACLES_X = (3, 7)
_SKETCH_X = (0, *_LARGE_OBSTACLES_X, path.MAP_WIDTH)  # a route is sketched by its y at these values of x


def _draw_path(sketch_y: list[float], rng: np.random.Generator) -> Array:
    """A random start along the sketch of a route, with one to three turns at each large obstacle."""
    turn_counts = rng.integers(1, 4, size=2)
    turns = []
    for obstacle_x, count in zip(_LARGE_OBSTACLES_X, turn_counts):
        places = np.arange(count) - (count - 1) / 2  # centred on 0
        turns.append(obstacle_x + _TURN_SPACING * places)

    # Up to four waypoints are left over. They lie within 1 of either end, out of the way.
    most_spare = path.N_WAYPOINTS - len(_LARGE_OBSTACLES_X)
    spare = rng.choice([0, path.MAP_WIDTH - 1], most_spare) + rng.random(most_spare)

    x = np.concatenate([*turns, spare])[: path.N_WAYPOINTS]
    x = np.sort(x)
    y = np.interp(x, _SKETCH_X, sketch_y)
    return np.column_stack([x, y]).ravel()


def _path_model(problem: Problem, X: Array, cap: float) -> Array:
    """The exposure, then the length over the cap, and then a constraint for each obstacle and leg."""
    length, exposure = problem.evaluate(X).T
    intrusions = path.intrusions(X).reshape(len(X), -1)
    return np.column_stack([exposure, length - cap, intrusions + MARGIN])


def _best_paths(route: int, shortest: float, longest: float, sketch_y: list[float]) -> Array:
    """The paths of least exposure on one route, under caps on the length from `shortest` to `longest`."""
    problem = path.path_problem()
    rng = np.random.default_rng(route)
    shares = np.linspace(0, 1, _N_LENGTH_CAPS) ** 2  # the caps crowd at the short end, where the fronts are steep
    caps = shortest + shares * (longest - shortest)

    def improve(start: Array, cap: float) -> Candidate:
        model = partial(_path_model, problem, cap=cap)
        x = descend(model, start, problem.lower, problem.upper)
        values = model(x[None])[0]
        is_feasible = values[1] < _LENGTH_TOLERANCE and _keeps_margin(values[2:])
        if is_feasible and path.route(x[None])[0] == route:
            return Candidate(values[0], x)
        return Candidate(np.inf, x)

    draw_start = partial(_draw_path, sketch_y, rng)
    X = sweep(improve, caps, draw_start, _PATH_STARTS)
    F = problem.evaluate(X).round(_OBJECTIVE_DECIMALS)
    return X[moocore.is_nondominated(F)]


def _mirrored(X: Array) -> Array:
    """The paths, flipped about the line from the start to the goal."""
    mirrored = X.copy()
    mirrored[:, 1::2] = path.MAP_HEIGHT - X[:, 1::2]
    return mirrored


def path_sample() -> Sample:
    """The best paths above both large obstacles, the best slaloms between them, and the mirror images of both."""
    above = _best_paths(path.ABOVE_BOTH, shortest=10.419, longest=12.2, sketch_y=[3.5, 4.9, 5.1, 3.5])
    slalom = _best_paths(path.ABOVE_THEN_BELOW, shortest=11.053, longest=13.8, sketch_y=[3.5, 5.1, 1.7, 3.5])

    by_route = [above, _mirrored(above), slalom, _mirrored(slalom)]
    sets = np.repeat(np.arange(len(by_route)), [len(X) for X in by_route])
    is_slalom = np.isin(sets, [path.ABOVE_THEN_BELOW, path.BELOW_THEN_ABOVE])
    return Sample(np.vstack(by_route), sets, local=is_slalom)


SAMPLES = {
    "Location": location_sample,
    "Inverter": inverter_sample,
    "Reservoirs": reservoirs_sample,
    "Path": path_sample,
}


def main(words: list[str]) -> None:
    """Rewrite the reference sets of the named problems, or all of them if none is named."""
    names = [resolve(word, SAMPLES, "stored reference set") for word in words]
    for name in names or SAMPLES:
        sample = SAMPLES[name]()
        write_reference(name, sample.X, sample.sets, sample.local)


if __name__ == "__main__":
    main(sys.argv[1:])
