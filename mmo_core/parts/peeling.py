"""Dominance leaves a band of points around each set. Peeling keeps the band's core."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import nearest_rows
from mmo_core.parts.neighbours import nearest_neighbours
from mmo_core.parts.sifting import spread_out

IN_PEERS = 4  # the weight of the objectives beside the variables, so that peers lie across the band
PEERS = 10  # besides one per objective
KEEP = 0.6  # the share of its peers that may lie lower than a point that is kept


def exchange_rate(U: Array, Y: Array, n: int) -> float:
    """How far the variables move for a unit move of the objectives, within `n` cells."""
    picks = spread_out(U, n)
    moved, cell = nearest_rows(U, U[picks])
    across = np.linalg.norm(Y - Y[picks[cell]])
    return float(np.linalg.norm(moved) / across) if across > 1e-9 else 0


def heights(Y: Array, peers: Array) -> Array:
    """How far each row of objectives lies above the plane that fits the rows `peers` of it best."""
    offsets = Y[peers] - Y[:, None]
    up = offsets.mean(axis=2, keepdims=True)
    across = offsets[..., 1:] - up
    across /= np.abs(across).max(axis=(1, 2), keepdims=True) + 1e-100
    terms = np.concatenate([np.ones_like(up), across], axis=2)
    normal = terms.swapaxes(1, 2) @ terms + 1e-6 * np.eye(Y.shape[1])
    return -np.linalg.solve(normal, terms.swapaxes(1, 2) @ up)[:, 0, 0]


def core(U: Array, Y: Array, rate: float) -> Array:
    """A mask of the rows that lie lower than a fair share of their peers: points nearby with like objectives."""
    peers = nearest_neighbours(np.hstack([U, IN_PEERS * rate * Y]), PEERS + Y.shape[1])[1]
    height = heights(Y, peers)
    return (height[peers] < height[:, None] - 1e-9).mean(axis=1) <= KEEP
