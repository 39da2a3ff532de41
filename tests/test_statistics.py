import io
import shutil
import subprocess
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from mmo_core.files import ROOT
from mmo_core.study import statistics
from mmo_core.study.claims.rules import all_of, at_least, every
from mmo_core.study.protocols import MMOEA_CAS, PAPERS
from mmo_core.study.published import compare_with_printed, printed_cells, printed_summaries
from mmo_core.study.tables import number, plain_table


def runs(indicator, **cells):
    parts = (pd.DataFrame({"problem": "MMF1", "algorithm": name, indicator: values}) for name, values in cells.items())
    return pd.concat(parts, ignore_index=True)


@given(st.integers(0, 1000))
def test_marks_follow_the_wilcoxon_rank_sum_test(seed):
    a, b = np.random.default_rng(seed).normal([[0], [seed % 3 - 1]], size=(2, 21))
    test = stats.ranksums(a, b)
    if abs(test.pvalue - 0.05) > 0.003:  # ours has a continuity correction
        assert statistics.rank_sum_mark(a, b) == (
            "tie" if test.pvalue > 0.05 else "better" if test.statistic < 0 else "worse"
        )


@pytest.mark.parametrize(("indicator", "low"), [("igdx", "better"), ("psp", "worse"), ("hv_exact", "worse")])
def test_marks_know_which_way_is_better(indicator, low):
    rows = runs(indicator, low=np.arange(1.0, 9), own=np.arange(11.0, 19), same=np.arange(11.0, 19))
    assert statistics.marks(rows, indicator, "own").iloc[0].tolist() == [low, "", "tie"]
    assert (statistics.marks(rows, indicator, None).iloc[0].low == "") == (low == "better")


def test_a_negative_inverse_volume_ranks_last():
    table = statistics.wide(runs("rhv", broken=[-5.0, 1.0], sound=[2.0, 2.0]), "rhv")
    assert statistics.problem_ranks(table, "rhv").iloc[0].tolist() == [2, 1]


@pytest.mark.parametrize(
    ("factor", "spread", "agrees"),
    [(1.29, 0, True), (1 / 1.29, 0, True), (1.31, 0, False), (1.5, 1, True), (2, 1, False)],
)
def test_a_cell_agrees_by_ratio_or_by_sampling_error(factor, spread, agrees):
    values = 0.0535 * (factor + spread * stats.zscore(np.arange(21), ddof=1))  # printed: 0.0535 (0.00506)
    cells = compare_with_printed(MMOEA_CAS, runs("igdx", mmoea_cas=values).assign(igdf=1.0)).set_index("indicator")
    assert cells.ratio["igdx"] == pytest.approx(max(factor, 1 / factor))
    assert cells.agrees["igdx"] == agrees


@pytest.mark.parametrize("key", ["mmoea_cas", "mmode_ap"])
def test_printed_marks_point_the_way_that_the_papers_own_counts_say(key):
    cells, counts = printed_cells(PAPERS[key]), printed_summaries(PAPERS[key])
    worse = (cells["mark"] == "worse").groupby([cells.table, cells.algorithm]).sum()
    expected = counts[counts.quantity == "n_worse"].set_index(["table", "algorithm"]).value
    shared = worse.index.intersection(expected.index)
    assert len(shared) >= 8
    assert worse[shared].tolist() == expected[shared].tolist()


def test_the_rules_for_verdicts():
    assert [at_least(count, 10, 22) for count in (12, 8, 7, 5, 4)] == ["holds", "holds", "partly", "partly", "fails"]
    assert [every(cases) for cases in ([True] * 2, [True, False], [True, False, False])] == ["holds", "partly", "fails"]
    assert [all_of("holds", other) for other in ("holds", "fails")] == ["holds", "partly"]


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
    assert "".join(texts).count("<b>") == "".join(texts).count("{$a$}") == len(NAMES) + 3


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
        *(path.read_text() for path in sorted((ROOT / "data" / "tables").rglob("*.tex"))),
    ]
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    (tmp_path / "all.tex").write_text(preamble + "\\clearpage\n".join(tables) + r"\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    assert r"A\&B\_1" in tables[0]
