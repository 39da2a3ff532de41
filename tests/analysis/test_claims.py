from mmo_core.analysis.claims import all_of, at_least, every


def test_the_rules_for_verdicts():
    assert [at_least(count, 10, 22) for count in (12, 8, 7, 5, 4)] == ["holds", "holds", "partly", "partly", "fails"]
    assert [every(cases) for cases in ([True] * 2, [True, False], [True, False, False])] == ["holds", "partly", "fails"]
    assert [all_of("holds", other) for other in ("holds", "fails")] == ["holds", "partly"]
