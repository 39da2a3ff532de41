"""What every format is read into: rows of cells, each a number, some text, or nothing."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from mmo_compendium.user.readers.guards import check_cell_count

Cell = float | str | None
Rows = list[tuple[int, list[Cell]]]  # each row comes with its number in the file, from 1

_INVISIBLE = "\ufeff\u200b\x1a"  # the byte order mark, the zero-width space, and the end-of-file mark of DOS
_MINUS_SIGN = "\u2212"
_FULL_WIDTH_SIGNS = "０１２３４５６７８９＋－．"  # as East Asian keyboards type them
_TO_ASCII = str.maketrans(_MINUS_SIGN + _FULL_WIDTH_SIGNS, "-0123456789+-.")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eEdD][+-]?\d+)?", flags=re.ASCII)  # Fortran writes 1D-3 for 1E-3


class Sheet(NamedTuple):
    """The cells of a text file, a worksheet or an array, with any titles and headers still among them."""

    rows: Rows
    unit: str = "row"  # what messages call a row: "line" in a text file
    may_have_header: bool = True  # an array has none
    comments: tuple[tuple[int, str], ...] = ()  # each with its line number
    names: tuple[Cell, ...] = ()  # of the columns, if the sheet was made from named arrays
    source: str = ""  # for the user: the worksheet or array, and what was made of it
    label: str = ""  # tells it from the other sheets of its file


def cell_of(value: object) -> Cell:
    """A number, with a decimal point or comma; otherwise the text, or None if it is blank.

    >>> [cell_of(value) for value in ["1,5", " 2D-1 ", 3, "x1", " "]]
    [1.5, 0.2, 3.0, 'x1', None]
    """
    if value is None:
        return None
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)

    text = str(value).strip().strip(_INVISIBLE).translate(_TO_ASCII)
    if _NUMBER.fullmatch(text):
        return float(text.lower().replace(",", ".").replace("d", "e"))
    return text or None


def text_of(cell: Cell) -> str:
    """A cell as the user would type it: 3.0 is "3", and an empty cell is ""."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell or ""


def numbered_rows(rows: Iterable[Iterable[object]]) -> Rows:
    """Turn rows of values into numbered rows of cells. Empty rows, and empty cells at a row's end, are dropped."""
    kept = []
    n_cells = 0
    for number, values in enumerate(rows, start=1):
        cells = [cell_of(value) for value in values]
        n_cells += len(cells)
        check_cell_count(n_cells)
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            kept.append((number, cells))
    return kept
