"""Tables as HTML that fits a page and reads without styles, which GitHub strips.

Long text is broken into lines here, and a table that is still too wide continues below itself.
"""

import html
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array

# Widths in pixels, for a sans-serif font of size 14 in GitHub's cells.
PAGE_PIXELS = 980
CHARACTER_PIXELS = 8.4
PADDING_PIXELS = 28  # of one cell

PROSE_WIDTH = 24  # characters: a column this wide is aligned left, and a wider one may be narrowed to it
BOLD_ALLOWANCE = 2  # characters added to the first column, which is bold


class Cell(NamedTuple):
    """The lines of a cell. The first may be bold, and the others are in italics."""

    lines: list[str]
    bold: bool = False

    @classmethod
    def of(cls, text: str, bold: bool = False) -> "Cell":
        """The cell for a text that may hold line breaks."""
        return cls(text.split("\n"), bold)


def escaped(text: str) -> str:
    """Escape text for HTML, and keep a notebook from typesetting what lies between two dollar signs."""
    return html.escape(text).replace("$", "<span>$</span>")


def _heading_width(heading: Cell) -> int:
    """A heading may break between words, so it needs room only for its longest word and a space."""
    words = " ".join(heading.lines).split()
    longest = max((len(word) for word in words), default=0)
    return min(longest + 1, PROSE_WIDTH)


def _longest_line(column: Sequence[Cell]) -> int:
    return max(len(line) for cell in column for line in cell.lines)


def _column_widths(header: Sequence[Cell], body: Sequence[Sequence[Cell]]) -> Array:
    """The characters in each column. The widest columns are narrowed until the table fits, or none is prose."""
    heading_widths = [_heading_width(heading) for heading in header]
    body_widths = [_longest_line(column) for column in zip(*body)]
    widths = np.maximum(heading_widths, body_widths)
    widths[0] += BOLD_ALLOWANCE
    while not _fits_page(widths) and widths.max() > PROSE_WIDTH:
        widths[widths.argmax()] -= 1
    return widths


def _fits_page(widths: Array) -> bool:
    return bool(CHARACTER_PIXELS * widths.sum() + PADDING_PIXELS * len(widths) <= PAGE_PIXELS)


def _blocks(widths: Array) -> list[list[int]]:
    """Split the columns evenly into the fewest blocks that each fit the page. Each block repeats the first column."""
    other_columns = np.arange(1, len(widths))
    for n_blocks in range(1, len(widths)):
        blocks = [[0, *part] for part in np.array_split(other_columns, n_blocks)]
        pixels = [(CHARACTER_PIXELS * widths[block] + PADDING_PIXELS).sum() for block in blocks]
        if max(pixels) <= PAGE_PIXELS:
            break
    return blocks


def _line_html(line: str, width: int) -> str:
    if len(line) <= width:
        return escaped(line)
    pieces = textwrap.wrap(line, width, break_on_hyphens=False)
    return "<br>".join(escaped(piece) for piece in pieces)


def _cell_html(cell: Cell, tag: str, width: int, align_left: bool) -> str:
    first, *rest = (_line_html(line, width) for line in cell.lines)
    if cell.bold:
        first = f"<b>{first}</b>"
    italics = [f"<i>{line}</i>" for line in rest]
    content = "<br>".join([first, *italics])
    alignment = 'align="left" style="text-align:left"' if align_left else 'align="right"'
    return f"<{tag} {alignment}>{content}</{tag}>"


def _row_html(cells: Sequence[Cell], columns: Sequence[int], widths: Array, is_header: bool) -> str:
    parts = []
    for column in columns:
        names_the_row = column == 0
        tag = "th" if is_header or names_the_row else "td"
        align_left = names_the_row or widths[column] >= PROSE_WIDTH
        parts.append(_cell_html(cells[column], tag, widths[column], align_left))
    return f"<tr>{''.join(parts)}</tr>"


def html_table(header: Sequence[Cell], body: Sequence[Sequence[Cell]]) -> str:
    """The HTML of a table whose first column names the rows. A wide table comes as several, one below another."""
    widths = _column_widths(header, body)
    tables = []
    for columns in _blocks(widths):
        head = _row_html(header, columns, widths, is_header=True)
        rows = "".join(_row_html(row, columns, widths, is_header=False) for row in body)
        tables.append(f"<table><thead>{head}</thead><tbody>{rows}</tbody></table>")
    return "<p>Continued:</p>".join(tables)
