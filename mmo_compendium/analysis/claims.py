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

HOLDS = "holds"
PARTLY = "partly"
FAILS = "fails"
INCONCLUSIVE = "inconclusive"
VERDICTS = (HOLDS, PARTLY, FAILS, INCONCLUSIVE)

RESAMPLES = 100  # how often the runs are drawn anew, to see whether chance decides a verdict
SURVIVAL = 0.8  # the share of those resamples that must give the same verdict
FAITHFUL = 0.9  # the share of its printed cells that a reconstruction must be close to, for a verdict to rest on it
USUALLY = 0.75  # the share of our runs that must show what a paper's figure shows of one run

_MEANINGS = {HOLDS: "what is claimed", PARTLY: "part of what is claimed", FAILS: "less than half of what is claimed"}
_LEANS = {1: "its favour", -1: "its rivals' favour"}  # the values of `Evidence.lean`, in words

Finding = tuple[str, str]  # what a claim's test returns: the verdict at face value, and our numbers in words


class Judgement(NamedTuple):
    """The final word on a claim."""

    ours: str  # our numbers, in words
    verdict: str
    on_our_runs: str  # the verdict at face value
    why: str


_NOT_TESTED = Judgement(ours="", verdict="not tested", on_our_runs="", why="It needs the full protocol.")


def at_least(ours: float, claimed: int, of: int) -> str:
    """The verdict on "on `claimed` of `of` problems", if we find it on `ours`.

    It holds if we fall short by at most a tenth of the problems, since close results flip by chance. It holds partly
    if we find at least half of what is claimed.
    """
    if ours >= claimed - of / 10:
        return HOLDS
    if ours >= claimed / 2:
        return PARTLY
    return FAILS


def every(cases: pd.Series | pd.DataFrame | Sequence[bool]) -> str:
    """The verdict on "always": it holds if all of the `cases` are true, and partly if at least half are."""
    share = np.asarray(cases).mean()
    if share == 1:
        return HOLDS
    if share >= 0.5:
        return PARTLY
    return FAILS


def all_of(*verdicts: str) -> str:
    """The verdict on a claim of several parts: theirs if they share one, otherwise partly."""
    return verdicts[0] if len(set(verdicts)) == 1 else PARTLY


def listed(values: pd.Series, form: str = "{}") -> str:
    """A series as text, such as "HREA 3, CPDEA 1". Algorithm ids become names, and `form` formats each value."""
    entries = [f"{label(str(name))} {form.format(value)}" for name, value in values.items()]
    return ", ".join(entries)


def exceptions(cases: pd.Series) -> str:
    """How many of the `cases` are true, and which are not, such as "9 of 10 (not MMF7)"."""
    text = f"{cases.sum()} of {len(cases)}"
    false_cases = ", ".join(cases.index[~cases])
    if false_cases:
        text += f" (not {false_cases})"
    return text


def best_on(indicator: str, claimed: int, problems: Sequence[str] = ()) -> Callable[[Evidence], Finding]:
    """The test of "the paper's algorithm has the best value on `claimed` of the `problems`" (by default, of all)."""

    def best_count(evidence: Evidence) -> Finding:
        is_best = evidence.contest(indicator, on=problems).best
        n_problems = len(is_best)
        wins = is_best.sum().sort_values(ascending=False, kind="stable")
        own_wins = wins[evidence.paper.proposes]
        rival_wins = wins.drop(evidence.paper.proposes)
        rivals = listed(rival_wins[rival_wins > 0])
        return at_least(own_wins, claimed, n_problems), f"{own_wins} of {n_problems} ({rivals})"

    return best_count


def only(problem: str, *expected: str) -> Callable[[Evidence], Finding]:
    """The test of "on `problem`, the algorithms `expected` reach every Pareto set, and no other does"."""
    n_sets = get_problem(problem).reference().n_sets

    def reach_all_sets(evidence: Evidence) -> Finding:
        contest = evidence.contest("sets_reached", expected, [problem])
        sets_reached = contest.runs[0]  # entrants by runs
        n_runs = sets_reached.shape[1]
        complete_runs = pd.Series((sets_reached == n_sets).sum(axis=1), contest.entrants)

        they_do = every(complete_runs[list(expected)] >= USUALLY * n_runs)
        others_do_not = every(complete_runs.drop(list(expected)) <= (1 - USUALLY) * n_runs)
        verdict = FAILS if they_do == FAILS else all_of(they_do, others_do_not)
        return verdict, f"runs of {n_runs} that reach all {n_sets} sets: {listed(complete_runs)}"

    return reach_all_sets


def _doubt_from_reconstruction(evidence: Evidence) -> str | None:
    """A reason for doubt, if we had to reconstruct the paper's algorithm, and ours misses too many printed cells."""
    cells = evidence.cells
    own_cells = distances_of(cells[cells.algorithm == evidence.paper.proposes])
    if not (own_cells.basis == "reconstruction").any():
        return None
    share_close = (own_cells.closeness == CLOSE).mean()
    if share_close >= FAITHFUL:
        return None
    return f"It rests on our reconstruction, which is close to only {share_close:.0%} of its own printed cells."


def _doubt_from_our_distance(claim: Claim, evidence: Evidence, face_verdict: str) -> str | None:
    """A reason for doubt, if shifting our runs by their distance from the printed cells changes the verdict."""
    for lean, side in _LEANS.items():
        shifted, _ = claim.test(replace(evidence, lean=lean))
        if shifted != face_verdict:
            return f"Our own distance from the printed cells decides it: counted in {side}, it gives '{shifted}'."
    return None


def _share_of_resamples_that_agree(claim: Claim, evidence: Evidence, face_verdict: str) -> float:
    resampled = replace(evidence, rng=np.random.default_rng(0))  # each test of it draws anew
    n_same = 0
    for _ in range(RESAMPLES):
        verdict, _words = claim.test(resampled)
        if verdict == face_verdict:
            n_same += 1
    return n_same / RESAMPLES


def judge(claim: Claim, evidence: Evidence) -> Judgement:
    """The verdict at face value, or inconclusive if our reconstruction, our own error or chance could explain it."""
    face_verdict, ours = claim.test(evidence)

    doubt = _doubt_from_reconstruction(evidence) or _doubt_from_our_distance(claim, evidence, face_verdict)
    if doubt:
        return Judgement(ours, INCONCLUSIVE, face_verdict, doubt)

    share = _share_of_resamples_that_agree(claim, evidence, face_verdict)
    if share < SURVIVAL:
        why = f"Chance decides it: only {share:.0%} of resamples give the same."
        return Judgement(ours, INCONCLUSIVE, face_verdict, why)

    meaning = _MEANINGS[face_verdict]
    why = f"We get {meaning}, in {share:.0%} of resamples too, and by more than our own distance could undo."
    return Judgement(ours, face_verdict, face_verdict, why)


def _source_of(test: Callable) -> str:
    """Where a claim's test is, as `path/to/module.py::function`."""
    path = test.__module__.replace(".", "/")
    return f"{path}.py::{test.__name__}"


def tested_claims(paper: Paper, results: Results | None) -> pd.DataFrame:
    """A row per claim, with its judgement and where to check it. Without the full protocol's `results`, none is tested.

    The columns are paper, number, claim and printed; the fields of `Judgement`; and then rows (the result file),
    test (the function) and command (which makes the rows anew).
    """
    evidence = None
    if results:
        evidence = Evidence(paper, results, compare_with_printed(paper, results["main"]))

    records = []
    for number, claim in enumerate(paper.claims, start=1):
        judgement = _NOT_TESTED if evidence is None else judge(claim, evidence)
        result_file = f"data/results/{file_name(paper.stem, claim.part)}"
        test = _source_of(claim.test)
        command = f"./reproduce.sh {paper.key}"
        records.append((paper.key, number, claim.text, claim.printed, *judgement, result_file, test, command))
    columns = ["paper", "number", "claim", "printed", *Judgement._fields, "rows", "test", "command"]
    return pd.DataFrame(records, columns=columns)
