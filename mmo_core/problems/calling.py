"""Call a problem's functions, and check that each gave a row of numbers per solution.

The functions get copies, which they may change. What they show of their widths is noted in the problem.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from mmo_core.arrays import Array, all_finite, first_nonfinite_row
from mmo_core.problems.checks import require_function
from mmo_core.problems.equalities import as_inequalities
from mmo_core.problems.reading import OutputShapeError, marks_a_failure, read_numbers, refuse_booleans
from mmo_core.problems.variables import column_of, values_of

if TYPE_CHECKING:
    from mmo_core.problems.problem import Problem

_ONE_AT_A_TIME = "if f takes one point at a time, pass vectorized=False"
_ON_FAILURE = "To treat such points as infeasible, give the Problem on_failure='infeasible'"

Reader = Callable[["Problem", Any, Array, str], Any]  # the problem, what was returned, for which points, and as what


def values(problem: "Problem", X: Array) -> tuple[Array, Array]:
    """The objectives and all the constraints, from one call of each function."""
    if problem.g is not True:
        return objectives(problem, X), constraints(problem, X)
    pairs = _call(problem, problem.f, X, _read_pair, "objectives")
    F, G = pairs if problem.vectorized else zip(*pairs)
    return _objective_matrix(problem, F, len(X)), _with_equalities(problem, X, _matrix(problem, G, len(X)))


def objectives(problem: "Problem", X: Array) -> Array:
    """The objectives, where `f` returns nothing else."""
    return _objective_matrix(problem, _call(problem, problem.f, X, _read_objectives, "objectives"), len(X))


def constraints(problem: "Problem", X: Array) -> Array:
    """All the constraints, where none comes from `f`."""
    if not callable(problem.g):
        return _with_equalities(problem, X, np.empty((len(X), 0)))
    returned = _call(problem, problem.g, X, _read_constraints, "constraints")
    return _with_equalities(problem, X, _matrix(problem, returned, len(X)))


def nonfinite_error(problem: "Problem", X: ArrayLike, F: Array, G: Array) -> ValueError:
    """The error for a NaN or an infinity in `F` or `G`. It names the first solution of `X` that gave one."""
    rows, kind, letter = (G, "constraint", "g") if all_finite(F) else (F, "objective", "f")
    row = first_nonfinite_row(rows)
    return ValueError(
        f"{problem.name} returned a NaN or infinite {kind} at "
        f"x = {described(problem, np.asarray(X)[row])}: {letter} = {rows[row].tolist()}. {_ON_FAILURE}"
    )


def described(problem: "Problem", x: Array) -> Any:
    """One design as its user would write it."""
    return _by_name(problem, x[None])[0] if problem._by_name else x.tolist()


def _by_name(problem: "Problem", X: Array) -> list[dict[str, Any]]:
    columns = map(values_of, problem._variables, X.T)
    return [dict(zip(problem.variables, design)) for design in zip(*columns)]


def _columns_by_name(problem: "Problem", X: Array) -> dict[str, Array]:
    return dict(zip(problem.variables, map(column_of, problem._variables, X.T)))


def _call(problem: "Problem", function: Any, X: Array, read: Reader, kind: str) -> Any:
    """Call the function on all points at once, or on each in turn, and `read` each thing that it returns."""
    require_function(function)
    if not problem.vectorized:
        designs = _by_name(problem, X) if problem._by_name else X
        return [read(problem, function(design.copy()), point, kind) for design, point in zip(designs, X)]
    try:
        returned = function(_columns_by_name(problem, X) if problem._by_name else X.copy())
    except (TypeError, ValueError, IndexError) as error:
        error.add_note(f"It was given {len(X)} solutions at once; {_ONE_AT_A_TIME}")
        raise
    return read(problem, returned, X, kind)


def _with_equalities(problem: "Problem", X: Array, G: Array) -> Array:
    if problem.h is None:
        return G
    returned = _call(problem, problem.h, X, _read_constraints, "equalities")
    return np.hstack([G, as_inequalities(_matrix(problem, returned, len(X), "equalities"))])


def _read_objectives(problem: "Problem", returned: Any, given: Array, kind: str) -> Array:
    if type(returned) is np.ndarray and returned.dtype == np.float64:  # by far the most common
        return returned.copy()
    _refuse_a_failure(problem, returned, given)
    return _real_array(problem, returned, kind, problem.objectives)


def _read_constraints(problem: "Problem", returned: Any, given: Array, kind: str) -> Array:
    if problem._widths.get(kind) != 1:  # otherwise one NaN is a whole row
        _refuse_a_failure(problem, returned, given)
    refuse_booleans(returned, problem.name, kind)
    return _real_array(problem, returned, kind)


def _read_pair(problem: "Problem", returned: Any, given: Array, kind: str) -> tuple[Array, Array]:
    """Separate the objectives from the constraints, where `f` returns both."""
    _refuse_a_failure(problem, returned, given)
    if not isinstance(returned, tuple) or len(returned) != 2:
        raise OutputShapeError(f"with constraints=True, {problem.name} must return a pair: objectives, constraints")
    F, G = returned
    return _read_objectives(problem, F, given, kind), _read_constraints(problem, G, given, "constraints")


def _refuse_a_failure(problem: "Problem", returned: Any, given: Array) -> None:
    """Raise `ValueError` for a lone NaN or None. A run that tolerates failures takes that for one."""
    if marks_a_failure(returned):
        where = f"at x = {described(problem, given)}" if given.ndim == 1 else f"for {len(given)} solutions"
        raise ValueError(
            f"{problem.name} returned {returned} {where}, in place of an array of the right shape. "
            f"That counts as a NaN or infinite value. {_ON_FAILURE}"
        )


def _objective_matrix(problem: "Problem", returned: Any, n_points: int) -> Array:
    """Turn what the user's function returned into an (n, M) array, and remember M."""
    F = returned if problem.vectorized else _stacked(problem, returned, "objectives")
    n_obj = problem._widths["objectives"]
    if F.ndim == 2 and len(F) == n_points and 2 <= F.shape[1] == n_obj:
        return F
    if not n_obj and F.shape in ((n_points,), (n_points, 1)):
        raise OutputShapeError(
            f"{problem.name} returned shape {F.shape} for {n_points} solutions, and so has one objective; these "
            "algorithms need two or more objectives. For one, see scipy.optimize"
        )
    if not _has_shape(F, n_points, n_obj) or F.shape[1] < 2:
        raise _shape_error(
            problem,
            f"{problem.name} returned shape {F.shape} for {n_points} solutions; "
            f"expected ({n_points}, {n_obj or 'M'}), a row of two or more objectives per solution",
        )
    problem._widths["objectives"] = F.shape[1]
    return F


def _matrix(problem: "Problem", returned: Any, n_points: int, kind: str = "constraints") -> Array:
    """Turn the constraints or the equalities into an (n, K) array, and remember K."""
    G = returned if problem.vectorized else _stacked(problem, returned, kind)
    if G.ndim == 1:  # a single constraint
        G = G[:, None]
    width = problem._widths.get(kind)
    if not _has_shape(G, n_points, width):
        raise _shape_error(
            problem,
            f"{problem.name} returned shape {G.shape} for {n_points} solutions; "
            f"expected ({n_points}, {width or 'K'}), a row of {kind} per solution",
        )
    problem._widths[kind] = G.shape[1]
    return G


def _stacked(problem: "Problem", rows: Sequence[Array], kind: str) -> Array:
    """The values of single points, which have been read already, as one array."""
    return rows[0][None] if len(rows) == 1 else _real_array(problem, rows, kind)


def _real_array(problem: "Problem", returned: Any, kind: str, names: Sequence[str] = ()) -> Array:
    try:
        numbers = read_numbers(returned, f"the {kind} of {problem.name}", names)
    except OutputShapeError as error:
        raise _shape_error(problem, str(error)) from None
    are_columns = problem._by_name and problem.vectorized and isinstance(returned, list | tuple)
    return numbers.T if are_columns else numbers


def _shape_error(problem: "Problem", message: str) -> OutputShapeError:
    """The error for a result of the wrong form, with a hint at the most common cause."""
    return OutputShapeError(f"{message}; {_ONE_AT_A_TIME}" if problem.vectorized else message)


def _has_shape(array: Array, n_rows: int, n_columns: int | None) -> bool:
    """Whether `array` is a matrix with `n_rows` rows, and with `n_columns` columns if that number is known."""
    if array.ndim != 2 or len(array) != n_rows:
        return False
    return not n_columns or array.shape[1] == n_columns
