"""Excel's workbooks."""

import io
from fnmatch import fnmatchcase

from mmo_compendium.user.readers.guards import check_cell_count, checked_zip, reading_as
from mmo_compendium.user.readers.sheet import Rows, Sheet, numbered_rows
from mmo_core.names import resolve


def _worksheets(content: bytes) -> dict[str, Rows]:
    """The rows of each worksheet, by its title. A formula gives the value that was saved with it."""
    import openpyxl

    worksheets = {}
    with reading_as("an xlsx workbook"):
        checked_zip(content)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for worksheet in book.worksheets:
            worksheet.reset_dimensions()  # some programs record a wrong extent
            worksheets[worksheet.title] = numbered_rows(worksheet.iter_rows(values_only=True))
    return worksheets


def _holds_numbers(rows: Rows) -> bool:
    """Whether some row has several numbers, which a worksheet of notes does not."""
    for _, cells in rows:
        n_numbers = sum(isinstance(cell, float) for cell in cells)
        if n_numbers > 1:
            return True
    return False


def _chosen_titles(worksheets: dict[str, Rows], select: str | None) -> list[str]:
    with_numbers = [title for title, rows in worksheets.items() if _holds_numbers(rows)]
    if select is None:
        if len(with_numbers) > 1:
            raise ValueError(
                f"several sheets hold numbers ({', '.join(with_numbers)}); choose one with --select, or a run from "
                "each with a pattern such as --select '*'"
            )
        return with_numbers

    if select in worksheets:
        return [select]
    matching = [title for title in with_numbers if fnmatchcase(title, select)]
    return matching or [resolve(select, worksheets, "sheet")]


def read_xlsx(content: bytes, select: str | None) -> list[Sheet]:
    """The worksheets whose titles match `select`, or else the only one that holds numbers."""
    worksheets = _worksheets(content)
    titles = _chosen_titles(worksheets, select)
    if not titles:
        return [Sheet([])]  # refused later, like any other file without numbers

    check_cell_count(sum(len(cells) for title in titles for _, cells in worksheets[title]))
    source = f"sheet {' '.join(titles)}"
    return [Sheet(worksheets[title], source=source, label=title) for title in titles]
