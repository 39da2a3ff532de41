"""Workbooks, NumPy arrays and MATLAB files."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from math import prod
from pathlib import Path

import numpy as np

from mmo_core.arrays import Array
from mmo_core.names import resolve
from mmo_core.problems import Problem
from mmo_core.user.readers.sheet import MAX_BYTES, Sheet, check_size, numbered_rows

_VARIABLES = re.compile(r"x|ps|(pop_?)?(dec|var)s?|variables|pop(ulation)?|solutions?", flags=re.IGNORECASE)
_OBJECTIVES = re.compile(r"f|y|pf|(pop_?)?objs?|objectives|fit(ness)?", flags=re.IGNORECASE)


@contextmanager
def _as_damaged(kind: str) -> Iterator[None]:
    """The libraries raise all manner of errors on a broken file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Exception as error:
        raise ValueError(f"it cannot be read as {kind}: {error}") from None


def _sheet_of(array: Array) -> Sheet:
    if array.dtype.kind not in "iuf" or not 1 <= array.ndim <= 2:
        raise ValueError(f"it holds {array.dtype} of shape {array.shape}, not a matrix of real numbers")
    check_size(array.size)
    return Sheet(numbered_rows(np.atleast_2d(array).astype(float).tolist()), may_have_header=False)


def read_npy(path: Path) -> Sheet:
    with _as_damaged("an array of numbers (objects are never unpickled)"):
        array = np.load(path, mmap_mode="r", allow_pickle=False)
    return _sheet_of(array)


def read_xlsx(content: bytes, select: str | None) -> Sheet:
    import openpyxl

    with _as_damaged("an xlsx workbook"):
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist()) > 4 * MAX_BYTES:
            raise ValueError(f"unpacked, it is past the limit of {4 * MAX_BYTES // 10**6} MB")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheets = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs record a wrong extent
            sheets[sheet.title] = numbered_rows(sheet.iter_rows(values_only=True))
    if select is not None:
        return Sheet(sheets[select if select in sheets else resolve(select, sheets, "sheet")])
    filled = [name for name, rows in sheets.items() if any(sum(type(c) is float for c in row) > 1 for _, row in rows)]
    if len(filled) > 1:
        raise ValueError(f"several sheets hold numbers ({', '.join(filled)}); choose one with --select")
    return Sheet(sheets[filled[0]] if filled else [])


def _choose_variable(shapes: dict[str, tuple[int, ...]], problem: Problem) -> str:
    D, M = problem.n_var, problem.n_obj
    fitting = [name for name, shape in shapes.items() if shape[1] in (D, D + M) and not _OBJECTIVES.fullmatch(name)]
    named = [name for name in fitting if _VARIABLES.fullmatch(name)]
    for names in (named, fitting, [name for name in shapes if not _OBJECTIVES.fullmatch(name)]):
        if len(names) == 1:
            return names[0]
    listed = ", ".join(f"{name} ({shape[0]} x {shape[1]})" for name, shape in shapes.items())
    raise ValueError(f"it is unclear which variable holds the solutions: {listed}; choose one with --select")


def read_mat(content: bytes, problem: Problem, select: str | None) -> Sheet:
    from scipy.io import loadmat, whosmat

    if content.startswith(b"MATLAB 7.3"):
        raise ValueError("it is in MATLAB's version 7.3 format; save it with save(..., '-v7')")
    with _as_damaged("a MATLAB file"):
        listed = whosmat(io.BytesIO(content))
    shapes = {
        n: shape for n, shape, kind in listed if re.fullmatch(r"double|single|u?int\d+", kind) and len(shape) == 2
    }
    if not shapes:
        raise ValueError(
            "it holds no plain matrix, and cells, structs and objects are not read. "
            "In PlatEMO: X = result{end}.decs; save('run.mat', 'X')"
        )
    name = select if select in shapes else resolve(select, shapes, "matrix") if select else None
    name = name or _choose_variable(shapes, problem)
    fits = (shapes[name][0], problem.n_obj) if shapes[name][1] == problem.n_var else None
    names = [name, *[n for n in shapes if n != name and _OBJECTIVES.fullmatch(n) and shapes[n] == fits][:1]]
    check_size(sum(prod(shapes[each]) for each in names))
    with _as_damaged("a MATLAB file"):
        loaded = loadmat(io.BytesIO(content), variable_names=names)
    return _sheet_of(np.hstack([loaded[each] for each in names]))
