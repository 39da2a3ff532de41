"""The one rule that judges every claim: by the paper's own tables, and by our rerun."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from mmo_compendium.analysis.agreement import CLOSE, compare_with_printed, distances_of
from mmo_compendium.analysis.claims import FAILS, HOLDS, INCONCLUSIVE, Finding
from mmo_compendium.analysis.evidence import Evidence
from mmo_compendium.analysis.in_print import NotPrinted, PrintedEvidence
from mmo_compendium.analysis.paper import Claim, Paper
from mmo_compendium.runs.result_files import Results, file_name

RESAMPLES = 100  # how often the runs are drawn anew, to see whether chance decides a verdict
SURVIVAL = 0.8  # the share of those resamples that must give the same verdict
MAJORITY = 0.5  # the share that is enough for "holds" where the paper's own tables say so too
INTERVAL = (0.05, 0.95)  # the quantiles of a count over the resamples
FAITHFUL = 0.9  # the share of its printed cells that a reconstruction must be close to, to count against the paper

# Programs may read these by position, so a new one goes last.
COLUMNS = [
    *("paper", "number", "claim", "printed", "ours", "verdict", "on_our_runs", "why", "rows", "test", "command"),
    *("in_print", "resamples_agree", "interval", "rests_on"),
]


class Judgement(NamedTuple):
    """The final word on a claim."""

    ours: str  # our figures
    verdict: str  # it sums up the two that follow
    on_our_runs: str
    why: str
    in_print: str = ""  # empty if the claim rests on a figure alone
    resamples_agree: float = np.nan  # the share of resamples that give `on_our_runs`
    interval: str = ""  # for a count of wins, its range in nine resamples of ten


_NOT_TESTED = Judgement(ours="", verdict="not tested", on_our_runs="", why="It needs the full protocol.")


class Rerun(NamedTuple):
    """What our runs say of a claim, and how far that can be trusted."""

    found: Finding
    corrected: Finding  # with each column's median offset from print taken out
    resamples_agree: float
    interval: str
    reconstruction_close: float  # the share of its cells that our form of the method is close to; 1 if it is no guess


def _share_close_if_reconstructed(evidence: Evidence) -> float:
    cells = evidence.cells
    own_cells = distances_of(cells[cells.algorithm == evidence.paper.proposes])
    if not (own_cells.basis == "reconstruction").any():
        return 1.0
    return float((own_cells.closeness == CLOSE).mean())


def _interval_of(findings: list[Finding]) -> str:
    counts = [finding.wins for finding in findings if finding.wins is not None]
    if not counts:
        return ""
    low, high = np.quantile(counts, INTERVAL, method="nearest")
    return f"{low} to {high}"


def rerun_of(claim: Claim, evidence: Evidence) -> Rerun:
    """Test a claim on our runs: as they are, corrected, and resampled."""
    found = claim.test(evidence)
    resampled = replace(evidence, rng=np.random.default_rng(0))  # each test of it draws anew
    resamples = [claim.test(resampled) for _ in range(RESAMPLES)]
    return Rerun(
        found=found,
        corrected=claim.test(replace(evidence, corrected=True)),
        resamples_agree=float(np.mean([each.verdict == found.verdict for each in resamples])),
        interval=_interval_of(resamples),
        reconstruction_close=_share_close_if_reconstructed(evidence),
    )


def found_in_print(claim: Claim, paper: Paper) -> Finding | None:
    """Test a claim on the paper's own tables. None if they have no numbers for it."""
    try:
        return claim.test(PrintedEvidence(paper, results={}, cells=pd.DataFrame()))
    except NotPrinted:
        return None


def _doubt_about(rerun: Rerun, printed: Finding | None) -> str:
    """Why our verdict cannot stand alone, and what would settle the claim. Empty if it can."""
    ours = rerun.found.verdict
    # Printed cells let us take our offset out, so only the harshest verdict then needs a faithful reconstruction.
    needs_faithfulness = ours == FAILS if printed else ours != HOLDS
    if needs_faithfulness and rerun.reconstruction_close < FAITHFUL:
        return (
            f"But our reconstruction is close to only {rerun.reconstruction_close:.0%} of its printed cells, "
            "so the fault may be ours. The authors' code would settle it."
        )
    if printed and rerun.corrected.verdict != ours:
        return (
            f"With our columns' offsets from print taken out, it shows {rerun.corrected.gist}. "
            "So the fault may be ours. The authors' code, or their single runs, would settle it."
        )
    if rerun.resamples_agree < SURVIVAL:
        return f"Only {rerun.resamples_agree:.0%} of resamples give that verdict. More runs would settle it."
    return ""


def _figures(rerun: Rerun, printed: Finding | None) -> str:
    """A sentence or two with the claim's own figures."""
    if printed is None:
        return f"The paper prints no numbers for this. Our rerun shows {rerun.found.gist}."
    if printed.gist == rerun.found.gist:
        return f"The paper's tables and our rerun both show {printed.gist}."
    return f"The paper's tables show {printed.gist}. Our rerun shows {rerun.found.gist}."


def summed_up(rerun: Rerun, printed: Finding | None) -> Judgement:
    """The rule. The paper's verdict stands if ours is the same, or if its own tables fall short of its sentence.

    Otherwise ours stands, unless our own error or chance could explain it. Then the claim is inconclusive. So is a
    "holds" that most resamples would undo.
    """
    ours = rerun.found.verdict
    why = _figures(rerun, printed)
    confirmed = ours == HOLDS and rerun.resamples_agree >= MAJORITY
    if printed and (confirmed or printed.verdict != HOLDS):
        verdict = printed.verdict
        if rerun.resamples_agree < SURVIVAL:
            why = f"{why} Ours is a close call, which only {rerun.resamples_agree:.0%} of resamples repeat."
    elif doubt := _doubt_about(rerun, printed):
        verdict = INCONCLUSIVE
        why = f"{why} {doubt}"
    else:
        verdict = ours
    in_print = printed.verdict if printed else ""
    return Judgement(rerun.found.details, verdict, ours, why, in_print, rerun.resamples_agree, rerun.interval)


def judge(claim: Claim, evidence: Evidence) -> Judgement:
    """Test a claim in print and on our runs, and sum the two verdicts up."""
    return summed_up(rerun_of(claim, evidence), found_in_print(claim, evidence.paper))


def _source_of(test: Callable) -> str:
    """Where a claim's test is, as `path/to/module.py::function`."""
    path = test.__module__.replace(".", "/")
    return f"{path}.py::{test.__name__}"


def tested_claims(paper: Paper, results: Results | None) -> pd.DataFrame:
    """A row per claim, with its judgement and where to check it. Without the full protocol's `results`, none is tested.

    Besides the claim and the fields of `Judgement`, it has the columns rows (the result file), test (the function),
    command (which makes the rows anew) and rests_on (what we fitted or supplied, if the claim holds).
    """
    evidence = None
    if results:
        evidence = Evidence(paper, results, compare_with_printed(paper, results["main"]))

    records = []
    for number, claim in enumerate(paper.claims, start=1):
        judgement = _NOT_TESTED if evidence is None else judge(claim, evidence)
        what = {"paper": paper.key, "number": number, "claim": claim.text, "printed": claim.printed}
        where = {
            "rows": f"data/results/{file_name(paper.stem, claim.part)}",
            "test": _source_of(claim.test),
            "command": f"./reproduce.sh {paper.key}",
        }
        rests_on = paper.rests_on if judgement.verdict == HOLDS else ""
        records.append(what | judgement._asdict() | where | {"rests_on": rests_on})
    return pd.DataFrame(records, columns=COLUMNS)
