"""Compile a function with numba, and cache the machine code. We call such a function a kernel.

numba's own cache watches only the file that defines a kernel. It would keep serving old machine code after an edit to
a kernel that was inlined from another file. So each file's kernels are cached in a folder whose name is a hash of that
file and of all the files that it imports from this package, directly or not.
"""

import hashlib
import re
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from mmo_core.disk import PACKAGE, cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_HASH_LENGTH = 16  # hexadecimal digits in a folder's name: short, yet two versions will not collide

# An unindented import from this package, or by a relative name.
_OWN_IMPORT = re.compile(
    r"""
    ^from[ ](?P<source> mmo_core[\w.]* | \.[\w.]* )
        [ ]import[ ](?P<names> \([^)]*\) | .* )  # in brackets, or up to the end of the line
    |
    ^import[ ](?P<module> mmo_core[\w.]* )
    """,
    flags=re.MULTILINE | re.VERBOSE,
)


def _path_of(module: str, importer: Path) -> Path:
    """The folder of a package, or the file of a module without its suffix. The name may be relative to `importer`."""
    name = module.lstrip(".")
    leading_dots = len(module) - len(name)
    start = importer.parents[leading_dots - 1] if leading_dots else PACKAGE.parent
    return start.joinpath(*name.split("."))


def _imported_files(source: str, importer: Path) -> list[Path]:
    """The files that `source`, the text of `importer`, imports from this package or by a relative name."""
    paths = []
    for statement in _OWN_IMPORT.finditer(source):
        path = _path_of(statement["source"] or statement["module"], importer)
        paths.append(path)
        if path.is_dir():  # a name that is imported from a package may be a module
            names = re.findall(r"\w+", statement["names"] or "")
            paths += [path / name for name in names]

    files = []
    for path in paths:
        file = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
        if file.is_file():
            files.append(file)
    return files


@cache
def _source_and_imports(file: Path) -> tuple[bytes, list[Path]]:
    source = file.read_bytes()
    return source, _imported_files(source.decode(errors="replace"), file)


def _collect_sources(file: Path, sources: dict[Path, bytes]) -> None:
    """Add the source of `file` to `sources`, and that of every file which it imports, directly or not."""
    if file in sources:
        return
    source, imported = _source_and_imports(file)
    sources[file] = source
    for other in imported:
        _collect_sources(other, sources)


@cache
def _kernel_folder(file: str) -> Path | None:
    """Where the kernels of this source file are cached. None if it cannot be read, as for code typed at a prompt."""
    sources: dict[Path, bytes] = {}
    try:
        _collect_sources(Path(file), sources)
    except OSError:
        return None
    digest = hashlib.sha256(b"".join(sources.values())).hexdigest()
    return cache_folder() / "kernels" / digest[:_HASH_LENGTH]


class _ForgivingCache:
    """Wraps numba's cache of one kernel. If that is damaged or cannot be written, the kernel is just compiled again."""

    def __init__(self, cache: Any) -> None:
        self._cache = cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return self._cache.load_overload(*arguments)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self._cache.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            self._cache.save_overload(*arguments)


def _enable_caching(dispatcher: Any, folder: Path) -> None:
    """Let a numba function cache its machine code in `folder`, unless that cannot be written."""
    import numba

    config: Any = numba.config
    users_folder = config.CACHE_DIR
    config.CACHE_DIR = str(folder)  # numba reads this setting when caching is enabled
    try:
        with suppress(OSError, RuntimeError):  # the folder has gone, or cannot be written
            # Try it first. Given a folder that it cannot write, numba would cache inside the package instead.
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()

            dispatcher.enable_caching()
            if hasattr(dispatcher, "_cache"):  # numba has no public way in, so this name may go
                dispatcher._cache = _ForgivingCache(dispatcher._cache)
    finally:
        config.CACHE_DIR = users_folder


class Kernel:
    """A function that numba compiles on first use. Until then, numba is not even imported."""

    def __init__(self, function: Callable[..., Any], inlined: bool = False) -> None:
        update_wrapper(self, function)
        self.py_func = function
        self.inlined = inlined
        # Hash the source files now, while they still hold the code that was imported. The result is remembered.
        _kernel_folder(function.__code__.co_filename)

    @cached_property
    def compiled(self) -> Any:
        """numba's dispatcher, which compiles the function once for each combination of argument types."""
        import numba

        config: Any = numba.config
        if config.DISABLE_JIT:  # numba's switch for debugging
            return np.errstate(all="ignore")(self.py_func)

        _let_kernels_call_kernels()
        dispatcher = numba.njit(error_model="numpy", forceinline=self.inlined)(self.py_func)
        folder = _kernel_folder(self.py_func.__code__.co_filename)
        if folder is not None:
            _enable_caching(dispatcher, folder)
        return dispatcher

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self.compiled(*arguments, **named)

    def __reduce__(self) -> tuple[Any, ...]:
        return Kernel, (self.py_func, self.inlined)


@cache
def _let_kernels_call_kernels() -> None:
    """Tell numba that a `Kernel` has the type of its dispatcher."""
    from numba.extending import typeof_impl

    typeof_impl.register(Kernel, lambda value, context: typeof_impl(value.compiled, context))


def kernel(function: Function) -> Function:
    """A decorator that compiles a function with numba on its first use.

    Division by zero then gives infinity or NaN, as in NumPy. The uncompiled function remains as `.py_func`.
    """
    return Kernel(function)  # type: ignore[return-value]


def inlined_kernel(function: Function) -> Function:
    """Like `kernel`, but the machine code is copied into every kernel that calls it.

    This is for a short step of an innermost loop, where passing arrays in a call would cost as much as the step.
    """
    return Kernel(function, inlined=True)  # type: ignore[return-value]
