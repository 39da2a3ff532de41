"""Digests of our own source files, as they were when the package was imported. The caches are keyed by them."""

import hashlib
from functools import cache

from mmo_core.disk import PACKAGE

# Read now, while they still hold the code that is running. Restyling a plot changes no result.
FILES = {file: file.read_bytes() for file in sorted(PACKAGE.rglob("*.py")) if PACKAGE / "plots" not in file.parents}


@cache
def source_digest(*folders: str) -> str:
    """A hash of the files in these folders of the package, or by default of all."""
    chosen = [text for file, text in FILES.items() if not folders or file.relative_to(PACKAGE).parts[0] in folders]
    return hashlib.sha256(b"".join(chosen)).hexdigest()
