"""Compile a function with numba, cached under a name that changes with everything it can call.

numba's own cache watches only the file that defines a kernel, so it would keep serving old machine
code after an edit to a kernel that it inlined from another file.
"""

import hashlib
import re
import tempfile
from collections.abc import Callable
from contextlib import suppress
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
    """Where the kernels of this source file are kept; None if there is no such file."""
    try:
        sources = _with_imported_siblings(Path(file), {})
    except OSError:
        return None
    return str(cache_folder() / "kernels" / hashlib.sha256(b"".join(sources.values())).hexdigest()[:16])


def _require_writable(folder: Path) -> None:
    """Tried, since numba would otherwise fall back on the package's own folder."""
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()


class _Forgiving:
    """numba's cache of one kernel. Where that is damaged or cannot be written, the kernel is just compiled again."""

    def __init__(self, cache: Any) -> None:
        self._cache = cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return self._cache.load_overload(*arguments)
        except Exception:  # a damaged pickle fails in any way
            with suppress(OSError):
                self._cache.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            self._cache.save_overload(*arguments)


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
            dispatcher: Any = numba.njit(error_model="numpy")(self.py_func)
            with suppress(OSError, RuntimeError):  # the folder has gone, or can no longer be written
                if folder is not None:
                    _require_writable(Path(folder))
                    dispatcher.enable_caching()
                    dispatcher._cache = _Forgiving(dispatcher._cache)
            return dispatcher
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
