"""Sieve for whole numbers and categories alone. There are no valleys to trace, but ties are exact.

So it never asks for a design twice, and returns all that nothing dominates.
A design is a row of levels here, each counted from 0.
"""

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.sieve.sifting import spread_out
from mmo_core.arrays import Array
from mmo_core.parts.ordering import distinct_rows
from mmo_core.parts.run import Answer, Evidence, Generations, MeteredProblem, State
from mmo_core.parts.sorting import pareto_rank

STEPS = 50  # in a run; each sorts the parents anew
BATCH_LIMITS = (10, 300)
MOST_PARENTS = 2000  # the best so many are kept as parents, so that a step's time is bounded
ODDS_PER_RANK = 0.35  # a design one front further back is a parent this much less often
CHANGE_ODDS = 0.55  # that a child has no further change; so most have one or two
CROSS_SHARE = 0.15  # of the children also take about half of their variables from another parent
LONG_STEP_SHARE = 0.5  # of an integer's steps are drawn on a log scale up to its range; the others are ±1
ROUNDS = 8  # of breeding, until a batch is filled with designs drawn at random


def is_wholly_discrete(problem: MeteredProblem) -> bool:
    """Whether there are discrete variables, and no real one that is free to vary."""
    return bool(problem.levels.any() and problem.n_unknown < np.inf)


def to_points(levels: Array, problem: MeteredProblem) -> Array:
    """The middle of each level's stretch of the box."""
    fractions = (levels + 0.5) / np.maximum(problem.levels, 1)
    return problem.lower + fractions * (problem.upper - problem.lower)


def to_levels(X: Array, problem: MeteredProblem) -> Array:
    """The converse of `to_points`. A variable that is not discrete gets 0."""
    sides = np.where(problem.upper > problem.lower, problem.upper - problem.lower, 1)
    levels = np.floor((X - problem.lower) / sides * problem.levels).astype(np.int64)
    return np.clip(levels, 0, np.maximum(problem.levels - 1, 0))


def centred(X: Array, problem: MeteredProblem) -> Array:
    """The points with each discrete variable in the middle of its stretch, and the others as they are."""
    return np.where(problem.levels > 0, to_points(to_levels(X, problem), problem), X)


def changed(levels: Array, where: Array, problem: MeteredProblem, rng: Generator) -> Array:
    """The designs with another value `where` that mask says: any other category, or an integer that is often near."""
    n_levels = np.maximum(problem.levels, 1)
    is_long = rng.random(levels.shape) < LONG_STEP_SHARE
    lengths = np.where(is_long, n_levels ** rng.random(levels.shape), 1).astype(np.int64)
    steps = lengths * rng.choice([-1, 1], size=levels.shape)
    integers = np.clip(levels + steps, 0, n_levels - 1)
    integers = np.where(integers == levels, np.clip(levels - steps, 0, n_levels - 1), integers)  # away from a bound
    categories = (levels + rng.integers(1, np.maximum(n_levels, 2), size=levels.shape)) % n_levels
    return np.where(where, np.where(problem.is_category, categories, integers), levels)


def _children(parents: Array, rank: Array, n: int, problem: MeteredProblem, rng: Generator) -> Array:
    odds = ODDS_PER_RANK ** (rank - rank.min())
    mothers, fathers = parents[rng.choice(len(parents), size=(2, n), p=odds / odds.sum())]
    from_father = (rng.random((n, 1)) < CROSS_SHARE) & (rng.random(mothers.shape) < 0.5)

    lots = np.where(problem.levels > 1, rng.random(mothers.shape), np.inf)
    place_in_the_draw = lots.argsort(axis=1).argsort(axis=1)
    where = place_in_the_draw < rng.geometric(CHANGE_ODDS, size=(n, 1))
    return changed(np.where(from_father, fathers, mothers), where, problem, rng)


def _with_unknown(new: Array, candidates: Array, n: int, problem: MeteredProblem) -> Array:
    """The `new` designs, and then candidates that are neither among them nor evaluated, up to `n` in all."""
    designs = np.vstack([new, candidates[problem.rows_of(to_points(candidates, problem)) < 0]])
    return designs[np.sort(distinct_rows(designs))[:n]] if len(designs) else designs


def _parents(rank: Array) -> Array:
    """The rows to keep: the best so many, and the whole best front."""
    return np.argsort(rank, kind="stable")[: max(MOST_PARENTS, (rank == rank.min()).sum())]


def _first_designs(problem: MeteredProblem, n: int, rng: Generator) -> tuple[Array, Array]:
    """A random sample of at most `n` designs, and the best of the past, with their objectives."""
    sample = to_levels(problem.sample(n, rng, with_past=False), problem)
    sample = _with_unknown(sample[:0], sample, n, problem)
    batches = [(sample, problem.evaluate(to_points(sample, problem)))] if len(sample) else []
    for X, past_F in problem.past():
        designs, F = map(np.vstack, zip(*batches, (to_levels(X, problem), past_F)))
        kept = _parents(pareto_rank(F))
        batches = [(designs[kept], F[kept])]
    return batches[0]


def _best(designs: Array, F: Array, rank: Array, size: int, problem: MeteredProblem) -> State:
    """The designs that nothing dominates. If there are too many, they are spread over the front first."""
    rows = np.flatnonzero(rank == rank.min())
    if len(rows) > size:
        order = np.column_stack([np.unique(column, return_inverse=True)[1] for column in F[rows].T])
        by_variables = designs[rows] / np.maximum(problem.levels, 1) / problem.n_var  # less than one step of `order`
        rows = rows[spread_out(np.hstack([order, by_variables]), size, first=int(order[:, 0].argmin()))]
    return State(to_points(designs[rows], problem), F[rows])


def discrete_sieve(problem: MeteredProblem, rng: Generator, pop_size: int) -> Generations:
    """Search until the budget is spent, or every design has been evaluated."""
    n_levels = np.maximum(problem.levels, 1)
    batch = int(np.clip(problem.max_evals / STEPS, *BATCH_LIMITS))
    designs, F = _first_designs(problem, min(max(batch, problem.n_starts), problem.remaining), rng)
    while True:
        rank = pareto_rank(F)
        state = _best(designs, F, rank, pop_size, problem)
        yield state
        n = int(min(batch, problem.remaining, problem.n_unknown))
        if n <= 0:
            return Answer(state.X, state.F, Evidence(state.X, np.zeros(len(state.X), bool)))

        kept = _parents(rank)
        new = designs[:0]
        for _ in range(ROUNDS):
            if len(new) < n:
                new = _with_unknown(new, _children(designs[kept], rank[kept], 2 * batch, problem, rng), n, problem)
        while len(new) < n:
            new = _with_unknown(new, rng.integers(n_levels, size=(batch, problem.n_var)), n, problem)
        designs = np.vstack([designs[kept], new])
        F = np.vstack([F[kept], problem.evaluate(to_points(new, problem))])
