"""What a problem returned for some solutions, and a ledger in which a run can look that up again."""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array

LARGEST = 1e300  # values are cut off here, so that their differences stay finite


class Evaluations(NamedTuple):
    """Evaluated solutions in the user's units: variables, objectives and constraint values."""

    X: Array
    F: Array
    G: Array

    @property
    def failed(self) -> Array:
        """A mask of the evaluations that raised an exception, or gave a NaN or an infinity."""
        return np.logical_not(np.isfinite(self.F).all(axis=1) & np.isfinite(self.G).all(axis=1))

    @property
    def violation(self) -> Array:
        """The sum of the positive constraint values; infinite for a failed evaluation."""
        with np.errstate(over="ignore", invalid="ignore"):
            total = np.maximum(self.G, 0).sum(axis=1)
            return np.where(self.failed, np.inf, np.minimum(total, LARGEST))

    def take(self, rows: Array) -> "Evaluations":
        return Evaluations(self.X[rows], self.F[rows], self.G[rows])

    def with_constraints(self, n_constraints: int) -> "Evaluations":
        """A failed call does not show how many constraints there are, so its G has no columns. Here it gets NaN."""
        if self.G.shape[1] >= n_constraints:
            return self
        return self._replace(G=np.full((len(self.X), n_constraints), np.nan))


def joined(batches: list[Evaluations]) -> Evaluations:
    n_constraints = max(batch.G.shape[1] for batch in batches)
    X, F, G = zip(*(batch.with_constraints(n_constraints) for batch in batches))
    return Evaluations(np.concatenate(X), np.concatenate(F), np.concatenate(G))


def keys_of(points: Array) -> list[bytes]:
    """The bytes of each row, by which it is found again."""
    rows = np.ascontiguousarray(points, dtype=float)
    return rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel().tolist()


def _with_room(rows: Array, n: int) -> Array:
    """An array of `n` rows that starts with these."""
    longer = np.empty((n, rows.shape[1]))
    longer[: len(rows)] = rows
    return longer


class Ledger:
    """Every evaluation of a run, in order. The arrays double when they are full, so an entry takes constant time."""

    def __init__(self) -> None:
        self._n_entries = 0
        self._row_of: dict[bytes, int] = {}

    @property
    def entries(self) -> Evaluations:
        return self._stored.take(np.arange(self._n_entries))

    def enter(self, points: Array, found: Evaluations) -> Evaluations:
        """Note what was `found` at the `points`. It is returned with a column for each constraint known so far."""
        first = self._n_entries
        end = first + len(points)
        stored = self._stored if first else found.take(np.arange(0))
        stored = stored.with_constraints(found.G.shape[1])
        found = found.with_constraints(stored.G.shape[1])
        if end > len(stored.X):
            stored = Evaluations(*(_with_room(array[:first], 2 * end) for array in stored))
        for array, new_rows in zip(stored, found):
            array[first:end] = new_rows

        self._stored: Evaluations = stored
        self._n_entries = end
        self._row_of.update(zip(keys_of(points), range(first, end)))
        return found

    def look_up(self, points: Array) -> Evaluations:
        """What was last found at these points."""
        try:
            rows = [self._row_of[key] for key in keys_of(points)]
        except KeyError:
            raise ValueError("the algorithm yielded a solution that it never evaluated") from None
        return self._stored.take(np.array(rows, dtype=int))
