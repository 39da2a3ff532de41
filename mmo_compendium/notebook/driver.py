"""Recompute papers, and run their notebooks through papermill."""

import json
import os
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import papermill
from joblib import Parallel, delayed

from mmo_compendium.analysis.paper import Paper
from mmo_compendium.folders import IN_CHECKOUT, ROOT
from mmo_compendium.notebook.animation import losing_and_keeping
from mmo_compendium.notebook.overview import in_a_line, write_overview
from mmo_compendium.notebook.parameters import build_folder, checked_parameters
from mmo_compendium.notebook.reproduction import ROWS_ARE_SAVED, planned
from mmo_compendium.runs import result_files
from mmo_compendium.runs.experiment import Experiment
from mmo_compendium.studies import STUDIES, get_paper
from mmo_core.disk import write_atomically

TUTORIALS = ("00_start_here", "07_your_own_work")
WIDGET = "application/vnd.jupyter.widget-view+json"


@contextmanager
def own_kernel() -> Iterator[None]:
    """Make the kernel `python3` this interpreter with a blank profile, whatever the user has installed."""
    before = dict(os.environ)
    with tempfile.TemporaryDirectory() as folder:
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", "--log-level=CRITICAL"]
        spec = {"argv": argv, "display_name": "Python 3", "language": "python"}
        write_atomically(Path(folder, "kernels", "python3", "kernel.json"), json.dumps(spec))
        os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, [folder, before.get("JUPYTER_PATH")]))
        os.environ["IPYTHONDIR"] = folder
        if before.get("MMO_CACHE"):  # the kernel starts in another folder
            os.environ["MMO_CACHE"] = str(Path(before["MMO_CACHE"]).expanduser().resolve())
        try:
            yield
        finally:
            os.environ.clear()
            os.environ.update(before)


def _without_traces(notebook: Any) -> Any:
    """Drop timings, paths, progress bars and widget state, so that a diff shows only what moved."""
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook.metadata = nbformat.from_dict({"kernelspec": kernel, "language_info": {"name": "python"}})
    for cell in notebook.cells:
        cell.metadata = nbformat.from_dict({"tags": cell.metadata.tags} if cell.metadata.get("tags") else {})
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
            for output in cell.outputs:
                output.get("data", {}).pop(WIDGET, None)
    return notebook


def _as_if_run_by_hand(notebook: Any) -> None:
    """Drop papermill's own cell, which names a folder of this machine, and close the gap in the numbering."""
    notebook.cells = [cell for cell in notebook.cells if "injected-parameters" not in cell.metadata.get("tags", ())]
    for count, cell in enumerate((cell for cell in notebook.cells if cell.cell_type == "code"), start=1):
        for numbered in (cell, *(output for output in cell.outputs if "execution_count" in output)):
            numbered.execution_count = count


def run_notebook(name: str, parameters: dict[str, Any], destination: Path, rows_are_saved: bool = False) -> None:
    """Execute a notebook. Only a finished one is written, and in one step."""
    with own_kernel(), tempfile.TemporaryDirectory() as scratch:
        os.environ[ROWS_ARE_SAVED] = "1" * rows_are_saved
        notebook = papermill.execute_notebook(
            str(ROOT / "notebooks" / f"{name}.ipynb").replace("{", "{{").replace("}", "}}"),
            None,
            parameters,
            kernel_name="python3",
            cwd=scratch,
            progress_bar=False,
        )
    if parameters.get("profile") == "stored":
        _as_if_run_by_hand(notebook)
    write_atomically(destination / "notebooks" / f"{name}.ipynb", nbformat.writes(_without_traces(notebook)) + "\n")


class Task(NamedTuple):
    """A notebook, and the experiments that must run first."""

    notebook: str
    parameters: dict[str, Any] = {}
    paper: Paper | None = None
    experiments: Mapping[str, Experiment] = {}


def _remake(task: Task, out: Path, profile: str, recomputed: set[str] | None, **where: Any) -> None:
    start, paper = time.perf_counter(), task.paper
    if paper is not None:  # here and not in the kernel, so that progress reaches the terminal
        print(f"{paper.key}: computing the runs", flush=True)
        results = result_files.compute(task.experiments, recomputed=recomputed, **where)
        result_files.save(results, paper.stem, out, profile == "full", fresh=recomputed is not None)
        print(f"{paper.key}: {in_a_line(paper, results['main'])} ({time.perf_counter() - start:.0f} s)", flush=True)
    start = time.perf_counter()
    print(f"{task.notebook}: running the notebook", flush=True)
    run_notebook(task.notebook, task.parameters, out, rows_are_saved=paper is not None)
    print(f"{task.notebook}: done ({time.perf_counter() - start:.0f} s)", flush=True)


def reproduce(
    names: Sequence[str], profile: str, fresh: bool, jobs: int, out: Path | None, scheduler: str | None = None
) -> None:
    """Remake the named papers (by default all, and the leagues). The profile `stored` only redraws them."""
    chosen = {get_paper(name).key for name in names} or set(STUDIES)
    out = out or (ROOT if IN_CHECKOUT and profile != "quick" else build_folder(profile))
    papers = [paper for key, paper in STUDIES.items() if key in chosen]
    plans = [planned(paper, checked_parameters(paper, profile, jobs=jobs, out=out)) for paper in papers]
    out = out.expanduser().resolve()
    # What is committed is the notebook under `stored`, which is what nbval reruns.
    parameters = {"profile": "stored" if out == ROOT else profile, "jobs": jobs, "out": str(out)}
    tasks = [
        Task(paper.notebook, parameters, None if profile == "stored" else paper, plan)
        for paper, plan in zip(papers, plans)
    ]
    remake = partial(_remake, out=out, profile=profile, recomputed=set() if fresh else None)
    if profile == "full" or scheduler:  # one paper at a time, on all workers; a quick one is not worth starting them
        while tasks:
            task = tasks.pop(0)
            remake(task, jobs=jobs, title=task.paper and task.paper.key, scheduler=scheduler)
    tasks += [] if names else map(Task, TUTORIALS)
    calls = [delayed(remake)(task, jobs=1, title=None) for task in tasks]
    calls += [] if names else [delayed(_animate)(out)]
    Parallel(jobs if len(calls) > 1 else 1, batch_size=1)(calls)
    if profile == "quick":
        print(f"Open {write_overview(papers, out)} for the figures and the verdict.")
    else:
        print(f"{'Tables' if profile == 'stored' else 'Results, tables'}, figures and notebooks are in {out}")


def _animate(out: Path) -> None:
    write_atomically(out / "figures" / "losing_and_keeping.gif", losing_and_keeping())
