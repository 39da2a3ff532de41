"""Which notebooks the driver runs, in what order, and what it does when a kernel does not start."""

import socket

import nbformat
import pytest
from jupyter_client.connect import LocalPortCache
from papermill import PapermillExecutionError
from sentences import read

from mmo_compendium.notebook import driver
from mmo_compendium.notebook.widgets import WIDGET, drop_live_widgets
from mmo_compendium.studies import STUDIES


@pytest.fixture
def remade(monkeypatch):
    calls = []

    def remake(task, title=None, scheduler=None, **_):
        calls.append((task.notebook, task.paper is not None, title, scheduler))

    monkeypatch.setattr(driver, "_remake", remake)
    monkeypatch.setattr(driver, "_animate", lambda out: calls.append(("animation",)))
    monkeypatch.setattr(driver, "write_overview", lambda papers, out: out)
    return calls


@pytest.mark.parametrize(
    ("profile", "scheduler", "computes", "title"),
    [
        ("full", None, True, "hrea"),
        ("quick", "cluster", True, "hrea"),
        ("quick", None, True, None),
        ("stored", None, False, None),
    ],
)
def test_only_a_full_study_or_one_on_a_cluster_shows_its_progress(
    remade, tmp_path, profile, scheduler, computes, title
):
    driver.reproduce(["hrea"], profile, False, 1, tmp_path, scheduler)
    assert remade == [("04_hrea", computes, title, scheduler)]


@pytest.mark.parametrize("profile", ["stored", "full"])
def test_without_names_each_notebook_runs_once_and_then_the_animation(remade, tmp_path, profile):
    driver.reproduce([], profile, False, 1, tmp_path)
    studies = [paper.notebook for paper in STUDIES.values()]
    assert [call[0] for call in remade] == [*studies, *driver.TUTORIALS, "animation"]


def test_a_quick_run_has_every_study_and_no_tutorial(remade, tmp_path):
    driver.reproduce([], "quick", False, 1, tmp_path)
    studies = [paper.notebook for paper in STUDIES.values()]
    assert [call[0] for call in remade] == studies[::-1]


@pytest.fixture
def run_cell(tmp_path, monkeypatch):
    """Run a notebook of one cell through the driver, and return what it printed."""
    monkeypatch.setattr(driver, "ROOT", tmp_path)
    (tmp_path / "notebooks").mkdir()

    def run(code):
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
        nbformat.write(notebook, tmp_path / "notebooks" / "tiny.ipynb")
        driver.run_notebook("tiny", {}, tmp_path / "out")
        return nbformat.read(tmp_path / "out" / "notebooks" / "tiny.ipynb", 4).cells[0].outputs[0].text

    return run


@pytest.fixture
def taken_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield server.getsockname()[1]


def test_a_kernel_whose_port_was_taken_is_started_again(run_cell, taken_port, monkeypatch):
    find_port = LocalPortCache.find_available_port
    taken = [taken_port]
    monkeypatch.setattr(LocalPortCache, "find_available_port", lambda *args: taken.pop() if taken else find_port(*args))
    assert run_cell("print(6 * 7)") == "42\n"
    assert not taken


def test_a_kernel_that_never_starts_is_an_error(run_cell, taken_port, monkeypatch, tmp_path):
    monkeypatch.setattr(LocalPortCache, "find_available_port", lambda *args: taken_port)
    monkeypatch.setattr(LocalPortCache, "return_port", lambda *args: None)
    with pytest.raises(RuntimeError, match="Kernel died before replying"):
        run_cell("print(6 * 7)")
    assert not (tmp_path / "out").exists()


def test_a_notebook_that_fails_is_not_run_again(run_cell, tmp_path):
    log = tmp_path / "log"
    with pytest.raises(PapermillExecutionError, match="ZeroDivisionError"):
        run_cell(f"print('ran', file=open({str(log)!r}, 'a'), flush=True); 1 / 0")
    assert log.read_text(encoding="utf-8") == "ran\n"


@pytest.mark.parametrize("profile", ["stored", "quick", "full"])
def test_no_value_saved_in_a_notebook_reaches_a_reproduction(monkeypatch, tmp_path, profile):
    tasks = []
    monkeypatch.setattr(driver, "_remake", lambda task, *_, **__: tasks.append(task))
    monkeypatch.setattr(driver, "write_overview", lambda papers, out: out)
    driver.reproduce(list(STUDIES), profile, False, 1, tmp_path)
    assert len(tasks) == len(STUDIES)
    for task in tasks:
        (cell,) = [cell for cell in read(task.notebook).cells if "parameters" in cell.metadata.get("tags", ())]
        saved = {}
        exec(cell.source, {}, saved)
        assert set(task.parameters) == set(saved)


def test_a_saved_notebook_keeps_a_sliders_text_and_not_its_dead_widget():
    outputs = [{"data": {WIDGET: {"model_id": "a"}, "text/plain": "Run this cell"}}, {"text": "printed"}]
    drop_live_widgets({"type": "notebook", "content": {"cells": [{"outputs": outputs}, {"source": "text"}]}})
    assert outputs == [{"data": {"text/plain": "Run this cell"}}, {"text": "printed"}]
