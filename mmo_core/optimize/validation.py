"""Check a request for a run before anything is evaluated."""

import inspect
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from os import PathLike
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

import numpy as np
from numpy.typing import ArrayLike

from mmo_core.algorithms import CATALOGUE, Algorithm, Entry, identify
from mmo_core.algorithms.sieve.schedule import MODEL_ALONE_UP_TO, NO_MODEL_FROM
from mmo_core.arrays import Array, whole_number
from mmo_core.evaluations.table import Table
from mmo_core.names import resolve
from mmo_core.optimize.starts import checked_designs, checked_past
from mmo_core.parts.estimators import Clusterer
from mmo_core.parts.settings import Between
from mmo_core.problems import Problem, get_problem
from mmo_core.problems.checks import require_function

POP_PER_VARIABLE = 100  # the default sizes are those of the CEC 2019 competition
EVALS_PER_VARIABLE = 5000
FEWEST_GENERATIONS = 20  # on a smaller budget, the default population shrinks to allow this many
FEWEST_AFTER_PAST = 5  # or this many, if it starts from the best of a large past
SMALL_POPULATION = 8  # but hardly below this, where it would lose its diversity at once
MAX_NUMBERS = 20_000_000  # population times variables: 160 MB for each copy of the population
SIZES = ("pop_size", "max_evals")  # `minimize` passes these to an algorithm that names them


class CommonSettings(NamedTuple):
    """The settings that work with every algorithm, because `minimize` carries them out itself."""

    normalize: bool = False
    progress: bool = False
    max_seconds: float | None = None
    x0: ArrayLike | None = None
    past: Any = None
    workers: int = 1
    checkpoint: str | PathLike[str] | None = None


class Request(NamedTuple):
    """The arguments of `minimize`, checked, and with defaults filled in."""

    problem: Problem
    name: str
    entry: Entry
    pop_size: int
    max_evals: int
    settings: dict[str, Any]  # all of them, as a result reports them
    own_settings: dict[str, Any]  # those for the algorithm
    common: CommonSettings
    x0: Array | None
    past: Table
    normalizes_unasked: bool = False
    history: bool = False
    callback: Callable[[Any], object] | None = None


def checked_request(
    problem: Problem | str,
    algorithm: str | Algorithm,
    pop_size: int | None,
    max_evals: int | None,
    given: Mapping[str, Any],
) -> Request:
    """Check all the arguments of `minimize` that say what to run."""
    problem = as_problem(problem)
    require_function(problem.f)
    name, entry = identify(algorithm)
    settings = checked_settings(entry, given)
    normalizes_unasked = settings.get("normalize") is None and normalizes_by_default(problem, entry)
    if normalizes_unasked:
        settings["normalize"] = True
    own_settings, common = split_settings(entry, settings)
    past = checked_past(common.past, problem)
    pop_size, max_evals = checked_sizes(problem, entry, pop_size, max_evals, len(past))
    x0 = None
    if common.x0 is not None:
        x0 = settings["x0"] = checked_designs(common.x0, problem, min(pop_size, max_evals))
    return Request(
        problem, name, entry, pop_size, max_evals, settings, own_settings, common, x0, past, normalizes_unasked
    )


def checked_request_for_a_table(
    problem: Problem, n_rows: int, pop_size: int | None, tolerance: float
) -> dict[str, Any]:
    """The settings of `analyze`, which are Sieve's."""
    if pop_size is None:
        pop_size = n_rows if n_rows <= MODEL_ALONE_UP_TO else POP_PER_VARIABLE * problem.n_var
    settings = checked_settings(CATALOGUE["sieve"], {"tolerance": tolerance})
    return {"pop_size": whole_number(pop_size, "pop_size", 1)} | settings


def normalizes_by_default(problem: Problem, entry: Entry) -> bool:
    """Whether a published algorithm meets a user's problem. Sieve needs no help, and a user's algorithm gets none."""
    return problem.suite == "own" and is_in_catalogue(entry) and entry.status != "ours"


def is_in_catalogue(entry: Entry) -> bool:
    """Whether this is one of our algorithms, or a `partial` of one."""
    return any(entry._replace(function=ours.function) == ours for ours in CATALOGUE.values())


def as_problem(problem: Problem | str) -> Problem:
    """The problem itself, or the benchmark of that name."""
    if isinstance(problem, str):
        return get_problem(problem)
    if not isinstance(problem, Problem):
        raise TypeError(
            f"expected a problem's name or a Problem; got {type(problem).__name__}. "
            "Wrap a function in Problem(f, lower, upper), and a pymoo problem in from_pymoo(problem)"
        )
    return problem


def checked_seed(seed: int | None) -> int:
    """The given seed, or a fresh one."""
    if seed is None:
        return int(np.random.default_rng().integers(2**32))
    return whole_number(seed, "seed", 0)


def checked_sizes(
    problem: Problem, entry: Entry, pop_size: int | None, max_evals: int | None, n_past: int = 0
) -> tuple[int, int]:
    """The population size and the budget, with defaults filled in. `n_past` evaluations are there from the start."""
    max_evals = whole_number(EVALS_PER_VARIABLE * problem.n_var if max_evals is None else max_evals, "max_evals", 1)
    origin = ""
    is_sieve = entry.status == "ours"  # its population is only the size of its answer, which the past can fill
    if pop_size is None:
        fitting = _fitting_population(problem.n_var, max_evals + n_past)
        if is_sieve and max_evals + n_past < NO_MODEL_FROM:  # each good design was dear
            fitting = min(max_evals + n_past, MAX_NUMBERS // problem.n_var)
        elif not is_sieve:
            fitting = min(fitting, max(max_evals // FEWEST_AFTER_PAST, _fitting_population(problem.n_var, max_evals)))
        pop_size = max(fitting, entry.min_pop)
        origin = f" (the default, {POP_PER_VARIABLE} per variable or what fits the budget)"

    pop_size = whole_number(pop_size, "pop_size", entry.min_pop)
    limit = min(entry.max_pop, MAX_NUMBERS // problem.n_var)
    if pop_size > limit:
        raise ValueError(
            f"pop_size {pop_size:,}{origin} is past the limit of {limit:,} for {entry.name} "
            f"on {problem.n_var} variables"
        )
    if max_evals + (n_past if is_sieve else 0) < pop_size:
        raise ValueError(f"max_evals {max_evals:,} is below one population: pop_size is {pop_size:,}{origin}")
    return pop_size, max_evals


def _fitting_population(n_var: int, max_evals: int) -> int:
    """The usual size, or a smaller one that leaves the budget enough generations."""
    fitting = max(max_evals // FEWEST_GENERATIONS, min(SMALL_POPULATION, max_evals // 2))
    return min(POP_PER_VARIABLE * n_var, fitting)


def settings_of(function: Algorithm) -> dict[str, inspect.Parameter]:
    """The algorithm's own settings: its named parameters after the problem and the random generator."""
    parameters = list(inspect.signature(function).parameters.values())
    positional = [each for each in parameters if each.kind not in (each.KEYWORD_ONLY, each.VAR_KEYWORD)]
    takes_any_number = any(each.kind == each.VAR_POSITIONAL for each in positional)
    if len(positional) < 2 and not takes_any_number:
        raise TypeError("an algorithm is a generator function that takes (problem, rng, ...) and yields X, F")
    named = [each for each in parameters[2:] if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    return {each.name: each for each in named if each.name not in SIZES}


def accepts(function: Algorithm, name: str) -> bool:
    """Whether the function has a parameter of this name, or takes any keyword."""
    parameters = inspect.signature(function).parameters
    return name in parameters or any(each.kind == each.VAR_KEYWORD for each in parameters.values())


def checked_settings(entry: Entry, given: Mapping[str, Any]) -> dict[str, Any]:
    """Every setting of the algorithm, with defaults filled in, and the common settings that were given."""
    known = settings_of(entry.function)
    for name, value in given.items():
        if accepts(entry.function, name):
            continue
        if name in CommonSettings._fields:
            _check_common_setting(name, value)
        else:
            meant = resolve(name, [*known, *SIZES, *CommonSettings._fields, "seed"], f"setting of {entry.name}:")
            raise ValueError(f"unknown setting of {entry.name}: {name!r}; did you mean {meant}?")

    settings = dict(given)
    for name, parameter in known.items():
        if name not in given and parameter.default is parameter.empty:
            raise ValueError(f"{entry.name} needs a value for its setting {name}")
        settings[name] = _checked_value(name, given.get(name, parameter.default), parameter.annotation)
    return settings


def split_settings(entry: Entry, settings: Mapping[str, Any]) -> tuple[dict[str, Any], CommonSettings]:
    """The settings for the algorithm, and those for `minimize`. If both know a name, the algorithm gets it."""
    own = {}
    common = {}
    for name, value in settings.items():
        if name in CommonSettings._fields and not accepts(entry.function, name):
            common[name] = value
        else:
            own[name] = value
    return own, CommonSettings(**{name: value for name, value in common.items() if value is not None})


def _checked_value(name: str, value: Any, hint: Any) -> Any:
    """Hold a value against the type hint of its setting. Other kinds of hint are not checked."""
    arguments = get_args(hint)
    if get_origin(hint) is Literal:
        _check_choice(name, value, arguments)
    elif Clusterer in arguments:
        _check_clusterer(name, value)
    elif hint is bool:
        _check_flag(name, value)
    elif get_origin(hint) is Annotated and isinstance(arguments[1], Between):
        return _checked_number(name, value, kind=arguments[0], allowed=arguments[1])
    return value


def _check_choice(name: str, value: Any, choices: tuple[Any, ...]) -> None:
    # The types must match too, since True == 1.
    if not any(type(value) is type(choice) and value == choice for choice in choices):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")


def _check_clusterer(name: str, value: Any) -> None:
    is_estimator = isinstance(value, Clusterer) and not isinstance(value, type)
    if value is not None and not is_estimator:
        raise ValueError(f"{name} must be a scikit-learn estimator with fit_predict, such as HDBSCAN(); got {value!r}")


def _check_flag(name: str, value: Any) -> None:
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False; got {value!r}")


def _check_common_setting(name: str, value: Any) -> None:
    """`x0` and `past` are checked later, against the problem."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if name == "progress" or (name == "normalize" and value is not None):
        _check_flag(name, value)
    if name == "max_seconds" and not (value is None or (is_number and value > 0)):
        raise ValueError(f"max_seconds must be a positive number, or None; got {value!r}")
    if name == "workers" and not (is_number and isinstance(value, Integral) and value != 0):
        raise ValueError(f"workers must be a number of processes, or -1 for one per core; got {value!r}")
    if name == "checkpoint" and not (value is None or isinstance(value, str | PathLike)):
        raise ValueError(f"checkpoint must be the path of a file, or None; got {value!r}")


def _checked_number(name: str, value: Any, kind: type, allowed: Between) -> float:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not is_number or not allowed.low <= value <= allowed.high:
        raise ValueError(f"{name} must be a number from {allowed.low:,} to {allowed.high:,}; got {value!r}")
    if kind is int:
        return whole_number(value, name, int(allowed.low))
    return float(value)
