"""Read final populations from a file as people save it. Nothing is ever unpickled."""

import warnings
from pathlib import Path

from mmo_compendium.user.readers.binary import is_npz, read_npy, read_npz, read_xlsx
from mmo_compendium.user.readers.matlab import read_mat
from mmo_compendium.user.readers.matrices import sheets_of
from mmo_compendium.user.readers.options import Options
from mmo_compendium.user.readers.sheet import MAX_BYTES, Sheet
from mmo_compendium.user.readers.solutions import Reading, solutions_in
from mmo_compendium.user.readers.text import read_text
from mmo_core.arrays import Array
from mmo_core.problems import Problem

_UNREADABLE = {
    b"\x80\x02": "a pickle, which could run code when opened",
    **dict.fromkeys([b"\x80\x03", b"\x80\x04", b"\x80\x05"], "a pickle, which could run code when opened"),
    b"\xd0\xcf\x11\xe0": "an old .xls workbook; save it as .xlsx or CSV",
    b"\x89HDF": "an HDF5 file, and not MATLAB's; save it as CSV, .npz or .mat",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
}


def _sheets(path: Path, problem: Problem, options: Options) -> list[Sheet]:
    if not path.is_file():
        raise ValueError("it is a folder" if path.is_dir() else "there is no such file")
    if path.stat().st_size > MAX_BYTES:
        raise ValueError(f"it is past the limit of {MAX_BYTES // 10**6} MB")
    content = path.read_bytes()
    for start, kind in _UNREADABLE.items():
        if content.startswith(start):
            raise ValueError(f"it is {kind}")
    if content.startswith(b"\x93NUMPY"):
        return sheets_of(read_npy(path), problem, options)
    if content.startswith(b"PK\x03\x04"):
        return sheets_of(read_npz(content), problem, options) if is_npz(content) else read_xlsx(content, options.select)
    is_level_4 = path.suffix.lower() == ".mat" and b"\0" in content[:4]
    if is_level_4 or (content.startswith(b"MATLAB") and content[126:128] in (b"IM", b"MI")):
        return sheets_of(read_mat(path, content), problem, options)
    return [read_text(content)]


def read_runs(path: Path, problem: Problem, options: Options | None = None) -> Reading:
    """The variables of each run in a file, and f(x) for them. Objectives in the file are checked, and not used."""
    options, whole, place = options or Options(), Reading({}, [], []), ""
    try:
        sheets = _sheets(path, problem, options)
        for sheet in sheets:
            place = f"{sheet.label}: " if len(sheets) > 1 else ""
            runs, notes, doubts = solutions_in(sheet, problem, options)
            for label, run in runs.items():
                parts = [sheet.label] * (len(sheets) > 1) + [label] * (len(runs) > 1)
                whole.runs[", ".join(parts)] = run
            whole.notes.extend(note for note in notes if note not in whole.notes)
            whole.doubts.extend(place + doubt for doubt in doubts)
    except ValueError as error:
        raise ValueError(f"{path}: {place}{error}") from None
    for doubt in whole.doubts:
        warnings.warn(f"{path}: {doubt}", stacklevel=2)
    return whole


def read_solutions(
    path: Path, problem: Problem, select: str | None = None, header: bool | None = None
) -> tuple[Array, Array]:
    """X and f(X) from a file of one run."""
    runs = list(read_runs(path, problem, Options(select, header)).runs.values())
    if len(runs) > 1:
        raise ValueError(f"{path}: it holds {len(runs)} runs, which read_runs returns apart")
    return runs[0]
