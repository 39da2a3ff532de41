from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import runs

from mmo_compendium.analysis.claims import all_of, at_least, every, only
from mmo_compendium.analysis.evidence import Evidence
from mmo_compendium.analysis.statistics import marks
from mmo_compendium.papers import PAPERS
from mmo_compendium.runs.result_files import load


def test_the_rules_for_verdicts():
    assert [at_least(count, 10, 22) for count in (12, 8, 7, 5, 4)] == ["holds", "holds", "partly", "partly", "fails"]
    assert [every(cases) for cases in ([True] * 2, [True, False], [True, False, False])] == ["holds", "partly", "fails"]
    assert [all_of("holds", other) for other in ("holds", "fails")] == ["holds", "partly"]


def test_a_papers_own_count_gets_no_slack():
    assert [at_least(count, 13, 14, exactly=True) for count in (13, 12, 6)] == ["holds", "partly", "fails"]


@pytest.mark.parametrize(("own", "rival", "verdict"), [(21, 0, "holds"), (21, 10, "partly"), (5, 0, "fails")])
def test_only_means_that_the_others_rarely_do(own, rival, verdict):
    reached = 1 + np.r_[np.arange(21) < own, np.arange(21) < rival]
    rows = pd.DataFrame({"problem": "MMF10", "algorithm": np.repeat(["hrea", "rival"], 21), "sets_reached": reached})
    assert only("MMF10", "hrea")(Evidence(PAPERS["hrea"], {"main": rows}, pd.DataFrame()))[0] == verdict


@pytest.mark.parametrize(("indicator", "against"), [("igdx", "nsga2"), ("psp", None)])
def test_claims_see_the_marks_of_the_tables(indicator, against):
    paper = replace(PAPERS["nsga2_grid"], claims=[])
    results = load(paper.stem)
    ours = Evidence(paper, results, pd.DataFrame()).contest(indicator).marks(against)
    theirs = marks(results["main"], indicator, against, "median").replace("", "tie")[ours.columns]
    assert ours.to_numpy().tolist() == theirs.to_numpy().tolist()


def evidence_of(**cells):
    return Evidence(PAPERS["hrea"], {"main": runs("igdx", **cells)}, pd.DataFrame())


@pytest.mark.parametrize(("own", "rival"), [([np.nan] * 3, [np.nan] * 3), ([1, np.nan, 2], [1, 2, 3])])
def test_no_claim_is_tested_on_missing_values(own, rival):
    with pytest.raises(ValueError, match=r"igdx is missing \(NaN\) in runs of hrea on MMF1"):
        evidence_of(hrea=own, rival=rival).contest("igdx")


def test_no_claim_is_tested_on_another_problem_than_it_names():
    with pytest.raises(ValueError, match="no runs on MMF2"):
        evidence_of(hrea=[1, 2], rival=[3, 4]).contest("igdx", on=["MMF1", "MMF2"])
