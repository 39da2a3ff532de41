"""The import paths of earlier releases. Importing through one gives the very objects that now live elsewhere."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each old module, and the modules that now hold its names. The first that has a name supplies it.
MOVED: dict[str, list[str]] = {
    "mmo_core.adapter": ["mmo_core.optimize.constraints_and_units", "mmo_core.optimize.evaluations"],
    "mmo_core.algorithms.sifted": ["mmo_core.algorithms.sieve.sifted"],
    "mmo_core.analysis": ["mmo_compendium.analysis"],
    "mmo_core.analysis.agreement": ["mmo_compendium.analysis.agreement"],
    "mmo_core.analysis.answers": ["mmo_core.optimize.frames"],
    "mmo_core.analysis.claims": ["mmo_compendium.analysis.claims", "mmo_compendium.analysis.judging"],
    "mmo_core.analysis.evidence": ["mmo_compendium.analysis.evidence"],
    "mmo_core.analysis.paper": ["mmo_compendium.analysis.paper"],
    "mmo_core.analysis.ranking": ["mmo_compendium.analysis.ranking"],
    "mmo_core.analysis.sets": ["mmo_core.optimize.sets", "mmo_compendium.analysis.pooling"],
    "mmo_core.analysis.statistics": ["mmo_compendium.analysis.statistics"],
    "mmo_core.cautions": ["mmo_core.optimize.cautions"],
    "mmo_core.cli": ["mmo_compendium.cli"],
    "mmo_core.files": ["mmo_core.disk", "mmo_compendium.folders"],
    "mmo_core.notebook": ["mmo_compendium.notebook"],
    "mmo_core.notebook.animation": ["mmo_compendium.notebook.animation"],
    "mmo_core.notebook.driver": ["mmo_compendium.notebook.driver"],
    "mmo_core.notebook.overview": ["mmo_compendium.notebook.overview"],
    "mmo_core.notebook.parameters": ["mmo_compendium.notebook.parameters"],
    "mmo_core.notebook.reproduction": ["mmo_compendium.notebook.reproduction"],
    "mmo_core.notebook.sliders": ["mmo_compendium.notebook.sliders"],
    "mmo_core.notebook.teaching": ["mmo_compendium.notebook.teaching"],
    "mmo_core.papers": ["mmo_compendium.papers", "mmo_compendium.studies"],
    "mmo_core.papers.across": ["mmo_compendium.leagues"],
    "mmo_core.papers.across.figures": ["mmo_compendium.leagues.figures"],
    "mmo_core.papers.across.second_league": ["mmo_compendium.leagues.second_standings"],
    "mmo_core.papers.across.standings": ["mmo_compendium.leagues.first_standings"],
    "mmo_core.papers.across.trials": ["mmo_compendium.leagues.sieve_findings"],
    "mmo_core.papers.across.verdict": ["mmo_compendium.leagues.verdict"],
    "mmo_core.papers.applied": ["mmo_compendium.leagues.second_league"],
    "mmo_core.papers.drawings": [],
    "mmo_core.papers.drawings.applied": ["mmo_compendium.leagues.location_map"],
    "mmo_core.papers.drawings.foundations": ["mmo_compendium.notebook.foundations"],
    "mmo_core.papers.drawings.hrea": ["mmo_compendium.papers.hrea.drawings"],
    "mmo_core.papers.drawings.mmode_ap": ["mmo_compendium.papers.mmode_ap.drawings"],
    "mmo_core.papers.drawings.mmode_cscd": ["mmo_compendium.papers.mmode_cscd.drawings"],
    "mmo_core.papers.drawings.mmoea_cas": ["mmo_compendium.papers.mmoea_cas.drawings"],
    "mmo_core.papers.drawings.nsga2_grid": ["mmo_compendium.papers.nsga2_grid.drawings"],
    "mmo_core.papers.drawings.sieve": ["mmo_compendium.leagues.sieve_drawings"],
    "mmo_core.papers.hrea": [
        "mmo_compendium.papers.hrea.protocol",
        "mmo_compendium.papers.hrea.tables",
        "mmo_compendium.papers.hrea.claims",
    ],
    "mmo_core.papers.league": ["mmo_compendium.leagues.first_league"],
    "mmo_core.papers.mmode_ap": [
        "mmo_compendium.papers.mmode_ap.protocol",
        "mmo_compendium.papers.mmode_ap.tables",
        "mmo_compendium.papers.mmode_ap.claims",
    ],
    "mmo_core.papers.mmode_cscd": [
        "mmo_compendium.papers.mmode_cscd.protocol",
        "mmo_compendium.papers.mmode_cscd.tables",
        "mmo_compendium.papers.mmode_cscd.claims",
    ],
    "mmo_core.papers.mmoea_cas": [
        "mmo_compendium.papers.mmoea_cas.protocol",
        "mmo_compendium.papers.mmoea_cas.tables",
        "mmo_compendium.papers.mmoea_cas.claims",
    ],
    "mmo_core.papers.nsga2_grid": [
        "mmo_compendium.papers.nsga2_grid.protocol",
        "mmo_compendium.papers.nsga2_grid.tables",
        "mmo_compendium.papers.nsga2_grid.claims",
    ],
    "mmo_core.papers.sieve": ["mmo_compendium.leagues.sieve_trials"],
    "mmo_core.parts.affinity": ["mmo_core.algorithms.mmode_ap.affinity"],
    "mmo_core.parts.archive": ["mmo_core.algorithms.sieve.archive"],
    "mmo_core.parts.clustered": ["mmo_core.parts.cscd"],
    "mmo_core.parts.double_archive": ["mmo_core.algorithms.cpdea.archive"],
    "mmo_core.parts.flattening": ["mmo_core.algorithms.sieve.flattening"],
    "mmo_core.parts.grid": ["mmo_core.algorithms.nsga2.grid"],
    "mmo_core.parts.guard": ["mmo_core.parts.argument_checks"],
    "mmo_core.parts.local": ["mmo_core.parts.local_dominance"],
    "mmo_core.parts.neighbour_lists": ["mmo_core.algorithms.mmea_wi.neighbour_lists"],
    "mmo_core.parts.niching": ["mmo_core.algorithms.trimoea.niching"],
    "mmo_core.parts.penalised": ["mmo_core.algorithms.cpdea.population"],
    "mmo_core.parts.placing": ["mmo_core.algorithms.sieve.placing"],
    "mmo_core.parts.polishing": ["mmo_core.algorithms.sieve.polishing"],
    "mmo_core.parts.ridges": ["mmo_core.algorithms.sieve.ridges"],
    "mmo_core.parts.scouting": ["mmo_core.algorithms.sieve.scouting"],
    "mmo_core.parts.sifting": ["mmo_core.algorithms.sieve.sifting"],
    "mmo_core.parts.som": ["mmo_core.algorithms.map_swarms.som"],
    "mmo_core.parts.tracing": ["mmo_core.algorithms.sieve.tracing"],
    "mmo_core.parts.two_spaces": ["mmo_core.parts.two_space_thinning"],
    "mmo_core.parts.weighted_indicator": ["mmo_core.algorithms.mmea_wi.weighted_indicator"],
    "mmo_core.report": ["mmo_compendium.report"],
    "mmo_core.report.exhibits": ["mmo_compendium.report.exhibits"],
    "mmo_core.report.html_table": ["mmo_compendium.report.html_table"],
    "mmo_core.report.plots": ["mmo_compendium.report.plots"],
    "mmo_core.report.plots.axes": ["mmo_core.plots.axes"],
    "mmo_core.report.plots.charts": ["mmo_compendium.report.plots.charts"],
    "mmo_core.report.plots.sketches": ["mmo_compendium.report.plots.sketches"],
    "mmo_core.report.plots.spaces": [
        "mmo_core.plots.spaces",
        "mmo_core.plots.layers",
        "mmo_compendium.report.plots.scatters",
    ],
    "mmo_core.report.plots.style": ["mmo_core.plots.style"],
    "mmo_core.report.problem_tables": ["mmo_compendium.report.problem_tables"],
    "mmo_core.report.scorecards": ["mmo_compendium.report.scorecards"],
    "mmo_core.report.tables": ["mmo_compendium.report.tables"],
    "mmo_core.runs": ["mmo_compendium.runs"],
    "mmo_core.runs.cache": ["mmo_compendium.runs.cache"],
    "mmo_core.runs.cluster": ["mmo_compendium.runs.cluster"],
    "mmo_core.runs.deadline": ["mmo_compendium.runs.deadline"],
    "mmo_core.runs.dispatch": ["mmo_compendium.runs.dispatch"],
    "mmo_core.runs.environment": ["mmo_compendium.runs.environment"],
    "mmo_core.runs.experiment": ["mmo_compendium.runs.experiment"],
    "mmo_core.runs.fingerprint": ["mmo_compendium.runs.fingerprint"],
    "mmo_core.runs.identity": ["mmo_compendium.runs.identity"],
    "mmo_core.runs.job": ["mmo_compendium.runs.job"],
    "mmo_core.runs.probes": ["mmo_compendium.runs.probes"],
    "mmo_core.runs.processes": ["mmo_compendium.runs.processes"],
    "mmo_core.runs.progress": ["mmo_compendium.runs.progress"],
    "mmo_core.runs.result_files": [
        "mmo_compendium.runs.result_files",
        "mmo_compendium.runs.computing",
        "mmo_compendium.runs.csv_text",
    ],
    "mmo_core.runs.warming": ["mmo_compendium.runs.warming"],
    "mmo_core.study": [],
    "mmo_core.study.baselines": ["mmo_compendium.user.compare"],
    "mmo_core.study.cache": ["mmo_compendium.runs.cache"],
    "mmo_core.study.claims": ["mmo_compendium.analysis.claims", "mmo_compendium.report.scorecards"],
    "mmo_core.study.claims.hrea": [
        "mmo_compendium.papers.hrea.protocol",
        "mmo_compendium.papers.hrea.tables",
        "mmo_compendium.papers.hrea.claims",
    ],
    "mmo_core.study.claims.mmode_ap": [
        "mmo_compendium.papers.mmode_ap.protocol",
        "mmo_compendium.papers.mmode_ap.tables",
        "mmo_compendium.papers.mmode_ap.claims",
    ],
    "mmo_core.study.claims.mmode_cscd": [
        "mmo_compendium.papers.mmode_cscd.protocol",
        "mmo_compendium.papers.mmode_cscd.tables",
        "mmo_compendium.papers.mmode_cscd.claims",
    ],
    "mmo_core.study.claims.mmoea_cas": [
        "mmo_compendium.papers.mmoea_cas.protocol",
        "mmo_compendium.papers.mmoea_cas.tables",
        "mmo_compendium.papers.mmoea_cas.claims",
    ],
    "mmo_core.study.claims.nsga2_grid": [
        "mmo_compendium.papers.nsga2_grid.protocol",
        "mmo_compendium.papers.nsga2_grid.tables",
        "mmo_compendium.papers.nsga2_grid.claims",
    ],
    "mmo_core.study.claims.rules": [
        "mmo_compendium.analysis.claims",
        "mmo_compendium.analysis.evidence",
        "mmo_compendium.analysis.paper",
    ],
    "mmo_core.study.cluster": ["mmo_compendium.runs.cluster"],
    "mmo_core.study.environment": ["mmo_compendium.runs.environment"],
    "mmo_core.study.execute": ["mmo_compendium.notebook.driver"],
    "mmo_core.study.exhibits": [
        "mmo_compendium.report.exhibits",
        "mmo_compendium.report.scorecards",
        "mmo_compendium.report.problem_tables",
        "mmo_compendium.papers.nsga2_grid.tables",
        "mmo_compendium.papers.mmoea_cas.tables",
        "mmo_compendium.papers.mmode_cscd.tables",
        "mmo_compendium.papers.hrea.tables",
        "mmo_compendium.papers.mmode_ap.tables",
    ],
    "mmo_core.study.experiment": ["mmo_compendium.runs.experiment"],
    "mmo_core.study.explore": ["mmo_compendium.notebook.sliders"],
    "mmo_core.study.findings": [
        "mmo_compendium.report.exhibits",
        "mmo_compendium.report.scorecards",
        "mmo_compendium.report.problem_tables",
        "mmo_compendium.papers.nsga2_grid.tables",
        "mmo_compendium.papers.mmoea_cas.tables",
        "mmo_compendium.papers.mmode_cscd.tables",
        "mmo_compendium.papers.hrea.tables",
        "mmo_compendium.papers.mmode_ap.tables",
    ],
    "mmo_core.study.fingerprint": ["mmo_compendium.runs.fingerprint"],
    "mmo_core.study.job": ["mmo_compendium.runs.job", "mmo_compendium.runs.identity"],
    "mmo_core.study.league": ["mmo_compendium.leagues.first_standings"],
    "mmo_core.study.listing": ["mmo_compendium.user.listing"],
    "mmo_core.study.own": ["mmo_compendium.user.study"],
    "mmo_core.study.parameters": ["mmo_compendium.notebook.parameters"],
    "mmo_core.study.plots": ["mmo_compendium.report.plots"],
    "mmo_core.study.plots.animation": ["mmo_compendium.notebook.animation"],
    "mmo_core.study.plots.charts": ["mmo_compendium.report.plots.charts"],
    "mmo_core.study.plots.sketches": ["mmo_compendium.report.plots.sketches"],
    "mmo_core.study.plots.spaces": [
        "mmo_core.plots.spaces",
        "mmo_core.plots.layers",
        "mmo_compendium.report.plots.scatters",
    ],
    "mmo_core.study.plots.standings": ["mmo_compendium.leagues.figures"],
    "mmo_core.study.plots.style": ["mmo_core.plots.style", "mmo_core.algorithms"],
    "mmo_core.study.pool": ["mmo_compendium.runs.processes"],
    "mmo_core.study.pooled": ["mmo_core.optimize.sets", "mmo_compendium.analysis.pooling"],
    "mmo_core.study.protocols": [
        "mmo_compendium.papers",
        "mmo_compendium.studies",
        "mmo_compendium.leagues.first_league",
        "mmo_compendium.runs.experiment",
    ],
    "mmo_core.study.published": ["mmo_compendium.analysis.agreement"],
    "mmo_core.study.readers": ["mmo_compendium.user.readers"],
    "mmo_core.study.reproduction": ["mmo_compendium.notebook.reproduction"],
    "mmo_core.study.runner": ["mmo_compendium.runs.dispatch"],
    "mmo_core.study.scoring": ["mmo_compendium.user.score"],
    "mmo_core.study.statistics": ["mmo_compendium.analysis.statistics"],
    "mmo_core.study.store": [
        "mmo_compendium.runs.result_files",
        "mmo_compendium.runs.computing",
        "mmo_compendium.runs.csv_text",
    ],
    "mmo_core.study.tables": ["mmo_compendium.report.tables"],
    "mmo_core.study.verdict": ["mmo_compendium.leagues.verdict"],
    "mmo_core.user": ["mmo_compendium.user"],
    "mmo_core.user.compare": ["mmo_compendium.user.compare"],
    "mmo_core.user.listing": ["mmo_compendium.user.listing"],
    "mmo_core.user.readers": ["mmo_compendium.user.readers"],
    "mmo_core.user.readers.binary": ["mmo_compendium.user.readers.numpy_files", "mmo_compendium.user.readers.xlsx"],
    "mmo_core.user.readers.columns": ["mmo_compendium.user.readers.columns"],
    "mmo_core.user.readers.evidence": ["mmo_compendium.user.readers.plausibility"],
    "mmo_core.user.readers.grouping": ["mmo_compendium.user.readers.grouping"],
    "mmo_core.user.readers.layout": ["mmo_compendium.user.readers.layout"],
    "mmo_core.user.readers.matlab": ["mmo_compendium.user.readers.matlab"],
    "mmo_core.user.readers.matlab_limits": ["mmo_compendium.user.readers.matlab_limits"],
    "mmo_core.user.readers.matrices": [
        "mmo_compendium.user.readers.array_sheets",
        "mmo_compendium.user.readers.array_choice",
    ],
    "mmo_core.user.readers.options": ["mmo_compendium.user.readers.options"],
    "mmo_core.user.readers.sheet": ["mmo_compendium.user.readers.sheet"],
    "mmo_core.user.readers.solutions": ["mmo_compendium.user.readers.solutions"],
    "mmo_core.user.readers.text": ["mmo_compendium.user.readers.text"],
    "mmo_core.user.readers.vocabulary": ["mmo_compendium.user.readers.vocabulary"],
    "mmo_core.user.score": ["mmo_compendium.user.score"],
    "mmo_core.user.study": ["mmo_compendium.user.study"],
    "mmo_core.validation": ["mmo_core.optimize.validation"],
}

# Each old name that is now spelled differently, and what it has become.
RENAMED: dict[str, str] = {
    "mmo_core.algorithms.sieve.SCOUT": "mmo_core.algorithms.sieve.schedule.SCOUT_SHARE",
    "mmo_core.algorithms.sieve.START": "mmo_core.algorithms.sieve.schedule.SAMPLE_SHARE",
    "mmo_core.algorithms.sieve.STEPS": "mmo_core.algorithms.sieve.schedule.STEPS_PER_VARIABLE",
    "mmo_core.algorithms.sieve.TEST": "mmo_core.algorithms.sieve.schedule.PROBE_SHARE",
    "mmo_core.algorithms.sieve.UNTIL": "mmo_core.algorithms.sieve.schedule.SCOUTING_UNTIL",
    "mmo_core.parts.placing.ROUNDS": "mmo_core.algorithms.sieve.placing.KMEANS_ROUNDS",
    "mmo_core.parts.placing.SLACK": "mmo_core.algorithms.sieve.placing.SLACK_IF_DOMINATED",
    "mmo_core.parts.ridges.AGAIN": "mmo_core.algorithms.sieve.ridges.RETEST_SHARE",
    "mmo_core.parts.tracing.ENDS": "mmo_core.algorithms.sieve.tracing.END_WEIGHT",
    "mmo_core.parts.tracing.FILL": "mmo_core.algorithms.sieve.tracing.MERIT_OF_LIVING",
    "mmo_core.adapter.Rows": "mmo_core.optimize.evaluations.Evaluations",
    "mmo_core.study.protocols.HREA": "mmo_compendium.papers.hrea.PAPER",
    "mmo_core.study.protocols.MMODE_AP": "mmo_compendium.papers.mmode_ap.PAPER",
    "mmo_core.study.protocols.MMODE_CSCD": "mmo_compendium.papers.mmode_cscd.PAPER",
    "mmo_core.study.protocols.MMOEA_CAS": "mmo_compendium.papers.mmoea_cas.PAPER",
    "mmo_core.study.protocols.NSGA2_GRID": "mmo_compendium.papers.nsga2_grid.PAPER",
    "mmo_core.user.readers.layout.Table": "mmo_compendium.user.readers.solution_table.SolutionTable",
}


def renamed(module: str, name: str) -> Any:
    """The object that `name` once stood for in `module`. A module that still exists calls this from `__getattr__`."""
    if f"{module}.{name}" not in RENAMED:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    new_module, _, new_name = RENAMED[f"{module}.{name}"].rpartition(".")
    return getattr(import_module(new_module), new_name)


class _OldModule(ModuleType):
    """Stands for an old package, or for a module that was split. It looks each name up when it is asked for."""

    def __getattr__(self, name: str) -> Any:
        path = f"{self.__name__}.{name}"
        if name == "__all__":
            return self._public_names()
        if name.startswith("__"):  # tools that inspect every module must not load the new ones
            raise AttributeError(name)
        if path in MOVED:
            return import_module(path)
        if path in RENAMED:
            return renamed(self.__name__, name)
        for module in MOVED[self.__name__]:
            if hasattr(import_module(module), name):
                return getattr(import_module(module), name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __dir__(self) -> list[str]:
        return self._public_names()

    def _public_names(self) -> list[str]:
        names = set(_directly_under(self.__name__, RENAMED))
        for module in map(import_module, MOVED[self.__name__]):
            names.update(getattr(module, "__all__", vars(module)))
        return sorted(name for name in names if not name.startswith("_"))


def _directly_under(module: str, table: dict[str, Any]) -> list[str]:
    """The last parts of those paths in `table` that lie directly under `module`."""
    split_paths = (path.rpartition(".") for path in table)
    return [name for parent, _, name in split_paths if parent == module]


class _Importer:
    """Finds and loads the old paths, in the two roles that Python's import system defines."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=bool(_directly_under(name, MOVED)))  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _OldModule(spec.name, "An import path of an earlier release; see mmo_core.old_paths.")

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        moved_whole = len(MOVED[name]) == 1 and not _directly_under(name, MOVED | RENAMED)
        if moved_whole:
            sys.modules[name] = import_module(MOVED[name][0])


def install() -> None:
    """Make the old paths importable."""
    # It goes first, since a leftover folder of an old package would otherwise be imported as an empty one.
    sys.meta_path.insert(0, _Importer())
