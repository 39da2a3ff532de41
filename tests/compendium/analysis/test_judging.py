"""The rule for verdicts, on made-up rows and made-up printed cells; and the printed cells as evidence."""

import numpy as np
import pandas as pd
import pytest

from mmo_compendium.analysis import in_print
from mmo_compendium.analysis.agreement import printed_summaries
from mmo_compendium.analysis.claims import Finding, best_on
from mmo_compendium.analysis.evidence import Evidence
from mmo_compendium.analysis.in_print import PrintedEvidence
from mmo_compendium.analysis.judging import Rerun, found_in_print, judge, summed_up
from mmo_compendium.analysis.paper import Claim
from mmo_compendium.papers import PAPERS

WINS, HALF, LOSES = [0.5] * 4, [0.5, 0.5, 2, 2], [2] * 4


@pytest.fixture
def judged(monkeypatch):
    """Judges "best on all four problems". The rival always scores 1; the paper's method `ours`, and `printed`."""

    def judged(printed, ours, spread=0.01, basis="established", indicator="igdx"):
        cells = pd.DataFrame(
            {"problem": str(k), "algorithm": name, "ours": values[0], "printed": values[1]}
            for k, own in enumerate(zip(ours, printed or [10 * value for value in ours]))
            for name, values in [("hrea", own), ("rival", (1, 1))]
        ).assign(indicator=indicator, erratum="", basis=basis, table="1", mark="")
        is_close = np.maximum(cells.ours / cells.printed, cells.printed / cells.ours) <= 1.3
        cells["closeness"] = np.where(is_close, "close", "apart")
        in_tables = cells.rename(columns={"printed": "value"})
        monkeypatch.setattr(in_print, "printed_cells", lambda paper: in_tables if printed else in_tables[:0])

        rows = cells.merge(pd.Series(np.linspace(-spread, spread, 21), name="noise"), how="cross")
        rows[indicator] = rows.ours + rows.noise
        evidence = Evidence(PAPERS["hrea"], {"main": rows}, cells)
        return judge(Claim("", "", best_on(indicator, 4), "main"), evidence)

    return judged


@pytest.mark.parametrize(
    ("printed", "ours", "options", "expected", "why"),
    [
        # The two agree, whatever we had to guess.
        (WINS, WINS, {}, ("holds", "holds", "holds"), "both show first place on 4 of 4"),
        (HALF, HALF, {}, ("partly", "partly", "partly"), "both show first place on 2 of 4"),
        (LOSES, LOSES, {}, ("fails", "fails", "fails"), "both show first place on 0 of 4"),
        (WINS, WINS, {"basis": "reconstruction"}, ("holds", "holds", "holds"), "both show"),
        (LOSES, LOSES, {"indicator": "psp"}, ("holds", "holds", "holds"), "both show first place on 4 of 4"),
        # Both say "holds", but most resamples do not.
        (WINS, [0.97] * 4, {"spread": 0.9}, ("holds", "holds", "inconclusive"), "More runs"),
        # The paper's own cells fall short.
        (HALF, WINS, {}, ("partly", "holds", "partly"), "tables show first place on 2 of 4"),
        (HALF, LOSES, {}, ("partly", "fails", "partly"), "rerun shows first place on 0 of 4"),
        (LOSES, WINS, {}, ("fails", "holds", "fails"), "tables show first place on 0 of 4"),
        # Only our rerun falls short.
        (WINS, [0.5, 0.5, 0.5, 2], {}, ("holds", "partly", "partly"), "rerun shows first place on 3 of 4"),
        ([0.98] * 4, [1.04] * 4, {}, ("holds", "fails", "inconclusive"), "taken out, it shows first place on 4 of 4"),
        (WINS, [0.5, 0.5, 0.5, 1.01], {"spread": 0.4}, ("holds", "partly", "inconclusive"), "More runs"),
        (WINS, LOSES, {"basis": "reconstruction"}, ("holds", "fails", "inconclusive"), "close to only 0%"),
        # Only a figure shows it.
        (None, WINS, {}, ("", "holds", "holds"), "prints no numbers"),
        (None, HALF, {}, ("", "partly", "partly"), "first place on 2 of 4"),
        (None, LOSES, {}, ("", "fails", "fails"), "first place on 0 of 4"),
        (None, [0.97] * 4, {"spread": 0.9}, ("", "holds", "inconclusive"), "More runs"),
        (None, WINS, {"basis": "reconstruction"}, ("", "holds", "holds"), "first place on 4 of 4"),
        (None, HALF, {"basis": "reconstruction"}, ("", "partly", "inconclusive"), "our reconstruction"),
    ],
)
def test_every_outcome_of_the_rule(judged, printed, ours, options, expected, why):
    found = judged(printed, ours, **options)
    assert (found.in_print, found.on_our_runs, found.verdict) == expected
    assert why in found.why
    assert ("would settle it" in found.why) == (found.verdict == "inconclusive")


@pytest.mark.parametrize(("share", "verdict"), [(0.49, "inconclusive"), (0.5, "holds"), (0.79, "holds")])
def test_a_claim_that_holds_in_print_needs_half_of_the_resamples(share, verdict):
    win = Finding("holds", "", "a win")
    rerun = Rerun(found=win, corrected=win, resamples_agree=share, interval="", reconstruction_close=1)
    assert summed_up(rerun, win).verdict == verdict


def test_our_rerun_can_fail_a_claim_that_holds_in_print():
    # Taking out a median offset wins half of the problems back, so a count of wins cannot show this outcome.
    loss = Finding("fails", "", "a loss")
    rerun = Rerun(found=loss, corrected=loss, resamples_agree=0.9, interval="", reconstruction_close=1)
    assert summed_up(rerun, Finding("holds", "", "a win")).verdict == "fails"


def test_the_offset_has_a_sign(judged):
    # We are better than printed, so our error cannot explain a loss. Taking it out makes things no better.
    found = judged(printed=[0.9] * 4, ours=[0.8, 0.8, 0.8, 1.05])
    assert found.verdict == "partly"


def test_a_count_has_an_interval(judged):
    assert judged(WINS, WINS).interval == "4 to 4"
    noisy = judged(WINS, [0.5, 0.5, 1.001, 1.001], spread=0.4)
    assert noisy.interval == "2 to 4" and noisy.resamples_agree < 0.9


def test_the_variants_of_a_sweep_share_one_offset():
    rows = pd.DataFrame({"problem": "MMF1", "algorithm": "hrea", "variant": ["hrea", "b"], "igdx": [1.0, 2.0]})
    cells = pd.DataFrame([{"indicator": "igdx", "algorithm": "hrea", "ours": 3, "printed": 1, "erratum": ""}])
    evidence = Evidence(PAPERS["hrea"], {"p": rows}, cells, corrected=True)
    assert evidence.contest("igdx", part="p").table.loc["MMF1"].tolist() == [1, 2]


def printed(key):
    return PrintedEvidence(PAPERS[key], {}, pd.DataFrame())


@pytest.mark.parametrize(("key", "table"), [("mmoea_cas", "3"), ("mmode_ap", "4")])
def test_the_printed_marks_add_up_to_the_printed_counts(key, table):
    counts = printed_summaries(PAPERS[key]).query("table == @table and quantity == 'n_worse'")
    wins = printed(key).contest("igdx").tally(PAPERS[key].proposes).wins
    assert wins.to_dict() == counts.set_index("algorithm").value.to_dict()


def test_the_printed_cells_give_the_printed_friedman_places():
    """The ranks themselves differ a little, since four decimals make ties that the authors did not have."""
    places = printed_summaries(PAPERS["mmode_ap"]).query("table == '6' and indicator == 'igdx' and quantity == 'place'")
    assert list(printed("mmode_ap").contest("igdx").ranks.index) == list(places.sort_values("value").algorithm)


def test_an_illegible_cell_does_not_count_against_the_paper():
    contest = printed("nsga2_grid").contest("igdx")
    assert np.isnan(contest.table.loc["MMF1", "nsga2_gr"])
    assert contest.beats("nsga2_gr", "mo_ring_pso_scd")["MMF1"]


def test_a_claim_about_a_figure_has_no_verdict_in_print():
    paper = PAPERS["hrea"]
    assert [found_in_print(claim, paper) is None for claim in paper.claims] == [
        number in (6, 7) for number in range(1, 10)
    ]
