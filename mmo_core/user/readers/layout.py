"""Find the solutions in a sheet: past a title, under a header or none, beside an index column or none."""

import re

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems import Problem
from mmo_core.user.readers.sheet import Cell, Sheet

Rows = list[tuple[int, list[Cell]]]
_VARIABLE = re.compile(r"(?:x|var|variable|dec|decs|ps)[ _.\-\[({]*(\d+)\b.*", flags=re.IGNORECASE)
_OBJECTIVE = re.compile(r"(?:f|y|obj|objs|objective|pf)[ _.\-\[({]*(\d+)\b.*", flags=re.IGNORECASE)
_MISSING = re.compile(r"[+-]?(nan|inf(inity)?|n/?a|#.*)", flags=re.IGNORECASE)
ROUNDING = 1e-4  # of a variable's range: pi printed as 3.1416 is still on the bound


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


def _header_and_body(sheet: Sheet, problem: Problem, header: bool | None) -> tuple[list[Cell], Rows]:
    rows = sheet.rows
    if not any(_numbers(cells) for _, cells in rows):
        raise ValueError("it holds no numbers")
    while all(cells[0] is None for _, cells in rows if _numbers(cells) > 1) and any(_numbers(c) > 1 for _, c in rows):
        rows = [(number, cells[1:]) for number, cells in rows if cells[1:]]  # a table that starts further right
    usual = max(int(np.median([_numbers(cells) for _, cells in rows[-20:] if _numbers(cells)] or [1]) + 0.5), 1)
    start = next(k for k, (_, cells) in enumerate(rows) if _numbers(cells) >= usual)
    # A row just above with a few numbers is a damaged solution, unless words or its width mark it as a title.
    width = len(rows[start][1])
    while start and _numbers(above := rows[start - 1][1]) and (len(above) == width or _numbers(above) == len(above)):
        if above[0] is None and above[1:] == list(range(width - 1)):
            return [], rows[start:]
        start -= 1
    names = rows[start - 1][1] if start else []
    is_bare = sheet.may_have_header and len(names) < width - 1 + (width == 2) and len(rows) > start + 1
    if is_bare and _names_columns_by_number(rows[start][1], problem, header):
        return [], rows[start + 1 :]
    return names, rows[start:]


def _named_columns(names: list[Cell], pattern: re.Pattern[str]) -> list[int]:
    found = [(int(match[1]), k) for k, name in enumerate(names) if (match := pattern.fullmatch(str(name)))]
    return [k for _, k in sorted(found)]


def _is_index(column: list[Cell]) -> bool:
    whole = all(isinstance(cell, float) and cell.is_integer() for cell in column)
    return (whole and len(set(column)) == len(column)) or all(isinstance(cell, str) for cell in column)


def _columns(names: list[Cell], body: Rows, problem: Problem) -> tuple[list[int], list[int]]:
    """Where the variables are, and the objectives if there are any."""
    D, M, width = problem.n_var, problem.n_obj, max(len(cells) for _, cells in body[:50])
    if len(names) == width - 1 and _is_index([cells[0] for _, cells in body]):  # R names no index column
        names = [None, *names]
    x, f = _named_columns(names, _VARIABLE), _named_columns(names, _OBJECTIVE)
    if (x or f) and len(names) < width:
        raise ValueError(f"its header has {len(names)} columns and its rows {width}: is the comma a decimal mark too?")
    if len(x) == D and len(f) in (0, M):
        return x, f
    if len(x) > 1 or len(f) not in (0, M) or len(f) == width:
        raise ValueError(f"its header names {len(x)} variables and {len(f)} objectives; {problem.name} has {D} and {M}")
    first = int(width in (D + 1, D + M + 1) and _is_index([cells[0] for _, cells in body]))
    if width - first not in (D, D + M):
        hint = "; it may be transposed, but each solution must be a row" if len(body) in (D, D + M) else ""
        raise ValueError(
            f"it has {width} columns; {problem.name} needs {D} variables, or {D + M} with objectives{hint}"
        )
    if not first and width == 2 * D and all(type(c) is float and c.is_integer() for _, cells in body for c in cells):
        raise ValueError("it holds only whole numbers: is the comma both the delimiter and the decimal mark?")
    rest = [k for k in range(first, width) if k not in f]
    return rest[:D], f or rest[D:]


def solutions_in(sheet: Sheet, problem: Problem, header: bool | None) -> tuple[Array, Array | None, list[str]]:
    """The variables, the objectives if the sheet has them, and where in the file each solution stands."""
    names, body = _header_and_body(sheet, problem, header)
    x, f = _columns(names, body, problem)
    width, places = max(len(names), *(len(cells) for _, cells in body[:50])), [f"{sheet.unit} {n}" for n, _ in body]
    for place, (_, cells) in zip(places, body):
        if len(cells) > width:
            raise ValueError(f"{place} has {len(cells)} columns, and the others {width}")
        for k in x + f:
            cell = cells[k] if k < len(cells) else None
            if not isinstance(cell, float) or not np.isfinite(cell):
                raise ValueError(f"{place}, column {k + 1} is {'empty' if cell is None else repr(cell)}, not a number")
    values = np.array([[cells[k] for k in x + f] for _, cells in body], dtype=float)
    X = values[:, : len(x)]
    inside = np.clip(X, problem.lower, problem.upper)
    for row, k in np.argwhere(np.abs(X - inside) > ROUNDING * (problem.upper - problem.lower))[:1]:
        raise ValueError(
            f"{places[row]} has x{k + 1} = {X[row, k]:g}, outside [{problem.lower[k]:g}, {problem.upper[k]:g}]: "
            f"is it for {problem.name}, with the variables first?"
        )
    return inside, values[:, len(x) :] if f else None, places
