"""What the user can say about a file where the file itself does not."""

from typing import NamedTuple


class Options(NamedTuple):
    """The options of `mmo score`, under the same names. Columns and axes count from 1."""

    select: str | None = None
    header: bool | None = None
    variables: str | None = None  # "3-4" or "a,b"
    runs: str | None = None  # columns, "blocks" or "one"
    run_axis: int | None = None
    generation: str | None = None  # "last" or "all"
    where: tuple[str, ...] = ()  # each "COLUMN=VALUE"
