"""The reference sets that a result is scored against."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mmo_core.arrays import Array


@dataclass(frozen=True, eq=False)
class Reference:
    """Samples of the Pareto sets of a problem, and of their fronts.

    The two are separate samples: row i of `F` need not belong to row i of `X`. The arrays are made read-only,
    because all callers share them. Each parameter is also an attribute.

    Parameters
    ----------
    X : ndarray of shape (n, D)
        Points on the Pareto sets.
    F : ndarray of shape (m, M)
        Points on the Pareto fronts.
    sets : ndarray of int, shape (n,)
        The Pareto set of each row of `X`, numbered from 0.
    local : ndarray of bool, shape (n,)
        Whether each row of `X` is only locally optimal.
    local_front : ndarray of bool, shape (m,)
        Whether each row of `F` is only locally optimal.

    Attributes
    ----------
    n_sets : int
        The number of Pareto sets, global and local.
    n_local_sets : int
        The number of Pareto sets of which no part is global.

    Examples
    --------
    >>> from mmo_core import get_problem
    >>> known = get_problem("MMF11").reference()
    >>> known.X.shape
    (400, 2)
    >>> known.n_sets, known.n_local_sets
    (2, 1)
    """

    X: Array
    F: Array
    sets: Array
    local: Array
    local_front: Array

    def __post_init__(self) -> None:
        for array in vars(self).values():
            array.setflags(write=False)

    @property
    def n_sets(self) -> int:
        """The number of Pareto sets, global and local."""
        return len(np.unique(self.sets))

    @property
    def n_local_sets(self) -> int:
        """The number of Pareto sets of which no part is global."""
        sets_with_a_global_part = np.unique(self.sets[~self.local])
        return self.n_sets - len(sets_with_a_global_part)

    def without_local_sets(self) -> "Reference":
        """Leave out the rows that are only locally optimal.

        Returns
        -------
        Reference
            The global rows of `X` and of `F`. The sets keep their numbers.

        Examples
        --------
        >>> from mmo_core import get_problem
        >>> get_problem("MMF11").reference().without_local_sets().n_sets
        1
        """
        global_in_X = ~self.local
        global_in_F = ~self.local_front
        return Reference(
            X=self.X[global_in_X],
            F=self.F[global_in_F],
            sets=self.sets[global_in_X],
            local=self.local[global_in_X],
            local_front=self.local_front[global_in_F],
        )


def _block_numbers(blocks: Sequence[Array]) -> Array:
    """For each row of the stacked blocks, the number of the block that it came from."""
    lengths = [len(block) for block in blocks]
    return np.repeat(np.arange(len(blocks)), lengths)


def stack_sets(sets: Sequence[Array], fronts: Sequence[Array], local: Sequence[int] = ()) -> Reference:
    """Make a `Reference` from one (n, D) block of rows per Pareto set and one (m, M) block per front.

    `local` lists the positions, in both lists, of the blocks that are only locally optimal.
    """
    set_of_row = _block_numbers(sets)
    front_of_row = _block_numbers(fronts)
    return Reference(
        X=np.vstack(sets),
        F=np.vstack(fronts),
        sets=set_of_row,
        local=np.isin(set_of_row, local),
        local_front=np.isin(front_of_row, local),
    )
