"""What makes two runs the same run, for the cache.

Our own code is known by its source. A user's code cannot be known by reading it, since it may use a file, an object or
a module. So it counts only by its name here, and `reuse` checks its behaviour.
"""

import hashlib
import sys
from collections.abc import Iterator, Mapping
from functools import partial
from importlib import import_module
from importlib.metadata import version
from numbers import Number
from pathlib import Path
from types import FunctionType
from typing import Any, NamedTuple

import joblib
import numpy as np

from mmo_compendium.runs import job as measuring
from mmo_compendium.runs.job import Job
from mmo_core.disk import PACKAGE
from mmo_core.problems import SUITES, Problem, get_problem
from mmo_core.sources import FILES, source_digest, with_imports
from mmo_core.workers.module_values import digests_in, is_ours, own_modules, values_in

_KEY_LENGTH = 40  # hexadecimal digits: short enough for a file name, and too many to collide
_PLAIN = (type(None), Number, str, np.generic, np.ndarray)
_UNREPEATABLE = ("max_seconds", "checkpoint", "past")  # with these settings, a run depends on the clock or on a file

# What every run goes through, whichever its algorithm.
_SHARED_FILES = {file for file in FILES if file.relative_to(PACKAGE).parts[0] not in ("algorithms", "plots")}
_MEASURING = source_digest([Path(measuring.__file__)])


def is_benchmark(problem: Problem) -> bool:
    """Whether this is one of our problems as `get_problem` makes it, and not merely one of the same name."""
    if problem.name not in SUITES.get(problem.suite, ()):
        return False
    try:
        return bool(joblib.hash(problem) == joblib.hash(get_problem(problem.name, problem.suite)))
    except Exception:  # it holds something that cannot be pickled, as none of ours does
        return False


class Identity(NamedTuple):
    """What the runs of one algorithm with its settings on one problem have in common."""

    digest: str
    is_our_problem: bool
    is_our_algorithm: bool

    def key(self, job: Job, environment: dict[str, str], course: str = "") -> str:
        """The cache key of a run in this environment. For a user's algorithm, `course` is that of its first run."""
        protocol = [value for name, value in vars(job).items() if name not in ("problem", "algorithm", "settings")]
        description = repr((self.digest, environment, protocol, course))
        return hashlib.sha256(description.encode()).hexdigest()[:_KEY_LENGTH]


def _pieces(value: Any) -> Iterator[Any]:
    """What an algorithm or a setting is made of: plain values, functions and classes, and objects of other kinds."""
    if isinstance(value, partial):
        yield from _pieces([value.func, value.args, value.keywords])
    elif isinstance(value, Mapping):
        yield from _pieces(sorted(value.items(), key=lambda item: str(item[0])))
    elif isinstance(value, tuple | list):
        yield len(value)
        for member in value:
            yield from _pieces(member)
    elif hasattr(value, "get_params") and not isinstance(value, type):  # a scikit-learn estimator
        yield from _pieces([type(value), value.get_params(deep=False)])
    else:
        yield value


def _name_of(code: Any) -> str:
    named = code if hasattr(code, "__qualname__") else type(code)
    return f"{named.__module__}.{named.__qualname__}"


def _our_file(code: Any) -> Path | None:
    """The file that defines a function or a class, if it is ours."""
    module = sys.modules.get(getattr(code, "__module__", ""))
    if module and is_ours(module.__name__) and vars(module).get(getattr(code, "__qualname__", "")) is code:
        return Path(str(module.__file__))
    return None


def _is_sklearns(kind: type) -> bool:
    return kind.__module__.startswith("sklearn.")


def _module_of(file: Path) -> str:
    return ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


class Identities:
    """Finds the identities of a study's jobs. What several of them share is read once."""

    def __init__(self) -> None:
        self._problems: dict[int, tuple[str, bool]] = {}
        self._algorithms: dict[tuple[int, int], tuple[str, bool]] = {}
        self._modules: dict[Path, tuple[str, bool]] = {}
        self._users_modules = {"__main__", *(name for name in own_modules() if not is_ours(name))}

    def of(self, job: Job) -> Identity:
        if id(job.problem) not in self._problems:
            self._problems[id(job.problem)] = self._problem(job.problem)
        entrant = id(job.algorithm), id(job.settings)
        if entrant not in self._algorithms:
            self._algorithms[entrant] = self._algorithm(job)
        problem_digest, is_our_problem = self._problems[id(job.problem)]
        algorithm_digest, is_our_algorithm = self._algorithms[entrant]
        return Identity(problem_digest + algorithm_digest, is_our_problem, is_our_algorithm)

    def _problem(self, problem: Problem) -> tuple[str, bool]:
        facts = {name: value for name, value in problem.__getstate__().items() if not callable(value)}
        reference = vars(problem.reference()) if problem.make_reference else None
        return joblib.hash((facts, reference)), is_benchmark(problem)

    def _algorithm(self, job: Job) -> tuple[str, bool]:
        algorithm = job.algorithm
        # A partial adds nothing if the settings give all its keywords anyway. Unwrapped, it shares its function's runs.
        while type(algorithm) is partial and not algorithm.args and algorithm.keywords.keys() <= job.settings.keys():
            algorithm = algorithm.func

        is_ours = not any(name in job.settings for name in _UNREPEATABLE)
        files = set(_SHARED_FILES)
        described: list[Any] = [version("scikit-learn")]  # the other numerical packages are in the environment
        for piece in _pieces([algorithm, job.settings]):
            described.append(piece if isinstance(piece, _PLAIN) else _name_of(piece))
            if file := _our_file(piece):
                files |= with_imports(file)
            elif not isinstance(piece, _PLAIN) and not (isinstance(piece, type) and _is_sklearns(piece)):
                is_ours = False

        modules = [self._module(file) for file in sorted(files.intersection(FILES))]
        digest = joblib.hash((described, source_digest(files), _MEASURING, [digest for digest, _ in modules]))
        return digest, is_ours and all(is_as_written for _, is_as_written in modules)

    def _module(self, file: Path) -> tuple[str, bool]:
        """A reader may set one of our constants, or put a function of their own in place of ours."""
        if file not in self._modules:
            names = [import_module(_module_of(file)).__name__]
            functions = [value for value in values_in(names, hidden="__").values() if isinstance(value, FunctionType)]
            is_as_written = not any(function.__module__ in self._users_modules for function in functions)
            self._modules[file] = joblib.hash(digests_in(names)), is_as_written
        return self._modules[file]
