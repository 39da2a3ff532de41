"""Three findings that go beyond the papers. Each function writes one of them, with its numbers computed."""

import pandas as pd

from mmo_compendium.analysis.ranking import behind, tied_for_first
from mmo_compendium.leagues.first_standings import GLOBAL_ONLY, League
from mmo_compendium.papers.mmode_cscd.tables import ratios_to_the_variant
from mmo_compendium.papers.nsga2_grid.tables import ablation_changes
from mmo_compendium.report.tables import in_a_list
from mmo_core.algorithms import PUBLISHED, label


def who_is_first(league: League) -> str:
    """Which algorithms lead the first league in IGDX, and how the first and the last of them compare."""
    igdx = league.costs("igdx")
    leaders = tied_for_first(igdx).index
    first, last = leaders[0], leaders[-1]
    if first == last:
        return f"**{label(first)} is first** among the published methods in decision space."
    return (
        f"**{label(first)} has the best mean rank** of the published methods in decision space. "
        f"Our test does not separate it from {in_a_list(label(algorithm) for algorithm in leaders[1:])}. "
        f"That does not make them equal: {label(first)} beats {label(last)} on "
        f"{(igdx[first] < igdx[last]).sum()} of {len(igdx)} problems."
    )


def _count_behind_random_search(league: League, indicator: str) -> int:
    """How many published algorithms have a worse mean rank than random search."""
    worse, _ = behind(league.costs(indicator), "random_search")
    return len(worse & set(PUBLISHED))


def _gain_from_standard_operators(league: League, algorithm: str) -> float:
    """The share by which they cut the algorithm's IGDX, as a median over the problems with global sets only."""
    igdx = league.costs("igdx", GLOBAL_ONLY)
    ratios = igdx[f"{algorithm}_standard"] / igdx[algorithm]
    return 1 - ratios.median()


def weak_baselines(league: League) -> str:
    """How many published algorithms random search beats, and what standard operators do for the usual baselines."""
    behind_in_igdx = _count_behind_random_search(league, "igdx")
    behind_in_igdf = _count_behind_random_search(league, "igdf")
    gain = min(_gain_from_standard_operators(league, name) for name in ("omni_optimizer", "dn_nsga2"))
    return (
        "**In few variables the sets are easy to hit, and the usual baselines are weak.** "
        f"By mean IGDX rank, random search is ahead of {behind_in_igdx} of the {len(PUBLISHED)} published algorithms. "
        f"In the quality of the trade-offs it is ahead of only {behind_in_igdf}. "
        "The papers run Omni-optimizer and DN-NSGA-II with weak crossover and mutation. "
        f"The standard ones cut the IGDX of both by {gain:.0%} or more, on problems with global sets only."
    )


def two_ablations(grid_runs: pd.DataFrame, two_by_two_runs: pd.DataFrame, cells: pd.DataFrame) -> str:
    """What NSGA-II-Gr's grid adds, and which settings fit the variant of MMODE_CSCD.

    The runs are those of the first paper's experiment "ablation" and the second's "two_by_two". `cells` come from
    `compare_with_printed`.
    """
    change = ablation_changes(grid_runs)
    fit = ratios_to_the_variant(two_by_two_runs, cells, "igdx").median()
    return (
        "**A gain may not come from the idea that gets the credit.** "
        f"Added to plain NSGA-II, the grid of NSGA-II-Gr {change['objective', '', 'grid']}. "
        f"Added to the paper's other two ideas, it {change['decision', 'mutation', 'grid']}. "
        "Our reruns differ from the paper's tables by more than that, so we cannot tell whether it still helps. "
        "The report on MMODE_CSCD credits a new clustering, but its numbers fit a changed crossover rate. "
        f"With the new clustering alone we are a factor of {fit['ward, Cr = 1']:.2f} from them, "
        f"and with the rate alone, {fit['kmeans, Cr = 0']:.2f}."
    )
