"""Find the table in a sheet: past a title, under a header or none, and in blocks or not."""

import re

import numpy as np

from mmo_compendium.user.readers import vocabulary
from mmo_compendium.user.readers.guards import check_cell_count
from mmo_compendium.user.readers.sheet import Cell, Rows, Sheet, text_of
from mmo_compendium.user.readers.solution_table import SolutionTable, is_index
from mmo_core.problems import Problem

_MAX_TITLE_CELLS = 4  # spaces may split a title such as "Independent run no 2" into a cell for each word
_HEADER_SEARCH_ROWS = 50  # a header is looked for among the first rows
_WIDTH_SAMPLE_ROWS = 50  # the first solutions set the width of the table
_USUAL_SAMPLE_ROWS = 20  # the last rows, which are least likely to be titles, show how many numbers a solution has

# What programs and spreadsheets write where a number should be.
_FAILED_NUMBER = re.compile(r"[+-]?(nan|inf(inity)?|n/?a|#.*)", flags=re.IGNORECASE)
_COMMENT_START = re.compile(r"^[\s#%]+([\w ]+:\s)?")  # the comment sign, and any lead-in such as "columns: "
_NAME_SEPARATORS = (r"[,;|\t]", r"[,;|\s]+")  # spaces are tried second, since a name may contain them


def _count_numbers(cells: list[Cell]) -> int:
    """The number of cells that are numbers, or failed numbers such as NaN."""
    count = 0
    for cell in cells:
        if isinstance(cell, float) or (cell and _FAILED_NUMBER.fullmatch(cell)):
            count += 1
    return count


def _is_header(cells: list[Cell]) -> bool:
    """Whether a row is clearly a header: it has no numbers, and names a variable or an objective."""
    if _count_numbers(cells):
        return False
    patterns = (vocabulary.VARIABLE, vocabulary.OBJECTIVE, vocabulary.OPTUNA_PARAMETER)
    return any(vocabulary.is_a(pattern, cell) for cell in cells for pattern in patterns)


def _block_titles(rows: Rows) -> dict[int, str]:
    """The rows such as "Run 2" or "Generation 20", as text, by their line numbers."""
    titles = {}
    for number, cells in rows:
        if len(cells) <= _MAX_TITLE_CELLS and isinstance(cells[0], str):
            text = " ".join(map(text_of, cells))
            if vocabulary.is_a(vocabulary.RUN_TITLE, text) or vocabulary.is_a(vocabulary.GENERATION_TITLE, text):
                titles[number] = text
    return titles


def _without_left_margin(rows: Rows) -> Rows:
    """Drop the columns to the left of a table that does not start in the first one."""
    while True:
        first_cells = [cells[0] for _, cells in rows if _count_numbers(cells) > 1]
        has_margin = bool(first_cells) and all(cell is None for cell in first_cells)
        if not has_margin:
            return rows
        rows = [(number, cells[1:]) for number, cells in rows if len(cells) > 1]


def _usual_count(rows: Rows) -> int:
    """How many numbers the row of a solution has."""
    counts = [_count_numbers(cells) for _, cells in rows]
    positive_counts = [count for count in counts if count]
    median = np.median(positive_counts[-_USUAL_SAMPLE_ROWS:])
    return int(median + 0.5)  # a half is rounded up


def _row_below_header(rows: Rows, usual_count: int) -> int | None:
    """The row below a clear header, unless a solution comes first. Titles above it may quote any numbers."""
    for row in range(min(len(rows) - 1, _HEADER_SEARCH_ROWS)):
        _, cells = rows[row]
        _, below = rows[row + 1]
        is_wide_enough = len(cells) >= len(below) - 1  # an index column may have no name
        if _is_header(cells) and is_wide_enough and _count_numbers(below):
            return row + 1

        n_words = sum(isinstance(cell, str) for cell in cells)
        is_solution = _count_numbers(cells) >= usual_count and n_words <= 1
        if is_solution:
            break
    return None


def _is_damaged_solution(cells: list[Cell], width: int) -> bool:
    """Whether a row with too few numbers, just above the solutions, is one of them and not a title or a header."""
    n_numbers = _count_numbers(cells)
    if not n_numbers:
        return False
    is_title = len(cells) != width and n_numbers != len(cells)  # it has another width, and words
    is_pandas_header = cells[0] is None and cells[1:] == list(range(width - 1))
    return not is_title and not is_pandas_header


def _first_solution(rows: Rows) -> int:
    """The position in `rows` at which the solutions start."""
    usual_count = _usual_count(rows)
    below_header = _row_below_header(rows, usual_count)
    if below_header is not None:
        return below_header

    row_cells = [cells for _, cells in rows]
    start = next(row for row, cells in enumerate(row_cells) if _count_numbers(cells) >= usual_count)
    width = len(row_cells[start])
    while start > 0 and _is_damaged_solution(row_cells[start - 1], width):
        start -= 1
    return start


def _names_above(rows: Rows, start: int, width: int) -> list[Cell]:
    """The row that may name the columns of the solutions at `start`, or [] if there is none."""
    if start == 0:
        return []
    _, just_above = rows[start - 1]
    if start > 1 and not _is_header(just_above):
        _, two_above = rows[start - 2]
        if _is_header(two_above) and len(two_above) >= width:
            return two_above  # the row between gives units
    return just_above


def _is_numeric_header(cells: list[Cell], problem: Problem, header: bool | None) -> bool:
    """Whether a first row of numbers is a header. pandas writes 0, 1, ... above unnamed columns."""
    if header is not None:
        return bool(header)

    has_index_column = cells[0] is None
    values = cells[1:] if has_index_column else cells
    column_numbers = list(range(len(values)))
    if values != column_numbers:
        return False
    if has_index_column or len(values) != problem.n_var:
        return True
    is_outside_box = ((problem.lower > column_numbers) | (problem.upper < column_numbers)).any()
    if is_outside_box:
        return True
    raise ValueError(f"its first row, {column_numbers}, may be a header or a solution; say --header yes or no")


def _names_and_body(rows: Rows, problem: Problem, header: bool | None) -> tuple[list[Cell], Rows]:
    """The row that may name the columns, and the rows from the first solution on."""
    rows = _without_left_margin(rows)
    start = _first_solution(rows)
    _, first_cells = rows[start]
    width = len(first_cells)
    names = _names_above(rows, start, width)

    # A header may lack the name of an index column. But a single word above two columns is a title.
    fewest_names = 2 if width == 2 else width - 1
    has_more_rows = len(rows) > start + 1
    if len(names) < fewest_names and has_more_rows and _is_numeric_header(first_cells, problem, header):
        return first_cells, rows[start + 1 :]
    return names, rows[start:]


def _ends_with_title(rows: Rows) -> bool:
    """Whether the last row starts with a word, and has at most one number and fewer than the first row."""
    if not rows:
        return False
    _, first_cells = rows[0]
    _, last_cells = rows[-1]
    return isinstance(last_cells[0], str) and _count_numbers(last_cells) < min(2, _count_numbers(first_cells))


def _without_repeated_headers(body: Rows, names: list[Cell]) -> tuple[Rows, list[int]]:
    """Files that were joined repeat their header, and any title above it. Give the other rows, and its lines."""
    kept: Rows = []
    header_lines = []
    for number, cells in body:
        if cells == names:
            header_lines.append(number)
            while _ends_with_title(kept):
                kept.pop()
        else:
            kept.append((number, cells))
    return kept, header_lines


def _with_index_name(names: list[Cell], body: Rows) -> list[Cell]:
    """Mend a header that is one name short, by adding a blank name where the index column is."""
    first_column = [cells[0] for _, cells in body]
    last_column = [cells[-1] for _, cells in body]

    # An index that was moved to the end has lost its blank name, since empty cells at a row's end are dropped.
    last_counts_rows = len(body) > 2 and last_column == list(range(len(body)))
    if last_counts_rows and not isinstance(first_column[0], float):
        return [*names, None]
    if is_index(first_column):  # R writes no name above it
        return [None, *names]
    return names


def _header_in_comments(sheet: Sheet, before_line: int, width: int) -> list[Cell]:
    """The names in the nearest comment above the table that is a header, as NumPy and gnuplot write one, or []."""
    comments_above = [text for number, text in sheet.comments if number < before_line]
    for comment in reversed(comments_above):
        text = _COMMENT_START.sub("", comment).strip()
        for separator in _NAME_SEPARATORS:
            names: list[Cell] = [part.strip(" \"'") or None for part in re.split(separator, text)]
            if len(names) == width and _is_header(names):
                return names
    return []


def _column_names(names: list[Cell], body: Rows, sheet: Sheet) -> list[Cell]:
    """A name or None for each column. `names` is the row above the solutions, which may be a mere title."""
    width = max(len(cells) for _, cells in body[:_WIDTH_SAMPLE_ROWS])
    if len(names) == width - 1:
        names = _with_index_name(names, body)

    if _is_header(names):
        if len(names) < width:
            raise ValueError(
                f"its header has {len(names)} columns and its rows {width}: is the comma a decimal mark too?"
            )
        return names

    first_line, _ = body[0]
    commented_names = _header_in_comments(sheet, first_line, width)
    if commented_names:
        return commented_names

    is_title = len(names) < width or _count_numbers(names) > 0
    if is_title:
        return [None] * width
    return names


def _padded(body: Rows, width: int, unit: str) -> Rows:
    """The rows, filled up to `width` with empty cells. A longer row is refused."""
    check_cell_count(width * len(body))
    rows = []
    for number, cells in body:
        if len(cells) > width:
            raise ValueError(f"{unit} {number} has {len(cells)} columns, and the others {width}")
        padding = [None] * (width - len(cells))
        rows.append((number, [*cells, *padding]))
    return rows


def table_in(sheet: Sheet, problem: Problem, header: bool | None) -> SolutionTable:
    """The table of solutions in a sheet. `header` is the user's answer to --header, if there is one."""
    titles = _block_titles(sheet.rows)
    rows = [(number, cells) for number, cells in sheet.rows if number not in titles]
    if not any(_count_numbers(cells) for _, cells in rows):
        raise ValueError("it holds no numbers")

    if sheet.may_have_header:
        names, body = _names_and_body(rows, problem, header)
    else:
        names = list(sheet.names)
        body = rows
    body, repeated_headers = _without_repeated_headers(body, names)
    if not body:
        raise ValueError("it holds no numbers")

    names = _column_names(names, body, sheet)
    body = _padded(body, len(names), sheet.unit)
    remarks = [*sheet.comments, *titles.items()]
    return SolutionTable(names, body, sheet.unit, repeated_headers, remarks)
