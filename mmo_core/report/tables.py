"""A table that shows in a notebook, prints as stable text, and saves as CSV and LaTeX."""

import html
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from mmo_core.files import write_atomically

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
    """`text` is what a reader sees; a line break in a cell starts a second, fainter line. `data` is the CSV."""

    text: pd.DataFrame
    caption: str
    data: pd.DataFrame
    bold: pd.DataFrame | None = None

    def _rows(self, escape: Callable[[str], str], bold: str, join: Callable[[list[str]], str]) -> list[list[str]]:
        def cell(text: str, strong: bool = False) -> str:
            first, *rest = map(escape, text.split("\n"))
            return join([bold.format(first) if strong else first, *rest])

        strong = self.text.map(lambda _: False) if self.bold is None else self.bold.reindex_like(self.text).eq(True)
        header = [cell(str(name or "")) for name in (self.text.index.name, *self.text.columns)]
        body = zip(self.text.index, self.text.to_numpy(), strong.to_numpy())
        return [header, *([cell(str(name)), *map(cell, texts, flags)] for name, texts, flags in body)]

    def __repr__(self) -> str:
        rows = self._rows(str, "*{}*", " | ".join)
        widths = [max(map(len, column)) for column in zip(*rows)]
        return "\n".join([self.caption, *("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)])

    def _repr_html_(self) -> str:
        def join(lines: list[str]) -> str:
            return "<br>".join([lines[0], *(f'<span style="opacity:.7">{line}</span>' for line in lines[1:])])

        def escape(text: str) -> str:  # a notebook would typeset text between two dollar signs
            return html.escape(text).replace("$", "<span>$</span>")

        header, *body = self._rows(escape, "<b>{}</b>", join)
        prose = self.text.map(lambda text: len(text) > 45).any(axis=None)
        left = ' style="text-align:left"'
        style = left if prose else ' style="white-space:nowrap"'
        lines = ["".join(f"<th{left * bool(prose)}>{name}</th>" for name in header)]
        lines += [f"<th{left}>{row[0]}</th>" + "".join(f"<td{style}>{cell}</td>" for cell in row[1:]) for row in body]
        rows = "".join(f"<tr>{line}</tr>" for line in lines[1:])
        table = "" if self.text.empty else f"<table><thead><tr>{lines[0]}</tr></thead><tbody>{rows}</tbody></table>"
        return f"<p><i>{escape(self.caption)}</i></p>{table}"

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
