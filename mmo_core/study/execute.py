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

from mmo_core.files import IN_CHECKOUT, ROOT, write_atomically
from mmo_core.study import store
from mmo_core.study.parameters import build_folder, checked_parameters
from mmo_core.study.plots.animation import losing_and_keeping
from mmo_core.study.protocols import STUDIES, get_paper
from mmo_core.study.reproduction import planned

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
        if "MMO_CACHE" in before:  # the kernel starts in another folder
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


def run_notebook(name: str, parameters: dict[str, Any], destination: Path | None) -> None:
    """Execute a notebook. Only a finished one is written, and in one step."""
    with own_kernel(), tempfile.TemporaryDirectory() as scratch:
        notebook = papermill.execute_notebook(
            str(ROOT / "notebooks" / f"{name}.ipynb").replace("{", "{{").replace("}", "}}"),
            None,
            parameters,
            kernel_name="python3",
            cwd=scratch,
            progress_bar=False,
        )
    if destination is not None:
        write_atomically(destination / "notebooks" / f"{name}.ipynb", nbformat.writes(_without_traces(notebook)) + "\n")


def reproduce(
    names: Sequence[str], quick: bool, fresh: bool, jobs: int, out: Path | None, scheduler: str | None = None
) -> None:
    """Recompute the named papers (by default all, and the league), with their tables, figures and notebooks."""
    profile = "quick" if quick else "full"
    chosen = {get_paper(name).key for name in names} or set(STUDIES)
    out = out or (ROOT if IN_CHECKOUT and not quick else build_folder(profile))
    papers = [paper for key, paper in STUDIES.items() if key in chosen]
    plans = [planned(paper, checked_parameters(paper, profile, jobs=jobs, out=out)) for paper in papers]
    out = out.expanduser().resolve()
    recomputed: set[str] | None = set() if fresh else None
    for paper, experiments in zip(papers, plans):
        start = time.perf_counter()
        # Here and not in the kernel, so that the progress bar reaches the terminal. The notebook finds them cached.
        store.compute(experiments, jobs, title=paper.key, scheduler=scheduler, recomputed=recomputed)
        ran = time.perf_counter()
        run_notebook(paper.notebook, {"profile": profile, "jobs": jobs, "out": str(out)}, None if out == ROOT else out)
        if out == ROOT:
            run_notebook(paper.notebook, {}, out)
        print(f"{paper.key}: runs {ran - start:.0f} s, notebook {time.perf_counter() - ran:.0f} s", flush=True)
    for name in () if names else TUTORIALS:
        run_notebook(name, {}, out)
    if not names:
        write_atomically(out / "figures" / "losing_and_keeping.gif", losing_and_keeping())
    print(f"Results, tables, figures and notebooks are in {out}")
