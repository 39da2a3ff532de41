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

from mmo_core.disk import PACKAGE, cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_OWN_IMPORT = re.compile(
    r"^(?:from (?P<source>mmo_core[\w.]*|\.[\w.]*) import (?P<names>\([^)]*\)|.*)|import (?P<module>mmo_core[\w.]*))",
    flags=re.MULTILINE,
)


def _place_of(module: str, importer: Path) -> Path:
    """The folder of a module, or its file without the suffix. The name may be relative to the importing file."""
    name = module.lstrip(".")
    levels_up = len(module) - len(name)
    start = importer.parents[levels_up - 1] if levels_up else PACKAGE.parent
    return start.joinpath(*name.split("."))


@cache
def _read(file: Path) -> tuple[bytes, list[Path]]:
    """A file's source, and the files that it imports from this package or by a relative name."""
    source = file.read_bytes()
    places = []
    for line in _OWN_IMPORT.finditer(source.decode(errors="replace")):
        place = _place_of(line["source"] or line["module"], file)
        places.append(place)
        if place.is_dir():  # what is imported from a package may be a module
            places += [place / name for name in re.findall(r"\w+", line["names"] or "")]
    candidates = [place / "__init__.py" if place.is_dir() else place.with_suffix(".py") for place in places]
    return source, [candidate for candidate in candidates if candidate.is_file()]


def _with_imports(file: Path, found: dict[Path, bytes]) -> dict[Path, bytes]:
    """Add the source of `file` to `found`, and that of every file which it imports, directly or not."""
    if file not in found:
        found[file], imported = _read(file)
        for other in imported:
            _with_imports(other, found)
    return found


@cache
def _kernel_folder(file: str) -> str | None:
    """Where the kernels of this source file are kept; None if there is no such file."""
    try:
        sources = _with_imports(Path(file), {})
    except OSError:
        return None
    digest = hashlib.sha256(b"".join(sources.values())).hexdigest()
    return str(cache_folder() / "kernels" / digest[:16])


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
