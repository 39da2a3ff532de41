"""Dominance leaves a band of points around each set. Flattening presses it together, so that cells lie along it."""

import numpy as np

from mmo_core.algorithms.sieve.sifting import close_rows
from mmo_core.arrays import Array

IN_PEERS = 4  # the weight of the objectives beside the variables, so that peers lie across the band
PEERS = 10  # besides one per objective
MIX = 0.35  # peers beyond this share of the radius may be of another set


def to_the_middle(U: Array, Y: Array, peers: Array) -> Array:
    """Fit the places of each row's `peers` linearly in their places on the front: the step from the row to that fit."""
    offsets = Y.take(peers, axis=0) - Y[:, None]
    terms = offsets - offsets @ np.full((Y.shape[1], 1), 1 / Y.shape[1])  # along the front, not towards it
    terms /= np.abs(terms).reshape(len(U), -1).max(axis=1)[:, None, None] + 1e-100
    terms[..., 0] = 1  # the others determine it, so it makes way for the constant
    transposed, places = terms.swapaxes(1, 2), U.take(peers, axis=0) - U[:, None]
    return np.linalg.solve(transposed @ terms + 1e-3 * np.eye(Y.shape[1]), transposed @ places)[:, 0]


def flattened(U: Array, Y: Array, rate: float, radius: float) -> Array:
    """The points, each moved to the middle of its band. `rate` is how far the variables move per unit of `Y`."""
    peers = close_rows(np.hstack([U, IN_PEERS * rate * Y]), PEERS + Y.shape[1])[1]
    offsets = U.take(peers, axis=0) - U[:, None]
    one_set = np.einsum("ipd,ipd->ip", offsets, offsets).max(axis=1) <= (MIX * radius) ** 2
    return np.clip(U + to_the_middle(U, Y, peers) * one_set[:, None], 0, 1)
