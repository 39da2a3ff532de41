"""Li, Yao, Zhang, Wang and Wang (2023): protocol, claims, Table V and the supplement's tables."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mmo_compendium.analysis.agreement import DISTANCES, printed_cells, printed_summaries
from mmo_compendium.analysis.claims import Finding, all_of, best_on, every, exceptions, listed, only
from mmo_compendium.analysis.evidence import Evidence
from mmo_compendium.analysis.paper import Paper, exhibits
from mmo_compendium.analysis.statistics import is_best, problem_ranks, summarise, wide
from mmo_compendium.report.exhibits import pivoted, two_lines
from mmo_compendium.report.tables import Table, plain_table
from mmo_compendium.runs.experiment import Entrant, Experiment, entrants, further, problems_of, sweep
from mmo_core.algorithms import label
from mmo_core.indicators import NAMES
from mmo_core.problems import WITH_LOCAL_SET

_plain_mmf = problems_of("cec2019")[:8]
_local_fronts = problems_of("idmp_e") + problems_of("cec2019", WITH_LOCAL_SET)
_hrea = Experiment(
    (
        Entrant("trimoea_tar", {"p_con": 0, "niche_radius": 0.5, "free_probes": True}),
        *entrants("cpdea", "dn_nsga2", "omni_optimizer", "mo_ring_pso_scd"),
        Entrant("mo_pso_mm", extra_generation=True),
        *entrants("mmoea_dc", "hrea"),
    ),
    problems_of("idmp") + _plain_mmf + _local_fronts,
)
PAPER = Paper(
    key="hrea",
    stem="li2023_hrea",
    notebook="04_hrea",
    title="HREA (Li, Yao, Zhang, Wang and Wang, 2023)",
    proposes="hrea",
    main=_hrea,
    quick=("IDMPM2T4", "MMF1", "IDMPM2T4_e", "MMF12"),
    exhibits=exhibits(
        "I II III IV V S-I S-II S-III S-IV S-V S-VI",
        "1 2 3 4 5 6 7 8 9 10 S1 S2 S3 S4",
        "fig_1 fig_2 fig_3 fig_4 fig_5 fig_6 fig_S1 fig_S2",
        "table_S-V table_S-VI",
        fig_S4="fig_S4a fig_S4b",
    ),
    further={
        "p": further(_hrea, *sweep("hrea", "p", (tenths / 10 for tenths in range(11))), problems=_local_fronts),
        "epsilon": further(_hrea, *sweep("hrea", "epsilon", (0, 0.1, 0.2, 0.3, 0.5, 1)), problems=_local_fronts),
        "budget": further(
            _hrea,
            *(Entrant(id_, variant="doubled budget", budget_factor=2) for id_ in ("hrea", "cpdea")),
            problems=_plain_mmf,
            runs=11,
        ),
        "readings": further(
            _hrea,
            Entrant("hrea", {"truncation": "quota"}, variant="the paper's truncation"),
            Entrant("trimoea_tar", {"free_probes": True}, variant="default settings"),
            runs=11,
        ),
    },
    quoted_tables=("S-V", "S-VI"),
    errata_of_cells=("L2", "L3"),
    errata_of_rows={"MMF3": "L10"},  # its authors' code defines MMF3 differently
)

SMALL_EFFECT = 0.1
LOCAL = PAPER.further["p"].problem_names
GLOBAL = [name for name in PAPER.main.problem_names if name not in LOCAL]


PAPER.claim("HREA has the best mean IGDX on 10 of the 20 problems without local fronts.", "11; 8 after erratum L2")(
    best_on("igdx", 10, GLOBAL)
)


@PAPER.claim(
    "There, HREA, MMOEA/DC and CPDEA are the best three in IGDX; DN-NSGA-II and Omni-optimizer win nowhere.",
    "as claimed",
)
def the_best_three(evidence: Evidence) -> Finding:
    three = ["hrea", "mmoea_dc", "cpdea"]
    contest = evidence.contest("igdx", three, GLOBAL)
    ranks, wins = contest.ranks, contest.best[["dn_nsga2", "omni_optimizer"]]
    verdict = all_of(every(ranks.index[:3].isin(three)), every(~wins))
    return verdict, f"mean rank: {listed(ranks[:4], '{:.2f}')}; the two win {wins.sum().sum()}"


@PAPER.claim("There, HREA and CPDEA lead in IGDF.", "best on 7 and on 13")
def the_best_two_in_igdf(evidence: Evidence) -> Finding:
    ranks = evidence.contest("igdf", ["hrea", "cpdea"], GLOBAL).ranks
    return every(ranks.index[:2].isin(["hrea", "cpdea"])), f"mean rank: {listed(ranks[:4], '{:.2f}')}"


PAPER.claim("HREA has the best mean IGDX on 13 of the 14 problems with local fronts.", "12; 10 after erratum L3")(
    best_on("igdx", 13, LOCAL)
)


@PAPER.claim("On all 14 its IGDX is significantly better than that of every rival but MMOEA/DC.", "84 of 84 tests")
def significantly_better(evidence: Evidence) -> Finding:
    worse = evidence.contest("igdx", on=LOCAL).marks("hrea").drop(columns="mmoea_dc") == "worse"
    everywhere = exceptions(worse.all(axis=1))
    return every(worse), f"{worse.sum().sum()} of {worse.size} tests; against all six on {everywhere}"


PAPER.claim("On IDMPM2T4_e only HREA reaches all seven sets.", "one run each, Fig. 7")(only("IDMPM2T4_e", "hrea"))


@PAPER.claim("On MMF12, ε = 0 keeps the global front alone, and a larger ε keeps more.", "Fig. 9", "epsilon")
def epsilon_controls_the_fronts(evidence: Evidence) -> Finding:
    contest = evidence.contest("sets_reached", ["1"], ["MMF12"], "epsilon")
    sets = pd.Series(np.median(contest.runs[0], axis=1), contest.entrants)
    verdict = every([sets["0"] == 1, sets.is_monotonic_increasing and sets["1"] > sets["0"]])
    return verdict, "sets reached by the median run: " + ", ".join(f"{n:.0f} at ε = {eps}" for eps, n in sets.items())


@PAPER.claim("Its results are not sensitive to p.", "IGDX ranks run from 2.5 to 8.1 (erratum L8)", "p")
def insensitive_to_p(evidence: Evidence) -> Finding:
    """A test that finds no effect proves none; so the effect itself must be small, over the 14 problems."""
    effects = {}
    for name in DISTANCES:
        means = np.exp(np.log(replace(evidence, lean=0).contest(name, part="p").table).mean())
        margin = np.median(evidence.distance(name, LOCAL, ["hrea"])) ** evidence.lean
        effects[NAMES[name]] = means.max() / means.min() / margin - 1
    changes = pd.Series(effects)
    return every(
        changes <= SMALL_EFFECT
    ), f"the worst p over the best (at most 10% counts): {listed(changes, '{:+.1%}')}"


@PAPER.claim("With local fronts, its IGDF too is significantly better than the rivals'.", "not than MMOEA/DC's (L5)")
def better_in_igdf_too(evidence: Evidence) -> Finding:
    marked = evidence.contest("igdf", on=LOCAL).marks("hrea")
    wins, losses = (marked == "worse").sum(), (marked == "better").sum()
    return every(wins > losses), "tests won–lost against " + listed(wins.astype(str) + "–" + losses.astype(str))


def variances(paper: Paper, rows: pd.DataFrame, table: str) -> Table:
    printed = printed_summaries(paper).query("table == @table").rename(columns={"value": "printed"})
    indicator = printed.indicator.iloc[0]
    data = printed[["problem", "algorithm", "printed"]].merge(summarise(rows, indicator))
    data = data.assign(ours=data.spread**2)[["problem", "algorithm", "ours", "printed"]]
    return two_lines(data, "problem", "algorithm", f"Table {table}. Variance of {NAMES[indicator]}")


def quoted_entrants(paper: Paper, rows: pd.DataFrame, table: str) -> Table:
    """The paper's own algorithm, beside entrants that were not rerun."""
    cells = printed_cells(paper).query("table == @table")
    indicator = cells.indicator.iloc[0]
    frame = pivoted(cells, "value").rename(columns=lambda name: f"{label(name)}\n(quoted)")
    frame[f"{label(paper.proposes)}\n(ours)"] = wide(rows, indicator)[paper.proposes]
    caption = f"Table {table}. Mean {NAMES[indicator]}. Only the last column is from our runs; the rest is quoted."
    return plain_table(frame, caption, is_best(frame, indicator))


def sweep_ranks(paper: Paper, rows: pd.DataFrame, table: str) -> Table:
    """Each value's mean rank over the problems, in a sweep of one setting."""
    printed = printed_summaries(paper).query("table == @table").set_index(["indicator", "setting"]).value
    records = [
        (NAMES[name], f"p={value}", rank, printed[name, f"p={value}"])
        for name in DISTANCES
        for value, rank in problem_ranks(wide(rows, name, by="variant"), name).mean().items()
    ]
    data = pd.DataFrame(records, columns=["indicator", "setting", "ours", "printed"])
    return two_lines(data, "indicator", "setting", f"Table {table}. Mean rank of each value of p, lower is better")
