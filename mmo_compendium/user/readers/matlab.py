"""MATLAB files of any version: the matrices in their variables, cells, structs and PlatEMO's objects."""

from math import prod
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mmo_compendium.user.readers.array_choice import REAL_KINDS, Matrices
from mmo_compendium.user.readers.guards import check_unpacked_size, reading_as
from mmo_compendium.user.readers.matlab_limits import (
    BYTE_ORDERS,
    BYTES_PER_NUMBER,
    ENDIAN_MARK,
    Contents,
    check_hdf5,
    check_level_5,
    is_grid,
)
from mmo_core.arrays import Array

_HEADER_START = b"MATLAB"  # from level 5 on; level 4 has no header
_VERSION_AND_ENDIAN_MARK = slice(124, 128)  # the last bytes of the header
_VERSION_7_3 = (b"\0\2IM", b"\2\0MI")  # in either byte order; such a file is HDF5

PLATEMO_CLASSES = {"SOLUTION", "INDIVIDUAL"}  # from version 3 of PlatEMO on, and before it
_OBJECT_MARK = 0xDD000000  # a uint32 array that starts with this stands for an object, such as a string
_MAX_DEPTH = 5  # cells and structs that are nested deeper are not searched
_COST_OF_A_VISIT = 20  # in numbers, so that a huge cell of empty values is refused too


class _Budget:
    """Counts the numbers that a file unfolds into. Objects can share their contents, so a small file can give many."""

    def __init__(self) -> None:
        self.spent = 0

    def spend(self, n_numbers: int) -> None:
        self.spent += n_numbers
        check_unpacked_size(BYTES_PER_NUMBER * self.spent)


def _is_matrix(value: Any) -> bool:
    if not isinstance(value, np.ndarray) or value.dtype.kind not in REAL_KINDS or not value.size:
        return False
    stands_for_object = value.dtype == np.uint32 and value.flat[0] == _OBJECT_MARK
    return not stands_for_object


def _is_population(value: Any) -> bool:
    return getattr(value, "classname", None) in PLATEMO_CLASSES


def _is_cell(value: Any) -> bool:
    return type(value) is np.ndarray and value.dtype == object and value.size > 0


def _is_platemo_result(cell: Array) -> bool:
    """PlatEMO's `result` has a row per snapshot of one run: the evaluations so far, and the population."""
    if cell.ndim != 2 or cell.shape[1] != 2:
        return False
    return _is_matrix(cell[0, 0]) and _is_population(cell[0, 1])


def _stacked_property(population: Any, name: str, budget: _Budget) -> Array:
    """One property of PlatEMO's solutions, with a row for each solution."""
    rows = [solution.properties[name] for solution in np.ravel(population)]
    budget.spend(sum(row.size for row in rows))
    return np.vstack(rows)


def _matrices_in_members(name: str, members: list[Any], depth: int, budget: _Budget) -> Matrices:
    """The matrices in the members of a cell or struct array. Those with the same name are listed together."""
    found: Matrices = {}
    for member in members:
        for key, matrices in _matrices_in(name, member, depth + 1, budget).items():
            found.setdefault(key, []).extend(matrices)

    # If each member holds one row of the same length, the members are solutions and make one matrix.
    for key, matrices in found.items():
        length = matrices[0].size
        if len(matrices) > 1 and all(matrix.shape == (1, length) for matrix in matrices):
            budget.spend(len(matrices) * length)
            found[key] = [np.vstack(matrices)]
    return found


def _matrices_in_struct(name: str, struct: Array, depth: int, budget: _Budget) -> Matrices:
    found: Matrices = {}
    for field in struct.dtype.names or ():
        members = list(struct[field].ravel(order="F"))  # MATLAB counts down the columns
        found |= _matrices_in_members(f"{name}.{field}", members, depth, budget)
    return found


def _matrices_in_cell(name: str, cell: Array, depth: int, budget: _Budget) -> Matrices:
    if _is_platemo_result(cell):
        populations = [member for member in cell[:, 1] if _is_population(member)]
        return _matrices_in(name + "{end}", populations[-1], depth + 1, budget)

    is_vector = cell.size in cell.shape
    if is_vector:
        return _matrices_in_members(name, list(cell.ravel()), depth, budget)

    # Runs may lie along either axis, so each column and each row is offered, as name{:,k} and name{k,:}.
    found: Matrices = {}
    for k, column in enumerate(cell.T, start=1):
        found |= _matrices_in_members(f"{name}{{:,{k}}}", list(column), depth, budget)
    for k, row in enumerate(cell, start=1):
        found |= _matrices_in_members(f"{name}{{{k},:}}", list(row), depth, budget)
    return found


def _matrices_in(name: str, value: Any, depth: int, budget: _Budget) -> Matrices:
    """The matrices in any MATLAB value, named as MATLAB would reach them from `name`."""
    budget.spend(_COST_OF_A_VISIT)
    if _is_matrix(value):
        return {name: [value]}
    if _is_population(value):
        return {
            f"{name}.decs": [_stacked_property(value, "dec", budget)],
            f"{name}.objs": [_stacked_property(value, "obj", budget)],
        }
    if depth > _MAX_DEPTH:
        return {}
    if isinstance(value, dict):  # a struct, from pymatreader
        found: Matrices = {}
        for field in sorted(value):
            found |= _matrices_in(f"{name}.{field}", _unsqueezed(value[field]), depth + 1, budget)
        return found
    if not isinstance(value, np.ndarray):
        return {}
    if value.dtype.names:
        return _matrices_in_struct(name, value, depth, budget)
    if _is_cell(value) and value.ndim <= 2:
        return _matrices_in_cell(name, value, depth, budget)
    return {}


def is_mat(path: Path, content: bytes) -> bool:
    """Whether a file is one of MATLAB's."""
    # A level 4 file starts with a small 32-bit number, so one of its first four bytes is zero.
    is_level_4 = path.suffix.lower() == ".mat" and b"\0" in content[:4]
    has_header = content.startswith(_HEADER_START) and content[ENDIAN_MARK] in BYTE_ORDERS
    return is_level_4 or has_header


def _unsqueezed(value: Any) -> Any:
    """pymatreader drops axes of length 1, and gives cells as lists. This makes arrays of them again."""
    if isinstance(value, list):
        return np.fromiter(map(_unsqueezed, value), dtype=object)[None]
    return np.atleast_2d(value) if isinstance(value, np.ndarray | int | float) else value


def _in_shape(value: Any, shape: tuple[int, ...], is_hdf5: bool) -> Any:
    """A variable from pymatreader, in the shape that the file states for it."""
    array = _unsqueezed(value)
    if _is_cell(array) and is_grid(shape):
        # From HDF5 it comes as one list, column by column. Otherwise it is a list of rows.
        return array.reshape(shape, order="F") if is_hdf5 else np.vstack(array[0])
    if _is_matrix(array) and shape and array.size == prod(shape):
        return array.reshape(shape)
    return array


def _variables_from_mat_io(path: Path) -> dict[str, Any]:
    # Importing mat-io switches this option of pandas for the whole process; the context switches it back.
    option = "future.infer_string"
    with pd.option_context(option, pd.get_option(option)):
        try:
            from matio import load_from_mat  # in here, since it warns as it loads
        except ImportError:  # it has wheels for few platforms, and is installed only there
            raise ValueError(
                "it holds PlatEMO's objects, a grid of structs, or unusually nested cells. These need the package "
                "mat-io. Install that (here it needs a C compiler), or save the variables alone in MATLAB, as in "
                "X = result{end}.decs; save('X.mat', 'X')"
            ) from None
        return load_from_mat(str(path), raw_data=True)


def _variables_in(path: Path, contents: Contents, is_hdf5: bool) -> dict[str, Any]:
    import pymatreader

    if contents.classes & PLATEMO_CLASSES:
        return _variables_from_mat_io(path)
    loaded = pymatreader.read_mat(path, ignore_fields=["#subsystem#"])
    names = sorted(loaded.keys() - contents.masks)
    variables = {name: _in_shape(loaded[name], contents.shapes.get(name, ()), is_hdf5) for name in names}
    n_grids = sum(_is_cell(value) and is_grid(value.shape) for value in variables.values())
    if n_grids < contents.n_grids or contents.has_wrapped_cell:  # pymatreader flattens these, or cuts them short
        return _variables_from_mat_io(path)
    return variables


def read_mat(path: Path, content: bytes) -> Matrices:
    """The matrices of real numbers in a MATLAB file, by name. `content` is the file at `path`, already read."""
    found: Matrices = {}
    budget = _Budget()

    is_hdf5 = content[_VERSION_AND_ENDIAN_MARK] in _VERSION_7_3
    with reading_as("a MATLAB file"):
        contents = Contents()  # level 4 has only matrices
        if is_hdf5:
            contents = check_hdf5(path)
        elif content.startswith(_HEADER_START):
            contents = check_level_5(content)

        for name, value in _variables_in(path, contents, is_hdf5).items():
            if not name.startswith("__"):  # the loader's own entries, such as __header__
                found |= _matrices_in(name, value, 0, budget)

    if not found:
        raise ValueError("it holds no matrix of real numbers; save a MATLAB table with writetable")
    return found
