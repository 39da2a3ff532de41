"""Geometry that several problems share."""

import numpy as np

from mmo_core.arrays import Array

_TINY = 1e-300  # keeps a segment of no length from causing a division by zero


def grid(outer: Array, inner: Array) -> tuple[Array, Array]:
    """The two coordinates of every pair of a value from `outer` and one from `inner`. The second changes fastest."""
    return np.repeat(outer, len(inner)), np.tile(inner, len(outer))


def segment_distance(points: Array, start: Array, end: Array) -> Array:
    """The distance from `points` to the segments from `start` to `end`, which may have no length.

    The last axis of each argument is (x, y). The other axes are broadcast, and give the shape of the result.
    """
    segment = end - start
    offset = points - start

    # The nearest point of the segment lies this share of the way along it.
    squared_length = np.maximum((segment * segment).sum(axis=-1), _TINY)
    share = (offset * segment).sum(axis=-1) / squared_length
    share = np.minimum(np.maximum(share, 0), 1)

    gap = offset - share[..., None] * segment
    return np.hypot(gap[..., 0], gap[..., 1])


def on_unit_sphere(latitude: Array, longitude: Array) -> Array:
    """The (n, 3) points of the unit sphere at the given (n,) angles, in radians."""
    from_axis = np.cos(latitude)
    return np.column_stack([from_axis * np.cos(longitude), from_axis * np.sin(longitude), np.sin(latitude)])
