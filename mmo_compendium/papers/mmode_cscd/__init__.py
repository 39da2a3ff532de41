"""The report on MMODE_CSCD: protocol, claims about its variant with Ward clustering, and our 2 x 2 experiment."""

import pandas as pd

from mmo_compendium.analysis.agreement import DISTANCES, RATIO_LIMIT, counted, ratio_of
from mmo_compendium.analysis.claims import Finding, all_of, at_least, best_on, every, listed
from mmo_compendium.analysis.evidence import Evidence
from mmo_compendium.analysis.paper import Paper, exhibits
from mmo_compendium.analysis.statistics import effect_of, wide
from mmo_compendium.report.exhibits import effects_table
from mmo_compendium.report.tables import Table, plain_table
from mmo_compendium.runs.experiment import IDENTITY, Entrant, Experiment, further, problems_of
from mmo_core.indicators import NAMES

_COURSE = (*IDENTITY, "n_evals", "rpsp", "rhv", "igdx", "igdf")
_ward = Entrant("mmode_cscd_ward", extra_generation=True)
_cscd = Experiment(
    (
        Entrant("mmode_cscd", extra_generation=True),
        Entrant("mmopio", extra_generation=True),
        Entrant("mo_pso_mm", {"archive_size": 800}, extra_generation=True),
        _ward,
    ),
    problems_of("cec2019"),
    sizes=lambda problem: (200, 20_000),
    reference="global",
)
_square = (
    Entrant("mmode_cscd", {"clustering": clustering, "crossover_rate": rate}, variant=f"{clustering}, Cr = {rate}")
    for rate in (1, 0)
    for clustering in ("kmeans", "ward")
)
PAPER = Paper(
    key="mmode_cscd",
    stem="report_mmode_cscd",
    notebook="03_mmode_cscd",
    title="Report on MMODE_CSCD (undated)",
    proposes="mmode_cscd_ward",
    main=_cscd,
    quick=("MMF1", "MMF8", "MMF11"),
    decimals=4,
    exhibits=exhibits(
        "1 2 3 4",
        "1 2 3 4 5 6 7 8 9 10 11 12 13",
        "fig_1 fig_2 fig_3",
        **{f"fig_{k + side}": f"fig_{k}_{k + 1}" for k in (4, 6, 8) for side in (0, 1)},
    ),
    further={
        "two_by_two": further(_cscd, *_square),
        "readings": further(_cscd, Entrant("mo_pso_mm", variant="archive of N"), runs=11),
        "history": further(_cscd, _ward, problems=_cscd.problems[:1], history=True, columns=_COURSE),
    },
    errata_of_cells=("R1",),
)

INDICATORS = ("rpsp", "rhv", "igdx", "igdf")


PAPER.claim("The variant has the best mean rPSP on 7 of the 22 problems.", "7; MMODE_CSCD has 10")(best_on("rpsp", 7))
PAPER.claim("It has the best mean IGDX on 7 of the 22.", "7; MMODE_CSCD has 10")(best_on("igdx", 7))
PAPER.claim("It has the best mean 1/HV on 8 of the 22.", "5, and six ties")(best_on("rhv", 8))
PAPER.claim("It has the best mean IGDF on 12 of the 22.", "12, one of them a tie")(best_on("igdf", 12))


@PAPER.claim("It beats MMODE_CSCD on at least 7 problems in each indicator.", "rPSP 8, 1/HV 11, IGDX 8, IGDF 12")
def beats_the_original(evidence: Evidence) -> Finding:
    wins = {NAMES[name]: evidence.contest(name).beats(PAPER.proposes, "mmode_cscd").sum() for name in INDICATORS}
    return all_of(*(at_least(count, 7, 22) for count in wins.values())), listed(pd.Series(wins))


@PAPER.claim("On Omni-test its rPSP is second only to that of MO_PSO_MM.", "as claimed")
def second_on_omni_test(evidence: Evidence) -> Finding:
    rpsp = evidence.contest("rpsp", on=["Omni_test"]).table.iloc[0].sort_values()
    return every(rpsp[["mmode_cscd", "mmopio"]] > rpsp[PAPER.proposes]), listed(rpsp, "{:.3f}")


@PAPER.claim("It is the best of the four overall, in both spaces.", "in objective space only (erratum R3)")
def best_overall(evidence: Evidence) -> Finding:
    ranks = {name: evidence.contest(name).ranks for name in DISTANCES}
    words = (f"mean {NAMES[name]} rank: {listed(rank, '{:.2f}')}" for name, rank in ranks.items())
    return every([rank[PAPER.proposes] == rank.min() for rank in ranks.values()]), "; ".join(words)


def ratios_to_the_variant(rows: pd.DataFrame, cells: pd.DataFrame, indicator: str) -> pd.DataFrame:
    """Per problem, how far each combination of clustering and crossover rate is from the variant's printed cell."""
    printed = counted(cells).query("algorithm == 'mmode_cscd_ward' and indicator == @indicator")
    return wide(rows, indicator, by="variant").apply(ratio_of, b=printed.set_index("problem").printed)


def two_by_two(rows: pd.DataFrame, cells: pd.DataFrame) -> Table:
    lines = {}
    for name in DISTANCES:
        ratios = ratios_to_the_variant(rows, cells, name)
        lines[f"{NAMES[name]}: median ratio"] = ratios.median()
        lines[f"{NAMES[name]}: cells beyond {RATIO_LIMIT}"] = (ratios > RATIO_LIMIT).sum()
    return plain_table(
        pd.DataFrame(lines), "Each combination against the column that the report prints for its variant."
    )


def two_by_two_effects(rows: pd.DataFrame) -> Table:
    changes = {f"k-means → Ward, at Cr = {cr}": (f"kmeans, Cr = {cr}", f"ward, Cr = {cr}") for cr in (1, 0)}
    changes |= {f"Cr = 1 → 0, with {name}": (f"{name}, Cr = 1", f"{name}, Cr = 0") for name in ("kmeans", "ward")}
    return effects_table({name: effect_of(rows, *pair, "mean") for name, pair in changes.items()}, "mean")
