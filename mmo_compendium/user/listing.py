"""The text of `mmo list`."""

import inspect
from functools import partial
from typing import Literal, get_args, get_origin

from mmo_compendium.studies import STUDIES
from mmo_core.algorithms import ALGORITHMS, ALIASES, CATALOGUE
from mmo_core.names import resolve
from mmo_core.optimize.validation import settings_of
from mmo_core.problems import SUITES, get_problem


def _papers() -> list[str]:
    return [
        f"  {key:<12}{paper.title}: {len(paper.main.entrants)} algorithms, {len(paper.main.problems)} problems"
        for key, paper in STUDIES.items()
    ]


def _setting(parameter: inspect.Parameter) -> str:
    choices = get_args(parameter.annotation) if get_origin(parameter.annotation) is Literal else ()
    others = [choice for choice in choices if choice != parameter.default]
    return f"{parameter.name}={parameter.default}" + (f" (or {', '.join(others)})" if others else "")


def _algorithm(key: str) -> list[str]:
    entry = CATALOGUE[key]
    function = entry.function.func if isinstance(entry.function, partial) else entry.function
    return [
        f"  {key:<17}{entry.label}{' (calibrated)' * (entry.status == 'calibrated')}",
        f"      {(function.__doc__ or '').partition(chr(10))[0]}",
        f"      population {entry.min_pop} to {entry.max_pop:,}",
        *(f"      {_setting(parameter)}" for parameter in settings_of(entry.function).values()),
    ]


def _problems(name: str | None = None) -> list[str]:
    lines = []
    for suite, names in SUITES.items():
        for problem in (get_problem(each, suite) for each in names if name in (None, each)):
            known = problem.reference()
            lines.append(
                f"  {suite:<9}{problem.name:<18}{problem.n_var} variables, {problem.n_obj} objectives, "
                f"{known.n_sets - known.n_local_sets} global and {known.n_local_sets} local sets"
            )
    return lines


def listing(what: str | None) -> str:
    sections = {
        "papers": _papers,
        "algorithms": lambda: [line for key in ALGORITHMS for line in _algorithm(key)],
        "problems": _problems,
    }
    if what is None:
        return "\n\n".join("\n".join([title.capitalize(), *lines()]) for title, lines in sections.items())
    known = [*sections, *CATALOGUE, *dict.fromkeys(name for names in SUITES.values() for name in names)]
    name = resolve(what, known, "name", ALIASES)
    return "\n".join(
        sections[name]() if name in sections else _algorithm(name) if name in CATALOGUE else _problems(name)
    )
