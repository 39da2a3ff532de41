"""Weigh a MATLAB file before it is loaded: the loader allocates what the file claims, and follows its links."""

import struct
import zlib
from collections.abc import Iterator
from math import prod
from pathlib import Path
from typing import Any

from mmo_compendium.user.readers.sheet import MAX_BYTES, check_unpacked

_MATRIX, _COMPRESSED = 14, 15  # kinds of element
_CELL, _STRUCT, _OBJECT, _SPARSE, _BYTES, _OPAQUE = 1, 2, 3, 5, 9, 17  # classes of matrix
_OVERHEAD = 200  # bytes that an array costs, however small


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:  # up to four bytes share the tag
            yield kind & 0xFFFF, data[at + 4 : at + 4 + (kind >> 16)]
            at += 8
            continue
        if kind != _MATRIX and at + 8 + size > len(data):
            raise ValueError("it is cut short")
        yield kind, data[at + 8 : at + 8 + size]
        at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _weights(data: memoryview, order: str) -> Iterator[int]:
    for kind, body in _elements(data, order):
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(body, 4 * MAX_BYTES + 1)
            check_unpacked(len(unpacked))
            yield from _weights(memoryview(unpacked), order)
        elif kind == _MATRIX and len(body):
            parts = _elements(body, order)
            (_, flags), (_, shape), (_, name) = next(parts), next(parts), next(parts)
            family = struct.unpack_from(f"{order}I", flags)[0] & 0xFF
            size = 0 if family in (_SPARSE, _OPAQUE) else prod(struct.unpack(f"{order}{len(shape) // 4}I", shape))
            if family in (_CELL, _STRUCT, _OBJECT):
                yield _OVERHEAD + size * 64
            else:
                yield _OVERHEAD + max(len(body), size * (1 if family == _BYTES else 8)) * (family != _OPAQUE)
            if family in (_CELL, _STRUCT, _OBJECT, _OPAQUE):
                yield from _weights(body, order)
            elif family == _BYTES and not len(name) and (inner := next(parts)[1])[:4] in (b"\0\1IM", b"\1\0MI"):
                yield from _weights(inner[8:], order)  # the objects, as a file within the file
        else:
            yield 8


def check_level_5(content: bytes) -> None:
    total = 0
    for weight in _weights(memoryview(content)[128:], "<" if content[126:128] == b"IM" else ">"):
        total += weight
        check_unpacked(total)


def check_hdf5(path: Path) -> None:
    import h5py

    known: dict[Any, int] = {}

    def members(item: Any) -> Iterator[Any]:
        if isinstance(item, h5py.Group):
            for name in item:
                if not isinstance(item.get(name, getlink=True), h5py.HardLink):
                    raise ValueError(f"{name} is a link, and links are not followed")
                if name != "#refs#":  # weighed as often as something refers to it
                    yield item[name]
        elif h5py.check_ref_dtype(item.dtype):
            yield from (item.file[each] for each in item[()].ravel() if each)
        if isinstance(fields := item.attrs.get("MATLAB_fields"), h5py.Reference):
            yield item.file[fields]

    def weight(item: Any) -> int:
        if item.id not in known:
            total = _OVERHEAD
            if isinstance(item, h5py.Dataset):
                if item.external or item.is_virtual:
                    raise ValueError(f"{item.name} is stored in another file, which is not opened")
                total += max(item.size, prod(item.chunks or ())) * item.dtype.itemsize
                check_unpacked(total)
                if item.attrs.get("MATLAB_empty"):  # then it holds a shape
                    total += 8 * prod(item[()].ravel().tolist())
            for member in members(item):
                total += weight(member)
                check_unpacked(total)
            known[item.id] = total
        return known[item.id]

    with h5py.File(path, "r") as file:
        weight(file)
