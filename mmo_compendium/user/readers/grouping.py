"""Part a table's rows into runs, so that nothing is pooled without a word."""

from collections import Counter
from itertools import pairwise

import numpy as np

from mmo_compendium.user.readers import vocabulary as words
from mmo_compendium.user.readers.layout import Table, are_labels, shown
from mmo_compendium.user.readers.options import Options

Groups = dict[str, list[int]]  # the rows of each run, by its label
ASK_GENERATION = "Say --generation last, or --generation all to pool them"
_UNFINISHED = ("fail", "failed", "pruned", "running", "waiting")


def wanted_rows(table: Table, options: Options) -> tuple[list[int], list[str]]:
    """The rows that --where asks for, without Optuna's unfinished trials, and a note on what was left out."""
    kept, notes = list(range(len(table.rows))), []
    for condition in options.where:
        name, equals, value = condition.partition("=")
        if not equals:
            raise ValueError(f"--where needs COLUMN=VALUE; got {condition!r}")
        column = table.column(table.find(name, "--where")[0])
        kept = [k for k in kept if shown(column[k]) == value.strip()]
        notes.append(f"only rows with {condition}")
    for column in map(table.column, table.named(words.STATE)):
        done = [k for k in kept if shown(column[k]).lower().removeprefix("trialstate.") not in _UNFINISHED]
        notes += [f"{len(kept) - len(done)} of {len(kept)} trials left out as not complete"] * (done != kept)
        kept = done
    if not kept:
        raise ValueError(f"no solution is left: {'; '.join(notes)}")
    return kept, notes


def _cut(rows: list[int], starts: list[int]) -> Groups:
    groups: Groups = {}
    for row, block in zip(rows, np.searchsorted(starts, rows, side="right")):
        groups.setdefault(f"run {block + 1}", []).append(row)
    return groups


def _rows_after(table: Table, lines: list[int]) -> list[int]:
    after = np.searchsorted([number for number, _ in table.rows], lines)
    return sorted({int(k) for k in after if 0 < k < len(table.rows)})


def _restarts(table: Table, k: int) -> list[int]:
    """Where a column that counts rows starts again, as it does after pandas.concat."""
    column = table.column(k)
    if column[0] not in (0, 1) or not all(isinstance(cell, float) for cell in column):
        return []
    starts = np.flatnonzero(np.diff(np.array(column)) != 1) + 1
    is_count = all(column[start] == column[0] for start in starts) and 2 * len(starts) < len(column) - 1
    return starts.tolist() if is_count and (np.diff([0, *starts, len(column)]) > 1).all() else []


def _block_starts(table: Table, counters: list[int]) -> tuple[list[int], str]:
    if starts := _rows_after(table, table.headers):
        return starts, "repeated headers"
    if starts := _rows_after(table, [n for n, text in table.remarks if words.is_a(words.RUN_TITLE, text)]):
        return starts, "their titles"
    for k in counters:
        if starts := _restarts(table, k):
            return starts, f"the count in {table.describe([k])}"
    gaps = np.diff([number for number, _ in table.rows])
    # With a blank line after every row, only a wider gap parts runs.
    return (np.flatnonzero(gaps > gaps.min()) + 1).tolist() if len(gaps) else [], "blank or comment lines"


def _by_columns(table: Table, rows: list[int], columns: list[int]) -> Groups:
    groups: Groups = {}
    for row in rows:
        number, cells = table.rows[row]
        for k in columns:
            if cells[k] is None:
                raise ValueError(f"{table.unit} {number} names no run in {table.describe([k])}")
        groups.setdefault(", ".join(f"{table.names[k] or 'run'} {shown(cells[k])}" for k in columns), []).append(row)
    return groups


def _refuse_hidden_groups(table: Table, groups: Groups, spare: list[int]) -> None:
    for k in spare:
        column = table.column(k)
        if words.is_a(words.REMARK, table.names[k]) or not are_labels(column):
            continue
        for cells in ([column[row] for row in rows] for rows in groups.values()):
            counts, stretches = Counter(cells), 1 + sum(a != b for a, b in pairwise(cells))
            is_regular = stretches == len(counts) or len(set(counts.values())) == 1 or not table.names[k]
            if 1 < len(counts) <= len(cells) / 2 and (is_regular or _restarts(table, k)):
                again = ", --runs blocks if a run starts where its count does" if _restarts(table, k) else ""
                raise ValueError(
                    f"{table.describe([k])} parts its rows into {len(counts)} groups. "
                    f"Say --runs {k + 1} if they are runs{again}, or --runs one to pool all rows"
                )


def _generations(table: Table, spare: list[int]) -> tuple[list[float], str]:
    """The generation of each row, from a column or from titles such as "Generation 20"."""
    for k in (k for k in table.named(words.GENERATION) if k in spare and len(set(table.column(k))) > 1):
        return [cell if isinstance(cell, float) else np.nan for cell in table.column(k)], table.describe([k])
    titles = sorted((n, words.plain(text)) for n, text in table.remarks if words.is_a(words.GENERATION_TITLE, text))
    numbers = [0.0, *(float("".join(filter(str.isdecimal, text))) for _, text in titles)]
    above = np.searchsorted([n for n, _ in titles], [n for n, _ in table.rows])
    return [numbers[k] for k in above], "its titles"


def _runs(table: Table, rows: list[int], spare: list[int], times: list[float], asked: str | None) -> tuple[Groups, str]:
    if asked == "one":
        return {"": rows}, "--runs one"
    named = [k for k in table.named(words.RUN) if k in spare]
    # A "trial" that differs in every row counts solutions.
    named = [k for k in named if len({table.rows[row][1][k] for row in rows}) < len(rows)]
    columns = named if asked is None else [] if asked == "blocks" else table.find(asked, "--runs")
    counters = spare if asked == "blocks" else [k for k in table.named(words.INDEX) if k in spare and any(table.names)]
    starts, by = _block_starts(table, counters)
    if columns:
        groups = _by_columns(table, rows, columns)
        is_firm = by != "blank or comment lines" or len(groups) == 1
        if (
            asked is None
            and is_firm
            and len(set(times)) == 1
            and any(len(_cut(g, starts)) > 1 for g in groups.values())
        ):
            raise ValueError(
                f"{table.describe(columns)} and {by} part its runs differently. "
                f"Say --runs {columns[0] + 1} or --runs blocks"
            )
        return groups, table.describe(columns)
    if asked is None and len(set(times)) > 1:  # a block that goes on in time may be the same run
        starts = [k for k in starts if times[k] <= times[k - 1] or by == "their titles"]
    groups = _cut(rows, starts)
    if asked is None and len(groups) > 1 and by == "blank or comment lines":
        sizes = [len(each) for each in groups.values()]
        if min(sizes) == 1 or (len(sizes) == 2 and sizes[0] != sizes[1]):  # as a stray blank line leaves them
            raise ValueError(
                f"{by} part it into blocks of {', '.join(map(str, sizes[:10]))} rows. "
                "Say --runs blocks if they are runs, or --runs one"
            )
    return groups, by


def part_into_runs(table: Table, rows: list[int], used: list[int], options: Options) -> tuple[Groups, list[str]]:
    """The runs among `rows`, and notes on how they were told apart. `used` are the columns of x and f."""
    spare = [k for k in range(len(table.names)) if k not in used]
    times, timed_by = _generations(table, spare)
    groups, by = _runs(table, rows, spare, times, options.runs)
    notes = [f"runs parted by {by}"] if len(groups) > 1 else []
    if options.runs is None:
        for k in (k for k in table.named(words.SUBJECT) if k in spare):
            if len(kinds := sorted({shown(table.rows[row][1][k]) for row in rows})) > 1:
                raise ValueError(
                    f"{table.describe([k])} holds {', '.join(kinds[:10])}. Choose with --where {k + 1}={kinds[0]}"
                )
    if any(len({times[row] for row in each}) > 1 for each in groups.values()):
        if options.generation is None:
            raise ValueError(f"it holds several generations, by {timed_by}. {ASK_GENERATION}")
        if options.generation == "last":
            groups = {
                label: _last(each, times, options.runs is None and len(groups) == 1) for label, each in groups.items()
            }
        notes.append(f"{'the last generation' if options.generation == 'last' else 'all generations'} by {timed_by}")
    if options.runs is None:
        _refuse_hidden_groups(table, groups, [k for k in spare if k not in table.named(words.GENERATION)])
    return groups, notes


def _last(rows: list[int], times: list[float], may_hide_runs: bool) -> list[int]:
    own = np.array([times[row] for row in rows])
    if np.isnan(own).any():
        raise ValueError("the generation of some rows is not a number")
    last = np.flatnonzero(own == own.max())
    if may_hide_runs and (np.diff(own) < 0).any() and (np.diff(own) > 0).any():
        raise ValueError("its generations start again. Say --runs COLUMN, or --runs one if it is one run")
    return [rows[k] for k in last]
