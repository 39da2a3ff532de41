"""Slow, literal versions of the compiled steps, to test those against."""

import numpy as np
from scipy.spatial.distance import cdist


def dominates(F):
    return (F[:, None] <= F).all(axis=2) & (F[:, None] < F).any(axis=2)


def ranks(F):
    beats, rank = dominates(F), np.full(len(F), -1)
    while (rank < 0).any():
        rank[(rank < 0) & ~beats[rank < 0].any(axis=0)] = rank.max() + 1
    return rank


def others(X):
    distance = cdist(X, X)
    np.fill_diagonal(distance, np.inf)
    return distance


def unit(X):
    span = np.ptp(X, axis=0)
    return (X - X.min(axis=0)) / np.where(span > 0, span, 1)


def harmonic(X):
    with np.errstate(divide="ignore"):
        return (len(X) - 1) / (1 / others(unit(X))).sum(axis=1)


def gaps(points, end_values, flat):
    """end_values(z) gives the values of the first and last of the sorted coordinate z."""
    total = np.zeros(len(points))
    for column in points.T:
        order = np.argsort(column, kind="stable")
        z = column[order]
        total[order[1:-1]] += (z[2:] - z[:-2]) / np.ptp(z) if np.ptp(z) else flat
        total[order[[0, -1]]] += end_values(z)
    return total


def scd(X, F):
    if len(X) == 1:
        return np.ones(1)
    with np.errstate(invalid="ignore"):
        a = gaps(X, lambda z: 2 * np.array([z[1] - z[0], z[-1] - z[-2]]) / np.ptp(z), 1) / X.shape[1]
    b = gaps(F, lambda z: [1, 0], 1) / F.shape[1]
    above = (a > np.cumsum(a)[-1] / len(a)) | (b > np.cumsum(b)[-1] / len(b))
    return np.where(above, np.fmax(a, b), np.fmin(a, b))


def scd_order(X, F):
    rank = ranks(F)
    fronts = [np.flatnonzero(rank == r) for r in range(rank.max() + 1)]
    return np.concatenate([rows[np.argsort(-scd(X[rows], F[rows]), kind="stable")] for rows in fronts])


def thin(n_rows, n, worst):
    """worst(rows) gives the position in `rows` of the one to remove."""
    rows = np.arange(n_rows)
    while len(rows) > n:
        rows = np.delete(rows, worst(rows))
    return rows


def penalised_room(X, F, width):
    beats = dominates(F)
    equal = (F[:, None] == F).all(axis=2) & ~np.eye(len(F), dtype=bool)
    beats |= np.triu(equal)
    penalty = (beats * np.exp(-(cdist(X, X) ** 2) / (2 * width**2))).sum(axis=0) / (width * np.sqrt(2 * np.pi))
    return np.sort(others(X) / (1 + (penalty[:, None] + penalty) / 2), axis=1)[:, :3].sum(axis=1)


def double_archive(X, F, capacity):
    """The rows kept after one update, and their room."""
    rows = np.flatnonzero(ranks(F) == 0)
    if len(rows) <= 3:
        return rows, None
    a, b = (np.sort(others(space[rows]), axis=1)[:, :3].sum(axis=1) for space in (X, F))
    room = a / a.mean() + b / b.mean()
    if len(rows) <= capacity:
        return rows, room
    return np.delete(rows, room.argmin()), np.delete(a / a.mean(), room.argmin())


def train_map(weights, places, X, t, T):
    weights, radius = weights.copy(), np.hypot(*(places.max(axis=0) + 1)) / 2
    for i, x in enumerate(X, start=1):
        left = 1 - ((t - 1) * len(X) + i) / (len(X) * T)
        delta = cdist(places, places)[cdist([x], weights).argmin()]
        weights += (0.7 * left * np.exp(-delta) * (delta <= radius * left))[:, None] * (x - weights)
    return weights
