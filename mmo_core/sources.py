"""Digests of our own source files, as they were when the package was imported. The caches are keyed by them."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from mmo_core.disk import PACKAGE

# An unindented import from this package, or by a relative name.
_OWN_IMPORT = re.compile(
    r"""
    ^from[ ](?P<source> mmo_core[\w.]* | \.[\w.]* )
        [ ]import[ ](?P<names> \([^)]*\) | .* )  # in brackets, or up to the end of the line
    |
    ^import[ ](?P<module> mmo_core[\w.]* )
    """,
    flags=re.MULTILINE | re.VERBOSE,
)


def _path_of(module: str, importer: Path) -> Path:
    """The folder of a package, or the file of a module without its suffix. The name may be relative to `importer`."""
    name = module.lstrip(".")
    leading_dots = len(module) - len(name)
    start = importer.parents[leading_dots - 1] if leading_dots else PACKAGE.parent
    return start.joinpath(*name.split("."))


def _imported_files(source: str, importer: Path) -> list[Path]:
    """The files that `source`, the text of `importer`, imports from this package or by a relative name."""
    paths = []
    for statement in _OWN_IMPORT.finditer(source):
        path = _path_of(statement["source"] or statement["module"], importer)
        paths.append(path)
        if path.is_dir():  # a name that is imported from a package may be a module
            names = re.findall(r"\w+", statement["names"] or "")
            paths += [path / name for name in names]

    files = []
    for path in paths:
        file = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
        if file.is_file():
            files.append(file)
    return files


@cache
def _source(file: Path) -> bytes:
    return file.read_bytes()


@cache
def _imports(file: Path) -> list[Path]:
    return _imported_files(_source(file).decode(errors="replace"), file)


def with_imports(file: Path) -> set[Path]:
    """The file, and every file of this package that it imports, directly or not."""
    found = set()
    waiting = [file]
    while waiting:
        each = waiting.pop()
        if each not in found:
            found.add(each)
            waiting += _imports(each)
    return found


def source_digest(files: Iterable[Path]) -> str:
    """A hash of what these files hold, wherever they lie and in whatever order they are given."""
    return hashlib.sha256(b"".join(sorted(map(_source, files)))).hexdigest()


FILES = sorted(PACKAGE.rglob("*.py"))
_AS_IMPORTED = source_digest(FILES)  # read now, while they still hold the code that is running


def package_digest() -> str:
    """The digest of the whole library."""
    return _AS_IMPORTED
