"""MATLAB files of any version: the matrices in their variables, cells, structs and PlatEMO's objects."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mmo_compendium.user.readers.matlab_limits import check_hdf5, check_level_5
from mmo_compendium.user.readers.matrices import Matrices
from mmo_compendium.user.readers.sheet import as_damaged, check_unpacked
from mmo_core.arrays import Array

_OBJECT_MARK, _MAX_DEPTH = 0xDD000000, 5
Spend = Callable[[int], None]


def _is_matrix(value: Any) -> bool:
    if not isinstance(value, np.ndarray) or value.dtype.kind not in "iuf" or not value.size:
        return False
    return not (value.dtype == np.uint32 and value.flat[0] == _OBJECT_MARK)  # stands for a string or the like


def _is_population(value: Any) -> bool:
    return getattr(value, "classname", None) in ("SOLUTION", "INDIVIDUAL")  # PlatEMO, from and before version 3


def _is_cell(value: Any) -> bool:
    return type(value) is np.ndarray and value.dtype == object and value.size > 0


def _property(population: Any, name: str, spend: Spend) -> Array:
    rows = [each.properties[name] for each in np.ravel(population)]
    spend(sum(row.size for row in rows))
    return np.vstack(rows)


def _gathered(name: str, members: list[Any], depth: int, spend: Spend) -> Matrices:
    """What the members of a cell or struct array hold under the same name belongs together."""
    found: Matrices = {}
    for member in members:
        for key, matrices in _inside(name, member, depth + 1, spend).items():
            found.setdefault(key, []).extend(matrices)
    for key, matrices in found.items():
        if len(matrices) > 1 and {each.shape for each in matrices} == {(1, matrices[0].size)}:  # a solution each
            spend(len(matrices) * matrices[0].size)
            found[key] = [np.vstack(matrices)]
    return found


def _inside(name: str, value: Any, depth: int, spend: Spend) -> Matrices:
    spend(20)
    if _is_matrix(value):
        return {name: [value]}
    if _is_population(value):
        return {f"{name}.{key}s": [_property(value, key, spend)] for key in ("dec", "obj")}
    if depth > _MAX_DEPTH or not isinstance(value, np.ndarray):
        return {}
    found: Matrices = {}
    for field in value.dtype.names or ():
        found |= _gathered(f"{name}.{field}", list(value[field].ravel(order="F")), depth, spend)
    if not _is_cell(value) or value.ndim > 2:
        return found
    if value.ndim == 2 and value.shape[1] == 2 and _is_matrix(value[0, 0]) and _is_population(value[0, 1]):
        # PlatEMO's `result` has a row per snapshot of one run: evaluations so far, and the population.
        last = [each for each in value[:, 1] if _is_population(each)][-1]
        return _inside(f"{name}{{end}}", last, depth + 1, spend)
    if value.size in value.shape:
        return _gathered(name, list(value.ravel()), depth, spend)
    for k, column in enumerate(value.T, start=1):
        found |= _gathered(f"{name}{{:,{k}}}", list(column), depth, spend)
    for k, row in enumerate(value, start=1):
        found |= _gathered(f"{name}{{{k},:}}", list(row), depth, spend)
    return found


def read_mat(path: Path, content: bytes) -> Matrices:
    found: Matrices = {}
    spent = 0

    def spend(numbers: int) -> None:
        nonlocal spent
        spent += numbers  # objects can share their contents, so a small file can unfold into a large one
        check_unpacked(8 * spent)

    # Importing mat-io switches an option of pandas for the whole process; the context switches it back.
    with as_damaged("a MATLAB file"), pd.option_context("future.infer_string", pd.get_option("future.infer_string")):
        from matio import load_from_mat  # in here, since it warns as it loads

        if content[124:128] in (b"\0\2IM", b"\2\0MI"):
            check_hdf5(path)
        elif content.startswith(b"MATLAB"):
            check_level_5(content)
        for name, value in load_from_mat(str(path), raw_data=True).items():
            if not name.startswith("__"):
                found |= _inside(name, value, 0, spend)
    if not found:
        raise ValueError("it holds no matrix of real numbers; save a MATLAB table with writetable")
    return found
