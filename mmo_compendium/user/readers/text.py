"""Delimited text, in any usual encoding, with a decimal point or a decimal comma."""

import codecs
import csv
import re
from collections.abc import Iterator

from mmo_compendium.user.readers.sheet import Sheet, cell_of, check_size, numbered_rows

_MARKS = {
    **{codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8-sig"},
    **{codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"},
}
_DELIMITERS = "\t;,| "


def _decoded(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if encoding is None and b"\0" in content:  # UTF-16 without its mark: digits leave every other byte zero
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = content.decode("latin-1")  # any legacy code page will do: digits and delimiters are ASCII in all
    if re.search("[\0-\x08]", text):
        raise ValueError("it is not text, xlsx, .npy, .npz or .mat")
    return text


def _without_comment(line: str) -> str:
    # A spreadsheet's #DIV/0! or #N/A in the first column is a damaged row, not a comment.
    if re.match(r"\s*#(?:[^\s,;|]*[,;\t|]|\S*[!?] |N/A )\s*\W?[-+]?\.?\d", line):
        return line
    return re.sub(r"^\s*([#%]|```).*", "", line)


def _split(lines: list[str], delimiter: str) -> Iterator[list[str]]:
    for line in lines:  # one at a time, so that a stray quote in a title cannot swallow the next lines
        spaced = re.sub("[ \t\xa0]+", " ", line.strip()) if delimiter == " " else line
        yield next(csv.reader([spaced], delimiter=delimiter, skipinitialspace=True), [])


def read_text(content: bytes) -> Sheet:
    text = _decoded(content)
    check_size(max(text.count("\n"), text.count("\r"), *(text.count(each) for each in _DELIMITERS[:-1])) // 2)
    written = re.split("\r*\n|\r", text)
    lines = [_without_comment(line) for line in written]
    comments = tuple((k + 1, line) for k, line in enumerate(written) if line != lines[k])
    try:
        sample = [line for line in lines if line.strip()][-200:]
        delimiter = max(_DELIMITERS, key=lambda each: sum(_numbers_in(cells) for cells in _split(sample, each)))
        rows = numbered_rows(_split(lines, delimiter))
    except csv.Error as error:
        raise ValueError(f"it is not a table of numbers: {error}") from None
    _refuse_mixed_decimal_marks(lines, delimiter)
    return Sheet(rows, "line", comments=comments)


def _numbers_in(cells: list[str]) -> int:
    """A split that leaves words among the numbers, as "1,5 0,3" split at commas does, counts for less."""
    kinds = [type(cell_of(cell)) for cell in cells]
    return max(2 * kinds.count(float) - kinds.count(str), 0) if len(cells) > 1 else 0


def _refuse_mixed_decimal_marks(lines: list[str], delimiter: str) -> None:
    seen: dict[str, str] = {}
    for number, cells in enumerate(_split(lines, delimiter), start=1):
        for cell, mark in ((cell, mark) for cell in cells for mark in ".," if mark in cell and mark not in seen):
            if isinstance(cell_of(cell), float):
                seen[mark] = f"{cell.strip()!r} on line {number}"
    if len(seen) == 2:
        raise ValueError(f"it mixes decimal marks, {seen['.']} and {seen[',']}: one may separate thousands. Use one")
