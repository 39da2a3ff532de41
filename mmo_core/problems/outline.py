"""A problem as a file holds it: its variables, names and signs, but not its functions."""

from collections.abc import Mapping
from typing import Any, NoReturn

from mmo_core.problems.problem import Problem
from mmo_core.problems.variables import stored_options, with_options


def outline(problem: Problem) -> dict[str, Any]:
    """What a result's tables need to know of a problem, besides its bounds. JSON can hold it."""
    options = stored_options(problem._variables)
    return {
        "variables": problem.variables,
        "objectives": problem.objectives,
        "kinds": problem.kinds,
        "options": options if any(options) else None,
        "senses": problem.senses,
        "equalities": problem.h is not None,
    }


def from_outline(facts: Mapping[str, Any], lower: Any, upper: Any, **arguments: Any) -> Problem:
    """The problem of an `outline`. One from format 1 has only the names, and perhaps the kinds."""
    equalities = not_saved if facts.get("equalities") else None
    problem = Problem(not_saved, lower, upper, kinds=facts.get("kinds") or None, equalities=equalities, **arguments)
    # Set afterwards, since a file of format 1 may have a name that the constructor refuses.
    problem.variables = tuple(facts.get("variables") or ())
    problem.objectives = tuple(facts["objectives"])
    problem.senses = tuple(facts.get("senses", ()))
    problem._variables = with_options(problem._variables, facts.get("options") or ())
    return problem


def not_saved(X: Any) -> NoReturn:
    raise RuntimeError(
        "a saved result does not hold your function; give it back with dataclasses.replace(result, problem=...)"
    )
