"""Check a MATLAB file before it is loaded: the loader allocates what the file claims, and follows its links.

A level 5 file (versions 5 to 7) is a header and then elements. Each element is a tag, which gives its type and its
length, and then its body. The body of a matrix is made of further elements. A version 7.3 file is HDF5.
"""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import prod
from pathlib import Path
from typing import Any

from mmo_compendium.user.readers.guards import MAX_UNPACKED_BYTES, check_unpacked_size

# Estimates of the memory that loaded values take.
BYTES_PER_NUMBER = 8  # a double
_BYTES_PER_ARRAY = 200  # however small the array is
_BYTES_PER_MEMBER = 64  # of a cell or struct array, apart from what the member holds

# The layout of a level 5 file.
_HEADER_BYTES = 128
ENDIAN_MARK = slice(126, 128)  # the last two bytes of the header
BYTE_ORDERS = {b"IM": "<", b"MI": ">"}  # from the endian mark to the notation of `struct`
_WORD_BYTES = 4  # an unsigned 32-bit number
_TAG_BYTES = 2 * _WORD_BYTES  # the type and the length
_ALIGNMENT = 8  # an element is padded to a multiple of this, unless it is compressed
_SUBSYSTEM_STARTS = (b"\0\1IM", b"\1\0MI")  # the version and endian mark of the file within the file
_SUBSYSTEM_HEADER_BYTES = 8

# Types of element.
_MATRIX = 14
_COMPRESSED = 15

# Classes of matrix.
_CELL = 1
_STRUCT = 2
_OBJECT = 3
_SPARSE = 5
_UINT8 = 9
_OPAQUE = 17  # an object of a newer class, such as a string or a table
_CONTAINERS = (_CELL, _STRUCT, _OBJECT)
_LOGICAL_FLAG = 0x200


@dataclass
class Contents:
    """What the check came across."""

    shapes: dict[str, tuple[int, ...]] = field(default_factory=dict)  # of the variables, by name
    masks: set[str] = field(default_factory=set)  # the names of the logical ones
    classes: set[str] = field(default_factory=set)  # of objects, at any depth
    n_grids: int = 0  # the cell and struct arrays that have rows and columns, at any depth
    has_wrapped_cell: bool = False  # whether a cell of an HDF5 file holds only another cell


def is_grid(shape: tuple[int, ...]) -> bool:
    """Whether an array of this shape is more than a list."""
    return sum(length > 1 for length in shape) > 1


def _elements(data: memoryview, byte_order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and the body of each element in `data`."""
    position = 0
    while position + _TAG_BYTES <= len(data):
        element_type, length = struct.unpack_from(f"{byte_order}II", data, position)

        # A small element has its length and its type in the halves of the first word, and its body in the second.
        small_length = element_type >> 16
        if small_length:
            start = position + _WORD_BYTES
            yield element_type & 0xFFFF, data[start : start + small_length]
            position += _TAG_BYTES
            continue

        start = position + _TAG_BYTES
        end = start + length
        if element_type != _MATRIX and end > len(data):
            raise ValueError("it is cut short")
        yield element_type, data[start:end]

        padding = 0 if element_type == _COMPRESSED else -length % _ALIGNMENT
        position = end + padding


def _claimed_shape(matrix_class: int, dimensions: memoryview, byte_order: str) -> tuple[int, ...]:
    """The shape that the loader would allocate for a matrix."""
    if matrix_class in (_SPARSE, _OPAQUE):
        return (0,)
    n_dimensions = len(dimensions) // _WORD_BYTES
    return struct.unpack(f"{byte_order}{n_dimensions}I", dimensions)


def _sizes_in_matrix(body: memoryview, byte_order: str, contents: Contents) -> Iterator[int]:
    """The bytes that a matrix takes once loaded, and then those of each thing in it."""
    parts = _elements(body, byte_order)
    _, flags = next(parts)
    _, dimensions = next(parts)
    _, name = next(parts)
    (flag_word,) = struct.unpack_from(f"{byte_order}I", flags)
    matrix_class = flag_word & 0xFF  # the lowest byte
    shape = _claimed_shape(matrix_class, dimensions, byte_order)
    n_entries = prod(shape)

    if matrix_class == _OPAQUE:
        _, class_name = next(parts)
        contents.classes.add(str(class_name, "latin-1"))
    elif len(name):  # only a variable has one
        contents.shapes[str(name, "latin-1")] = shape
        if flag_word & _LOGICAL_FLAG:
            contents.masks.add(str(name, "latin-1"))

    if matrix_class in _CONTAINERS or matrix_class == _OPAQUE:
        contents.n_grids += is_grid(shape)
        yield _BYTES_PER_ARRAY + n_entries * _BYTES_PER_MEMBER
        yield from _sizes_in_elements(body, byte_order, contents)
        return

    bytes_per_entry = 1 if matrix_class == _UINT8 else BYTES_PER_NUMBER
    yield _BYTES_PER_ARRAY + max(len(body), n_entries * bytes_per_entry)

    # The contents of all objects are in the subsystem: a file within the file, stored as bytes without a name.
    if matrix_class == _UINT8 and not len(name):
        _, stored = next(parts)
        if stored[:_WORD_BYTES] in _SUBSYSTEM_STARTS:
            yield from _sizes_in_elements(stored[_SUBSYSTEM_HEADER_BYTES:], byte_order, contents)


def _sizes_in_elements(data: memoryview, byte_order: str, contents: Contents) -> Iterator[int]:
    """The bytes that each thing in `data` takes once loaded. They come one by one, so the caller can stop early."""
    for element_type, body in _elements(data, byte_order):
        if element_type == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(body, MAX_UNPACKED_BYTES + 1)  # stop just past the limit
            check_unpacked_size(len(unpacked))
            yield from _sizes_in_elements(memoryview(unpacked), byte_order, contents)
        elif element_type == _MATRIX and len(body):
            yield from _sizes_in_matrix(body, byte_order, contents)
        else:
            yield BYTES_PER_NUMBER


def check_level_5(content: bytes) -> Contents:
    """Refuse a level 5 file that is cut short, or would take too much memory."""
    byte_order = BYTE_ORDERS.get(content[ENDIAN_MARK], ">")
    elements = memoryview(content)[_HEADER_BYTES:]
    contents = Contents()
    total = 0
    for size in _sizes_in_elements(elements, byte_order, contents):
        total += size
        check_unpacked_size(total)
    return contents


def _hdf5_members(item: Any) -> Iterator[Any]:
    """The groups and datasets that are loaded along with `item`."""
    import h5py

    if isinstance(item, h5py.Group):
        for name in item:
            if not isinstance(item.get(name, getlink=True), h5py.HardLink):
                raise ValueError(f"{name} is a link, and links are not followed")
            if name != "#refs#":  # what this group holds is counted each time that something refers to it
                yield item[name]
    elif h5py.check_ref_dtype(item.dtype):
        for reference in item[()].ravel():
            if reference:
                yield item.file[reference]

    fields = item.attrs.get("MATLAB_fields")
    if isinstance(fields, h5py.Reference):
        yield item.file[fields]


def _dataset_size(dataset: Any) -> int:
    """The bytes that an HDF5 dataset takes once loaded, without what it refers to."""
    if dataset.external or dataset.is_virtual:
        raise ValueError(f"{dataset.name} is stored in another file, which is not opened")

    n_entries = max(dataset.size, prod(dataset.chunks or ()))  # a chunk is unpacked whole
    size = _BYTES_PER_ARRAY + n_entries * dataset.dtype.itemsize
    check_unpacked_size(size)

    if dataset.attrs.get("MATLAB_empty"):  # then it holds the shape of the array to be made
        shape = dataset[()].ravel().tolist()
        size += BYTES_PER_NUMBER * prod(shape)
    return size


def _hdf5_size(item: Any, known_sizes: dict[Any, int], contents: Contents) -> int:
    """The bytes that a group or dataset takes once loaded, with all its members. Each item is measured once."""
    import h5py

    if item.id not in known_sizes:
        contents.classes.add(item.attrs.get("MATLAB_class", b"").decode())
        if isinstance(item, h5py.Dataset) and h5py.check_ref_dtype(item.dtype):
            contents.n_grids += is_grid(item.shape)
            if item.size == 1 and item.file[item[()].item()].attrs.get("MATLAB_class") == b"cell":
                contents.has_wrapped_cell = True
        size = _dataset_size(item) if isinstance(item, h5py.Dataset) else _BYTES_PER_ARRAY
        for member in _hdf5_members(item):
            size += _hdf5_size(member, known_sizes, contents)
            check_unpacked_size(size)
        known_sizes[item.id] = size
    return known_sizes[item.id]


def check_hdf5(path: Path) -> Contents:
    """Refuse a version 7.3 file that has links, keeps data in other files, or would take too much memory."""
    import h5py

    contents = Contents()
    with h5py.File(path, "r") as file:
        _hdf5_size(file, {}, contents)
        for name, item in file.items():
            if isinstance(item, h5py.Dataset) and not item.attrs.get("MATLAB_empty"):
                contents.shapes[name] = item.shape[::-1]  # MATLAB stores the axes in the opposite order
            if item.attrs.get("MATLAB_class") == b"logical":
                contents.masks.add(name)
    return contents
