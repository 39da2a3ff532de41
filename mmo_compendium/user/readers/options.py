"""What the user can say about a file where the file itself does not."""

from typing import NamedTuple


class Options(NamedTuple):
    """The options of `mmo score`, under the same names. Columns and axes count from 1.

    None leaves the matter to be worked out from the file.

    Attributes
    ----------
    select : str or None
        The sheet or array to read. A pattern such as "run*" takes several.
    header : bool or None
        Whether a first row of numbers, such as 0, 1, ..., names the columns.
    variables : str or None
        The columns that hold x, such as "3-4" or "a,b".
    runs : str or None
        The columns that tell runs apart, or "blocks" if each block of rows is a run, or "one" to pool all rows.
    run_axis : int or None
        The axis of a 3-D array that counts runs.
    generation : {"last", "all"} or None
        Which generations to take, if a run has several.
    where : tuple of str
        Conditions of the form "COLUMN=VALUE". Only rows that meet them all are read.
    """

    select: str | None = None
    header: bool | None = None
    variables: str | None = None
    runs: str | None = None
    run_axis: int | None = None
    generation: str | None = None
    where: tuple[str, ...] = ()
