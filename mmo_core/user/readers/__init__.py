"""Read a final population from a file as people save it. Nothing is ever unpickled."""

import warnings
from pathlib import Path

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems import Problem
from mmo_core.user.readers.binary import read_mat, read_npy, read_xlsx
from mmo_core.user.readers.layout import solutions_in
from mmo_core.user.readers.sheet import MAX_BYTES, Sheet
from mmo_core.user.readers.text import read_text

_UNREADABLE = {
    b"\x80\x02": "a pickle, which could run code when opened",
    **dict.fromkeys([b"\x80\x03", b"\x80\x04", b"\x80\x05"], "a pickle, which could run code when opened"),
    b"\xd0\xcf\x11\xe0": "an old .xls workbook; save it as .xlsx or CSV",
    b"\x89HDF": "an HDF5 file; save it as CSV, or in MATLAB with save(..., '-v7')",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
}


def _sheet(path: Path, problem: Problem, select: str | None) -> Sheet:
    if not path.is_file():
        raise ValueError("it is a folder" if path.is_dir() else "there is no such file")
    if path.stat().st_size > MAX_BYTES:
        raise ValueError(f"it is past the limit of {MAX_BYTES // 10**6} MB")
    content = path.read_bytes()
    for start, kind in _UNREADABLE.items():
        if content.startswith(start):
            raise ValueError(f"it is {kind}")
    if content.startswith(b"\x93NUMPY"):
        return read_npy(path)
    if content.startswith(b"PK\x03\x04"):
        return read_xlsx(content, select)
    is_level_4 = path.suffix.lower() == ".mat" and b"\0" in content[:4]
    if is_level_4 or (content.startswith(b"MATLAB") and content[126:128] in (b"IM", b"MI")):
        return read_mat(content, problem, select)
    return read_text(content)


def read_solutions(
    path: Path, problem: Problem, select: str | None = None, header: bool | None = None
) -> tuple[Array, Array]:
    """The variables in a file, and f(x) for them. Objectives in the file are checked, and not used."""
    try:
        X, claimed, places = solutions_in(_sheet(path, problem, select), problem, header)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    F = problem.evaluate(X)
    if claimed is not None:
        differs = np.flatnonzero(~np.isclose(claimed, F, rtol=2e-3, atol=2e-3).all(axis=1))  # allows five digits
        if len(differs):
            first = differs[0]
            warnings.warn(
                f"{path}: the objectives of {len(differs)} of {len(X)} solutions are not f(x) of {problem.name}: "
                f"{places[first]} has {claimed[first].tolist()}, but f(x) is {F[first].round(6).tolist()}. "
                "Scoring f(x).",
                stacklevel=2,
            )
    return X, F
