"""A result in a file: NumPy's .npz, with the arrays under their own names and all else as JSON. It holds no pickle.

Format 2 added the table of evaluations, more of Sieve's evidence, the noise, and the problem's options,
signs and equalities.
"""

import io
import json
import zipfile
from os import PathLike
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from mmo_core.arrays import Array
from mmo_core.disk import write_atomically
from mmo_core.evaluations.log import is_log
from mmo_core.evaluations.table import Table
from mmo_core.parts.run import Evidence
from mmo_core.problems import SUITES, Problem, get_problem
from mmo_core.problems.outline import from_outline, outline
from mmo_core.results.records import Snapshot

FORMAT = "mmo result"
FORMAT_VERSION = 2
PLAIN_FIELDS = ("n_evals", "algorithm", "seed", "settings", "feasible", "n_failed", "stopped_by")


def write_fields(fields: dict[str, Any], path: str | PathLike[str]) -> None:
    """Write the file of a `Result` with these fields."""
    path = Path(path).expanduser()
    if is_log(path):
        raise ValueError(f"{path} is a checkpoint, and its evaluations would be lost; save under another name")
    result = SimpleNamespace(**fields)
    problem = result.problem
    facts = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        **{field: getattr(result, field) for field in PLAIN_FIELDS},
        "problem": {
            "name": problem.name,
            "suite": problem.suite,
            **outline(problem),
            "constrained": problem.is_constrained,
        },
        "history": [snapshot.n_evals for snapshot in result.history],
    }
    arrays = {"X": result.X, "F": result.F, "G": result.G, "noise": result.noise}
    arrays |= {"lower": problem.lower, "upper": problem.upper}
    if result.evidence is not None:
        arrays |= {f"evidence.{field}": values for field, values in result.evidence._asdict().items()}
    if result.table is not None:
        arrays |= {f"table.{letter}": rows for letter, rows in zip("XFG", result.table.whole)}
        facts["errors"] = list(result.table.errors.items())
    for number, snapshot in enumerate(result.history):
        arrays |= {f"history.{number}.X": snapshot.X, f"history.{number}.F": snapshot.F}
        if snapshot.population is not None:
            arrays |= {f"population.{number}.{letter}": rows for letter, rows in zip("XF", snapshot.population)}

    present: dict[str, Any] = {name: values for name, values in arrays.items() if values is not None}
    content = io.BytesIO()
    np.savez_compressed(content, facts=json.dumps(facts, default=_as_json, skipkeys=True), **present)
    write_atomically(path, content.getvalue())


def _as_json(value: Any) -> Any:
    """A setting that JSON has no form for, such as a clusterer, is kept as the text that describes it."""
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else repr(value)


def read_fields(path: str | PathLike[str]) -> dict[str, Any]:
    """The fields of the `Result` in a file."""
    content = Path(path).expanduser().read_bytes()
    try:
        arrays = _arrays_in(content)
        facts = json.loads(arrays["facts"].item())
        if facts["format"] != FORMAT:
            raise ValueError(f"its format is {facts['format']!r}")
        if facts["format_version"] <= FORMAT_VERSION:
            return _fields_of(facts, arrays)
    except Exception as error:  # a damaged archive can fail in zipfile, zlib, NumPy or JSON, each in its own way
        raise ValueError(f"{path} is not a saved result, or is damaged: {error!r}") from None
    raise ValueError(f"{path} is in format {facts['format_version']}; this release reads up to format {FORMAT_VERSION}")


def _arrays_in(content: bytes) -> dict[str, Array]:
    if not zipfile.is_zipfile(io.BytesIO(content)):
        raise ValueError("it is not a whole .npz file")
    with np.load(io.BytesIO(content), allow_pickle=False) as archive:
        return dict(archive)


def _fields_of(facts: dict[str, Any], arrays: dict[str, Array]) -> dict[str, Any]:
    history = []
    for number, n_evals in enumerate(facts["history"]):
        population = None
        if f"population.{number}.X" in arrays:
            population = arrays[f"population.{number}.X"], arrays[f"population.{number}.F"]
        history.append(Snapshot(n_evals, arrays[f"history.{number}.X"], arrays[f"history.{number}.F"], population))

    evidence = None
    if "evidence.X" in arrays:
        stored: dict[str, Any] = {field: arrays.get(f"evidence.{field}") for field in Evidence._fields}
        evidence = Evidence(**stored)._replace(tested=bool(arrays.get("evidence.tested", True)))
    table = None
    if "table.X" in arrays:
        table = Table.of(arrays["table.X"], arrays["table.F"], arrays["table.G"], dict(facts["errors"]))
    return {
        "X": arrays["X"],
        "F": arrays["F"],
        "G": arrays.get("G"),
        "noise": arrays.get("noise"),
        "problem": _problem_of(facts["problem"], arrays),
        "history": tuple(history),
        "evidence": evidence,
        "table": table,
        **{field: facts[field] for field in PLAIN_FIELDS},
    }


def _problem_of(facts: dict[str, Any], arrays: dict[str, Array]) -> Problem:
    if facts["name"] in SUITES.get(facts["suite"], ()):
        return get_problem(facts["name"], facts["suite"])
    arguments = {"name": facts["name"], "n_obj": arrays["F"].shape[1], "constraints": facts["constrained"] or None}
    return from_outline(facts, arrays["lower"], arrays["upper"], **arguments)
