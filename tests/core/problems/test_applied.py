"""The suites real, cmmf, polygon and ordinary."""

import pickle
from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mmo_core as mmo
from mmo_core.indicators import igd
from mmo_core.problems import location, path
from mmo_core.problems.geometry import segment_distance
from mmo_core.problems.polygon import polygon_problem

REAL, CMMF, POLYGON, ORDINARY = (mmo.SUITES[suite] for suite in ("real", "cmmf", "polygon", "ordinary"))
APPLIED = REAL + CMMF + POLYGON

pytestmark = pytest.mark.filterwarnings("ignore:.*solutions are infeasible")


def columns(table, letter):
    return table.filter(regex=rf"^{letter}\d+$").to_numpy()


def their_reference(oracle, name):
    return pd.read_csv(oracle / "reference_sets" / "applied" / f"{name}.csv")


def gap(A, B):
    return max(igd(A, B), igd(B, A))


def scattered(problem, n, seed=0):
    return np.random.default_rng(seed).uniform(problem.lower, problem.upper, (n, problem.n_var))


def spread_rows(points, n):
    """The numbers of n rows, each the farthest from those before it."""
    rows, distance = [], np.full(len(points), np.inf)
    for _ in range(n):
        rows.append(distance.argmax())
        distance = np.minimum(distance, np.linalg.norm(points - points[rows[-1]], axis=1))
    return rows


@pytest.mark.parametrize("name", APPLIED)
def test_objectives_and_constraints_match_the_official_code(oracle, name):
    table = pd.read_csv(oracle / "evaluations" / "applied" / f"{name}.csv")
    problem, X = mmo.get_problem(name), columns(table, "x")
    assert_allclose(problem.evaluate(X), columns(table, "f"), rtol=1e-11, atol=1e-11)
    assert_allclose(problem.constraints(X), columns(table, "g").astype(float), rtol=1e-11, atol=1e-11)


@pytest.mark.parametrize(
    ("name", "tolerance"),
    [("Location", 0.01), ("Blending", 0.3), ("Inverter", 0.1), *((n, 0.01 if n == "CMMF17" else 0.002) for n in CMMF)],
)
def test_reference_sets_lie_on_the_oracles(oracle, name, tolerance):
    theirs, ours = their_reference(oracle, name), mmo.get_problem(name).reference()
    assert gap(ours.X, columns(theirs, "x")) < tolerance
    pairs = set(zip(ours.sets[mmo.indicators.nearest(columns(theirs, "x"), ours.X)[1]], theirs.set))
    assert len(pairs) == ours.n_sets == theirs.set.nunique()  # the same division into sets
    assert ours.local.sum() == (theirs.kind == "local").sum()


@pytest.mark.parametrize("name", POLYGON)
def test_polygons_have_the_official_nodes(oracle, name):
    theirs, ours = columns(their_reference(oracle, name), "x"), mmo.get_problem(name).reference().X
    assert ours.shape == theirs.shape
    assert mmo.indicators.nearest(theirs, ours)[0].max() < 1e-9


def test_reservoirs_give_the_best_known_energy_at_every_cap(oracle):
    theirs, ours = their_reference(oracle, "Reservoirs"), mmo.get_problem("Reservoirs").reference()
    for number in (0, 1):
        assert_allclose(ours.F[ours.sets == number], columns(theirs[theirs.set == number].sort_values("f1"), "f"), 1e-3)
    assert_array_equal(ours.X[ours.sets == 0], np.roll(ours.X[ours.sets == 1], 4, axis=1))


def test_each_route_has_the_best_known_front(oracle):
    theirs, problem = their_reference(oracle, "Path"), mmo.get_problem("Path")
    ours, routes = problem.reference(), problem.set_of(columns(theirs, "x"))
    assert len(set(zip(routes, theirs.set))) == 4
    assert_array_equal(routes >= 2, theirs.kind == "local")
    for number in range(4):
        assert gap(ours.F[ours.sets == number], columns(theirs, "f")[routes == number]) < 0.1


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_problems_are_pymoos(name):
    from pymoo.problems import get_problem

    ours = mmo.get_problem(name)
    theirs = get_problem(name.lower(), **({"n_var": 12, "n_obj": 3} if "DTLZ" in name else {}))
    X, known = np.vstack([scattered(ours, 50), ours.reference().X]), ours.reference()
    assert_array_equal([ours.lower, ours.upper], theirs.bounds())
    assert_allclose(ours.evaluate(X), theirs.evaluate(X), atol=1e-12)
    assert igd(known.F, theirs.pareto_front()) < 0.02
    assert igd(ours.evaluate(known.X), known.F) < 1e-9
    assert known.n_sets == 1


@pytest.mark.parametrize("name", APPLIED)
def test_reference_sets_are_feasible_and_inside_the_box(name):
    problem = mmo.get_problem(name)
    X = problem.reference().X
    assert (problem.constraints(X) <= 0).all()
    assert ((problem.lower <= X) & (problem.upper >= X)).all()
    assert len(X) <= 2000


@pytest.mark.parametrize("name", APPLIED + ORDINARY)
def test_the_reach_tells_found_sets_from_lost_ones_and_from_luck(name):
    problem = mmo.get_problem(name)
    known = problem.reference()
    rows = spread_rows(problem.to_unit(known.X), 100)
    X, sets = known.X[rows], known.sets[rows]
    assert mmo.sets_reached(X, problem) == known.n_sets
    for lost in range(known.n_sets if known.n_sets > 1 else 0):
        assert mmo.sets_reached(X[sets != lost], problem) == known.n_sets - 1
    by_luck = [mmo.sets_reached(scattered(problem, 200, seed), problem) for seed in range(5)]
    assert np.mean(by_luck) <= 0.1 * known.n_sets


@pytest.mark.parametrize("name", APPLIED + ORDINARY)
def test_corners_and_seams_are_finite_alone_in_a_batch_and_after_pickling(name):
    problem = mmo.get_problem(name)
    shares = np.array([np.resize(pair, problem.n_var) for pair in product([0, 0.25, 0.5, 0.75, 1], repeat=2)])
    X = np.vstack([problem.lower + shares * (problem.upper - problem.lower), scattered(problem, 25)])
    copy = pickle.loads(pickle.dumps(problem))
    with np.errstate(invalid="raise", divide="raise"):
        assert_allclose(np.vstack([np.hstack(copy.values([x])) for x in X]), np.hstack(problem.values(X)), atol=1e-12)
    assert problem.origin


@pytest.mark.parametrize("name", REAL)
def test_real_problems_have_names_and_the_range_of_their_front(name):
    problem = mmo.get_problem(name)
    assert (len(problem.variables), len(problem.objectives)) == (problem.n_var, problem.n_obj)
    assert_allclose(problem.front_scale, np.ptp(problem.reference().F, axis=0), rtol=0.01)
    assert (problem.origin == "published instance") == (name in ("Location", "Blending"))


def test_blending_has_the_published_number_of_feasible_nodes():
    problem, ticks = mmo.get_problem("Blending"), np.linspace(0, 150, 601)
    nodes = np.column_stack([np.repeat(ticks, 601), np.tile(ticks, 601)])
    worst = [problem.constraints(np.c_[nodes, np.full(len(nodes), v)]).max(axis=1) for v in (0, 25, 50, 75)]
    assert (np.min(worst, axis=0) <= 1e-9).sum() == 135_814


def test_blending_is_scored_by_the_batch_and_not_by_x3():
    problem = mmo.get_problem("Blending")
    X = problem.reference().X.copy()
    X[:, 2] = np.clip(X[:, 2] + np.random.default_rng(0).uniform(-12, 12, len(X)), 0, 75)
    assert mmo.score(X, problem.evaluate(X), problem)["igdx"] == 0
    assert mmo.sets_reached(X, problem) == 6


def test_a_route_counts_only_near_its_own_front():
    problem = mmo.get_problem("Path")
    assert_array_equal(problem.set_of(problem.reference().X), problem.reference().sets)
    detour = np.array([[0, 7, 2, 7, 4, 7, 6, 7, 8, 7, 10, 7]], dtype=float)
    assert (problem.constraints(detour) <= 0).all()
    assert (path.route(detour), problem.set_of(detour)) == (0, -1)
    assert mmo.sets_reached(problem.reference().X, problem, "global") == 2


def test_locations_shortcuts_miss_no_point_of_the_river_the_lake_or_the_bridge():
    problem = mmo.get_problem("Location")
    X = scattered(problem, 5000)
    x, y = X.T
    river = location._curve_distance(X, location._river, 0.0, 2.5) <= 0.06
    lake = (x >= 0.0951) & (x <= 0.72) & (y >= location._south(x)) & (y <= location._north(x))
    bridge = (segment_distance(X, *location._BRIDGE) <= 0.06) & (y <= 1.2)
    assert_array_equal(problem.constraints(X)[:, :3] > 0, np.c_[river, lake, bridge])
    assert all(not problem.evaluate(sites)[:, kind].any() for kind, sites in enumerate(location.SITES))


def test_polygons_of_other_sizes():
    problem = polygon_problem(5, 3)
    assert (problem.origin, problem.reference().n_sets, problem.reference().F.shape[1]) == ("our extension", 4, 5)
    with pytest.raises(ValueError, match="at least 3 objectives"):
        polygon_problem(2, 2)
