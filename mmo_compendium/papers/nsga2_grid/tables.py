"""Table I of the NSGA-II-Gr paper, and the tables of our sweep of grid sizes and our ablation."""

import numpy as np
import pandas as pd

from mmo_compendium.analysis.agreement import printed_problems
from mmo_compendium.analysis.statistics import Effect, effect_of, geometric_mean, wide
from mmo_compendium.papers.nsga2_grid.protocol import CROWDING_SPACES, GRID_SIZE, PAPER
from mmo_compendium.report.exhibits import effects_table
from mmo_compendium.report.problem_tables import beside_printed, problem_facts
from mmo_compendium.report.tables import Prose, Table
from mmo_compendium.runs.experiment import Experiment
from mmo_core.problems import Problem

LENGTH_TOLERANCE = 0.05  # Pareto sets are equally long if they differ by less than this share of the longest


def _is_symmetric(problem: Problem) -> bool:
    """Whether the Pareto sets are equally long, as they are if each is a moved or mirrored copy of the first."""
    reference = problem.reference()
    lengths = []
    for k in range(reference.n_sets):
        points = reference.X[reference.sets == k]
        steps = np.diff(points, axis=0)
        lengths.append(np.linalg.norm(steps, axis=1).sum())
    return bool(np.ptp(lengths) < LENGTH_TOLERANCE * max(lengths))


def table_one(experiment: Experiment) -> Table:
    """Table I: the experiment's problems as we measure them, above what the paper prints."""
    facts = problem_facts(experiment)
    problems = experiment.resolved_problems()
    facts["sets"] = facts["global sets"]
    facts["symmetry"] = ["symmetric" if _is_symmetric(problem) else "non-symmetric" for problem in problems]
    caption = "Table I. The problems; the printed MMF2 row is the first of two that are headed MMF3"
    return beside_printed(facts, printed_problems(PAPER), caption)


def relative_to_chosen_size(igdx: pd.DataFrame) -> pd.Series:
    """For each grid size, its IGDX divided by that of size 20, as a geometric mean over the problems.

    `igdx` has a row per problem and a column per grid size.
    """
    ratios = igdx.div(igdx[str(GRID_SIZE)], axis=0)
    return geometric_mean(ratios)


def relative_igdx(rows: pd.DataFrame) -> pd.DataFrame:
    """The median IGDX of each grid size divided by that of size 20, as a geometric mean over the problems.

    `rows` are the runs of the experiment "grid_size". The result has a row per size and a column per algorithm.
    """
    by_algorithm = {}
    for algorithm, runs in rows.groupby("algorithm", sort=False):
        igdx = wide(runs, "igdx", "median", by="variant")
        by_algorithm[algorithm] = relative_to_chosen_size(igdx)
    return pd.DataFrame(by_algorithm)


def ablation_effects(rows: pd.DataFrame) -> dict[tuple[str, str, str], Effect]:
    """What adding the grid, or the neighbourhood mutation, does to the median IGDX.

    `rows` are the runs of the experiment "ablation". A key is (space, present, added): the space in which crowding
    is measured, the part that is already there ("grid", "mutation", or "" for neither), and the part that is added.
    """
    effects = {}
    for space in CROWDING_SPACES:
        neither = f"{space}/no grid/polynomial"
        grid_only = f"{space}/grid/polynomial"
        mutation_only = f"{space}/no grid/neighbourhood"
        both = f"{space}/grid/neighbourhood"
        effects[space, "", "grid"] = effect_of(rows, neither, grid_only, "median")
        effects[space, "", "mutation"] = effect_of(rows, neither, mutation_only, "median")
        effects[space, "mutation", "grid"] = effect_of(rows, mutation_only, both, "median")
        effects[space, "grid", "mutation"] = effect_of(rows, grid_only, both, "median")
    return effects


def ablation_changes(rows: pd.DataFrame) -> dict[tuple[str, str, str], str]:
    """Each of `ablation_effects` in words, such as "improves IGDX by 12%"."""
    changes = {}
    for step, effect in ablation_effects(rows).items():
        verb = "improves" if effect.ratio < 1 else "worsens"
        changes[step] = f"{verb} IGDX by {abs(effect.ratio - 1):.0%}"
    return changes


def ablation(rows: pd.DataFrame) -> Table:
    """The table of `ablation_effects`: the grid and the mutation, each switched on with and without the other."""
    named_effects = {}
    for (space, present, added), effect in ablation_effects(rows).items():
        start = f"{space} crowding"
        if present:
            start += f" and {present}"
        named_effects[f"{start}: add the {added}"] = effect
    return effects_table(named_effects, "median")


def ablation_in_words(rows: pd.DataFrame) -> Prose:
    """The main figures of `ablation_effects`, as a list."""
    change = ablation_changes(rows)
    return Prose(
        f"- **Added to plain NSGA-II,** the grid {change['objective', '', 'grid']}, "
        f"and the mutation {change['objective', '', 'mutation']}.\n"
        f"- **Added to crowding in decision space,** the grid {change['decision', '', 'grid']}, "
        f"and the mutation {change['decision', '', 'mutation']}.\n"
        f"- **Added to both of the other ideas,** the grid {change['decision', 'mutation', 'grid']}."
    )
