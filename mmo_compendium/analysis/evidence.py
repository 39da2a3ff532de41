"""The runs that a claim is tested on: as they are, resampled, or shifted by our distance from the printed cells."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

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
        return self._frame(costs == costs.min(axis=1, keepdims=True))

    @property
    def ranks(self) -> pd.Series:
        """Each entrant's mean rank over the problems, best first."""
        return self.costs.rank(axis=1).mean().sort_values(kind="stable")

    def beats(self, entrant: str, rival: str) -> pd.Series:
        """For each problem, whether `entrant` has a strictly better cell than `rival`."""
        costs = self.costs
        return costs[entrant] < costs[rival]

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
    """What a claim's test is given. The same test is also run on shifted and on resampled evidence.

    Attributes
    ----------
    paper : Paper
        The paper that makes the claim.
    results : dict of DataFrame
        The rows of each of its experiments.
    cells : DataFrame
        Our values beside the printed ones, from `compare_with_printed`.
    lean : {0, 1, -1}
        Our values are some distance from the printed ones. With 1, the runs are shifted by that distance in favour
        of the claim; with -1, against it; with 0, not at all.
    rng : Generator, optional
        If given, each contest draws the runs of every cell anew, with replacement.
    """

    paper: Paper
    results: Results
    cells: pd.DataFrame
    lean: int = 0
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

    def distance(self, indicator: str, problems: Sequence[str], algorithms: Sequence[str]) -> Array:
        """The factor by which our values may be off, of shape (problems, algorithms).

        It is the median ratio between our column and the printed one. When leaning in the claim's favour, a cell's own
        ratio is used where that is larger, so that no verdict against a paper rests on a cell that we miss. The factor
        is 1 without a lean, and for an indicator that the paper does not print.
        """
        no_distance = np.ones((len(problems), len(algorithms)))
        if not self.lean:
            return no_distance
        cells = counted(self.cells[self.cells.indicator == indicator])
        if cells.empty:
            return no_distance

        cells = cells[np.isfinite(cells.ratio)]
        ratios = cells.pivot_table(values="ratio", index="problem", columns="algorithm")[list(algorithms)]
        column_medians = np.tile(ratios.median().to_numpy(), (len(problems), 1))
        if self.lean < 0:
            return column_medians
        own_ratios = ratios.reindex(problems).to_numpy()  # NaN where a cell does not count, which fmax passes over
        return np.fmax(column_medians, own_ratios)

    def _shift_factors(self, distance: Array, favoured: Array, sign: int) -> Array:
        """What to multiply each cell's runs by, of shape (problems, entrants). Only the claim's rivals are moved."""
        # A rival moves by its own distance or by that of the favoured side, whichever is larger.
        favoured_distance = distance[:, favoured].max(axis=1, keepdims=True)
        rival_distance = np.maximum(distance, favoured_distance)
        return np.where(favoured, 1, rival_distance ** (self.lean * sign))

    def contest(
        self,
        indicator: str,
        side: Sequence[str] = (),
        on: Sequence[str] = (),
        part: str = "main",
        of: str | None = None,
    ) -> Contest:
        """The runs of one indicator, resampled if there is an `rng` and shifted if there is a `lean`.

        Parameters
        ----------
        indicator : str
            A column of the rows.
        side : sequence of str
            The entrants that the claim favours; by default, the paper's algorithm.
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

        if self.lean:
            if self._is_sweep(part):  # each variant is taken to be as far off as its algorithm
                algorithms = [of or self.paper.proposes] * len(stored.entrants)
            else:
                algorithms = list(stored.entrants)
            distance = self.distance(indicator, list(problems), algorithms)
            favoured = stored.entrants.isin(side or [self.paper.proposes])
            factors = self._shift_factors(distance, favoured, stored.sign)
            runs = runs * factors[:, :, None]

        return Contest(runs, problems, stored.entrants, stored.sign, self.paper)
