"""What a claim is, the evidence that it is tested on, and the rules that turn a count into a verdict."""

from collections.abc import Callable, Sequence

import pandas as pd

from mmo_core.algorithms import label
from mmo_core.analysis import statistics
from mmo_core.analysis.paper import Paper
from mmo_core.problems import get_problem
from mmo_core.runs.result_files import Results, file_name

HOLDS, PARTLY, FAILS = "holds", "partly", "fails"
Finding = tuple[str, str]  # the verdict, and what we get


def at_least(ours: float, claimed: int, of: int) -> str:
    """For "on k of n": holds if short by at most a tenth of n, since close rows flip; partly from k / 2."""
    return HOLDS if ours >= claimed - of / 10 else PARTLY if ours >= claimed / 2 else FAILS


def every(cases: pd.Series | pd.DataFrame | Sequence[bool]) -> str:
    """For "always": holds without exception; partly if true in at least half of the cases."""
    share = pd.DataFrame(cases).to_numpy().mean()
    return HOLDS if share == 1 else PARTLY if share >= 0.5 else FAILS


def all_of(*verdicts: str) -> str:
    """For a claim of several parts: their verdict if they share one, otherwise partly."""
    return verdicts[0] if len(set(verdicts)) == 1 else PARTLY


def listed(values: pd.Series, form: str = "{}") -> str:
    return ", ".join(f"{label(str(name))} {form.format(value)}" for name, value in values.items())


def exceptions(cases: pd.Series) -> str:
    missing = ", ".join(cases.index[~cases])
    return f"{cases.sum()} of {len(cases)}" + (f" (not {missing})" if missing else "")


class Evidence:
    """A paper's runs, with the summaries that claims ask for."""

    def __init__(self, paper: Paper, results: Results) -> None:
        self.paper, self.results, self.runs = paper, results, results["main"]

    def on(self, problems: Sequence[str]) -> "Evidence":
        return Evidence(self.paper, self.results | {"main": self.runs[self.runs.problem.isin(problems)]})

    def table(self, indicator: str) -> pd.DataFrame:
        return statistics.wide(self.runs, indicator, self.paper.statistic)

    def best(self, indicator: str) -> pd.DataFrame:
        return statistics.is_best(self.table(indicator), indicator)

    def ranks(self, indicator: str) -> pd.Series:
        return statistics.problem_ranks(self.table(indicator), indicator).mean().sort_values(kind="stable")

    def marks(self, indicator: str, against: str | None = None) -> pd.DataFrame:
        """The rivals' marks against the paper's own algorithm, or against another."""
        against = against or self.paper.proposes
        return statistics.marks(self.runs, indicator, against).drop(columns=against)

    def beats(self, algorithm: str, rival: str, indicator: str) -> pd.Series:
        costs = statistics.direction(indicator) * self.table(indicator)
        return costs[algorithm] < costs[rival]

    def reach_all_sets(self, problem: str, expected: Sequence[str]) -> Finding:
        """Test "these algorithms reach every set and the others do not", by what most of their runs do."""
        rows = self.runs[self.runs.problem == problem]
        n_sets = get_problem(problem, rows.suite.iloc[0]).reference().n_sets
        complete = (rows.sets_reached == n_sets).groupby(rows.algorithm, sort=False)
        usually = complete.mean() > 0.5
        they_do, others_do_not = every(usually[list(expected)]), every(~usually.drop(list(expected)))
        verdict = FAILS if they_do == FAILS else all_of(they_do, others_do_not)
        return verdict, f"runs of {complete.size().max()} that reach all {n_sets} sets: {listed(complete.sum())}"


def best_on(indicator: str, claimed: int, problems: Sequence[str] = ()) -> Callable[[Evidence], Finding]:
    """The test of "the paper's algorithm has the best value on `claimed` problems"."""

    def best_count(evidence: Evidence) -> Finding:
        best, own = (evidence.on(problems) if problems else evidence).best(indicator), evidence.paper.proposes
        counts = best.sum().sort_values(ascending=False, kind="stable")
        rivals = listed(counts.drop(own)[lambda count: count > 0])
        return at_least(counts[own], claimed, len(best)), f"{counts[own]} of {len(best)} ({rivals})"

    return best_count


def tested_claims(paper: Paper, results: Results | None) -> pd.DataFrame:
    """A row per claim. Without the full protocol's `results`, none is tested."""
    untested = "not tested", "needs the full protocol"
    records = []
    for number, claim in enumerate(paper.claims, start=1):
        verdict, ours = untested if results is None else claim.test(Evidence(paper, results))
        rows, command = f"data/results/{file_name(paper.stem, claim.part)}", f"./reproduce.sh {paper.key}"
        test = f"{claim.test.__module__.replace('.', '/')}.py::{claim.test.__name__}"
        records.append((paper.key, number, claim.text, claim.printed, ours, verdict, rows, test, command))
    return pd.DataFrame(
        records, columns=["paper", "number", "claim", "printed", "ours", "verdict", "rows", "test", "command"]
    )
