"""Dominance leaves a band of points around each set. Where that is thick, peeling keeps its core."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import nearest_rows
from mmo_core.parts.neighbours import nearest_neighbours
from mmo_core.parts.sifting import spread_out

IN_PEERS = 4  # the weight of the objectives beside the variables, so that peers lie across the band
PEERS = 10  # besides one per objective
KEEP = 0.6  # the share of its peers that may lie lower than a point that is kept
MIX = 0.35  # peers beyond this share of the radius may be of another set
THICK = 0.7  # how far off the band's middle a point must be to be peeled, in cell sizes


def cell_size(U: Array, Y: Array, n: int) -> tuple[float, float]:
    """The typical radius of `n` cells that cover `U`, and how far the variables move there per unit of `Y`."""
    picks = spread_out(U, n)
    moved, cell = nearest_rows(U, U[picks])
    along, across = float(np.linalg.norm(moved)), float(np.linalg.norm(Y - Y[picks[cell]]))
    return along / len(U) ** 0.5, along / across if across > 1e-9 else 0


def residuals(U: Array, Y: Array, peers: Array) -> tuple[Array, Array]:
    """Fit each row's `peers` linearly in their place on the front: how far above that fit it is, and how far aside."""
    offsets = Y[peers] - Y[:, None]
    up = offsets.mean(axis=2, keepdims=True)
    across = offsets[..., 1:] - up
    across /= np.abs(across).max(axis=(1, 2), keepdims=True) + 1e-100
    terms = np.concatenate([np.ones_like(up), across], axis=2)
    transposed, fitted = terms.swapaxes(1, 2), np.concatenate([up, U[peers] - U[:, None]], axis=2)
    here = np.linalg.solve(transposed @ terms + 1e-6 * np.eye(Y.shape[1]), transposed @ fitted)[:, 0]
    return -here[:, 0], np.linalg.norm(here[:, 1:], axis=1)


def core(U: Array, Y: Array, n: int, radius: float) -> Array:
    """A mask of the rows that are low among their peers, or near the middle of the band on the scale of `n` cells."""
    size, rate = cell_size(U, Y, n)
    peers = nearest_neighbours(np.hstack([U, IN_PEERS * rate * Y]), PEERS + Y.shape[1])[1]
    height, aside = residuals(U, Y, peers)
    mixed = np.linalg.norm(U[peers] - U[:, None], axis=2).max(axis=1) > MIX * radius
    return ((height[peers] < height[:, None] - 1e-9).mean(axis=1) <= KEEP) | (aside <= THICK * size) | mixed
