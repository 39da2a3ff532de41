"""Reference sets that are too slow to make on demand. `python -m mmo_core.problems.generate` rewrites them."""

from collections.abc import Callable

import numpy as np

from mmo_core.arrays import Array
from mmo_core.disk import PACKAGE, write_atomically
from mmo_core.problems.problem import Reference

_BUNDLED = PACKAGE / "problems" / "reference_sets"  # a wheel carries the files here
FOLDER = _BUNDLED if _BUNDLED.is_dir() else PACKAGE.parent / "data" / "reference"


def read_reference(name: str, f: Callable[[Array], Array]) -> Reference:
    """The stored solutions of a problem, with their objectives under `f`."""
    table = np.loadtxt(FOLDER / f"{name}.csv", delimiter=",", skiprows=1)
    X, local = table[:, :-2].copy(), table[:, -1] == 1
    return Reference(X, f(X), table[:, -2].astype(int), local, local)


def write_reference(name: str, X: Array, sets: Array, local: Array) -> None:
    header = [*(f"x{j + 1}" for j in range(X.shape[1])), "set", "local"]
    rows = ([f"{value:.12g}" for value in row] for row in np.column_stack([X, sets, local]).round(8) + 0.0)
    text = "".join(",".join(row) + "\n" for row in [header, *rows])
    write_atomically(FOLDER / f"{name}.csv", text)
