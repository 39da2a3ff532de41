"""Blending (Li, Wang, Zhang and Lu, 2026, no. 16): two feeds mix in a pool that serves two orders.

x1 and x2 are the amounts of feeds A and B, and x3 is how much of the pool goes to the first order. A third feed tops
both orders up. The objectives, cost and sulphur, do not depend on x3, so different splits are equivalent.
"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem
from mmo_core.problems.reference import Reference, stack_sets

_ORDER = 75  # the size of each order
_DEMAND = 2 * _ORDER
_BATCH = 25  # the first order takes its part of the pool in batches of this size

# The price of a unit of each feed.
_PRICE_A = 6
_EXTRA_PRICE_A = 8  # for each unit beyond the quota
_QUOTA_A = 45
_PRICE_B = 13
_PRICE_TOP_UP = 11

# The sulphur in a unit of each feed.
_SULPHUR_A = 3
_SULPHUR_B = 1
_SULPHUR_TOP_UP = 1.4
_SULPHUR_LIMIT = 165  # for each order

_TINY = 1e-12  # keeps an empty pool from causing a division by zero


def _in_batches(X: Array) -> Array:
    """The solutions, with x3 rounded to whole batches."""
    n_batches = np.floor(X[:, 2] / _BATCH + 0.5)
    return np.column_stack([X[:, :2], _BATCH * n_batches])


def _objectives(X: Array) -> Array:
    feed_a, feed_b, _ = X.T
    top_up = _DEMAND - (feed_a + feed_b)

    within_quota = np.minimum(feed_a, _QUOTA_A)
    beyond_quota = np.maximum(feed_a - _QUOTA_A, 0)
    cost = _PRICE_A * within_quota + _EXTRA_PRICE_A * beyond_quota + _PRICE_B * feed_b + _PRICE_TOP_UP * top_up
    sulphur = _SULPHUR_A * feed_a + _SULPHUR_B * feed_b + _SULPHUR_TOP_UP * top_up
    return np.column_stack([cost, sulphur])


def _excess_sulphur(from_pool: Array, pool_content: Array) -> Array:
    """How far an order is over its sulphur limit, if it takes `from_pool` units from the pool and is topped up."""
    top_up = _ORDER - from_pool
    return pool_content * from_pool + _SULPHUR_TOP_UP * top_up - _SULPHUR_LIMIT


def _constraints(X: Array) -> Array:
    feed_a, feed_b, to_first = _in_batches(X).T
    pool = feed_a + feed_b
    to_second = pool - to_first
    pool_content = (_SULPHUR_A * feed_a + _SULPHUR_B * feed_b) / np.maximum(pool, _TINY)  # sulphur per unit
    return np.column_stack(
        [
            _excess_sulphur(to_first, pool_content),
            _excess_sulphur(to_second, pool_content),
            -to_second,
            to_second - _ORDER,
            pool - _DEMAND,
        ]
    )


def _reference() -> Reference:
    """The six Pareto sets are made of straight lines, which are sampled at steps of 0.25 in one of the feeds."""
    only_b = np.linspace((0, 75, 0), (0, 0, 0), 301)
    only_a = np.linspace((0.25, 0, 0), (37.5, 0, 0), 150)
    sets = [
        np.vstack([only_b, only_a]),  # these two meet at the origin
        np.linspace((0, 25, 25), (0, 100, 25), 301),
        np.linspace((25, 0, 25), (62.5, 0, 25), 151),
        np.linspace((0, 50, 50), (0, 125, 50), 301),
        np.linspace((76, 19, 50), (80, 20, 50), 5),
        np.linspace((0, 75, 75), (0, 150, 75), 301),
    ]
    fronts = [_objectives(X) for X in sets]
    return stack_sets(sets, fronts)


def blending_problem() -> Problem:
    """Blending: 3 variables, 2 objectives and 5 constraints."""
    problem = Problem(
        _objectives,
        lower=[0, 0, 0],
        upper=[_DEMAND, _DEMAND, _ORDER],
        n_obj=2,
        constraints=_constraints,
        variables=["feed_a", "feed_b", "split"],
        objectives=["cost", "sulphur"],
        reference=_reference,
        reach=0.02,
    )
    problem.origin = "published instance"
    problem.front_scale = np.array([590.0, 180.0])  # the range of the reference front
    problem.canonical = _in_batches
    return problem
