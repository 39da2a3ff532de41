"""Move points that are near a Pareto set onto it, by one Newton step across the set.

The direction is that of multiple-gradient descent (Désidéri, 2012), from differences. Every try is paid for, and a
point moves only if that was seen to help, so a rough or noisy function costs evaluations and nothing else.
"""

import numpy as np

from mmo_core.algorithms.sieve.archive import Archive
from mmo_core.arrays import Array

NUDGE = 1e-3  # the length of a difference, in steps
FARTHEST = 16  # in steps


def polishing_cost(n_var: int) -> int:
    """The evaluations for one point: a difference per variable, and two tries."""
    return n_var + 2


def balanced_weights(gradients: Array) -> Array:
    """For (n, M, D) gradients, the weights of their shortest mean. On a Pareto set, that mean is 0.

    Negative weights are set to 0. That is exact for two objectives, and for more only within a set's border.
    """
    n_obj, products = gradients.shape[1], gradients @ gradients.swapaxes(1, 2)
    products /= np.trace(products, axis1=1, axis2=2)[:, None, None] + 1e-100
    weights = np.maximum(np.linalg.solve(products + 1e-9 * np.eye(n_obj), np.ones((n_obj, 1)))[..., 0], 0)
    return weights / weights.sum(axis=1, keepdims=True)


def polish(archive: Archive, U: Array, F: Array, step: float) -> tuple[Array, Array]:
    """For each point, the best of itself, a `step` downhill, and the bottom of the parabola that these two show."""
    (n, n_var), evaluate = U.shape, lambda points: archive.problem.evaluate(archive.to_box(points))
    Y, nudges = archive.scaled(F), np.where(U > 0.5, -NUDGE, NUDGE) * step
    changes = [archive.scaled(evaluate(U + nudges * axis)) - Y for axis in np.eye(n_var)]
    gradients = np.stack(changes, axis=2) / nudges[:, None]
    gradients *= ~(((U <= 0) & (gradients >= 0).all(axis=1)) | ((U >= 1) & (gradients <= 0).all(axis=1)))[:, None]
    weights = balanced_weights(gradients)
    downhill = -np.einsum("im,imd->id", weights, gradients)
    slope = np.linalg.norm(downhill, axis=1) + 1e-100

    def tried(length: Array) -> tuple[Array, Array, Array]:
        moved = np.clip(U + (length / slope)[:, None] * downhill, 0, 1)
        values = evaluate(moved)
        return moved, values, (weights * (archive.scaled(values) - Y)).sum(axis=1)

    first = tried(np.full(n, step))
    promised = (downhill * (first[0] - U)).sum(axis=1) + 1e-100  # the fall, were the function linear
    second = tried(step / np.maximum(2 * (1 + first[2] / promised), 1 / FARTHEST))
    places, values, rises = map(np.stack, zip((U, F, np.zeros(n)), first, second))
    best = rises.argmin(axis=0), np.arange(n)
    return places[best], values[best]
