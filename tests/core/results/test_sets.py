import numpy as np
import pytest

import mmo_core as mmo


@pytest.mark.parametrize(
    ("name", "n_global", "n_local"),
    [("MMF11", 1, 1), ("SYM_PART_rotated", 9, 0), ("Omni_test", 27, 0), ("MMF14", 2, 0), ("MMF15", 1, 1),
     ("IDMPM2T4_e", 1, 6), ("IDMPM4T3", 4, 0), ("IDMPM3T2_e", 2, 2),
     ("Polygon_M3_D2", 4, 0), ("Polygon_M4_D10", 4, 0)],
)  # fmt: skip
def test_split_sets_recovers_the_known_sets(name, n_global, n_local):
    problem, rng = mmo.get_problem(name), np.random.default_rng(0)
    X = rng.permutation(problem.reference().X)[:400]
    found = mmo.split_sets(mmo.Result(X, problem.evaluate(X), 0, problem, "known", 0, {}))
    assert [piece.local for piece in found] == [False] * n_global + [True] * n_local


@pytest.mark.parametrize(("n_var", "n_obj"), [(1, 2), (2, 5), (3, 3), (12, 2)])
def test_results_split_and_plot_in_any_number_of_dimensions(n_var, n_obj):
    def f(X):
        return (np.abs(X[:, :1]) - np.linspace(2, 3, n_obj)) ** 2 + (X[:, 1:] ** 2).sum(axis=1, keepdims=True)

    problem = mmo.Problem(f, [-4] * n_var, [4] * n_var, name="$a_b^$")
    result = mmo.minimize(problem, "nsga2_cddec", pop_size=100, max_evals=10_000, seed=1, mutation="polynomial")
    assert sorted(np.sign(piece.X[:, 0]).mean() for piece in mmo.split_sets(result)) == [-1, 1]
    for by_set in (False, True):
        assert mmo.plot(result, by_set=by_set).png().startswith(b"\x89PNG")
