"""Compile a function with numba, cached under a name that changes with everything it can call.

numba's own cache watches only the file that defines a kernel, so it would keep serving old machine
code after an edit to a kernel that it inlined from another file.
"""

import hashlib
import os
import re
from collections.abc import Callable
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from typing import Any, TypeVar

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


class Kernel:
    """A function that numba compiles on first use. Until then, numba is not even imported."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.py_func = function

    @cached_property
    def compiled(self) -> Any:
        import numba

        folder = _kernel_folder(self.py_func.__code__.co_filename)
        config: Any = numba.config
        users_folder, config.CACHE_DIR = config.CACHE_DIR, folder or ""  # numba reads it while decorating
        try:
            return numba.njit(cache=folder is not None, error_model="numpy")(self.py_func)
        finally:
            config.CACHE_DIR = users_folder

    @property
    def _numba_type_(self) -> Any:  # lets one kernel call another
        return self.compiled._numba_type_

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self.compiled(*arguments, **named)

    def __reduce__(self) -> tuple[Any, ...]:
        return Kernel, (self.py_func,)


def kernel(function: Function) -> Function:
    """Decorator: compile on first use. Division by zero follows NumPy, and `.py_func` is the plain form."""
    _kernel_folder(function.__code__.co_filename)  # now, while the file is the code that was imported
    return Kernel(function)  # type: ignore[return-value]
