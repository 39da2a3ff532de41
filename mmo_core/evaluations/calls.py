"""Call a problem's function on some rows of a batch, and hand back its values or its exception."""

from collections.abc import Iterable, Iterator

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems import Problem, calling

Rows = list[int]  # the places in a batch that one call evaluates
Returned = tuple[Array, Array] | Exception  # the objectives and the constraints, or what was raised


def described(error: BaseException) -> str:
    """The error's type and message."""
    return f"{type(error).__name__}: {error}"


def call(problem: Problem, X: Array) -> Returned:
    """One call of the problem."""
    try:
        return calling.values(problem, X)
    except Exception as error:
        return error


class Caller:
    """Calls the problem in this process."""

    n_workers = 1

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def shared_out(self, rows: Rows, one_by_one: bool) -> list[Rows]:
        """The calls for these rows: one for each worker, or one for each row."""
        if one_by_one or not self.problem.vectorized or len(rows) <= self.n_workers:
            return [[row] for row in rows]
        return [part.tolist() for part in np.array_split(rows, self.n_workers)]

    def results(self, X: Array, calls: Iterable[Rows]) -> Iterator[tuple[Rows, Returned]]:
        """What each call returned, as they finish. A call is drawn only when it can begin."""
        for rows in calls:
            yield rows, call(self.problem, X.take(rows, axis=0))

    def close(self) -> None:
        """Give up whatever the calls needed."""
