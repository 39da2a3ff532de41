"""The five papers together: how far they reproduced, and the sentences that the README quotes."""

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
from mmo_compendium.analysis.claims import VERDICTS, tested_claims
from mmo_compendium.analysis.paper import Exhibit, Paper
from mmo_compendium.analysis.ranking import behind, tied_for_first
from mmo_compendium.folders import ROOT
from mmo_compendium.leagues.first_standings import League
from mmo_compendium.papers import PAPERS
from mmo_compendium.papers.mmode_cscd import ratios_to_the_variant
from mmo_compendium.papers.nsga2_grid import ablation_effects
from mmo_compendium.report.scorecards import claims_table, order_table, scorecard
from mmo_compendium.report.tables import Prose, Table, in_a_list, plain_table
from mmo_compendium.runs.result_files import Results, is_stored, load, manifest
from mmo_core.algorithms import PUBLISHED, STANDARD_FORMS, label
from mmo_core.indicators import NAMES


def paths_of(paper: Paper, exhibit: Exhibit) -> list[str]:
    form = "data/tables/{}/{}.csv" if exhibit.name.startswith("Table") else "figures/{}/{}.png"
    return [form.format(paper.stem, file) for file in exhibit.files]


def short_title(key: str) -> str:
    return PAPERS[key].title.partition(" (")[0]


def full_results(paper: Paper, out: Path) -> Results:
    """The full runs under `out` if it has them, otherwise the committed ones."""
    recomputed = is_stored(paper.stem, out) and manifest(paper.stem, out)["protocol"] == "full"
    return load(paper.stem, out if recomputed else ROOT)


class Verdict:
    """The full runs of every paper: those under `out` where it has them, otherwise the committed ones."""

    def __init__(self, out: Path | None = None) -> None:
        self.results = {key: full_results(paper, out or ROOT) for key, paper in PAPERS.items()}
        self.cells = pd.concat(
            (compare_with_printed(paper, self.results[key]["main"]) for key, paper in PAPERS.items()), ignore_index=True
        )
        self.distances = distances_of(self.cells)

    @cached_property
    def claims(self) -> pd.DataFrame:
        return pd.concat((tested_claims(paper, self.results[key]) for key, paper in PAPERS.items()), ignore_index=True)

    @property
    def with_errata(self) -> pd.DataFrame:
        return self.cells[self.cells.printed.notna() & self.cells.indicator.isin(DISTANCES)]

    def _grouped(self) -> dict[str, pd.DataFrame]:
        by_paper = {short_title(key): own for key, own in self.distances.groupby("paper", sort=False)}
        return by_paper | {"All five": self.distances}

    def by_paper(self) -> dict[str, pd.DataFrame]:
        return {short_title(key): cells for key, cells in self.cells.groupby("paper", sort=False)}

    def scorecard(self) -> Table:
        cells, others = self.distances, counted(self.cells)[lambda cells: ~cells.indicator.isin(DISTANCES)]
        groups = self._grouped() | {"– with the cells under errata": self.with_errata}
        groups |= {f"– {basis}": own for basis, own in cells.groupby("basis")}
        groups["– without the problems used in calibration"] = cells[~cells.in_view]
        groups |= {f"{NAMES[name]}, all papers": own for name, own in others.groupby("indicator")}
        return scorecard(groups, "", "IGDX and IGDF, then the other indicators.", counted(self.cells))

    def order(self) -> Table:
        return order_table(self._grouped())

    def scorecard_by_algorithm(self) -> Table:
        groups = {
            f"{short_title(key)}: {label(name)}" + f" ({basis})" * (basis in ("calibrated", "unidentified")): own
            for (key, name, basis), own in self.distances.groupby(["paper", "algorithm", "basis"], sort=False)
        }
        return scorecard(groups, "paper: algorithm", "IGDX and IGDF. Errata are left out.", self.distances)

    def authors_among_themselves(self) -> Table:
        """The two papers that share a protocol, against each other and against us, on the cells that all have."""
        keys, shared = ["indicator", "problem", "algorithm"], ["ours", "printed"]
        cas, hrea = (self.distances[self.distances.paper == key][keys + shared] for key in ("mmoea_cas", "hrea"))
        both = cas.merge(hrea, on=keys, suffixes=("_cas", "_hrea"))
        pairs = {
            "MMOEA-CAS paper against HREA paper": (both.printed_cas, both.printed_hrea),
            "ours against MMOEA-CAS paper": (both.ours_cas, both.printed_cas),
            "ours against HREA paper": (both.ours_hrea, both.printed_hrea),
        }
        lines = {}
        for name, (a, b) in pairs.items():
            cells = both[keys].assign(paper="", table="", ours=a, printed=b, ratio=ratio_of(a, b))
            found = agreement(cells.assign(closeness=np.where(cells.ratio <= RATIO_LIMIT, CLOSE, "")))
            lines[name] = found.cells, f"{found.median_ratio:.3f}", found.close, found.control
        columns = ["cells", "median ratio", "share close", "share in the control"]
        return plain_table(pd.DataFrame.from_dict(lines, "index", columns=columns), "The same cells in three sources.")

    def claim_counts(self) -> Table:
        counts = pd.crosstab(self.claims.paper, self.claims.verdict).reindex(index=list(PAPERS), columns=list(VERDICTS))
        counts = counts.fillna(0).astype(int).rename(index=short_title)
        counts.loc["All five"] = counts.sum()
        return plain_table(counts, "Verdicts on the papers' claims.")

    def claims_table(self) -> Table:
        return claims_table(self.claims, self.claims.paper.map(short_title) + " " + self.claims.number.astype(str))

    def exhibits(self) -> Table:
        """Every table and figure of the five papers, and where ours is."""
        records = [
            (
                short_title(key),
                each.name,
                each.kind,
                f"notebooks/{paper.notebook}.ipynb",
                " ".join(paths_of(paper, each)),
            )
            for key, paper in PAPERS.items()
            for each in paper.exhibits
        ]
        data = pd.DataFrame(records, columns=["paper", "exhibit", "kind", "notebook", "files"])
        text = data.set_index(data.paper + ", " + data.exhibit)[["kind", "files"]]
        counts = ", ".join(f"{count} {kind}" for kind, count in data.kind.value_counts().items())
        caption = f"All {len(data)} exhibits: {counts}. A quoted table has one column from our runs."
        return Table(text, caption, data)

    def errata(self) -> Table:
        """For each erratum with flagged cells, how far those cells lie from our runs."""
        lines: dict[str, pd.DataFrame] = {}
        for paper in PAPERS.values():
            printed = printed_cells(paper)
            flags = (printed.note.fillna("") + " " + printed.erratum + ":").str.findall(r"\b([A-Z]\d+):")
            flagged = printed[["table", "indicator", "problem", "algorithm"]].assign(flag=flags).explode("flag")
            own = flagged.drop_duplicates().merge(self.cells[self.cells.paper == paper.key])
            lines |= {str(flag): cells[cells.printed.notna()] for flag, cells in own.groupby("flag")}
        return scorecard(
            dict(sorted(lines.items())),
            "erratum",
            "The cells flagged by each erratum, against our runs.",
            counted(self.cells),
        )

    def headline(self) -> Prose:
        found, rows = agreement(self.distances), order(self.distances)
        counts = self.claims.verdict.value_counts().reindex(list(VERDICTS), fill_value=0)
        return Prose(
            f"The papers print {found.cells:,} values of how near an algorithm gets to the true answers. "
            f"**For {found.close:.0%} of them our rerun is within a factor of {RATIO_LIMIT}** "
            f"({agreement(self.with_errata).close:.0%} if suspected misprints count too); {found.noisy:.0%} are too "
            f"noisy to tell, and {found.apart:.0%} are apart. As a control, {found.control:.0%} would pass against the "
            f"wrong algorithm's value. We find the printed order for {rows.pairs:.0%} of the pairs of algorithms "
            f"(chance: 50%), and the printed winner in {rows.winners:.0%} of the comparisons "
            f"(chance: {rows.winners_by_chance:.0%}).\n\nOf the papers' {len(self.claims)} claims, "
            f"**{counts.holds} hold**, {counts.partly} hold in part and {counts.fails or 'none'} fail. "
            f"The other {counts.inconclusive} are inconclusive: chance, or our own error, could decide them."
        )

    def findings(self, league: League) -> Prose:
        igdx, tied = league.costs("igdx"), tied_for_first(league.costs("igdx"))
        ties = ", ".join(f"{len(tied_for_first(league.costs('igdx', kind)))} ({kind})" for kind in league.kinds)
        groups = (names for name in DISTANCES for names in behind(league.costs(name), "random_search"))
        beaten = [len(names & set(PUBLISHED)) for names in groups]
        mmf = league.costs("igdx", "global sets only")
        gains = [(mmf[name] / mmf[original]).median() for name, original in STANDARD_FORMS.items()]
        effects = ablation_effects(self.results["nsga2_grid"]["ablation"])
        change = {step: f"{effect.ratio - 1:+.0%}" for step, effect in effects.items()}
        fit = ratios_to_the_variant(self.results["mmode_cscd"]["two_by_two"], self.cells, "igdx").median()
        return Prose(
            f"1. **{in_a_list(map(label, tied.index))} {'tie for' if len(tied) > 1 else 'is'} first** among "
            f"{igdx.shape[1]} entrants on {len(igdx)} problems, by mean rank in IGDX, the distance from the true "
            "solutions to the nearest one found (Conover's test, 5%). "
            f"By kind of problem, the entrants tied for first number {ties}.\n"
            "2. **IGDX rewards scatter, and the usual baselines are weak.** Random search is ahead of "
            f"{beaten[0]} of the {len(PUBLISHED)} published algorithms in mean IGDX rank, and significantly ahead of "
            f"{beaten[1]}. In the quality of the trade-offs (IGDF) it is ahead of {beaten[2]}, significantly of "
            f"{beaten[3] or 'none'}. Standard operators alone cut the IGDX of Omni-optimizer and DN-NSGA-II by "
            f"{1 - gains[0]:.0%} and {1 - gains[1]:.0%} on problems with global sets only.\n"
            "3. **What two ablations show.** NSGA-II-Gr's grid changes the IGDX of plain NSGA-II by "
            f"{change['objective', '', 'grid']}. On top of the mutation and the crowding in decision space that "
            f"its baselines share, it changes ours by {change['decision', 'mutation', 'grid']}, within our distance "
            "from its cells. And we match the MMODE_CSCD report's variant with a crossover rate of 0, which it does "
            f"not mention, under either clustering (median factors {fit['kmeans, Cr = 0']:.2f} and "
            f"{fit['ward, Cr = 0']:.2f}); with its clustering and a rate of 1 the factor is {fit['ward, Cr = 1']:.2f}."
        )
