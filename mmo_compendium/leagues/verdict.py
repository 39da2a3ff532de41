"""The five papers together: how far their printed values and their claims reproduced."""

from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from mmo_compendium.analysis.agreement import (
    CLOSE,
    DISTANCES,
    RATIO_LIMIT,
    agreement,
    compare_with_printed,
    counted,
    distances_of,
    order,
    printed_cells,
    ratio_of,
)
from mmo_compendium.analysis.claims import FAILS, PARTLY, VERDICTS
from mmo_compendium.analysis.judging import tested_claims
from mmo_compendium.analysis.paper import Exhibit, Paper
from mmo_compendium.folders import ROOT
from mmo_compendium.leagues.first_standings import League
from mmo_compendium.leagues.main_findings import two_ablations, weak_baselines, who_is_first
from mmo_compendium.papers import PAPERS
from mmo_compendium.report.scorecards import claims_table, order_table, scorecard
from mmo_compendium.report.tables import Prose, Table, plain_table
from mmo_compendium.runs.result_files import Results, is_stored, load, manifest
from mmo_core.indicators import NAMES

CELL_KEYS = ["indicator", "problem", "algorithm"]  # what identifies a cell within a table
ERRATUM_IN_NOTE = r"\b([A-Z]\d+):"  # a cell's note names an erratum as "L2: ..."


def paths_of(paper: Paper, exhibit: Exhibit) -> list[str]:
    """The files, relative to the repository, that hold our version of one of a paper's tables or figures."""
    if exhibit.name.startswith("Table"):
        return [f"data/tables/{paper.stem}/{file}.csv" for file in exhibit.files]
    return [f"figures/{paper.stem}/{file}.png" for file in exhibit.files]


def short_title(key: str) -> str:
    """The title of the paper with this key, without its authors and year."""
    title, _, _ = PAPERS[key].title.partition(" (")
    return title


def full_results(paper: Paper, out: Path) -> Results:
    """The paper's results under the folder `out` if they are of the full protocol, otherwise the committed ones."""
    if is_stored(paper.stem, out) and manifest(paper.stem, out)["protocol"] == "full":
        return load(paper.stem, out)
    return load(paper.stem, ROOT)


def _by_paper(cells: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {short_title(key): of_paper for key, of_paper in cells.groupby("paper", sort=False)}


def _agreement_between(keys: pd.DataFrame, first: pd.Series, second: pd.Series) -> dict[str, object]:
    """How well two sources' values agree on the cells that `keys` identify.

    `agreement` compares ours with the printed, so the first source stands in for ours and the second for the printed.
    """
    ratios = ratio_of(first, second)
    closeness = np.where(ratios <= RATIO_LIMIT, CLOSE, "")
    cells = keys.assign(paper="", table="", ours=first, printed=second, ratio=ratios, closeness=closeness)
    found = agreement(cells)
    return {
        "cells": found.cells,
        "median ratio": f"{found.median_ratio:.3f}",
        "share close": found.close,
        "share in the control": found.control,
    }


def _flagged_cells(paper: Paper) -> pd.DataFrame:
    """A row per printed cell and erratum that flags it, in the column `flag`. That is NaN for a cell without any."""
    printed = printed_cells(paper)
    # An erratum of a whole row is in no note, so it is appended in the form that a note would give it.
    notes = printed.note.fillna("") + " " + printed.erratum + ":"
    flagged = printed[["table", *CELL_KEYS]].assign(flag=notes.str.findall(ERRATUM_IN_NOTE))
    return flagged.explode("flag").drop_duplicates()


class Verdict:
    """The full runs of the five papers, and the tables that say how far they reproduced.

    A cell is one printed value of a paper's main tables: an indicator of an algorithm on a problem.

    Parameters
    ----------
    out : Path, optional
        A folder of recomputed results. A paper that has no full runs there keeps the committed ones.

    Attributes
    ----------
    results : dict of str to Results
        Each paper's results, by its key.
    cells : DataFrame
        Every cell of every paper beside our value, as `compare_with_printed` gives them.
    distances : DataFrame
        The cells of IGDX and IGDF that are under no erratum.
    """

    def __init__(self, out: Path | None = None) -> None:
        self.results = {key: full_results(paper, out or ROOT) for key, paper in PAPERS.items()}
        cells = [compare_with_printed(paper, self.results[key]["main"]) for key, paper in PAPERS.items()]
        self.cells = pd.concat(cells, ignore_index=True)
        self.distances = distances_of(self.cells)

    @cached_property
    def claims(self) -> pd.DataFrame:
        """A row per claim of every paper, with its verdict."""
        claims = [tested_claims(paper, self.results[key]) for key, paper in PAPERS.items()]
        return pd.concat(claims, ignore_index=True)

    @property
    def with_errata(self) -> pd.DataFrame:
        """The cells of IGDX and IGDF, including those under an erratum."""
        return self.cells[self.cells.printed.notna() & self.cells.indicator.isin(DISTANCES)]

    def by_paper(self) -> dict[str, pd.DataFrame]:
        """The cells of each paper, by its short title."""
        return _by_paper(self.cells)

    def _distances_by_paper_and_in_all(self) -> dict[str, pd.DataFrame]:
        groups = _by_paper(self.distances)
        groups["All five"] = self.distances
        return groups

    def scorecard(self) -> Table:
        """How well our values agree with the printed ones: by paper, by kind of cell, and for the other indicators."""
        groups = self._distances_by_paper_and_in_all()
        groups["– with the cells under errata"] = self.with_errata
        for basis, cells in self.distances.groupby("basis"):
            groups[f"– {basis}"] = cells
        groups["– without the problems used in calibration"] = self.distances[~self.distances.in_view]

        counted_cells = counted(self.cells)
        other_indicators = counted_cells[~counted_cells.indicator.isin(DISTANCES)]
        for indicator, cells in other_indicators.groupby("indicator"):
            groups[f"{NAMES[indicator]}, all papers"] = cells
        return scorecard(groups, "", "IGDX and IGDF, then the other indicators.", among=counted_cells)

    def order(self) -> Table:
        """How often our runs put the algorithms in the printed order, by paper and in all."""
        return order_table(self._distances_by_paper_and_in_all())

    def authors_among_themselves(self) -> Table:
        """The two papers that share a protocol, against each other and against us, on the cells that both print."""
        columns = [*CELL_KEYS, "ours", "printed"]
        cas = self.distances.loc[self.distances.paper == "mmoea_cas", columns]
        hrea = self.distances.loc[self.distances.paper == "hrea", columns]
        both = cas.merge(hrea, on=CELL_KEYS, suffixes=("_cas", "_hrea"))

        keys = both[CELL_KEYS]
        lines = {
            "MMOEA-CAS paper against HREA paper": _agreement_between(keys, both.printed_cas, both.printed_hrea),
            "ours against MMOEA-CAS paper": _agreement_between(keys, both.ours_cas, both.printed_cas),
            "ours against HREA paper": _agreement_between(keys, both.ours_hrea, both.printed_hrea),
        }
        return plain_table(pd.DataFrame.from_dict(lines, orient="index"), "The same cells in three sources.")

    def claim_counts(self) -> Table:
        """How many claims get each verdict, by paper and in all."""
        counts = pd.crosstab(self.claims.paper, self.claims.verdict)
        counts = counts.reindex(index=list(PAPERS), columns=list(VERDICTS), fill_value=0)
        counts = counts.rename(index=short_title)
        counts.loc["All five"] = counts.sum()
        return plain_table(counts, "Verdicts on the papers' claims.")

    def claims_table(self) -> Table:
        """Every claim of every paper, with its verdict."""
        names = self.claims.paper.map(short_title) + " " + self.claims.number.astype(str)
        return claims_table(self.claims, names)

    def exhibits(self) -> Table:
        """Every table and figure of the five papers, and where ours is."""
        records = []
        for key, paper in PAPERS.items():
            notebook = f"notebooks/{paper.notebook}.ipynb"
            for exhibit in paper.exhibits:
                files = " ".join(paths_of(paper, exhibit))
                records.append((short_title(key), exhibit.name, exhibit.kind, notebook, files))
        data = pd.DataFrame(records, columns=["paper", "exhibit", "kind", "notebook", "files"])

        names = data.paper + ", " + data.exhibit
        text = data.set_index(names)[["kind", "files"]]
        counts = ", ".join(f"{count} {kind}" for kind, count in data.kind.value_counts().items())
        caption = f"All {len(data)} exhibits: {counts}. A quoted table has one column from our runs."
        return Table(text, caption, data)

    def errata(self) -> Table:
        """For each erratum with flagged cells, how far those cells lie from our runs."""
        cells_by_erratum = {}
        for paper in PAPERS.values():
            compared = self.cells[self.cells.paper == paper.key]
            flagged = _flagged_cells(paper).merge(compared)
            for erratum, cells in flagged.groupby("flag"):
                cells_by_erratum[str(erratum)] = cells[cells.printed.notna()]
        groups = {erratum: cells_by_erratum[erratum] for erratum in sorted(cells_by_erratum)}
        caption = "The cells flagged by each erratum, against our runs."
        return scorecard(groups, "erratum", caption, among=counted(self.cells))

    def headline(self) -> Prose:
        """How far the printed values and the claims reproduced, in three short paragraphs."""
        values = agreement(self.distances)
        with_errata = agreement(self.with_errata)
        on_values = (
            f"The papers print {values.cells:,} values of how near an algorithm gets to the true answers. "
            f"**For {values.close:.0%} of them our rerun is within a factor of {RATIO_LIMIT}.** "
            f"Set against the wrong algorithm's value, {values.control:.0%} would be that close too. "
            f"Counting the suspected misprints, our share is {with_errata.close:.0%}."
        )

        ordering = order(self.distances)
        on_order = (
            f"We put {ordering.pairs:.0%} of the pairs of algorithms in the printed order. That is less impressive "
            f"than it sounds: one fixed order for each table would get {ordering.pairs_by_fixed_order:.0%}. "
            f"We find the printed winner in {ordering.winners:.0%} of the rows, and one fixed winner would get "
            f"{ordering.winners_by_fixed_winner:.0%}."
        )

        counts = self.claims.verdict.value_counts().reindex(list(VERDICTS), fill_value=0)
        short_in_print = self.claims.in_print.isin([PARTLY, FAILS]).sum()
        on_claims = (
            f"Of the papers' {len(self.claims)} claims, **{counts['holds']} hold**, {counts['partly']} hold in part, "
            f"and {counts['fails']} {'fails' if counts['fails'] == 1 else 'fail'}. "
            f"In {short_in_print} cases the paper's own tables fall short of its sentence. "
            f"For {counts['inconclusive']} claims we cannot tell."
        )
        return Prose(f"{on_values}\n\n{on_order}\n\n{on_claims}")

    def findings(self, league: League) -> Prose:
        """Three numbered findings, from the first league and two of our ablations."""
        grid_runs = self.results["nsga2_grid"]["ablation"]
        two_by_two_runs = self.results["mmode_cscd"]["two_by_two"]
        return Prose(
            f"1. {who_is_first(league)}\n"
            f"2. {weak_baselines(league)}\n"
            f"3. {two_ablations(grid_runs, two_by_two_runs, self.cells)}"
        )
