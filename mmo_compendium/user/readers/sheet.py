"""What every format is read into: rows of cells, each a number, some text, or nothing."""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

MAX_BYTES, MAX_CELLS = 50_000_000, 2_000_000
Cell = float | str | None

_TO_ASCII = {0x2212: "-", **{0xFEE0 + ord(sign): sign for sign in "0123456789+-."}}  # minus sign, full-width forms
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eEdD][+-]?\d+)?", flags=re.ASCII)


class Sheet(NamedTuple):
    rows: list[tuple[int, list[Cell]]]  # with their numbers in the file, from 1
    unit: str = "row"
    may_have_header: bool = True
    comments: tuple[tuple[int, str], ...] = ()  # with their line numbers
    names: tuple[Cell, ...] = ()  # of the columns, where a container tells them
    source: str = ""  # the sheet or array, and what was made of it
    label: str = ""  # tells it from the other sheets of its file


def cell_of(value: object) -> Cell:
    """A number, with a decimal point or comma; otherwise the text, or None if it is blank."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else str(value).strip().strip("\ufeff\u200b\x1a").translate(_TO_ASCII)
    if _NUMBER.fullmatch(text):
        return float(text.lower().replace(",", ".").replace("d", "e"))
    return text or None


def check_size(cells: int) -> None:
    if cells > MAX_CELLS:
        raise ValueError(f"it is past the limit of {MAX_CELLS:,} numbers")


def check_unpacked(size: int) -> None:
    if size > 4 * MAX_BYTES:
        raise ValueError(f"unpacked, it is past the limit of {4 * MAX_BYTES // 10**6} MB")


@contextmanager
def as_damaged(kind: str) -> Iterator[None]:
    """The libraries raise all manner of errors on a broken file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except ImportError:
        raise
    except Exception as error:
        raise ValueError(f"it cannot be read as {kind}: {error}") from None


def numbered_rows(rows: Iterable[Iterable[object]]) -> list[tuple[int, list[Cell]]]:
    """The rows that are not empty, without the empty cells at their ends."""
    kept, total = [], 0
    for number, values in enumerate(rows, start=1):
        cells = [cell_of(value) for value in values]
        total += len(cells)
        check_size(total)
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            kept.append((number, cells))
    return kept
