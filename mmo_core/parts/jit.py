"""Compile a function with numba, and cache the machine code. We call such a function a kernel.

numba's own cache watches only the file that defines a kernel. It would keep serving old machine code after an edit to
a kernel that was inlined from another file. So kernels are cached in a folder whose name is a hash of all the files
that they may call: those of `parts`, and for an algorithm's kernel those of `algorithms` too.
"""

import hashlib
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from mmo_core.disk import cache_folder
from mmo_core.sources import source_digest

Function = TypeVar("Function", bound=Callable[..., Any])

_HASH_LENGTH = 16  # hexadecimal digits in a folder's name: short, yet two versions will not collide


def _kernel_folder(function: Callable[..., Any]) -> Path:
    folders = ("parts",) if function.__module__.startswith("mmo_core.parts.") else ("parts", "algorithms")
    return cache_folder() / "kernels" / source_digest(*folders)[:_HASH_LENGTH]


class _KernelCache:
    """Stands in for numba's cache of one kernel. If it is damaged or cannot be written, the kernel is compiled again.

    numba numbers a kernel's signatures as they are saved, and takes no lock. So two processes can give one number to
    different machine code. Here each signature has a cache of its own, and whatever is saved there is right for it.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self.cache_path = _kernel_folder(function)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(OSError, RuntimeError):  # the folder has gone, or cannot be written
            own_cache = self._cache_for(signature, context.codegen())
            try:
                return own_cache.load_overload(signature, context)
            except Exception:  # a damaged pickle can raise anything
                own_cache.flush()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            self._cache_for(signature, compiled.codegen).save_overload(signature, compiled)

    def _cache_for(self, signature: Any, code_generator: Any) -> Any:
        import numba
        from numba.core.caching import FunctionCache

        target = repr((signature, code_generator.magic_tuple(), numba.__version__))  # the tuple names the processor
        folder = self.cache_path / hashlib.sha256(target.encode()).hexdigest()[:_HASH_LENGTH]
        # Try the folder first. Given one that it cannot write, numba would cache inside the package instead.
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()

        config: Any = numba.config
        users_folder = config.CACHE_DIR
        config.CACHE_DIR = str(folder)  # numba reads this setting when a cache is made
        try:
            return FunctionCache(self._function)
        finally:
            config.CACHE_DIR = users_folder


class Kernel:
    """A function that numba compiles on first use. Until then, numba is not even imported."""

    def __init__(self, function: Callable[..., Any], inlined: bool = False) -> None:
        update_wrapper(self, function)
        self.py_func = function
        self.inlined = inlined

    @cached_property
    def compiled(self) -> Any:
        """numba's dispatcher, which compiles the function once for each combination of argument types."""
        import numba

        config: Any = numba.config
        if config.DISABLE_JIT:  # numba's switch for debugging
            return np.errstate(all="ignore")(self.py_func)

        _let_kernels_call_kernels()
        dispatcher: Any = numba.njit(error_model="numpy", forceinline=self.inlined)(self.py_func)
        dispatcher._cache = _KernelCache(self.py_func)  # numba has no public way in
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
