"""Tables 1, 6 and 7 of the MMODE_AP paper, and our comparison of the competition's 1/HV with the exact hypervolume.

In this file, `rows` are the runs of the main experiment, and `table` is the number of the paper's table.
"""

import numpy as np
import pandas as pd

from mmo_compendium.analysis.agreement import (
    CLOSE,
    compare_with_printed,
    distances_of,
    printed_problems,
    printed_summaries,
)
from mmo_compendium.analysis.paper import Paper
from mmo_compendium.analysis.statistics import geometric_mean, is_best, problem_ranks, wide
from mmo_compendium.papers.mmode_ap.protocol import PAPER
from mmo_compendium.report.exhibits import heading, two_lines
from mmo_compendium.report.problem_tables import beside_printed, problem_facts
from mmo_compendium.report.tables import Prose, Table, plain_table
from mmo_compendium.runs.experiment import Experiment
from mmo_core.algorithms import label
from mmo_core.indicators import NAMES
from mmo_core.problems import get_problem


def _ranks(rows: pd.DataFrame, indicator: str) -> pd.DataFrame:
    """The rank by mean value, with a row per problem and a column per algorithm. 1 is best."""
    return problem_ranks(wide(rows, indicator), indicator)


def table_one(experiment: Experiment) -> Table:
    """Table 1: the experiment's problems as we measure them, above what the paper prints."""
    facts = problem_facts(experiment)
    facts["global + local sets"] = facts["global sets"].astype(str) + " + " + facts["local sets"].astype(str)
    facts["optima known"] = "yes"
    caption = "Table 1. The problems. What is scalable is quoted, and the paper counts mirror halves as one set"
    return beside_printed(facts, printed_problems(PAPER), caption)


def friedman_places(paper: Paper, rows: pd.DataFrame, table: str) -> Table:
    """Table 6: each algorithm's mean rank over the problems, and the place that it earns, per indicator and in all."""
    summaries = printed_summaries(paper).query("table == @table")
    printed = summaries.set_index(["indicator", "quantity", "algorithm"]).value.sort_index()

    scores = {indicator: _ranks(rows, indicator).mean() for indicator in ("rhv", "rpsp", "igdx", "igdf")}
    places_by_indicator = pd.DataFrame(scores).rank()
    scores["all"] = places_by_indicator.mean(axis=1)

    records = []
    for indicator, score in scores.items():
        if indicator == "all":
            quantity = "mean_place"
            column = "mean place"
        else:
            quantity = "friedman_score"
            column = NAMES[indicator]
        for algorithm, place in score.rank(method="min").items():
            printed_score = printed[indicator, quantity, algorithm]
            printed_place = printed[indicator, "place", algorithm]
            ours = f"{score[algorithm]:.2f} ({place:.0f})"
            theirs = f"{printed_score:.2f} ({printed_place:.0f})"
            records.append((algorithm, column, ours, theirs))
    data = pd.DataFrame(records, columns=["algorithm", "indicator", "ours", "printed"])
    return two_lines(data, "algorithm", "indicator", f"Table {table}. Friedman rank (place), lower is better")


def one_problem(cells: pd.DataFrame, table: str) -> Table:
    """Table 7: every indicator on a single problem. `cells` come from `compare_with_printed`."""
    cells = cells[cells.table == table]
    data = cells[["algorithm", "indicator", "ours", "printed"]]
    data = data.assign(indicator=data.indicator.map(NAMES))
    problems = ", ".join(cells.problem.unique())
    return two_lines(data, "algorithm", "indicator", f"Table {table}. Means on {problems}")


def both_volumes(rows: pd.DataFrame) -> Table:
    """For each problem and algorithm, the competition's 1/HV above the reciprocal of the exact hypervolume."""
    competition = wide(rows, "rhv")
    exact = 1 / wide(rows, "hv_exact")

    text = competition.map("{:.4f}".format) + "\n" + exact.map("{:.4f}".format)
    bold = is_best(competition, "rhv")
    columns = {"rhv": competition.stack(), "inverse_hv_exact": exact.stack()}
    data = pd.concat(columns, axis=1).reset_index()
    caption = "The competition's 1/HV above, 1 / exact hypervolume below. Lower is better; the best above is bold."
    return Table(text.rename(columns=heading), caption, data, bold.rename(columns=heading))


def volume_ranks(rows: pd.DataFrame) -> Table:
    """Each algorithm's mean rank and place by the competition's 1/HV, and by the exact hypervolume."""
    by_indicator = {NAMES[indicator]: _ranks(rows, indicator).mean() for indicator in ("rhv", "hv_exact")}
    mean_ranks = pd.DataFrame(by_indicator)
    places = mean_ranks.rank(method="min").astype(int)

    frame = mean_ranks.add_prefix("rank by ").join(places.add_prefix("place by "))
    frame = frame.sort_values("rank by exact HV").rename(index=label)
    return plain_table(frame, "Mean rank over the problems, by each measure of volume.")


def volume_agreement(rows: pd.DataFrame) -> Prose:
    """How far the two measures of volume agree on the winners and on the overall order, in two sentences."""
    by_competition = _ranks(rows, "rhv")
    by_exact = _ranks(rows, "hv_exact")
    same_winner = by_competition.idxmin(axis=1) == by_exact.idxmin(axis=1)
    tau = by_competition.mean().corr(by_exact.mean(), method="kendall")
    return Prose(
        f"The two measures name the same winner on **{same_winner.sum()} of {len(same_winner)}** problems. "
        f"Kendall's τ between the two overall orders is **{tau:.2f}** (1 is the same order, 0 no relation)."
    )


def archive_readings(rows: pd.DataFrame) -> Table:
    """How well each reading of the archive fits the printed cells, and whether it reaches the sets.

    Here `rows` are the runs of the experiment "archive".
    """
    n_sets = {name: get_problem(name).reference().n_sets for name in rows.problem.unique()}
    lines = {}
    for variant, runs in rows.groupby("variant", sort=False):
        cells = distances_of(compare_with_printed(PAPER, runs.assign(rpsp=np.nan, rhv=np.nan)))
        sets_reached = runs.groupby("problem").sets_reached.median()
        lines[variant] = {
            "cells that are close": (cells.closeness == CLOSE).sum(),
            "cells better than printed": (cells.ours < cells.printed).sum(),
            "mean factor from print": float(geometric_mean(cells.ratio)),
            "problems with every set reached": (sets_reached == pd.Series(n_sets)[sets_reached.index]).sum(),
        }
    caption = (
        f"MMODE_AP on the problems with local sets, which make {2 * len(n_sets)} cells of IGDX and IGDF. "
        f"{rows.seed.nunique()} runs; the sets are those of the median run, and the mean factor is geometric."
    )
    return plain_table(pd.DataFrame.from_dict(lines, orient="index"), caption)
