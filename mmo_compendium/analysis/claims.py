"""The forms of claim that papers share. A claim's test takes evidence, and returns a `Finding`."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from mmo_compendium.analysis.evidence import Evidence
from mmo_core.algorithms import label
from mmo_core.problems import get_problem

HOLDS = "holds"
PARTLY = "partly"
FAILS = "fails"
INCONCLUSIVE = "inconclusive"
VERDICTS = (HOLDS, PARTLY, FAILS, INCONCLUSIVE)

USUALLY = 0.75  # the share of our runs that must show what a paper's figure shows of one run
SLACK = 0.1  # the share of the problems by which a rerun's count may fall short, since close results flip by chance


class Finding(NamedTuple):
    """What a claim's test finds in one body of evidence."""

    verdict: str  # holds, partly or fails
    details: str  # all the figures
    gist: str  # the main figure, in words that can follow "our rerun shows"
    wins: int | None = None  # if the claim is about one count of wins, that count


def at_least(found: float, claimed: int, of: int, exactly: bool = False) -> str:
    """The verdict on "on `claimed` of `of` problems", if it is `found` on that many.

    It holds if the count is short by no more than the `SLACK`. A paper's own count must be reached `exactly`.
    It holds partly if at least half of what is claimed is found.
    """
    slack = 0 if exactly else SLACK * of
    if found >= claimed - slack:
        return HOLDS
    if found >= claimed / 2:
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


def always(cases: pd.Series, what: str) -> Finding:
    """The finding on "on every problem". `cases` has a truth value per problem, and `what` names what is found."""
    n_true = int(cases.sum())
    return Finding(every(cases), exceptions(cases), f"{what} on {n_true} of {len(cases)} problems", n_true)


def best_on(indicator: str, claimed: int, problems: Sequence[str] = ()) -> Callable[[Evidence], Finding]:
    """The test of "the paper's algorithm has the best value on `claimed` of the `problems`" (by default, of all)."""

    def best_count(evidence: Evidence) -> Finding:
        is_best = evidence.contest(indicator, on=problems).best
        n_problems = len(is_best)
        wins = is_best.sum().sort_values(ascending=False, kind="stable")
        own_wins = int(wins[evidence.paper.proposes])
        rival_wins = wins.drop(evidence.paper.proposes)
        return Finding(
            verdict=at_least(own_wins, claimed, n_problems, exactly=evidence.is_printed),
            details=f"{own_wins} of {n_problems} ({listed(rival_wins[rival_wins > 0])})",
            gist=f"first place on {own_wins} of {n_problems} problems",
            wins=own_wins,
        )

    return best_count


def only(problem: str, *expected: str, part: str = "main") -> Callable[[Evidence], Finding]:
    """The test of "on `problem`, the algorithms `expected` reach every Pareto set, and no other does"."""
    n_sets = get_problem(problem).reference().n_sets

    def reach_all_sets(evidence: Evidence) -> Finding:
        contest = evidence.contest("sets_reached", [problem], part)
        sets_reached = contest.runs[0]  # entrants by runs
        n_runs = sets_reached.shape[1]
        complete_runs = pd.Series((sets_reached == n_sets).sum(axis=1), contest.entrants)
        theirs = complete_runs[list(expected)] / n_runs
        others = complete_runs.drop(list(expected)) / n_runs

        they_do = every(theirs >= USUALLY)
        others_do_not = every(others <= 1 - USUALLY)
        counts = " and ".join(f"{complete_runs[name]} for {label(name)}" for name in expected)
        most_of_others = complete_runs.drop(list(expected)).max()
        return Finding(
            verdict=FAILS if they_do == FAILS else all_of(they_do, others_do_not),
            details=f"runs of {n_runs} that reach all {n_sets} sets: {listed(complete_runs)}",
            gist=f"these numbers of {n_runs} runs that reach every set: {counts}, at most {most_of_others} for another",
        )

    return reach_all_sets
