"""What passes between `minimize` and an algorithm: a metered problem goes in, and a state per generation comes out."""

from collections.abc import Generator, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems import Problem


class State(NamedTuple):
    """What an algorithm reports after a generation.

    Parameters
    ----------
    X : ndarray of shape (n, n_var)
        The current answer: the solutions that count if the run ends here.
    F : ndarray of shape (n, n_obj)
        Their objectives.
    population : tuple of two ndarrays, optional
        The variables and the objectives of the working population, if that is not the answer itself.
        An algorithm that answers with an archive reports its population here.

    Examples
    --------
    >>> state = State(X=np.array([[0.5]]), F=np.array([[1.0, 2.0]]))
    >>> state.F.tolist()
    [[1.0, 2.0]]
    >>> state.population is None
    True
    """

    X: Array
    F: Array
    population: tuple[Array, Array] | None = None


class Evidence(NamedTuple):
    """What an algorithm has found out about its answer, beyond the objectives. Each array has a row per solution.

    Attributes
    ----------
    X : ndarray
        The solutions that it is about.
    settled : ndarray
        A mask of the solutions on a dominated set which the algorithm tried to improve on, in vain.
    lag : ndarray or None
        How far each solution lags behind the best, if the front is too small to measure that by its own range.
    tested : bool
        False if the run ended before it could test all its dominated sets. Some are then `settled` by their shape.
    """

    X: Array
    settled: Array
    lag: Array | None = None
    tested: bool = True


class Answer(State):
    """An answer with its `evidence`. It still unpacks into the three fields of a `State`."""

    evidence: Evidence

    def __new__(cls, X: Array, F: Array, evidence: Evidence) -> "Answer":
        state = super().__new__(cls, X, F)
        state.evidence = evidence
        return state


# An algorithm yields one state per generation. If its final answer takes extra work, it returns that as one more state.
Generations: TypeAlias = Generator[State, None, State | None]


class BudgetSpent(Exception):
    """An algorithm asked for more evaluations than remain. `minimize` then ends the run with the last state."""


class MeteredProblem:
    """A problem as an algorithm sees it: every evaluation is counted, and none may go past the budget.

    Parameters
    ----------
    problem : Problem
        The problem to solve.
    max_evals : int
        The budget. One evaluation gives the objectives of one solution.

    Attributes
    ----------
    lower, upper : ndarray of shape (n_var,)
        The bounds of the variables.
    n_var : int
        The number of variables.
    levels : ndarray of shape (n_var,)
        How many values each discrete variable has; 0 for the others. Each value has an equal stretch of the box.
    is_category : ndarray of shape (n_var,)
        A mask of the discrete variables whose values have no order.
    max_evals : int
        The budget.
    spent : int
        The evaluations that were charged to the budget so far.
    n_evals : int
        All evaluations so far, including the free ones.
    n_past : int
        The evaluations that were there from the start. They are in neither count.
    is_closed : bool
        Whether the run has been stopped.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> problem = MeteredProblem(mmo.get_problem("MMF1"), max_evals=100)
    >>> X = problem.sample(30, np.random.default_rng(1))
    >>> problem.evaluate(X).shape
    (30, 2)
    >>> problem.remaining
    70
    """

    def __init__(self, problem: Problem, max_evals: int) -> None:
        self._problem = problem
        self.lower = problem.lower
        self.upper = problem.upper
        self.n_var = problem.n_var
        kinds = problem._kinds
        self.levels = kinds.levels
        self.is_category = kinds.is_category
        self.max_evals = max_evals
        self.spent = 0
        self.n_evals = 0
        self.n_past = 0
        self.is_closed = False

    @property
    def n_obj(self) -> int:
        """The number of objectives."""
        return self._problem.n_obj

    @property
    def remaining(self) -> int:
        """The number of evaluations that are left in the budget."""
        return 0 if self.is_closed else self.max_evals - self.spent

    @property
    def n_starts(self) -> int:
        """The number of the user's known designs that no sample has held yet."""
        return 0

    @property
    def n_unknown(self) -> float:
        """The number of designs that have not been evaluated. It is infinite unless all variables are discrete."""
        return np.inf

    def close(self) -> None:
        """End the budget early. `minimize` calls this to stop a run. Not even a free evaluation follows."""
        self.is_closed = True

    def sample(self, n: int, rng: np.random.Generator, *, with_starts: bool = True, with_past: bool = True) -> Array:
        """Draw points uniformly from the box, without evaluating them.

        The first sample that has room for the user's known designs, `x0`, begins with them. The best designs of the
        past follow, and evaluating those costs nothing.

        Parameters
        ----------
        n : int
            The number of points.
        rng : numpy.random.Generator
            The source of random numbers.
        with_starts : bool, default True
            Pass False if the points will not be evaluated as they are, so that `x0` is kept for a later sample.
        with_past : bool, default True
            Pass False if the algorithm reads all of `past` itself.

        Returns
        -------
        ndarray of shape (n, n_var)
            One point per row.
        """
        fractions = rng.random((n, self.n_var))
        X = self.lower + fractions * (self.upper - self.lower)
        return self.clip(X)  # rounding can put a point just past the upper bound

    def past(self) -> Iterator[tuple[Array, Array]]:
        """The evaluations that were there from the start, in batches of X and F, as `evaluate` would give them."""
        return iter(())

    def is_known(self, X: Array) -> Array:
        """A mask of the rows of `X` that have been evaluated, in this run or in its past."""
        return np.zeros(len(X), dtype=bool)

    def clip(self, X: Array) -> Array:
        """Move each value that lies outside the box to the nearest bound.

        Parameters
        ----------
        X : ndarray of shape (n, n_var)
            One point per row.

        Returns
        -------
        ndarray of shape (n, n_var)
            A copy of `X` that lies within the box.
        """
        return np.minimum(np.maximum(X, self.lower), self.upper)

    def is_feasible(self, F: Array) -> Array:
        """Tell feasible solutions from infeasible and failed ones, by the objectives that `evaluate` gave for them.

        Parameters
        ----------
        F : ndarray of shape (n, n_obj)
            What `evaluate` returned.

        Returns
        -------
        ndarray of shape (n,)
            A mask of the feasible rows. Without constraints, it is all of them.
        """
        return np.ones(len(F), dtype=bool)

    def true_values(self, X: Array, F: Array) -> tuple[Array, Array]:
        """Look up what the problem itself returned for solutions that were evaluated. It costs nothing.

        Parameters
        ----------
        X : ndarray of shape (n, n_var)
            What `evaluate` was given.
        F : ndarray of shape (n, n_obj)
            What it returned. With constraints, those are not the true objectives.

        Returns
        -------
        F : ndarray of shape (n, n_obj)
            The true objectives; NaN where the evaluation failed.
        G : ndarray of shape (n, K)
            The constraint values. K is 0 without constraints.
        """
        return F, np.empty((len(X), 0))

    def evaluate_true(self, X: Array) -> tuple[Array, Array]:
        """`evaluate` and then `true_values`, for an algorithm that makes many small calls. It is faster.

        Parameters
        ----------
        X : ndarray of shape (n, n_var)
            One solution per row. The run's first evaluations must go through `evaluate`.

        Returns
        -------
        F, G : ndarray
            As from `true_values`.
        """
        return self.true_values(X, self.evaluate(X))

    def shown_values(self, X: Array, F: Array, G: Array) -> Array:
        """The converse of `true_values`. It costs nothing.

        Parameters
        ----------
        X : ndarray of shape (n, n_var)
            What `evaluate_true` was given.
        F, G : ndarray
            What it returned.

        Returns
        -------
        ndarray of shape (n, n_obj)
            What `evaluate` would have returned.
        """
        return F

    def charge(self, n: int, free: bool = False) -> None:
        """Count evaluations. `evaluate` calls this, so an algorithm need not.

        Parameters
        ----------
        n : int
            The number of evaluations.
        free : bool, default False
            If True, they count in `n_evals` but not against the budget.

        Raises
        ------
        BudgetSpent
            If they are not free and fewer than `n` remain. Nothing is counted then.
        """
        if self.is_closed or not free:
            if n > self.remaining:
                raise BudgetSpent(f"{n} evaluations were asked for, and {self.remaining} remain")
            self.spent += n
        self.n_evals += n

    def evaluate(self, X: Array, *, free: bool = False) -> Array:
        """Compute the objectives, at the cost of one evaluation per row.

        Parameters
        ----------
        X : ndarray of shape (n, n_var)
            One solution per row.
        free : bool, default False
            If True, the evaluations count in `n_evals` but not against the budget.

        Returns
        -------
        ndarray of shape (n, n_obj)
            The objectives of each row. Lower is better.

        Raises
        ------
        BudgetSpent
            If the evaluations are not free and fewer than `n` remain. No row is evaluated then.
        """
        self.charge(len(X), free)
        return self._problem.evaluate(X)
