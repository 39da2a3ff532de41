"""Objectives that differ only by rounding are equal. Otherwise one of two equivalent designs would beat the other."""

import numpy as np

from mmo_core.arrays import Array

ROUNDING = 1e-12  # of a value's size; a long calculation loses a few of its 16 digits
ISOLATION = 1000  # values that tie are this many times nearer to each other than to any other value


def levelled(F: Array) -> Array:
    """The objectives, with each group of values that differ only by rounding set to its least.

    >>> levelled(np.array([[0.1 + 0.2, 1.0], [0.3, 2.0], [0.7, 1e-16], [0.9, 0.0]])).tolist()
    [[0.3, 1.0], [0.3, 2.0], [0.7, 0.0], [0.9, 0.0]]
    """
    return np.column_stack([_levelled(column) for column in F.T]) if len(F) else F


def _levelled(column: Array) -> Array:
    values, places = np.unique(column, return_inverse=True)
    halves = values / 2  # so that no difference overflows
    sizes = np.abs(halves)
    allowed = ROUNDING * np.maximum(sizes, np.median(sizes))  # a value near 0 may be the difference of usual ones
    gaps = np.diff(halves, prepend=-np.inf, append=np.inf)
    firsts = np.flatnonzero(gaps[:-1] > allowed)
    counts = np.diff(firsts, append=len(values))
    widths = halves[firsts + counts - 1] - halves[firsts]
    room = np.minimum(gaps[firsts], gaps[firsts + counts])
    is_tie = (widths <= allowed[firsts]) & (widths <= room / ISOLATION)
    return np.where(np.repeat(is_tie, counts), np.repeat(values[firsts], counts), values)[places]
