"""One module per paper, which defines `PAPER`: its protocol, further experiments, claims and own exhibits."""

from importlib import import_module
from pkgutil import iter_modules

from mmo_core.analysis.paper import Paper
from mmo_core.names import resolve

_found = [getattr(import_module(f"{__name__}.{module.name}"), "PAPER", None) for module in iter_modules(__path__)]
STUDIES: dict[str, Paper] = {paper.key: paper for paper in sorted(filter(None, _found), key=lambda p: p.notebook)}
PAPERS = {key: paper for key, paper in STUDIES.items() if paper.proposes}  # a league proposes nothing


def get_paper(name: str) -> Paper:
    aliases = {
        alias: paper.key for paper in STUDIES.values() for alias in (paper.stem, paper.notebook, paper.notebook[3:])
    }
    return STUDIES[resolve(name, STUDIES, "paper", aliases)]
