"""A problem in a box, with its constraints, and the reference sets that it is scored against.

In the shapes below, n counts solutions, D variables, M objectives and K constraints.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from mmo_core.arrays import Array, all_finite, as_real, as_rows, first_nonfinite_row, in_unit_box
from mmo_core.problems.checks import checked_box, checked_names
from mmo_core.problems.kinds import Kinds, checked_kinds
from mmo_core.problems.reading import OutputShapeError, marks_a_failure, read_numbers, warn_of_booleans

_ONE_AT_A_TIME = "if f takes one point at a time, pass vectorized=False"
_ON_FAILURE = "To treat such points as infeasible, give the Problem on_failure='infeasible'"


@dataclass(frozen=True, eq=False)
class Reference:
    """Samples of the Pareto sets of a problem, and of their fronts.

    The two are separate samples: row i of `F` need not belong to row i of `X`. The arrays are made read-only,
    because all callers share them. Each parameter is also an attribute.

    Parameters
    ----------
    X : ndarray of shape (n, D)
        Points on the Pareto sets.
    F : ndarray of shape (m, M)
        Points on the Pareto fronts.
    sets : ndarray of int, shape (n,)
        The Pareto set of each row of `X`, numbered from 0.
    local : ndarray of bool, shape (n,)
        Whether each row of `X` is only locally optimal.
    local_front : ndarray of bool, shape (m,)
        Whether each row of `F` is only locally optimal.

    Attributes
    ----------
    n_sets : int
        The number of Pareto sets, global and local.
    n_local_sets : int
        The number of Pareto sets of which no part is global.

    Examples
    --------
    >>> from mmo_core import get_problem
    >>> known = get_problem("MMF11").reference()
    >>> known.X.shape
    (400, 2)
    >>> known.n_sets, known.n_local_sets
    (2, 1)
    """

    X: Array
    F: Array
    sets: Array
    local: Array
    local_front: Array

    def __post_init__(self) -> None:
        for array in vars(self).values():
            array.setflags(write=False)

    @property
    def n_sets(self) -> int:
        """The number of Pareto sets, global and local."""
        return len(np.unique(self.sets))

    @property
    def n_local_sets(self) -> int:
        """The number of Pareto sets of which no part is global."""
        sets_with_a_global_part = np.unique(self.sets[~self.local])
        return self.n_sets - len(sets_with_a_global_part)

    def without_local_sets(self) -> "Reference":
        """Leave out the rows that are only locally optimal.

        Returns
        -------
        Reference
            The global rows of `X` and of `F`. The sets keep their numbers.

        Examples
        --------
        >>> from mmo_core import get_problem
        >>> get_problem("MMF11").reference().without_local_sets().n_sets
        1
        """
        global_in_X = ~self.local
        global_in_F = ~self.local_front
        return Reference(
            X=self.X[global_in_X],
            F=self.F[global_in_F],
            sets=self.sets[global_in_X],
            local=self.local[global_in_X],
            local_front=self.local_front[global_in_F],
        )


def _block_numbers(blocks: Sequence[Array]) -> Array:
    """For each row of the stacked blocks, the number of the block that it came from."""
    lengths = [len(block) for block in blocks]
    return np.repeat(np.arange(len(blocks)), lengths)


def stack_sets(sets: Sequence[Array], fronts: Sequence[Array], local: Sequence[int] = ()) -> Reference:
    """Make a `Reference` from one (n, D) block of rows per Pareto set and one (m, M) block per front.

    `local` lists the positions, in both lists, of the blocks that are only locally optimal.
    """
    set_of_row = _block_numbers(sets)
    front_of_row = _block_numbers(fronts)
    return Reference(
        X=np.vstack(sets),
        F=np.vstack(fronts),
        sets=set_of_row,
        local=np.isin(set_of_row, local),
        local_front=np.isin(front_of_row, local),
    )


class Problem:
    """Minimise two or more objectives over a box, with or without constraints.

    Parameters
    ----------
    f : callable
        Maps an (n, D) array of solutions to their (n, M) objectives. It gets a copy, which it may change.
        Masked values count as NaN. A DataFrame, Series or dict with the names in `objectives` is read by name.
    lower, upper : array_like of shape (D,)
        The finite bounds of each variable. A variable with equal bounds is fixed.
    vectorized : bool, default True
        If False, `f` and `constraints` take one solution of shape (D,) and return the values for that one.
    name : str, default "own"
        What messages, tables and plots call the problem.
    n_obj : int, optional
        The number of objectives. By default it is the length of `objectives`, or is learnt from the first evaluation.
    reference : list of array_like, or callable, optional
        The Pareto sets, if they are known. Give a list with an (n, D) sample of each set, which is evaluated at
        once, or a function without arguments that returns a `Reference`, which is called on first use.
    hv_ref : array_like of shape (M,), optional
        The reference point that bounds the hypervolume. Without it, `score` gives NaN for both volumes.
    constraints : callable or True, optional
        Maps (n, D) solutions to (n, K) values, or to (n,) for a single constraint. A solution is feasible if all
        its values are at most 0, so do not return True for "allowed".
        If True, `f` itself returns the tuple (objectives, constraints).
    on_failure : {"raise", "infeasible"}, default "raise"
        What happens in a run if an evaluation gives NaN or infinity, or raises an exception. Either the run ends
        with an error, or that solution counts as infeasible.
    variables : list of str, optional
        A name for each variable, for the columns of a result's table.
    objectives : list of str, optional
        A name for each objective, likewise.
    reach : float, default 0.05
        How near to a reference point `sets_reached` wants a solution, with the box scaled to a unit cube.
    kinds : list of {"real", "integer", "category", "log"}, optional
        The kind of each variable, or one word for all. An integer is a whole number, so a bit is one from 0 to 1.
        A category is a whole number with no order. A log variable is positive, and is searched by its logarithm.
        `f` and the result see your own values, as floats.

    Attributes
    ----------
    f : callable
        The objectives. It is kept as given, and so are `vectorized`, `name`, `on_failure` and `reach`.
    g : callable, True or None
        The argument `constraints`.
    lower : ndarray of shape (D,)
        The lower bounds, read-only.
    upper : ndarray of shape (D,)
        The upper bounds, read-only.
    hv_ref : ndarray of shape (M,) or None
        The reference point of the hypervolume.
    variables : tuple of str
        The variables' names, or an empty tuple if none were given.
    objectives : tuple of str
        The objectives' names, likewise.
    kinds : tuple of str
        The kind of each variable, or an empty tuple if all are real.
    make_reference : callable or None
        The function that makes the reference sets, or None if they are unknown. `reference` calls it.
    n_var : int
        The number of variables, D.
    n_obj : int
        The number of objectives, M. Reading it may cost one evaluation.
    known_n_obj : int or None
        The number of objectives, if it is known without an evaluation.
    is_constrained : bool
        Whether the problem has constraints.
    suite : str
        The benchmark suite that the problem is from, or "own".
    origin : str
        Whether the problem is a published instance or was adapted. It is empty for the CEC and IDMP suites,
        and for a problem of your own.
    n_ops : int or None
        In CEC 2020, the number of Pareto sets by which the competition multiplies the population and the budget.
    cover_exempt : tuple of int
        The variables, numbered from 0, that CEC 2020's cover rate ignores.
    front_scale : ndarray of shape (M,) or None
        What IGDF divides the objectives by, if they have different units.
    canonical : callable or None
        Maps (n, D) solutions to (n, D), so that solutions that mean the same become equal. The indicators
        apply it before they measure distances.
    set_of : callable or None
        Maps (n, D) solutions to the (n,) numbers of their Pareto sets, with -1 for none. `sets_reached` uses it
        on a problem where distance cannot tell the sets apart.

    Raises
    ------
    TypeError
        If `f` or `constraints` is not a function.
    ValueError
        If the bounds are missing, reversed or beyond 1e150, if there are more than 10,000 variables, or if
        another argument is invalid.

    Examples
    --------
    Two solutions with the same objectives:

    >>> def f(X):
    ...     x = X[:, 0]
    ...     return np.column_stack([x**2, (abs(x) - 1) ** 2])
    >>> problem = Problem(f, lower=[-2], upper=[2])
    >>> problem.evaluate([[-1.0], [1.0]]).tolist()
    [[1.0, 0.0], [1.0, 0.0]]
    """

    def __init__(
        self,
        f: Callable[[Array], Any],
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        vectorized: bool = True,
        name: str = "own",
        n_obj: int | None = None,
        reference: Sequence[ArrayLike] | Callable[[], Reference] | None = None,
        hv_ref: ArrayLike | None = None,
        constraints: Callable[[Array], ArrayLike] | Literal[True] | None = None,
        on_failure: Literal["raise", "infeasible"] = "raise",
        variables: Sequence[str] | None = None,
        objectives: Sequence[str] | None = None,
        reach: float = 0.05,
        kinds: Sequence[str] | str | None = None,
    ) -> None:
        if not callable(f):
            raise TypeError(f"f must be a function of the variables; got {type(f).__name__}")
        if not (constraints is None or constraints is True or callable(constraints)):
            raise TypeError(
                f"constraints must be one function of the variables, or True; got {type(constraints).__name__}"
            )
        if on_failure not in ("raise", "infeasible"):
            raise ValueError(f"on_failure must be 'raise' or 'infeasible'; got {on_failure!r}")
        if not 0 < reach < np.inf:
            raise ValueError(f"reach must be positive; got {reach!r}")

        self.f = f
        self.g = constraints
        self.vectorized = vectorized
        self.on_failure = on_failure
        self.name = str(name)
        self.reach = reach
        self.lower, self.upper = checked_box(lower, upper)
        self.kinds = checked_kinds(kinds, self.lower, self.upper)
        self.hv_ref = None if hv_ref is None else as_real(hv_ref, "hv_ref")
        self.variables = checked_names(variables, "variables", self.n_var)
        self.objectives = checked_names(objectives, "objectives", n_obj)

        # The benchmarks set these afterwards.
        self.suite = "own"
        self.origin = ""
        self.n_ops: int | None = None
        self.cover_exempt: tuple[int, ...] = ()
        self.front_scale: Array | None = None
        self.canonical: Callable[[Array], Array] | None = None
        self.set_of: Callable[[Array], Array] | None = None

        if not n_obj:
            n_obj = len(self.objectives) if self.objectives else None
        self._stated_n_obj = n_obj

        # What the problem learns as it is used.
        self._n_obj = n_obj
        self._n_constraints: int | None = None
        self._reference: Reference | None = None

        if reference is None or callable(reference):
            self.make_reference = reference
        else:
            self.make_reference = self._reference_maker(reference)

    def _reference_maker(self, samples: Sequence[ArrayLike]) -> Callable[[], Reference] | None:
        """Evaluate a sample of each Pareto set, and return a function that joins them in a `Reference`."""
        sets = [as_rows(sample, "each Pareto set in the list `reference`", self.n_var) for sample in samples]
        if not sets:
            return None
        fronts = [self.evaluate(X) for X in sets]
        return partial(stack_sets, sets, fronts)

    def __repr__(self) -> str:
        return f"Problem({self.name!r}, suite={self.suite!r}, n_var={self.n_var})"

    def __getstate__(self) -> dict[str, object]:
        """Pickle what defines the problem, and leave out what it has learnt since."""
        as_at_first = {"_n_obj": self._stated_n_obj, "_n_constraints": None, "_reference": None}
        return vars(self) | as_at_first

    @property
    def n_var(self) -> int:
        """The number of variables."""
        return len(self.lower)

    @property
    def _kinds(self) -> Kinds:
        return Kinds(self.kinds, self.lower, self.upper)

    @property
    def n_obj(self) -> int:
        """The number of objectives. If it is not known yet, the centre of the box is evaluated to find it."""
        if self._n_obj:
            return self._n_obj
        centre = self._kinds.nearest_valid(self.lower / 2 + self.upper / 2)
        return self.evaluate([centre]).shape[1]

    @property
    def known_n_obj(self) -> int | None:
        """The number of objectives if it is known without an evaluation, or else None."""
        return self._n_obj

    @property
    def is_constrained(self) -> bool:
        """Whether the problem has constraints."""
        return self.g is not None

    def evaluate(self, X: ArrayLike) -> Array:
        """Compute the objectives of some solutions.

        Parameters
        ----------
        X : array_like of shape (n, D)
            One solution per row. They need not lie in the box.

        Returns
        -------
        ndarray of shape (n, M)
            The objectives.

        Raises
        ------
        ValueError
            If `X` or the result has the wrong shape or is not finite, whatever `on_failure` says.

        Examples
        --------
        >>> Problem(np.square, [0, 0], [5, 5]).evaluate([[2, 3]]).tolist()
        [[4.0, 9.0]]
        """
        if self.g is True:
            F, _ = self.values(X)
            return F
        points = as_rows(X, "X", self.n_var)
        returned = self._call(self.f, points, self._read_objectives)
        F = self._objective_matrix(returned, len(points))
        if not all_finite(F):
            raise self._nonfinite_error(X, F, F[:, :0])
        return F

    def constraints(self, X: ArrayLike) -> Array:
        """Compute the constraint values of some solutions.

        Parameters
        ----------
        X : array_like of shape (n, D)
            One solution per row.

        Returns
        -------
        ndarray of shape (n, K)
            A solution is feasible if its whole row is at most 0. K is 0 for a problem without constraints.

        Raises
        ------
        ValueError
            If `X` or the result has the wrong shape or is not finite, whatever `on_failure` says.

        Examples
        --------
        >>> problem = Problem(np.square, [0, 0], [5, 5], constraints=lambda X: X[:, 0] - 3)
        >>> problem.constraints([[2, 3], [4, 3]]).tolist()
        [[-1.0], [1.0]]
        """
        if self.g is True:
            _, G = self.values(X)
            return G
        points = as_rows(X, "X", self.n_var)
        if self.g is None:
            return np.empty((len(points), 0))
        returned = self._call(self.g, points, self._read_constraints)
        G = self._constraint_matrix(returned, len(points))
        if not all_finite(G):
            raise self._nonfinite_error(X, G[:, :0], G)
        return G

    def values(self, X: ArrayLike, finite: bool = True) -> tuple[Array, Array]:
        """Compute both the objectives and the constraint values, with one evaluation of each solution.

        Parameters
        ----------
        X : array_like of shape (n, D)
            One solution per row.
        finite : bool, default True
            Whether NaN or infinity in the result is an error. If False, they are returned as they are.

        Returns
        -------
        F : ndarray of shape (n, M)
            The objectives.
        G : ndarray of shape (n, K)
            The constraint values. K is 0 for a problem without constraints.

        Raises
        ------
        ValueError
            If `X` or the result has the wrong shape, if `X` is not finite, or if the result must be finite and is not.

        Examples
        --------
        >>> problem = Problem(np.square, [0, 0], [5, 5], constraints=lambda X: X[:, 0] - 3)
        >>> F, G = problem.values([[2, 3]])
        >>> F.tolist(), G.tolist()
        ([[4.0, 9.0]], [[-1.0]])
        """
        F, G = self._values(as_rows(X, "X", self.n_var))
        if finite and not (all_finite(F) and all_finite(G)):
            raise self._nonfinite_error(X, F, G)
        return F, G

    def _values(self, X: Array) -> tuple[Array, Array]:
        """`values` for a matrix that has been checked. The user's functions get copies, which they may change."""
        if self.g is True:
            pairs = self._call(self.f, X.copy(), self._read_pair)
            objectives, constraints = pairs if self.vectorized else zip(*pairs)
            return self._objective_matrix(objectives, len(X)), self._constraint_matrix(constraints, len(X))
        F = self._objective_matrix(self._call(self.f, X.copy(), self._read_objectives), len(X))
        if self.g is None:
            return F, np.empty((len(X), 0))
        return F, self._constraint_matrix(self._call(self.g, X.copy(), self._read_constraints), len(X))

    def reference(self, which: str = "all") -> Reference:
        """Get the reference sets, which are made on first use and then kept.

        Parameters
        ----------
        which : {"all", "global"}, default "all"
            "global" leaves out the local Pareto sets.

        Returns
        -------
        Reference
            Samples of the Pareto sets and of their fronts.

        Raises
        ------
        ValueError
            If the Pareto sets are unknown, or `which` is neither of the two words.

        Examples
        --------
        >>> from mmo_core import get_problem
        >>> problem = get_problem("MMF11")
        >>> problem.reference().n_sets, problem.reference("global").n_sets
        (2, 1)
        """
        if which not in ("all", "global"):
            raise ValueError(f"reference must be 'all' or 'global'; got {which!r}")
        if self.make_reference is None:
            raise ValueError(f"{self.name} has no known reference set; run_study scores against a pooled one")
        if self._reference is None:
            self._reference = self.make_reference()
        if which == "global":
            return self._reference.without_local_sets()
        return self._reference

    def to_unit(self, X: Array) -> Array:
        """Scale solutions so that the box becomes the unit cube.

        Parameters
        ----------
        X : ndarray of shape (n, D)
            One solution per row.

        Returns
        -------
        ndarray of shape (n, D)
            0 stands for the lower bound and 1 for the upper bound. A fixed variable becomes 0.
            A log variable is scaled by its logarithm.

        Examples
        --------
        >>> Problem(np.square, [0, -1], [4, 1]).to_unit(np.array([[1, 0]])).tolist()
        [[0.25, 0.5]]
        """
        if "log" in self.kinds:
            to_search = self._kinds.to_search
            return in_unit_box(to_search(X), to_search(self.lower), to_search(self.upper))
        return in_unit_box(X, self.lower, self.upper)

    def checked_hv_ref(self, n_obj: int) -> Array | None:
        """Get `hv_ref`, after checking it against the number of objectives.

        The constructor cannot do this, because that number may be unknown until the first evaluation.

        Parameters
        ----------
        n_obj : int
            The number of objectives.

        Returns
        -------
        ndarray of shape (n_obj,) or None
            The reference point of the hypervolume, or None if the problem has none.

        Raises
        ------
        ValueError
            If `hv_ref` is not `n_obj` finite numbers.

        Examples
        --------
        >>> Problem(np.square, [0, 0], [1, 1], hv_ref=[2, 2]).checked_hv_ref(2).tolist()
        [2.0, 2.0]
        """
        if self.hv_ref is None:
            return None
        if self.hv_ref.shape != (n_obj,) or not np.isfinite(self.hv_ref).all():
            raise ValueError(f"hv_ref of {self.name} must be {n_obj} finite numbers; got {self.hv_ref.tolist()}")
        return self.hv_ref

    def _call(self, function: Callable[[Array], Any], points: Array, read: Callable[[Any, Array], Any]) -> Any:
        """Call the user's function on all points at once, or on each in turn, and `read` each thing that it returns."""
        if not self.vectorized:
            return [read(function(point.copy()), point) for point in points]
        try:
            returned = function(points)
        except (TypeError, ValueError, IndexError) as error:
            error.add_note(f"It was given {len(points)} solutions at once; {_ONE_AT_A_TIME}")
            raise
        return read(returned, points)

    def _read_objectives(self, returned: Any, given: Array) -> Array:
        if type(returned) is np.ndarray and returned.dtype == np.float64:  # by far the most common
            return returned.copy()
        self._refuse_a_failure(returned, given)
        return self._real_array(returned, "objectives", self.objectives)

    def _read_constraints(self, returned: Any, given: Array) -> Array:
        if self._n_constraints != 1:  # otherwise one NaN is a whole row
            self._refuse_a_failure(returned, given)
        warn_of_booleans(returned, self.name)
        return self._real_array(returned, "constraints")

    def _read_pair(self, returned: Any, given: Array) -> tuple[Array, Array]:
        """Separate the objectives from the constraints, where `f` returns both."""
        self._refuse_a_failure(returned, given)
        if not isinstance(returned, tuple) or len(returned) != 2:
            raise OutputShapeError(f"with constraints=True, {self.name} must return a pair: objectives, constraints")
        objectives, constraints = returned
        return self._read_objectives(objectives, given), self._read_constraints(constraints, given)

    def _refuse_a_failure(self, returned: Any, given: Array) -> None:
        """Raise `ValueError` for a lone NaN or None. A run that tolerates failures takes that for one."""
        if marks_a_failure(returned):
            where = f"at x = {given.tolist()}" if given.ndim == 1 else f"for {len(given)} solutions"
            raise ValueError(
                f"{self.name} returned {returned} {where}, in place of an array of the right shape. "
                f"That counts as a NaN or infinite value. {_ON_FAILURE}"
            )

    def _objective_matrix(self, returned: Any, n_points: int) -> Array:
        """Turn what the user's function returned into an (n, M) array, and remember M."""
        F = returned if self.vectorized else self._stacked(returned, "objectives")
        if F.ndim == 2 and len(F) == n_points and 2 <= F.shape[1] == self._n_obj:
            return F
        if not self._n_obj and F.shape in ((n_points,), (n_points, 1)):
            raise OutputShapeError(
                f"{self.name} returned shape {F.shape} for {n_points} solutions, and so has one objective; these "
                "algorithms need two or more objectives. For one, see scipy.optimize"
            )
        if not _has_shape(F, n_points, self._n_obj) or F.shape[1] < 2:
            raise self._shape_error(
                f"{self.name} returned shape {F.shape} for {n_points} solutions; "
                f"expected ({n_points}, {self._n_obj or 'M'}), a row of two or more objectives per solution"
            )
        self._n_obj = F.shape[1]
        return F

    def _constraint_matrix(self, returned: Any, n_points: int) -> Array:
        """Turn what the user's function returned into an (n, K) array, and remember K."""
        G = returned if self.vectorized else self._stacked(returned, "constraints")
        if G.ndim == 1:  # a single constraint
            G = G[:, None]
        if not _has_shape(G, n_points, self._n_constraints):
            raise self._shape_error(
                f"{self.name} returned shape {G.shape} for {n_points} solutions; "
                f"expected ({n_points}, {self._n_constraints or 'K'}), a row of constraints per solution"
            )
        self._n_constraints = G.shape[1]
        return G

    def _stacked(self, rows: Sequence[Array], kind: str) -> Array:
        """The values of single points, which have been read already, as one array."""
        return rows[0][None] if len(rows) == 1 else self._real_array(rows, kind)

    def _real_array(self, returned: Any, kind: str, names: Sequence[str] = ()) -> Array:
        try:
            return read_numbers(returned, f"the {kind} of {self.name}", names)
        except OutputShapeError as error:
            raise self._shape_error(str(error)) from None

    def _shape_error(self, message: str) -> OutputShapeError:
        """The error for a result of the wrong form, with a hint at the most common cause."""
        if self.vectorized:
            message = f"{message}; {_ONE_AT_A_TIME}"
        return OutputShapeError(message)

    def _nonfinite_error(self, X: ArrayLike, F: Array, G: Array) -> ValueError:
        """The error for a NaN or an infinity in `F` or `G`. It names the first solution of `X` that gave one."""
        rows, kind, letter = (G, "constraint", "g") if all_finite(F) else (F, "objective", "f")
        row = first_nonfinite_row(rows)
        return ValueError(
            f"{self.name} returned a NaN or infinite {kind} at "
            f"x = {np.asarray(X)[row].tolist()}: {letter} = {rows[row].tolist()}. "
            f"{_ON_FAILURE}"
        )


def _has_shape(array: Array, n_rows: int, n_columns: int | None) -> bool:
    """Whether `array` is a matrix with `n_rows` rows, and with `n_columns` columns if that number is known."""
    if array.ndim != 2 or len(array) != n_rows:
        return False
    return not n_columns or array.shape[1] == n_columns
