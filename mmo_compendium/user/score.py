"""The work of `mmo score`: indicators for files of solutions, and their place among the stored runs."""

import io
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from mmo_compendium.analysis import statistics
from mmo_compendium.analysis.paper import Paper
from mmo_compendium.leagues.first_league import LEAGUE
from mmo_compendium.leagues.second_league import APPLIED
from mmo_compendium.papers import PAPERS
from mmo_compendium.report.tables import Table, plain_table
from mmo_compendium.runs import result_files
from mmo_compendium.user.readers import read_runs
from mmo_compendium.user.readers.options import Options
from mmo_core.algorithms import label
from mmo_core.arrays import Array
from mmo_core.disk import write_atomically
from mmo_core.indicators import assess, feasible_rows
from mmo_core.optimize import Result
from mmo_core.parts.thinning import thin_by_spacing
from mmo_core.problems import Problem

YOURS, MAX_PLOTTED, MAX_THINNED, RUNS_FOR_A_TEST = ">> yours", 12, 20_000, 5
Populations = dict[str, tuple[Array, Array]]


def _stored_study(problem: Problem, reference: str) -> Paper | None:
    """The league if it scored this problem against the same reference sets, otherwise the last paper that did."""
    for paper in (LEAGUE, APPLIED, *reversed(PAPERS.values())):
        same_sets = paper.main.reference == reference or not problem.reference().local.any()
        if same_sets and (problem.suite, problem.name) in paper.main.problems:
            return paper
    return None


def placing(populations: Populations, problem: Problem, reference: str) -> Table | str:
    paper = _stored_study(problem, reference)
    if paper is None:
        return f"No stored runs of {problem.name} were scored against these reference sets."
    pop_size, max_evals = paper.main.sizes(problem)
    largest = max(len(X) for X, _ in populations.values())
    if pop_size is None or largest > MAX_THINNED:
        return f"Not placed: the stored runs hold at most {pop_size} solutions, and yours up to {largest:,}."
    kept = [(X, F, thin_by_spacing(X, pop_size) if len(X) else slice(0)) for X, F in populations.values()]
    own = pd.DataFrame(assess(X[keep], F[keep], problem, reference) for X, F, keep in kept)
    stored = result_files.load(paper.stem)["main"]
    rows = pd.concat([stored[stored.problem == problem.name], own.assign(problem=problem.name, algorithm=YOURS)])
    rows = rows.reset_index(drop=True)
    frame = pd.DataFrame(
        {name: statistics.wide(rows, name, paper.statistic).iloc[0] for name in ("igdx", "igdf", "sets_reached")}
    )
    frame.insert(0, "place", frame.igdx.rank(method="min").astype(int))
    caption = (
        f"{paper.statistic.capitalize()}s, by IGDX, among {paper.main.runs} stored runs each at population "
        f"{pop_size} and {max_evals:,} evaluations. The order is fair only if yours had the same budget."
    )
    caption += f" Yours: {len(populations)} run{'s' * (len(populations) > 1)}."
    if largest > pop_size:
        caption += f" Yours were thinned to {pop_size} solutions for this table."
    if len(populations) >= RUNS_FOR_A_TEST:
        frame["igdx against yours"] = statistics.marks(rows, "igdx", YOURS).iloc[0]
    return plain_table(frame.sort_values("igdx", kind="stable").rename(index=label), caption)


def _draw(populations: Populations, problem: Problem, reference: str, path: Path) -> str:
    from mmo_compendium.report.plots import plot

    shown = list(populations.items())[:MAX_PLOTTED]
    results = {name: Result(X, F, 0, problem, "yours", 0, {}) for name, (X, F) in shown}
    image = io.BytesIO()
    plot(results, problem.name, reference=reference).savefig(image, format=path.suffix[1:].lower(), dpi=150)
    write_atomically(path, image.getvalue())
    return f"Drew {len(shown)} of {len(populations)} runs into {path}"


def _read(files: Sequence[Path], problem: Problem, options: Options) -> tuple[Populations, str]:
    """Every run in the files, and a line for each file on how it was read."""
    populations: Populations = {}
    lines = []
    for path in dict.fromkeys(files):
        runs, notes, _ = read_runs(path, problem, options)
        populations |= {f"{path} [{name}]" if name else str(path): run for name, run in runs.items()}
        lines.append(f"{path}: {len(runs)} run{'s' * (len(runs) > 1)}; {'; '.join(notes)}")
    return populations, "\n".join(lines)


def report(files: Sequence[Path], problem: Problem, reference: str, plot: Path | None, options: Options) -> str:
    if plot is not None and plot.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise ValueError(f"--plot needs a file that ends in .png, .pdf or .svg; got {str(plot)!r}")
    populations, how_read = _read(files, problem, options)
    feasible = {name: feasible_rows(X, problem) for name, (X, _) in populations.items()}
    populations = {name: (X[feasible[name]], F[feasible[name]]) for name, (X, F) in populations.items()}
    scores = pd.DataFrame({name: assess(X, F, problem, reference) for name, (X, F) in populations.items()}).T
    scores = scores.dropna(axis=1, how="all").astype({"n_points": int, "sets_reached": int})
    caption = f"{problem.name} ({problem.suite}), {problem.reference(reference).n_sets} Pareto sets ({reference})"
    parts = [
        f"{caption}\n{scores.to_string(float_format='{:.6g}'.format)}",
        how_read,
        str(placing(populations, problem, reference)),
    ]
    if plot is not None:
        parts.append(_draw(populations, problem, reference, plot))
    return "\n\n".join(parts)
