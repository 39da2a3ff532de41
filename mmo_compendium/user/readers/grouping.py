"""Group a table's rows into runs. Rows that may come from different runs are pooled only if the user says so."""

from collections import Counter
from itertools import pairwise

import numpy as np

from mmo_compendium.user.readers import vocabulary
from mmo_compendium.user.readers.blocks import BY_GAPS, BY_TITLES, Blocks, count_restarts, find_blocks
from mmo_compendium.user.readers.generations import ASK_GENERATION, generations_of, last_generation
from mmo_compendium.user.readers.options import Options
from mmo_compendium.user.readers.sheet import Cell, text_of
from mmo_compendium.user.readers.solution_table import SolutionTable, are_labels

Groups = dict[str, list[int]]  # the rows of each run, by its label

_MAX_LISTED = 10  # values in a message


def _group_by_blocks(rows: list[int], starts: list[int]) -> Groups:
    groups: Groups = {}
    block_of_row = np.searchsorted(starts, rows, side="right")
    for row, block in zip(rows, block_of_row):
        groups.setdefault(f"run {block + 1}", []).append(row)
    return groups


def _group_by_columns(table: SolutionTable, rows: list[int], columns: list[int]) -> Groups:
    """Rows with the same cells in `columns` are a run, with a label such as "seed 3"."""
    groups: Groups = {}
    for row in rows:
        label_parts = []
        for column in columns:
            cell = table.cell(row, column)
            if cell is None:
                raise ValueError(f"{table.place_of(row)} names no run in {table.describe([column])}")
            name = table.names[column] or "run"
            label_parts.append(f"{name} {text_of(cell)}")
        groups.setdefault(", ".join(label_parts), []).append(row)
    return groups


def _runs_as_asked(table: SolutionTable, rows: list[int], spare_columns: list[int], asked: str) -> tuple[Groups, str]:
    """The runs that --runs asks for, and what tells them apart."""
    if asked == "one":
        return {"": rows}, "--runs one"
    if asked == "blocks":
        blocks = find_blocks(table, spare_columns)
        return _group_by_blocks(rows, blocks.starts), blocks.marked_by
    columns = table.find(asked, "--runs")
    return _group_by_columns(table, rows, columns), table.describe(columns)


def _run_columns(table: SolutionTable, rows: list[int], spare_columns: list[int]) -> list[int]:
    """The columns with names such as "run" or "seed". A "trial" that differs in every row counts solutions instead."""
    columns = []
    for column in table.named(vocabulary.RUN):
        distinct = {table.cell(row, column) for row in rows}
        if column in spare_columns and len(distinct) < len(rows):
            columns.append(column)
    return columns


def _refuse_blocks_within_runs(table: SolutionTable, groups: Groups, columns: list[int], blocks: Blocks) -> None:
    """Refuse runs, as `columns` give them, that the blocks would cut further."""
    if blocks.marked_by == BY_GAPS and len(groups) > 1:
        return  # a blank line counts for less than a column that tells runs apart
    for rows in groups.values():
        if len(_group_by_blocks(rows, blocks.starts)) > 1:
            raise ValueError(
                f"{table.describe(columns)} and {blocks.marked_by} part its runs differently. "
                f"Say --runs {columns[0] + 1} or --runs blocks"
            )


def _refuse_stray_gaps(groups: Groups) -> None:
    """Refuse blocks such as a stray blank line leaves: one of a single row, or two of different sizes."""
    sizes = [len(rows) for rows in groups.values()]
    has_single_row = len(sizes) > 1 and min(sizes) == 1
    is_uneven_pair = len(sizes) == 2 and sizes[0] != sizes[1]
    if has_single_row or is_uneven_pair:
        listed = ", ".join(map(str, sizes[:_MAX_LISTED]))
        raise ValueError(
            f"{BY_GAPS} part it into blocks of {listed} rows. Say --runs blocks if they are runs, or --runs one"
        )


def _runs_as_marked(
    table: SolutionTable, rows: list[int], spare_columns: list[int], generations: list[float]
) -> tuple[Groups, str]:
    """The runs that the table itself marks, with a column or with blocks, and what tells them apart."""
    index_columns = []
    if any(table.names):  # without a header, every column would pass for a nameless index
        index_columns = [column for column in table.named(vocabulary.INDEX) if column in spare_columns]
    blocks = find_blocks(table, index_columns)
    has_generations = len(set(generations)) > 1

    columns = _run_columns(table, rows, spare_columns)
    if columns:
        groups = _group_by_columns(table, rows, columns)
        if not has_generations:  # otherwise the blocks may be the generations of a run
            _refuse_blocks_within_runs(table, groups, columns, blocks)
        return groups, table.describe(columns)

    starts = blocks.starts
    if has_generations and blocks.marked_by != BY_TITLES:
        # A block that goes on with a later generation belongs to the run before it.
        starts = [start for start in starts if generations[start] <= generations[start - 1]]
    groups = _group_by_blocks(rows, starts)
    if blocks.marked_by == BY_GAPS:
        _refuse_stray_gaps(groups)
    return groups, blocks.marked_by


def _refuse_mixed_algorithms_or_problems(table: SolutionTable, rows: list[int], spare_columns: list[int]) -> None:
    for column in table.named(vocabulary.ALGORITHM_OR_PROBLEM):
        distinct = sorted({text_of(table.cell(row, column)) for row in rows})
        if column in spare_columns and len(distinct) > 1:
            listed = ", ".join(distinct[:_MAX_LISTED])
            raise ValueError(
                f"{table.describe([column])} holds {listed}. Choose with --where {column + 1}={distinct[0]}"
            )


def _spans_generations(groups: Groups, generations: list[float]) -> bool:
    """Whether some run has rows of several generations."""
    for rows in groups.values():
        distinct = {generations[row] for row in rows}
        if len(distinct) > 1:
            return True
    return False


def _is_regular(labels: list[Cell]) -> bool:
    """Whether equal labels stand together, or all labels are equally frequent, as those of runs would be."""
    counts = Counter(labels)
    n_changes = sum(before != after for before, after in pairwise(labels))
    stand_together = n_changes == len(counts) - 1
    equally_frequent = len(set(counts.values())) == 1
    return stand_together or equally_frequent


def _refuse_hidden_runs(table: SolutionTable, groups: Groups, column: int) -> None:
    """Refuse a column of labels that seems to split one of `groups` into several runs."""
    name = table.names[column]
    if vocabulary.is_a(vocabulary.REMARK, name) or vocabulary.is_a(vocabulary.GENERATION, name):
        return
    cells = table.column(column)
    if not are_labels(cells):
        return

    for rows in groups.values():
        labels = [cells[row] for row in rows]
        n_distinct = len(set(labels))
        labels_repeat = 1 < n_distinct <= len(labels) / 2
        if not labels_repeat:
            continue
        restarts = count_restarts(table, column)
        if not name or restarts or _is_regular(labels):
            or_blocks = ", --runs blocks if a run starts where its count does" if restarts else ""
            raise ValueError(
                f"{table.describe([column])} parts its rows into {n_distinct} groups. "
                f"Say --runs {column + 1} if they are runs{or_blocks}, or --runs one to pool all rows"
            )


def group_into_runs(
    table: SolutionTable, rows: list[int], used_columns: list[int], options: Options
) -> tuple[Groups, list[str]]:
    """The runs among `rows`, and notes on how they were told apart. `used_columns` are those of x and f."""
    spare_columns = [column for column in range(len(table.names)) if column not in used_columns]
    generations, generations_by = generations_of(table, spare_columns)

    if options.runs is None:
        groups, runs_by = _runs_as_marked(table, rows, spare_columns, generations)
        _refuse_mixed_algorithms_or_problems(table, rows, spare_columns)
    else:
        groups, runs_by = _runs_as_asked(table, rows, spare_columns, options.runs)
    notes = [f"runs parted by {runs_by}"] if len(groups) > 1 else []

    if _spans_generations(groups, generations):
        if options.generation is None:
            raise ValueError(f"it holds several generations, by {generations_by}. {ASK_GENERATION}")
        if options.generation == "last":
            may_hide_runs = options.runs is None and len(groups) == 1
            groups = {label: last_generation(run, generations, may_hide_runs) for label, run in groups.items()}
            notes.append(f"the last generation by {generations_by}")
        else:
            notes.append(f"all generations by {generations_by}")

    if options.runs is None:
        for column in spare_columns:
            _refuse_hidden_runs(table, groups, column)
    return groups, notes
