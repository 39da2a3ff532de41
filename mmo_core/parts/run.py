"""What passes between `minimize` and an algorithm: a metered problem in, a state out per generation."""

from collections.abc import Generator
from typing import NamedTuple, TypeAlias

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems import Problem


class State(NamedTuple):
    """The current answer, and the working population `(X, F)` where that is a different set."""

    X: Array
    F: Array
    population: tuple[Array, Array] | None = None


# An algorithm yields a state per generation. It may return a final one that is costly to extract.
Generations: TypeAlias = Generator[State, None, State | None]


class BudgetSpent(Exception):
    """An algorithm asked for more evaluations than remain; `minimize` keeps its last state."""


class MeteredProblem:
    """A problem that counts every evaluation, and refuses to go past the budget."""

    def __init__(self, problem: Problem, max_evals: int) -> None:
        self._problem = problem
        self.lower, self.upper, self.n_var = problem.lower, problem.upper, problem.n_var
        self.max_evals, self.spent, self.n_evals = max_evals, 0, 0

    @property
    def n_obj(self) -> int:
        return self._problem.n_obj

    @property
    def remaining(self) -> int:
        return self.max_evals - self.spent

    def sample(self, n: int, rng: np.random.Generator) -> Array:
        """`n` points drawn uniformly from the box."""
        return self.clip(self.lower + rng.random((n, self.n_var)) * (self.upper - self.lower))

    def clip(self, X: Array) -> Array:
        return np.minimum(np.maximum(X, self.lower), self.upper)

    def charge(self, n: int, free: bool = False) -> None:
        if not free:
            if n > self.remaining:
                raise BudgetSpent(f"{n} evaluations were asked for, and {self.remaining} remain")
            self.spent += n
        self.n_evals += n

    def evaluate(self, X: Array, *, free: bool = False) -> Array:
        """The objectives of `X`. A `free` evaluation counts in `n_evals` but not against the budget."""
        self.charge(len(X), free)
        return self._problem.evaluate(X)
