"""Recompute papers, and run their notebooks through papermill."""

import json
import os
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
import papermill
from joblib import Parallel, delayed

from mmo_core.files import IN_CHECKOUT, ROOT, write_atomically
from mmo_core.notebook.animation import losing_and_keeping
from mmo_core.notebook.parameters import build_folder, checked_parameters
from mmo_core.notebook.reproduction import ROWS_ARE_SAVED, planned
from mmo_core.papers import STUDIES, get_paper
from mmo_core.runs import result_files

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


def reproduce(
    names: Sequence[str], profile: str, fresh: bool, jobs: int, out: Path | None, scheduler: str | None = None
) -> None:
    """Remake the named papers (by default all, and the league). The profile `stored` only redraws them."""
    chosen = {get_paper(name).key for name in names} or set(STUDIES)
    out = out or (ROOT if IN_CHECKOUT and profile != "quick" else build_folder(profile))
    papers = [paper for key, paper in STUDIES.items() if key in chosen]
    plans = [planned(paper, checked_parameters(paper, profile, jobs=jobs, out=out)) for paper in papers]
    out = out.expanduser().resolve()
    # What is committed is the notebook under `stored`, which is what nbval reruns.
    parameters = {"profile": "stored" if out == ROOT else profile, "jobs": jobs, "out": str(out)}
    last: list[tuple[str, dict[str, Any]]] = [(name, {}) for name in TUTORIALS if not names]
    recomputed: set[str] | None = set() if fresh else None
    for paper, experiments in zip(papers, plans):
        if profile == "stored":
            last.append((paper.notebook, parameters))
            continue
        start = time.perf_counter()
        # Here and not in the kernel, so that the progress bar reaches the terminal.
        results = result_files.compute(experiments, jobs, title=paper.key, scheduler=scheduler, recomputed=recomputed)
        result_files.save(results, paper.stem, out, profile == "full", fresh)
        ran = time.perf_counter()
        run_notebook(paper.notebook, parameters, out, rows_are_saved=True)
        print(f"{paper.key}: runs {ran - start:.0f} s, notebook {time.perf_counter() - ran:.0f} s", flush=True)
    Parallel(jobs)(delayed(run_notebook)(*notebook, out) for notebook in last)
    if not names:
        write_atomically(out / "figures" / "losing_and_keeping.gif", losing_and_keeping())
    print(f"{'Tables' if profile == 'stored' else 'Results, tables'}, figures and notebooks are in {out}")
