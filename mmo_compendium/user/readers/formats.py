"""Tell a file's format from its first bytes, and hand it to the reader of that format."""

from pathlib import Path

from mmo_compendium.user.readers.array_sheets import sheets_of
from mmo_compendium.user.readers.guards import check_file_size
from mmo_compendium.user.readers.matlab import is_mat, read_mat
from mmo_compendium.user.readers.numpy_files import is_npz, read_npy, read_npz
from mmo_compendium.user.readers.options import Options
from mmo_compendium.user.readers.sheet import Sheet
from mmo_compendium.user.readers.text import read_text
from mmo_compendium.user.readers.xlsx import read_xlsx
from mmo_core.problems import Problem

_NPY_START = b"\x93NUMPY"
_ZIP_START = b"PK\x03\x04"  # both .npz and xlsx files are zip archives

_PICKLE = "a pickle, which could run code when opened"
# The first bytes of formats that are not read, and what the user is told.
_UNREADABLE = {
    b"\x80\x02": _PICKLE,  # the second byte is pickle's protocol
    b"\x80\x03": _PICKLE,
    b"\x80\x04": _PICKLE,
    b"\x80\x05": _PICKLE,
    b"\xd0\xcf\x11\xe0": "an old .xls workbook; save it as .xlsx or CSV",
    b"\x89HDF": "an HDF5 file, and not MATLAB's; save it as CSV, .npz or .mat",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
}


def sheets_in_file(path: Path, problem: Problem, options: Options) -> list[Sheet]:
    """The sheets of a file that hold solutions. A text file gives one sheet."""
    if not path.is_file():
        raise ValueError("it is a folder" if path.is_dir() else "there is no such file")
    check_file_size(path.stat().st_size)

    content = path.read_bytes()
    for start, description in _UNREADABLE.items():
        if content.startswith(start):
            raise ValueError(f"it is {description}")

    if content.startswith(_NPY_START):
        return sheets_of(read_npy(path), problem, options)
    if content.startswith(_ZIP_START):
        if is_npz(content):
            return sheets_of(read_npz(content), problem, options)
        return read_xlsx(content, options.select)
    if is_mat(path, content):
        return sheets_of(read_mat(path, content), problem, options)
    return [read_text(content)]
