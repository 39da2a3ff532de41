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
from mmo_compendium.leagues import few_trials, outside_trials
from mmo_compendium.notebook.animation import losing_and_keeping
from mmo_compendium.notebook.overview import in_a_line, write_overview
from mmo_compendium.notebook.parameters import STORED_SEED, build_folder, checked_parameters
from mmo_compendium.notebook.reproduction import ROWS_ARE_SAVED, planned
from mmo_compendium.notebook.widgets import drop_live_widgets
from mmo_compendium.runs import result_files
from mmo_compendium.runs.computing import compute
from mmo_compendium.runs.experiment import Experiment
from mmo_compendium.studies import STUDIES, get_paper
from mmo_core.disk import write_atomically

# These belong to no study.
TUTORIALS = ("00_start_here", "07_your_own_work", "10_feature_selection", "11_laboratory")
HIDING_TAGS = {"hide-cell", "hide-input"}  # set-up and drawing chores
DIED_AT_START = "Kernel died before replying"  # jupyter_client has no exception class for this, only the message
KERNEL_RESTARTS = 2  # a kernel that dies more often has some other fault than a taken port


@contextmanager
def own_kernel() -> Iterator[None]:
    """Make the kernel `python3` this interpreter with a blank profile, whatever the user has installed.

    On leaving, all environment variables are restored.
    """
    before = dict(os.environ)
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", "--log-level=CRITICAL"]
        spec = {"argv": command, "display_name": "Python 3", "language": "python"}
        write_atomically(Path(folder, "kernels", "python3", "kernel.json"), json.dumps(spec))

        search_path = [folder]
        if before.get("JUPYTER_PATH"):
            search_path.append(before["JUPYTER_PATH"])
        os.environ["JUPYTER_PATH"] = os.pathsep.join(search_path)
        os.environ["IPYTHONDIR"] = folder
        if before.get("MMO_CACHE"):  # the kernel starts in another folder, so the path must be absolute
            os.environ["MMO_CACHE"] = str(Path(before["MMO_CACHE"]).expanduser().resolve())
        try:
            yield
        finally:
            os.environ.clear()
            os.environ.update(before)


def _remove_traces(notebook: Any) -> None:
    """Drop timings, paths, progress bars and widget state, so that a diff shows only real changes."""
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook.metadata = nbformat.from_dict({"kernelspec": kernel, "language_info": {"name": "python"}})
    for cell in notebook.cells:
        tags = cell.metadata.get("tags")
        cell.metadata = nbformat.from_dict({"tags": tags} if tags else {})
        if HIDING_TAGS.intersection(tags or ()):  # the site reads the tags, and JupyterLab reads this
            cell.metadata["jupyter"] = {"source_hidden": True}
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    drop_live_widgets({"type": "notebook", "content": notebook})


def _remove_injected_cell(notebook: Any) -> None:
    """Drop papermill's own cell, which names a folder of this machine, and close the gap in the numbering."""
    notebook.cells = [cell for cell in notebook.cells if "injected-parameters" not in cell.metadata.get("tags", ())]
    code_cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for count, cell in enumerate(code_cells, start=1):
        cell.execution_count = count
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count


def _executed(path: Path, parameters: dict[str, Any], working_folder: str) -> Any:
    """The notebook as papermill ran it.

    Jupyter chooses free ports a moment before the kernel opens them, so another kernel may take one first. Ours then
    dies before any cell has run, and is started again.
    """
    escaped_path = str(path).replace("{", "{{").replace("}", "}}")  # papermill reads a path as a format string
    execute = partial(
        papermill.execute_notebook,
        escaped_path,
        output_path=None,
        parameters=parameters,
        kernel_name="python3",
        cwd=working_folder,
        progress_bar=False,
        coalesce_streams=True,  # where the kernel cuts printed text depends on timing
    )
    for _ in range(KERNEL_RESTARTS):
        try:
            return execute()
        except RuntimeError as error:
            if DIED_AT_START not in str(error):
                raise
            print(f"{path.stem}: the kernel did not start; trying again", flush=True)
    return execute()


def run_notebook(name: str, parameters: dict[str, Any], destination: Path, rows_are_saved: bool = False) -> None:
    """Execute a notebook, and write it to `destination/notebooks` in one step, but only if it finishes.

    With `rows_are_saved`, the notebook reads the results that were just saved instead of computing them again.
    """
    with own_kernel(), tempfile.TemporaryDirectory() as scratch:
        os.environ[ROWS_ARE_SAVED] = "1" if rows_are_saved else ""
        notebook = _executed(ROOT / "notebooks" / f"{name}.ipynb", parameters, scratch)
    if parameters.get("profile") == "stored":
        _remove_injected_cell(notebook)
    _remove_traces(notebook)
    write_atomically(destination / "notebooks" / f"{name}.ipynb", nbformat.writes(notebook) + "\n")


class Task(NamedTuple):
    """A notebook with its parameters. If there is a `paper`, its `experiments` must run first."""

    notebook: str
    parameters: dict[str, Any] = {}
    paper: Paper | None = None
    experiments: Mapping[str, Experiment] = {}


def _remake(
    task: Task,
    out: Path,
    profile: str,
    recomputed: set[str] | None,
    jobs: int = 1,
    title: str | None = None,
    scheduler: str | None = None,
) -> None:
    """Compute and save a task's runs, and then run its notebook. The last four arguments go to `compute`."""
    paper = task.paper
    if paper is not None:  # the runs are made here and not in the kernel, so that progress reaches the terminal
        start = time.perf_counter()
        print(f"{paper.key}: computing the runs", flush=True)
        results = compute(task.experiments, jobs, title=title, scheduler=scheduler, recomputed=recomputed)
        result_files.save(results, paper.stem, out, complete=profile == "full", fresh=recomputed is not None)
        summary = in_a_line(paper, results["main"])
        print(f"{paper.key}: {summary} ({time.perf_counter() - start:.0f} s)", flush=True)

    start = time.perf_counter()
    print(f"{task.notebook}: running the notebook", flush=True)
    run_notebook(task.notebook, task.parameters, out, rows_are_saved=paper is not None)
    print(f"{task.notebook}: done ({time.perf_counter() - start:.0f} s)", flush=True)


def _animate(out: Path) -> None:
    write_atomically(out / "figures" / "losing_and_keeping.gif", losing_and_keeping())


def _default_folder(profile: str) -> Path:
    if IN_CHECKOUT and profile != "quick":
        return ROOT
    return build_folder(profile)


def _study_tasks(papers: Sequence[Paper], profile: str, jobs: int, out: Path) -> list[Task]:
    """A task for each paper. This also checks the parameters, before any work is done."""
    plans = [planned(paper, checked_parameters(paper, profile, jobs=jobs, out=out)) for paper in papers]
    folder = out.expanduser().resolve()
    # The committed notebooks are those of the profile `stored`, since that is what nbval reruns.
    notebook_profile = "stored" if folder == ROOT else profile
    # Every parameter is set, since a reader may have saved other values in the notebook.
    whole_protocol = {"runs": None, "problems": None, "seed": STORED_SEED}
    parameters = {"profile": notebook_profile, **whole_protocol, "jobs": jobs, "out": str(folder)}
    if profile == "stored":
        return [Task(paper.notebook, parameters) for paper in papers]
    return [Task(paper.notebook, parameters, paper, plan) for paper, plan in zip(papers, plans)]


def reproduce(
    names: Sequence[str],
    profile: str,
    fresh: bool,
    jobs: int,
    out: Path | None,
    scheduler: str | None = None,
    outside: bool = False,
    with_optuna: bool = False,
) -> None:
    """Remake studies: their runs, tables, figures and notebooks.

    Parameters
    ----------
    names : sequence of str
        The papers or leagues to remake. If empty: all of them, the tutorials, and the README's animation.
        A quick run leaves out the last two, which have no protocol to take a sample of.
    profile : {"stored", "quick", "full"}
        Only redraw from the stored runs, compute a few runs, or compute the whole protocols.
    fresh : bool
        Whether to compute even the runs that are cached.
    jobs : int
        The number of processes, or -1 for one per core.
    out : Path or None
        Where everything goes. By default the checkout itself, or `build/<profile>` for a quick run and for an
        installed package.
    scheduler : str, optional
        The address of a dask scheduler that computes the runs.
    outside : bool
        Whether to remake Sieve's runs on pymoo's problems first.
    with_optuna : bool
        Whether that includes Optuna's runs. Otherwise their stored rows are kept.
    """
    keys = {get_paper(name).key for name in names} or set(STUDIES)
    papers = [paper for key, paper in STUDIES.items() if key in keys]
    out = out or _default_folder(profile)
    studies = _study_tasks(papers, profile, jobs, out)
    out = out.expanduser().resolve()

    if outside:
        outside_trials.remake(out, jobs, fresh)
        few_trials.remake(out, jobs, fresh, with_optuna)

    # A full study keeps all workers busy. A quick one is not worth starting them for, so it gets one process.
    one_after_another: list[Task] = []
    side_by_side: list[Task] = []
    if profile == "full" or scheduler:
        one_after_another += studies
    elif profile == "quick":
        side_by_side += reversed(studies)  # the first papers are the shortest, so no core waits long at the end
    else:
        side_by_side += studies
    with_tutorials = not names and profile != "quick"
    if with_tutorials:
        side_by_side += [Task(notebook) for notebook in TUTORIALS]

    remake = partial(_remake, out=out, profile=profile, recomputed=set() if fresh else None)
    for task in one_after_another:
        title = task.paper.key if task.paper else None
        remake(task, jobs=jobs, title=title, scheduler=scheduler)

    calls = [delayed(remake)(task) for task in side_by_side]
    if with_tutorials:
        calls.append(delayed(_animate)(out))
    n_processes = jobs if len(calls) > 1 else 1
    Parallel(n_processes, batch_size=1)(calls)

    if profile == "quick":
        page = write_overview(papers, out)
        print(f"Open {page} for the figures and the verdict.")
    elif profile == "stored":
        print(f"Tables, figures and notebooks are in {out}")
    else:
        print(f"Results, tables, figures and notebooks are in {out}")
