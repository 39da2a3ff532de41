"""Dominance leaves a band of points around each set. Peeling keeps the band's core."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.neighbours import nearest_neighbours

PEERS = 10
KEEP = 0.6


def heights(Y: Array, peers: Array) -> Array:
    """How far each row of objectives lies above the plane that fits the rows `peers` of it best."""
    offsets = Y[peers] - Y[:, None]
    up = offsets.mean(axis=2, keepdims=True)
    across = offsets[..., 1:] - up
    across /= np.abs(across).max(axis=(1, 2), keepdims=True) + 1e-100
    terms = np.concatenate([np.ones_like(up), across], axis=2)
    normal = terms.mT @ terms + 1e-6 * np.eye(Y.shape[1])
    return -np.linalg.solve(normal, terms.mT @ up)[:, 0, 0]


def core(points: Array, Y: Array) -> Array:
    """A mask of the rows that lie lower than a fair share of their neighbours among `points`."""
    peers = nearest_neighbours(points, PEERS + Y.shape[1])[1]
    height = heights(Y, peers)
    return (height[peers] < height[:, None] - 1e-9).mean(axis=1) <= KEEP
