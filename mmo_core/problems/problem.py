"""A problem in a box, with its constraints, and the reference sets that it is scored against."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from mmo_core.arrays import Array, all_finite, as_real, as_rows, in_unit_box

MAX_VARIABLES = 10_000
_ONE_AT_A_TIME = "if f takes one point at a time, pass vectorized=False"


class OutputShapeError(ValueError):
    """The function did not return a row of objectives per solution."""


@dataclass(frozen=True, eq=False)
class Reference:
    """Samples of the Pareto sets (`X`) and of their fronts (`F`).

    The two are separate samples: row i of `F` need not belong to row i of `X`. `sets` numbers the
    Pareto set of each row of `X` from 0; `local` and `local_front` flag the rows of local sets.
    """

    X: Array
    F: Array
    sets: Array
    local: Array
    local_front: Array

    def __post_init__(self) -> None:
        for array in vars(self).values():
            array.setflags(write=False)  # one copy serves every caller

    @property
    def n_sets(self) -> int:
        return len(np.unique(self.sets))

    @property
    def n_local_sets(self) -> int:
        """Those of which no part is global."""
        return self.n_sets - len(np.unique(self.sets[~self.local]))

    def without_local_sets(self) -> "Reference":
        x, f = ~self.local, ~self.local_front
        return Reference(self.X[x], self.F[f], self.sets[x], self.local[x], self.local_front[f])


def stack_sets(sets: Sequence[Array], fronts: Sequence[Array], local: Sequence[int] = ()) -> Reference:
    """Join one block of rows per set and per front. `local` lists the numbers of the local blocks."""

    def block_numbers(blocks: Sequence[Array]) -> Array:
        return np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])

    number = block_numbers(sets)
    flags = np.isin(number, local), np.isin(block_numbers(fronts), local)
    return Reference(np.vstack(sets), np.vstack(fronts), number, *flags)


class Problem:
    """Minimise two or more objectives over a box.

    `f` maps an (n, D) array to (n, M); with `vectorized=False` it maps one point to M values.
    A variable with equal bounds is fixed. If the Pareto sets are known, `reference` is a list with
    a sample of each, or a function that returns a `Reference`. `hv_ref` bounds the hypervolume,
    and `reach` is how near `sets_reached` wants a solution, in the unit cube.

    `constraints` maps (n, D) to (n, K), and a solution is feasible where every value is at most 0. With
    `constraints=True`, `f` returns the pair (objectives, constraints) from one call. With
    `on_failure="infeasible"`, a NaN, an infinity or an exception makes a solution infeasible instead of
    ending the run. `variables` and `objectives` name the columns of a result's table.

    >>> problem = Problem(lambda X: np.c_[X[:, 0] ** 2, (abs(X[:, 0]) - 1) ** 2], [-2], [2])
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
        self.g, self.on_failure, self.reach = constraints, on_failure, reach
        self.f, self.vectorized, self.name = f, vectorized, str(name)
        self.lower, self.upper = _checked_box(lower, upper)
        self.hv_ref = None if hv_ref is None else as_real(hv_ref, "hv_ref")
        self.suite = "own"
        self.n_ops: int | None = None  # CEC 2020 scales population and budget by this number
        self.cover_exempt: tuple[int, ...] = ()  # variables that CEC 2020's cover rate ignores
        self.origin = ""  # of an applied problem: whether it is a published instance
        self.front_scale: Array | None = None  # what IGDF divides the objectives by, if they have units
        self.canonical: Callable[[Array], Array] | None = None  # gives one form to solutions that mean the same
        self.set_of: Callable[[Array], Array] | None = None  # each solution's set or -1, where distance cannot tell
        self.variables = _checked_names(variables, "variables", self.n_var)
        self.objectives = _checked_names(objectives, "objectives", n_obj)
        self._n_obj = self._stated_n_obj = n_obj or (len(self.objectives) if self.objectives else None)
        self._n_constraints: int | None = None
        self._reference: Reference | None = None
        if reference is not None and not callable(reference):
            sets = [as_rows(sample, "each Pareto set in the list `reference`", self.n_var) for sample in reference]
            reference = partial(stack_sets, sets, [self.evaluate(X) for X in sets]) if sets else None
        self.make_reference = reference

    def __repr__(self) -> str:
        return f"Problem({self.name!r}, suite={self.suite!r}, n_var={self.n_var})"

    def __getstate__(self) -> dict[str, object]:
        """What defines the problem, without what it has remembered."""
        return vars(self) | {"_reference": None, "_n_obj": self._stated_n_obj, "_n_constraints": None}

    def __setstate__(self, state: dict[str, object]) -> None:
        """A pickle from an earlier release lacks the newer attributes."""
        vars(self).update(vars(Problem(np.abs, [0], [0])) | state)

    @property
    def n_var(self) -> int:
        return len(self.lower)

    @property
    def n_obj(self) -> int:
        """The number of objectives. If nothing was evaluated yet, the centre of the box is."""
        return self._n_obj or self.evaluate([self.lower / 2 + self.upper / 2]).shape[1]

    def to_unit(self, X: Array) -> Array:
        """The solutions, with the box scaled to a unit cube."""
        return in_unit_box(X, self.lower, self.upper)

    @property
    def known_n_obj(self) -> int | None:
        """The number of objectives, if it is known without a call of f."""
        return self._n_obj

    @property
    def is_constrained(self) -> bool:
        return self.g is not None

    def _call(self, function: Callable[[Array], Any], points: Array) -> Any:
        try:
            return function(points) if self.vectorized else [function(point) for point in points]
        except (TypeError, ValueError, IndexError) as error:
            if self.vectorized:
                error.add_note(f"It was given {len(points)} solutions at once; {_ONE_AT_A_TIME}")
            raise

    def _matrix(self, returned: Any, n: int, kind: str) -> Array:
        hint = f"; {_ONE_AT_A_TIME}" if self.vectorized else ""
        try:
            rows = as_real(returned, f"the {kind} of {self.name}")
        except ValueError as error:
            raise OutputShapeError(f"{error}{hint}") from None
        is_f = kind == "objectives"
        rows = rows[:, None] if rows.ndim == 1 and not is_f else rows  # a single constraint
        known = self._n_obj if is_f else self._n_constraints
        if rows.ndim != 2 or len(rows) != n or rows.shape[1] < 2 * is_f or rows.shape[1] != (known or rows.shape[1]):
            raise OutputShapeError(
                f"{self.name} returned shape {rows.shape} for {n} solutions; expected ({n}, "
                f"{known or 'KM'[is_f]}), a row of {'two or more ' * is_f}{kind} per solution{hint}"
            )
        setattr(self, "_n_obj" if is_f else "_n_constraints", rows.shape[1])
        return rows

    def _finite(self, rows: Array, X: ArrayLike, letter: str) -> Array:
        if not all_finite(rows):
            row = np.flatnonzero(~np.isfinite(rows).all(axis=1))[0]
            raise ValueError(
                f"{self.name} returned a NaN or infinite {'objective' if letter == 'f' else 'constraint'} at "
                f"x = {np.asarray(X)[row].tolist()}: {letter} = {rows[row].tolist()}. "
                "To treat such points as infeasible, give the Problem on_failure='infeasible'"
            )
        return rows

    def values(self, X: ArrayLike, finite: bool = True) -> tuple[Array, Array]:
        """One evaluation of each row: the objectives, and the constraints. Without `finite`, a NaN may stand."""
        points = as_rows(X, "X", self.n_var)  # a copy, so `f` may do with it what it likes
        n, returned = len(points), self._call(self.f, points)
        if self.g is True:
            pairs = [returned] if self.vectorized else returned
            if not all(isinstance(pair, tuple) and len(pair) == 2 for pair in pairs):
                raise OutputShapeError(
                    f"with constraints=True, {self.name} must return a pair: objectives, constraints"
                )
            returned, limits = returned if self.vectorized else zip(*pairs)
        else:
            limits = np.empty((n, 0)) if self.g is None else self._call(self.g, as_rows(X, "X"))
        F, G = self._matrix(returned, n, "objectives"), self._matrix(limits, n, "constraints")
        return (self._finite(F, X, "f"), self._finite(G, X, "g")) if finite else (F, G)

    def evaluate(self, X: ArrayLike) -> Array:
        """The (n, M) objectives of the (n, D) solutions `X`. NaN or infinity raises `ValueError`."""
        if self.g is True:
            return self.values(X)[0]
        points = as_rows(X, "X", self.n_var)
        return self._finite(self._matrix(self._call(self.f, points), len(points), "objectives"), X, "f")

    def constraints(self, X: ArrayLike) -> Array:
        """The (n, K) constraint values; a solution is feasible if all are at most 0. K is 0 without constraints."""
        if self.g is True:
            return self.values(X)[1]
        points = as_rows(X, "X", self.n_var)
        if self.g is None:
            return np.empty((len(points), 0))
        return self._finite(self._matrix(self._call(self.g, points), len(points), "constraints"), X, "g")

    def checked_hv_ref(self, n_obj: int) -> Array | None:
        if self.hv_ref is not None and (self.hv_ref.shape != (n_obj,) or not np.isfinite(self.hv_ref).all()):
            raise ValueError(f"hv_ref of {self.name} must be {n_obj} finite numbers; got {self.hv_ref.tolist()}")
        return self.hv_ref

    def reference(self, which: str = "all") -> Reference:
        """The reference sets: `"all"`, or `"global"` to leave out the local ones."""
        if which not in ("all", "global"):
            raise ValueError(f"reference must be 'all' or 'global'; got {which!r}")
        if self.make_reference is None:
            raise ValueError(f"{self.name} has no known reference set; run_study scores against a pooled one")
        if self._reference is None:
            self._reference = self.make_reference()
        return self._reference if which == "all" else self._reference.without_local_sets()


def _checked_names(names: Sequence[str] | None, kind: str, count: int | None) -> tuple[str, ...]:
    if names is None:
        return ()
    chosen = tuple(map(str, names))
    if isinstance(names, str) or len(set(chosen)) != len(chosen) or len(chosen) != (count or len(chosen)):
        raise ValueError(f"{kind} must be a list of {count or 'M'} different names; got {names!r}")
    return chosen


def _checked_box(lower: ArrayLike, upper: ArrayLike) -> tuple[Array, Array]:
    if lower is None or upper is None:
        raise ValueError(f"the {'lower' if lower is None else 'upper'} bounds are missing")
    low, high = np.atleast_1d(as_real(lower, "the lower bounds"), as_real(upper, "the upper bounds"))
    if low.ndim != 1 or low.shape != high.shape or not len(low):
        raise ValueError(f"bounds need one number per variable; lower has shape {low.shape}, upper {high.shape}")
    if len(low) > MAX_VARIABLES:
        raise ValueError(f"{len(low):,} variables are past the limit of {MAX_VARIABLES:,}")
    for number, (a, b) in enumerate(zip(low.tolist(), high.tolist()), start=1):
        fault = (
            "missing (NaN)" if np.isnan([a, b]).any()
            else "infinite" if np.isinf([a, b]).any()
            else "past the limit of 1e150" if max(abs(a), abs(b)) > 1e150  # squared distances must be finite
            else "reversed" if a > b
            else None
        )  # fmt: skip
        if fault:
            raise ValueError(f"bounds for variable {number} are {fault}: lower {a}, upper {b}")
    low.setflags(write=False)
    high.setflags(write=False)
    return low, high
