"""MMEA-WI (Li, Zhang, Wang and Ishibuchi, 2021), as the authors' released code runs."""

from math import ceil, exp
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.mmea_wi.neighbour_lists import lists_among, refreshed
from mmo_core.algorithms.mmea_wi.weighted_indicator import weighted_removals
from mmo_core.arrays import Array
from mmo_core.parts.proximity import nearest_sums, over_mean, within_one
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Share
from mmo_core.parts.sorting import nondominated
from mmo_core.parts.variation import vary

NEIGHBOURS = 5


class Archive(NamedTuple):
    """Solutions, the room around each, and what is known of their nearest neighbours in each space."""

    X: Array
    F: Array
    room: Array = np.empty(0)
    near_x: Array = np.empty((0, NEIGHBOURS), np.int64)
    near_f: Array = np.empty((0, NEIGHBOURS), np.int64)


def niche_width(X: Array, progress: float) -> float:
    """The width of the weights: the geometric mean of the varying variables' ranges, per row, shrinking with time."""
    ranges = np.ptp(np.ascontiguousarray(X.T), axis=1)
    ranges = ranges[ranges > 0]
    return exp(-progress) * float(np.prod(ranges ** (1 / len(ranges)))) / len(X) if len(ranges) else 0.0


def select(X: Array, F: Array, n: int, progress: float) -> Array:
    """A mask of the `n` rows that stay in the population."""
    keep = np.ones(len(X), dtype=bool)
    keep[weighted_removals(X, F, niche_width(X, progress), len(X) - n)] = False
    return keep


def update_archive(archive: Archive, new_X: Array, new_F: Array, n: int) -> Archive:
    """The non-dominated of old and new, at most `n`.

    As in the released code, only the first removal looks at objective space, and none updates the room.
    """
    X, F = np.concatenate([archive.X, new_X]), np.concatenate([archive.F, new_F])
    rows = np.flatnonzero(nondominated(F))
    X, F = X.take(rows, axis=0), F.take(rows, axis=0)
    if len(rows) <= NEIGHBOURS:
        return Archive(X, F, np.zeros(len(rows)))
    near_x, a = refreshed(X, lists_among(archive.near_x, rows))
    near_f, b = refreshed(within_one(F), lists_among(archive.near_f, rows))
    a, b = over_mean(a), over_mean(b)
    if len(rows) <= n:
        return Archive(X, F, a + b, near_x, near_f)
    a[np.argmin(a + b)] = -np.inf
    rows = np.sort(np.argsort(a, kind="stable")[-n:])
    return Archive(X[rows], F[rows], a[rows], lists_among(near_x, rows), lists_among(near_f, rows))


def isolated_parents(X: Array, m: int, rng: Generator) -> Array:
    """`m` tournaments, won by the row further from its nearer half of the rest. Only those drawn are measured."""
    drawn = np.sort(rng.integers(len(X), size=(2, m)), axis=0)
    first, second = nearest_sums(X, len(X) // 2, drawn.ravel()).reshape(2, m)
    return X[np.where(second > first, drawn[1], drawn[0])]


def archive_parents(archive: Archive, X: Array, m: int, rng: Generator) -> Array:
    """The archive's loneliest member, then `m` of the N / 5 nearest to it in archive and population."""
    first, pool = archive.X[np.argmax(archive.room)], np.vstack([archive.X, X])
    nearest = np.argsort(((pool - first) ** 2).sum(axis=1), kind="stable")[1 : 1 + (len(X) + 2) // 5]
    return np.vstack([first, pool[rng.permutation(nearest)[:m]]])


def mmea_wi(
    problem: MeteredProblem, rng: Generator, pop_size: int, *, p: Share = 0.5, archive_from: Share = 0.4
) -> Generations:
    """IBEA's fitness is summed over neighbours, so crowded regions lose members first; an archive keeps the best."""
    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    archive = update_archive(Archive(X, F), X, F, pop_size)  # the start enters twice
    m, generations = (pop_size + 5) // 10, ceil(problem.max_evals / pop_size)
    while True:
        yield State(archive.X, archive.F, (X, F))
        if ceil(problem.spent / pop_size) >= ceil(archive_from * generations) and rng.random() < p:
            parents = archive_parents(archive, X, m, rng)
        else:
            parents = isolated_parents(X, m, rng)
        if len(parents) % 2:
            parents = np.vstack([parents, parents[0]])
        if problem.remaining < len(parents):
            return None
        children = vary(parents, problem, rng)
        child_F = problem.evaluate(children)
        X, F = np.vstack([X, children]), np.vstack([F, child_F])
        keep = select(X, F, pop_size, ceil(problem.spent / pop_size) / generations)
        X, F = X.compress(keep, axis=0), F.compress(keep, axis=0)
        archive = update_archive(archive, children, child_F, pop_size)
