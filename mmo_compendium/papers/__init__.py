"""A folder per paper. Each defines `PAPER`: its protocol, further experiments, claims and exhibits."""

from importlib import import_module
from pkgutil import iter_modules

from mmo_compendium.analysis.paper import Paper

_found = [import_module(f"{__name__}.{folder.name}").PAPER for folder in iter_modules(__path__)]

PAPERS: dict[str, Paper] = {paper.key: paper for paper in sorted(_found, key=lambda paper: paper.notebook)}
