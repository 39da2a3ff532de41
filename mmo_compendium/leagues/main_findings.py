"""The three findings that the README quotes. Each function writes one of them, with its numbers computed."""

import pandas as pd

from mmo_compendium.analysis.ranking import behind, tied_for_first
from mmo_compendium.leagues.first_standings import GLOBAL_ONLY, League
from mmo_compendium.papers.mmode_cscd.tables import ratios_to_the_variant
from mmo_compendium.papers.nsga2_grid.tables import ablation_changes
from mmo_compendium.report.tables import in_a_list
from mmo_core.algorithms import PUBLISHED, label


def who_is_first(league: League) -> str:
    """Which algorithms lead the first league in IGDX, and how many do so on each kind of problem."""
    igdx = league.costs("igdx")
    n_problems, n_entrants = igdx.shape
    leaders = [label(algorithm) for algorithm in tied_for_first(igdx).index]
    verb = "tie for" if len(leaders) > 1 else "is"

    counts_by_kind = []
    for kind in league.kinds:
        tied = tied_for_first(league.costs("igdx", kind))
        counts_by_kind.append(f"{len(tied)} ({kind})")
    return (
        f"**{in_a_list(leaders)} {verb} first** among {n_entrants} entrants on {n_problems} problems, "
        "by mean rank in IGDX, the distance from the true solutions to the nearest one found (Conover's test, 5%). "
        f"By kind of problem, the entrants tied for first number {', '.join(counts_by_kind)}."
    )


def _count_behind_random_search(league: League, indicator: str) -> tuple[int, int]:
    """How many published algorithms have a worse mean rank than random search, and how many significantly so."""
    worse, significantly_worse = behind(league.costs(indicator), "random_search")
    published = set(PUBLISHED)
    return len(worse & published), len(significantly_worse & published)


def _gain_from_standard_operators(league: League, algorithm: str) -> float:
    """The share by which they cut the algorithm's IGDX, as a median over the problems with global sets only."""
    igdx = league.costs("igdx", GLOBAL_ONLY)
    ratios = igdx[f"{algorithm}_standard"] / igdx[algorithm]
    return 1 - ratios.median()


def weak_baselines(league: League) -> str:
    """How many published algorithms random search beats, and what standard operators do for the usual baselines."""
    behind_in_igdx, significantly_in_igdx = _count_behind_random_search(league, "igdx")
    behind_in_igdf, significantly_in_igdf = _count_behind_random_search(league, "igdf")
    omni_gain = _gain_from_standard_operators(league, "omni_optimizer")
    dn_gain = _gain_from_standard_operators(league, "dn_nsga2")
    return (
        "**IGDX rewards scatter, and the usual baselines are weak.** "
        f"Random search is ahead of {behind_in_igdx} of the {len(PUBLISHED)} published algorithms in mean IGDX rank, "
        f"and significantly ahead of {significantly_in_igdx}. "
        f"In the quality of the trade-offs (IGDF) it is ahead of {behind_in_igdf}, "
        f"significantly of {significantly_in_igdf or 'none'}. "
        "Standard operators alone cut the IGDX of Omni-optimizer and DN-NSGA-II by "
        f"{omni_gain:.0%} and {dn_gain:.0%} on problems with global sets only."
    )


def two_ablations(grid_runs: pd.DataFrame, two_by_two_runs: pd.DataFrame, cells: pd.DataFrame) -> str:
    """What NSGA-II-Gr's grid adds, and which settings fit the variant of MMODE_CSCD.

    The runs are those of the first paper's experiment "ablation" and the second's "two_by_two". `cells` come from
    `compare_with_printed`.
    """
    change = ablation_changes(grid_runs)
    fit = ratios_to_the_variant(two_by_two_runs, cells, "igdx").median()
    return (
        "**What two ablations show.** "
        f"NSGA-II-Gr's grid changes the IGDX of plain NSGA-II by {change['objective', '', 'grid']}. "
        "On top of the mutation and the crowding in decision space that its baselines share, "
        f"it changes ours by {change['decision', 'mutation', 'grid']}, within our distance from its cells. "
        "And we match the MMODE_CSCD report's variant with a crossover rate of 0, which it does not mention, "
        f"under either clustering (median factors {fit['kmeans, Cr = 0']:.2f} and {fit['ward, Cr = 0']:.2f}); "
        f"with its clustering and a rate of 1 the factor is {fit['ward, Cr = 1']:.2f}."
    )
