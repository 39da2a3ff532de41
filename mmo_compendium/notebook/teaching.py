"""What the lessons share: the library's own source, a check for the reader's code, and ideas added one at a time."""

import inspect
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import LogLocator, MaxNLocator

from mmo_compendium.analysis.statistics import wide
from mmo_compendium.report.plots.charts import plain_numbers
from mmo_compendium.report.tables import Prose
from mmo_compendium.user.study import Choice, Problems, run_study
from mmo_core.indicators import NAMES
from mmo_core.plots.style import INK, SERIES, Picture, literal, titled


def source(*functions: Callable[..., Any]) -> Prose:
    """The code that runs, read from the library, so that a lesson cannot drift from it."""
    plain = (inspect.unwrap(each.func if isinstance(each, partial) else each) for each in functions)
    return Prose("```python\n" + "\n\n".join(textwrap.dedent(inspect.getsource(each)) for each in plain) + "```")


def check(yours: Callable[..., Any], ours: Callable[..., Any], cases: Iterable[tuple[Any, ...]]) -> bool:
    """Call both functions on each tuple of arguments, say where they first differ, and return whether they never do."""
    number = 0
    for number, case in enumerate(cases, start=1):
        answer, expected = yours(*deepcopy(case)), ours(*deepcopy(case))
        if answer is None or answer is ...:
            print("Not written yet: your function returns nothing.")
            return False
        if np.shape(answer) != np.shape(expected) or not np.allclose(answer, expected, equal_nan=True):
            print(f"Wrong on case {number}. Arguments:", *case, "Yours:", answer, "Expected:", expected, sep="\n")
            return False
    if not number:
        raise ValueError("there are no cases to check")
    print(f"Right on all {number} cases.")
    return True


@dataclass(frozen=True, eq=False)
class Ladder:
    """A few live runs of each step."""

    runs: pd.DataFrame

    def medians(self, indicator: str = "igdx") -> pd.DataFrame:
        """A row per problem, a column per step."""
        return wide(self.runs, indicator, "median")

    def picture(self, title: str, indicators: Sequence[str] = ("igdx",)) -> Picture:
        """Each run as a dot, and each step's median as a bar with its value."""
        steps, problems = self.runs.algorithm.unique(), self.runs.problem.unique()
        note = f"a teaching run: {self.runs.seed.nunique()} seeds, bars at the medians"
        size = min(3 + 3 * len(problems), 11), len(indicators) * (0.5 * len(steps) + 0.9)
        figure = titled(max(size[0], 8), size[1], f"{title} ({note})")
        for place, (indicator, problem) in enumerate(((i, p) for i in indicators for p in problems), start=1):
            axes = figure.panel(
                len(indicators), len(problems), place, xlabel=f"{NAMES[indicator]} on {literal(problem)}"
            )
            for k, (step, middle) in enumerate(self.medians(indicator).loc[problem].items()):
                values = self.runs[(self.runs.problem == problem) & (self.runs.algorithm == step)][indicator]
                axes.plot(values, np.full(len(values), k), "o", color=SERIES[k % len(SERIES)], alpha=0.6, markersize=5)
                axes.plot(middle, k, "|", color=INK, markersize=14, markeredgewidth=2)
                axes.text(middle, k - 0.27, f"{middle:.3g}", ha="center", fontsize=8)
            if indicator != "sets_reached":
                axes.set_xscale("log")
                decades = np.ptp(np.log10(axes.get_xlim()))
                ticks = MaxNLocator(4) if decades < 0.7 else LogLocator(subs=(1, 2, 5) if decades < 1.6 else (1,))
                axes.xaxis.set_major_locator(ticks)
                plain_numbers(axes.xaxis)
            axes.margins(x=0.12)
            axes.set_yticks(range(len(steps)), [literal(step) * (problem == problems[0]) for step in steps], fontsize=9)
            axes.set_ylim(len(steps) - 0.5, -0.7)
        return figure


def ladder(steps: Mapping[str, Choice], problems: Problems, runs: int = 7, **sizes: Any) -> Ladder:
    """Run each step, an algorithm as `run_study` takes it, here and now."""
    return Ladder(run_study(steps, problems, runs, jobs=1, cache=False, progress=False, **sizes))
