"""The one rule that gives every claim its verdict, and the forms of claim that papers share."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from mmo_compendium.analysis.agreement import CLOSE, compare_with_printed, distances_of
from mmo_compendium.analysis.evidence import Evidence
from mmo_compendium.analysis.paper import Claim, Paper
from mmo_compendium.runs.result_files import Results, file_name
from mmo_core.algorithms import label
from mmo_core.problems import get_problem

HOLDS, PARTLY, FAILS, INCONCLUSIVE = VERDICTS = ("holds", "partly", "fails", "inconclusive")
RESAMPLES, SURVIVAL = 100, 0.8
FAITHFUL = 0.9  # a reconstruction with a smaller share of close cells misses its column
USUALLY = 0.75  # of the runs, for a claim that a figure of one run makes
_MEANINGS = {HOLDS: "what is claimed", PARTLY: "part of what is claimed", FAILS: "less than half of what is claimed"}
Finding = tuple[str, str]  # the verdict at face value, and what we get


class Judgement(NamedTuple):
    ours: str
    verdict: str
    on_our_runs: str  # at face value
    why: str


def at_least(ours: float, claimed: int, of: int) -> str:
    """For "on k of n": holds if short by at most a tenth of n, since close rows flip; partly from k / 2."""
    return HOLDS if ours >= claimed - of / 10 else PARTLY if ours >= claimed / 2 else FAILS


def every(cases: pd.Series | pd.DataFrame | Sequence[bool]) -> str:
    """For "always": holds without exception; partly if true in at least half of the cases."""
    share = np.asarray(cases).mean()
    return HOLDS if share == 1 else PARTLY if share >= 0.5 else FAILS


def all_of(*verdicts: str) -> str:
    """For a claim of several parts: their verdict if they share one, otherwise partly."""
    return verdicts[0] if len(set(verdicts)) == 1 else PARTLY


def listed(values: pd.Series, form: str = "{}") -> str:
    return ", ".join(f"{label(str(name))} {form.format(value)}" for name, value in values.items())


def exceptions(cases: pd.Series) -> str:
    missing = ", ".join(cases.index[~cases])
    return f"{cases.sum()} of {len(cases)}" + (f" (not {missing})" if missing else "")


def best_on(indicator: str, claimed: int, problems: Sequence[str] = ()) -> Callable[[Evidence], Finding]:
    """The test of "the paper's algorithm has the best value on `claimed` problems"."""

    def best_count(evidence: Evidence) -> Finding:
        best, own = evidence.contest(indicator, on=problems).best, evidence.paper.proposes
        counts = best.sum().sort_values(ascending=False, kind="stable")
        rivals = listed(counts.drop(own)[lambda count: count > 0])
        return at_least(counts[own], claimed, len(best)), f"{counts[own]} of {len(best)} ({rivals})"

    return best_count


def only(problem: str, *expected: str) -> Callable[[Evidence], Finding]:
    """The test of "these algorithms reach every set, and no other does"."""
    n_sets = get_problem(problem).reference().n_sets

    def reach_all_sets(evidence: Evidence) -> Finding:
        contest = evidence.contest("sets_reached", expected, [problem])
        n_runs = contest.runs.shape[2]
        complete = pd.Series((contest.runs[0] == n_sets).sum(axis=1), contest.entrants)
        they_do = every(complete[list(expected)] >= USUALLY * n_runs)
        others_do_not = every(complete.drop(list(expected)) <= (1 - USUALLY) * n_runs)
        verdict = FAILS if they_do == FAILS else all_of(they_do, others_do_not)
        return verdict, f"runs of {n_runs} that reach all {n_sets} sets: {listed(complete)}"

    return reach_all_sets


def judge(claim: Claim, evidence: Evidence) -> Judgement:
    """The verdict at face value, unless it could be the work of our reconstruction, our own error or chance."""
    face, ours = claim.test(evidence)
    own = distances_of(evidence.cells[evidence.cells.algorithm == evidence.paper.proposes])
    if (own.basis == "reconstruction").any() and (close := (own.closeness == CLOSE).mean()) < FAITHFUL:
        why = f"It rests on our reconstruction, which is close to only {close:.0%} of its own printed cells."
        return Judgement(ours, INCONCLUSIVE, face, why)
    for lean, side in [(1, "its favour"), (-1, "its rivals' favour")]:
        if (shifted := claim.test(replace(evidence, lean=lean))[0]) != face:
            why = f"Our own distance from the printed cells decides it: counted in {side}, it gives '{shifted}'."
            return Judgement(ours, INCONCLUSIVE, face, why)
    drawn = replace(evidence, rng=np.random.default_rng(0))
    survives = np.mean([claim.test(drawn)[0] == face for _ in range(RESAMPLES)])
    if survives < SURVIVAL:
        return Judgement(
            ours, INCONCLUSIVE, face, f"Chance decides it: only {survives:.0%} of resamples give the same."
        )
    why = f"We get {_MEANINGS[face]}, in {survives:.0%} of resamples too, and by more than our own distance could undo."
    return Judgement(ours, face, face, why)


def tested_claims(paper: Paper, results: Results | None) -> pd.DataFrame:
    """A row per claim. Without the full protocol's `results`, none is tested."""
    evidence = results and Evidence(paper, results, compare_with_printed(paper, results["main"]))
    records = []
    for number, claim in enumerate(paper.claims, start=1):
        found = judge(claim, evidence) if evidence else Judgement("", "not tested", "", "It needs the full protocol.")
        rows, command = f"data/results/{file_name(paper.stem, claim.part)}", f"./reproduce.sh {paper.key}"
        test = f"{claim.test.__module__.replace('.', '/')}.py::{claim.test.__name__}"
        records.append((paper.key, number, claim.text, claim.printed, *found, rows, test, command))
    columns = ["paper", "number", "claim", "printed", *Judgement._fields, "rows", "test", "command"]
    return pd.DataFrame(records, columns=columns)
