"""Finished runs, one small file each. Several studies can read and write the same folder at once."""

import hashlib
import json
import warnings
from pathlib import Path

from mmo_compendium.runs.job import Outcome
from mmo_core.disk import cache_folder, write_atomically

_PREFIX_LENGTH = 2  # a key's first characters name its subfolder, so that no folder grows too large


def _checksum(key: str, text: str) -> str:
    """The key is part of it, so a file that was copied to another key's place counts as damaged."""
    return hashlib.sha256(f"{key}{text}".encode()).hexdigest()


class RunCache:
    """Outcomes by cache key, in the subfolder `runs` of `folder` (by default, of the user's cache folder).

    A file holds a checksum on its first line, and then the outcome as JSON. Unless it `keeps_users_runs`, the cache
    is only for our own algorithms on our own problems.
    """

    def __init__(self, folder: Path | None = None, keeps_users_runs: bool = False) -> None:
        self.keeps_users_runs = keeps_users_runs
        parent = folder.expanduser().resolve() if folder else cache_folder()
        self.folder = parent / "runs"
        self._warned = False

    def _path(self, key: str) -> Path:
        return self.folder / key[:_PREFIX_LENGTH] / f"{key[_PREFIX_LENGTH:]}.json"

    def get(self, key: str) -> Outcome | None:
        """The stored outcome, or None if it is absent or damaged."""
        try:
            content = self._path(key).read_text(encoding="utf-8")
            checksum, text = content.split("\n", 1)
            if checksum != _checksum(key, text):
                return None
            return Outcome(**json.loads(text))
        except (OSError, ValueError, TypeError):
            return None

    def put(self, key: str, outcome: Outcome) -> None:
        """Store an outcome. If the folder cannot be written, warn once: a study can finish without its cache."""
        text = json.dumps(outcome._asdict())
        try:
            write_atomically(self._path(key), f"{_checksum(key, text)}\n{text}")
        except OSError as error:
            if not self._warned:
                warnings.warn(f"runs are not being cached ({error}); set MMO_CACHE to a writable folder", stacklevel=2)
            self._warned = True
