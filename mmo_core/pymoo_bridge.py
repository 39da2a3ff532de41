"""Convert problems from pymoo and to pymoo, which is an optional dependency."""

from functools import partial
from typing import Any, Literal

import numpy as np

from mmo_core.arrays import Array
from mmo_core.optimize import as_problem
from mmo_core.problems import Problem

EQUALITY_TOLERANCE = 1e-4  # how far from 0 an equality constraint may be; pymoo uses the same value


def _pymoo_problem_class() -> Any:
    try:
        from pymoo.core.problem import Problem as PymooProblem
    except ImportError:
        raise ImportError("this needs pymoo: pip install pymoo") from None
    return PymooProblem


def _objectives(problem: Any, X: Array) -> Array:
    return problem.evaluate(X, return_values_of=["F"])


def _with_constraints(problem: Any, X: Array) -> tuple[Array, Array]:
    """The objectives and the constraints of a pymoo problem, with its equalities turned into inequalities."""
    F, G, H = problem.evaluate(X, return_values_of=["F", "G", "H"])
    inequalities = G.reshape(len(X), -1)
    equalities = H.reshape(len(X), -1)
    return F, np.hstack([inequalities, np.abs(equalities) - EQUALITY_TOLERANCE])


def _check_supported(problem: Any, name: str) -> None:
    """Refuse a pymoo problem unless it has real variables and two or more objectives."""
    variables = getattr(problem, "vars", None)
    if variables:
        kinds = ", ".join(f"{key} ({type(variable).__name__})" for key, variable in variables.items())
        raise ValueError(f"{name} declares mixed variables: {kinds}; only an array of real variables is supported")
    if problem.vtype is not None and not np.issubdtype(problem.vtype, np.floating):
        kind = getattr(problem.vtype, "__name__", problem.vtype)
        raise ValueError(f"{name} has variables of type {kind}; only real variables are supported")
    if problem.n_obj < 2:
        raise ValueError(f"{name} has one objective; these algorithms need two or more")


def from_pymoo(problem: Any, on_failure: Literal["raise", "infeasible"] = "raise") -> Problem:
    """Convert a pymoo problem to a `Problem`.

    Parameters
    ----------
    problem : pymoo.core.problem.Problem
        A problem with real variables, finite bounds and two or more objectives.
    on_failure : {"raise", "infeasible"}, default "raise"
        What a NaN, an infinity or an exception does to a run, as in `Problem`.

    Returns
    -------
    Problem
        The same problem, under the same name and without reference sets. Its constraints are pymoo's
        inequalities, followed by its equalities. An equality h = 0 becomes ``abs(h) - 1e-4 <= 0``.

    Raises
    ------
    ImportError
        If pymoo is not installed.
    TypeError
        If `problem` is not a pymoo problem.
    ValueError
        If it has variables that are not real, no finite bounds, or only one objective.

    Examples
    --------
    >>> from pymoo.problems import get_problem
    >>> from_pymoo(get_problem("zdt1", n_var=5))
    Problem('ZDT1', suite='own', n_var=5)
    """
    if not isinstance(problem, _pymoo_problem_class()):
        raise TypeError(f"expected a pymoo Problem; got {type(problem).__name__}")
    name = problem.name()
    _check_supported(problem, name)

    ours = partial(Problem, lower=problem.xl, upper=problem.xu, name=name, n_obj=problem.n_obj, on_failure=on_failure)
    if problem.n_ieq_constr or problem.n_eq_constr:
        return ours(partial(_with_constraints, problem), constraints=True)
    return ours(partial(_objectives, problem))


def to_pymoo(problem: Problem | str) -> Any:
    """Convert a `Problem` to a pymoo problem.

    The problem is evaluated at the centre of its box if its constraints or its objectives have to be counted.

    Parameters
    ----------
    problem : Problem or str
        A problem, or the name of a benchmark.

    Returns
    -------
    pymoo.core.problem.Problem
        The same problem, with its constraints as inequalities. Its ``pareto_set()`` and ``pareto_front()`` give
        the global reference sets, or None if there are none.

    Raises
    ------
    ImportError
        If pymoo is not installed.

    Examples
    --------
    >>> theirs = to_pymoo("MMF1")
    >>> theirs.n_var, theirs.n_obj
    (2, 2)
    >>> theirs.pareto_set().shape
    (400, 2)
    """
    ours = as_problem(problem)
    if ours._kinds.is_discrete.any():
        raise ValueError(f"{ours.name} has discrete variables; only real ones can be converted")

    # The class is made here because its base class exists only if pymoo is installed.
    class Bridged(_pymoo_problem_class()):  # type: ignore[misc]
        def __reduce__(self) -> tuple[Any, ...]:
            # pickle cannot find a class that was made inside a function, so it calls `to_pymoo` again.
            return to_pymoo, (ours,), vars(self)

        def name(self) -> str:
            return ours.name

        def _evaluate(self, X: Array, out: dict[str, Array], *args: Any, **kwargs: Any) -> None:
            F, G = ours.values(X)
            out["F"] = F
            if G.size:
                out["G"] = G

        def _calc_pareto_set(self, *args: Any, **kwargs: Any) -> Array | None:
            if not ours.make_reference:
                return None
            return ours.reference("global").X.copy()

        def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> Array | None:
            if not ours.make_reference:
                return None
            return ours.reference("global").F.copy()

    centre = ours.lower / 2 + ours.upper / 2
    n_constraints = ours.constraints([centre]).shape[1]
    return Bridged(
        n_var=ours.n_var,
        n_obj=ours.n_obj,
        n_ieq_constr=n_constraints,
        vtype=float,
        xl=ours.lower.copy(),
        xu=ours.upper.copy(),
    )
