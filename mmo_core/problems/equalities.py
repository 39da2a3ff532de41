"""An equality h = 0 is held as two inequalities, h - tolerance <= 0 and -h - tolerance <= 0.

Both are as smooth as h, and all that handles constraints handles them. They are the last columns of G.
"""

import numpy as np

from mmo_core.arrays import Array

TOLERANCE = 1e-4  # how far from 0 an equality may be; pymoo uses the same value
ROUNDING = 1e-15


def as_inequalities(H: Array) -> Array:
    """The two columns of G for each column of `H`."""
    return np.stack([H, -H], axis=2).reshape(len(H), 2 * H.shape[1]) - TOLERANCE


def parted(G: Array) -> tuple[Array, Array]:
    """The inequalities and the equalities in the `G` of a problem that has equalities.

    The pairs are told by their sum. So the values are all that a worker, a log or a saved result must hand over.
    """
    finite = G[np.isfinite(G).all(axis=1)]
    first = G.shape[1]
    while first >= 2:
        above, below = finite[:, first - 2 : first].T
        if (np.abs(above + below + 2 * TOLERANCE) > ROUNDING * (np.abs(above) + TOLERANCE)).any():
            break
        first -= 2
    return G[:, :first], G[:, first::2] / 2 - G[:, first + 1 :: 2] / 2
