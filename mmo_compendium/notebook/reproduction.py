"""What a paper's notebook works with: its runs, its printed numbers, and where its exhibits go."""

import os
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mmo_compendium.analysis.agreement import compare_with_printed
from mmo_compendium.analysis.claims import tested_claims
from mmo_compendium.analysis.paper import Paper
from mmo_compendium.folders import ROOT
from mmo_compendium.notebook.parameters import Parameters, checked_parameters, refuse_unknown_parameters
from mmo_compendium.report import exhibits, scorecards
from mmo_compendium.report.plots import ours_against_printed
from mmo_compendium.report.tables import Prose, Table, plain_table
from mmo_compendium.runs.environment import environment
from mmo_compendium.runs.experiment import Experiment
from mmo_compendium.runs.result_files import compute, load, manifest, save
from mmo_compendium.studies import get_paper
from mmo_core.indicators import NAMES, assess
from mmo_core.optimize import Result
from mmo_core.plots.style import Picture

ROWS_ARE_SAVED = "MMO_ROWS_ARE_SAVED"  # set by the driver, which has just computed them, perhaps on a cluster


def planned(paper: Paper, parameters: Parameters) -> dict[str, Experiment]:
    narrowing = parameters.problems, parameters.runs, parameters.seed
    return {part: experiment.narrowed(*narrowing) for part, experiment in paper.experiments.items()}


class Reproduction:
    """One paper under one profile: `stored` reads the committed runs, `quick` and `full` compute them.

    Tables and figures are also written under `out`, if there is one.
    """

    def __init__(self, paper: str, profile: str = "stored", **parameters: Any) -> None:
        refuse_unknown_parameters()
        self.paper = get_paper(paper)
        self.parameters = chosen = checked_parameters(self.paper, profile, **parameters)
        self.experiments = planned(self.paper, chosen)
        self.results_root = ROOT if chosen.profile == "stored" else chosen.out or ROOT
        if chosen.profile != "stored" and not os.environ.get(ROWS_ARE_SAVED):
            computed = compute(self.experiments, chosen.jobs, title=self.paper.key)
            save(computed, self.paper.stem, self.results_root, chosen.complete)
        self.results = load(self.paper.stem, self.results_root)
        for part, experiment in self.experiments.items():  # a reader may ask for fewer than are stored
            rows, seeds = self.results[part], range(chosen.seed, chosen.seed + experiment.runs)
            self.results[part] = rows[rows.problem.isin(experiment.problem_names) & rows.seed.isin(seeds)]
        self._same_bits = manifest(self.paper.stem, self.results_root)["environment"] == environment()
        self.runs, self.complete = self.results["main"], chosen.complete  # what the prose says needs the whole protocol

    @property
    def note(self) -> str:
        """The conventions behind a table."""
        sets = "global reference sets" if self.paper.main.reference == "global" else "all reference sets of the suite"
        return f"{self.experiments['main'].runs} runs, {sets}." + self._warning

    @property
    def _warning(self) -> str:
        return "" if self.parameters.complete else " QUICK RUN: not the full protocol."

    def __repr__(self) -> str:
        counts = f"{self.runs.algorithm.nunique()} algorithms x {self.runs.problem.nunique()} problems"
        return f"{self.paper.title}\nprofile {self.parameters.profile}: {counts} x {self.note}"

    @cached_property
    def cells(self) -> pd.DataFrame:
        """Ours beside the printed, one row per cell."""
        return compare_with_printed(self.paper, self.runs)

    def keep(self, name: str, exhibit: Any) -> Any:
        """Write a table to `data/tables`, or a figure to `figures`, under `out`. Returns it, for display."""
        if self._warning and isinstance(exhibit, Table) and self._warning not in exhibit.caption:
            exhibit = replace(exhibit, caption=exhibit.caption + self._warning)
        if (out := self.parameters.out) is not None:
            is_figure = isinstance(exhibit, Picture)
            write = exhibit.save_draft if is_figure and self.parameters.profile == "quick" else exhibit.save
            write(out / ("figures" if is_figure else "data/tables") / self.paper.stem / name)
        return exhibit

    def table(self, number: str, indicator: str | None = None) -> Table:
        """The paper's table with this number; `indicator` picks a part of one that holds several."""
        own = self.cells.indicator[self.cells.table == number]
        name = f"table_{number}" + (f"_{indicator}" if indicator else "")
        indicator = indicator or (own.iloc[0] if len(own) else "igdx")
        return self.keep(name, exhibits.main_table(self.paper, self.runs, self.cells, number, indicator, self.note))

    def agreement(self) -> Table:
        return self.keep("agreement", scorecards.agreement_table(self.cells))

    def picture(self) -> Picture:
        """Ours against printed, a panel per indicator."""
        panels = {NAMES[str(name)]: own for name, own in self.cells.groupby("indicator", sort=False)}
        return self.keep("agreement", ours_against_printed(panels, "Each printed cell against ours"))

    def verdicts(self) -> Table:
        """The claims in short; `claims` adds what we get, and why each has its verdict."""
        frame = self._tested.set_index("number")[["claim", "verdict", "on_our_runs"]].rename_axis("")
        return plain_table(
            frame.rename(columns={"on_our_runs": "at face value"}), f"The paper's claims. {scorecards.HOW_JUDGED}"
        )

    @cached_property
    def _tested(self) -> pd.DataFrame:
        return tested_claims(self.paper, self.results if self.complete else None)

    def misses(self) -> Table:
        return self.keep("misses", scorecards.misses(self.cells))

    def summary(self) -> Prose:
        return scorecards.in_words(self.cells, self._warning)

    def readings(self) -> Table:
        return self.keep("readings", exhibits.effects(self.runs, self.results["readings"], self.paper.statistic))

    def claims(self) -> Table:
        return self.keep("claims", scorecards.claims_table(self._tested))

    def typical(
        self, problem: str, algorithm: str, *, part: str = "main", variant: str | None = None, by: str = "igdx",
        history: bool = False,
    ) -> Result:  # fmt: skip
        """Run again the run with the median value of `by`. Where bits are promised, it must match its row."""
        experiment, rows = self.paper.experiments[part], self.results[part]
        rows = rows[(rows.problem == problem) & (rows.algorithm == algorithm)]
        rows = rows if variant is None else rows[rows.variant == variant]
        row = rows.sort_values([by, "seed"]).iloc[len(rows) // 2] if len(rows) else None
        entrant = next(each for each in experiment.entrants if (each.key, each.variant) == (algorithm, variant))
        instance = experiment.resolved_problems()[experiment.problem_names.index(problem)]
        job = experiment.job(entrant, instance, self.parameters.seed if row is None else int(row.seed))
        result = replace(job, history=history).run()
        if row is not None and self._same_bits:
            igdx = assess(result.X, result.F, instance, experiment.reference)["igdx"]
            assert np.isclose(igdx, row.igdx, rtol=1e-6), f"{result} scores IGDX {igdx}, its stored row {row.igdx}"
        return replace(result, algorithm=algorithm)

    def typical_runs(self, problem: str) -> list[Result]:
        """The median run of each of the paper's algorithms."""
        return [self.typical(problem, entrant.key) for entrant in self.paper.main.entrants]
