"""Find the generation of each row of a table, for files that hold more than the final population."""

import numpy as np

from mmo_compendium.user.readers import vocabulary
from mmo_compendium.user.readers.solution_table import SolutionTable, numbers_or_nan

ASK_GENERATION = "Say --generation last, or --generation all to pool them"


def _generations_from_titles(table: SolutionTable) -> list[float]:
    """The number in the nearest title above each row, such as "Generation 20", or 0 if there is none."""
    title_lines = []
    generations = [0.0]  # for the rows above the first title
    for line, text in sorted(table.remarks):
        if vocabulary.is_a(vocabulary.GENERATION_TITLE, text):
            digits = "".join(character for character in text if character.isdecimal())
            title_lines.append(line)
            generations.append(float(digits))

    n_titles_above = np.searchsorted(title_lines, table.line_numbers())
    return [generations[count] for count in n_titles_above]


def generations_of(table: SolutionTable, spare_columns: list[int]) -> tuple[list[float], str]:
    """The generation of each row, and where it was found: in one of `spare_columns`, or else in titles.

    A cell that is not a number gives NaN. In a table that names no generations, all rows get 0.
    """
    for column in table.named(vocabulary.GENERATION):
        cells = table.column(column)
        if column in spare_columns and len(set(cells)) > 1:
            return numbers_or_nan(cells), table.describe([column])
    return _generations_from_titles(table), "its titles"


def last_generation(rows: list[int], generations: list[float], may_hide_runs: bool) -> list[int]:
    """Those of a run's rows that are in its last generation. `generations` has an entry for each row of the table.

    With `may_hide_runs`, generations that both rise and fall are refused, as a sign of several runs.
    """
    of_rows = np.array([generations[row] for row in rows])
    if np.isnan(of_rows).any():
        raise ValueError("the generation of some rows is not a number")

    steps = np.diff(of_rows)
    if may_hide_runs and (steps < 0).any() and (steps > 0).any():
        raise ValueError("its generations start again. Say --runs COLUMN, or --runs one if it is one run")

    last = of_rows.max()
    return [row for row in rows if generations[row] == last]
