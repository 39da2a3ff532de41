import inspect
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mmo_core as mmo
from mmo_core import parts

FUNCTIONS = [name for name in parts.__all__ if name != "State"]
X = np.array([[1.0, 0], [2, 1], [3, 0], [2, -1]])


def call(name, **changes):
    values = {
        "X": X,
        "F": X,
        "points": X,
        "parents": X,
        "rank": np.zeros(4, int),
        "room": np.arange(4.0),
        "n": 2,
        "k": 2,
    }
    values |= {"radius": 1.5, "min_points": 2, "problem": mmo.get_problem("MMF1"), "rng": np.random.default_rng(0)}
    values |= {"keys": np.arange(4.0), "labels": None, "times": None} | changes
    function = getattr(parts, name)
    return function(*(values[each] for each in inspect.signature(function).parameters if each in values))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_public_part_refuses_a_nan_and_takes_lists_of_whole_numbers(name):
    arrays = ("X", "F", "points", "parents")
    holed = np.where(X == 3, np.nan, X)
    with pytest.raises(ValueError, match="NaN.* in row 3"):
        call(name, **dict.fromkeys(arrays, holed), room=holed[:, 0], keys=holed[:, 0])
    np.testing.assert_equal(call(name, **dict.fromkeys(arrays, X.astype(int).tolist())), call(name))
    assert pickle.loads(pickle.dumps(getattr(parts, name))) is getattr(parts, name)


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("crowding_distance", {"labels": [0, 0]}, "lengths"),
        ("special_crowding_distance", {"F": X[:3]}, "lengths"),
        ("best_first", {"room": [1.0]}, "lengths"),
        ("vary", {"parents": X[:, :1]}, "2 variables, the solutions 1"),
        ("thin_by_spacing", {"n": -1}, "at least 0"),
        ("kmeans", {"k": 0}, "at least 1"),
        ("kmeans", {"points": X[:0]}, "no solutions"),
        ("dbscan", {"radius": np.nan}, "radius must be"),
        ("mutate", {"times": [1, 1, 1, 0.5]}, "whole numbers"),
        ("harmonic_distance", {"X": np.where(X == 3, np.inf, X)}, "infinite"),
        ("pareto_rank", {"F": X[0]}, "one solution per row"),
    ],
)
def test_what_a_kernel_would_misread_is_refused(name, changes, message):
    with pytest.raises(ValueError, match=message):
        call(name, **changes)


@given(st.integers(0, 1000), st.integers(2, 4))
def test_infinite_objectives_sort_as_large_ones_do(seed, n_obj):
    F = np.random.default_rng(seed).choice([-np.inf, 0, 1, np.inf], (12, n_obj))
    for function in (parts.pareto_rank, parts.nondominated):
        assert function(F).tolist() == function(np.clip(F, -9, 9)).tolist()


def test_any_numbers_may_name_the_fronts():
    np.testing.assert_equal(
        *(call("special_crowding_distance", rank=rank) for rank in ([0, 0, 1, 1], [-5, -5, 99, 99]))
    )


def test_mutating_a_point_outside_the_box_gives_no_nan():
    assert np.isfinite(call("mutate", X=np.full((50, 2), 40.0))).all()
