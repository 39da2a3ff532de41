"""What makes two runs the same run, for the cache.

Our own code is known by its source. A user's code cannot be known by reading it, since it may use a file, an object or
a module. So it counts only by its name here, and `reuse` checks its behaviour.
"""

import hashlib
import inspect
import sys
from collections.abc import Iterator, Mapping
from functools import partial
from importlib import import_module
from importlib.metadata import version
from numbers import Number
from types import FunctionType
from typing import Any, NamedTuple

import joblib
import numpy as np

from mmo_compendium.runs.job import Job, measure
from mmo_core.disk import PACKAGE
from mmo_core.problems import SUITES, Problem, get_problem
from mmo_core.sources import FILES, source_digest
from mmo_core.workers.module_values import digests_in, is_ours, own_modules, values_in

_KEY_LENGTH = 40  # hexadecimal digits: short enough for a file name, and too many to collide
_PLAIN = (type(None), Number, str, np.generic, np.ndarray)
_UNREPEATABLE = ("max_seconds", "checkpoint", "past")  # with these settings, a run depends on the clock or on a file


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


def _source_of(code: Any) -> str | None:
    """The text of the module that defines a function or a class, if it is ours."""
    module = sys.modules.get(getattr(code, "__module__", ""))
    if module and is_ours(module.__name__) and vars(module).get(getattr(code, "__qualname__", "")) is code:
        return inspect.getsource(module)
    return None


def _is_known(piece: Any) -> bool:
    """Whether this is a plain value, or a class of scikit-learn, whose version is in every key."""
    return isinstance(piece, _PLAIN) or (isinstance(piece, type) and piece.__module__.startswith("sklearn."))


def _library() -> tuple[str, bool]:
    """A digest of our code as it stands in this process, and whether that is ours alone.

    A reader may set one of our constants, or put a function of their own in place of ours.
    """
    names = [".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts) for file in FILES]
    modules = [import_module(name.removesuffix(".__init__")).__name__ for name in names]
    users_modules = {"__main__", *(name for name in own_modules() if not is_ours(name))}
    functions = [value for value in values_in(modules, hidden="__").values() if isinstance(value, FunctionType)]
    digest = joblib.hash((source_digest(), _source_of(measure), version("scikit-learn"), digests_in(modules)))
    return digest, not any(function.__module__ in users_modules for function in functions)


class Identities:
    """Finds the identities of a study's jobs. What several of them share is read once."""

    def __init__(self) -> None:
        self._problems: dict[int, tuple[str, bool]] = {}
        self._algorithms: dict[tuple[int, int], tuple[str, bool]] = {}
        self._library, self._is_our_library = _library()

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

        pieces = list(_pieces([algorithm, job.settings]))
        described = [each if isinstance(each, _PLAIN) else (_name_of(each), _source_of(each)) for each in pieces]
        is_ours = all(_is_known(each) or _source_of(each) for each in pieces) and self._is_our_library
        return joblib.hash((self._library, described)), is_ours and job.settings.keys().isdisjoint(_UNREPEATABLE)
