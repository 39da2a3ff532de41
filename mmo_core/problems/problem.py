"""A box-constrained problem, and the reference sets that it is scored against."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from mmo_core.arrays import Array, as_real, as_rows, in_unit_box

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
        return len(np.unique(self.sets[self.local]))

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
    a sample of each, or a function that returns a `Reference`. `hv_ref` bounds the hypervolume.

    >>> problem = Problem(lambda X: np.c_[X[:, 0] ** 2, (abs(X[:, 0]) - 1) ** 2], [-2], [2])
    >>> problem.evaluate([[-1.0], [1.0]]).tolist()
    [[1.0, 0.0], [1.0, 0.0]]
    """

    def __init__(
        self,
        f: Callable[[Array], ArrayLike],
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        vectorized: bool = True,
        name: str = "own",
        n_obj: int | None = None,
        reference: Sequence[ArrayLike] | Callable[[], Reference] | None = None,
        hv_ref: ArrayLike | None = None,
    ) -> None:
        if not callable(f):
            raise TypeError(f"f must be a function of the variables; got {type(f).__name__}")
        self.f, self.vectorized, self.name = f, vectorized, str(name)
        self.lower, self.upper = _checked_box(lower, upper)
        self.hv_ref = None if hv_ref is None else as_real(hv_ref, "hv_ref")
        self.suite = "own"
        self.n_ops: int | None = None  # CEC 2020 scales population and budget by this number
        self.cover_exempt: tuple[int, ...] = ()  # variables that CEC 2020's cover rate ignores
        self._n_obj = n_obj
        self._reference: Reference | None = None
        if reference is not None and not callable(reference):
            sets = [as_rows(sample, "each Pareto set in the list `reference`", self.n_var) for sample in reference]
            reference = partial(stack_sets, sets, [self.evaluate(X) for X in sets]) if sets else None
        self.make_reference = reference

    def __repr__(self) -> str:
        return f"Problem({self.name!r}, suite={self.suite!r}, n_var={self.n_var})"

    def __getstate__(self) -> dict[str, object]:
        """What defines the problem, without what it has remembered."""
        return vars(self) | {"_reference": None, "_n_obj": None}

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

    def evaluate(self, X: ArrayLike) -> Array:
        """The (n, M) objectives of the (n, D) solutions `X`. NaN or infinity raises `ValueError`."""
        points = as_rows(X, "X", self.n_var)  # a copy, so `f` may do with it what it likes
        try:
            returned = self.f(points) if self.vectorized else [self.f(point) for point in points]
        except (TypeError, ValueError, IndexError) as error:
            if self.vectorized:
                error.add_note(f"f was given {len(points)} solutions at once; {_ONE_AT_A_TIME}")
            raise
        hint = f"; {_ONE_AT_A_TIME}" if self.vectorized else ""
        try:
            F = as_real(returned, f"the objectives of {self.name}")  # type: ignore[arg-type]
        except ValueError as error:
            raise OutputShapeError(f"{error}{hint}") from None
        if F.ndim != 2 or len(F) != len(points) or F.shape[1] < 2 or F.shape[1] != (self._n_obj or F.shape[1]):
            raise OutputShapeError(
                f"{self.name} returned shape {F.shape} for {len(points)} solutions; expected "
                f"({len(points)}, {self._n_obj or 'M'}), a row of two or more objectives per solution{hint}"
            )
        if not np.isfinite(F).all():
            row = np.flatnonzero(~np.isfinite(F).all(axis=1))[0]
            raise ValueError(
                f"{self.name} returned a NaN or infinite objective at x = {np.asarray(X)[row].tolist()}: "
                f"f = {F[row].tolist()}"
            )
        self._n_obj = F.shape[1]
        return F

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
