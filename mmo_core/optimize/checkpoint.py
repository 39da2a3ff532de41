"""The log of a run's evaluations. A run is decided by its seed, so it resumes by replaying them from the start.

The file has one JSON object a line. The first describes the run, and each further one is an evaluation.
"""

import json
import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.disk import write_atomically
from mmo_core.optimize.errors import CheckpointError, EvaluatorError
from mmo_core.optimize.function_digest import Digests, digests_of
from mmo_core.optimize.saving import as_json
from mmo_core.problems import Problem

FORMAT = "mmo checkpoint"
FORMAT_VERSION = 1
WITNESSES = 3  # the logged evaluations that are made again if a value that the function reads has changed
SAME_WITHIN = 1e-9  # relative; a vectorized function's last digits can depend on the size of its batch


class CheckpointWarning(UserWarning):
    """A run resumes although a value that its function reads has changed."""


class Entry(NamedTuple):
    """One evaluation: the solution, and either its objectives and constraints or why it failed."""

    x: list[float]
    f: list[float] = []
    g: list[float] = []
    error: str | None = None


class Checkpoint:
    """The log at `path`, which need not exist yet. `entries` holds its evaluations, by their numbers in the run."""

    def __init__(self, path: str | PathLike[str], problem: Problem) -> None:
        self.path = Path(path).expanduser().absolute()
        self.entries: dict[int, Entry] = {}
        self._problem = problem
        self._header: dict[str, Any] = {}
        self._length = 0  # of the whole lines, in bytes; a kill in mid-write leaves a part of one after them
        self._is_appending = False
        try:
            content = self.path.read_bytes()
        except FileNotFoundError:
            content = b""
        if content:
            self._read(content)

    @property
    def seed(self) -> int | None:
        """The seed of the logged run, if there is one."""
        return self._header["run"]["seed"] if self._header else None

    def refusal(self, reason: str) -> CheckpointError:
        return CheckpointError(f"cannot resume from {self.path}: {reason}. It is left as it is; name another file")

    def begin(self, run: Mapping[str, Any]) -> None:
        """Check that the log is of this `run` and this problem, and that it can be written."""
        problem = self._problem
        facts = {
            "problem": problem.name,
            "lower bounds": problem.lower,
            "upper bounds": problem.upper,
            "kinds": problem.kinds,
            "vectorized": problem.vectorized,
            "constrained": problem.is_constrained,
            "on_failure": problem.on_failure,
            "objectives": problem.objectives,
            **run,
        }
        self._run = json.loads(json.dumps(facts, default=as_json, skipkeys=True))
        self._digests = self._current_digests()
        if self._header:
            self._check_same_run()
            self._check_same_function()
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.path.open("ab").close()

    def write(self, entries: Mapping[int, Entry]) -> None:
        """Append evaluations, by their numbers. They are with the operating system when this returns."""
        lines = [json.dumps({"number": number, **entry._asdict()}) + "\n" for number, entry in entries.items()]
        try:
            if not self._header:
                self._write_header()
            with self.path.open("ab") as file:
                if not self._is_appending:
                    file.truncate(self._length)
                    self._is_appending = True
                file.write("".join(lines).encode())
        except OSError as error:
            raise EvaluatorError(f"cannot write to the checkpoint {self.path}: {error}") from error

    def _current_digests(self) -> Digests:
        if self._problem.suite != "own":  # a benchmark is known by its name
            return Digests(self._problem.suite, {})
        return digests_of(self._problem.f, self._problem.g)

    def _write_header(self) -> None:
        # By now the function has been called. What that changed, such as a counter, is its state and not its data.
        now = self._current_digests().data
        data = {name: digest for name, digest in self._digests.data.items() if now.get(name) == digest}
        self._header = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "run": self._run,
            "code": self._digests.code,
            "data": data,
        }
        line = (json.dumps(self._header) + "\n").encode()
        write_atomically(self.path, line)
        self._length = len(line)

    def _read(self, content: bytes) -> None:
        self._length = content.rfind(b"\n") + 1
        first, *lines = content[: self._length].splitlines() or [b""]
        try:
            self._header = json.loads(first)
            is_ours = self._header["format"] == FORMAT
        except (ValueError, TypeError, KeyError):
            is_ours = False
        if not is_ours:
            raise self.refusal("it is not a checkpoint")
        if self._header["format_version"] > FORMAT_VERSION:
            raise self.refusal(f"it is in format {self._header['format_version']}, which this release cannot read")
        for line_number, line in enumerate(lines, start=2):
            try:
                fields = json.loads(line)
                number = fields.pop("number")
                self.entries[number] = Entry(**fields)
            except (ValueError, TypeError, KeyError, AttributeError):
                raise self.refusal(f"line {line_number} is damaged") from None

    def _check_same_run(self) -> None:
        logged = self._header["run"]
        for name in {**logged, **self._run}:
            if json.dumps(logged.get(name)) != json.dumps(self._run.get(name)):
                raise self.refusal(f"it was made with {name} {logged.get(name)!r}, and not {self._run.get(name)!r}")

    def _check_same_function(self) -> None:
        if self._header["code"] != self._digests.code:
            raise self.refusal("the problem's function has been edited since, or is run by another version of Python")
        changed = [name for name, digest in self._header["data"].items() if self._digests.data.get(name) != digest]
        if not changed:
            return

        cause = f"a value that the function reads has changed ({', '.join(changed)})"
        sound = [entry for entry in self.entries.values() if not entry.error]
        witnesses = sound[:: len(sound) // WITNESSES + 1]
        for entry in witnesses:
            if not _still_holds(entry, self._problem):
                raise self.refusal(f"{cause}, and it now gives other values at x = {entry.x}")
        message = f"resuming from {self.path} although {cause}: {len(witnesses)} logged evaluations gave the same again"
        warnings.warn(message, CheckpointWarning, stacklevel=2)


def _still_holds(entry: Entry, problem: Problem) -> bool:
    F, G = problem.values([entry.x], finite=False)
    now: Array = np.concatenate([F[0], G[0]])
    logged = entry.f + entry.g
    return len(now) == len(logged) and np.allclose(now, logged, rtol=SAME_WITHIN, atol=0, equal_nan=True)
