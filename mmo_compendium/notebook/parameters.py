"""A notebook's parameters, as papermill or a reader gives them, checked before any work."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mmo_compendium.analysis.paper import Paper
from mmo_compendium.folders import IN_CHECKOUT, ROOT
from mmo_compendium.runs.dispatch import worker_count
from mmo_core.arrays import whole_number
from mmo_core.names import resolve

NAMES = ("profile", "runs", "problems", "seed", "jobs", "out")
PROFILES = ("stored", "quick", "full")
QUICK_RUNS = 2
MIN_RUNS = 2  # fewer have no spread
STORED_SEED = 1  # the first seed of the stored runs
INJECTED_HEADING = "# Parameters\n"  # how the cell that papermill injects begins
ONE_WORD_FAMILIES = ("MMF", "IDMP")  # their names hold no space, so spaces may separate them


@dataclass(frozen=True)
class Parameters:
    """A notebook's parameters, as `checked_parameters` returns them.

    Attributes
    ----------
    profile : {"stored", "quick", "full"}
        Read the stored runs, compute a few, or compute the whole protocol.
    runs : int or None
        The runs of each algorithm on each problem; None for as many as the protocol has.
    problems : tuple of str or None
        The problems; None for all.
    seed : int
        The seed of the first run.
    jobs : int
        The number of processes, or -1 for one per core.
    out : Path or None
        The absolute folder for results, tables and figures; None to write nothing.
    """

    profile: str
    runs: int | None
    problems: tuple[str, ...] | None
    seed: int
    jobs: int
    out: Path | None

    @property
    def complete(self) -> bool:
        """Whether this is the whole protocol, with the seeds of the stored results."""
        return self.runs is None and self.problems is None and self.seed == STORED_SEED


def build_folder(name: str) -> Path:
    """The folder `build/<name>` in the checkout or, for an installed package, in the working directory."""
    parent = ROOT if IN_CHECKOUT else Path.cwd()
    return parent / "build" / name


def _injected_names() -> list[str]:
    """The names that papermill has set in the running notebook, if there is one."""
    from IPython import get_ipython

    shell = get_ipython()
    if not shell:
        return []
    names = []
    for cell in shell.user_ns.get("In", []):
        if cell.startswith(INJECTED_HEADING):
            names += re.findall(r"^(\S+) = ", cell, flags=re.MULTILINE)
    return names


def refuse_unknown_parameters() -> None:
    """Raise a ValueError if papermill has set a name that is none of ours. It would only warn, and run on."""
    for name in _injected_names():
        if name not in NAMES:
            intended = resolve(name, NAMES, "parameter")  # raises an error of its own unless the spelling is close
            raise ValueError(f"unknown parameter {name!r}; did you mean {intended}?")


def _split_names(text: str) -> list[str]:
    """The names in what `papermill -p` passed as text, such as "[MMF1, MMF4]", "MMF1;MMF4" or "MMF1 MMF4"."""
    pieces = re.split("[,;]", text.strip("[]() "))
    names = [piece.strip(" '\"") for piece in pieces if piece.strip()]
    words = names[0].split() if len(names) == 1 else []
    if words and all(word.upper().startswith(ONE_WORD_FAMILIES) for word in words):
        return words
    return names


def _problem_names(problems: Any, paper: Paper) -> tuple[str, ...]:
    if isinstance(problems, str):
        problems = _split_names(problems)
    if not isinstance(problems, list | tuple) or not problems:
        raise ValueError(f"problems must be a list of names, or None for all; got {problems!r}")
    names = [resolve(name, paper.main.problem_names, "problem of this paper") for name in problems]
    return tuple(dict.fromkeys(names))


def _output_folder(out: Any, profile: str) -> Path | None:
    if out:
        return Path(str(out)).expanduser().resolve()
    if profile == "stored":
        return None
    return build_folder(profile)


def _check_writable(folder: Path, name_as_given: str) -> None:
    """Create the folder, and try to write a file in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe = folder / ".writable.partial"
        probe.touch()
        probe.unlink(missing_ok=True)
    except OSError as error:
        raise ValueError(f"cannot write to the folder {name_as_given!r}: {error.strerror}") from None


def checked_parameters(
    paper: Paper,
    profile: str = "stored",
    runs: Any = None,
    problems: Any = None,
    seed: Any = STORED_SEED,
    jobs: Any = -1,
    out: Any = None,
) -> Parameters:
    """Check the parameters of a paper's notebook, fill in the profile's defaults, and create the output folder.

    The arguments are the attributes of `Parameters`, but `problems` may also be text. A bad value raises a ValueError.
    """
    profile = resolve(profile, PROFILES, "profile")
    if profile == "quick" and runs is None:
        runs = QUICK_RUNS
    if profile == "quick" and problems is None:
        problems = paper.quick

    worker_count(jobs)  # only for its check
    if out is not None and not isinstance(out, str | Path | int):  # papermill reads a name like 2024 as a number
        raise ValueError(f"out must be a folder; got {out!r}")
    if runs is not None:
        runs = whole_number(runs, "runs", MIN_RUNS)
    if problems is not None:
        problems = _problem_names(problems, paper)
    seed = whole_number(seed, "seed", 0)
    folder = _output_folder(out, profile)
    chosen = Parameters(profile, runs, problems, seed, jobs, folder)

    more_than_stored = runs is not None and runs > paper.main.runs
    if profile == "stored" and (seed != STORED_SEED or more_than_stored):
        raise ValueError(f"the stored runs have seeds 1 to {paper.main.runs}; for others use profile 'quick' or 'full'")
    if folder == ROOT and not chosen.complete:
        raise ValueError("a reduced run would overwrite the stored results; choose another folder for out")
    if folder is not None:
        _check_writable(folder, name_as_given=str(out or folder))
    return chosen
