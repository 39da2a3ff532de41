"""`analyze` and `suggest`: evaluations that are made elsewhere."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import mmo_core as mmo

pytestmark = pytest.mark.filterwarnings("error")
PLANE = mmo.Problem(None, [-5, -5], [5, 5])
BAKING = mmo.Problem(
    None,
    variables={"minutes": mmo.Real(10, 40), "eggs": mmo.Integer(1, 6), "fat": mmo.Choice(["butter", "lard", "oil"])},
    objectives={"energy": "min", "taste": "max"},
)


def measured(X):
    """Two sets: 2 <= |x1| <= 3, with x2 = 0."""
    x1, x2 = np.transpose(X)
    return pd.DataFrame({"x1": x1, "x2": x2, "f1": np.hypot(abs(x1) - 2, x2), "f2": np.hypot(abs(x1) - 3, x2)})


def at_random(n, seed=0):
    return measured(np.random.default_rng(seed).uniform(-5, 5, (n, 2)))


def baked(designs):
    loss = abs(designs.eggs - 3) + 3 * (designs.fat == "lard")
    return designs.assign(energy=designs.minutes / 10 + loss, taste=np.sqrt(designs.minutes) - loss)


@pytest.fixture(scope="module")
def bakes():
    table = pd.DataFrame()
    for _ in range(7):
        text = pd.concat([table, baked(mmo.suggest(BAKING, table, 8, seed=1))]).to_csv(index=False)
        table = pd.read_csv(io.StringIO(text))
    return table


def test_a_campaign_finds_both_recipes_and_repeats_no_design(bakes):
    summary = mmo.analyze(BAKING, bakes).summary()
    assert len(bakes.drop_duplicates()) == 56 and summary.converged[[0, 1]].all()
    assert sorted(summary.fat[[0, 1]]) == ["butter", "oil"] and set(summary.eggs) == {"3"}


def test_distant_sets_stay_apart_and_the_least_bad_do_not_pass_for_converged():
    for seed in range(10):
        result = mmo.analyze(PLANE, at_random(80, seed))
        assert all(np.ptp(found.X[:, 0]) < 3.5 and not found.local for found in mmo.split_sets(result))
        assert not result.summary().converged.any() and "only the best so far" in result.trust


@pytest.mark.parametrize("algorithm", ["hrea", "sieve"])
def test_a_long_runs_table_shows_its_local_set(algorithm):
    table = mmo.minimize("MMF11", algorithm, seed=1).evaluations
    assert [found.local for found in mmo.split_sets(mmo.analyze("MMF11", table))][:2] == [False, True]


@settings(max_examples=10)
@given(st.permutations(range(6)), st.sampled_from([str.upper, str.title, " {} ".format]), st.integers(0, 56))
def test_the_form_of_a_table_does_not_matter(bakes, order, spelt, blank):
    untidy = bakes.assign(note="=1+1", fat=bakes.fat.map(spelt)).iloc[:, list(order)].rename(columns=spelt)
    untidy = untidy.reindex([*range(blank), -1, *range(blank, 56)])
    assert mmo.analyze(BAKING, untidy).to_frame().equals(mmo.analyze(BAKING, bakes).to_frame())
    assert mmo.suggest(BAKING, untidy, 2, seed=1).equals(mmo.suggest(BAKING, bakes, 2, seed=1))


@pytest.mark.parametrize("objectives", [["values_0", "values_1"], ["values_energy", "values_taste"]])
def test_optunas_table_is_read(bakes, objectives):
    trials = bakes.set_axis(["params_minutes", "params_eggs", "params_fat", *objectives], axis=1).assign(
        state="COMPLETE"
    )
    assert mmo.analyze(BAKING, trials).to_frame().equals(mmo.analyze(BAKING, bakes).to_frame())


@pytest.mark.parametrize("call", [mmo.analyze, mmo.suggest])
@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        ("fat", "ghee", "row 4 .* 'ghee' for fat; the options are"),
        ("taste", "4,5", "row 4 .* '4,5' for taste, which is not a number"),
        ("taste", "4.5", "row 4 .* a number stored as text"),
        ("eggs", 2.5, "row 4 .* needs a whole number for eggs"),
        ("minutes", None, "row 4 .* needs a number for minutes"),
    ],
)
def test_a_bad_cell_or_a_missing_column_is_named(bakes, call, column, cell, message):
    table = bakes.astype(object)
    table.loc[3, column] = cell
    with pytest.raises(ValueError, match=message):
        call(BAKING, table)
    with pytest.raises(ValueError, match=f"needs one column '{column}'"):
        call(BAKING, bakes.drop(columns=column))


@pytest.mark.parametrize("n_rows", [0, 40, 10_000])
def test_designs_under_way_are_kept_clear_of(n_rows):
    table = at_random(n_rows)
    first = mmo.suggest(PLANE, table, 5, seed=1)
    second = mmo.suggest(PLANE, pd.concat([table, first]), 5, seed=1)
    assert second.shape == (5, 2) and cdist(first, second).min() > 0.01
    assert mmo.suggest(PLANE, first, 5, seed=1).shape == (5, 2)


def test_failures_are_avoided_and_counted():
    table = at_random(80)
    table["Why failed"] = np.where(table.x1 < 0, "it burnt", None)
    assert mmo.suggest(PLANE, table, 8, seed=1).x1.median() > 1
    result = mmo.analyze(PLANE, table)
    assert result.n_failed == (table.x1 < 0).sum() and result.X[:, 0].min() >= 0


def test_suggestions_meet_the_formulas_from_the_first_on():
    mixture = mmo.Problem(
        None,
        variables={name: mmo.Real(0, 1) for name in "abc"},
        objectives=["cost", "risk"],
        equalities=lambda mix: sum(mix.values()) - 1,
        constraints=lambda mix: mix["a"] - 0.3,
    )
    table = pd.DataFrame()
    for _ in range(7):
        new = mmo.suggest(mixture, table, 10, seed=1)
        assert len(new) == 10 and np.allclose(new.sum(axis=1), 1, atol=1e-4) and new.a.max() <= 0.3
        table = pd.concat([table, new.assign(cost=new.b - new.a, risk=new.c**2)])
    assert mmo.analyze(mixture, table).F[:, 0].min() == pytest.approx(-0.3, abs=0.03)  # at a = 0.3, b = 0


def test_a_measured_constraint_is_a_column():
    table = at_random(80).assign(g1=lambda rows: rows.x1)
    problem = mmo.Problem(None, [-5, -5], [5, 5], constraints=True)
    assert mmo.analyze(problem, table).X[:, 0].max() <= 0 and mmo.suggest(problem, table, 8, seed=1).x1.max() < 0.1


def test_repeats_are_averaged(tmp_path):
    table = pd.DataFrame({"x1": [1, 1, 2, 2], "x2": 0, "f1": [1, 3, 5, 7], "f2": [9, 9, 4, 4]})
    result = mmo.analyze(PLANE, table)
    assert sorted(result.F.tolist()) == [[2, 9], [6, 4]] and result.noise.tolist() == pytest.approx([1, 0])
    result.save(tmp_path / "result.npz")
    assert mmo.load_result(tmp_path / "result.npz").summary().equals(result.summary())


def test_a_small_space_runs_out():
    problem = mmo.Problem(None, variables={"a": mmo.Integer(0, 2), "b": mmo.Choice(["x", "y"])}, n_obj=2)
    first = mmo.suggest(problem, n=4, seed=1)
    rest = mmo.suggest(problem, first, 4, seed=1)
    assert len(rest) == 2 and len(pd.concat([first, rest]).drop_duplicates()) == 6


@pytest.mark.parametrize(
    "call",
    [mmo.minimize, lambda problem: mmo.analyze(problem, at_random(9)).robustness(), lambda p: p.evaluate([[0, 0]])],
)
def test_what_needs_the_function_says_so(call):
    with pytest.raises(TypeError, match="has no function"):
        call(PLANE)
