"""Tables as HTML that fits a page and reads without styles, which GitHub strips.

Long text is broken into lines here, and a table that is still too wide continues below itself.
"""

import html
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

PAGE, CHARACTER, PADDING = 980, 8.4, 28  # pixels, for a sans-serif font of 14 in GitHub's cells
PROSE = 24  # characters: a longer line may be broken


class Cell(NamedTuple):
    lines: list[str]  # all but the first are in italics
    bold: bool = False


def escaped(text: str) -> str:
    return html.escape(text).replace("$", "<span>$</span>")  # a notebook would typeset text between dollar signs


def _broken(line: str, width: int) -> list[str]:
    return textwrap.wrap(line, width, break_on_hyphens=False) if len(line) > width else [line]


def _widths(header: Sequence[Cell], body: Sequence[Sequence[Cell]]) -> np.ndarray:
    """Characters per column: what the body needs, and the longest word of the heading; prose gives way to fit."""
    words = [max([1, *(len(word) + 1 for line in cell.lines for word in line.split())]) for cell in header]
    lengths = [max(len(line) for cell in column for line in cell.lines) for column in zip(*body)]
    widths = np.maximum(np.minimum(words, PROSE), lengths)
    widths[0] += 2  # the first column is bold
    while CHARACTER * widths.sum() + PADDING * len(widths) > PAGE and widths.max() > PROSE:
        widths[widths.argmax()] -= 1
    return widths


def _blocks(widths: np.ndarray) -> list[list[int]]:
    """The fewest equal runs of columns that fit, each led by the first column."""
    for count in range(1, len(widths)):
        blocks = [[0, *part] for part in np.array_split(np.arange(1, len(widths)), count)]
        if all((CHARACTER * widths[block] + PADDING).sum() <= PAGE for block in blocks):
            break
    return blocks


def _cell(tag: str, cell: Cell, width: int, left: bool) -> str:
    first, *rest = ("<br>".join(map(escaped, _broken(line, width))) for line in cell.lines)
    lines = [f"<b>{first}</b>" if cell.bold else first, *(f"<i>{line}</i>" for line in rest)]
    align = ' align="left" style="text-align:left"' if left else ' align="right"'
    return f"<{tag}{align}>{'<br>'.join(lines)}</{tag}>"


def html_table(header: Sequence[Cell], body: Sequence[Sequence[Cell]]) -> str:
    widths = _widths(header, body)

    def row(cells: Sequence[Cell], block: list[int], tag: str) -> str:
        shown = (_cell(tag if k else "th", cells[k], widths[k], k == 0 or widths[k] >= PROSE) for k in block)
        return f"<tr>{''.join(shown)}</tr>"

    parts = ((row(header, block, "th"), "".join(row(each, block, "td") for each in body)) for block in _blocks(widths))
    return "<p>Continued:</p>".join(f"<table><thead>{a}</thead><tbody>{b}</tbody></table>" for a, b in parts)
