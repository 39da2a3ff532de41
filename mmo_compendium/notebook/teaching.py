"""What the lessons share: the library's own source, a check for the reader's code, and ideas added one at a time."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import Locator, LogLocator, MaxNLocator

from mmo_compendium.analysis.statistics import wide
from mmo_compendium.notebook.listings import listing
from mmo_compendium.report.plots.charts import plain_numbers
from mmo_compendium.report.plots.elements import LABEL_MARGIN
from mmo_compendium.report.tables import Prose
from mmo_compendium.user.study import Choice, Problems, run_study
from mmo_core.indicators import NAMES
from mmo_core.plots.layout import PAGE_WIDTH
from mmo_core.plots.style import INK, LABEL_FONT, SERIES, SMALL_FONT, Picture, cycled, literal, titled

# A logarithmic axis that spans few decades needs ticks between the powers of ten.
EVEN_TICKS_BELOW = 0.7  # decades
TICKS_AT_1_2_5_BELOW = 1.6  # decades

LADDER_MIN_WIDTH = 8  # inches, so that the title fits
VALUE_ABOVE_BAR = 0.27  # as a share of the distance between two steps


def source(*functions: Callable[..., Any]) -> Prose:
    """Show the code that runs, read from the library, so that a lesson cannot drift from it.

    Parameters
    ----------
    *functions : callable
        Functions, methods or classes. A `partial` or a compiled kernel shows the function inside it.

    Returns
    -------
    Prose
        One block of Python code. Each docstring ends before its first numpydoc section, such as this one's
        "Parameters".

    Examples
    --------
    >>> shown = str(source(check))
    >>> "def check(" in shown, "Parameters" in shown
    (True, False)
    """
    code = "\n\n".join(listing(function) for function in functions)
    return Prose(f"```python\n{code}```")


def check(yours: Callable[..., Any], ours: Callable[..., Any], cases: Iterable[tuple[Any, ...]]) -> bool:
    """Compare a reader's function with ours, and print the first case on which they differ.

    Parameters
    ----------
    yours, ours : callable
        Functions that return a number or an array. Each call gets its own copy of the arguments.
    cases : iterable of tuple
        The arguments of each call.

    Returns
    -------
    bool
        Whether the answers always have the same shape and, up to `numpy.allclose`, the same values.

    Raises
    ------
    ValueError
        If there are no cases.

    Examples
    --------
    >>> check(abs, np.abs, [(-1,), (2,)])
    Right on all 2 cases.
    True
    """
    number = 0
    for number, case in enumerate(cases, start=1):
        answer = yours(*deepcopy(case))
        expected = ours(*deepcopy(case))
        if answer is None or answer is ...:
            print("Not written yet: your function returns nothing.")
            return False
        if np.shape(answer) != np.shape(expected) or not np.allclose(answer, expected, equal_nan=True):
            print(f"Wrong on case {number}. Arguments:", *case, "Yours:", answer, "Expected:", expected, sep="\n")
            return False
    if number == 0:
        raise ValueError("there are no cases to check")
    print(f"Right on all {number} cases.")
    return True


def _ticks_for(decades: float) -> Locator:
    if decades < EVEN_TICKS_BELOW:
        return MaxNLocator(nbins=4)
    if decades < TICKS_AT_1_2_5_BELOW:
        return LogLocator(subs=(1, 2, 5))
    return LogLocator(subs=(1,))


def _make_logarithmic(axes: Any) -> None:
    axes.set_xscale("log")
    decades = np.ptp(np.log10(axes.get_xlim()))
    axes.xaxis.set_major_locator(_ticks_for(decades))
    plain_numbers(axes.xaxis)


@dataclass(frozen=True, eq=False)
class Ladder:
    """A few runs of each step from a baseline to a paper's algorithm, as `ladder` returns them.

    Attributes
    ----------
    runs : DataFrame
        The rows of `run_study`, with each step's name in the column `algorithm`.
    """

    runs: pd.DataFrame

    def medians(self, indicator: str = "igdx") -> pd.DataFrame:
        """The indicator's median over the runs, with a row for each problem and a column for each step."""
        return wide(self.runs, indicator, "median")

    def picture(self, title: str, indicators: Sequence[str] = ("igdx",)) -> Picture:
        """A panel for each indicator and problem, with each run as a dot and each step's median as a bar."""
        steps = self.runs.algorithm.unique()
        problems = self.runs.problem.unique()
        note = f"a teaching run: {self.runs.seed.nunique()} seeds, bars at the medians"
        width = max(min(3 + 3 * len(problems), PAGE_WIDTH), LADDER_MIN_WIDTH)
        panel_height = 0.5 * len(steps) + 0.9
        figure = titled(width, len(indicators) * panel_height, f"{title} ({note})")

        for place, (indicator, problem) in enumerate(product(indicators, problems), start=1):
            xlabel = f"{NAMES[indicator]} on {literal(problem)}"
            axes = figure.panel(len(indicators), len(problems), place, xlabel=xlabel)
            self._draw_steps(axes, indicator, problem)
            if indicator != "sets_reached":
                _make_logarithmic(axes)
            axes.margins(x=LABEL_MARGIN)
            in_first_column = problem == problems[0]
            names = [literal(step) if in_first_column else "" for step in steps]
            axes.set_yticks(range(len(steps)), names, fontsize=LABEL_FONT)
            axes.set_ylim(bottom=len(steps) - 0.5, top=-0.7)  # the first step is on top, with room for its value
        return figure

    def _draw_steps(self, axes: Any, indicator: str, problem: str) -> None:
        on_problem = self.runs[self.runs.problem == problem]
        medians = self.medians(indicator).loc[problem]
        for level, (step, median) in enumerate(medians.items()):
            values = on_problem.loc[on_problem.algorithm == step, indicator]
            axes.plot(values, np.full(len(values), level), "o", color=cycled(SERIES, level), alpha=0.6, markersize=5)
            axes.plot(median, level, "|", color=INK, markersize=14, markeredgewidth=2)
            axes.text(median, level - VALUE_ABOVE_BAR, f"{median:.3g}", ha="center", fontsize=SMALL_FONT)


def ladder(steps: Mapping[str, Choice], problems: Problems, runs: int = 7, **sizes: Any) -> Ladder:
    """Run each step from a baseline to a paper's algorithm, in this process and without the cache.

    Parameters
    ----------
    steps : dict
        Under each step's name, an algorithm as `run_study` takes it.
    problems : str, Problem, or a sequence of them
        The problems, as `run_study` takes them.
    runs : int, default 7
        The runs of each step on each problem.
    **sizes
        Passed on to `run_study`, such as `pop_size` and `max_evals`.

    Returns
    -------
    Ladder
        The runs, which it can summarise and draw.

    Examples
    --------
    >>> climb = ladder({"plain": "nsga2", "grid": "nsga2_gr"}, "MMF1", runs=2, pop_size=10, max_evals=50)
    >>> list(climb.medians().columns)
    ['plain', 'grid']
    """
    return Ladder(run_study(steps, problems, runs, jobs=1, cache=False, progress=False, **sizes))
