"""`compare`: your algorithm against the league's stored runs, under the same protocol."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from mmo_compendium.leagues.first_league import LEAGUE
from mmo_compendium.runs import result_files
from mmo_compendium.runs.csv_text import as_stored
from mmo_compendium.runs.experiment import Entrant, Experiment, per_variable
from mmo_compendium.runs.keys import is_benchmark
from mmo_compendium.user.comparison import Comparison
from mmo_compendium.user.study import Choices, Problems, own_experiment, run_experiment
from mmo_core.algorithms import ALGORITHMS, ALIASES, label
from mmo_core.names import resolve
from mmo_core.problems import Problem

_MATCHED_COLUMNS = ["problem", "seed"]  # pair a stored run with one of the user's
_PROTOCOL_COLUMNS = ["reference", "pop_size", "max_evals"]  # are not stored, and so are taken from the user's runs


def _chosen_baselines(baselines: Iterable[str] | None) -> dict[str, Entrant]:
    """The league's entrants that the user asks for, each once, by their keys."""
    if baselines is None:
        baselines = ALGORITHMS
    elif isinstance(baselines, str):
        baselines = [baselines]

    stored = {entrant.key: entrant for entrant in LEAGUE.main.entrants}
    keys = [resolve(name, stored, "baseline", ALIASES) for name in baselines]
    return {key: stored[key] for key in keys}


def _refuse_names_of_baselines(entrants: Iterable[Entrant], rivals: dict[str, Entrant]) -> None:
    rival_labels = [label(key) for key in rivals]
    for entrant in entrants:
        if entrant.key in rivals or label(entrant.key) in rival_labels:
            raise ValueError(f"{entrant.key!r} is also a baseline; give yours another name, as in {{'mine': ...}}")


def _is_stored_problem(problem: Problem) -> bool:
    """Whether the league ran this very problem, and not merely one of the same name."""
    return (problem.suite, problem.name) in LEAGUE.main.problems and is_benchmark(problem)


def _difference_from_league(experiment: Experiment) -> str | None:
    """The first reason why the league's stored runs do not fit this experiment, or None if they do."""
    if experiment.runs > LEAGUE.main.runs:
        return f"{LEAGUE.main.runs} runs are stored, not {experiment.runs}"

    for problem in experiment.resolved_problems():
        job = experiment.job(experiment.entrants[0], problem, seed=1)
        if not _is_stored_problem(problem):
            return f"{problem.name} ({problem.suite}) is not among the stored problems"

        pop_size, max_evals = per_variable(problem)
        if job.pop_size != pop_size or job.max_evals != max_evals:
            return f"{problem.name} was stored with population {pop_size} and {max_evals} evaluations"
        if job.reference != "all":
            return f"{problem.name} was scored against global and local sets"
    return None


def _with_stored_runs(own_rows: pd.DataFrame, rivals: dict[str, Entrant]) -> pd.DataFrame:
    """The user's runs, and then the rivals' stored runs on the same problems with the same seeds."""
    league_rows = result_files.load(LEAGUE.stem)["main"]
    rival_rows = league_rows[league_rows.algorithm.isin(list(rivals))]
    protocols = own_rows[_MATCHED_COLUMNS + _PROTOCOL_COLUMNS].drop_duplicates()
    matching_rows = rival_rows.merge(protocols, on=_MATCHED_COLUMNS)
    return pd.concat([as_stored(own_rows), matching_rows], ignore_index=True)


def _protocol_text(rows: pd.DataFrame, runs: int, pop_size: int | None, max_evals: int | None) -> str:
    population = pop_size or "100 D"
    budget = max_evals or "5000 D"
    references = " and ".join(rows.reference.unique())
    text = f"{runs} runs, population {population}, {budget} evaluations, {references} reference sets."
    if "error" in rows:
        text += f" {rows.error.notna().sum()} failed runs are left out."
    return text


def compare(
    algorithms: Choices,
    problems: Problems | None = None,
    baselines: Iterable[str] | None = None,
    runs: int = 21,
    jobs: int = -1,
    *,
    pop_size: int | None = None,
    max_evals: int | None = None,
    reference: str = "all",
    rerun: bool = False,
    cache: bool | str | Path = True,
    scheduler: str | None = None,
    progress: bool = True,
    timeout: float | None = None,
) -> Comparison:
    """Run your algorithms, and set them beside the stored runs of the baselines.

    The stored runs are those of the league, which ran every algorithm of the library on 45 problems with seeds 1 to
    21. For a problem of D variables, its protocol is a population of 100 D and a budget of 5000 D evaluations. Any
    other protocol is refused, unless ``rerun=True`` runs the baselines under it too.

    At most one population is scored: a run that returns more solutions is thinned first, as the stored runs were.

    Parameters
    ----------
    algorithms : str, callable, tuple, list or dict
        Your algorithms, in any form that `run_study` takes. All the others are tested against the first. None may
        have the name of a baseline; rename one with a dict, as in ``{"mine": ("hrea", {"epsilon": 0.1})}``.
    problems : str, Problem or list, optional
        One problem or a list of them, each with a different name. By default, the league's 45.
    baselines : str or list of str, optional
        The algorithms of the league to compare with. By default, all of `ALGORITHMS`.
    runs : int, default 21
        The number of runs of each algorithm on each problem, with seeds from 1. More than 21 need `rerun`.
    jobs : int, default -1
        The number of processes, or -1 for one per core. With a `scheduler`, its workers do the runs instead.
    pop_size : int, optional
        The population size. The default is 100 D, and any other needs `rerun`.
    max_evals : int, optional
        The budget of a run, in evaluations. The default is 5000 D, and any other needs `rerun`.
    reference : {"all", "global"}, default "all"
        Whether runs are scored against the global and local Pareto sets, or only against the global ones. On a
        problem with local sets, "global" needs `rerun`.
    rerun : bool, default False
        Whether to run the baselines too, instead of reading their stored runs. A problem that is not one of the
        league's needs this.
    cache : bool, str or Path, default True
        Where finished runs are kept, so that an interrupted call resumes. True keeps only runs of our algorithms on our
        benchmarks, in the usual folder. Name a folder to keep those of your own code too. False keeps none.
    scheduler : str, optional
        The address of a dask scheduler to send the runs to.
    progress : bool, default True
        Whether to report progress.
    timeout : float, optional
        The seconds after which a run is stopped and counts as failed. It cannot be used with a `scheduler`.

    Returns
    -------
    Comparison
        All the runs, with methods for significance marks, mean ranks and a table. Failed runs count in none of them.

    Raises
    ------
    ValueError
        If the protocol is not the stored one and `rerun` is False, if a name is unknown or used twice, or if a number
        is out of range.
    RuntimeError
        If every run fails.

    See Also
    --------
    run_study : Runs under any protocol, without baselines.

    Examples
    --------
    NSGA-II stands in for your algorithm here. Only its five runs are computed.

    >>> comparison = compare({"mine": "nsga2"}, "MMF11", ["hrea"], runs=5, jobs=1, cache=False, progress=False)
    >>> comparison.ranks().to_dict()
    {'hrea': 1.0, 'mine': 2.0}
    >>> comparison.marks().loc["MMF11", "hrea"]
    'better'
    >>> comparison.table().save("mine")  # doctest: +SKIP
    """
    if problems is None:
        problems = LEAGUE.main.resolved_problems()
    experiment = own_experiment(algorithms, problems, runs, pop_size, max_evals, reference)
    # A key of the user's dict may be a number, but the tables need names that are text.
    own_entrants = tuple(replace(entrant, name=str(entrant.key)) for entrant in experiment.entrants)
    experiment = replace(experiment, entrants=own_entrants, thin=True)
    if len(set(experiment.problem_names)) < len(experiment.problems):
        raise ValueError("two problems share a name; compare one suite at a time")

    rivals = _chosen_baselines(baselines)
    _refuse_names_of_baselines(own_entrants, rivals)

    if rerun:
        experiment = replace(experiment, entrants=(*own_entrants, *rivals.values()))
        rows = run_experiment(experiment, jobs, cache, scheduler, progress, timeout)
    else:
        difference = _difference_from_league(experiment)
        if difference is not None:
            raise ValueError(f"this is not the stored protocol: {difference}. Pass rerun=True to run the baselines too")
        own_rows = run_experiment(experiment, jobs, cache, scheduler, progress, timeout)
        rows = _with_stored_runs(own_rows, rivals)

    protocol = _protocol_text(rows, experiment.runs, pop_size, max_evals)
    return Comparison(rows, own_entrants[0].key, protocol)
