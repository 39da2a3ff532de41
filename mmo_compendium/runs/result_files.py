"""The result files: rows per run, run times, and a manifest of how they were made."""

import hashlib
import io
import json
import subprocess
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from mmo_compendium.folders import IN_CHECKOUT, ROOT
from mmo_compendium.runs.cache import RunCache
from mmo_compendium.runs.dispatch import run_jobs
from mmo_compendium.runs.environment import environment
from mmo_compendium.runs.experiment import Experiment
from mmo_core.disk import write_atomically
from mmo_core.optimize.cautions import UnitsWarning

FORMAT_VERSION = 1
_NAMES = ("suite", "problem", "algorithm", "variant")  # text, even if it looks like a number
Results = dict[str, pd.DataFrame]  # "main", "times" and a paper's further experiments


def file_name(stem: str, part: str) -> str:
    return f"{stem}.csv" if part == "main" else f"{stem}.{part}.csv"


def _path(root: Path, stem: str, part: str) -> Path:
    return root / "data" / "results" / (f"{stem}.manifest.json" if part == "manifest" else file_name(stem, part))


def _as_text(rows: pd.DataFrame) -> str:
    return rows.to_csv(index=False, float_format="%.7g", lineterminator="\n")


def _from_text(text: str) -> pd.DataFrame:
    return pd.read_csv(io.StringIO(text), dtype=dict.fromkeys(_NAMES, str), keep_default_na=False, na_values=[""])


def as_stored(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with the digits that a file keeps, so that a run ties with its stored self."""
    return _from_text(_as_text(rows))


class Computed(Results):
    """Results, and the environment that made them. On a cluster it is not this process's, and may be several."""

    environment: dict[str, str]


def compute(
    experiments: Mapping[str, Experiment],
    jobs: int = -1,
    *,
    title: str | None = "runs",
    scheduler: str | None = None,
    recomputed: set[str] | None = None,
) -> Computed:
    """The rows of each experiment, rounded as they are stored, and the processor time of each cell."""
    results, times, places = Computed(), [], []
    for part, experiment in experiments.items():
        identities, planned = map(list, zip(*experiment.plan()))
        label = title and (title if part == "main" else f"{title} {part}")
        with warnings.catch_warnings(action="ignore", category=UnitsWarning):  # a protocol means what it says
            outcomes = run_jobs(
                planned, jobs, store=RunCache(), scheduler=scheduler, recomputed=recomputed, title=label
            )
        for identity, outcome in zip(identities, outcomes):
            if outcome.error:
                raise RuntimeError(f"{identity} failed, and the other runs are cached: {outcome.error}")
        results[part] = as_stored(experiment.rows(identities, outcomes))
        places += [outcome.environment for outcome in outcomes]
        timed = pd.DataFrame(identities).assign(experiment=part, seconds=[each.seconds for each in outcomes])
        cells = timed.groupby(["experiment", "suite", "problem", "algorithm"], sort=False).seconds
        times.append(cells.agg(runs="size", median_seconds="median", total_seconds="sum").round(4).reset_index())
    results["times"] = pd.concat(times, ignore_index=True)
    results.environment = {fact: " | ".join(sorted({place[fact] for place in places})) for fact in environment()}
    return results


def _commit() -> str | None:
    def git(*words: str) -> str:
        return subprocess.run(["git", *words], cwd=ROOT, capture_output=True, text=True, check=True).stdout.strip()

    try:
        edited = git("status", "--porcelain", "mmo_core", "mmo_compendium")
        return git("rev-parse", "HEAD") + ("+edits" if edited else "") if IN_CHECKOUT else None
    except (OSError, subprocess.CalledProcessError):
        return None


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _holds(path: Path, text: str) -> bool:
    return path.exists() and path.read_text(encoding="utf-8") == text


def save(results: Results, stem: str, root: Path, complete: bool, fresh: bool = False) -> None:
    """Write the files and a manifest, unless the rows are those stored. Run times alone count only if `fresh`."""
    texts = {part: _as_text(rows) for part, rows in results.items()}
    same = [part for part, text in texts.items() if _holds(_path(root, stem, part), text)]
    timed = _path(root, stem, "times")
    if not fresh and "times" in results and timed.exists():  # an unchanged experiment keeps its times
        old = _from_text(timed.read_text(encoding="utf-8"))
        kept = {part: old if part in same and part in set(old.experiment) else results["times"] for part in results}
        texts["times"] = _as_text(pd.concat(times[times.experiment == part] for part, times in kept.items()))
    changed = [part for part, text in texts.items() if not _holds(_path(root, stem, part), text)]
    for part in changed:
        write_atomically(_path(root, stem, part), texts[part])
    facts = {
        "format_version": FORMAT_VERSION,
        "protocol": "full" if complete else "reduced",
        "commit": _commit(),
        "environment": getattr(results, "environment", environment()),
        "rows": {part: len(rows) for part, rows in results.items()},
        "checksums": {part: _checksum(text) for part, text in texts.items()},
    }
    try:  # compared with the manifest itself, which a crash or an edit may have left behind its rows
        current = all(manifest(stem, root)[key] == facts[key] for key in ("protocol", "rows", "checksums"))
    except (OSError, ValueError, KeyError):
        current = False
    if not current:
        write_atomically(_path(root, stem, "manifest"), json.dumps(facts, indent=2) + "\n")


def is_stored(stem: str, root: Path) -> bool:
    return _path(root, stem, "manifest").exists()


def manifest(stem: str, root: Path = ROOT) -> dict[str, Any]:
    if not is_stored(stem, root):
        raise FileNotFoundError(f"no stored results for {stem} under {root}; `mmo reproduce` makes them")
    facts = json.loads(_path(root, stem, "manifest").read_text(encoding="utf-8"))
    if facts["format_version"] > FORMAT_VERSION:
        raise ValueError(f"{stem} is stored in format {facts['format_version']}; this release reads {FORMAT_VERSION}")
    return facts


def load(stem: str, root: Path = ROOT) -> Results:
    """Every part. One that is not what the manifest describes opens too, with a warning."""
    facts, results = manifest(stem, root), {}
    for part, count in facts["rows"].items():
        text = _path(root, stem, part).read_text(encoding="utf-8")
        results[part] = _from_text(text)
        if len(results[part]) != count or facts.get("checksums", {}).get(part) not in (None, _checksum(text)):
            message = (
                f"{file_name(stem, part)} has changed since its manifest was written; `mmo reproduce` remakes both"
            )
            warnings.warn(message, stacklevel=2)
    return results
