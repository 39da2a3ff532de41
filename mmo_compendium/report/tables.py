"""A table that shows in a notebook, prints as stable text, and saves as CSV and LaTeX."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import repeat
from pathlib import Path

import numpy as np
import pandas as pd

from mmo_compendium.report.html_table import Cell, escaped, html_table
from mmo_core.disk import write_atomically

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}", "\n": " ", "\r": " "},
    **{"−": "$-$", "≈": r"$\approx$", "≠": r"$\neq$", "±": r"$\pm$", "×": r"$\times$", "∞": r"$\infty$"},
    **{"≤": r"$\leq$", "≥": r"$\geq$", "†": r"\dag{}", "–": "--", "→": r"$\to$", "π": r"$\pi$"},
    **{"ε": r"$\varepsilon$", "η": r"$\eta$", "α": r"$\alpha$"},
}


def latex_text(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)


def _spreadsheet_text(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value) else value


def number(value: float) -> str:
    """Three significant digits."""
    if not np.isfinite(value):
        return "–" if np.isnan(value) else "∞"
    if value and not 1e-4 <= abs(value) < 1e6:
        return f"{value:.1e}"
    return f"{value:.0f}" if abs(value) >= 99.95 or not value else f"{value:#.3g}"


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """`text` is what a reader sees; a line break in a cell starts a second line, in italics. `data` is the CSV."""

    text: pd.DataFrame
    caption: str
    data: pd.DataFrame
    bold: pd.DataFrame | None = None

    def _cells(self) -> list[list[Cell]]:
        """The header, then each row under its name."""
        strong = self.text.map(lambda _: False) if self.bold is None else self.bold.reindex_like(self.text).eq(True)
        names = ("" if name is None else str(name) for name in (self.text.index.name, *self.text.columns))
        body = zip(self.text.index, self.text.to_numpy(), strong.to_numpy())
        rows = [zip([str(name), *texts], [False, *flags]) for name, texts, flags in body]
        return [[Cell(text.split("\n"), flag) for text, flag in row] for row in [zip(names, repeat(False)), *rows]]

    def _rows(self, escape: Callable[[str], str], bold: str, join: Callable[[list[str]], str]) -> list[list[str]]:
        def text(cell: Cell) -> str:
            first, *rest = map(escape, cell.lines)
            return join([bold.format(first) if cell.bold else first, *rest])

        return [list(map(text, row)) for row in self._cells()]

    def __repr__(self) -> str:
        rows = self._rows(str, "*{}*", " | ".join)
        widths = [max(map(len, column)) for column in zip(*rows)]
        return "\n".join([self.caption, *("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)])

    def _repr_html_(self) -> str:
        header, *body = self._cells()
        return f"<p><i>{escaped(self.caption)}</i></p>{'' if self.text.empty else html_table(header, body)}"

    def to_latex(self) -> str:
        """A `table` environment for the packages booktabs and graphicx, shrunk to the line if it is wider."""

        def join(lines: list[str]) -> str:
            return lines[0] if len(lines) == 1 else r"\begin{tabular}{@{}r@{}}" + r" \\ ".join(lines) + r"\end{tabular}"

        header, *body = (" & ".join(row) + r" \\" for row in self._rows(latex_text, r"\textbf{{{}}}", join))
        kinds = "".join("p{6cm}" if any(len(text) > 60 for text in column) else "r" for _, column in self.text.items())
        lines = [
            r"\begin{table}\centering",
            rf"\caption{{{latex_text(self.caption)}}}",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{l{kinds}}}",
            *(r"\toprule", header, r"\midrule", *body, r"\bottomrule"),
            r"\end{tabular}}",
            r"\end{table}",
        ]
        return "\n".join(lines) + "\n"

    def to_csv(self) -> str:
        safe = self.data.map(_spreadsheet_text).rename(columns=_spreadsheet_text)
        return safe.to_csv(index=False, float_format="%.6g", lineterminator="\n")

    def save(self, stem: str | Path) -> None:
        """Write `<stem>.csv` and `<stem>.tex`."""
        write_atomically(Path(f"{stem}.csv"), self.to_csv())
        write_atomically(Path(f"{stem}.tex"), self.to_latex())


def plain_table(frame: pd.DataFrame, caption: str, bold: pd.DataFrame | None = None) -> Table:
    """A table of a frame as it stands. Floats get three digits, and `share` columns a percent sign."""

    def text(column: pd.Series) -> pd.Series:
        if "share" in str(column.name):
            return column.map(lambda value: "–" if pd.isna(value) else f"{value:.0%}")
        return column.map(lambda value: number(value) if isinstance(value, float) else str(value))

    shown = pd.DataFrame({name: text(column) for name, column in frame.items()}, index=frame.index)
    return Table(shown, caption, frame.reset_index(), bold)


@dataclass(frozen=True, repr=False)
class Prose:
    """A sentence whose numbers were computed, shown as ordinary text."""

    markdown: str

    def __repr__(self) -> str:
        return self.markdown

    def _repr_markdown_(self) -> str:
        return self.markdown


def in_a_list(names: Iterable[str]) -> str:
    *others, last = list(names) or [""]
    return f"{', '.join(others)} and {last}" if others else last
