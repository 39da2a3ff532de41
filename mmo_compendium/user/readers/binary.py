"""Workbooks and NumPy's files."""

import io
import zipfile
from fnmatch import fnmatchcase
from math import prod
from pathlib import Path

import numpy as np

from mmo_compendium.user.readers.matrices import Matrices
from mmo_compendium.user.readers.sheet import Sheet, as_damaged, check_size, check_unpacked, numbered_rows
from mmo_core.names import resolve


def _archive(content: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_unpacked(sum(member.file_size for member in archive.infolist()))
    return archive


def read_npy(path: Path) -> Matrices:
    with as_damaged("an array of numbers (objects are never unpickled)"):
        array = np.load(path, mmap_mode="r", allow_pickle=False)
    if array.dtype.kind not in "iuf":
        raise ValueError(f"it holds {array.dtype} of shape {array.shape}, not a matrix of real numbers")
    return {"": [array]}


def is_npz(content: bytes) -> bool:
    with as_damaged("an xlsx workbook or .npz archive"):
        return all(name.endswith(".npy") for name in _archive(content).namelist())


def read_npz(content: bytes) -> Matrices:
    found, total, npy = {}, 0, np.lib.format
    with as_damaged("an .npz archive"), _archive(content) as archive:
        for name in archive.namelist():
            with archive.open(name) as member:
                read_header = (
                    npy.read_array_header_1_0 if npy.read_magic(member) == (1, 0) else npy.read_array_header_2_0
                )
                shape, _, dtype = read_header(member)
                if dtype.kind in "iuf":
                    total += prod(shape) * dtype.itemsize
                    check_unpacked(total)  # NumPy allocates what the header claims
                    member.seek(0)
                    found[name.removesuffix(".npy")] = [npy.read_array(member, allow_pickle=False)]
    if not found:
        raise ValueError("it holds no array of real numbers, and objects are never unpickled")
    return found


def read_xlsx(content: bytes, select: str | None) -> list[Sheet]:
    import openpyxl

    with as_damaged("an xlsx workbook"):
        _archive(content)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheets = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs record a wrong extent
            sheets[sheet.title] = numbered_rows(sheet.iter_rows(values_only=True))
    names = [name for name, rows in sheets.items() if any(sum(type(c) is float for c in row) > 1 for _, row in rows)]
    if select is not None:
        matching = [select] if select in sheets else [name for name in names if fnmatchcase(name, select)]
        names = matching or [resolve(select, sheets, "sheet")]
    elif len(names) > 1:
        raise ValueError(
            f"several sheets hold numbers ({', '.join(names)}); choose one with --select, or a run from each with "
            "a pattern such as --select '*'"
        )
    check_size(sum(len(cells) for name in names for _, cells in sheets[name]))
    return [Sheet(sheets[name], source=f"sheet {' '.join(names)}", label=name) for name in names] or [Sheet([])]
