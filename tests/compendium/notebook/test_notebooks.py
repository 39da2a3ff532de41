"""The papermill path, the exercises, and what is committed. nbval reruns the notebooks themselves."""

import ast
import importlib
import json
import re
import shutil
import subprocess
import sys
from itertools import takewhile

import pandas as pd
import pytest
from papermill import PapermillExecutionError
from sentences import SOLUTION, read, text_of
from support import cached_runs, python

from mmo_compendium.cli import main
from mmo_compendium.folders import ROOT
from mmo_compendium.leagues.verdict import paths_of
from mmo_compendium.notebook.driver import HIDING_TAGS, TUTORIALS, run_notebook
from mmo_compendium.notebook.listings import listing
from mmo_compendium.notebook.parameters import checked_parameters
from mmo_compendium.notebook.reproduction import ROWS_ARE_SAVED, Reproduction
from mmo_compendium.notebook.widgets import WIDGET
from mmo_compendium.papers import PAPERS
from mmo_compendium.studies import STUDIES
from mmo_core.algorithms import CATALOGUE

NOTEBOOKS = sorted([*TUTORIALS, *(paper.notebook for paper in STUDIES.values())])


def missing_exhibits(root, key):
    files = [root / path for exhibit in PAPERS[key].exhibits for path in paths_of(PAPERS[key], exhibit)]
    files += [file.with_suffix({".csv": ".tex", ".png": ".pdf"}[file.suffix]) for file in files]
    return [file for file in files if not file.exists()]


@pytest.mark.slow
@pytest.mark.parametrize("key", STUDIES)
def test_papermill_computes_two_problems_and_two_runs(key, cache, tmp_path, monkeypatch):
    broken = tmp_path / "jupyter" / "kernels" / "python3"  # the user's own kernel must not be the one that runs
    broken.mkdir(parents=True)
    (broken / "kernel.json").write_text(json.dumps({"argv": ["false"], "display_name": "x", "language": "python"}))
    monkeypatch.setenv("JUPYTER_PATH", str(broken.parents[1]))
    paper, out = STUDIES[key], tmp_path / "with space"
    problems = paper.quick[:2]
    parameters = {"profile": "quick", "runs": 2, "problems": ", ".join(problems), "jobs": 1, "out": str(out)}
    run_notebook(paper.notebook, parameters, out)
    rows = pd.read_csv(out / "data" / "results" / f"{paper.stem}.csv")
    assert (set(rows.problem), len(rows)) == (set(problems), 2 * 2 * len(paper.main.entrants))
    assert len(cached_runs(cache)) >= len(rows)
    text = (out / "notebooks" / f"{paper.notebook}.ipynb").read_text(encoding="utf-8")
    assert "QUICK RUN" in text and "The text describes the stored runs" in text
    assert not re.search(r"\b1 problems|p = nan|– of resamples", text)
    assert key not in PAPERS or {file.suffix for file in missing_exhibits(out, key)} == {".pdf"}  # drafts have none


def test_a_misspelt_parameter_is_refused_before_any_work(cache, tmp_path):
    with pytest.raises(PapermillExecutionError, match="unknown parameter 'rnus'; did you mean runs"):
        run_notebook(
            PAPERS["mmoea_cas"].notebook, {"profile": "full", "rnus": 2, "out": str(tmp_path / "out")}, tmp_path / "out"
        )
    assert not cached_runs(cache) and not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "problems", [["mmf1", "MMF4"], "MMF1,MMF4", "MMF1 MMF4", "[MMF1, MMF4]", "['MMF1', 'MMF4']", '("MMF1", "MMF4")']
)
def test_a_list_passed_as_text_is_understood(problems):
    assert checked_parameters(PAPERS["mmoea_cas"], problems=problems).problems == ("MMF1", "MMF4")


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"profile": "ful"}, "did you mean full"),
        ({"problems": "MMF1, IDMPM2T1"}, "unknown problem of this paper 'IDMPM2T1'"),
        ({"problems": 3}, "list of names"),
        ({"problems": "[]"}, "list of names"),
        ({"runs": "two"}, "whole number"),
        ({"runs": 22}, "stored runs have seeds 1 to 21"),
        ({"seed": 5}, "stored runs have seeds 1 to 21"),
        ({"jobs": "all"}, "jobs must be"),
        ({"profile": "full", "runs": 2, "out": ROOT}, "would overwrite the stored results"),
        ({"out": ROOT / "README.md"}, "cannot write"),
    ],
)
def test_bad_parameters_are_refused(parameters, message):
    with pytest.raises(ValueError, match=message):
        checked_parameters(PAPERS["mmoea_cas"], **parameters)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_the_solution_of_each_exercise_is_tested_and_clean(name):
    solutions = list(SOLUTION.finditer(text_of(read(name))))
    tests = vars(importlib.import_module(f"prose.test_{name}")).values()
    quoted = [test.sentences[0] for test in tests if hasattr(test, "sentences")]
    lint = [sys.executable, "-m", "ruff", "check", "--ignore", "I", "--stdin-filename", "solution.py"]
    assert len(solutions) >= 3
    for solution in solutions:
        assert any(sentence in solution["answer"] for sentence in quoted), solution["answer"]
        assert "assert " not in solution["code"]
        assert subprocess.run(lint, input=solution["code"], text=True, cwd=ROOT).returncode == 0


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_committed_notebook_is_executed_small_and_free_of_this_machine(name):
    text, notebook = (ROOT / "notebooks" / f"{name}.ipynb").read_text(encoding="utf-8"), read(name)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert len(text.encode()) < 2_000_000
    assert not any(trace in text for trace in (WIDGET, "injected-parameters", "QUICK RUN", f"{ROOT}/", "/tmp/"))


@pytest.mark.parametrize("key", PAPERS)
def test_every_exhibit_is_committed(key):
    assert not missing_exhibits(ROOT, key)
    assert sum(len(paper.exhibits) for paper in PAPERS.values()) == 69


def test_the_animation_moves():
    code = "from mmo_compendium.notebook.animation import *; "
    code += "print(Image.open(io.BytesIO(losing_and_keeping())).n_frames)"
    assert int(python("-c", code)) > 10


def test_redrawing_runs_nothing_and_gives_the_committed_tables(cache, tmp_path):
    assert main(["reproduce", "--redraw", "mmoea_cas", "--jobs", "1", "--out", str(tmp_path)]) == 0
    folder = f"data/tables/{PAPERS['mmoea_cas'].stem}"
    ours, committed = (
        {path.name: path.read_text(encoding="utf-8") for path in (root / folder).iterdir()} for root in (tmp_path, ROOT)
    )
    assert ours == committed
    assert not (tmp_path / "data" / "results").exists() and not cached_runs(cache)
    assert str(tmp_path) not in (tmp_path / "notebooks" / "02_mmoea_cas.ipynb").read_text(encoding="utf-8")


@pytest.mark.parametrize("key", PAPERS)
def test_a_lesson_shows_its_main_loop_three_formulas_and_a_checked_exercise(key):
    cells, function = read(PAPERS[key].notebook).cells, CATALOGUE[PAPERS[key].proposes].function
    lesson = list(takewhile(lambda cell: not cell.source.startswith("## Part 2"), cells))
    prose = re.sub(r"(?s)<details>.*?</details>", "", "".join(c.source for c in lesson if c.cell_type == "markdown"))
    shown = "".join(out.get("data", {}).get("text/markdown", "") for c in lesson for out in c.get("outputs", []))
    assert len(lesson) < len(cells) and prose.count("$$") >= 6
    assert listing(function) in shown
    assert any("check(" in cell.source for cell in lesson if cell.cell_type == "code")


def test_the_notebook_does_not_compute_again_what_the_driver_has_saved(tmp_path, monkeypatch, cache):
    chosen = {"profile": "quick", "runs": 2, "problems": "MMF1", "jobs": 1, "out": tmp_path / "out"}
    first = Reproduction("mmoea_cas", **chosen)
    shutil.rmtree(cache / "runs")  # as if it could not be written
    monkeypatch.setenv(ROWS_ARE_SAVED, "1")
    assert Reproduction("mmoea_cas", **chosen).runs.equals(first.runs) and not cached_runs(cache)


def test_a_quick_run_tells_each_stage_and_ends_on_one_page(cache, tmp_path, capsys):
    out = tmp_path / "a <b> & c"
    assert main(["reproduce", "--quick", "mmoea_cas", "--out", str(out)]) == 0
    lines, page = capsys.readouterr().out.splitlines(), (out / "index.html").read_text(encoding="utf-8")
    assert len(lines) == 5 and "within a factor of 1.3 of print" in lines[1] and str(out / "index.html") in lines[-1]
    images = re.findall(r'<img src="([^"]*)"', page)
    assert images[0].endswith("agreement.png") and all((out / image).exists() for image in images)
    verdicts = pd.read_csv(ROOT / "data/tables/luo2021_mmoea_cas/claims.csv").verdict.tolist()
    assert re.findall(r"<td>(holds|partly|fails|inconclusive)</td>", page) == verdicts
    assert "TriMOEA-TA&amp;R" in page
    text = (out / "notebooks" / "02_mmoea_cas.ipynb").read_text(encoding="utf-8")
    assert text.index("## Part 2") < text.index("The text describes the stored runs") < text.index("## Part 3")
    assert "– of resamples" not in text


def visible_code(name):
    """The syntax tree of each cell that a reader sees without unfolding it."""
    cells = [cell for cell in read(name).cells if cell.cell_type == "code"]
    return [ast.parse(cell.source) for cell in cells if not HIDING_TAGS & set(cell.metadata.get("tags", ()))]


def test_checks_and_imports_stay_out_of_the_readers_way():
    assert not [cell for name in NOTEBOOKS for cell in read(name).cells if "assert " in cell.source]
    for tree in (tree for name in NOTEBOOKS for tree in visible_code(name)):
        imports = [node for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
        assert sum(len(node.names) for node in imports) <= 8


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_prints_one_piece_of_the_librarys_source_at_most(name):
    code = "\n".join(cell.source for cell in read(name).cells if cell.cell_type == "code")
    assert len(re.findall(r"^source\(\w+\)$", code, flags=re.MULTILINE)) == code.count("source(") <= 1
    assert "import inspect" not in code
