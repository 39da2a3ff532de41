"""What a run returns."""

from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

from mmo_core.arrays import Array
from mmo_core.parts.run import Evidence
from mmo_core.problems import Problem

if TYPE_CHECKING:
    import pandas as pd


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


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The answer of one run, and how it was obtained.

    For a published algorithm, the answer is the set that its paper scores.

    Attributes
    ----------
    X : ndarray of shape (n, D)
        The solutions, one per row, in the problem's own units.
    F : ndarray of shape (n, M)
        Their objectives.
    n_evals : int
        How often the problem was evaluated.
    problem : Problem
        The problem that was solved.
    algorithm : str
        The algorithm's id, or the name of your function.
    seed : int
        The seed. Pass it to `minimize` again to repeat the run.
    settings : dict
        The population size, the budget, and every setting of the algorithm.
    history : tuple of Snapshot
        One for each generation, if `history=True` was passed.
    G : ndarray of shape (n, K), or None
        The constraint values, if the problem has constraints.
    feasible : bool
        False if no feasible solution was found. The solutions are then the least violating ones.
    n_failed : int
        How many evaluations failed, under `on_failure="infeasible"`.
    evidence : Evidence or None
        What Sieve found out about the solutions when it tested them. `summary` and `split_sets` use it.
    stopped_by : {"max_seconds", "callback", "interrupt"} or None
        What ended the run early, if anything did.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> result = mmo.minimize("MMF1", "nsga2", pop_size=20, max_evals=200, seed=1)
    >>> result.X.shape, result.n_evals
    ((20, 2), 200)
    """

    X: Array
    F: Array
    n_evals: int
    problem: Problem
    algorithm: str
    seed: int
    settings: dict[str, Any]
    history: tuple[Snapshot, ...] = ()
    G: Array | None = None
    feasible: bool = True
    n_failed: int = 0
    evidence: Evidence | None = None
    stopped_by: str | None = None

    def to_frame(self, gap: float | None = None) -> "pd.DataFrame":
        """A table with a row per solution.

        Parameters
        ----------
        gap : float, optional
            How near two solutions must be to belong to one set; see `split_sets`.

        Returns
        -------
        pandas.DataFrame
            The variables, the objectives and any constraints; then four columns about each solution:

            - `set`: the number of its set, or -1 for a stray.
            - `local`: whether that set is a local one.
            - `dominated`: whether another solution of the result dominates it.
            - `worse by`: how much it would have to improve, in every objective, until none did. This is a share of
              the best front's range.
        """
        from mmo_core.optimize.frames import solutions_frame  # loads pandas

        return solutions_frame(self, gap)

    def summary(self, gap: float | None = None) -> "pd.DataFrame":
        """A table with a row per set of solutions, the best sets first.

        Every solution is counted in one row. Those in no set share the row "strays". Of very many sets, the last
        share the row "other sets"; `to_frame` and `split_sets` have them one by one.

        Parameters
        ----------
        gap : float, optional
            How near two solutions must be to belong to one set; see `split_sets`.

        Returns
        -------
        pandas.DataFrame
            The number of `solutions`; whether the set is `local`; `worse by`, its median distance behind the result's
            best front, as a share of that front's range; and the range of each variable and objective.
        """
        from mmo_core.optimize.frames import sets_frame  # loads pandas

        return sets_frame(self, gap)

    def robustness(
        self, error: float = 0.01, *, tries: int = 50, seed: int = 0, gap: float | None = None
    ) -> "pd.DataFrame":
        """A table of how much worse each set gets if the variables are slightly off. It evaluates the problem again.

        One try takes a solution of the set, and moves every variable up or down at random, within the bounds. Its
        loss is the largest rise of any objective, as a share of the best front's range.

        Parameters
        ----------
        error : float, default 0.01
            How far each variable is moved, as a share of its range. Discrete variables are not moved.
        tries : int, default 50
            The tries for each set, spread evenly along it. Each costs one evaluation.
        seed : int, default 0
            Decides which way each variable is moved.
        gap : float, optional
            How near two solutions must be to belong to one set; see `split_sets`.

        Returns
        -------
        pandas.DataFrame
            A row per set, numbered as in `summary`: whether it is `local`, its `mean loss` and `worst loss`, the
            `share infeasible` of its tries (those that failed count too), and the `evaluations` that were spent on it.
        """
        from mmo_core.optimize.robustness import robustness_frame  # loads pandas

        return robustness_frame(self, error, tries, seed, gap)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the result to a file, which `load_result` reads. It holds no pickle, and not your function.

        Parameters
        ----------
        path : str or path
            The file, usually named ``*.npz``. If it exists, it is replaced in one step.
        """
        from mmo_core.optimize.saving import save_result  # which imports this module

        save_result(self, path)

    def __repr__(self) -> str:
        solutions = "solutions" if self.feasible else "INFEASIBLE solutions"
        counts = f"{len(self.X)} {solutions}, {self.n_evals:,} evaluations"
        if self.n_failed:
            counts += f", {self.n_failed:,} failed"
        if self.stopped_by:
            counts += f", stopped by {self.stopped_by}"
        return f"Result({self.algorithm} on {self.problem.name}, seed {self.seed}: {counts})"
