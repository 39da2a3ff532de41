"""The parts of a result that its sets, its tables and its file are made from."""

from typing import NamedTuple, Protocol

from mmo_core.arrays import Array
from mmo_core.evaluations.table import Table
from mmo_core.parts.run import Evidence
from mmo_core.problems import Problem


class Snapshot(NamedTuple):
    """One generation of a run, as `history` keeps it and `callback` sees it.

    Attributes
    ----------
    n_evals : int
        The evaluations spent so far.
    X, F : ndarray
        The answer at that time: its variables and its objectives, one solution per row.
    population : (ndarray, ndarray) or None
        The variables and objectives of the working population, if the algorithm keeps one besides its answer.
    """

    n_evals: int
    X: Array
    F: Array
    population: tuple[Array, Array] | None


class Solutions(Protocol):
    """The solutions of a `Result`, and what is known of them."""

    @property
    def X(self) -> Array: ...
    @property
    def F(self) -> Array: ...
    @property
    def G(self) -> Array | None: ...
    @property
    def problem(self) -> Problem: ...
    @property
    def evidence(self) -> Evidence | None: ...
    @property
    def stopped_by(self) -> str | None: ...
    @property
    def table(self) -> Table | None: ...
    @property
    def noise(self) -> Array | None: ...
