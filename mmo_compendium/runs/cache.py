"""Finished runs, one small file each. Several studies can read and write the same folder at once."""

import hashlib
import json
import warnings
from pathlib import Path

from mmo_compendium.runs.job import Outcome
from mmo_core.disk import cache_folder, write_atomically


class RunCache:
    def __init__(self, folder: Path | None = None) -> None:
        self.folder = (folder.expanduser().resolve() if folder else cache_folder()) / "runs"
        self._warned = False

    def _path(self, key: str) -> Path:
        return self.folder / key[:2] / f"{key[2:]}.json"

    @staticmethod
    def _checksum(key: str, text: str) -> str:
        return hashlib.sha256(f"{key}{text}".encode()).hexdigest()

    def get(self, key: str) -> Outcome | None:
        """The stored outcome, or None if it is absent or damaged."""
        try:
            checksum, text = self._path(key).read_text(encoding="utf-8").split("\n", 1)
            return Outcome(**json.loads(text)) if checksum == self._checksum(key, text) else None
        except (OSError, ValueError, TypeError):
            return None

    def put(self, key: str, outcome: Outcome) -> None:
        text = json.dumps(outcome._asdict())
        try:
            write_atomically(self._path(key), f"{self._checksum(key, text)}\n{text}")
        except OSError as error:  # the study can finish without its cache
            if not self._warned:
                warnings.warn(f"runs are not being cached ({error}); set MMO_CACHE to a writable folder", stacklevel=2)
            self._warned = True
