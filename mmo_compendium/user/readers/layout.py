"""Find the table in a sheet: past a title, under a header or none, and in blocks or not."""

import re
from typing import NamedTuple

import numpy as np

from mmo_compendium.user.readers import vocabulary as words
from mmo_compendium.user.readers.sheet import Cell, Sheet, check_size
from mmo_compendium.user.readers.vocabulary import is_a
from mmo_core.problems import Problem

Rows = list[tuple[int, list[Cell]]]
_MISSING = re.compile(r"[+-]?(nan|inf(inity)?|n/?a|#.*)", flags=re.IGNORECASE)


class Table(NamedTuple):
    names: list[Cell]  # one for each column, None where it has none
    rows: Rows  # each as wide as `names`
    unit: str
    headers: list[int]  # the lines on which the header comes again
    remarks: list[tuple[int, str]]  # comments, and titles such as "Run 2"

    def column(self, k: int) -> list[Cell]:
        return [cells[k] for _, cells in self.rows]

    def named(self, pattern: re.Pattern[str]) -> list[int]:
        return [k for k, name in enumerate(self.names) if is_a(pattern, name)]

    def describe(self, columns: list[int]) -> str:
        names = [str(self.names[k]) for k in columns if self.names[k]]
        listed = f"column{'s' * (len(columns) > 1)} {', '.join(str(k + 1) for k in columns)}"
        return f"{listed} ({', '.join(names)})" if names else listed

    def find(self, wanted: str, option: str) -> list[int]:
        """The columns that an option lists: by name, by number, or as a range such as 3-5."""
        known, found = [words.plain(name) for name in self.names], []
        for part in (part.strip() for part in wanted.split(",")):
            span = re.fullmatch(r"(\d+)(?:[-:](\d+))?", part)
            if span and 1 <= int(span[1]) <= int(span[2] or span[1]) <= len(known):
                found += list(range(int(span[1]) - 1, int(span[2] or span[1])))
            elif part and known.count(words.plain(part)) == 1:
                found.append(known.index(words.plain(part)))
            else:
                raise ValueError(f"{option} asks for {part!r}, but it has {self.describe(list(range(len(known))))}")
        return found


def shown(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell or ""


def are_labels(column: list[Cell]) -> bool:
    return all(not isinstance(cell, float) or cell.is_integer() for cell in column)


def is_index(column: list[Cell]) -> bool:
    return are_labels(column) and (len(set(column)) == len(column) or all(isinstance(cell, str) for cell in column))


def _numbers(cells: list[Cell]) -> int:
    return sum(isinstance(cell, float) or bool(cell and _MISSING.fullmatch(cell)) for cell in cells)


def _names_columns_by_number(cells: list[Cell], problem: Problem, header: bool | None) -> bool:
    """pandas writes 0, 1, ... above unnamed columns, which can pass for a solution."""
    values = cells[1:] if cells[0] is None else cells
    if header is not None or values != list(range(len(values))):
        return bool(header)
    if cells[0] is None or len(values) != problem.n_var or ((problem.lower > values) | (problem.upper < values)).any():
        return True
    raise ValueError(
        f"its first row, {list(range(len(values)))}, may be a header or a solution; say --header yes or no"
    )


def _is_header(cells: list[Cell]) -> bool:
    patterns = (words.VARIABLE, words.OBJECTIVE, words.PARAMETER)
    return not _numbers(cells) and any(is_a(pattern, cell) for cell in cells for pattern in patterns)


def _is_block_title(cells: list[Cell]) -> bool:
    text = " ".join(map(shown, cells)) if len(cells) < 5 and isinstance(cells[0], str) else ""
    return bool(text) and (is_a(words.RUN_TITLE, text) or is_a(words.GENERATION_TITLE, text))


def _first_solution(rows: Rows, usual: int) -> int:
    # Above a clear header stand titles, however many numbers they quote.
    for k, (_, cells) in enumerate(rows[:-1][:50]):
        if _is_header(cells) and len(cells) >= len(rows[k + 1][1]) - 1 and _numbers(rows[k + 1][1]):
            return k + 1
        if _numbers(cells) >= usual and sum(isinstance(cell, str) for cell in cells) < 2:
            break
    start = next(k for k, (_, cells) in enumerate(rows) if _numbers(cells) >= usual)
    # A row just above with a few numbers is a damaged solution, unless words or its width mark it as a title.
    width = len(rows[start][1])
    while start and _numbers(above := rows[start - 1][1]) and (len(above) == width or _numbers(above) == len(above)):
        if above[0] is None and above[1:] == list(range(width - 1)):
            break
        start -= 1
    return start


def _header_and_body(rows: Rows, sheet: Sheet, problem: Problem, header: bool | None) -> tuple[list[Cell], Rows]:
    if not any(_numbers(cells) for _, cells in rows):
        raise ValueError("it holds no numbers")
    if not sheet.may_have_header:
        return list(sheet.names), rows
    while all(cells[0] is None for _, cells in rows if _numbers(cells) > 1) and any(_numbers(c) > 1 for _, c in rows):
        rows = [(number, cells[1:]) for number, cells in rows if cells[1:]]  # a table that starts further right
    usual = int(np.median([_numbers(cells) for _, cells in rows if _numbers(cells)][-20:]) + 0.5)
    start = _first_solution(rows, usual)
    names, width = rows[start - 1][1] if start else [], len(rows[start][1])
    if start > 1 and not _is_header(names) and _is_header(above := rows[start - 2][1]) and len(above) >= width:
        names = above  # a row of units stands between
    is_bare = len(names) < width - 1 + (width == 2) and len(rows) > start + 1
    if is_bare and _names_columns_by_number(rows[start][1], problem, header):
        return rows[start][1], rows[start + 1 :]
    return names, rows[start:]


def _commented_header(sheet: Sheet, before: int, width: int) -> list[Cell]:
    """As NumPy and gnuplot write one."""
    for text in reversed([text for number, text in sheet.comments if number < before]):
        for between in (r"[,;|\t]", r"[,;|\s]+"):
            parts = re.split(between, re.sub(r"^[\s#%]+([\w ]+:\s)?", "", text).strip())
            names: list[Cell] = [part.strip(" \"'") or None for part in parts]
            if len(names) == width and _is_header(names):
                return names
    return []


def _without_headers(body: Rows, names: list[Cell]) -> tuple[Rows, list[int]]:
    """Files that were joined repeat their header, and any title above it."""
    kept: Rows = []
    again = []
    for number, cells in body:
        if cells != names:
            kept.append((number, cells))
            continue
        again.append(number)
        while kept and isinstance(kept[-1][1][0], str) and _numbers(kept[-1][1]) < min(2, _numbers(kept[0][1])):
            kept.pop()
    return kept, again


def table_in(sheet: Sheet, problem: Problem, header: bool | None) -> Table:
    titles = {number: " ".join(map(shown, cells)) for number, cells in sheet.rows if _is_block_title(cells)}
    names, body = _header_and_body([row for row in sheet.rows if row[0] not in titles], sheet, problem, header)
    body, again = _without_headers(body, names)
    if not body:
        raise ValueError("it holds no numbers")
    width = max(len(cells) for _, cells in body[:50])
    if len(names) == width - 1:  # R names no index column; one that was moved to the end has lost its blank name
        first, last = ([cells[k] for _, cells in body] for k in (0, -1))
        if len(body) > 2 and last == list(range(len(body))) and not isinstance(first[0], float):
            names = [*names, None]
        elif is_index(first):
            names = [None, *names]
    if len(names) < width and _is_header(names):
        raise ValueError(f"its header has {len(names)} columns and its rows {width}: is the comma a decimal mark too?")
    if not _is_header(names):
        is_title = len(names) < width or _numbers(names) > 0
        names = _commented_header(sheet, body[0][0], width) or ([] if is_title else names)
    width = max(width, len(names))
    check_size(width * len(body))
    for number, cells in body:
        if len(cells) > width:
            raise ValueError(f"{sheet.unit} {number} has {len(cells)} columns, and the others {width}")
    rows = [(number, cells + [None] * (width - len(cells))) for number, cells in body]
    return Table(names or [None] * width, rows, sheet.unit, again, [*sheet.comments, *titles.items()])
