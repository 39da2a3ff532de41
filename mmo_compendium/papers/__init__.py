"""The five papers, one package each.

In each package, `protocol` defines `PAPER` and its experiments, `claims` tests what the paper claims, `tables` makes
the tables that only this paper has, and `drawings` illustrates its notebook.
"""

from importlib import import_module
from pkgutil import iter_modules

from mmo_compendium.analysis.paper import Paper


def _find_papers() -> dict[str, Paper]:
    """The `PAPER` of every package here, by key, in the order of the notebooks."""
    papers = []
    for folder in iter_modules(__path__):
        package = import_module(f"{__name__}.{folder.name}")
        papers.append(package.PAPER)
    papers.sort(key=lambda paper: paper.notebook)
    return {paper.key: paper for paper in papers}


PAPERS: dict[str, Paper] = _find_papers()
