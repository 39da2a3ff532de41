"""NumPy's .npy and .npz files."""

from math import prod
from pathlib import Path
from typing import IO

import numpy as np

from mmo_compendium.user.readers.array_choice import REAL_KINDS, Matrices
from mmo_compendium.user.readers.guards import check_unpacked_size, checked_zip, reading_as


def read_npy(path: Path) -> Matrices:
    """The one array of a .npy file, under the name ""."""
    with reading_as("an array of numbers (objects are never unpickled)"):
        array = np.load(path, mmap_mode="r", allow_pickle=False)
    if array.dtype.kind not in REAL_KINDS:
        raise ValueError(f"it holds {array.dtype} of shape {array.shape}, not a matrix of real numbers")
    return {"": [array]}


def is_npz(content: bytes) -> bool:
    """Whether a zip archive holds nothing but .npy files."""
    with reading_as("an xlsx workbook or .npz archive"):
        names = checked_zip(content).namelist()
    return all(name.endswith(".npy") for name in names)


def _shape_and_dtype(member: IO[bytes]) -> tuple[tuple[int, ...], np.dtype]:
    """Read only the header of a .npy file."""
    version = np.lib.format.read_magic(member)
    if version == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(member)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(member)
    return shape, dtype


def read_npz(content: bytes) -> Matrices:
    """The arrays of real numbers in a .npz file, by name. Other arrays are skipped."""
    found = {}
    n_bytes = 0
    with reading_as("an .npz archive"), checked_zip(content) as archive:
        for name in archive.namelist():
            with archive.open(name) as member:
                shape, dtype = _shape_and_dtype(member)
                if dtype.kind not in REAL_KINDS:
                    continue
                n_bytes += prod(shape) * dtype.itemsize
                check_unpacked_size(n_bytes)  # NumPy allocates what the header claims
                member.seek(0)
                found[name.removesuffix(".npy")] = [np.lib.format.read_array(member, allow_pickle=False)]

    if not found:
        raise ValueError("it holds no array of real numbers, and objects are never unpickled")
    return found
