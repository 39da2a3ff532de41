"""Lay out the arrays of solutions as sheets, one for each run, with their objectives and labels beside them."""

from typing import NamedTuple

import numpy as np

from mmo_compendium.user.readers import vocabulary
from mmo_compendium.user.readers.array_choice import (
    Matrices,
    are_objectives_of,
    choose_arrays,
    field_of,
    is_called,
    shape_text,
    struct_of,
)
from mmo_compendium.user.readers.generations import ASK_GENERATION
from mmo_compendium.user.readers.guards import check_cell_count
from mmo_compendium.user.readers.options import Options
from mmo_compendium.user.readers.plausibility import outside_box, splits_into_x_and_f
from mmo_compendium.user.readers.sheet import Cell, Sheet, numbered_rows
from mmo_core.arrays import Array
from mmo_core.problems import Problem

_OBJECTIVES = "f"  # the key of the objectives among the companions of an array


class _Axes(NamedTuple):
    """What each axis of a stack counts. A stack is a 3-D array of several runs."""

    runs: int
    solutions: int
    variables: int


def _holds_variables(stack: Array, axis: int, problem: Problem) -> bool:
    """Whether the vectors along `axis` are points of the box, or points with their objectives."""
    width = stack.shape[axis]
    rows = np.moveaxis(stack, axis, -1).reshape(-1, width)
    if width == problem.n_var:
        return not outside_box(rows, problem).any()
    return bool(splits_into_x_and_f(rows, list(range(width)), problem))


def _possible_variable_axes(stack: Array, problem: Problem, run_axis: int | None) -> list[int]:
    """The axes that may count the variables, from the last to the first."""
    free_axes = [axis for axis in (2, 1, 0) if axis != run_axis]

    by_values = [axis for axis in free_axes if _holds_variables(stack, axis, problem)]
    if by_values:
        return by_values
    by_length = [axis for axis in free_axes if stack.shape[axis] == problem.n_var]
    if by_length:
        return by_length
    if run_axis is not None:
        return free_axes
    raise ValueError(f"no axis of its {shape_text(stack)} array holds solutions of {problem.name}; see --run-axis")


def _axes_of(stack: Array, problem: Problem, options: Options) -> _Axes:
    if options.run_axis is not None:
        run_axis = options.run_axis - 1
    elif 1 in stack.shape:
        run_axis = stack.shape.index(1)
    else:
        run_axis = None

    variable_axes = _possible_variable_axes(stack, problem, run_axis)
    variable_axis = variable_axes[0]
    other_axes = [axis for axis in range(3) if axis != variable_axis]
    if run_axis is not None:
        other_axes.remove(run_axis)
        return _Axes(runs=run_axis, solutions=other_axes[0], variables=variable_axis)

    # Runs are taken to be fewer than solutions. NumPy stacks them along the first axis and MATLAB along the last,
    # so the middle axis is not believed.
    run_axis, solution_axis = sorted(other_axes, key=lambda axis: stack.shape[axis])
    if len(variable_axes) > 1 or run_axis == 1 or stack.shape[run_axis] == stack.shape[solution_axis]:
        raise ValueError(
            f"it is unclear which axis of its {shape_text(stack)} array counts runs. Say --run-axis 1, 2 or 3"
        )
    return _Axes(runs=run_axis, solutions=solution_axis, variables=variable_axis)


def _unstacked(arrays: list[Array], axes: _Axes | None) -> list[Array]:
    """A matrix for each run: the layers of a stack if `axes` is given, and otherwise the arrays themselves."""
    if axes is None:
        return [np.atleast_2d(array) for array in arrays]
    return list(arrays[0].transpose(axes))


def _companions(name: str, runs: list[Array], found: Matrices, axes: _Axes | None, problem: Problem) -> Matrices:
    """Other arrays with a row for each solution in `name`: its objectives, its run or its generation.

    Each comes as a matrix for each run. The objectives are under `_OBJECTIVES`, and the rest under their own names.
    """
    is_stack = axes is not None
    run_lengths = [len(X) for X in runs]
    objective_shapes = [(length, problem.n_obj) for length in run_lengths]
    holds_only_variables = runs[0].shape[1] == problem.n_var

    companions: Matrices = {}
    for other, arrays in found.items():
        other_is_stack = arrays[0].ndim == 3
        if other == name or struct_of(other) != struct_of(name) or other_is_stack != is_stack:
            continue

        parts = _unstacked(arrays, axes)
        shapes = [part.shape for part in parts]
        sizes = [part.size for part in parts]
        if holds_only_variables and shapes == objective_shapes:
            # Values that equal f(x) count for more than a fitting name.
            is_first_by_name = is_called(vocabulary.OBJECTIVE_ARRAY, other) and _OBJECTIVES not in companions
            if are_objectives_of(parts[0], runs[0], problem) or is_first_by_name:
                companions[_OBJECTIVES] = parts
        elif sizes == run_lengths and (is_called(vocabulary.RUN, other) or is_called(vocabulary.GENERATION, other)):
            companions[field_of(other)] = [part.reshape(-1, 1) for part in parts]
    return companions


def _column_names(width: int, companions: Matrices, problem: Problem) -> tuple[Cell, ...]:
    """Names for the columns of an array and of its companions."""
    names: list[Cell] = []
    if _OBJECTIVES in companions:
        names += [f"x{k + 1}" for k in range(width)]
    else:
        names += [None] * width  # the array may hold objectives too, so its columns are left to be worked out

    for key in companions:
        if key == _OBJECTIVES:
            names += [f"f{k + 1}" for k in range(problem.n_obj)]
        else:
            names.append(key)
    return tuple(names)


def _as_runs_or_generations(name: str, sheets: list[Sheet], options: Options) -> list[Sheet]:
    """Several matrices under one name are runs, unless the user says that they are generations or one run."""
    source = sheets[0].source
    if options.generation == "last":
        return [sheets[-1]._replace(source=f"{source}, the last as the final generation")]

    if options.generation == "all" or options.runs == "one":
        all_cells = [cells for sheet in sheets for _, cells in sheet.rows]
        pooled_rows = list(enumerate(all_cells, start=1))
        return [sheets[0]._replace(rows=pooled_rows, source=f"{source}, pooled")]

    user_named_runs = options.runs is not None or options.run_axis is not None
    if vocabulary.is_a(vocabulary.HISTORY_ARRAY, name) and not user_named_runs:
        raise ValueError(f"{name} may hold generations of one run. {ASK_GENERATION}, or --runs blocks if they are runs")
    return sheets


def _sheets_of_name(name: str, found: Matrices, problem: Problem, options: Options) -> list[Sheet]:
    arrays = found[name]
    source = f"{name or 'an array'} ({shape_text(arrays[0])})"
    max_ndim = 3 if len(arrays) == 1 else 2  # the members of a cell cannot be stacks themselves
    if any(array.size == 0 or array.ndim > max_ndim for array in arrays):
        raise ValueError(f"it holds {source}, not a matrix or a stack of them")

    axes = _axes_of(arrays[0], problem, options) if arrays[0].ndim == 3 else None
    runs = _unstacked(arrays, axes)
    companions = _companions(name, runs, found, axes, problem)
    if len(runs) > 1:
        if axes is None:
            source += f", the first of {len(runs)} cells"
        else:
            source += f", stacked along axis {axes.runs + 1}"

    sheets = []
    for k, X in enumerate(runs):
        beside = [parts[k] for parts in companions.values()]
        values = np.hstack([X, *beside]).astype(float)
        sheet = Sheet(
            numbered_rows(values.tolist()),
            may_have_header=False,
            names=_column_names(X.shape[1], companions, problem),
            source=source,
            label=f"{name} run {k + 1}".strip() if len(runs) > 1 else name,
        )
        sheets.append(sheet)

    if len(sheets) == 1:
        return sheets
    return _as_runs_or_generations(name, sheets, options)


def sheets_of(found: Matrices, problem: Problem, options: Options) -> list[Sheet]:
    """Choose the solutions among a file's arrays, and give a sheet for each of their matrices."""
    names = choose_arrays(found, problem, options)
    check_cell_count(sum(array.size for name in names for array in found[name]))

    sheets = []
    for name in names:
        sheets += _sheets_of_name(name, found, problem, options)
    return sheets
