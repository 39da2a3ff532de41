"""Refuse files that are too large or damaged, each with a plain ValueError."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

_MEGABYTE = 10**6
MAX_BYTES = 50 * _MEGABYTE  # of a file, which is read into memory whole
MAX_UNPACKED_BYTES = 4 * MAX_BYTES  # a small compressed file can unpack into a huge one
MAX_CELLS = 2_000_000  # each cell becomes a Python object


def check_file_size(n_bytes: int) -> None:
    """Refuse a file of more than `MAX_BYTES`."""
    if n_bytes > MAX_BYTES:
        raise ValueError(f"it is past the limit of {MAX_BYTES // _MEGABYTE} MB")


def check_unpacked_size(n_bytes: int) -> None:
    """Refuse contents of more than `MAX_UNPACKED_BYTES`."""
    if n_bytes > MAX_UNPACKED_BYTES:
        raise ValueError(f"unpacked, it is past the limit of {MAX_UNPACKED_BYTES // _MEGABYTE} MB")


def check_cell_count(n_cells: int) -> None:
    """Refuse more than `MAX_CELLS` cells."""
    if n_cells > MAX_CELLS:
        raise ValueError(f"it is past the limit of {MAX_CELLS:,} numbers")


def checked_zip(content: bytes) -> zipfile.ZipFile:
    """Open a zip archive, unless its members would unpack to more than the limit."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_unpacked_size(sum(member.file_size for member in archive.infolist()))
    return archive


@contextmanager
def reading_as(kind: str) -> Iterator[None]:
    """Report any error in the block as "it cannot be read as `kind`", and silence its warnings.

    The libraries raise all manner of errors on a broken file. Only a missing library is reported as it is.
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except ImportError:
        raise
    except Exception as error:
        raise ValueError(f"it cannot be read as {kind}: {error}") from None
