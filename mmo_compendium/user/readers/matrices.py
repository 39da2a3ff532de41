"""Among the named arrays of a container, find those of the solutions, and lay them out as a sheet for each run."""

import re
from fnmatch import fnmatchcase

import numpy as np

from mmo_compendium.user.readers import vocabulary as words
from mmo_compendium.user.readers.columns import objectives_alone
from mmo_compendium.user.readers.evidence import objectives_among, outside, splits
from mmo_compendium.user.readers.grouping import ASK_GENERATION
from mmo_compendium.user.readers.options import Options
from mmo_compendium.user.readers.sheet import Cell, Sheet, check_size, numbered_rows
from mmo_core.arrays import Array
from mmo_core.names import resolve
from mmo_core.problems import Problem

Matrices = dict[str, list[Array]]  # several under one name come from a cell or struct array


def _called(pattern: re.Pattern[str], name: str) -> bool:
    return words.is_a(pattern, name.rpartition(".")[2])


def _shape(array: Array) -> str:
    return " x ".join(map(str, array.shape))


def _holds_solutions(array: Array, axis: int, problem: Problem) -> bool:
    rows = np.moveaxis(array, axis, -1).reshape(-1, array.shape[axis])
    if rows.shape[1] == problem.n_var:
        return not outside(rows, problem).any()
    return bool(splits(rows, list(range(rows.shape[1])), problem))


def _axes(stack: Array, problem: Problem, run_axis: int | None) -> tuple[int, int, int]:
    """The axes of the runs, the solutions and the variables."""
    shape, asked = stack.shape, None if run_axis is None else run_axis - 1
    if asked is None and 1 in shape:
        asked = shape.index(1)
    others = [k for k in (2, 1, 0) if k != asked]
    across = [k for k in others if _holds_solutions(stack, k, problem)]
    across = across or [k for k in others if shape[k] == problem.n_var] or (others if asked is not None else [])
    if not across:
        raise ValueError(f"no axis of its {_shape(stack)} array holds solutions of {problem.name}; see --run-axis")
    if asked is not None:
        return asked, 3 - asked - across[0], across[0]
    # NumPy stacks along the first axis and MATLAB along the last; runs are taken to be fewer than solutions.
    runs, rows = sorted((k for k in range(3) if k != across[0]), key=lambda k: shape[k])
    if len(across) > 1 or runs == 1 or shape[runs] == shape[rows]:
        raise ValueError(f"it is unclear which axis of its {_shape(stack)} array counts runs. Say --run-axis 1, 2 or 3")
    return runs, rows, across[0]


def _is_image(F: Array, X: Array, problem: Problem) -> bool:
    D = problem.n_var
    if X.ndim != 2 or X.shape[1] != D or F.shape != (len(X), problem.n_obj):
        return False
    return bool(objectives_among(np.hstack([X[:200], F[:200]]), list(range(D)), problem))


def _choose(found: Matrices, problem: Problem, options: Options) -> list[str]:
    if (select := options.select) is not None and "" not in found:
        for pattern in (select, f"{select}.decs", f"{select}{{end}}.decs"):
            if names := [pattern] if pattern in found else [name for name in found if fnmatchcase(name, pattern)]:
                return names
        return [resolve(select, found, "matrix")]
    D, M, first = problem.n_var, problem.n_obj, {name: matrices[0] for name, matrices in found.items()}
    others = [name for name in found if not _called(words.OBJECTIVES, name)]
    if not any(first[name].size >= D for name in others) and len(others) < len(found):
        if options.variables is None:
            raise ValueError(
                f"{objectives_alone(f'the values in {max(found, key=lambda n: first[n].size)}', problem)} 1-{D}"
            )
        others = [name for name in found if name not in others]
    widths = {name: first[name].shape[first[name].ndim == 2 :] for name in others if first[name].ndim > 1}
    fitting = [name for name in widths if {D, D + M, D + M + 1} & set(widths[name])]
    named = [name for name in fitting if _called(words.VARIABLES, name)]
    proven = [x for x in fitting[:50] if any(_is_image(first[f], first[x], problem) for f in fitting[:50] if f != x)]
    for names in (named, proven if len(fitting) == 2 else [], fitting, others):
        if len(names) == 1:
            return names
    listed = ", ".join(f"{name} ({_shape(first[name])})" for name in list(found)[:20])
    raise ValueError(
        f"it is unclear which variable holds the solutions: {listed}; choose one with --select, or a run from each "
        "with a pattern such as --select 'run*'"
    )


def _unstacked(arrays: list[Array], axes: tuple[int, int, int] | None) -> list[Array]:
    return list(arrays[0].transpose(axes)) if axes else [np.atleast_2d(array) for array in arrays]


def _beside(
    name: str, runs: list[Array], found: Matrices, axes: tuple[int, int, int] | None, problem: Problem
) -> Matrices:
    """The objectives, and any run or generation of each row, that the container keeps in arrays of their own."""
    extra: Matrices = {}
    for other, arrays in found.items():
        if other == name or other.rpartition(".")[0] != name.rpartition(".")[0] or (arrays[0].ndim == 3) != bool(axes):
            continue
        parts, shapes = _unstacked(arrays, axes), [(len(X), problem.n_obj) for X in runs]
        if [part.shape for part in parts] == shapes and runs[0].shape[1] == problem.n_var:
            if _is_image(parts[0], runs[0], problem) or (_called(words.OBJECTIVES, other) and "f" not in extra):
                extra["f"] = parts
        elif [part.size for part in parts] == [len(X) for X in runs] and (
            _called(words.RUN, other) or _called(words.GENERATION, other)
        ):
            extra[other.rpartition(".")[2]] = [part.reshape(-1, 1) for part in parts]
    return extra


def _sheets(name: str, found: Matrices, problem: Problem, options: Options) -> list[Sheet]:
    arrays, source = found[name], f"{name or 'an array'} ({_shape(found[name][0])})"
    if any(not array.size or array.ndim > (3 if len(arrays) == 1 else 2) for array in arrays):
        raise ValueError(f"it holds {source}, not a matrix or a stack of them")
    axes = _axes(arrays[0], problem, options.run_axis) if arrays[0].ndim == 3 else None
    runs = _unstacked(arrays, axes)
    extra = _beside(name, runs, found, axes, problem)
    if len(runs) > 1:
        source += f", stacked along axis {axes[0] + 1}" if axes else f", the first of {len(runs)} cells"
    sheets = []
    for k, X in enumerate(runs):
        names: list[Cell] = [f"x{j + 1}" if "f" in extra else None for j in range(X.shape[1])]
        for key in extra:
            names += [f"f{j + 1}" for j in range(problem.n_obj)] if key == "f" else [key]
        rows = numbered_rows(np.hstack([X, *(parts[k] for parts in extra.values())]).astype(float).tolist())
        label = f"{name} run {k + 1}".strip() if len(runs) > 1 else name
        sheets.append(Sheet(rows, may_have_header=False, names=tuple(names), source=source, label=label))
    if len(runs) == 1:
        return sheets
    if options.generation == "last":
        return [sheets[-1]._replace(source=f"{source}, the last as the final generation")]
    if options.generation == "all" or options.runs == "one":
        pooled = list(enumerate((cells for sheet in sheets for _, cells in sheet.rows), start=1))
        return [sheets[0]._replace(rows=pooled, source=f"{source}, pooled")]
    if words.is_a(words.HISTORY, name) and options.runs is None and options.run_axis is None:
        raise ValueError(f"{name} may hold generations of one run. {ASK_GENERATION}, or --runs blocks if they are runs")
    return sheets


def sheets_of(found: Matrices, problem: Problem, options: Options) -> list[Sheet]:
    names = _choose(found, problem, options)
    check_size(sum(array.size for name in names for array in found[name]))
    return [sheet for name in names for sheet in _sheets(name, found, problem, options)]
