import io
import shutil
import subprocess
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest

from mmo_compendium.folders import ROOT
from mmo_compendium.report.tables import number, plain_table


def test_numbers_keep_their_digits():
    values = [0.05354, 1.14372, 14.06, 99.96, 1234.5, 3e-7, 0.0, np.inf, np.nan]
    assert [number(value) for value in values] == ["0.0535", "1.14", "14.1", "100", "1234", "3.0e-07", "0", "∞", "–"]


NAMES = ["A&B_1", "<b>", "=1+1", "[x]", "*", "50% #1 {$a$}", "\\input~^|", "@sum", "-2+3"]


HOSTILE = plain_table(pd.DataFrame(dict.fromkeys(NAMES, NAMES), index=NAMES), " ".join(NAMES))


def test_names_stay_text_in_html():
    parser, tags, texts = HTMLParser(), set(), []
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), texts.append
    parser.feed(HOSTILE._repr_html_())
    assert "b" not in tags
    blocks = HOSTILE._repr_html_().count("<table>")  # each repeats the names of the rows
    assert "".join(texts).count("<b>") == "".join(texts).count("{$a$}") == len(NAMES) + 2 + blocks


def test_names_stay_text_in_a_spreadsheet():
    cells = pd.read_csv(io.StringIO(HOSTILE.to_csv()), header=None).to_numpy().ravel()
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)
    assert {"'=1+1", "A&B_1"} <= set(cells)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_hostile_names_and_every_committed_table_compile_in_latex(tmp_path):
    empty = plain_table(pd.DataFrame({"ratio": np.empty(0)}), "What a quick run may leave of a table.")
    tables = [
        HOSTILE.to_latex(),
        empty.to_latex(),
        *(path.read_text(encoding="utf-8") for path in sorted((ROOT / "data" / "tables").rglob("*.tex"))),
    ]
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    (tmp_path / "all.tex").write_text(preamble + "\\clearpage\n".join(tables) + r"\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    assert r"A\&B\_1" in tables[0]


def test_a_wide_table_continues_below_and_loses_no_cell():
    frame = pd.DataFrame(
        [[f"value {row}-{k} (0.001)" for k in range(9)] for row in range(2)], columns=list("abcdefghi")
    )
    shown = plain_table(frame, "")._repr_html_()
    assert shown.count("<table>") == 2 and all(shown.count(f">{cell}<") == 1 for cell in frame.to_numpy().ravel())
