"""A notebook's parameters, as papermill or a reader gives them, checked before any work."""

import ast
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


@dataclass(frozen=True)
class Parameters:
    profile: str
    runs: int | None
    problems: tuple[str, ...] | None
    seed: int
    jobs: int
    out: Path | None

    @property
    def complete(self) -> bool:
        """Whether this is the whole protocol, with the seeds of the stored results."""
        return self.runs is None and self.problems is None and self.seed == 1


def build_folder(name: str) -> Path:
    return (ROOT if IN_CHECKOUT else Path.cwd()) / "build" / name


def refuse_unknown_parameters(known: tuple[str, ...] = NAMES) -> None:
    """papermill only warns about a name that the notebook lacks, and would run on with the default."""
    from IPython import get_ipython

    shell = get_ipython()
    for cell in shell.user_ns.get("In", []) if shell else []:
        if cell.startswith("# Parameters\n"):  # the heading of the cell that papermill injects
            for name in re.findall(r"^(\S+) = ", cell, flags=re.MULTILINE):
                if name not in known:
                    raise ValueError(f"unknown parameter {name!r}; did you mean {resolve(name, known, 'parameter')}?")


def _problem_names(problems: Any, paper: Paper) -> tuple[str, ...]:
    if isinstance(problems, str):  # -p passes a list as text, in whatever form it was typed
        text = problems
        try:
            problems = ast.literal_eval(text)
        except (ValueError, SyntaxError):
            problems = [name.strip(" '\"") for name in re.split("[,;]", text.strip("[]() ")) if name.strip()]
            if len(problems) == 1 and all(word.upper().startswith(("MMF", "IDMP")) for word in text.split()):
                problems = text.split()
        problems = [problems] if isinstance(problems, str) else problems
    if not isinstance(problems, list | tuple) or not problems:
        raise ValueError(f"problems must be a list of names, or None for all; got {problems!r}")
    return tuple(dict.fromkeys(resolve(name, paper.main.problem_names, "problem of this paper") for name in problems))


def checked_parameters(
    paper: Paper,
    profile: str = "stored",
    runs: Any = None,
    problems: Any = None,
    seed: Any = 1,
    jobs: Any = -1,
    out: Any = None,
) -> Parameters:
    profile = resolve(profile, PROFILES, "profile")
    if profile == "quick":
        runs, problems = QUICK_RUNS if runs is None else runs, paper.quick if problems is None else problems
    worker_count(jobs)
    if out is not None and not isinstance(out, str | Path | int):
        raise ValueError(f"out must be a folder; got {out!r}")
    chosen = Parameters(
        profile,
        None if runs is None else whole_number(runs, "runs", 2),
        None if problems is None else _problem_names(problems, paper),
        whole_number(seed, "seed", 0),
        jobs,
        Path(str(out)).expanduser().resolve() if out else None if profile == "stored" else build_folder(profile),
    )
    if profile == "stored" and (chosen.seed != 1 or (chosen.runs or 0) > paper.main.runs):
        raise ValueError(f"the stored runs have seeds 1 to {paper.main.runs}; for others use profile 'quick' or 'full'")
    if chosen.out == ROOT and not chosen.complete:
        raise ValueError("a reduced run would overwrite the stored results; choose another folder for out")
    if chosen.out is not None:
        try:
            chosen.out.mkdir(parents=True, exist_ok=True)
            probe = chosen.out / ".writable.partial"
            probe.touch()
            probe.unlink(missing_ok=True)
        except OSError as error:
            raise ValueError(f"cannot write to the folder {str(out or chosen.out)!r}: {error.strerror}") from None
    return chosen
