"""pymoo's problems here, and ours there. pymoo is an optional extra."""

from functools import partial
from typing import Any

import numpy as np

from mmo_core.arrays import Array
from mmo_core.optimize import as_problem
from mmo_core.problems import Problem

EQUALITY_TOLERANCE = 1e-4  # pymoo's own


def _pymoo_problem_class() -> Any:
    try:
        from pymoo.core.problem import Problem as PymooProblem
    except ImportError:
        raise ImportError("this needs pymoo: pip install pymoo") from None
    return PymooProblem


def _objectives(problem: Any, X: Array) -> Array:
    return problem.evaluate(X, return_values_of=["F"])


def _with_constraints(problem: Any, X: Array) -> tuple[Array, Array]:
    F, G, H = problem.evaluate(X, return_values_of=["F", "G", "H"])
    return F, np.hstack([G.reshape(len(X), -1), np.abs(H.reshape(len(X), -1)) - EQUALITY_TOLERANCE])


def from_pymoo(problem: Any) -> Problem:
    """A pymoo problem as a `Problem`. An equality h = 0 becomes |h| <= 1e-4; variables must be real."""
    if not isinstance(problem, _pymoo_problem_class()):
        raise TypeError(f"expected a pymoo Problem; got {type(problem).__name__}")
    name, variables = problem.name(), getattr(problem, "vars", None)
    if variables:
        kinds = ", ".join(f"{key} ({type(variable).__name__})" for key, variable in variables.items())
        raise ValueError(f"{name} declares mixed variables: {kinds}; only an array of real variables is supported")
    if problem.vtype is not None and not np.issubdtype(problem.vtype, np.floating):
        kind = getattr(problem.vtype, "__name__", problem.vtype)
        raise ValueError(f"{name} has variables of type {kind}; only real variables are supported")
    if problem.n_obj < 2:
        raise ValueError(f"{name} has one objective; these algorithms need two or more")
    constrained = bool(problem.n_ieq_constr or problem.n_eq_constr)
    f = partial(_with_constraints if constrained else _objectives, problem)
    return Problem(f, problem.xl, problem.xu, name=name, n_obj=problem.n_obj, constraints=constrained or None)


def to_pymoo(problem: Problem | str) -> Any:
    """One of our problems for pymoo, whose `pareto_set()` and `pareto_front()` are the global reference sets."""
    ours = as_problem(problem)

    class Bridged(_pymoo_problem_class()):  # type: ignore[misc]
        def __reduce__(self) -> tuple[Any, ...]:  # a class made in a function has no name that pickle could find
            return to_pymoo, (ours,), vars(self)

        def name(self) -> str:
            return ours.name

        def _evaluate(self, X: Array, out: dict[str, Array], *args: Any, **kwargs: Any) -> None:
            out["F"], G = ours.values(X)
            if G.size:
                out["G"] = G

        def _calc_pareto_set(self, *args: Any, **kwargs: Any) -> Array | None:
            return ours.reference("global").X.copy() if ours.make_reference else None

        def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> Array | None:
            return ours.reference("global").F.copy() if ours.make_reference else None

    n_constraints = ours.constraints([ours.lower / 2 + ours.upper / 2]).shape[1]
    box = {"xl": ours.lower.copy(), "xu": ours.upper.copy()}
    return Bridged(n_var=ours.n_var, n_obj=ours.n_obj, n_ieq_constr=n_constraints, vtype=float, **box)
