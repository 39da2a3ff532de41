"""The five papers together: how far they reproduced, and the sentences that the README quotes."""

from pathlib import Path

import pandas as pd

from mmo_core.algorithms import ALGORITHMS, label
from mmo_core.analysis.agreement import (
    DISTANCES,
    RATIO_LIMIT,
    agreement,
    compare_with_printed,
    counted,
    printed_cells,
    ratio_of,
)
from mmo_core.analysis.claims import tested_claims
from mmo_core.analysis.paper import Paper
from mmo_core.analysis.statistics import wide
from mmo_core.files import ROOT
from mmo_core.indicators import NAMES
from mmo_core.papers import PAPERS
from mmo_core.papers.across.standings import OLDEST, League
from mmo_core.papers.mmode_cscd import ratios_to_the_variant
from mmo_core.papers.nsga2_grid import ablation_effects
from mmo_core.report.exhibits import scorecard
from mmo_core.report.tables import Prose, Table, plain_table
from mmo_core.runs.result_files import Results, is_stored, load, manifest

VERDICTS = ["holds", "partly", "fails"]


def short_title(key: str) -> str:
    return PAPERS[key].title.partition(" (")[0]


def _full_results(paper: Paper, out: Path) -> Results:
    recomputed = is_stored(paper.stem, out) and manifest(paper.stem, out)["protocol"] == "full"
    return load(paper.stem, out if recomputed else ROOT)


class Verdict:
    """The full runs of every paper: those under `out` where it has them, otherwise the committed ones."""

    def __init__(self, out: Path | None = None) -> None:
        self.results = {key: _full_results(paper, out or ROOT) for key, paper in PAPERS.items()}
        self.cells = pd.concat(
            (compare_with_printed(paper, self.results[key]["main"]) for key, paper in PAPERS.items()), ignore_index=True
        )
        self.distances = counted(self.cells)[lambda cells: cells.indicator.isin(DISTANCES)]
        self.claims = pd.concat(
            (tested_claims(paper, self.results[key]) for key, paper in PAPERS.items()), ignore_index=True
        )

    def by_paper(self) -> dict[str, pd.DataFrame]:
        return {short_title(key): cells for key, cells in self.cells.groupby("paper", sort=False)}

    def scorecard(self) -> Table:
        cells, others = self.distances, counted(self.cells)[lambda cells: ~cells.indicator.isin(DISTANCES)]
        groups = {short_title(key): own for key, own in cells.groupby("paper", sort=False)} | {"All five": cells}
        groups |= {f"– {basis}": own for basis, own in cells.groupby("basis")}
        groups["– without the problems used in calibration"] = cells[~cells.in_view]
        groups |= {f"{NAMES[name]}, all papers": own for name, own in others.groupby("indicator")}
        return scorecard(groups, "", "Agreement over IGDX and IGDF, then the other indicators. Errata are left out.")

    def scorecard_by_algorithm(self) -> Table:
        groups = {
            f"{short_title(key)}: {label(name)}" + f" ({basis})" * (basis in ("calibrated", "unidentified")): own
            for (key, name, basis), own in self.distances.groupby(["paper", "algorithm", "basis"], sort=False)
        }
        return scorecard(groups, "paper: algorithm", "Agreement over IGDX and IGDF. Errata are left out.")

    def authors_among_themselves(self) -> Table:
        """The two papers that share a protocol, against each other and against us, on the cells that all have."""
        keys, shared = ["indicator", "problem", "algorithm"], ["ours", "printed"]
        cas, hrea = (self.distances[self.distances.paper == key][keys + shared] for key in ("mmoea_cas", "hrea"))
        both = cas.merge(hrea, on=keys, suffixes=("_cas", "_hrea"))
        pairs = {
            "MMOEA-CAS paper against HREA paper": ratio_of(both.printed_cas, both.printed_hrea),
            "ours against MMOEA-CAS paper": ratio_of(both.ours_cas, both.printed_cas),
            "ours against HREA paper": ratio_of(both.ours_hrea, both.printed_hrea),
        }
        groups = {name: pd.DataFrame({"ratio": ratio, "agrees": ratio <= RATIO_LIMIT}) for name, ratio in pairs.items()}
        return scorecard(groups, "", "The same cells in three sources. Here a cell agrees by its ratio alone.")

    def claim_counts(self) -> Table:
        counts = pd.crosstab(self.claims.paper, self.claims.verdict).reindex(index=list(PAPERS), columns=VERDICTS)
        counts = counts.fillna(0).astype(int).rename(index=short_title)
        counts.loc["All five"] = counts.sum()
        return plain_table(counts, "Verdicts on the papers' claims.")

    def claims_table(self) -> Table:
        names = self.claims.paper.map(short_title) + " " + self.claims.number.astype(str)
        text = self.claims.set_index(names)[["claim", "ours", "verdict"]]
        return Table(text, "Every claim.", self.claims, text.notna() & (text.columns == "verdict"))

    def errata(self) -> Table:
        """For each erratum with flagged cells, how far those cells lie from our runs."""
        lines: dict[str, pd.DataFrame] = {}
        for paper in PAPERS.values():
            printed = printed_cells(paper)
            flags = (printed.note.fillna("") + " " + printed.erratum + ":").str.findall(r"\b([A-Z]\d+):")
            flagged = printed[["table", "indicator", "problem", "algorithm"]].assign(flag=flags).explode("flag")
            own = flagged.drop_duplicates().merge(self.cells[self.cells.paper == paper.key])
            lines |= {str(flag): cells[cells.printed.notna()] for flag, cells in own.groupby("flag")}
        return scorecard(dict(sorted(lines.items())), "erratum", "The cells flagged by each erratum, against our runs.")

    def headline(self) -> Prose:
        found, counts = agreement(self.distances), self.claims.verdict.value_counts().reindex(VERDICTS, fill_value=0)
        return Prose(
            f"Of {found.cells:,.0f} printed IGDX and IGDF cells, **{found.share_agreeing:.0%} agree** with our runs, "
            f"at a median ratio of **{found.median_ratio:.2f}**. Of {len(self.claims)} claims, "
            f"**{counts.holds} hold**, {counts.partly} hold in part and {counts.fails} fail."
        )

    def findings(self, league: League) -> Prose:
        igdx, ranks = wide(league.rows, "igdx"), league.ranks("igdx")
        winners = ", ".join(f"{label(league.ranks('igdx', kind).index[0])} ({kind})" for kind in league.kinds)
        beaten = sum(ranks[name] > ranks["random_search"] for name in ALGORITHMS)
        mmf = igdx[igdx.index.isin(league.of_kind("global sets only").problem)]
        gains = [(mmf[f"{name}_standard"] / mmf[name]).median() for name in OLDEST]
        effects = ablation_effects(self.results["nsga2_grid"]["ablation"])
        grid, mutation = (effects["decision", "", added].ratio for added in ("grid", "mutation"))
        fit = ratios_to_the_variant(self.results["mmode_cscd"]["two_by_two"], self.cells, "igdx").median()
        return Prose(
            f"1. **Try {label(ranks.index[0])} and {label(ranks.index[1])} first.** They lead {len(ranks)} entrants "
            f"in IGDX rank over {len(igdx)} problems. By kind of problem, the first are {winners}.\n"
            f"2. **The usual baselines are weak.** Random search has a better IGDX rank than {beaten} of the "
            f"{len(ALGORITHMS)} algorithms. Standard operators alone cut the IGDX of Omni-optimizer and DN-NSGA-II "
            f"by {1 - gains[0]:.0%} and {1 - gains[1]:.0%} on problems with global sets only.\n"
            "3. **Two gains are credited to the wrong idea.** On top of crowding in decision space, NSGA-II-Gr's "
            f"mutation changes IGDX by {mutation - 1:+.0%} and its grid by {grid - 1:+.0%}. The MMODE_CSCD report's "
            "column is matched by an unmentioned crossover rate of 0 "
            f"(median ratio {fit['kmeans, Cr = 0']:.2f}), not by its clustering ({fit['ward, Cr = 1']:.2f})."
        )
