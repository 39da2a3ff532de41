"""Load a MATLAB file where mat-io is not installed: through SciPy, or through h5py for version 7.3.

Matrices, cells and structs come out as mat-io gives them. MATLAB's objects cannot be decoded this way.
"""

from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import loadmat
from scipy.io.matlab import MatlabOpaque

from mmo_core.arrays import Array

PLATEMO_CLASSES = ("SOLUTION", "INDIVIDUAL")  # from version 3 of PlatEMO on, and before it
_NUMERIC_CLASSES = ("double", "single", "int", "uint")  # how the names of MATLAB's classes of numbers start


def _refuse_population(class_name: str) -> None:
    """Other objects are passed over. But without its population, a wrong matrix of the file could be scored."""
    if class_name in PLATEMO_CLASSES:
        raise ValueError(
            "it holds PlatEMO's objects, which need the package mat-io. Install that (here it needs a C compiler), "
            "or save the variables in MATLAB: X = result{end}.decs; save('X.mat', 'X')"
        )


def _as_text(name: Any) -> str:
    return name.decode(errors="replace") if isinstance(name, bytes) else str(name)


def _refuse_populations_in(value: Any) -> None:
    """Search what SciPy has loaded."""
    if isinstance(value, MatlabOpaque):
        for field in value.item():
            if isinstance(field, str | bytes):
                _refuse_population(_as_text(field))
    elif isinstance(value, np.ndarray) and value.dtype.hasobject:
        for member in value.ravel():
            for part in member.item() if value.dtype.names else [member]:
                _refuse_populations_in(part)


def load_level_5(path: Path) -> dict[str, Any]:
    """The variables of a file up to version 7."""
    variables = loadmat(path)
    for value in variables.values():
        _refuse_populations_in(value)
    return {name: value for name, value in variables.items() if not isinstance(value, MatlabOpaque)}


def _cell_of(references: Any) -> Array:
    members = references[()].T  # MATLAB stores the axes in the opposite order
    cell = np.empty(members.shape, dtype=object)
    for place, reference in np.ndenumerate(members):
        cell[place] = _value_of(references.file[reference])
    return cell


def _struct_of(group: Any) -> Array:
    # A field of a struct array has no class, and refers to a value for each member.
    is_array = len(group) > 0 and all("MATLAB_class" not in field.attrs for field in group.values())
    shape = next(iter(group.values())).shape[::-1] if is_array else (1, 1)
    struct = np.empty(shape, dtype=[(name, object) for name in group])
    for name, field in group.items():
        if is_array:
            struct[name] = _cell_of(field)
        else:
            struct[name][0, 0] = _value_of(field)
    return struct


def _value_of(item: Any) -> Array | None:
    """What an HDF5 group or dataset stands for. None for what cannot hold solutions, such as text."""
    class_name = _as_text(item.attrs.get("MATLAB_class", ""))
    _refuse_population(class_name)
    if item.attrs.get("MATLAB_empty") or "MATLAB_sparse" in item.attrs:
        return None
    if class_name == "struct":
        return _struct_of(item)
    if class_name == "cell":
        return _cell_of(item)
    if class_name.startswith(_NUMERIC_CLASSES) and not item.dtype.names:  # complex numbers have two fields
        return item[()].T
    return None


def load_hdf5(path: Path) -> dict[str, Any]:
    """The variables of a file of version 7.3."""
    import h5py

    with h5py.File(path, "r") as file:
        return {name: _value_of(item) for name, item in file.items() if not name.startswith("#")}
