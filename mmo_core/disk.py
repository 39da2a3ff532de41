"""Where the package and its cache are, and how to write a file without ever leaving half of it."""

import os
import uuid
from pathlib import Path

from platformdirs import user_cache_path

PACKAGE = Path(__file__).resolve().parent


def cache_folder() -> Path:
    """The folder for finished runs and compiled kernels: $MMO_CACHE if it is set, or else the user's cache folder."""
    chosen = os.environ.get("MMO_CACHE")
    if chosen:
        return Path(chosen).expanduser().resolve()
    return user_cache_path("mmo-compendium")


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write `content` to `path` in one step, creating its folder if need be. Text is written as UTF-8.

    A reader finds either the old file or the whole new one, even if this process crashes.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, str):
        content = content.encode()
    temporary = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        temporary.write_bytes(content)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
