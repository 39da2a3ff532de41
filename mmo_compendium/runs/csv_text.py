"""Rows of runs as the text of a result file, and back."""

import io

import pandas as pd

_FLOAT_FORMAT = "%.7g"  # seven significant digits: more than any table prints
_TEXT_COLUMNS = ("suite", "problem", "algorithm", "variant")  # text, even where it looks like a number


def as_text(rows: pd.DataFrame) -> str:
    """The rows as CSV, with the same line ends on every system."""
    return rows.to_csv(index=False, float_format=_FLOAT_FORMAT, lineterminator="\n")


def from_text(text: str) -> pd.DataFrame:
    """The rows in a CSV text. Only an empty field is a missing value, so an algorithm may be called "None"."""
    column_types = dict.fromkeys(_TEXT_COLUMNS, str)
    return pd.read_csv(io.StringIO(text), dtype=column_types, keep_default_na=False, na_values=[""])


def as_stored(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows rounded to the digits that a file keeps, so that a new run ties with its stored copy."""
    return from_text(as_text(rows))
