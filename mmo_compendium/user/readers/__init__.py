"""Read final populations from a file as people save it. Nothing is ever unpickled.

A file is read in three steps:

1. It becomes sheets, which are rows of cells (`sheet`). `text` and `xlsx` give sheets directly. `numpy_files` and
   `matlab` give named arrays, of which `array_choice` picks the solutions and `array_sheets` makes sheets.
2. `layout` finds the table in each sheet.
3. `solutions` turns the table into runs. It asks `columns` where the variables are, and `grouping` where runs start.

Where a file can be read in two ways, it is refused with a message that names the option which settles the matter.
"""

import warnings
from pathlib import Path

from mmo_compendium.user.readers.formats import sheets_in_file
from mmo_compendium.user.readers.options import Options
from mmo_compendium.user.readers.solutions import Reading, solutions_in
from mmo_core.problems import Problem


def _add_sheet(whole: Reading, of_sheet: Reading, sheet_label: str | None) -> None:
    """Add what one sheet holds to `whole`. `sheet_label` is None if the file has only this sheet."""
    for run_label, run in of_sheet.runs.items():
        labels = []
        if sheet_label is not None:
            labels.append(sheet_label)
        if len(of_sheet.runs) > 1:
            labels.append(run_label)
        whole.runs[", ".join(labels)] = run

    for note in of_sheet.notes:
        if note not in whole.notes:
            whole.notes.append(note)

    for doubt in of_sheet.doubts:
        whole.doubts.append(_located(doubt, sheet_label))


def _located(message: str, sheet_label: str | None) -> str:
    return message if sheet_label is None else f"{sheet_label}: {message}"


def read_runs(path: Path, problem: Problem, options: Options | None = None) -> Reading:
    """Read the variables of each run in a file, and evaluate them.

    Objectives in the file are only checked: if they are not f(x), there is a warning.

    A file that is missing, damaged, too large or ambiguous raises a `ValueError` that starts with its path.
    """
    options = options or Options()
    whole = Reading(runs={}, notes=[], doubts=[])
    sheet_label = None
    try:
        sheets = sheets_in_file(path, problem, options)
        for sheet in sheets:
            sheet_label = sheet.label if len(sheets) > 1 else None
            _add_sheet(whole, solutions_in(sheet, problem, options), sheet_label)
    except ValueError as error:
        raise ValueError(f"{path}: {_located(str(error), sheet_label)}") from None

    for doubt in whole.doubts:
        warnings.warn(f"{path}: {doubt}", stacklevel=2)
    return whole
