"""HREA (Li, Yao, Zhang, Wang and Wang, 2023), as the authors' code ran when the paper appeared."""

from math import ceil
from typing import Literal, TypeAlias

import numpy as np
from numpy.random import Generator

from mmo_core.arrays import Array
from mmo_core.parts.distances import harmonic_distance, mean_range
from mmo_core.parts.local_dominance import far_from, local_domination
from mmo_core.parts.mating import tournament
from mmo_core.parts.neighbours import nearest_distances
from mmo_core.parts.ordering import groups
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.settings import Share
from mmo_core.parts.sorting import best_first, dominated_by_any, nondominated, pareto_rank
from mmo_core.parts.thinning import thin_by_harmonic, thin_by_spacing
from mmo_core.parts.variation import vary

Truncation: TypeAlias = Literal["pooled", "quota"]


def population_order(X: Array, F: Array, eta: float) -> Array:
    """The row numbers of the solutions `X`, `F`, best first: by local convergence quality, then by spacing.

    Neighbours are solutions that are nearer than `eta` times the geometric mean of the variables' ranges.
    """
    radius = eta * mean_range(X)
    quality = local_domination(X, F, radius, ties_count=True)  # eqs. 5 and 6; lower is better
    spacing = nearest_distances(X, 2).sum(axis=1)  # larger is better
    return best_first(quality, spacing)


def accepted_layers(X: Array, F: Array, epsilon: float, eta: float) -> list[Array]:
    """Algorithm 3: the global front, and then each separate layer that is within `epsilon` of it.

    The result has one array of row numbers per layer. The last one may be empty. `eta` is as in `population_order`.
    """
    radius = eta * mean_range(X)
    on_global_front = nondominated(F)
    layers = [np.flatnonzero(on_global_front)]
    pending = np.flatnonzero(~on_global_front)

    while True:
        # Line 7: drop the neighbours of the latest layer.
        is_far = far_from(X[pending], X[layers[-1]], radius)
        pending = pending[is_far]
        if len(pending) == 0:
            return layers

        # Lines 8 and 9: the best of the rest form the next layer.
        is_best = nondominated(F[pending])
        layer = pending[is_best]
        pending = pending[~is_best]

        # Definition 5: a member is acceptable if the global front does not dominate it after a discount.
        discounted = (1 - epsilon) * F[layer]
        acceptable = ~dominated_by_any(discounted, F[on_global_front])
        layers.append(layer[acceptable])
        if not acceptable.all():
            return layers


def update_archive(
    X: Array, F: Array, n: int, epsilon: float, eta: float, truncation: Truncation = "pooled"
) -> tuple[Array, Array]:
    """Choose the new archive: the accepted layers, thinned to at most `n` rows.

    Parameters
    ----------
    X : ndarray of shape (n_rows, n_var)
        The candidates: the old archive and the children.
    F : ndarray of shape (n_rows, n_obj)
        Their objectives.
    n : int
        The capacity of the archive.
    epsilon, eta : float
        As in `hrea`.
    truncation : {"pooled", "quota"}, default "pooled"
        As in `hrea`.

    Returns
    -------
    rows : ndarray
        The row numbers of the new archive.
    boost : ndarray
        For each of those rows, a factor of at least 1 that helps it to become a parent.
    """
    rows = np.concatenate(accepted_layers(X, F, epsilon, eta))
    if len(rows) <= n:
        return rows, np.ones(len(rows))

    rank = pareto_rank(F[rows])
    fronts = [rows[members] for members in groups(rank)]
    quota = ceil(n / len(fronts))

    if truncation == "quota":
        # The paper's rule: each front is thinned to the quota by itself, by eq. 7.
        thinned_fronts = []
        for front in fronts:
            one_group = np.zeros(len(front), np.int64)
            thinned_fronts.append(front[thin_by_harmonic(X[front], quota, one_group)])
        rows = np.concatenate(thinned_fronts)
        rows = rows[thin_by_spacing(X[rows], n)]  # the quota was rounded up, so there can still be too many
        return rows, np.ones(len(rows))

    # The rule of the authors' code: small fronts are kept whole, and the others are thinned as one pool.
    small_fronts = [front for front in fronts if len(front) < quota]
    large_fronts = [front for front in fronts if len(front) >= quota]
    places_left = n - sum(len(front) for front in small_fronts)
    pool = np.concatenate(large_fronts)
    pool = pool[thin_by_spacing(X[pool], places_left)]

    # The further a small front falls short of the quota, the larger the boost of its members.
    small_boosts = [np.full(len(front), quota - len(front) + 1.0) for front in small_fronts]
    rows = np.concatenate([*small_fronts, pool])
    boost = np.concatenate([*small_boosts, np.ones(len(pool))])
    return rows, boost


def hrea(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    epsilon: Share = 0.3,
    p: Share = 0.5,
    eta: Share = 0.2,
    truncation: Truncation = "pooled",
) -> Generations:
    """The population settles on every locally best set, and the archive keeps those within `epsilon` of the best.

    Parameters
    ----------
    pop_size : int
        The number of solutions in the population, and the capacity of the archive.
    epsilon : float, default 0.3
        How much worse than the global front a local set may be, from 0 to 1. A solution is acceptable if the global
        front does not dominate its objectives times 1 - `epsilon`. That is a discount only for positive objectives.
        With `normalize`, the global front counts as running from 1 to 2.
    p : float, default 0.5
        The probability that a generation in the second half of the run takes its parents from the archive.
    eta : float, default 0.2
        The radius within which solutions are neighbours, as a share of the geometric mean of the ranges that the
        solutions span in each variable. From 0 to 1.
    truncation : {"pooled", "quota"}, default "pooled"
        How a full archive is thinned. "pooled" keeps small fronts whole and thins the others together, as the authors'
        code does. "quota" thins each front to an equal share, as the paper says.

    Yields
    ------
    State
        The archive, at the start and after each generation. Its field `population` holds the population.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> mmo.minimize("MMF11", "hrea", pop_size=20, max_evals=200, seed=1, epsilon=0.2)
    Result(hrea on MMF11, seed 1: 20 solutions, 200 evaluations)
    """
    X = problem.sample(pop_size, rng)
    F = problem.evaluate(X)
    archive_X = X
    archive_F = F

    while True:
        comparable_F = problem.for_tolerance(archive_F)
        keep, boost = update_archive(archive_X, comparable_F, pop_size, epsilon, eta, truncation)  # Algorithm 3
        archive_X, archive_F = archive_X[keep], archive_F[keep]
        yield State(archive_X, archive_F, population=(X, F))
        if problem.remaining < pop_size:
            return None

        in_second_half = problem.spent >= problem.max_evals / 2
        if in_second_half and rng.random() < p:  # Algorithm 1, line 5
            isolation = boost * harmonic_distance(archive_X)
            parents = archive_X[tournament(rng, pop_size, -isolation)]
        else:
            isolation = harmonic_distance(X)  # eq. 7
            parents = X[tournament(rng, pop_size, -isolation)]
        children = vary(parents, problem, rng)
        child_F = problem.evaluate(children)

        archive_X = np.vstack([archive_X, children])
        archive_F = np.vstack([archive_F, child_F])
        X = np.vstack([X, children])
        F = np.vstack([F, child_F])

        keep = population_order(X, F, eta)[:pop_size]  # Algorithm 2
        X, F = X[keep], F[keep]
