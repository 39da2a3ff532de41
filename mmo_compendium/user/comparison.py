"""`Comparison`: the runs that `compare` returns, with their significance marks, ranks and table."""

from dataclasses import dataclass

import pandas as pd

from mmo_compendium.analysis import statistics
from mmo_compendium.report.exhibits import cell_text, heading, pivoted, tally, untested_note
from mmo_compendium.report.tables import Table
from mmo_core.algorithms import label
from mmo_core.indicators import INDICATORS, NAMES
from mmo_core.names import resolve

_COMPARABLE = ("sets_reached", *INDICATORS, "gdx")  # the columns that say how good a run is


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The runs of your algorithms and of the baselines, as `compare` returns them.

    It prints as its table of IGDX. Its methods take any of the indicators "igdx", "igdf", "gdx", "cr", "psp", "rpsp",
    "rhv", "hv_exact" and "sets_reached", and know for each whether lower or higher is better.

    Attributes
    ----------
    runs : pandas.DataFrame
        A row for each run, with the columns of `run_study`.
    algorithm : str
        The name of your first algorithm. Every other one is tested against it.
    protocol : str
        The number of runs, the population, the budget and the reference sets, in words, for the table's caption.

    Examples
    --------
    `compare` makes a comparison. This one is made from invented scores:

    >>> runs = pd.DataFrame({"problem": "MMF1", "algorithm": ["mine"] * 5 + ["nsga2"] * 5, "igdx": range(1, 11)})
    >>> comparison = Comparison(runs, algorithm="mine", protocol="5 runs.")
    >>> comparison.runs.groupby("algorithm").igdx.mean().to_dict()
    {'mine': 3.0, 'nsga2': 8.0}
    """

    runs: pd.DataFrame
    algorithm: str
    protocol: str

    def _column_of(self, indicator: str) -> str:
        """The column that `indicator` spells. It must have values on every problem."""
        column = resolve(indicator, _COMPARABLE, "indicator")
        is_undefined = self.runs[column].isna().groupby(self.runs.problem).all()
        if is_undefined.any():
            raise ValueError(f"{NAMES[column]} is not defined on some of these problems: they have no hv_ref")
        return column

    def marks(self, indicator: str = "igdx") -> pd.DataFrame:
        """Test each other algorithm against yours on each problem, by a two-sided rank-sum test at 5%.

        Parameters
        ----------
        indicator : str, default "igdx"
            The indicator to compare by.

        Returns
        -------
        pandas.DataFrame
            A row for each problem and a column for each other algorithm. A cell is "better" if that algorithm beats
            yours, "worse" if yours beats it, and otherwise "tie". It is "too few runs" if no result could have been
            significant, and empty if all the runs of either algorithm failed.

        Raises
        ------
        ValueError
            If the indicator is unknown, or is not defined on one of the problems.

        Examples
        --------
        >>> runs = pd.DataFrame({"problem": "MMF1", "algorithm": ["mine"] * 5 + ["nsga2"] * 5, "igdx": range(1, 11)})
        >>> Comparison(runs, "mine", "5 runs.").marks().loc["MMF1", "nsga2"]
        'worse'
        """
        marks = statistics.marks(self.runs, self._column_of(indicator), self.algorithm)
        return marks.drop(columns=self.algorithm)

    def ranks(self, indicator: str = "igdx") -> pd.Series:
        """Rank the algorithms on each problem by their mean score, and average the ranks over the problems.

        Parameters
        ----------
        indicator : str, default "igdx"
            The indicator to rank by.

        Returns
        -------
        pandas.Series
            The mean rank of each algorithm, best first. Rank 1 is the best, and tied algorithms share their ranks.

        Raises
        ------
        ValueError
            If the indicator is unknown, or is not defined on one of the problems.

        Examples
        --------
        >>> runs = pd.DataFrame({"problem": "MMF1", "algorithm": ["mine"] * 5 + ["nsga2"] * 5, "igdx": range(1, 11)})
        >>> Comparison(runs, "mine", "5 runs.").ranks().to_dict()
        {'mine': 1.0, 'nsga2': 2.0}
        """
        indicator = self._column_of(indicator)
        means = statistics.wide(self.runs, indicator)
        ranks = statistics.problem_ranks(means, indicator)
        return ranks.mean().sort_values(kind="stable").rename("mean rank")

    def table(self, indicator: str = "igdx") -> Table:
        """Make the table that papers print: mean (standard deviation) and a mark for each problem and algorithm.

        The algorithms are in the order of their mean ranks, and the best mean on each problem is bold. The table also
        counts each algorithm's marks and gives its mean rank. Problems run down the page, unless there are more
        algorithms than problems.

        Parameters
        ----------
        indicator : str, default "igdx"
            The indicator to show.

        Returns
        -------
        Table
            It shows in a notebook, prints as text, and has the methods `to_latex()`, `to_csv()` and `save(stem)`.

        Raises
        ------
        ValueError
            If the indicator is unknown, or is not defined on one of the problems.

        Examples
        --------
        >>> runs = pd.DataFrame({"problem": "MMF1", "algorithm": ["mine"] * 5 + ["nsga2"] * 5, "igdx": range(1, 11)})
        >>> table = Comparison(runs, "mine", "5 runs.").table()
        >>> table.data[["algorithm", "value", "mark"]].to_numpy().tolist()
        [['mine', 3.0, ''], ['nsga2', 8.0, 'worse']]
        """
        indicator = self._column_of(indicator)
        ranks = self.ranks(indicator)
        marks = self.marks(indicator)
        marks[self.algorithm] = ""  # it is not tested against itself

        cells = statistics.summarise(self.runs, indicator)
        cells["mark"] = [marks.loc[cell.problem, cell.algorithm] for cell in cells.itertuples()]
        cell_texts = [cell_text(cell.value, cell.spread, cell.mark, indicator) for cell in cells.itertuples()]

        text = pivoted(cells.assign(text=cell_texts), "text")
        text = text[ranks.index]  # the best algorithm first
        text.loc["+ / − / ≈"] = ["" if name == self.algorithm else tally(marks[name]) for name in text.columns]
        text.loc["mean rank"] = ranks.map("{:.2f}".format)
        text = text.rename(columns=heading)

        bold = statistics.is_best(pivoted(cells, "value"), indicator)
        bold = bold.rename(columns=heading)

        n_problems, n_algorithms = marks.shape
        if n_algorithms > n_problems:
            text = text.T
            bold = bold.T

        caption = (
            f"{NAMES[indicator]}, mean (standard deviation), the best in bold. +, − and ≈: better than, worse than "
            f"or level with {label(self.algorithm)} (rank-sum test, 5%). {self.protocol}{untested_note(marks)}"
        )
        return Table(text, caption, cells, bold)

    def __repr__(self) -> str:
        return repr(self.table())

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()
