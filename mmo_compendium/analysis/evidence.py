"""The runs that a claim is tested on: as they are, resampled, or shifted by our distance from the printed cells."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import stats

from mmo_compendium.analysis.agreement import counted
from mmo_compendium.analysis.paper import Paper
from mmo_compendium.analysis.statistics import ALPHA, direction, samples
from mmo_compendium.runs.result_files import Results
from mmo_core.arrays import Array


@dataclass(frozen=True, eq=False)
class Contest:
    """One indicator's runs, as an array of problems by entrants by runs."""

    runs: Array
    problems: pd.Index
    entrants: pd.Index
    sign: int  # makes lower better
    paper: Paper

    def _frame(self, values: Array) -> pd.DataFrame:
        return pd.DataFrame(values, self.problems, self.entrants)

    @cached_property
    def table(self) -> pd.DataFrame:
        """The paper's statistic."""
        return self._frame(getattr(np, self.paper.statistic)(self.runs, axis=2))

    @property
    def costs(self) -> pd.DataFrame:
        """The table with lower better, and with the ties that the paper's digits would show."""
        return self.sign * (self.table if self.paper.decimals is None else self.table.round(self.paper.decimals))

    @property
    def best(self) -> pd.DataFrame:
        costs = self.costs.to_numpy()
        return self._frame(costs == costs.min(axis=1, keepdims=True))

    @property
    def ranks(self) -> pd.Series:
        return self.costs.rank(axis=1).mean().sort_values(kind="stable")

    def beats(self, entrant: str, rival: str) -> pd.Series:
        costs = self.costs
        return costs[entrant] < costs[rival]

    def marks(self, against: str | None = None) -> pd.DataFrame:
        """How the others do against an entrant by the rank-sum test; with None, all against the best of the row."""
        at = self.costs.to_numpy().argmin(axis=1) if against is None else self.entrants.get_loc(against)
        costs = self.sign * self.runs
        u, p = stats.mannwhitneyu(costs, costs[np.arange(len(costs)), at][:, None], axis=2, method="asymptotic")
        marked = self._frame(np.where(p < ALPHA, np.where(u < costs.shape[2] ** 2 / 2, "better", "worse"), "tie"))
        return marked.drop(columns=against or [])


@dataclass(frozen=True, eq=False)
class Evidence:
    """`lean` is 1 to give the claim's side the benefit of our distance from the printed cells, -1 to give it to the
    rivals. With `rng`, the runs of each cell are drawn anew, with replacement."""

    paper: Paper
    results: Results
    cells: pd.DataFrame
    lean: int = 0
    rng: np.random.Generator | None = None
    _arrays: dict[tuple[str, str, str | None], Contest] = field(default_factory=dict)

    def _stored(self, indicator: str, part: str, algorithm: str | None) -> Contest:
        if (key := (indicator, part, algorithm)) not in self._arrays:
            rows = self.results[part]
            rows = rows if algorithm is None else rows[rows.algorithm == algorithm]
            by = "variant" if "variant" in rows else "algorithm"
            cells, problems, entrants = samples(rows, indicator, by), rows.problem.unique(), rows[by].unique()
            runs = np.array([[cells[problem, entrant] for entrant in entrants] for problem in problems])
            self._arrays[key] = Contest(runs, pd.Index(problems), pd.Index(entrants), direction(indicator), self.paper)
        return self._arrays[key]

    def distance(self, indicator: str, problems: Sequence[str], algorithms: Sequence[str]) -> Array:
        """Per problem and algorithm, the factor by which we may be off: the median ratio of the printed column.

        In the claim's favour it is the cell's own ratio where that is larger, so no verdict against a paper rests
        on a cell that we miss. An indicator that the paper does not print has no distance.
        """
        cells = counted(self.cells[self.cells.indicator == indicator]) if self.lean else self.cells[:0]
        if cells.empty:
            return np.ones((len(problems), len(algorithms)))
        ratios = cells[np.isfinite(cells.ratio)].pivot_table("ratio", "problem", "algorithm")[list(algorithms)]
        usual = np.tile(ratios.median().to_numpy(), (len(problems), 1))
        return np.fmax(usual, ratios.reindex(problems).to_numpy()) if self.lean > 0 else usual

    def contest(
        self,
        indicator: str,
        side: Sequence[str] = (),
        on: Sequence[str] = (),
        part: str = "main",
        of: str | None = None,
    ) -> Contest:
        """The runs of `part`, on some problems, in which the claim favours `side` (by default the paper's method).

        The entrants of a sweep are its variants, of the algorithm `of`.
        """
        whole = self._stored(indicator, part, of)
        problems = pd.Index(on) if len(on) else whole.problems
        runs = whole.runs[whole.problems.get_indexer(problems)]
        if self.rng is not None:
            runs = np.take_along_axis(runs, self.rng.integers(runs.shape[2], size=runs.shape), axis=2)
        if self.lean:
            favoured = whole.entrants.isin(side or [self.paper.proposes])
            is_sweep = "variant" in self.results[part]
            algorithms = [of or self.paper.proposes] * len(favoured) if is_sweep else list(whole.entrants)
            distance = self.distance(indicator, list(problems), algorithms)
            pairwise = np.maximum(distance, distance[:, favoured].max(axis=1, keepdims=True))
            runs = runs * np.where(favoured, 1, pairwise ** (self.lean * whole.sign))[:, :, None]
        return Contest(runs, problems, whole.entrants, whole.sign, self.paper)
