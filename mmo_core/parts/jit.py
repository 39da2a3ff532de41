"""Compile a function with numba, cached under a name that changes with everything it can call.

numba's own cache watches only the file that defines a kernel, so it would keep serving old machine
code after an edit to a kernel that it inlined from another file.
"""

import hashlib
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba

from mmo_core.files import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])


def _with_imported_siblings(file: Path, found: dict[Path, bytes]) -> dict[Path, bytes]:
    if file not in found:
        found[file] = file.read_bytes()
        for name in re.findall(rb"^from mmo_core\.parts\.(\w+) import", found[file], flags=re.MULTILINE):
            _with_imported_siblings(file.with_name(f"{name.decode()}.py"), found)
    return found


@cache
def _kernel_folder(file: str) -> str | None:
    """Where the kernels of this source file are kept; None if nothing can be written there."""
    try:
        sources = _with_imported_siblings(Path(file), {})
        folder = cache_folder() / "kernels" / hashlib.sha256(b"".join(sources.values())).hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return str(folder) if os.access(folder, os.W_OK) else None


def kernel(function: Function) -> Function:
    """Decorator: compile on first use. Division by zero follows NumPy, and `.py_func` is the plain form."""
    folder = _kernel_folder(function.__code__.co_filename)
    config: Any = numba.config
    users_folder, config.CACHE_DIR = config.CACHE_DIR, folder or ""  # numba reads it while decorating
    try:
        return numba.njit(cache=folder is not None, error_model="numpy")(function)  # type: ignore[return-value]
    finally:
        config.CACHE_DIR = users_folder
