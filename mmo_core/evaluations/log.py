"""The table of evaluations in a file, written as it grows. A run is decided by its seed, so it resumes by replaying it.

The file has one JSON object a line. An evaluation has a `number`; if two have the same, the later one counts. A heading
describes the run, and says at which number it starts: the rows before that are its past. Each time that the run starts
again from the rows so far, another heading follows. Format 1 has one heading, and no past.
"""

import json
from array import array
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from mmo_core.arrays import Array
from mmo_core.evaluations.calls import Rows
from mmo_core.evaluations.table import ROWS_AT_ONCE, Table, type_for

FORMAT = "mmo checkpoint"
FORMAT_VERSION = 2
_FIRST_BYTES = json.dumps({"format": FORMAT}).removesuffix("}").encode()


class CheckpointError(ValueError):
    """The log cannot serve this run. It is left as it is."""


class Departure(BaseException):
    """The run asks for other designs than the log has. It is not an `Exception`, so that an algorithm lets it pass."""


def is_log(path: Path) -> bool:
    """Whether there is a checkpoint at this path."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_FIRST_BYTES)) == _FIRST_BYTES


class Log:
    """The log at `path`, which need not exist yet.

    Attributes
    ----------
    run : dict
        What its last heading says of the run. It is empty if the log has no evaluations.
    table, numbers : Table, ndarray
        The evaluations that were read, in order, and the number of each.
    n_given : int
        The rows with lower numbers than this were given as `past`, and not paid for.
    first : int
        The number at which the run last started.
    """

    def __init__(self, path: str | PathLike[str]) -> None:
        self.path = Path(path).expanduser().resolve()
        self.run: dict[str, Any] = {}
        self.table = Table(0)
        self.numbers = np.empty(0, int)
        self.n_given = 0
        self.first = 0
        self._length = 0  # of the whole lines, in bytes; a kill in mid-write leaves a part of one after them
        self._end = 0  # one past the highest number in the file
        self._unwritten: list[dict[str, Any]] = []
        if self.path.exists() and self.path.stat().st_size:
            self._read()
        self._batch = range(self.first, self.first)  # the numbers of the batch under way

    def refusal(self, reason: str, remedy: str = "name another file") -> CheckpointError:
        return CheckpointError(f"cannot resume from {self.path}: {reason}. It is left as it is; {remedy}")

    def forget(self, rows: Array) -> None:
        """Take these rows for not logged, so that they are evaluated again."""
        if len(rows):
            kept = np.delete(np.arange(len(self.table)), rows)
            self.table = self.table.only(kept)
            self.numbers = self.numbers[kept]

    def begin(self, run: Mapping[str, Any], past: Table) -> None:
        """Start a new log, whose first rows are those of the `past`."""
        self.run = dict(run)
        self.n_given = len(past)
        self._length = 0
        self._end = len(past)
        self.start_again()
        self._append([])
        for start in range(0, len(past), ROWS_AT_ONCE):
            rows = np.arange(start, min(start + ROWS_AT_ONCE, len(past)))
            self._write_rows(rows.tolist(), past, rows)

    def start_again(self) -> None:
        """Note that the run starts from all the rows so far. The file changes only if it then evaluates more."""
        self.first = self._end
        self._batch = range(self.first, self.first)
        heading = {"format": FORMAT, "format_version": FORMAT_VERSION, "run": self.run}
        self._unwritten = [heading | {"given": self.n_given, "first": self.first}]

    def replay(self, X: Array, into: Table) -> Rows:
        """Take `X` as the run's next batch. Its logged rows go `into` a table, and their places in `X` are returned."""
        batch = range(self._batch.stop, self._batch.stop + len(X))
        rows = np.arange(*np.searchsorted(self.numbers, [batch.start, batch.stop]))
        places = self.numbers[rows] - batch.start
        if len(rows) and not np.array_equal(self.table.whole.X[rows], X[places]):
            raise Departure
        self._batch = batch
        into.extend(self.table, rows)
        return places.tolist()

    def hand_over_the_rest(self, table: Table) -> None:
        """End the replay, and add the rows that the run has not reached to its table."""
        table.extend(self.table, np.flatnonzero(self.numbers >= self._batch.stop))
        self.table = self.table.emptied()
        self.numbers = self.numbers[:0]

    def write(self, places: Rows, batch: Table) -> None:
        """Log the last rows of a table, which have these places in the batch under way."""
        numbers = [self._batch[place] for place in places]
        self._write_rows(numbers, batch, np.arange(len(batch) - len(places), len(batch)))
        self._end = max(self._end, max(numbers) + 1)

    def _write_rows(self, numbers: list[int], table: Table, rows: Array) -> None:
        lines = []
        for number, row, x, f, g in zip(numbers, rows.tolist(), *(each.tolist() for each in table.take(rows))):
            error = table.errors.get(row)
            lines.append({"number": number, "x": x, "f": [] if error else f, "g": [] if error else g, "error": error})
        self._append(lines)

    def _append(self, lines: list[dict[str, Any]]) -> None:
        """They are with the operating system when this returns."""
        text = "".join(json.dumps(line) + "\n" for line in self._unwritten + lines).encode()
        with self.path.open("ab") as file:
            if file.tell() > self._length:
                file.truncate(self._length)
            file.write(text)
        self._length += len(text)
        self._unwritten = []

    def _read(self) -> None:
        if not is_log(self.path):
            raise self.refusal("it is not a checkpoint")
        numbers = array("q")
        with self.path.open("rb") as file:
            for line_number, line in enumerate(file, start=1):
                if not line.endswith(b"\n"):
                    break
                try:
                    self._read_line(json.loads(line), numbers)
                except CheckpointError:
                    raise
                except (ValueError, TypeError, KeyError):
                    raise self.refusal(f"line {line_number} is damaged") from None
                self._length += len(line)

        self.numbers, from_the_end = np.unique(numbers[::-1], return_index=True)
        self.table = self.table.only(len(numbers) - 1 - from_the_end)
        self._end = max(numbers, default=-1) + 1
        if self._end <= self.n_given:  # nothing was paid for, so there is nothing to keep
            self.run = {}
            self.numbers = self.numbers[:0]

    def _read_line(self, line: dict[str, Any], numbers: "array[int]") -> None:
        if "format" in line:
            if line["format_version"] > FORMAT_VERSION:
                raise self.refusal(f"it is in format {line['format_version']}, which this release cannot read")
            if not self.run:
                box = line["run"]["lower bounds"], line["run"]["upper bounds"]
                self.table = Table(len(box[0]), type_for(*box, line["run"]["kinds"]))
            self.run = line["run"]
            self.n_given = line.get("given", 0)
            self.first = line.get("first", 0)
            return
        numbers.append(line["number"])
        x = np.array(line["x"], dtype=float).reshape(1, self.table.n_var)
        if line["error"]:
            self.table.append_failures(x, line["error"])
        else:
            self.table.append(x, np.array([line["f"]], dtype=float), np.array([line["g"]], dtype=float))
