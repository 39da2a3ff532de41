"""The constrained local search with which `generate` finds reference sets.

It traces a front by minimising one objective under a series of caps on the other: the epsilon-constraint method.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize

from mmo_core.arrays import Array

_STEP = 1e-6  # of the central differences
_TOLERANCE = 1e-8  # SLSQP's precision goal for the objective
_MAX_ITERATIONS = 80  # of one descent


class Candidate(NamedTuple):
    """The outcome of one descent."""

    value: float  # the objective, or infinity if the solution is not acceptable
    x: Array


def descend(model: Callable[[Array], Array], start: Array, lower: Array, upper: Array, n_equal: int = 0) -> Array:
    """Find a local minimum with SLSQP.

    Parameters
    ----------
    model : callable
        Maps (n, D) solutions to a matrix. Column 0 is the objective, the next `n_equal` columns must be 0,
        and the others must be at most 0.
    start, lower, upper : ndarray of shape (D,)
        The first solution, and the bounds.
    n_equal : int, default 0
        The number of equality constraints.

    Returns
    -------
    ndarray of shape (D,)
        Where the search ended. It may be infeasible.
    """
    n_var = len(start)
    steps = _STEP * np.vstack([np.zeros(n_var), np.eye(n_var), -np.eye(n_var)])

    # SLSQP asks for the objective, the constraints and their derivatives one by one, but one batch gives them all.
    # The point comes as bytes because an array cannot be the key of a cache.
    @lru_cache(maxsize=1)
    def values_and_jacobian(point: bytes) -> tuple[Array, Array]:
        values = model(np.frombuffer(point) + steps)
        ahead, behind = np.split(values[1:], 2)
        jacobian = (ahead - behind).T / (2 * _STEP)
        return values[0], jacobian

    def objective(x: Array) -> float:
        values, _ = values_and_jacobian(x.tobytes())
        return values[0]

    def gradient(x: Array) -> Array:
        _, jacobian = values_and_jacobian(x.tobytes())
        return jacobian[0].copy()

    def constraint(kind: str, columns: slice) -> dict[str, Any]:
        """Some columns of the model as a constraint for SciPy, which wants the opposite sign."""

        def negated_values(x: Array) -> Array:
            values, _ = values_and_jacobian(x.tobytes())
            return -values[columns]

        def negated_jacobian(x: Array) -> Array:
            _, jacobian = values_and_jacobian(x.tobytes())
            return -jacobian[columns]

        return {"type": kind, "fun": negated_values, "jac": negated_jacobian}

    constraints = []
    if n_equal:
        constraints.append(constraint("eq", slice(1, 1 + n_equal)))
    constraints.append(constraint("ineq", slice(1 + n_equal, None)))

    result = minimize(
        objective,
        start,
        jac=gradient,
        method="SLSQP",
        bounds=list(zip(lower, upper)),
        constraints=constraints,
        options={"ftol": _TOLERANCE, "maxiter": _MAX_ITERATIONS},
    )
    return result.x


def sweep(
    improve: Callable[[Array, float], Candidate], caps: Array, draw_start: Callable[[], Array], n_starts: int
) -> Array:
    """Find the best solution under each cap, first from random starts and then from the neighbouring caps' solutions.

    Parameters
    ----------
    improve : callable
        Descends from a (D,) start under a cap, and returns a `Candidate`.
    caps : ndarray of shape (n_caps,)
        The caps, in ascending order.
    draw_start : callable
        Returns a random (D,) start.
    n_starts : int
        The number of random starts for each cap.

    Returns
    -------
    ndarray of shape (n, D)
        A row for each cap under which an acceptable solution was found.
    """
    best = []
    for cap in caps:
        candidates = [improve(draw_start(), cap) for _ in range(n_starts)]
        best.append(min(candidates, key=lambda candidate: candidate.value))

    def retry(here: int, neighbour: int) -> None:
        candidate = improve(best[neighbour].x, caps[here])
        if candidate.value < best[here].value:
            best[here] = candidate

    for here in range(1, len(caps)):
        retry(here, neighbour=here - 1)
    for here in reversed(range(len(caps) - 1)):
        retry(here, neighbour=here + 1)

    return np.array([candidate.x for candidate in best if np.isfinite(candidate.value)])
