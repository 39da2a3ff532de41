"""The experiments that go beyond the papers: ablations, and tests of suspected misprints."""

import numpy as np
import pandas as pd

from mmo_core.algorithms import label
from mmo_core.study.exhibits import NAMES, heading, tally
from mmo_core.study.published import DISTANCES, counted, ratio_of
from mmo_core.study.statistics import is_best, marks, problem_ranks, wide
from mmo_core.study.tables import Prose, Table, plain_table


def _effect(rows: pd.DataFrame, before: str, after: str, statistic: str) -> dict[str, object]:
    table = wide(rows, "igdx", statistic, "variant")
    return {
        "IGDX after / before": float(np.exp(np.log(table[after] / table[before]).mean())),
        "+ / − / ≈": tally(
            marks(rows[rows.variant.isin([before, after])], "igdx", before, statistic, "variant")[after]
        ),
    }


def _effects_table(rows: pd.DataFrame, changes: dict[str, tuple[str, str]], statistic: str) -> Table:
    lines = {name: _effect(rows, *pair, statistic) for name, pair in changes.items()}
    caption = (
        f"What each change does to the {statistic} IGDX: the geometric mean over the problems (below 1 is a gain), "
        "and on how many it is significantly better / worse / level."
    )
    return plain_table(pd.DataFrame.from_dict(lines, orient="index").rename_axis("change"), caption)


def ablation(rows: pd.DataFrame) -> Table:
    """The grid and the neighbourhood mutation, each switched on with and without the other."""
    changes: dict[str, tuple[str, str]] = {}
    for space in ("decision", "objective"):
        neither, grid, mutation, both = (
            f"{space}/{grid}/{mutation}" for mutation in ("polynomial", "neighbourhood") for grid in ("no grid", "grid")
        )
        changes |= {
            f"{space} crowding: add the grid": (neither, grid),
            f"{space} crowding: add the mutation": (neither, mutation),
            f"{space} crowding and mutation: add the grid": (mutation, both),
            f"{space} crowding and grid: add the mutation": (grid, both),
        }
    return _effects_table(rows, changes, "median")


def ablation_in_words(rows: pd.DataFrame) -> Prose:
    change = [f"{ratio - 1:+.0%}" for ratio in ablation(rows).data["IGDX after / before"]]
    return Prose(
        f"Starting from crowding in decision space, the mutation alone changes IGDX by **{change[1]}**, the grid alone "
        f"by **{change[0]}**, and the grid on top of the mutation by **{change[2]}**. Starting from plain NSGA-II, "
        f"the grid alone changes it by **{change[4]}**, and the mutation alone by **{change[5]}**."
    )


def two_by_two(rows: pd.DataFrame, cells: pd.DataFrame) -> Table:
    """Which combination of clustering and crossover rate gives the report's column for its variant."""
    printed = counted(cells).query("algorithm == 'mmode_cscd_ward'")
    lines = {}
    for name in DISTANCES:
        table, theirs = wide(rows, name, by="variant"), printed[printed.indicator == name].set_index("problem").printed
        ratios = table.apply(ratio_of, b=theirs)
        lines[f"{NAMES[name]}: median ratio"] = ratios.median()
        lines[f"{NAMES[name]}: cells beyond 1.3"] = (ratios > 1.3).sum()
    caption = "Each combination against the column that the report prints for its variant."
    return plain_table(pd.DataFrame(lines), caption)


def two_by_two_effects(rows: pd.DataFrame) -> Table:
    changes = {f"k-means → Ward, at Cr = {cr}": (f"kmeans, Cr = {cr}", f"ward, Cr = {cr}") for cr in (1, 0)}
    changes |= {f"Cr = 1 → 0, with {name}": (f"{name}, Cr = 1", f"{name}, Cr = 0") for name in ("kmeans", "ward")}
    return _effects_table(rows, changes, "mean")


def swap_test(cells: pd.DataFrame, erratum: str, swapped: str) -> Table:
    """Ours against cells suspected to be swapped in pairs along `swapped`, as printed and swapped back."""
    own = cells[cells.erratum == erratum].reset_index(drop=True)
    pair = own.groupby(["indicator", "problem" if swapped == "algorithm" else "algorithm"]).printed
    own = own.assign(back=pair.transform("sum") - own.printed)[pair.transform("size") == 2]
    frame = pd.DataFrame(
        {
            **{"ours": own.ours, "printed": own.printed, "swapped back": own.back},
            **{"ratio as printed": own.ratio, "ratio swapped back": ratio_of(own.ours, own.back)},
        }
    )
    frame.index = pd.Index([f"{NAMES[c.indicator]}, {c.problem}, {label(c.algorithm)}" for c in own.itertuples()])
    ratios = frame.filter(like="ratio")
    return plain_table(frame, f"Erratum {erratum}: the closer reading in bold.", ratios.eq(ratios.min(axis=1), axis=0))


def against_printed(rows: pd.DataFrame, cells: pd.DataFrame, algorithm: str, indicator: str, caption: str) -> Table:
    """A sweep's means beside one algorithm's printed column. The nearest to the printed value is bold."""
    own = cells[(cells.algorithm == algorithm) & (cells.indicator == indicator)].set_index("problem")
    frame = wide(rows[rows.algorithm == algorithm], indicator, by="variant").reindex(own.index).dropna()
    if frame.shape[1] == 1:
        frame.insert(0, "as stated", own.ours)
    ratios = frame.apply(ratio_of, b=own.printed.reindex(frame.index))
    return plain_table(frame.assign(printed=own.printed), caption, ratios.eq(ratios.min(axis=1), axis=0))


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
