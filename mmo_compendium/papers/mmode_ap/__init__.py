"""Qu, Xiao, Chen and Li (2024): protocol, claims, Tables 6 and 7, and the two volumes. We run a reconstruction."""

from dataclasses import replace
from functools import lru_cache
from math import inf
from typing import Any

import numpy as np
import pandas as pd

from mmo_compendium.analysis.agreement import DISTANCES, printed_problems, printed_summaries
from mmo_compendium.analysis.claims import Finding, all_of, best_on, every, listed
from mmo_compendium.analysis.evidence import Evidence
from mmo_compendium.analysis.paper import Paper, exhibits
from mmo_compendium.analysis.statistics import is_best, problem_ranks, wide
from mmo_compendium.report.exhibits import heading, two_lines
from mmo_compendium.report.problem_tables import beside_printed, problem_facts
from mmo_compendium.report.tables import Prose, Table, plain_table
from mmo_compendium.runs.experiment import IDENTITY, SWEEP, Entrant, Experiment, entrants, further, problems_of, sweep
from mmo_core.algorithms import CATALOGUE, label
from mmo_core.algorithms.mmode_ap.affinity import affinity_propagation
from mmo_core.arrays import Array
from mmo_core.indicators import NAMES
from mmo_core.problems import SUITES


@lru_cache(maxsize=400)
def _labels(points: bytes, n: int) -> Array:
    return affinity_propagation(np.frombuffer(points).reshape(n, -1).copy())


class Remembered:
    """MMODE_AP's own clustering, with its latest answers kept. ε moves only the archive, so runs that differ in ε
    alone cluster the same populations."""

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {}

    def set_params(self) -> None:
        pass

    def fit_predict(self, X: Array) -> Array:
        return _labels(X.tobytes(), len(X))


_EPSILONS = 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, inf
_ap = Experiment(
    (
        Entrant("mmode_ap", if_local_sets=CATALOGUE["mmode_ap"].in_league, extra_generation=True),
        Entrant("dsc_moagde"),
        Entrant("mo_pso_mm", extra_generation=True),
        *entrants("mo_ring_pso_scd", "dn_nsga2", "omni_optimizer"),
        Entrant("nsga2", {"operators": "competition"}),
        Entrant("spea2"),
    ),
    problems_of("cec2020"),
    sizes=lambda problem: (200 * (problem.n_ops or 2), 10_000 * (problem.n_ops or 2)),  # MMF3 has two sets
)
_P1 = {"falling": (1, 0), "1": (1, 1), "0.5": (0.5, 0.5), "0": (0, 0)}
PAPER = Paper(
    key="mmode_ap",
    stem="qu2024_mmode_ap",
    notebook="05_mmode_ap",
    title="MMODE_AP (Qu, Xiao, Chen and Li, 2024)",
    proposes="mmode_ap",
    main=_ap,
    quick=("MMF2", "MMF11"),
    decimals=4,
    exhibits=exhibits("1 2 3 4 5 6 7", "1 2 3 4 5 6 S1 S2 S3", "table_1 fig_1 fig_2 fig_3 fig_4"),
    further={
        "epsilon": further(
            _ap,
            *sweep("mmode_ap", "epsilon", _EPSILONS, clusterer=Remembered()),
            problems=problems_of("cec2020", ["MMF1_e", "MMF5", "MMF15_l"]),
        ),
        "p1": further(
            _ap,
            *(Entrant("mmode_ap", {"p1_first": a, "p1_last": b}, variant=name) for name, (a, b) in _P1.items()),
            problems=problems_of("cec2019", ["MMF3"]),
            columns=(*SWEEP, "rpsp"),
        ),
        "fronts": replace(_ap, entrants=_ap.entrants[:1], runs=1, fronts=True, columns=(*IDENTITY, "f1", "f2", "f3")),
        "readings": further(_ap, Entrant("nsga2", variant="standard operators"), runs=11),
    },
    plus_means="worse",
    errata_of_cells=("Q1", "Q2", "Q3", "Q6"),
    unidentified=("spea2",),  # the printed column is not that of any SPEA2 we know
)

LOCAL = [name for name in SUITES["cec2020"] if "_l" in name]
INDICATORS = ("rpsp", "igdx", "igdf", "rhv")


PAPER.claim("MMODE_AP has the best mean IGDX on 12 of the 24 problems.", "11, and a tie")(best_on("igdx", 12))
PAPER.claim("It has the best mean IGDF on 18 of the 24.", "17, and two ties")(best_on("igdf", 18))


def _places(evidence: Evidence) -> pd.DataFrame:
    return pd.DataFrame({NAMES[name]: evidence.contest(name).ranks.rank(method="min") for name in INDICATORS})


@PAPER.claim("It has the best Friedman rank in rPSP, IGDX and IGDF, and is sixth in 1/HV.", "2.08, 2.04, 1.46")
def friedman_ranks(evidence: Evidence) -> Finding:
    places = _places(evidence).loc["mmode_ap"]
    return every(places <= [1, 1, 1, 6]), f"its places: {listed(places, '{:.0f}')}"


@PAPER.claim("By mean place it is second, between MO_PSO_MM and DSC-MOAGDE.", "as claimed")
def overall_order(evidence: Evidence) -> Finding:
    places = _places(evidence).mean(axis=1).sort_values(kind="stable")
    return every([places.rank(method="min")["mmode_ap"] <= 2]), listed(places[:4], "{:.2f}")


@PAPER.claim("On the nine problems with local sets it beats all rivals in rPSP, IGDX and IGDF.", "189 of 189 tests")
def beats_all_on_local_sets(evidence: Evidence) -> Finding:
    worse = pd.concat([evidence.contest(name, on=LOCAL).marks("mmode_ap") == "worse" for name in INDICATORS[:3]])
    return every(worse), f"{worse.sum().sum()} of {worse.size} tests"


@PAPER.claim("On most of those its IGDX and IGDF are ten times lower than the rivals'.", "no (erratum Q7)")
def tenfold(evidence: Evidence) -> Finding:
    tables = {NAMES[name]: evidence.contest(name, on=LOCAL).table for name in DISTANCES}
    gains = pd.DataFrame({name: t.drop(columns="mmode_ap").median(axis=1) / t.mmode_ap for name, t in tables.items()})
    return every((gains >= 10).mean() > 0.5), (
        f"tenfold over the median rival, of 9: {listed((gains >= 10).sum())}; "
        f"median gain: {listed(gains.median(), '{:.1f}')}"
    )


@PAPER.claim("IGDX is best for ε ≤ 0.2, and a large ε clearly worsens it on MMF1_e.", "Fig. 5A", "epsilon")
def small_epsilon_is_best(evidence: Evidence) -> Finding:
    contest = evidence.contest("igdx", ["0.01", "0.02", "0.05", "0.1", "0.2"], part="epsilon")
    best, row = contest.table.idxmin(axis=1), contest.table.loc["MMF1_e"]
    worsens = contest.marks(row[:"0.2"].idxmin()).loc["MMF1_e", "10"] == "worse"
    return all_of(every(best.astype(float) <= 0.2), every([worsens])), (
        f"best ε: {listed(best)}; on MMF1_e, ε = 10 gives {row['10']:.2f} against {row[:'0.2'].min():.2f}"
    )


@PAPER.claim("On MMF3 the falling p1 covers the sets better than p1 = 1, 0.5 or 0.", "Fig. 6", "p1")
def falling_p1_is_best(evidence: Evidence) -> Finding:
    contest = evidence.contest("rpsp", ["falling"], part="p1")
    rpsp = pd.Series(np.median(contest.runs[0], axis=1), contest.entrants)
    words = ", ".join(f"{value:.4f} for {name}" for name, value in rpsp.items())
    return every(rpsp.drop("falling") > rpsp["falling"]), f"median rPSP by p1: {words}"


def table_one(experiment: Experiment) -> Table:
    """The problems as we measure them, above what Table 1 prints."""
    ours = problem_facts(experiment)
    counts = {"global + local sets": ours["global sets"].astype(str) + " + " + ours["local sets"].astype(str)}
    caption = "Table 1. The problems. What is scalable is quoted, and the paper counts mirror halves as one set"
    return beside_printed(ours.assign(**counts, **{"optima known": "yes"}), printed_problems(PAPER), caption)


def one_problem(cells: pd.DataFrame, table: str) -> Table:
    """A table of every indicator on a single problem."""
    own = cells[cells.table == table]
    data = own[["algorithm", "indicator", "ours", "printed"]].assign(indicator=own.indicator.map(NAMES))
    return two_lines(data, "algorithm", "indicator", f"Table {table}. Means on {', '.join(own.problem.unique())}")


def friedman_places(paper: Paper, rows: pd.DataFrame, table: str) -> Table:
    """Mean rank over the problems, and the place that it earns, per indicator."""
    printed = printed_summaries(paper).query("table == @table").set_index(["indicator", "quantity", "algorithm"])
    printed = printed.value.sort_index()
    scores = {name: problem_ranks(wide(rows, name), name).mean() for name in ("rhv", "rpsp", "igdx", "igdf")}
    scores["all"] = pd.DataFrame(scores).rank().mean(axis=1)
    records = []
    for name, score in scores.items():
        quantity = "mean_place" if name == "all" else "friedman_score"
        for algorithm, place in score.rank(method="min").items():
            theirs = f"{printed[name, quantity, algorithm]:.2f} ({printed[name, 'place', algorithm]:.0f})"
            column = "mean place" if name == "all" else NAMES[name]
            records.append((algorithm, column, f"{score[algorithm]:.2f} ({place:.0f})", theirs))
    data = pd.DataFrame(records, columns=["algorithm", "indicator", "ours", "printed"])
    return two_lines(data, "algorithm", "indicator", f"Table {table}. Friedman rank (place), lower is better")


def both_volumes(rows: pd.DataFrame) -> Table:
    """The competition's 1/HV above the reciprocal of the exact hypervolume."""
    competition, exact = wide(rows, "rhv"), 1 / wide(rows, "hv_exact")
    text = competition.map("{:.4f}".format) + "\n" + exact.map("{:.4f}".format)
    data = pd.concat({"rhv": competition.stack(), "inverse_hv_exact": exact.stack()}, axis=1).reset_index()
    caption = "The competition's 1/HV above, 1 / exact hypervolume below. Lower is better; the best above is bold."
    return Table(text.rename(columns=heading), caption, data, is_best(competition, "rhv").rename(columns=heading))


def volume_ranks(rows: pd.DataFrame) -> Table:
    """Whether the order by the competition's 1/HV survives the exact hypervolume."""
    frame = pd.DataFrame({NAMES[name]: problem_ranks(wide(rows, name), name).mean() for name in ("rhv", "hv_exact")})
    places = frame.rank(method="min").astype(int).add_prefix("place by ")
    frame = frame.add_prefix("rank by ").join(places).sort_values("rank by exact HV")
    return plain_table(frame.rename(index=label), "Mean rank over the problems, by each measure of volume.")


def volume_agreement(rows: pd.DataFrame) -> Prose:
    ranks = [problem_ranks(wide(rows, name), name) for name in ("rhv", "hv_exact")]
    same = (ranks[0].idxmin(axis=1) == ranks[1].idxmin(axis=1)).sum()
    tau = ranks[0].mean().corr(ranks[1].mean(), method="kendall")
    return Prose(
        f"The two measures name the same winner on **{same} of {len(ranks[0])}** problems. Kendall's τ between the two "
        f"overall orders is **{tau:.2f}** (1 is the same order, 0 no relation)."
    )
