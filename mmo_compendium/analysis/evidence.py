"""The runs that a claim is tested on: as they are, resampled, or with our offset from print taken out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import numpy as np
import pandas as pd

from mmo_compendium.analysis.agreement import counted
from mmo_compendium.analysis.paper import Paper
from mmo_compendium.analysis.statistics import direction, rank_sum_marks, samples
from mmo_compendium.runs.result_files import Results
from mmo_core.arrays import Array


@dataclass(frozen=True, eq=False)
class Contest:
    """The values of one indicator in all runs. Its tables have a row per problem and a column per entrant."""

    runs: Array  # of shape (problems, entrants, runs)
    problems: pd.Index
    entrants: pd.Index
    sign: int  # the factor that makes lower better
    paper: Paper

    def _frame(self, values: Array) -> pd.DataFrame:
        return pd.DataFrame(values, self.problems, self.entrants)

    @cached_property
    def table(self) -> pd.DataFrame:
        """The mean or the median of each cell's runs, whichever the paper prints."""
        statistic = np.median if self.paper.statistic == "median" else np.mean
        return self._frame(statistic(self.runs, axis=2))

    @property
    def costs(self) -> pd.DataFrame:
        """The table with lower better, and with the ties that the paper's digits would show."""
        table = self.table
        if self.paper.decimals is not None:
            table = table.round(self.paper.decimals)
        return self.sign * table

    @property
    def best(self) -> pd.DataFrame:
        """Whether each cell is the best of its row. Equal cells share the first place."""
        costs = self.costs.to_numpy()
        return self._frame(costs == np.nanmin(costs, axis=1, keepdims=True))

    @property
    def ranks(self) -> pd.Series:
        """Each entrant's mean rank over the problems, best first."""
        return self.costs.rank(axis=1).mean().sort_values(kind="stable")

    def beats(self, entrant: str, rival: str) -> pd.Series:
        """For each problem, whether `entrant` has a strictly better cell than `rival`. An illegible cell wins."""
        costs = self.costs
        return ~(costs[entrant] >= costs[rival])

    def marks(self, against: str | None = None) -> pd.DataFrame:
        """Whether each other entrant is "better" than `against`, "worse", or a "tie", by the rank-sum test.

        With None, every entrant is set against the best of its row.
        """
        run_costs = self.sign * self.runs
        if against is None:
            best_entrants = self.costs.to_numpy().argmin(axis=1)
            standard = run_costs[np.arange(len(run_costs)), best_entrants]
        else:
            standard = run_costs[:, self.entrants.get_loc(against)]
        marked = self._frame(rank_sum_marks(run_costs, standard[:, None]))
        return marked if against is None else marked.drop(columns=against)

    def tally(self, entrant: str) -> pd.DataFrame:
        """A row per rival, with the numbers of problems on which `entrant` significantly `wins` and `loses`."""
        rival_marks = self.marks(against=entrant)
        return pd.DataFrame({"wins": (rival_marks == "worse").sum(), "loses": (rival_marks == "better").sum()})


def _run_array(rows: pd.DataFrame, indicator: str, by: str, problems: pd.Index, entrants: pd.Index) -> Array:
    """The indicator's values, of shape (problems, entrants, runs). Every cell must have the same number, and some."""
    cells = samples(rows, indicator, by)
    n_runs = max(len(values) for values in cells.values())
    for (problem, entrant), values in cells.items():
        if len(values) == 0 or len(values) < n_runs:
            raise ValueError(f"{indicator} is missing (NaN) in runs of {entrant} on {problem}, so no claim can use it")
    return np.array([[cells[problem, entrant] for entrant in entrants] for problem in problems])


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a claim's test is given. The same test is also run on corrected and on resampled evidence.

    Attributes
    ----------
    paper : Paper
        The paper that makes the claim.
    results : dict of DataFrame
        The rows of each of its experiments.
    cells : DataFrame
        Our values beside the printed ones, from `compare_with_printed`.
    corrected : bool
        Whether each algorithm's runs are divided by its `offsets`, so that its column matches the printed one.
    rng : Generator, optional
        If given, each contest draws the runs of every cell anew, with replacement.
    """

    is_printed: ClassVar[bool] = False

    paper: Paper
    results: Results
    cells: pd.DataFrame
    corrected: bool = False
    rng: np.random.Generator | None = None
    # Copies made by `replace` share this, so a hundred resamples read the rows only once.
    _stored_contests: dict[tuple[str, str, str | None], Contest] = field(default_factory=dict)

    def _is_sweep(self, part: str) -> bool:
        return "variant" in self.results[part]

    def _stored(self, indicator: str, part: str, algorithm: str | None) -> Contest:
        """The runs as they are, on all problems."""
        key = (indicator, part, algorithm)
        if key not in self._stored_contests:
            rows = self.results[part]
            if algorithm is not None:
                rows = rows[rows.algorithm == algorithm]
            by = "variant" if self._is_sweep(part) else "algorithm"
            problems = pd.Index(rows.problem.unique())
            entrants = pd.Index(rows[by].unique())
            runs = _run_array(rows, indicator, by, problems, entrants)
            self._stored_contests[key] = Contest(runs, problems, entrants, direction(indicator), self.paper)
        return self._stored_contests[key]

    def offsets(self, indicator: str) -> pd.Series:
        """For each algorithm, the median of our value over the printed one. Empty if the indicator is not printed."""
        cells = counted(self.cells[self.cells.indicator == indicator])
        ratios = cells.ours / cells.printed
        return ratios[np.isfinite(ratios)].groupby(cells.algorithm).median()

    def contest(self, indicator: str, on: Sequence[str] = (), part: str = "main", of: str | None = None) -> Contest:
        """The runs of one indicator: resampled if there is an `rng`, and without their offsets if `corrected`.

        Parameters
        ----------
        indicator : str
            A column of the rows.
        on : sequence of str
            The problems; by default, all.
        part : str
            The experiment. If it is a sweep, its entrants are its variants.
        of : str, optional
            The algorithm whose variants are meant, if a sweep has several.

        Raises
        ------
        ValueError
            If a run lacks the indicator, or the experiment lacks one of the problems.
        """
        stored = self._stored(indicator, part, of)
        problems = pd.Index(on) if len(on) else stored.problems
        positions = stored.problems.get_indexer(problems)
        is_absent = positions < 0
        if is_absent.any():
            raise ValueError(f"the experiment {part!r} has no runs on {', '.join(problems[is_absent])}")
        runs = stored.runs[positions]

        if self.rng is not None:
            n_runs = runs.shape[2]
            drawn = self.rng.integers(n_runs, size=runs.shape)
            runs = np.take_along_axis(runs, drawn, axis=2)

        # The variants of a sweep are one algorithm. They share its offset, so it cannot change their order.
        if self.corrected and not self._is_sweep(part):
            offsets = self.offsets(indicator).reindex(stored.entrants, fill_value=1)
            runs = runs / offsets.to_numpy()[:, None]

        return Contest(runs, problems, stored.entrants, stored.sign, self.paper)
