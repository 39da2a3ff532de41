"""Where the package and its cache are, and how to write a file without ever leaving half of it."""

import os
import uuid
from pathlib import Path

from platformdirs import user_cache_path

PACKAGE = Path(__file__).resolve().parent


def cache_folder() -> Path:
    """The home of finished runs and compiled kernels: $MMO_CACHE, or the user's cache folder."""
    chosen = os.environ.get("MMO_CACHE")
    return Path(chosen).expanduser().resolve() if chosen else user_cache_path("mmo-compendium")


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace `path` in one step: a reader, or a crash, sees the old file or the new one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
