"""The table that a sheet holds: a row for each solution, under named or nameless columns."""

import re
from typing import NamedTuple

import numpy as np

from mmo_compendium.user.readers import vocabulary
from mmo_compendium.user.readers.sheet import Cell, Rows
from mmo_core.arrays import Array

_NUMBER_OR_RANGE = re.compile(r"(\d+)(?:[-:](\d+))?")  # "3", "3-5" or "3:5"


class SolutionTable(NamedTuple):
    """The solutions of a sheet, without its titles and headers. Columns count from 0, but from 1 for the user."""

    names: list[Cell]  # one for each column, None where it has none
    rows: Rows  # each as wide as `names`
    unit: str  # what messages call a row: "row" or "line"
    repeated_headers: list[int]  # the lines on which the header comes again
    remarks: list[tuple[int, str]]  # comments, and titles such as "Run 2", each with its line number

    def line_numbers(self) -> list[int]:
        """The number that each row has in the file."""
        return [number for number, _ in self.rows]

    def place_of(self, row: int) -> str:
        """Where a row is in the file, such as "line 7"."""
        number, _ = self.rows[row]
        return f"{self.unit} {number}"

    def cell(self, row: int, column: int) -> Cell:
        """One cell."""
        _, cells = self.rows[row]
        return cells[column]

    def column(self, column: int) -> list[Cell]:
        """The cells of one column."""
        return [cells[column] for _, cells in self.rows]

    def numbers(self) -> Array:
        """The cells as an array (rows, columns), with NaN for text and for empty cells."""
        return np.array([numbers_or_nan(cells) for _, cells in self.rows])

    def named(self, pattern: re.Pattern[str]) -> list[int]:
        """The columns whose names fit a pattern of `vocabulary`."""
        return [column for column, name in enumerate(self.names) if vocabulary.is_a(pattern, name)]

    def describe(self, columns: list[int]) -> str:
        """Columns for a message, such as "columns 2, 3 (x1, x2)"."""
        noun = "columns" if len(columns) > 1 else "column"
        numbers = ", ".join(str(column + 1) for column in columns)
        names = [str(self.names[column]) for column in columns if self.names[column]]
        if names:
            return f"{noun} {numbers} ({', '.join(names)})"
        return f"{noun} {numbers}"

    def find(self, wanted: str, option: str) -> list[int]:
        """The columns that `wanted` lists with commas: by name, by number, or as a range such as 3-5.

        `option` is the option that gave `wanted`, for the message if a column is not there.
        """
        columns = []
        for part in wanted.split(","):
            columns += self._find_part(part.strip(), option)
        return columns

    def _find_part(self, part: str, option: str) -> list[int]:
        width = len(self.names)
        span = _NUMBER_OR_RANGE.fullmatch(part)
        if span:
            first = int(span[1])
            last = int(span[2] or span[1])
            if 1 <= first <= last <= width:
                return list(range(first - 1, last))

        plain_names = [vocabulary.plain(name) for name in self.names]
        plain_part = vocabulary.plain(part)
        if part and plain_names.count(plain_part) == 1:
            return [plain_names.index(plain_part)]
        raise ValueError(f"{option} asks for {part!r}, but it has {self.describe(list(range(width)))}")


def numbers_or_nan(cells: list[Cell]) -> list[float]:
    """The cells, with NaN for text and for empty ones."""
    return [cell if isinstance(cell, float) else np.nan for cell in cells]


def are_labels(cells: list[Cell]) -> bool:
    """Whether the cells could label rows: there is no fraction among them."""
    return all(cell.is_integer() for cell in cells if isinstance(cell, float))


def is_index(cells: list[Cell]) -> bool:
    """Whether the cells could name the rows: they are labels that all differ, or are all text."""
    if not are_labels(cells):
        return False
    all_differ = len(set(cells)) == len(cells)
    return all_differ or all(isinstance(cell, str) for cell in cells)
