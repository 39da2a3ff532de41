"""The import paths of earlier releases. Each is an alias of the modules that now hold its names."""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

_PAPERS = ("nsga2_grid", "mmoea_cas", "mmode_cscd", "hrea", "mmode_ap")
_OF_PAPERS = " ".join(f"papers.{key}" for key in _PAPERS)
# A package comes before its modules.
MOVED = {
    **{name: f"runs.{name}" for name in ("cache", "cluster", "environment", "experiment", "fingerprint")},
    "job": "runs.job runs.identity",
    **{"pool": "runs.processes", "runner": "runs.dispatch", "store": "runs.result_files"},
    **{"pooled": "analysis.sets", "published": "analysis.agreement", "statistics": "analysis.statistics"},
    **{
        "claims": "analysis.claims report.scorecards",
        "claims.rules": "analysis.claims analysis.evidence analysis.paper",
    },
    **{f"claims.{key}": f"papers.{key}" for key in _PAPERS},
    **dict.fromkeys(("exhibits", "findings"), f"report.exhibits report.scorecards report.problem_tables {_OF_PAPERS}"),
    **{"tables": "report.tables", "plots": "report.plots"},
    **{f"plots.{name}": f"report.plots.{name}" for name in ("charts", "sketches", "spaces")},
    **{"plots.style": "report.plots.style algorithms", "plots.animation": "notebook.animation"},
    **{"plots.standings": "papers.across.figures", "league": "papers.across.standings"},
    **{"protocols": "papers papers.league runs.experiment", "verdict": "papers.across.verdict"},
    **{"baselines": "user.compare", "listing": "user.listing", "own": "user.study", "scoring": "user.score"},
    "readers": "user.readers",
    **{"execute": "notebook.driver", "explore": "notebook.sliders", "parameters": "notebook.parameters"},
    "reproduction": "notebook.reproduction",
}


def _look_up(alias: str, name: str) -> Any:
    if name.startswith("__") and name != "__all__":  # tools that inspect every module must not load them all
        raise AttributeError(name)
    if alias == "protocols" and name.isupper() and name.lower() in _PAPERS:
        return import_module(f"mmo_core.papers.{name.lower()}").PAPER
    for target in MOVED[alias].split():
        module = import_module(f"mmo_core.{target}")
        if name == "__all__":
            return getattr(module, name, [each for each in vars(module) if not each.startswith("_")])
        if hasattr(module, name):
            return getattr(module, name)
    raise AttributeError(f"module '{__name__}.{alias}' has no attribute {name!r}")


for _alias in MOVED:
    _parent, _, _leaf = (_name := f"{__name__}.{_alias}").rpartition(".")
    sys.modules[_name] = ModuleType(_name, f"An alias of mmo_core.{MOVED[_alias].split()[0]}.")
    vars(sys.modules[_name]).update(__getattr__=partial(_look_up, _alias), __path__=[])
    setattr(sys.modules[_parent], _leaf, sys.modules[_name])
