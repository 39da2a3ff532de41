"""Sieve's archive and last step around another algorithm's search, to tell how much of Sieve's gain is theirs."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.sieve import TOLERANCE
from mmo_core.algorithms.sieve.archive import Archive
from mmo_core.algorithms.sieve.placing import place, placing_cost
from mmo_core.arrays import Array
from mmo_core.parts.run import BudgetSpent, Generations, MeteredProblem
from mmo_core.parts.settings import Weight


class _Tapped(MeteredProblem):
    """A problem with `kept` evaluations fewer, which copies every evaluation to the archive."""

    def __init__(self, archive: Archive, kept: int) -> None:
        outer = archive.problem
        super().__init__(outer._problem, outer.max_evals - kept)
        self.lower, self.upper, self._archive = outer.lower, outer.upper, archive

    def evaluate(self, X: Array, *, free: bool = False) -> Array:
        self.charge(len(X), free)
        outer = self._archive.problem
        F = outer.evaluate(X, free=free)
        self.spent = outer.spent  # the adapter may have spent more
        if len(X):
            self._archive.add(np.asarray(X, dtype=float), F)
        return F


def sifted(
    problem: MeteredProblem,
    rng: Generator,
    pop_size: int,
    *,
    search: Callable[[MeteredProblem, Generator, int], Iterator[Any]],
    tolerance: Weight = TOLERANCE,
) -> Generations:
    """Let `search` spend all but the last step's evaluations, and answer from what it evaluated, untested."""
    archive, (own,) = Archive(problem, pop_size, tolerance, trusting=True), rng.spawn(1)
    with suppress(BudgetSpent):
        for _ in search(_Tapped(archive, placing_cost(problem, pop_size)), rng, pop_size):
            archive.survey(own)
            yield archive.state()
    if not len(archive.X):
        return None
    archive.survey(own)
    return place(archive)
