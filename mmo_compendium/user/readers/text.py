"""Delimited text, in any usual encoding, with a decimal point or a decimal comma."""

import csv
import re
from collections.abc import Iterator

import charset_normalizer

from mmo_compendium.user.readers.guards import check_cell_count
from mmo_compendium.user.readers.sheet import Sheet, cell_of, numbered_rows

_ANY_MESS = 1.0  # a table looks nothing like prose, which the library would otherwise insist on
_USUAL = ("utf_8", "cp1252")  # of the encodings that fit; a header is too little text for the library to choose by
_DELIMITERS = ["\t", ";", ",", "|", " "]  # if several fit equally well, the first is taken
_SAMPLE_LINES = 200  # the delimiter is chosen on the last lines, which are least likely to be titles
_SAMPLE_FIELDS = 200  # of each of those lines

_CONTROL_CHARACTER = re.compile("[\0-\x08]")
_LINE_END = re.compile("\r*\n|\r")
_SPACES = re.compile("[ \t\xa0]+")  # \xa0 is the no-break space
_COMMENT = re.compile(r"^\s*([#%]|```).*")  # as in Python or MATLAB, or the fence of a block pasted from Markdown
# A spreadsheet's error, such as #DIV/0! or #N/A, with a number in the next column.
_SPREADSHEET_ERROR = re.compile(r"\s*#(?:[^\s,;|]*[,;\t|]|\S*[!?] |N/A )\s*\W?[-+]?\.?\d")


def _decoded(content: bytes) -> str:
    candidates = charset_normalizer.from_bytes(content, threshold=_ANY_MESS)
    decoded = min(
        candidates, key=lambda each: [name not in each.could_be_from_charset for name in _USUAL], default=None
    )
    if decoded is None or _CONTROL_CHARACTER.search(str(decoded)):
        raise ValueError("it is not text, xlsx, .npy, .npz or .mat")
    return str(decoded)


def _refuse_huge_text(text: str) -> None:
    """Refuse a text that clearly has too many cells, before splitting it takes up memory."""
    # Spaces are not counted, since they also pad columns. Half the count allows for blank lines and decimal commas.
    separators = ["\n", "\r", *(delimiter for delimiter in _DELIMITERS if delimiter != " ")]
    most_frequent = max(text.count(separator) for separator in separators)
    check_cell_count(most_frequent // 2)


def _without_comment(line: str) -> str:
    if _SPREADSHEET_ERROR.match(line):  # a damaged row, not a comment
        return line
    return _COMMENT.sub("", line)


def _split(lines: list[str], delimiter: str) -> Iterator[list[str]]:
    """The fields of each line."""
    for line in lines:
        if delimiter == " ":
            line = _SPACES.sub(" ", line.strip())
        # Each line gets its own reader, so that a stray quote in a title cannot swallow the next lines.
        reader = csv.reader([line], delimiter=delimiter, skipinitialspace=True)
        yield next(reader, [])


def _delimiter_score(lines: list[str], delimiter: str) -> int:
    """How well a delimiter splits the lines into numbers.

    A number earns two points and a word costs one. So a split that leaves words among the numbers, as "1,5 0,3"
    split at commas does, counts for less.
    """
    score = 0
    for fields in _split(lines, delimiter):
        if len(fields) > 1:
            kinds = [type(cell_of(field)) for field in fields[:_SAMPLE_FIELDS]]
            score += max(2 * kinds.count(float) - kinds.count(str), 0)
    return score


def _best_delimiter(lines: list[str]) -> str:
    filled = [line for line in lines if line.strip()]
    sample = filled[-_SAMPLE_LINES:]
    scores = [_delimiter_score(sample, delimiter) for delimiter in _DELIMITERS]
    return _DELIMITERS[scores.index(max(scores))]


def _refuse_mixed_decimal_marks(lines: list[str], delimiter: str) -> None:
    examples: dict[str, str] = {}  # the first number that has each mark
    for number, fields in enumerate(_split(lines, delimiter), start=1):
        for field in fields:
            for mark in (".", ","):
                if mark in field and mark not in examples and isinstance(cell_of(field), float):
                    examples[mark] = f"{field.strip()!r} on line {number}"

    if "." in examples and "," in examples:
        raise ValueError(
            f"it mixes decimal marks, {examples['.']} and {examples[',']}: one may separate thousands. Use one"
        )


def read_text(content: bytes) -> Sheet:
    """The cells and the comments of a text file. Its encoding and its delimiter are worked out from the content."""
    text = _decoded(content)
    _refuse_huge_text(text)

    lines = []
    comments = []
    for number, written in enumerate(_LINE_END.split(text), start=1):
        line = _without_comment(written)
        lines.append(line)
        if line != written:
            comments.append((number, written))

    try:
        delimiter = _best_delimiter(lines)
        check_cell_count(sum(len(fields) for fields in _split(lines, delimiter)))  # far quicker than reading them
        rows = numbered_rows(_split(lines, delimiter))
    except csv.Error as error:
        raise ValueError(f"it is not a table of numbers: {error}") from None
    _refuse_mixed_decimal_marks(lines, delimiter)
    return Sheet(rows, unit="line", comments=tuple(comments))
