"""Reference sets that are too slow to make on demand. `python -m mmo_core.problems.generate` rewrites them.

Each is a CSV file with a row per solution: its variables, the number of its set, and 1 if it is only locally optimal.
"""

from collections.abc import Callable

import numpy as np

from mmo_core.arrays import Array
from mmo_core.disk import PACKAGE, write_atomically
from mmo_core.problems.reference import Reference

_IN_A_WHEEL = PACKAGE / "problems" / "reference_sets"
_IN_THE_REPOSITORY = PACKAGE.parent / "data" / "reference"
FOLDER = _IN_A_WHEEL if _IN_A_WHEEL.is_dir() else _IN_THE_REPOSITORY

_DECIMALS = 8  # the rounding is far smaller than the margin that the solutions keep from their constraints


def read_reference(name: str, f: Callable[[Array], Array]) -> Reference:
    """Read the stored solutions of the problem `name`. Their objectives under `f` are the front."""
    table = np.loadtxt(FOLDER / f"{name}.csv", delimiter=",", skiprows=1)
    X = table[:, :-2].copy()
    sets = table[:, -2].astype(int)
    local = table[:, -1] == 1
    return Reference(X=X, F=f(X), sets=sets, local=local, local_front=local)


def write_reference(name: str, X: Array, sets: Array, local: Array) -> None:
    """Store the (n, D) solutions of the problem `name`, with their (n,) set numbers and (n,) local flags."""
    variables = [f"x{j + 1}" for j in range(X.shape[1])]
    table = np.column_stack([X, sets, local]).round(_DECIMALS)
    table = table + 0.0  # turns -0.0 into 0.0

    lines = [",".join([*variables, "set", "local"])]
    for row in table:
        lines.append(",".join(f"{value:.12g}" for value in row))
    write_atomically(FOLDER / f"{name}.csv", "\n".join(lines) + "\n")
