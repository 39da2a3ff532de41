"""The table of a run's evaluations: a row for each, with its design, its objectives and its constraints."""

import hashlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mmo_core.arrays import Array, all_finite
from mmo_core.problems import Problem
from mmo_core.problems.kinds import DISCRETE
from mmo_core.problems.reading import OutputShapeError

LARGEST = 1e300  # values are cut off here, so that their differences stay finite
ROWS_AT_ONCE = 2000  # work on a long table goes in pieces, so that it needs little memory besides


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
        return self.violation_in(1)

    def violation_in(self, sizes: Array | float) -> Array:
        """The violation, with each constraint divided by its size."""
        with np.errstate(over="ignore", invalid="ignore"):
            total = (np.maximum(self.G, 0) / sizes).sum(axis=1)
            return np.where(self.failed, np.inf, np.minimum(total, LARGEST))

    def take(self, rows: Array) -> "Evaluations":
        return Evaluations(self.X[rows].astype(float, copy=False), self.F[rows], self.G[rows])


def sizes_of(G: Array) -> Array:
    """A typical size of each constraint: the median of its values' sizes. It is 0 if all values are."""
    columns = (np.abs(column[np.isfinite(column) & (column != 0)]) for column in G.T)
    return np.array([np.median(sizes) if len(sizes) else 0 for sizes in columns], dtype=float)


def violations(table: "Table", problem: Problem) -> Array:
    """The violation of each row. On a user's problem, it does not depend on the sizes of the constraints."""
    sizes = sizes_of(table.whole.G[:ROWS_AT_ONCE]) if problem.suite == "own" else np.ones(table.n_constraints)
    return table.whole.violation_in(np.where(sizes > 0, sizes, 1))


def keys_of(X: Array) -> list[bytes]:
    """The bytes of each row, by which it is found again."""
    rows = np.ascontiguousarray(X + 0)  # adding 0 turns -0.0 into 0.0, so that equal designs have equal bytes
    return rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel().tolist()


def type_for(lower: Array, upper: Array, kinds: Sequence[str]) -> np.dtype[Any]:
    """The smallest type that holds every design in this box: a bit takes one byte, and not eight."""
    if not kinds or not set(kinds) <= set(DISCRETE):
        return np.dtype(float)
    return np.result_type(np.min_scalar_type(int(min(lower))), np.min_scalar_type(int(max(upper))))


def _grown(numbers: bytearray, rows: Array) -> bytearray:
    try:
        numbers += rows.tobytes()
    except BufferError:  # someone still looks at them, if only a debugger or dask's profiler
        return numbers + rows.tobytes()
    return numbers


class Table:
    """Evaluations in order. The numbers lie in byte arrays, which grow in place.

    Attributes
    ----------
    errors : dict
        The exception of each evaluation that raised one, as text, by its row. Such a row's values are NaN.
    n_obj, n_constraints : int
        The widths of F and G. An exception does not show them, so they are a guess until the first values come.
    """

    def __init__(self, n_var: int, x_type: Any = float, n_obj: int | None = None) -> None:
        self.n_var = n_var
        self.n_obj = n_obj or 1
        self.n_constraints = 0
        self.errors: dict[int, str] = {}
        self._x_type = np.dtype(x_type)
        self._length = 0
        self._X = bytearray()
        self._F = bytearray()
        self._G = bytearray()
        self._row_of: dict[int, int] = {}  # by the design's hash; it is filled only when `find` needs it
        self._n_indexed = 0

    @classmethod
    def of(cls, X: Array, F: Array, G: Array, errors: dict[int, str] | None = None) -> "Table":
        """A table of these rows."""
        table = cls(X.shape[1], X.dtype)
        table.append(X, F, G)
        table.errors = errors or {}
        return table

    def __len__(self) -> int:
        return self._length

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_row_of": {}, "_n_indexed": 0}  # another process hashes differently

    @property
    def whole(self) -> Evaluations:
        """All rows, without a copy."""
        return Evaluations(
            self._viewed(self._X, self._x_type, self.n_var),
            self._viewed(self._F, float, self.n_obj),
            self._viewed(self._G, float, self.n_constraints),
        )

    @property
    def n_designs(self) -> int:
        """The number of different designs."""
        return len(self._index())

    def digest(self) -> str:
        """A hash of all the numbers."""
        digest = hashlib.sha256()
        for numbers in (self._X, self._F, self._G):
            digest.update(numbers)
        return digest.hexdigest()

    def take(self, rows: Array) -> Evaluations:
        """A copy of these rows."""
        return self.whole.take(rows)

    def emptied(self) -> "Table":
        """A table like this one, without rows."""
        return Table(self.n_var, self._x_type, self.n_obj)

    def append(self, X: Array, F: Array, G: Array) -> None:
        """Add evaluations that gave values."""
        if F.shape[1] != self.n_obj or G.shape[1] != self.n_constraints:
            self._set_widths(F.shape[1], G.shape[1])
        self._X = _grown(self._X, X.astype(self._x_type, copy=False))
        self._F = _grown(self._F, F)
        self._G = _grown(self._G, G)
        self._length += len(X)  # last, so that Ctrl-C cannot leave a part of a row

    def append_failures(self, X: Array, error: str) -> None:
        """Add evaluations that raised an exception."""
        self.append(X, np.full((len(X), self.n_obj), np.nan), np.full((len(X), self.n_constraints), np.nan))
        self.errors |= dict.fromkeys(range(len(self) - len(X), len(self)), error)

    def extend(self, other: "Table", rows: Array) -> "Table":
        """Add these rows of another table, and return this one."""
        for start in range(0, len(rows), ROWS_AT_ONCE):
            piece = rows[start : start + ROWS_AT_ONCE]
            errors = [other.errors.get(row) for row in piece.tolist()]
            first = len(self)
            if all(errors):  # the other table may not know its widths
                self.append_failures(other.whole.X[piece], "")
            else:
                self.append(*other.take(piece))
            self.errors |= {row: error for row, error in enumerate(errors, start=first) if error}
        return self

    def only(self, rows: Array) -> "Table":
        """A new table of these rows."""
        return self.emptied().extend(self, rows)

    def find(self, X: Array) -> Array:
        """For each design, the row of its last evaluation, or -1 if there is none."""
        row_of = self._index()
        keys = keys_of(X.astype(self._x_type, copy=False))
        rows = np.array([row_of.get(hash(key), -1) for key in keys], dtype=int)
        hits = np.flatnonzero(rows >= 0)
        rows[hits[(self.whole.X[rows[hits]] != X[hits]).any(axis=1)]] = -1  # another design with the same hash
        return rows

    def last_rows(self) -> Array:
        """The row of each design's last evaluation, in order."""
        return np.sort(np.fromiter(self._index().values(), dtype=int))

    def failures(self) -> Array:
        """The rows that failed, without those whose design gave values later, as when a batch is tried again."""
        if all_finite(self.whole.F) and all_finite(self.whole.G):  # far quicker than row by row
            return np.arange(0)
        failed = self.whole.failed
        rows = np.flatnonzero(failed)
        return rows[failed[self.find(self.whole.X[rows])]]

    def all_failed(self) -> ValueError:
        """The error for a run that has no values at all."""
        return ValueError(f"all {len(self):,} evaluations failed, the last with {self.why_failed(len(self) - 1)}")

    def why_failed(self, row: int) -> str:
        return self.errors.get(row, "a NaN or infinite value")

    def _viewed(self, numbers: bytearray, dtype: Any, width: int) -> Array:
        return np.frombuffer(numbers, dtype, self._length * width).reshape(self._length, width)

    def _index(self) -> dict[int, int]:
        while self._n_indexed < len(self):
            keys = keys_of(self.whole.X[self._n_indexed : self._n_indexed + ROWS_AT_ONCE])
            self._row_of.update(zip(map(hash, keys), range(self._n_indexed, len(self))))
            self._n_indexed += len(keys)
        return self._row_of

    def _set_widths(self, n_obj: int, n_constraints: int) -> None:
        if len(self.errors) < len(self):
            raise OutputShapeError(
                f"the problem returned {n_obj} objectives and {n_constraints} constraints, "
                f"but the evaluations so far have {self.n_obj} and {self.n_constraints}"
            )
        self.n_obj = n_obj
        self.n_constraints = n_constraints
        self._F = bytearray(np.full(len(self) * n_obj, np.nan).tobytes())
        self._G = bytearray(np.full(len(self) * n_constraints, np.nan).tobytes())


def table_for(problem: Problem) -> Table:
    """An empty table for the evaluations of a problem."""
    return Table(problem.n_var, type_for(problem.lower, problem.upper, problem.kinds), problem.known_n_obj)
