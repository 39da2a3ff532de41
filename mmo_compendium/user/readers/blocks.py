"""Find the blocks of a table: stretches of rows between repeated headers, titles, restarts of a count, or gaps."""

from typing import NamedTuple

import numpy as np

from mmo_compendium.user.readers import vocabulary
from mmo_compendium.user.readers.solution_table import SolutionTable

# What can mark the blocks, as the user is told of it.
BY_HEADERS = "repeated headers"
BY_TITLES = "their titles"
BY_GAPS = "blank or comment lines"


class Blocks(NamedTuple):
    """How a table falls into blocks."""

    starts: list[int]  # the first row of each block but the first
    marked_by: str  # one of the BY_ constants, or the column that counts rows


def _starts_below(table: SolutionTable, lines: list[int]) -> list[int]:
    """The row below each of these lines of the file, for lines that lie between two rows."""
    rows_below = np.searchsorted(table.line_numbers(), lines)
    return sorted({int(row) for row in rows_below if 0 < row < len(table.rows)})


def count_restarts(table: SolutionTable, column: int) -> list[int]:
    """The rows at which a column that counts rows starts again, as after pandas.concat; [] for any other column."""
    cells = table.column(column)
    first = cells[0]
    if first not in (0, 1) or not all(isinstance(cell, float) for cell in cells):
        return []

    steps = np.diff(np.array(cells))
    starts = np.flatnonzero(steps != 1) + 1
    if any(cells[start] != first for start in starts):
        return []

    # Short stretches are no evidence of a count: a column of zeros and ones would pass for one.
    block_sizes = np.diff([0, *starts, len(cells)])
    if (block_sizes < 2).any():
        return []
    return starts.tolist()


def _starts_below_gaps(table: SolutionTable) -> list[int]:
    gaps = np.diff(table.line_numbers())
    if not len(gaps):
        return []
    is_wide = gaps > gaps.min()  # with a blank line after every row, only a wider gap starts a block
    return (np.flatnonzero(is_wide) + 1).tolist()


def find_blocks(table: SolutionTable, counter_columns: list[int]) -> Blocks:
    """The blocks, by the clearest kind of mark that the table has. `counter_columns` may count the rows of a block."""
    starts = _starts_below(table, table.repeated_headers)
    if starts:
        return Blocks(starts, BY_HEADERS)

    title_lines = [line for line, text in table.remarks if vocabulary.is_a(vocabulary.RUN_TITLE, text)]
    starts = _starts_below(table, title_lines)
    if starts:
        return Blocks(starts, BY_TITLES)

    for column in counter_columns:
        starts = count_restarts(table, column)
        if starts:
            return Blocks(starts, f"the count in {table.describe([column])}")

    return Blocks(_starts_below_gaps(table), BY_GAPS)
