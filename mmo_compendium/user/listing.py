"""The text of `mmo list`."""

import inspect
from functools import partial
from itertools import takewhile
from typing import Literal, get_args, get_origin

from mmo_compendium.studies import STUDIES
from mmo_core.algorithms import ALGORITHMS, ALIASES, CATALOGUE, Algorithm
from mmo_core.names import resolve
from mmo_core.optimize.validation import settings_of
from mmo_core.problems import SUITES, get_problem

_DETAIL_INDENT = " " * 6  # of the lines under an algorithm's name


def _paper_lines() -> list[str]:
    lines = []
    for key, paper in STUDIES.items():
        n_algorithms = len(paper.main.entrants)
        n_problems = len(paper.main.problems)
        lines.append(f"  {key:<12}{paper.title}: {n_algorithms} algorithms, {n_problems} problems")
    return lines


def _summary_lines(function: Algorithm) -> list[str]:
    """The first paragraph of an algorithm's docstring."""
    while isinstance(function, partial) and "__doc__" not in vars(function):  # our variants have one of their own
        function = function.func
    docstring = inspect.getdoc(function) or ""
    return list(takewhile(str.strip, docstring.splitlines()))  # up to the first blank line


def _setting_text(parameter: inspect.Parameter) -> str:
    """A setting with its default, and its other values if it is a choice: "operators=competition (or standard)"."""
    text = f"{parameter.name}={parameter.default}"
    if get_origin(parameter.annotation) is Literal:
        others = [choice for choice in get_args(parameter.annotation) if choice != parameter.default]
        if others:
            text += f" (or {', '.join(others)})"
    return text


def _algorithm_lines(key: str) -> list[str]:
    entry = CATALOGUE[key]
    heading = f"  {key:<17}{entry.label}"
    if entry.status == "calibrated":
        heading += " (calibrated)"

    details = _summary_lines(entry.function)
    details.append(f"population {entry.min_pop} to {entry.max_pop:,}")
    for parameter in settings_of(entry.function).values():
        details.append(_setting_text(parameter))
    return [heading] + [_DETAIL_INDENT + detail for detail in details]


def _all_algorithm_lines() -> list[str]:
    lines = []
    for key in ALGORITHMS:
        lines += _algorithm_lines(key)
    return lines


def _problem_line(name: str, suite: str) -> str:
    problem = get_problem(name, suite)
    reference = problem.reference()
    n_global_sets = reference.n_sets - reference.n_local_sets
    return (
        f"  {suite:<9}{problem.name:<18}{problem.n_var} variables, {problem.n_obj} objectives, "
        f"{n_global_sets} global and {reference.n_local_sets} local sets"
    )


def _all_problem_lines() -> list[str]:
    lines = []
    for suite, names in SUITES.items():
        lines += [_problem_line(name, suite) for name in names]
    return lines


_SECTIONS = {
    "papers": _paper_lines,
    "algorithms": _all_algorithm_lines,
    "problems": _all_problem_lines,
}


def _everything() -> str:
    sections = []
    for title, make_lines in _SECTIONS.items():
        lines = [title.capitalize(), *make_lines()]
        sections.append("\n".join(lines))
    return "\n\n".join(sections)


def listing(what: str | None) -> str:
    """Describe "papers", "algorithms" or "problems", or one algorithm or problem by its name. None describes all."""
    if what is None:
        return _everything()

    problem_names = dict.fromkeys(name for names in SUITES.values() for name in names)  # each name once, in order
    name = resolve(what, [*_SECTIONS, *CATALOGUE, *problem_names], "name", ALIASES)
    if name in _SECTIONS:
        lines = _SECTIONS[name]()
    elif name in CATALOGUE:
        lines = _algorithm_lines(name)
    else:
        lines = [_problem_line(name, suite) for suite, names in SUITES.items() if name in names]
    return "\n".join(lines)
