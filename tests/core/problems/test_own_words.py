"""Named variables, objectives to maximize, and labels."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from support import hill_climber, study, two_wells

import mmo_core as mmo
from mmo_core.algorithms import CATALOGUE

BOX = [-2, -1], [2, 1]
SIZE = {"pop_size": 20, "max_evals": 400, "seed": 1}
ODD = '=1+1 <b>$a_b^$, "Ø"'
VARIABLES = {
    "rate": mmo.Real(1e-5, 1e-1, log=True),
    "metal": mmo.Choice(["steel", ODD, "lead"]),
    "ohms": mmo.Choice([680, 330, 470]),
    "bolts": mmo.Integer(2, 9),
}


def part(design):
    decades = np.log10(design["rate"]) + 3
    waste = 5 * (design["metal"] == "lead") + 5 * (design["ohms"] != 470) + 5 * abs(design["bolts"] - 4)
    return {"life": 10 - (decades - 1) ** 2 - waste, "note": "ignored", "cost": decades**2 + waste}


def named(f=part, variables=VARIABLES, **options):
    return mmo.Problem(f, variables=variables, objectives={"cost": "min", "life": "max"}, **options)


@pytest.fixture(scope="module")
def result():
    return mmo.minimize(named(), pop_size=40, max_evals=3000, seed=1)


@pytest.mark.parametrize("algorithm", [*CATALOGUE, hill_climber])
@pytest.mark.parametrize("constraints", [None, lambda X: 0.3 - X[:, 1]])
def test_maximizing_is_minimizing_the_negative(algorithm, constraints):
    turned = mmo.Problem(
        lambda X: two_wells(X) * [1, -1], *BOX, objectives={"a": "min", "b": "max"}, constraints=constraints
    )
    plain = mmo.Problem(two_wells, *BOX, objectives=["a", "b"], constraints=constraints)
    first, second = (mmo.minimize(problem, algorithm, history=True, **SIZE) for problem in (turned, plain))
    for one, other in zip((first, *first.history), (second, *second.history), strict=True):
        assert_array_equal(np.c_[one.X, one.F], np.c_[other.X, other.F * [1, -1]])
    for table in (mmo.Result.to_frame, mmo.Result.shortlist, lambda result: result.evaluations):
        assert table(first).equals(table(second).assign(b=lambda frame: -frame.b))


def test_scores_and_robustness_heed_the_signs(cache):
    def problem(sign, sense):
        options = {"objectives": {"a": "min", "b": sense}, "hv_ref": [2, 2 * sign]}
        return mmo.Problem(lambda X: two_wells(X) * [1, sign], *BOX, reference=[[[0, 0], [0.5, 0], [1, 0]]], **options)

    problems = problem(1, "min"), problem(-1, "max")
    plain, turned = (mmo.minimize(each, **SIZE) for each in problems)
    assert mmo.score(turned.X, turned.F, turned.problem) == pytest.approx(mmo.score(plain.X, plain.F, plain.problem))
    assert turned.robustness().equals(plain.robustness())
    pooled = [mmo.Problem(each.f, *BOX, objectives=dict(zip("ab", each.senses or ["min"] * 2))) for each in problems]
    first, second = (study(["nsga2", "hrea"], each)[["igdx", "igdf"]] for each in pooled)
    assert np.allclose(first, second)


def test_the_function_gets_each_design_by_name():
    seen = []
    mmo.minimize(named(lambda design: seen.append(design) or part(design)), **SIZE)
    assert {tuple(map(type, design.values())) for design in seen} == {(float, str, int, int)}
    assert {design["ohms"] for design in seen} == {330, 470, 680}


def test_tables_show_the_labels_and_the_signs(result):
    summary = result.summary()
    assert set(summary.metal) == {"steel", ODD} and set(summary.ohms) == {"470"} and not summary.local.any()
    for row in pd.concat([result.to_frame(), result.evaluations.head(50)]).to_dict("records"):
        assert (row["cost"], row["life"]) == (part(row)["cost"], part(row)["life"])


def test_columns_of_designs_and_bounds_with_kinds_give_the_same_run(result):
    by_columns = named(
        lambda designs: pd.DataFrame(map(part, pd.DataFrame(designs).to_dict("records"))), vectorized=True
    )

    def by_places(x):
        return part(
            {
                "rate": x[0],
                "metal": ["steel", ODD, "lead"][int(x[1])],
                "ohms": [330, 470, 680][int(x[2])],
                "bolts": x[3],
            }
        )

    box = {"lower": [1e-5, 0, 0, 2], "upper": [0.1, 2, 2, 9], "kinds": ["log", "category", "integer", "integer"]}
    for problem in (by_columns, named(by_places, list(VARIABLES), vectorized=False, **box)):
        assert_array_equal(mmo.minimize(problem, pop_size=40, max_evals=3000, seed=1).X, result.X)


def test_labels_survive_a_file_and_stay_text_in_html(result, tmp_path):
    result.save(tmp_path / "result.npz")
    loaded = mmo.load_result(tmp_path / "result.npz")
    for table in (mmo.Result.to_frame, mmo.Result.summary, lambda each: each.evaluations):
        assert table(loaded).equals(table(result)) and "<b>" not in table(loaded)._repr_html_()
    assert mmo.plot(loaded, by_set=True).png() == mmo.plot(result, by_set=True).png()


OPTIONS = st.lists(st.text("ab1 .é", min_size=1, max_size=3), min_size=2, max_size=4, unique_by=str.strip)


@given(st.one_of(OPTIONS, st.lists(st.floats(-1e6, 1e6), min_size=2, max_size=4, unique=True), st.just([True, False])))
def test_any_options_come_back_from_a_table(options):
    problem = named(lambda d: [d["x"], d["x"] ** 2], {"x": mmo.Real(0, 1), "which": mmo.Choice(options)})
    first = mmo.minimize(problem, "nsga2", pop_size=8, max_evals=40, seed=1)
    again = mmo.minimize(problem, "nsga2", pop_size=8, max_evals=40, seed=1, past=first.evaluations)
    assert set(first.evaluations.which) <= set(options) and again.evaluations.head(first.n_evals).equals(
        first.evaluations
    )


def test_a_table_with_labels_is_the_same_past_after_a_csv_file(result):
    table = result.evaluations.head(200)
    again = mmo.minimize(named(), past=pd.read_csv(io.StringIO(table.to_csv())), **SIZE).evaluations.head(200)
    pd.testing.assert_frame_equal(again, table)


def test_a_plot_has_the_labels_the_signs_and_a_log_axis():
    variables = {name: VARIABLES[name] for name in ("rate", "metal")}
    result = mmo.minimize(named(lambda design: part(design | {"ohms": 470, "bolts": 4}), variables), **SIZE)
    decisions, objectives = mmo.plot(result).axes
    assert decisions.get_xscale() == "log" and decisions.get_yticklabels()[0].get_text() == "steel"
    assert objectives.get_ylabel() == "life" and 0 < objectives.get_ylim()[0] < 10 < objectives.get_ylim()[1]


@pytest.mark.parametrize("name", ["set", "local", "worse by", "dominated", "why failed", "cost"])
def test_a_name_that_is_another_column_is_refused(name):
    with pytest.raises(ValueError, match=name):
        named(variables={name: mmo.Real(0, 1)})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: mmo.Problem(part, variables=VARIABLES, objectives={"cost": "min", "life": "most"}), "'min' or 'max'"),
        (lambda: named(variables={"x": (0, 1)}), "must be a Real, an Integer or a Choice"),
        (lambda: named(variables={"gap": mmo.Real(2, 1)}), "gap"),
        (lambda: named(variables={"gap": mmo.Real(0, 1, log=True)}), "gap"),
        (lambda: named(variables={"gap": mmo.Integer(0, 1.5)}), "gap"),
        (lambda: named(lower=[0], upper=[1]), "not both ways"),
        (lambda: mmo.Choice("steel"), "a list of options"),
        (lambda: mmo.Choice([1, "1"]), "read differently"),
        (lambda: mmo.minimize(named(lambda design: {"cost": 1, "lief": 2})), "lief"),
        (lambda: mmo.minimize(named(), x0={"rate": 0.1, "metal": "tin", "ohms": 330, "bolts": 2}), "tin"),
    ],
)
def test_a_mistake_is_named(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()


def test_names_that_differ_in_case_are_two_columns():
    problem = named(lambda d: [d["T"], d["t"] - d["T"]], {"T": mmo.Real(300, 400), "t": mmo.Real(0, 1)})
    past = mmo.minimize(problem, **SIZE).evaluations
    assert mmo.minimize(problem, past=past.iloc[:, ::-1], **SIZE).evaluations.head(len(past)).equals(past)
