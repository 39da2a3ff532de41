"""A paper's own tables as evidence, so that a claim's test can be run on them too. This needs no run of ours."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
import pandas as pd

from mmo_compendium.analysis.agreement import printed_cells, printed_summaries
from mmo_compendium.analysis.evidence import Contest, Evidence
from mmo_compendium.analysis.statistics import direction


class NotPrinted(Exception):
    """The paper prints no numbers for what a claim is about."""


@dataclass(frozen=True, eq=False)
class PrintedContest(Contest):
    """Printed cells, as a contest with one run in each. Its marks are the printed ones, not those of a test of ours."""

    cells: pd.DataFrame

    def marks(self, against: str | None = None) -> pd.DataFrame:
        """As `Contest.marks`, from the signs or stars in the cells."""
        printed = self.cells.pivot(index="problem", columns="algorithm", values="mark")
        printed = printed.reindex(index=self.problems, columns=self.entrants)
        if (printed == "").all(axis=None):
            raise NotPrinted(f"{self.paper.key} marks no cells")
        marked = printed.replace("", "tie")
        if against is None:
            return marked
        if (printed[against] == "").all():  # the paper's tests are against this very column
            return marked.drop(columns=against)

        # Its stars say only who is behind the best. Any better cell than a starred one gets the benefit of the doubt.
        is_better = self.costs.lt(self.costs[against], axis=0).mul(printed[against] == "worse", axis=0)
        return self._frame(np.where(is_better, "better", "tie")).drop(columns=against)

    def tally(self, entrant: str) -> pd.DataFrame:
        """As `Contest.tally`. Where no cell has a mark, it is the counts under the table."""
        if (self.cells["mark"] != "").any():
            return super().tally(entrant)
        (table,) = self.cells.table.unique()
        summaries = printed_summaries(self.paper)
        counts = summaries[summaries.table == table].pivot(index="algorithm", columns="quantity", values="value")
        counts = counts.loc[self.entrants.drop(entrant)].astype(int)
        return pd.DataFrame({"wins": counts.n_worse, "loses": counts.n_better})


@dataclass(frozen=True, eq=False)
class PrintedEvidence(Evidence):
    """The cells of the paper's main tables, as they stand. Suspected misprints are not corrected."""

    is_printed: ClassVar[bool] = True

    @cached_property
    def _printed(self) -> pd.DataFrame:
        cells = printed_cells(self.paper)
        cells = cells[~cells.table.isin(self.paper.quoted_tables)]
        return cells.drop_duplicates(["indicator", "problem", "algorithm"])  # a later table may repeat a row

    def contest(self, indicator: str, on: Sequence[str] = (), part: str = "main", of: str | None = None) -> Contest:
        """As `Evidence.contest`. It raises `NotPrinted` for what only a figure shows."""
        cells = self._printed[self._printed.indicator == indicator]
        if part != "main" or cells.empty:
            raise NotPrinted(f"{self.paper.key} prints no {indicator} for the experiment {part!r}")

        problems = pd.Index(on if len(on) else cells.problem.unique())
        entrants = pd.Index(cells.algorithm.unique())
        cells = cells[cells.problem.isin(problems)]
        values = cells.pivot(index="problem", columns="algorithm", values="value").loc[problems, entrants]
        runs = values.to_numpy()[:, :, None]
        return PrintedContest(runs, problems, entrants, direction(indicator), self.paper, cells)
